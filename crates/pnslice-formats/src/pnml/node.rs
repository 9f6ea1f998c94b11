//! Places and transitions.

use pnslice_core::Node;

use super::dialect::{colours, renew, snakes};
use super::fields::{Kind, set_once};
use super::label;
use super::reader::Reader;
use crate::error::excerpt;
use crate::xml::Tag;
use crate::{Cause, ReadError};

pub fn read(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    reader.node.clear();
    attributes(reader, kind)
        .and_then(|()| children(reader, kind))
        .and_then(|()| add(reader, kind))
        .map_err(|error| error.within(format!("{kind} {:?}", excerpt(&reader.node.id))))
}

fn attributes(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    let (mut ids, mut others) = (0, false);
    reader.xml.attributes(|key, value| {
        if key == "id" {
            reader.node.id.push_str(value);
            ids += 1;
        } else {
            others = true;
        }
        Ok(())
    })?;
    if ids != 1 {
        return Err(
            Cause::Syntax(format!("a {kind} needs one id attribute, and this has {ids}")).into()
        );
    }
    if others {
        reader.dialect.tapaal.node_attributes(
            &reader.xml,
            kind,
            &mut reader.node,
            &mut reader.dialect.ignored,
        )
    } else {
        Ok(())
    }
}

fn children(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    while let Some(tag) = reader.xml.child()? {
        match tag {
            Tag::Name => {
                reader.label()?;
                std::mem::swap(&mut reader.node.name, &mut reader.text);
            }
            Tag::Label => {
                reader.label()?;
                std::mem::swap(&mut reader.node.label, &mut reader.text);
            }
            Tag::InitialMarking if kind == Kind::Place => {
                let tokens = reader.count("marking")?;
                if reader.dialect.renew {
                    reader.node.tokens =
                        Some(reader.node.tokens.unwrap_or(0) + tokens.unwrap_or(0));
                } else {
                    set_once(&mut reader.node.tokens, tokens, "marking")?;
                }
            }
            Tag::Capacity => {
                // Editors write 0 for no limit.
                let capacity = reader.count("capacity")?.filter(|&capacity| capacity > 0);
                set_once(&mut reader.node.capacity, capacity, "capacity")?;
            }
            Tag::Graphics => reader.node.position = label::position(&mut reader.xml)?,
            Tag::ToolSpecific => {
                if let Some(annotation) = reader.tool_specific()? {
                    reader.node.annotation = Some(Box::new(annotation));
                }
            }
            Tag::Type => node_type(reader, kind)?,
            Tag::HighLevel => reader.coloured()?,
            Tag::Place | Tag::Transition | Tag::Arc | Tag::Page | Tag::Net => {
                return Err(
                    Cause::Syntax(format!("<{}> stands inside a node", reader.xml.name())).into()
                );
            }
            _ => tool_element(reader, kind)?,
        }
    }
    Ok(())
}

fn add(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    if reader.net.is_scoped() {
        return reader.dialect.tapaal.add_node(
            &mut reader.net,
            kind,
            &mut reader.node,
            reader.xml.line(),
        );
    }
    if reader.dialect.woped.in_subprocess() {
        let known = reader.net.owner(&reader.node.id)?;
        if kind == Kind::Place && matches!(known, Some(Node::Place(_))) {
            // A subprocess repeats its border places.
            return Ok(());
        }
        reader.dialect.woped.add_node();
    }
    reader.net.add(kind, &reader.node, reader.xml.line()).map(drop)
}

/// Reads the `type` of a place or a transition.
fn node_type(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    reader.label()?;
    match (kind, reader.text.to_ascii_lowercase().as_str()) {
        (Kind::Place, "" | "dot" | "channel" | "store") | (Kind::Transition, "" | "and") => Ok(()),
        (Kind::Place, _) => {
            Err(colours::refusal(&format!("it has the type {:?}", excerpt(&reader.text))).into())
        }
        // Yasper's XOR transitions take one input and give one output of many.
        (Kind::Transition, _) => {
            Err(Cause::Unsupported(format!("transitions of type {:?}", excerpt(&reader.text)))
                .into())
        }
    }
}

/// Reads a child of a node that ISO PNML does not have.
fn tool_element(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    if kind == Kind::Place {
        reader.dialect.ignored.pass_over(reader.xml.name());
    }
    renew::refuse_inscription(reader.xml.name(), reader.dialect.renew)?;
    match reader.xml.name() {
        "guard" => snakes::guard(&mut reader.xml, &mut reader.dialect.ignored),
        _ => reader.dialect.ignored.element(&mut reader.xml),
    }
}
