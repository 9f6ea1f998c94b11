//! Shell completions and man pages, from the definitions of the arguments.

use std::path::Path;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use crate::arguments::Cli;
use crate::{Exit, terminal};

pub fn completions(shell: Shell) -> Result<Exit> {
    // The generators offer hidden commands too, and Bash's splits names at `__`.
    let cli = Cli::command();
    let visible = cli.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let mut command = clap::Command::new("pnslice")
        .args(cli.get_arguments())
        .groups(cli.get_groups())
        .subcommands(visible);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "pnslice", &mut script);
    terminal::print(script).map(|()| Exit::Answered)
}

pub fn man_pages(folder: &Path) -> Result<Exit> {
    let written = std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
    written
        .with_context(|| format!("cannot write to {}", folder.display()))
        .map(|()| Exit::Answered)
}
