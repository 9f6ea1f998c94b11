//! The `pnslice` command: arguments and presentation over the library crates.

mod arguments;
mod bench;
mod commands;
mod export;
mod input;
mod job;
mod legacy;
mod names;
mod plugins;
mod report;
mod serve;
mod shell;
mod table;
mod terminal;

use std::io;
use std::process::ExitCode;

use anyhow::Result;

use arguments::{Cli, Command};

/// How a command ended, short of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    /// Everything was answered.
    Answered = 0,
    /// Something ended unknown or failed, or a check did not pass.
    Incomplete = 1,
    /// Bad usage or input.
    Refused = 2,
}

impl Exit {
    fn incomplete_if(condition: bool) -> Self {
        if condition { Self::Incomplete } else { Self::Answered }
    }
}

fn main() -> ExitCode {
    let cli = Cli::from_environment();
    terminal::start_logging(&cli.global);
    let exit = run(cli).unwrap_or_else(|error| {
        terminal::error(format_args!("{error:#}{}", input::hint(&error)));
        Exit::Refused
    });
    ExitCode::from(exit as u8)
}

fn run(Cli { global, command, slice }: Cli) -> Result<Exit> {
    match command.unwrap_or(Command::Slice(slice)) {
        Command::Slice(arguments) => commands::slice::run(&arguments, &global),
        Command::List => commands::list::run(&global, false),
        Command::Info(arguments) => commands::info::run(&arguments, &global),
        Command::Props(arguments) => commands::props::run(&arguments, &global),
        Command::Convert(arguments) => commands::convert::run(&arguments, &global),
        Command::Run(arguments) => commands::run::run(&arguments, &global),
        Command::Bench(arguments) => bench::run(&arguments, &global),
        Command::NewPlugin(arguments) => commands::new_plugin::run(&arguments, &global),
        Command::CheckPlugin(arguments) => commands::check_plugin::run(&arguments, &global),
        Command::Serve(arguments) => serve::run(&arguments, &global),
        Command::PnSlicer(arguments) => legacy::slicer::run(&arguments, &global),
        Command::PnProp(arguments) => legacy::prop::run(&arguments, &global),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Manual { folder } => commands::manual::man_pages(&folder),
        Command::Worker => {
            pnslice_host::serve_as_worker(&plugins::builtins()).or_else(ignore_closed_pipe)?;
            Ok(Exit::Answered)
        }
    }
}

/// A reader that has gone away is no error.
fn ignore_closed_pipe(error: io::Error) -> io::Result<()> {
    if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
}
