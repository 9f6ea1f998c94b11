//! TAPAAL: counts as attributes, and one `net` for each component of a model.
//!
//! Ids are local to a component. Nodes declared as shared are fused by name.

use foldhash::HashMap;
use pnslice_core::Node;

use super::ignored::Ignored;
use crate::error::count;
use crate::pnml::assembly::Assembly;
use crate::pnml::fields::{ArcFields, Kind, NodeFields};
use crate::xml::Cursor;
use crate::{Cause, Position, ReadError};

#[derive(Default)]
pub struct Tapaal {
    pub seen: bool,
    component: String,
    shared: HashMap<String, Shared>,
    constants: HashMap<String, String>,
}

struct Shared {
    kind: Kind,
    tokens: Option<u64>,
    node: Option<Node>,
}

impl Tapaal {
    fn count(&self, what: &'static str, text: &str) -> Result<u64, Cause> {
        count(what, self.constants.get(text).map_or(text, String::as_str))
    }

    /// Reads an element beside the nets.
    pub fn declaration(&mut self, xml: &mut Cursor) -> Result<(), ReadError> {
        let name = xml.attribute("name")?.unwrap_or_default();
        match xml.name() {
            "shared-place" => {
                let tokens = xml.attribute("initialMarking")?;
                let tokens = tokens.map(|text| self.count("marking", &text)).transpose()?;
                self.shared.insert(name, Shared { kind: Kind::Place, tokens, node: None });
            }
            "shared-transition" => {
                self.shared
                    .insert(name, Shared { kind: Kind::Transition, tokens: None, node: None });
            }
            "constant" => {
                self.constants.insert(name, xml.attribute("value")?.unwrap_or_default());
            }
            _ => {}
        }
        xml.skip()
    }

    /// If the `net` just entered is a component, tells whether it is part of the model.
    pub fn component(&mut self, xml: &Cursor, id: &str) -> Result<Option<bool>, ReadError> {
        let active = xml.attribute("active")?;
        if active.is_none() && self.shared.is_empty() {
            return Ok(None);
        }
        self.component = id.into();
        Ok(Some(active.as_deref() != Some("false")))
    }

    /// Reads the attributes of a node besides its id.
    pub fn node_attributes(
        &mut self,
        xml: &Cursor,
        kind: Kind,
        fields: &mut NodeFields,
        ignored: &mut Ignored,
    ) -> Result<(), ReadError> {
        let (mut x, mut y) = (None, None);
        xml.attributes(|key, value| {
            match key {
                "name" => value.clone_into(&mut fields.name),
                "initialMarking" => {
                    self.seen = true;
                    fields.tokens = Some(self.count("marking", value)?);
                }
                "positionX" => x = Position::coordinate(value),
                "positionY" => y = Position::coordinate(value),
                _ => ignored.attribute(key, value, kind == Kind::Transition),
            }
            Ok(())
        })?;
        fields.position = x.zip(y).map(|(x, y)| Position { x, y });
        Ok(())
    }

    /// Adds a node of a component. One whose id is taken becomes `component.id`.
    pub fn add_node(
        &mut self,
        net: &mut Assembly,
        kind: Kind,
        fields: &mut NodeFields,
        line: u64,
    ) -> Result<(), ReadError> {
        let local = fields.id.clone();
        let name = if fields.name.is_empty() { &local } else { &fields.name };
        let mut shared = self.shared.get_mut(name).filter(|shared| shared.kind == kind);
        let node = match shared.as_ref().and_then(|shared| shared.node) {
            Some(node) => node,
            None => {
                fields.tokens = shared.as_ref().and_then(|shared| shared.tokens).or(fields.tokens);
                if net.owner(&local)?.is_some() {
                    fields.id = format!("{}.{local}", self.component);
                }
                net.add(kind, fields, line)?
            }
        };
        if let Some(shared) = &mut shared {
            shared.node = Some(node);
        }
        Ok(net.alias(&local, node)?)
    }

    /// Reads the attributes of an arc besides its ends and type. Returns the transition that an
    /// engine file's `transportArc` runs through.
    pub fn arc(
        &self,
        xml: &Cursor,
        arc: &mut ArcFields,
        ignored: &mut Ignored,
    ) -> Result<Option<String>, ReadError> {
        let mut through = None;
        xml.attributes(|key, value| {
            match key {
                "weight" => arc.weight = Some(self.count("weight", value)?),
                "transition" => through = Some(value.to_owned()),
                // `inscription` is an interval, or 1 whatever the weight.
                _ => ignored.attribute(key, value, false),
            }
            Ok(())
        })?;
        Ok(through)
    }
}
