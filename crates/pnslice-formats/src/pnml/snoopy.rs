//! Snoopy's own XML: classes of nodes and of edges, each with named `attribute` children.
//! Coarse nodes only group others, which stand in their own classes, so they are passed over.

use super::assembly::Assembly;
use super::fields::{ArcType, Kind, NodeFields};
use crate::error::{count, excerpt};
use crate::xml::{Cursor, Tag};
use crate::{Cause, ReadError};

pub fn read(xml: &mut Cursor, net: &mut Assembly) -> Result<(), ReadError> {
    Snoopy { xml, net, node: NodeFields::default(), text: String::new() }.root()
}

struct Snoopy<'r, 's, 'a> {
    xml: &'r mut Cursor<'s, 'a>,
    net: &'r mut Assembly,
    node: NodeFields,
    text: String,
}

impl Snoopy<'_, '_, '_> {
    fn root(&mut self) -> Result<(), ReadError> {
        self.net.open_scope();
        while self.xml.child()?.is_some() {
            match self.xml.name() {
                "nodeclasses" | "edgeclasses" => self.classes()?,
                "netclass" => {
                    let class = self.xml.attribute("name")?.unwrap_or_default();
                    if !["Petri Net", "Extended Petri Net"].contains(&class.as_str()) {
                        return Err(Cause::Unsupported(format!(
                            "Snoopy nets of class {:?}",
                            excerpt(&class)
                        ))
                        .into());
                    }
                    self.xml.skip()?;
                }
                _ => self.xml.skip()?,
            }
        }
        self.net.close_scope()
    }

    fn classes(&mut self) -> Result<(), ReadError> {
        while self.xml.child()?.is_some() {
            let class = self.xml.attribute("name")?.unwrap_or_default();
            while self.xml.child()?.is_some() {
                match class.as_str() {
                    "Place" => self.node(Kind::Place)?,
                    "Transition" => self.node(Kind::Transition)?,
                    "Coarse Place" | "Coarse Transition" => self.xml.skip()?,
                    "Edge" => self.edge(ArcType::Normal)?,
                    _ => match class.strip_suffix(" Edge") {
                        Some(kind) => self.edge(ArcType::parse(kind)?)?,
                        None => {
                            return Err(Cause::Unsupported(format!(
                                "nodes of class {:?}",
                                excerpt(&class)
                            ))
                            .into());
                        }
                    },
                }
            }
        }
        Ok(())
    }

    /// Users know a node by its name, so that becomes its id where it can.
    fn node(&mut self, kind: Kind) -> Result<(), ReadError> {
        let number = self.xml.attribute("id")?.unwrap_or_default();
        self.node.tokens = self.attributes("Marking", "marking")?;
        if kind == Kind::Place && self.node.tokens.is_none() {
            return Err(Cause::Syntax(format!("place {number} has no Marking attribute")).into());
        }
        let free = !self.node.name.is_empty() && self.net.owner(&self.node.name)?.is_none();
        self.node.id = if free { self.node.name.clone() } else { format!("{kind}_{number}") };
        let node = self.net.add(kind, &self.node, self.xml.line())?;
        Ok(self.net.alias(&number, node)?)
    }

    fn edge(&mut self, kind: ArcType) -> Result<(), ReadError> {
        let source = self.xml.attribute("source")?.unwrap_or_default();
        let target = self.xml.attribute("target")?.unwrap_or_default();
        let weight = self.attributes("Multiplicity", "weight")?.unwrap_or(1);
        self.net.connect([&source, &target], kind, weight, self.xml.line())
    }

    /// Reads a name and a position into `self.node`, and returns the count called `counted`.
    fn attributes(&mut self, counted: &str, what: &'static str) -> Result<Option<u64>, ReadError> {
        self.node.clear();
        let mut number = None;
        while let Some(tag) = self.xml.child()? {
            if tag == Tag::Graphics {
                while self.xml.child()?.is_some() {
                    self.node.position = self.node.position.or(self.xml.coordinates("x", "y")?);
                    self.xml.skip()?;
                }
                continue;
            }
            let key = self.xml.attribute("name")?.unwrap_or_default();
            self.xml.text(&mut self.text)?;
            if key == "Name" {
                self.node.name.clone_from(&self.text);
            } else if key == counted {
                number = Some(count(what, &self.text)?);
            }
        }
        Ok(number)
    }
}
