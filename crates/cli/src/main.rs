//! The `evotsp` executable, with the built-in operators.

fn main() -> std::process::ExitCode {
    evotsp_cli::main(&evotsp_cli::Registry::default(), std::env::args_os())
}
