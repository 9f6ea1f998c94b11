//! A question in its user's words. Every front end translates into this, and a [`Model`] resolves it.

use std::path::{Path, PathBuf};

use pnslice_core::{Condition, Goal, PlaceId, TransitionId};
use pnslice_formula::Formula;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::names::conditions::spell_condition;
use crate::names::finder::{Finder, Named};
use crate::names::formulas::FormulaNames;
use crate::names::lists::{list_file, spell, spell_list};
use crate::questions::Question;

/// What a user asks of a net.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Query {
    /// What matters to a token in any of these places? A reducer that keeps deadlocks needs none.
    Places(Nodes),
    /// Can a run reach this condition?
    Reach(String),
    /// Can a run get stuck: reach a deadlock that is not the net's final marking?
    Stuck,
    /// Can one of these transitions fire?
    Fire(Nodes),
    /// What matters to each of these formulas?
    Formulas(Formulas),
    /// Which of these formulas hold?
    Verdicts(Formulas),
}

/// Some places, or some transitions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Nodes {
    /// Ids, names and globs with commas between them, or `@FILE`.
    List(String),
    /// Ids, names and globs, one in each string.
    Each(Vec<String>),
    /// The nodes' positions in the net.
    At(Vec<u32>),
}

/// Where some formulas are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Formulas {
    /// In this file, or else in this word itself if it looks like a formula.
    FileOrText(PathBuf),
    /// In this text, which is never taken for a file's name.
    Text(String),
    /// One formula of a file, by its id.
    OneOf(PathBuf, String),
}

impl Nodes {
    /// The nodes as a list that a command takes.
    pub fn list<I: Named>(&self, model: &Model) -> Result<String> {
        Ok(match self {
            Self::List(list) => list.clone(),
            Self::Each(names) => names.iter().map(|name| spell(name)).collect::<Vec<_>>().join(","),
            Self::At(indices) => {
                spell_list(model.net(), &Finder::<I>::new(model.net()).at(indices)?)
            }
        })
    }
}

impl Formulas {
    fn read(&self, model: &Model) -> Result<Vec<Formula>> {
        match self {
            Self::FileOrText(word) => model.formulas_or_inline(word),
            Self::Text(text) => pnslice_formula::parse(text, &FormulaNames::new(model.document()))
                .map_err(|error| Error::Formula { file: "the formula".into(), error }),
            Self::OneOf(file, id) => {
                let found = model.formulas(file)?.into_iter().find(|formula| formula.id == *id);
                found
                    .map(|formula| vec![formula])
                    .ok_or_else(|| Error::NoFormula { file: file.clone(), id: id.clone() })
            }
        }
    }
}

/// The condition of [`Query::Stuck`], and its words.
fn stuck(model: &Model) -> (Condition, &'static str) {
    match model.final_condition() {
        Some(end) => {
            (Condition::All(vec![Condition::Deadlock, !end]), "deadlock outside the final marking")
        }
        None => (Condition::Deadlock, "deadlock"),
    }
}

impl Query {
    /// What a text asks that may be a condition to reach or a formula to decide. A text that is neither
    /// counts as the one that it resembles, so that resolving it gives the error that helps.
    pub fn typed(text: &str, model: &Model) -> Self {
        let names = FormulaNames::new(model.document());
        let is_formula = pnslice_formula::parse_condition(text, &names).is_err_and(|error| {
            error.needs_a_formula() || pnslice_formula::parse(text, &names).is_ok()
        });
        if is_formula {
            Self::Verdicts(Formulas::Text(text.into()))
        } else {
            Self::Reach(text.into())
        }
    }

    /// The file that the query reads, if any. No output may replace that file.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Places(Nodes::List(list)) | Self::Fire(Nodes::List(list)) => list_file(list),
            Self::Formulas(formulas) | Self::Verdicts(formulas) => match formulas {
                Formulas::FileOrText(file) | Formulas::OneOf(file, _) => Some(file),
                Formulas::Text(_) => None,
            },
            _ => None,
        }
    }

    /// The arguments with which the `pnslice` command asks this query.
    pub fn arguments(&self, model: &Model) -> Result<Vec<String>> {
        let formula = |formulas: &Formulas| match formulas {
            Formulas::Text(text) => ["--formula".to_owned(), text.clone()],
            Formulas::FileOrText(file) | Formulas::OneOf(file, _) => {
                ["--formula".into(), file.display().to_string()]
            }
        };
        Ok(match self {
            Self::Places(places) => {
                Vec::from_iter(Some(places.list::<PlaceId>(model)?).filter(|it| !it.is_empty()))
            }
            Self::Reach(condition) => vec!["--reach".into(), condition.clone()],
            Self::Fire(transitions) => {
                vec!["--fire".into(), transitions.list::<TransitionId>(model)?]
            }
            Self::Stuck => vec!["--reach".into(), spell_condition(model.net(), &stuck(model).0)],
            Self::Formulas(it) => formula(it).into(),
            Self::Verdicts(it) => formula(it).into_iter().chain(["--decide".into()]).collect(),
        })
    }
}

impl Model {
    /// Finds the names of a query in this net.
    pub fn resolve(&self, query: &Query) -> Result<Question> {
        Ok(match query {
            Query::Places(Nodes::At(indices)) => {
                Question::Places(Finder::new(self.net()).at(indices)?)
            }
            Query::Places(Nodes::Each(none)) if none.is_empty() => Question::Places(Vec::new()),
            Query::Places(places) => Question::Places(self.places(&places.list::<PlaceId>(self)?)?),
            Query::Reach(condition) => self.reach(condition)?,
            Query::Stuck => {
                let (condition, text) = stuck(self);
                Question::Goal { goal: Goal::Reach(condition), text: text.into() }
            }
            Query::Fire(transitions) => self.fire(&transitions.list::<TransitionId>(self)?)?,
            Query::Formulas(formulas) => Question::Formulas(formulas.read(self)?),
            Query::Verdicts(formulas) => Question::Verdicts(formulas.read(self)?),
        })
    }
}
