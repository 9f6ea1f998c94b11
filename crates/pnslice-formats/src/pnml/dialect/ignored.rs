//! What is no part of the plain net: time, rates, priorities, data and games, which are noted for a
//! warning unless at an editor's default, and whatever no dialect explains.

use std::collections::BTreeSet;

use crate::error::excerpt;
use crate::pnml::label;
use crate::xml::Cursor;
use crate::{Document, ReadError, Trait};

/// What editors put on places and arcs that cannot change the net, in lower case.
const HARMLESS: &[&str] = &[
    "id",
    "source",
    "target",
    "type",
    "arctype",
    "kind",
    "invariant",
    "inscription",
    "transportid",
    "provider",
    "tagged",
    "interface",
    "probability",
    "tokencasesensitive",
    "arrowmode",
    "initialmarkingage",
];

/// Parts of the names of what only says how a net looks, or explains it.
const COSMETIC: &[&str] = &[
    "align",
    "bounds",
    "comment",
    "coordinates",
    "description",
    "display",
    "fillcolor",
    "font",
    "framecolor",
    "graphic",
    "label",
    "offset",
    "orientation",
    "position",
    "visible",
];

/// Parts of the names of a tool's attributes that might change the net.
const SUSPECT: &[&str] = &[
    "capacity", "count", "inhibit", "kind", "marking", "multipl", "reset", "token", "type",
    "weight",
];

/// The elements whose text [`Ignored::setting`] looks at.
const SETTINGS: &[&str] = &[
    "timed",
    "rate",
    "priority",
    "delay",
    "processingTime",
    "time",
    "probability",
    "guard",
    "readVariable",
    "writeVariable",
    "infiniteServer",
    "orientation",
    "tagged",
    "timeDelay",
];

fn has_part(name: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| name.contains(part))
}

fn setting_named(name: &str) -> Option<&'static str> {
    SETTINGS.iter().copied().find(|&setting| setting == name)
}

#[derive(Default)]
pub struct Ignored {
    traits: BTreeSet<Trait>,
    /// The priority of the first transition that has one. Priorities matter only if they differ.
    priority: Option<String>,
    /// The elements and attributes of places and arcs that no dialect explains.
    unexplained: BTreeSet<String>,
    has_styles: bool,
    text: String,
}

impl Ignored {
    /// Notes an element or attribute of a place or an arc that is not read.
    pub fn unknown(&mut self, name: &str) {
        let lower = name.to_ascii_lowercase();
        let is_harmless = HARMLESS.contains(&lower.as_str())
            || has_part(&lower, COSMETIC)
            || name.starts_with("xml")
            || name.contains(':');
        if !is_harmless && self.unexplained.len() < 10 {
            self.unexplained.insert(excerpt(name));
        }
    }

    /// Notes what an attribute adds to the plain net. On a place or an arc, an unknown one counts.
    pub fn attribute(&mut self, key: &str, value: &str, on_transition: bool) {
        if !on_transition {
            self.unknown(key);
        }
        self.has_styles |= !["id", "source", "target", "type"].contains(&key);
        self.setting(key, value);
    }

    /// Notes what a setting of this name and value adds to the plain net.
    pub fn setting(&mut self, name: &str, value: &str) {
        let value = value.trim();
        let is = |default: f64| value.is_empty() || value.parse() == Ok(default);
        self.has_styles |=
            (name == "orientation" && !is(0.0)) || (name == "tagged" && value == "true");
        let found = match name {
            // PIPE, Storm, GreatSPN
            "timed" if value == "true" => Trait::Time,
            "rate" if !is(1.0) => Trait::Time,
            "priority" if self.priority.get_or_insert_with(|| value.into()) != value => {
                Trait::Priority
            }
            // TINA, Yasper, ProM
            "delay" | "processingTime" | "StochasticPetriNet" => Trait::Time,
            // WoPeD, PetriObjModel
            "time" | "timeDelay" if !is(0.0) => Trait::Time,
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

    /// Reads the element just entered if it is a setting, and tells whether it was.
    fn read_setting(&mut self, xml: &mut Cursor) -> Result<bool, ReadError> {
        let Some(name) = setting_named(xml.name()) else {
            return Ok(false);
        };
        let mut text = std::mem::take(&mut self.text);
        label::text(xml, &mut text)?;
        self.setting(name, &text);
        self.text = text;
        Ok(true)
    }

    /// Reads a child of a node or an arc that does not change the plain net.
    pub fn element(&mut self, xml: &mut Cursor) -> Result<(), ReadError> {
        if self.read_setting(xml)? { Ok(()) } else { xml.pass_over() }
    }

    /// Reads a child of a transition's tool data.
    pub fn tool_setting(&mut self, xml: &mut Cursor) -> Result<(), ReadError> {
        let Some(name) = setting_named(xml.name()) else {
            return xml.skip();
        };
        let mut text = String::new();
        xml.text(&mut text)?;
        // How it is turned is in the tool data, which stays.
        if name != "orientation" {
            self.setting(name, &text);
        }
        Ok(())
    }

    /// Reads an unknown child of a place's or an arc's tool data.
    pub fn tool_child(&mut self, xml: &mut Cursor) -> Result<(), ReadError> {
        match xml.name() {
            // On the element itself these are read, so here they are not.
            name @ ("type" | "kind" | "arctype" | "arcType" | "inscription") => {
                self.unexplained.insert(name.into());
            }
            name => self.unknown(name),
        }
        self.tool_setting(xml)
    }

    /// Notes the attributes of a place's or an arc's `toolspecific` that might change the net.
    pub fn tool_attributes(&mut self, xml: &Cursor) -> Result<(), ReadError> {
        xml.attributes(|key, _| {
            if has_part(&key.to_ascii_lowercase(), SUSPECT) && self.unexplained.len() < 10 {
                self.unexplained.insert(excerpt(key));
            }
            Ok(())
        })
    }

    /// Notes a child of the net that does not change the plain net.
    pub fn child_of_net(&mut self, name: &str) {
        self.traits.extend((name == "priority").then_some(Trait::Priority));
    }

    pub fn report(self, document: &mut Document) {
        document.traits.extend(self.traits);
        if self.has_styles {
            document.extras.lose("styles");
        }
        if !self.unexplained.is_empty() {
            let names: Vec<_> = self.unexplained.iter().collect();
            document.warnings.push(format!(
                "ignored {names:?} on places or arcs; if that holds tokens, weights or arc kinds, the net is misread"
            ));
        }
    }
}
