//! What the routes that check a net take and give.

use pnslice_api::core::TransitionId;
use serde::{Deserialize, Serialize};

use super::ByKind;

#[derive(Deserialize)]
pub struct Required {
    /// The text of a requirements file.
    pub requirements: Option<String>,
}

#[derive(Serialize)]
pub struct Checked {
    /// The verdict on the net itself, in a sentence.
    pub answer: String,
    pub passed: bool,
    /// The end that the net is held to, in words.
    pub end: Option<String>,
    pub findings: Vec<Clue>,
    pub requirements: Vec<Clue>,
    pub warnings: Vec<String>,
}

/// A finding, a requirement or a property, with what a picture can show of it.
#[derive(Default, Serialize)]
pub struct Clue {
    /// What tells it from the others of its list, also after an edit.
    pub key: String,
    pub title: String,
    /// The verdict of a requirement, or the value of a property.
    pub value: Option<String>,
    pub text: String,
    /// Further sentences.
    pub lines: Vec<String>,
    /// The nodes to blame, or those that a property's evidence names.
    pub blamed: ByKind<usize>,
    pub slice: Option<ByKind<usize>>,
    /// A run from the initial marking, and the steps that then repeat for ever.
    pub run: Vec<TransitionId>,
    pub cycle: Vec<TransitionId>,
}
