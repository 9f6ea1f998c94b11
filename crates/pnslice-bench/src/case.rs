//! One case of a bench.

use std::path::PathBuf;

use pnslice_api::core::{Node, TransitionId};
use pnslice_api::{Formulas, Model, Nodes, Query, Question};

use crate::error::{Error, Result};

/// One question about one net.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The case's position among the cases, from 1.
    pub number: usize,
    /// The net's path from the cases file or the folder.
    pub net: String,
    pub path: PathBuf,
    pub criterion: Vec<String>,
    /// In place of a criterion, a file of formulas and the id of one.
    pub formula: Option<(PathBuf, String)>,
    /// The finding whose symptom the criterion is.
    pub finding: Option<Symptom>,
}

/// What a slicer is told of a finding besides its places, and what its slice is compared with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symptom {
    /// The run that leads to it.
    pub run: Vec<TransitionId>,
    /// The nodes that `check` blames.
    pub blame: Vec<Node>,
}

impl Case {
    pub(crate) fn question(&self, model: &Model) -> Result<Question> {
        let query = match self.formula.clone() {
            Some((file, id)) => Query::Formulas(Formulas::OneOf(file, id)),
            None if self.criterion.is_empty() => {
                return Err(self.fault(pnslice_api::Error::EmptyCriterion));
            }
            None => Query::Places(Nodes::Each(self.criterion.clone())),
        };
        model.resolve(&query).map_err(|error| match error {
            pnslice_api::Error::NoFormula { file, id } => Error::NoFormula { file, id },
            other => self.fault(other),
        })
    }

    pub(crate) fn fault(&self, error: pnslice_api::Error) -> Error {
        Error::Case { number: self.number, net: self.net.clone(), error: Box::new(error) }
    }
}
