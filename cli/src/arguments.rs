//! The command line as a whole. Each command's own arguments are with that command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use pnslice_api::nearest;

use crate::options::Global;
use crate::{commands, legacy};

const EXAMPLES: &str = "\
Examples:
  pnslice net.pnml P6,P9                       slice with every algorithm, into ./output
  pnslice net.pnml 'fork_*' -a minimal -o picture.svg --context
  pnslice check net.pnml                       find what is wrong, and the nodes to blame
  pnslice net.pnml --reach 'a and b'           a shortest run to a condition, or why there is none
  pnslice net.pnml --formula properties.xml    one slice for each formula
  pnslice reduce net.pnml --formula f.xml      a small net and formula for a model checker
  pnslice --plugin ./libmyslicer.so net.pnml P6

Exit status: 0 when every algorithm answered, 1 when one did not or a check failed, 2 on bad usage or input.";

/// Slice a Petri net: keep the part that matters to some places
#[derive(Parser)]
#[command(name = "pnslice", bin_name = "pnslice", version, after_help = EXAMPLES, max_term_width = 110)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub slice: commands::slice::Arguments,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Subcommand)]
pub enum Command {
    /// Slice a net; the word `slice` may be left out
    Slice(commands::slice::Arguments),
    /// Find what is wrong with a net, and the few nodes to blame
    Check(commands::check::Arguments),
    /// Show the chain of arcs that keeps a node in a slice
    Why(commands::why::Arguments),
    /// Make a net small for a model checker, by fusing nodes as well as dropping them
    Reduce(commands::slice::Reducing),
    /// Turn a run of a reduced net into a run of the original
    Lift(commands::lift::Arguments),
    /// List the algorithms, with their origins, promises and options
    List,
    /// Show a net's sizes and features
    Info(commands::info::Arguments),
    /// Decide the properties of a net, or compare those of a net and a slice
    Props(commands::props::Arguments),
    /// Write a net in another format, or as a picture
    Convert(commands::convert::Arguments),
    /// Play the token game: by hand, at random, or from a sequence
    Run(commands::run::Arguments),
    /// Compare the algorithms on many cases
    Bench(commands::bench::Arguments),
    /// Create a crate for a slicer or a reducer of your own
    NewPlugin(commands::new_plugin::Arguments),
    /// Test a plugin's promises against brute force and our own engines
    CheckPlugin(commands::check_plugin::Arguments),
    /// Open the workbench in a browser
    Serve(commands::serve::Arguments),
    /// PN-Suite's pn_slicer
    #[command(name = "pn_slicer")]
    PnSlicer(legacy::slicer::Arguments),
    /// PN-Suite's pn_prop
    #[command(name = "pn_prop")]
    PnProp(legacy::prop::Arguments),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the man pages into a folder
    #[command(name = "__manual", hide = true)]
    Manual { folder: PathBuf },
    /// Run plugins for another pnslice process
    #[command(name = "__worker", hide = true)]
    Worker,
}

impl Cli {
    /// Accepts what clap would not: `-json`, options before a command's name, and being called by
    /// the name of one of PN-Suite's programs.
    pub fn from_words(mut words: Vec<OsString>) -> Result<Self> {
        let cli = Self::command();
        let program = words.first().and_then(|program| Path::new(program).file_stem());
        if let Some(program) = program.filter(|&name| name == "pn_slicer" || name == "pn_prop") {
            words.insert(1, program.into());
        }
        match first_operand(&cli, &mut words) {
            Some(at) if cli.find_subcommand(&words[at]).is_some() => words[1..=at].rotate_right(1),
            Some(at) => refuse_mistyped_command(&cli, Path::new(&words[at]))?,
            None => {}
        }
        Ok(Self::from_arg_matches(&cli.get_matches_from(words))?)
    }
}

/// The position of the first word that is neither an option nor its value. On the way, `-json`
/// becomes `--json`.
fn first_operand(cli: &clap::Command, words: &mut [OsString]) -> Option<usize> {
    let takes_value = |word: &str| {
        let spelled = |option: &&clap::Arg| match word.strip_prefix("--") {
            Some(long) => option.get_long() == Some(long),
            None => {
                word.len() == 2 && option.get_short().is_some_and(|short| word.ends_with(short))
            }
        };
        cli.get_arguments().find(spelled).is_some_and(|option| option.get_action().takes_values())
    };
    let (mut first, mut at) = (None, 1);
    while let Some(word) =
        words.get(at).map(|word| word.to_string_lossy().into_owned()).filter(|word| word != "--")
    {
        if word == "-json" {
            words[at] = "--json".into();
        } else if word == "-" || !word.starts_with('-') {
            first.get_or_insert(at);
        } else if takes_value(&word) {
            at += 1;
        }
        at += 1;
    }
    first
}

/// A bare word that is no file was meant as a command. Left to clap, the blame would fall on the
/// words after it.
fn refuse_mistyped_command(cli: &clap::Command, word: &Path) -> Result<()> {
    let is_bare = word.extension().is_none() && word.components().count() == 1;
    if !is_bare || word.exists() || word == Path::new("-") || word == Path::new("help") {
        return Ok(());
    }
    let commands = cli.get_subcommands().filter(|command| !command.is_hide_set());
    let near = nearest(&word.to_string_lossy(), commands.map(clap::Command::get_name));
    let way_out = if near.0.is_empty() { "; see pnslice --help".into() } else { near.to_string() };
    bail!("{} is neither a command nor a file{way_out}", word.display())
}
