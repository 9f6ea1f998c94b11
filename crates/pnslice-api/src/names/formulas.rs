//! The names that formulas and conditions may use.

use pnslice_core::{Net, PlaceId, TransitionId};
use pnslice_formats::Document;

use crate::error::Error;
use crate::names::finder::Finder;
use crate::names::nearest::nearest;

/// A net's nodes, for the formula parser. A colour or a binding that never occurs stands for no node.
pub struct FormulaNames<'a> {
    net: &'a Net<'a>,
    places: Finder<'a, PlaceId>,
    transitions: Finder<'a, TransitionId>,
}

impl<'a> FormulaNames<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { net: &document.net, places: Finder::of(document), transitions: Finder::of(document) }
    }
}

fn message(error: Error) -> String {
    error.to_string()
}

/// A word that is near no place may be a mistyped keyword.
fn message_for_place(name: &str, error: Error) -> String {
    match &error {
        Error::UnknownNode { near, .. } if near.0.is_empty() => {
            format!("{error}{}", nearest(name, ["deadlock", "fireable", "true", "false"]))
        }
        _ => message(error),
    }
}

impl pnslice_formula::Names for FormulaNames<'_> {
    fn place(&self, name: &str) -> Result<PlaceId, String> {
        self.places.one(name).map_err(|error| message_for_place(name, error))
    }

    fn transition(&self, name: &str) -> Result<TransitionId, String> {
        self.transitions.one(name).map_err(message)
    }

    fn places(&self, pattern: &str) -> Result<Vec<PlaceId>, String> {
        Ok(self.places.nodes_of(
            &self
                .places
                .one_or_matching(pattern)
                .map_err(|error| message_for_place(pattern, error))?,
        ))
    }

    fn colours(&self, name: &str) -> Result<Vec<PlaceId>, String> {
        Ok(self.places.nodes_of(&[self
            .places
            .meaning(name)
            .map_err(|error| message_for_place(name, error))?]))
    }

    fn bindings(&self, name: &str) -> Result<Vec<TransitionId>, String> {
        Ok(self.transitions.nodes_of(&self.transitions.all_named(name).map_err(message)?))
    }

    fn is_node(&self, name: &str) -> bool {
        self.places.has(name) || self.transitions.has(name)
    }

    fn all_places(&self) -> Vec<PlaceId> {
        self.net.places().collect()
    }
}
