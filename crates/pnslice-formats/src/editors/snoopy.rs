//! Snoopy's own XML: classes of nodes and of edges, each with named `attribute` children.
//! Coarse nodes only group others, which stand in their own classes, so they are passed over.

use crate::annotation::Annotation;
use crate::entry::{Entry, Syntax, Tokens, Xml};
use crate::error::excerpt;
use crate::hands;
use crate::number::count;
use crate::xml::Cursor;
use crate::xml::assembly::Assembly;
use crate::xml::fields::{ArcFields, ArcType, Kind, NodeFields};
use crate::xml::ledger::Role;
use crate::xml::tree::Element;
use crate::{Cause, Document, Position, ReadError, ReadOptions, Trait};

pub const ENTRY: Entry = Entry {
    title: "Snoopy",
    syntax: Syntax::Xml(Xml {
        roots: &["Snoopy"],
        read,
        tokens: Tokens::NamedChild("Marking"),
        hand: Some(hands::snoopy),
    }),
    writers: &[],
};

fn read(xml: &mut Cursor, mut net: Assembly, _: &ReadOptions) -> Result<Document, ReadError> {
    net.open_scope();
    xml.note_style();
    while xml.child()?.is_some() {
        match xml.name() {
            "nodeclasses" | "edgeclasses" => classes(xml, &mut net)?,
            "netclass" => match Element::read(xml)?.attribute("name").unwrap_or_default() {
                "Petri Net" | "Extended Petri Net" => {}
                "Stochastic Petri Net" | "Time Petri Net" => {
                    net.document.traits.insert(Trait::Time);
                }
                class => {
                    return Err(Cause::Unsupported(format!(
                        "Snoopy nets of class {:?}",
                        excerpt(class)
                    ))
                    .into());
                }
            },
            _ => xml.pass_over()?,
        }
    }
    net.close_scope()?;
    net.finish()
}

fn classes(xml: &mut Cursor, net: &mut Assembly) -> Result<(), ReadError> {
    while xml.child()?.is_some() {
        let class = xml.attribute("name")?.unwrap_or_default();
        while xml.child()?.is_some() {
            let (member, line) = (Element::read(xml)?, xml.line());
            match (class.as_str(), class.strip_suffix("Edge")) {
                ("Place", _) => node(net, Kind::Place, &member, line)?,
                ("Transition" | "Deterministic Transition" | "Scheduled Transition", _) => {
                    node(net, Kind::Transition, &member, line)?
                }
                ("Immediate Transition", _) => {
                    net.document.traits.insert(Trait::Priority);
                    node(net, Kind::Transition, &member, line)?;
                }
                (
                    "Coarse Place" | "Coarse Transition" | "Coarse Parameter" | "Parameter"
                    | "LookupTable",
                    _,
                ) => net.document.extras.lose("coarse nodes and parameters"),
                (_, Some(kind)) => edge(net, kind.trim(), &member, line)?,
                _ => {
                    return Err(Cause::Unsupported(format!(
                        "nodes of class {:?}",
                        excerpt(&class)
                    ))
                    .into());
                }
            }
        }
    }
    Ok(())
}

fn attribute<'e>(member: &'e Element, name: &str) -> Option<&'e Element> {
    member.children.iter().find(|child| child.attribute("name") == Some(name))
}

/// A stochastic net may hold a table of markings, of which one row is in use.
pub fn active_cell(list: &Element) -> Option<&Element> {
    let table = list.child("colList")?;
    let row = table.attribute("active_row").map_or(Some(0), |row| row.parse().ok())?;
    table.child("colList_body")?.children.get(row)?.children.get(1)
}

fn tokens(place: &Element) -> Option<&str> {
    Some(
        &attribute(place, "Marking")
            .or_else(|| active_cell(attribute(place, "MarkingList")?))?
            .text,
    )
}

/// Users know a node by its name, so that becomes its id where it can.
fn node(net: &mut Assembly, kind: Kind, member: &Element, line: u64) -> Result<(), ReadError> {
    let (number, mut fields) = (member.attribute("id").unwrap_or_default(), NodeFields::default());
    fields.name = attribute(member, "Name").map_or(String::new(), |name| name.text.clone());
    let graphic = member.child("graphics").and_then(|graphics| graphics.children.first());
    fields.position =
        graphic.and_then(|at| Position::parse(at.attribute("x")?, at.attribute("y")?));
    if kind == Kind::Place {
        let missing = || Cause::Syntax(format!("place {number} has no Marking attribute"));
        fields.tokens = Some(count("marking", tokens(member).ok_or_else(missing)?)?);
    }
    let is_free = !fields.name.is_empty() && net.owner(&fields.name)?.is_none();
    let kept_id =
        member.attribute(Annotation::ATTRIBUTE).and_then(|words| Annotation::parse(words).id);
    fields.id =
        kept_id.unwrap_or(if is_free { fields.name.clone() } else { format!("{kind}_{number}") });

    let node = net.add(kind, &fields, line)?;
    let role = if is_free || fields.name.is_empty() { Role::Definition } else { Role::Renamed };
    net.record(member.span.clone(), node, role, || vec![fields.name.clone()]);
    Ok(net.alias(number, node)?)
}

fn edge(net: &mut Assembly, kind: &str, member: &Element, line: u64) -> Result<(), ReadError> {
    let end = |name| member.attribute(name).unwrap_or_default().into();
    let mut arc =
        ArcFields { source: end("source"), target: end("target"), ..ArcFields::default() };
    if kind == "Modifier" {
        // It only lets a rate depend on the place.
        arc.weight = Some(0);
    } else {
        arc.kind = ArcType::parse(kind)?;
        arc.weight = attribute(member, "Multiplicity")
            .map(|weight| count("weight", &weight.text))
            .transpose()?;
        arc.require_weight()?;
    }
    net.connect(&arc, member.span.clone(), line)
}
