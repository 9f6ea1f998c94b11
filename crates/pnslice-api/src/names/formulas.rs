//! The names that formulas and conditions may use.

use pnslice_core::{PlaceId, TransitionId};
use pnslice_formats::Document;

use crate::names::finder::Finder;

/// A net's nodes, for the formula parser.
pub struct FormulaNames<'a>(Finder<'a, PlaceId>, Finder<'a, TransitionId>);

impl<'a> FormulaNames<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self(Finder::of(document), Finder::of(document))
    }
}

impl pnslice_formula::Names for FormulaNames<'_> {
    fn place(&self, name: &str) -> Result<PlaceId, String> {
        self.0.one(name).map_err(|error| error.to_string())
    }

    fn transition(&self, name: &str) -> Result<TransitionId, String> {
        self.1.one(name).map_err(|error| error.to_string())
    }

    fn places(&self, pattern: &str) -> Result<Vec<PlaceId>, String> {
        self.0.matching(pattern).map_err(|error| error.to_string())
    }

    fn colours(&self, name: &str) -> Result<Vec<PlaceId>, String> {
        self.0.each(name).map_err(|error| error.to_string())
    }

    fn bindings(&self, name: &str) -> Result<Vec<TransitionId>, String> {
        self.1.each(name).map_err(|error| error.to_string())
    }

    fn is_node(&self, name: &str) -> bool {
        self.0.has(name) || self.1.has(name)
    }

    fn all_places(&self) -> Vec<PlaceId> {
        self.0.all().collect()
    }
}
