//! The nets of a file, and their pages.

use super::fields::{ArcType, Kind};
use super::reader::Reader;
use super::references::Reference;
use super::{arc, node, snoopy};
use crate::xml::Tag;
use crate::{Cause, ReadError};

pub fn root(reader: &mut Reader, wanted: Option<&str>) -> Result<(), ReadError> {
    match reader.xml.child()? {
        Some(Tag::Pnml) => nets(reader, wanted)?,
        Some(_) if reader.xml.name() == "Snoopy" => snoopy::read(&mut reader.xml, &mut reader.net)?,
        Some(_) => {
            return Err(Cause::NotANet(format!(
                "the root element is <{}>, not <pnml>",
                reader.xml.name()
            ))
            .into());
        }
        None => return Err(Cause::Truncated("before its first element".into()).into()),
    }
    match reader.xml.child()? {
        Some(_) => Err(Cause::Syntax("a second root element follows the first".into()).into()),
        None => Ok(()),
    }
}

fn nets(reader: &mut Reader, wanted: Option<&str>) -> Result<(), ReadError> {
    let (mut taken, mut passed) = (false, Vec::new());
    while let Some(tag) = reader.xml.child()? {
        if tag != Tag::Net {
            beside_nets(reader, tag)?;
            continue;
        }
        let id = reader.xml.attribute("id")?.unwrap_or_default();
        let component = reader.dialect.tapaal.component(&reader.xml, &id)?;
        if wanted.map_or(component.unwrap_or(!taken), |wanted| !taken && wanted == id) {
            if component.is_some() {
                reader.net.open_scope();
            }
            net(reader, id, !taken)?;
            taken = true;
            continue;
        }
        if component.is_some() && wanted.is_none() {
            reader.net.document.warnings.push(format!("left out the inactive component {id:?}"));
        } else {
            passed.push(id);
        }
        reader.xml.skip()?;
    }
    match wanted {
        Some(wanted) if !taken => {
            Err(Cause::NoSuchNet { wanted: wanted.into(), found: passed }.into())
        }
        None if !taken => Err(Cause::NotANet("the file has no active <net> element".into()).into()),
        None if !passed.is_empty() => {
            let document = &mut reader.net.document;
            let (count, id) = (passed.len() + 1, &document.id);
            let warning = format!(
                "the file has {count} nets; took the first, {id:?}, and not {passed:?} (--net picks one)"
            );
            document.warnings.push(warning);
            Ok(())
        }
        _ => Ok(()),
    }
}

fn beside_nets(reader: &mut Reader, tag: Tag) -> Result<(), ReadError> {
    if matches!(tag, Tag::Place | Tag::Transition | Tag::Arc | Tag::Page) {
        return Err(
            Cause::Syntax(format!("<{}> stands outside any <net>", reader.xml.name())).into()
        );
    }
    reader.dialect.tapaal.declaration(&mut reader.xml)
}

/// Reads a net and flattens its pages, without recursion.
fn net(reader: &mut Reader, id: String, first: bool) -> Result<(), ReadError> {
    reader.dialect.net_type(&reader.xml.attribute("type")?.unwrap_or_default())?;
    if first {
        reader.net.document.id = id;
    }
    let mut open = vec![Tag::Net];
    while !open.is_empty() {
        let Some(tag) = reader.xml.child()? else {
            if open.pop() == Some(Tag::Net) {
                reader.dialect.woped.leave_net();
            }
            continue;
        };
        match tag {
            Tag::Arc => arc::read(reader, ArcType::Normal)?,
            Tag::Place => node::read(reader, Kind::Place)?,
            Tag::Transition => node::read(reader, Kind::Transition)?,
            Tag::InhibitorArc => arc::read(reader, ArcType::Inhibitor)?,
            Tag::ResetArc => arc::read(reader, ArcType::Reset)?,
            Tag::ReadArc => arc::read(reader, ArcType::Read)?,
            Tag::TransportArc => arc::read(reader, ArcType::Transport)?,
            Tag::ReferencePlace => reference(reader, Kind::Place)?,
            Tag::ReferenceTransition => reference(reader, Kind::Transition)?,
            Tag::Page => {
                reader.dialect.woped.enter_page(reader.xml.attribute("id")?);
                open.push(tag);
            }
            Tag::Net if open.last() == Some(&Tag::Page) => {
                reader.dialect.woped.enter_net();
                open.push(tag);
            }
            Tag::Name if first && open.len() == 1 => {
                reader.label()?;
                reader.net.document.name.clone_from(&reader.text);
            }
            Tag::ToolSpecific if open.len() == 1 => {
                if let Some(annotation) = reader.tool_specific()? {
                    let document = &mut reader.net.document;
                    document.id = annotation.id.unwrap_or(std::mem::take(&mut document.id));
                    document.name = annotation.name.unwrap_or(std::mem::take(&mut document.name));
                }
            }
            Tag::Token => reader.dialect.pipe.colour(&mut reader.xml)?,
            _ => unknown_in_net(reader, tag)?,
        }
    }
    reader.net.close_scope()
}

fn reference(reader: &mut Reader, kind: Kind) -> Result<(), ReadError> {
    let (Some(id), Some(target)) = (reader.xml.attribute("id")?, reader.xml.attribute("ref")?)
    else {
        return Err(Cause::Syntax(format!("<{}> needs an id and a ref", reader.xml.name())).into());
    };
    reader.net.reference(Reference { id, target, kind, line: reader.xml.line() });
    reader.xml.skip()
}

/// Passes over notes and the like, but never over what may be a part of the net.
fn unknown_in_net(reader: &mut Reader, tag: Tag) -> Result<(), ReadError> {
    if reader.xml.attribute("source")?.is_some() && reader.xml.attribute("target")?.is_some() {
        return Err(Cause::ArcKind(reader.xml.name().into()).into());
    }
    reader.dialect.ignored.child_of_net(reader.xml.name());
    reader.text.clear();
    reader.text.push_str(reader.xml.name());
    let may_hold_nodes =
        tag == Tag::ToolSpecific || reader.text.eq_ignore_ascii_case("finalmarkings");
    let mut open = 1usize;
    while open > 0 {
        match reader.xml.child()? {
            Some(Tag::Place | Tag::Transition | Tag::Arc)
                if !may_hold_nodes && reader.xml.attribute("id")?.is_some() =>
            {
                return Err(
                    Cause::Unsupported(format!("nodes and arcs inside <{}>", reader.text)).into()
                );
            }
            Some(_) => open += 1,
            None => open -= 1,
        }
    }
    Ok(())
}
