//! Tests of the library and the command as their users see them.

#[cfg(feature = "cli")]
mod command;
mod compatibility;
mod library;
