//! The `geodatum` command.

fn main() -> std::process::ExitCode {
    geo_cli::run(std::env::args_os()).into()
}
