//! Places and transitions.

use pnslice_core::Node;

use super::assembly::Kind;
use super::label::set_once;
use super::{Reader, Tag};
use crate::annotation::Annotation;
use crate::error::excerpt;
use crate::{Cause, Position, ReadError};

#[derive(Default)]
pub(super) struct Fields {
    pub id: String,
    pub name: String,
    pub label: String,
    pub tokens: Option<u64>,
    pub capacity: Option<u64>,
    pub position: Option<Position>,
    pub annotation: Option<Box<Annotation>>,
}

impl Fields {
    pub fn clear(&mut self) {
        for text in [&mut self.id, &mut self.name, &mut self.label] {
            text.clear();
        }
        (self.tokens, self.capacity, self.position, self.annotation) = (None, None, None, None);
    }
}

impl Reader<'_, '_> {
    pub(super) fn node(&mut self, kind: Kind) -> Result<(), ReadError> {
        self.node.clear();
        self.node_attributes(kind)
            .and_then(|()| self.node_children(kind))
            .and_then(|()| self.add_node(kind))
            .map_err(|error| error.within(format!("{kind} {:?}", excerpt(&self.node.id))))
    }

    fn node_attributes(&mut self, kind: Kind) -> Result<(), ReadError> {
        let (mut ids, mut others) = (0, false);
        self.xml.attributes(|key, value| {
            if key == "id" {
                self.node.id.push_str(value);
                ids += 1;
            } else {
                others = true;
            }
            Ok(())
        })?;
        if ids != 1 {
            return Err(Cause::Syntax(format!(
                "a {kind} needs one id attribute, and this has {ids}"
            ))
            .into());
        }
        if others { self.tool_attributes(kind) } else { Ok(()) }
    }

    fn node_children(&mut self, kind: Kind) -> Result<(), ReadError> {
        while let Some(tag) = self.xml.child()? {
            match tag {
                Tag::Name => {
                    self.label()?;
                    std::mem::swap(&mut self.node.name, &mut self.text);
                }
                Tag::Label => {
                    self.label()?;
                    std::mem::swap(&mut self.node.label, &mut self.text);
                }
                Tag::InitialMarking if kind == Kind::Place => {
                    let tokens = self.count("marking")?;
                    if self.dialect.renew {
                        self.node.tokens =
                            Some(self.node.tokens.unwrap_or(0) + tokens.unwrap_or(0));
                    } else {
                        set_once(&mut self.node.tokens, tokens, "marking")?;
                    }
                }
                Tag::Capacity => {
                    // Editors write 0 for no limit.
                    let capacity = self.count("capacity")?.filter(|&capacity| capacity > 0);
                    set_once(&mut self.node.capacity, capacity, "capacity")?;
                }
                Tag::Graphics => self.node.position = self.position()?,
                Tag::ToolSpecific => {
                    if let Some(annotation) = self.tool_specific()? {
                        self.node.annotation = Some(Box::new(annotation));
                    }
                }
                Tag::Type => self.node_type(kind)?,
                Tag::HighLevel => self.coloured()?,
                Tag::Place | Tag::Transition | Tag::Arc | Tag::Page | Tag::Net => {
                    return Err(Cause::Syntax(format!(
                        "<{}> stands inside a node",
                        self.xml.name()
                    ))
                    .into());
                }
                _ => self.tool_element(kind)?,
            }
        }
        Ok(())
    }

    fn add_node(&mut self, kind: Kind) -> Result<(), ReadError> {
        if self.net.is_scoped() {
            return self.tapaal_node(kind);
        }
        if self.dialect.woped.in_subprocess() {
            let known = self.net.owner(&self.node.id)?;
            if kind == Kind::Place && matches!(known, Some(Node::Place(_))) {
                // A subprocess repeats its border places.
                return Ok(());
            }
            self.dialect.woped.add_node();
        }
        self.net.add(kind, &self.node, self.xml.line()).map(drop)
    }
}
