//! Why a bench was refused.

use std::io;
use std::path::{Path, PathBuf};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Library(#[from] pnslice_api::Error),
    #[error("cannot {action} {}: {error}", path.display())]
    File { action: &'static str, path: PathBuf, error: io::Error },
    #[error("{}: line {line}: {error}", path.display())]
    Line { path: PathBuf, line: usize, error: Box<Error> },
    #[error("case {number} ({net}): {error}")]
    Case { number: usize, net: String, error: Box<pnslice_api::Error> },

    #[error(r#"expected {{"net": "FILE", "criterion": ["PLACE", ...]}}: {0}"#)]
    CaseSyntax(serde_json::Error),
    #[error("a case cannot have a marking of its own")]
    CaseMarking,
    #[error("{} holds no case", .0.display())]
    NoCase(PathBuf),
    #[error("{} has no formula {id:?}", file.display())]
    NoFormula { file: PathBuf, id: String },
    #[error("{} holds no net with an unmarked place", .0.display())]
    NoNet(PathBuf),
    #[error("{} has no contest instance with the examination {}", .0.display(), .1.join(" or "))]
    NoExamination(PathBuf, Vec<String>),
    #[error("{0} criteria for each net make more than {1} cases")]
    TooManyCases(usize, usize),
    #[error("{0} needs more than a net and a criterion, which is all that a case has")]
    Needy(String),

    #[error("check finds nothing wrong in {}, so there is no case", .0.display())]
    NoFinding(PathBuf),

    #[error("{} is not a results file of pnslice bench", .0.display())]
    NotResults(PathBuf),
    #[error("{} has format version {found}, and this pnslice reads version {known}", path.display())]
    Version { path: PathBuf, found: serde_json::Value, known: u64 },
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("the header has no such case or algorithm")]
    StrayRow,
    #[error("{} comes from a run with other {what}, so its results do not go with these", path.display())]
    OtherRun { path: PathBuf, what: &'static str },
    #[error("there is nothing to merge")]
    NothingToMerge,
    #[error("{} has changed, so the bench stops before it mixes two versions; the results so far are of the old one", .0.display())]
    PluginChanged(PathBuf),
    #[error("the baseline {name:?} is not in the bench, which has {}", known.join(", "))]
    NoBaseline { name: String, known: Vec<String> },
    #[error(transparent)]
    Figure(#[from] pnslice_draw::FigureError),
    #[error("another bench is writing {}", .0.display())]
    Locked(PathBuf),
}

impl Error {
    /// Names the file that could not be read, written or renamed.
    pub(crate) fn file(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::File { action, path: path.into(), error }
    }

    pub(crate) fn at(self, path: &Path, line: usize) -> Self {
        Self::Line { path: path.into(), line, error: Box::new(self) }
    }
}
