//! Time, rates, priorities, data and games: noted for a warning, unless at an editor's default.

use crate::pnml::Reader;
use crate::{ReadError, Trait};

use super::Dialect;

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

impl Dialect {
    /// Notes an element or attribute of a place or an arc that is not read.
    pub(in crate::pnml) fn pass_over(&mut self, name: &str) {
        let cosmetic = HARMLESS.contains(&name)
            || name.starts_with("xml")
            || name.contains("Offset")
            || name.contains(':');
        if !cosmetic && self.unexplained.len() < 10 && !self.unexplained.contains(name) {
            self.unexplained.insert(crate::error::excerpt(name));
        }
    }

    /// What an attribute adds to the plain net. On a place or an arc, an unknown one is noted.
    pub(super) fn attribute(
        &mut self,
        key: &str,
        value: &str,
        on_transition: bool,
    ) -> Option<Trait> {
        if !on_transition {
            self.pass_over(key);
        }
        self.setting(key, value)
    }
    /// What a setting of this name and value adds to the plain net.
    pub(super) fn setting(&mut self, name: &str, value: &str) -> Option<Trait> {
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
            _ => return None,
        };
        Some(found)
    }
}

impl Reader<'_, '_> {
    /// Reads an element that does not change the plain net.
    pub(super) fn ignored_element(&mut self) -> Result<(), ReadError> {
        let name = self.xml.name().to_owned();
        self.label()?;
        self.net.document.traits.extend(self.dialect.setting(&name, &self.text));
        Ok(())
    }

    /// Notes a child of the net that does not change the plain net.
    pub(in crate::pnml) fn note_trait(&mut self) {
        if self.xml.name() == "priority" {
            self.net.document.traits.insert(Trait::Priority);
        }
    }

    /// Reads the content of another tool's `toolspecific` element.
    pub(in crate::pnml) fn foreign_tool(&mut self, tool: &str) -> Result<(), ReadError> {
        if tool == "StochasticPetriNet" {
            self.net.document.traits.insert(Trait::Time);
        }
        if !["WoPeD", "Yasper", "GreatSPN"].contains(&tool) {
            return self.xml.skip();
        }
        while self.xml.child()?.is_some() {
            self.ignored_element()?;
        }
        Ok(())
    }
}
