//! Time, rates, priorities, data and games: noted for a warning, unless at an editor's default.

use std::collections::BTreeSet;

use crate::pnml::label;
use crate::xml::Cursor;
use crate::{Document, ReadError, Trait};

/// What editors put on places and arcs that is no part of the net.
const HARMLESS: [&str; 14] = [
    "id",
    "source",
    "target",
    "type",
    "arctype",
    "arcType",
    "kind",
    "arcpath",
    "tagged",
    "description",
    "comment",
    "displayName",
    "invariant",
    "inscription",
];

#[derive(Default)]
pub struct Ignored {
    traits: BTreeSet<Trait>,
    /// The priority of the first transition that has one. Priorities matter only if they differ.
    priority: Option<String>,
    /// The elements and attributes of places and arcs that no dialect explains.
    unexplained: BTreeSet<String>,
    text: String,
}

impl Ignored {
    /// Notes an element or attribute of a place or an arc that is not read.
    pub fn pass_over(&mut self, name: &str) {
        let cosmetic = HARMLESS.contains(&name)
            || name.starts_with("xml")
            || name.contains("Offset")
            || name.contains(':');
        if !cosmetic && self.unexplained.len() < 10 && !self.unexplained.contains(name) {
            self.unexplained.insert(crate::error::excerpt(name));
        }
    }

    /// Notes what an attribute adds to the plain net. On a place or an arc, an unknown one counts.
    pub fn attribute(&mut self, key: &str, value: &str, on_transition: bool) {
        if !on_transition {
            self.pass_over(key);
        }
        self.setting(key, value);
    }

    /// Notes what a setting of this name and value adds to the plain net.
    pub fn setting(&mut self, name: &str, value: &str) {
        let value = value.trim();
        let is = |default: f64| value.is_empty() || value.parse() == Ok(default);
        let found = match name {
            // PIPE, Storm, GreatSPN
            "timed" if value == "true" => Trait::Time,
            "rate" if !is(1.0) => Trait::Time,
            "priority" if self.priority.get_or_insert_with(|| value.into()) != value => {
                Trait::Priority
            }
            // TINA, Yasper
            "delay" | "processingTime" => Trait::Time,
            // WoPeD
            "time" if !is(0.0) => Trait::Time,
            "probability" if !is(1.0) => Trait::Time,
            // TAPAAL
            "urgent" if value == "true" => Trait::Time,
            "invariant" if !value.ends_with("inf") => Trait::Time,
            "inscription" if value.starts_with(['[', '(']) && !value.starts_with("[0,inf)") => {
                Trait::Time
            }
            "player" if !is(0.0) => Trait::Game,
            // ProM, pm4py
            "guard" if !["", "true"].contains(&value.to_ascii_lowercase().as_str()) => Trait::Data,
            "readVariable" | "writeVariable" => Trait::Data,
            _ => return,
        };
        self.traits.insert(found);
    }

    /// Reads an element that does not change the plain net.
    pub fn element(&mut self, xml: &mut Cursor) -> Result<(), ReadError> {
        let (name, mut text) = (xml.name().to_owned(), std::mem::take(&mut self.text));
        label::text(xml, &mut text)?;
        self.setting(&name, &text);
        self.text = text;
        Ok(())
    }

    /// Notes a child of the net that does not change the plain net.
    pub fn child_of_net(&mut self, name: &str) {
        self.traits.extend((name == "priority").then_some(Trait::Priority));
    }

    /// Reads the content of another tool's `toolspecific` element.
    pub fn foreign_tool(&mut self, tool: &str, xml: &mut Cursor) -> Result<(), ReadError> {
        self.traits.extend((tool == "StochasticPetriNet").then_some(Trait::Time));
        if !["WoPeD", "Yasper", "GreatSPN"].contains(&tool) {
            return xml.skip();
        }
        while xml.child()?.is_some() {
            self.element(xml)?;
        }
        Ok(())
    }

    pub fn report(self, document: &mut Document) {
        document.traits.extend(self.traits);
        if !self.unexplained.is_empty() {
            let names: Vec<_> = self.unexplained.iter().collect();
            document.warnings.push(format!("ignored {names:?} on places or arcs; if that holds tokens, weights or arc kinds, the net is misread"));
        }
    }
}
