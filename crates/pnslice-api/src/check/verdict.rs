//! What the check of one algorithm found.

use std::fmt;
use std::path::Path;

use pnslice_check::Case;
use pnslice_core::{Description, Promise};
use pnslice_formats::{Document, Format};

use super::extent::Extent;
use super::trial::Extents;
use crate::error::Result;
use crate::output::files::Files;

/// A broken promise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// The broken promise. A crash or a hang has none, since it breaks every promise.
    pub promise: Option<Promise>,
    /// How the promise is broken.
    pub reason: String,
    /// The smallest case found that shows the breach.
    pub case: Case,
}

impl Breach {
    /// The promise's name, or `failed`.
    pub fn label(&self) -> String {
        self.promise.as_ref().map_or("failed".into(), ToString::to_string)
    }

    /// Writes the case's net as PNML.
    pub fn save(&self, path: &Path) -> Result<()> {
        let document = Document::new("counterexample", self.case.net.clone());
        Files::default().write(path, |out| Ok(pnslice_formats::write(&document, Format::Iso, out)?))
    }
}

/// What a check says of one promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Outcome {
    Holds,
    Broken,
    Untested,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Broken => "broken",
            Self::Untested => "untested",
        })
    }
}

/// What the check of one algorithm found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// What the algorithm says of itself.
    pub algorithm: Description,
    /// The number of cases that the algorithm was given.
    pub cases: u64,
    /// The number of cases that the algorithm settled.
    pub settled: u64,
    /// Why the algorithm left a case unsettled, the first time that it did.
    pub declined: Option<String>,
    /// The first promise that the algorithm broke.
    pub breach: Option<Breach>,
    pub(super) extents: Extents,
}

impl Verdict {
    pub(super) fn blank(about: &Description) -> Self {
        Self {
            algorithm: about.clone(),
            cases: 0,
            settled: 0,
            declined: None,
            breach: None,
            extents: Extents::new(),
        }
    }

    /// How far a promise that holds was tested.
    pub fn extent(&self, promise: &Promise) -> Option<&Extent> {
        let is_broken = self.breach.as_ref().is_some_and(|it| it.promise.as_ref() == Some(promise));
        self.extents.get(promise).filter(|it| it.answers > 0 && self.settled > 0 && !is_broken)
    }

    /// Whether the check passed. An algorithm that never answers fails, since it has shown nothing.
    pub fn is_pass(&self) -> bool {
        self.breach.is_none() && self.settled > 0
    }

    /// Each promise that the algorithm declares, and what became of it.
    pub fn outcomes(&self) -> impl Iterator<Item = (&Promise, Outcome)> {
        let broken = self.breach.as_ref().and_then(|breach| breach.promise.as_ref());
        self.algorithm.promises.iter().map(move |promise| match promise {
            _ if broken == Some(promise) => (promise, Outcome::Broken),
            _ if self.extent(promise).is_some() => (promise, Outcome::Holds),
            _ => (promise, Outcome::Untested),
        })
    }
}
