//! Shell completions and man pages, from the definitions of the arguments.

use std::path::Path;

use anyhow::{Context, Result};
use clap_complete::Shell;

use crate::exit::Exit;
use crate::terminal;

pub fn completions(cli: &clap::Command, shell: Shell) -> Result<Exit> {
    // The generators offer hidden commands too, and Bash's splits names at `__`.
    let visible = cli.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let mut command = clap::Command::new("pnslice")
        .args(cli.get_arguments())
        .groups(cli.get_groups())
        .subcommands(visible);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "pnslice", &mut script);
    terminal::print(script).map(|()| Exit::Answered)
}

pub fn man_pages(cli: clap::Command, folder: &Path) -> Result<Exit> {
    let written =
        std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(cli, folder));
    written
        .with_context(|| format!("cannot write to {}", folder.display()))
        .map(|()| Exit::Answered)
}
