//! Temporal formulas over a net, read for slicing: which nodes each one observes, and which
//! promise a slicer must make for its verdict to carry over.
//!
//! The formats are the Model Checking Contest's property XML and LoLA's text.

mod contest;
mod lola;
mod shape;

use std::collections::BTreeSet;
use std::fmt;

use pnslice_core::{Net, PlaceId, Promise, TransitionId};

/// One formula, as far as slicing needs it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Formula {
    /// Its id in the file, or else its number.
    pub id: String,
    pub class: Class,
    /// The places whose tokens it counts.
    pub places: BTreeSet<PlaceId>,
    /// The transitions that it tests for being enabled. A slice must keep them.
    pub transitions: BTreeSet<TransitionId>,
}

impl Formula {
    /// The places that it counts and the guards of the transitions that it tests.
    pub fn criterion(&self, net: &Net) -> Vec<PlaceId> {
        let mut places = self.places.clone();
        places.extend(self.transitions.iter().flat_map(|&transition| net.guards(transition)));
        places.into_iter().collect()
    }
}

/// What a formula can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Class {
    /// Only which markings are reachable: reachability, invariants and bounds.
    Reachability,
    /// Any other formula without next or deadlock.
    Temporal,
    /// It counts steps, and a slice drops some.
    Next,
    /// It observes every transition at once.
    Deadlock,
}

impl Class {
    /// The promise under which a slice has the net's verdict, if there is one.
    pub fn promise(self) -> Option<Promise> {
        match self {
            Self::Reachability => Some(Promise::Safety),
            Self::Temporal => Some(Promise::Ctl),
            Self::Next | Self::Deadlock => None,
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reachability => "reachability",
            Self::Temporal => "temporal",
            Self::Next => "next",
            Self::Deadlock => "deadlock",
        })
    }
}

/// Finds the nodes that formulas name. An error is a message for the user.
pub trait Names {
    fn place(&self, name: &str) -> Result<PlaceId, String>;
    fn transition(&self, name: &str) -> Result<TransitionId, String>;
    /// Whether some node has exactly this id or name.
    fn is_node(&self, name: &str) -> bool;
    fn all_places(&self) -> Vec<PlaceId>;
}

/// Why a formula file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct FormulaError {
    pub line: usize,
    pub message: String,
}

/// Formulas nest no deeper than this, which keeps the parsers' recursion on the stack.
const MOST_DEPTH: usize = 500;

/// Reads all the formulas of a file, in either format.
pub fn parse(text: &str, names: &dyn Names) -> Result<Vec<Formula>, FormulaError> {
    let parsed = if text.trim_start().starts_with('<') {
        contest::parse(text, names)
    } else {
        lola::parse(text, names)
    };
    let located = |(at, message): (usize, String)| FormulaError {
        line: 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count(),
        message,
    };
    match parsed.map_err(located)? {
        formulas if formulas.is_empty() => Err(located((0, "the file holds no formula".into()))),
        formulas => Ok(formulas),
    }
}
