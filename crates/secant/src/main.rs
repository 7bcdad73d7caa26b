//! The `secant` command.

/// The allocator of glibc grows each thread's heap a page at a time, under a lock that stalls the other threads.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    secant::cli::run(std::env::args_os()).into()
}
