//! Why an exact computation has no answer.

use secant_geometry::Stop;

/// Why an exact computation has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A formula cannot be read.
    #[error("character {}: {message}", position + 1)]
    Syntax {
        /// How many characters (not bytes) come before the fault.
        position: usize,
        /// What is wrong there.
        message: String,
    },
    /// The input is not what the operation takes.
    #[error("{0}")]
    Invalid(String),
    /// The input is past a stated limit.
    #[error("{0}")]
    TooLarge(String),
    /// The input is valid, but the method's hypotheses fail for it.
    #[error("{0}")]
    OutsideTheory(String),
    /// The deadline passed, or the work was cancelled.
    #[error("{}", if *.0 == Stop::Timeout { "the time limit was reached" } else { "cancelled" })]
    Stopped(Stop),
}

impl Error {
    /// The same error, said of a named part of the input.
    pub fn within(self, place: &str) -> Self {
        match self {
            Self::Syntax { .. } | Self::Invalid(_) => Self::Invalid(format!("{place}: {self}")),
            Self::TooLarge(_) => Self::TooLarge(format!("{place}: {self}")),
            Self::OutsideTheory(_) => Self::OutsideTheory(format!("{place}: {self}")),
            Self::Stopped(_) => self,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// The outcome of an exact computation.
pub type Result<T> = std::result::Result<T, Error>;
