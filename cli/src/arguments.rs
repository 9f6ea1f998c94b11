//! The command line as a whole. Each command's own arguments are with that command.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand};
use pnslice_core::Budget;
use pnslice_formats::Limits;

use crate::{bench, commands, legacy, serve};

const EXAMPLES: &str = "\
Examples:
  pnslice net.pnml P6,P9                       slice with every algorithm, into ./output
  pnslice net.pnml 'fork_*' -a llorens_minimal --format svg --context
  pnslice net.pnml --formula properties.xml    one slice for each formula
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
    Bench(bench::Arguments),
    /// Create a crate for a slicer of your own
    NewPlugin(commands::new_plugin::Arguments),
    /// Test a plugin's promises against brute force
    CheckPlugin(commands::check_plugin::Arguments),
    /// Open the workbench in a browser
    Serve(serve::Arguments),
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

/// The options that every command takes.
#[derive(Args, Clone)]
#[command(next_help_heading = "Common options")]
pub struct Global {
    /// Load the algorithms of this library; repeatable
    #[arg(long, global = true, value_name = "LIB")]
    pub plugin: Vec<PathBuf>,
    /// Load every plugin in this folder; repeatable
    #[arg(long, global = true, value_name = "DIR")]
    pub plugin_dir: Vec<PathBuf>,
    /// Set an algorithm's own option; `pnslice list` shows them
    #[arg(long, global = true, value_name = "ALG.KEY=VALUE")]
    pub set: Vec<String>,
    /// The time for each search or analysis
    #[arg(long, global = true, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// The memory for each search or analysis
    #[arg(long, global = true, value_name = "SIZE", default_value = "4GiB", value_parser = size)]
    pub max_memory: u64,
    /// The threads for each search [default: one a core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Report as JSON; also -json
    #[arg(long, global = true)]
    pub json: bool,
    /// Log more on standard error; repeatable
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
    /// Show no warnings and no progress
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Take this net from a file with several
    #[arg(long = "net", global = true, value_name = "ID", help_heading = "Reading")]
    pub net_id: Option<String>,
    /// The most that a file may hold after decompression [default: 64GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, help_heading = "Reading")]
    pub max_input_size: Option<u64>,
    /// The deepest nesting of XML elements
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().depth, help_heading = "Reading")]
    pub max_depth: usize,
    /// The most places and transitions
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().nodes, help_heading = "Reading")]
    pub max_nodes: usize,
}

impl Global {
    pub fn budget(&self) -> Budget {
        let threads = self.threads.or_else(|| std::thread::available_parallelism().ok());
        Budget::new(self.timeout, self.max_memory, threads.map_or(1, usize::from))
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.bytes, limits.depth, limits.nodes) =
            (self.max_input_size, self.max_depth, self.max_nodes);
        limits
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim_end_matches('s').parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    // A century stands in for anything longer, which clocks cannot add up.
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(3e9)))
        .ok_or_else(|| "expected seconds, such as 10 or 0.5".into())
}

pub fn size(text: &str) -> Result<u64, String> {
    let size =
        parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&size| size > 0);
    size.ok_or_else(|| "expected a size, such as 512MiB or 4G".into())
}

impl Cli {
    pub fn from_environment() -> Self {
        Self::parse_from(normalised(std::env::args_os().collect()))
    }
}

/// Accepts what clap would not: `-json`, options before a command's name, and being called by the
/// name of one of PN-Suite's programs.
fn normalised(mut words: Vec<OsString>) -> Vec<OsString> {
    let program =
        words.first().and_then(|program| Path::new(program).file_stem()).map(OsString::from);
    if let Some(program) = program.filter(|program| program == "pn_slicer" || program == "pn_prop")
    {
        words.insert(1, program);
    }
    let cli = Cli::command();
    let takes_value = |word: &str| {
        let spelled = |option: &&clap::Arg| match word.strip_prefix("--") {
            Some(long) => option.get_long() == Some(long),
            None => {
                word.len() == 2 && option.get_short().is_some_and(|short| word.ends_with(short))
            }
        };
        cli.get_arguments().find(spelled).is_some_and(|option| option.get_action().takes_values())
    };
    let (mut first_operand, mut at) = (None, 1);
    while let Some(word) =
        words.get(at).map(|word| word.to_string_lossy().into_owned()).filter(|word| word != "--")
    {
        if word == "-json" {
            words[at] = "--json".into();
        } else if word == "-" || !word.starts_with('-') {
            first_operand.get_or_insert(at);
        } else if takes_value(&word) {
            at += 1;
        }
        at += 1;
    }
    if let Some(at) = first_operand.filter(|&at| cli.find_subcommand(&words[at]).is_some()) {
        words[1..=at].rotate_right(1);
    }
    words
}
