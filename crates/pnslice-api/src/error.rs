//! Why a request was refused. The messages name no flag: a front end adds its own way out.

use std::path::PathBuf;
use std::{fmt, io};

use pnslice_analysis::UnknownProperty;
use pnslice_core::{BuildError, LiftError, Need, Stop};
use pnslice_draw::{FigureError, GraphvizError};
use pnslice_formats::{ReadError, WriteError};
use pnslice_formula::{ConditionError, FormulaError};
use pnslice_host::{LoadError, OptionError};

use crate::text::abridged;

/// The result of anything in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Which of the two kinds of node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Place,
    Transition,
}

impl Kind {
    pub(crate) fn other(self) -> Self {
        if self == Self::Place { Self::Transition } else { Self::Place }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Place { "place" } else { "transition" })
    }
}

/// The known words that are near a mistyped one. They display as `; did you mean ...?`, or as
/// nothing if there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Suggestions(pub Vec<String>);

impl fmt::Display for Suggestions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return Ok(());
        }
        write!(f, "; did you mean {}?", quoted(&self.0, " or "))
    }
}

fn quoted(words: &[String], separator: &str) -> String {
    abridged(words.iter().map(|word| format!("{word:?}")), separator, 6)
}

/// Why a request was refused. Its message is one line, and includes the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}: {error}", file.display())]
    Formula { file: PathBuf, error: FormulaError },
    #[error("{} has no formula {id:?}", file.display())]
    NoFormula { file: PathBuf, id: String },
    #[error("{error}")]
    Condition { text: String, error: ConditionError },
    #[error("{}: line {line}: {error}", file.display())]
    InList { file: PathBuf, line: usize, error: Box<Error> },

    #[error("unknown {kind} {text:?}{near}")]
    UnknownNode { kind: Kind, text: String, near: Suggestions },
    #[error(
        "{text:?} is no {kind} of the unfolded net, which has only the colours and bindings that may occur: {}",
        quoted(known, ", ")
    )]
    NoSuchColour { kind: Kind, text: String, known: Vec<String> },
    #[error("{0} needs tokens to be counted, but only the structure of this coloured net is known")]
    OnlyStructure(String),
    #[error(
        "the unfolding depends on the tokens that place {0:?} starts with; change them in the coloured net"
    )]
    FixedStart(String),
    #[error("{text:?} is a {}, not a {kind}", kind.other())]
    WrongKind { kind: Kind, text: String },
    #[error("the {kind} {text:?} is ambiguous; give one of the ids {}", quoted(ids, ", "))]
    Ambiguous { kind: Kind, text: String, ids: Vec<String> },
    #[error("no {kind} matches {glob:?}")]
    NoMatch { kind: Kind, glob: String },
    #[error("the net has no node with such an index")]
    NoSuchIndex,
    #[error("no transition is named to fire")]
    NothingToFire,
    #[error("the criterion names no place")]
    EmptyCriterion,
    #[error("a marking is a list of PLACE=TOKENS, and {0:?} is not that")]
    MarkingSyntax(String),
    #[error("the marking of {place:?} must be a whole number from 0 to 2^64 - 1, not {text:?}")]
    MarkingCount { place: String, text: String },
    #[error("the final marking {0:?} has a colour that never occurs, so no run can end in it")]
    AbsentFinal(String),
    #[error("{}: line {line}: {property} is a number or a list, and a requirement must be true or false", file.display())]
    NoRequirement { file: PathBuf, line: usize, property: &'static str },
    #[error(
        "{0:?} is no fairness; write weak or strong, and then perhaps some transitions, as in 'weak enter_a,leave_a'"
    )]
    Fairness(String),
    #[error("these make no net: {0}")]
    Draft(String),
    #[error("a coloured net cannot be edited here")]
    EditingColours,
    #[error("the marking is impossible: {0}")]
    Marking(BuildError),
    #[error("{transition:?} cannot fire: {reason}")]
    Blocked { transition: String, reason: String },
    #[error("the sequence does not fire: step {step} ({transition:?}) cannot fire: {reason}")]
    Sequence { step: usize, transition: String, reason: String },
    #[error("the model checker's trace cannot be read: {0}")]
    Trace(&'static str),
    #[error("{error}{near}")]
    UnknownProperty { error: UnknownProperty, near: Suggestions },

    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Option(#[from] OptionError),
    #[error("unknown algorithm {name:?}{}; there are {}", unloaded(problems), known.join(", "))]
    UnknownAlgorithm { name: String, known: Vec<String>, problems: Vec<LoadError> },
    #[error("{0:?} cannot be a label: it must be a new name of ASCII letters, digits, _ and -")]
    Label(String),
    #[error("found no algorithm: this build has none linked in, so keep its lib/pnslice folder")]
    NoAlgorithms,
    #[error("{algorithm} needs a {need}")]
    Needs { algorithm: String, need: Need },
    #[error("{0} is a reducer, not a slicer")]
    NotASlicer(String),
    #[error("no algorithm at hand is a reducer")]
    NoReducer,
    #[error("{0} is a slicer, not a reducer")]
    NotAReducer(String),
    #[error("{}: {fault}", file.display())]
    LiftingFile { file: PathBuf, fault: String },
    #[error(transparent)]
    Lift(#[from] LiftError),
    #[error("a reduced net is not a part of the input, so the format same cannot hold it")]
    ReducedAsSame,

    #[error("unknown format {name:?}; the formats are {}, and Graphviz's, such as eps and jpeg", known.join(", "))]
    UnknownFormat { name: String, known: Vec<&'static str> },
    #[error("{} has no extension to tell its format", .0.display())]
    NoExtension(PathBuf),
    #[error("the formats {first} and {second} would both write .{extension} files")]
    FormatClash { first: &'static str, second: &'static str, extension: String },
    #[error("{} takes a single slice in one format, and there would be {count}", path.display())]
    SeveralSlices { path: PathBuf, count: usize },
    #[error("the output {} is a file, and these slices need a folder", .0.display())]
    NotAFolder(PathBuf),
    #[error("{} is an input of this command, and is not overwritten; choose another output", .0.display())]
    Overwrite(PathBuf),
    #[error("cannot write {}: it is a folder", .0.display())]
    IsAFolder(PathBuf),
    #[error("cannot write {}: {error}", path.display())]
    Unwritten { path: PathBuf, error: Box<Error> },
    #[error("the format same copies the input, and {0}")]
    NoOriginal(String),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Graphviz(#[from] GraphvizError),
    #[error(transparent)]
    Figure(#[from] FigureError),
    #[error(transparent)]
    Io(#[from] io::Error),

    #[error("a reachability graph cannot be written as {0}")]
    GraphFormat(&'static str),
    #[error("the reachability graph is infinite or has more than {0} markings")]
    GraphTooLarge(usize),
    #[error("cannot explore the reachability graph: {0}")]
    GraphStopped(Stop),
    #[error("the writing stopped: {0}")]
    WritingStopped(Stop),
}

impl Error {
    /// For a fault in a condition or a formula: the text of its line before the fault, and from it on.
    pub fn around_fault(&self) -> Option<[String; 2]> {
        match self {
            Self::Condition { text, error } => Some([
                text.chars().take(error.column - 1).collect(),
                text.chars().skip(error.column - 1).collect(),
            ]),
            Self::Formula { error, .. } => {
                Some(error.around.clone()).filter(|it| !it.concat().is_empty())
            }
            _ => None,
        }
    }
}

fn unloaded(problems: &[LoadError]) -> String {
    problems.iter().map(|problem| format!(" ({problem})")).collect()
}
