//! The `pnslice` program.

fn main() -> std::process::ExitCode {
    pnslice_cli::main(std::env::args_os().collect(), None).into()
}
