//! The `secant` command.

fn main() -> std::process::ExitCode {
    secant::cli::run(std::env::args_os()).into()
}
