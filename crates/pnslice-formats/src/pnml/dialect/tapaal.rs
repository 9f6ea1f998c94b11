//! TAPAAL: counts as attributes, and one `net` for each component of a model.
//!
//! Ids are local to a component. Nodes declared as shared are fused by name.

use foldhash::HashMap;
use pnslice_core::Node;

use crate::error::count;
use crate::pnml::Reader;
use crate::pnml::assembly::Kind;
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
}

impl Reader<'_, '_> {
    /// Reads an element beside the nets.
    pub(in crate::pnml) fn tapaal_declaration(&mut self) -> Result<(), ReadError> {
        let tapaal = &mut self.dialect.tapaal;
        let name = self.xml.attribute("name")?.unwrap_or_default();
        match self.xml.name() {
            "shared-place" => {
                let tokens = self.xml.attribute("initialMarking")?;
                let tokens = tokens.map(|text| tapaal.count("marking", &text)).transpose()?;
                tapaal.shared.insert(name, Shared { kind: Kind::Place, tokens, node: None });
            }
            "shared-transition" => {
                tapaal
                    .shared
                    .insert(name, Shared { kind: Kind::Transition, tokens: None, node: None });
            }
            "constant" => {
                tapaal.constants.insert(name, self.xml.attribute("value")?.unwrap_or_default());
            }
            _ => {}
        }
        self.xml.skip()
    }

    /// If the `net` just entered is a component, tells whether it is part of the model.
    pub(in crate::pnml) fn tapaal_component(
        &mut self,
        id: &str,
    ) -> Result<Option<bool>, ReadError> {
        let active = self.xml.attribute("active")?;
        if active.is_none() && self.dialect.tapaal.shared.is_empty() {
            return Ok(None);
        }
        self.dialect.tapaal.component = id.into();
        Ok(Some(active.as_deref() != Some("false")))
    }

    /// Reads the attributes of a node besides its id.
    pub(in crate::pnml) fn tool_attributes(&mut self, kind: Kind) -> Result<(), ReadError> {
        let (mut x, mut y) = (None, None);
        self.xml.attributes(|key, value| {
            match key {
                "name" => value.clone_into(&mut self.node.name),
                "initialMarking" => {
                    self.dialect.tapaal.seen = true;
                    self.node.tokens = Some(self.dialect.tapaal.count("marking", value)?);
                }
                "positionX" => x = Position::coordinate(value),
                "positionY" => y = Position::coordinate(value),
                _ => self.net.document.traits.extend(self.dialect.attribute(
                    key,
                    value,
                    kind == Kind::Transition,
                )),
            }
            Ok(())
        })?;
        self.node.position = x.zip(y).map(|(x, y)| Position { x, y });
        Ok(())
    }

    /// Adds a node of a component. One whose id is taken becomes `component.id`.
    pub(in crate::pnml) fn tapaal_node(&mut self, kind: Kind) -> Result<(), ReadError> {
        let tapaal = &mut self.dialect.tapaal;
        let local = self.node.id.clone();
        let name = if self.node.name.is_empty() { &local } else { &self.node.name };
        let mut shared = tapaal.shared.get_mut(name).filter(|shared| shared.kind == kind);
        let node = match shared.as_ref().and_then(|shared| shared.node) {
            Some(node) => node,
            None => {
                self.node.tokens =
                    shared.as_ref().and_then(|shared| shared.tokens).or(self.node.tokens);
                if self.net.owner(&local)?.is_some() {
                    self.node.id = format!("{}.{local}", tapaal.component);
                }
                self.net.add(kind, &self.node, self.xml.line())?
            }
        };
        if let Some(shared) = &mut shared {
            shared.node = Some(node);
        }
        Ok(self.net.alias(&local, node)?)
    }

    /// Reads the attributes of an arc besides its ends and type. Returns the transition that an
    /// engine file's `transportArc` runs through.
    pub(in crate::pnml) fn tapaal_arc(&mut self) -> Result<Option<String>, ReadError> {
        let mut through = None;
        self.xml.attributes(|key, value| {
            match key {
                "weight" => self.arc.weight = Some(self.dialect.tapaal.count("weight", value)?),
                "transition" => through = Some(value.to_owned()),
                // `inscription` is an interval, or 1 whatever the weight.
                _ => self.net.document.traits.extend(self.dialect.attribute(key, value, false)),
            }
            Ok(())
        })?;
        Ok(through)
    }
}
