//! SNAKES: counts as multisets of objects, and special arcs as wrappers inside the inscription.
//! Only the plain `<token/>` is read; other objects and variables are colours.

use super::colours::refusal;
use super::ignored::Ignored;
use crate::number::count;
use crate::xml::fields::{ArcFields, ArcType};
use crate::xml::{Cursor, Tag};
use crate::{Cause, ReadError};

/// Reads an element that stands where a `text` with a count would.
pub fn tokens(
    xml: &mut Cursor,
    arc: &mut ArcFields,
    ignored: &mut Ignored,
) -> Result<u64, ReadError> {
    let kind = match xml.name() {
        "multiset" => return multiset(xml),
        "inhibitor" => ArcType::Inhibitor,
        "test" => ArcType::Read,
        _ => return Err(not_a_count(xml, Some(Tag::Other))),
    };
    arc.set_kind(kind)?;
    let mut tokens = 1;
    while let Some(tag) = xml.child()? {
        match (tag, xml.name()) {
            (_, "annotation") => {
                while let Some(inner) = xml.child()? {
                    tokens = weight(xml, inner)?;
                }
            }
            (_, "condition") => guard(xml, ignored)?,
            _ => tokens = weight(xml, tag)?,
        }
    }
    Ok(tokens)
}

fn weight(xml: &mut Cursor, tag: Tag) -> Result<u64, ReadError> {
    match tag {
        Tag::Text => number(xml, "weight"),
        Tag::Value => {
            let content = xml.child()?;
            if content.is_some() { value(xml) } else { Err(not_a_count(xml, content)) }
        }
        _ if xml.name() == "multiarc" => {
            let mut total = 0;
            while let Some(tag) = xml.child()? {
                if tag != Tag::Value {
                    return Err(not_a_count(xml, Some(tag)));
                }
                total += weight(xml, tag)?;
            }
            Ok(total)
        }
        _ => Err(not_a_count(xml, Some(tag))),
    }
}

/// Reads the rest of a `value` whose first child was just entered.
pub fn value(xml: &mut Cursor) -> Result<u64, ReadError> {
    if xml.name() != "token" {
        return Err(not_a_count(xml, Some(Tag::Other)));
    }
    xml.skip()?;
    xml.child()?.map_or(Ok(1), |tag| Err(not_a_count(xml, Some(tag))))
}

fn multiset(xml: &mut Cursor) -> Result<u64, ReadError> {
    let mut total = 0u64;
    while xml.child()?.is_some() {
        let mut multiplicity = 1;
        while let Some(tag) = xml.child()? {
            if xml.name() == "multiplicity" {
                multiplicity = number(xml, "multiplicity")?;
            } else {
                weight(xml, tag)?;
            }
        }
        let overflow = || Cause::Syntax("the multiset overflows 64 bits".into());
        total = total.checked_add(multiplicity).ok_or_else(overflow)?;
    }
    Ok(total)
}

/// Reads a guard or a condition, which is data unless it is `True`.
pub fn guard(xml: &mut Cursor, ignored: &mut Ignored) -> Result<(), ReadError> {
    let mut text = String::new();
    while xml.text_and_child(&mut text)?.is_some() {
        xml.text(&mut text)?;
        ignored.setting("guard", &text);
    }
    ignored.setting("guard", &text);
    Ok(())
}

fn number(xml: &mut Cursor, what: &'static str) -> Result<u64, ReadError> {
    let mut text = String::new();
    xml.text(&mut text)?;
    Ok(count(what, &text)?)
}

/// The error for an element where a count should be.
fn not_a_count(xml: &Cursor, tag: Option<Tag>) -> ReadError {
    let found = tag.map_or("nothing".into(), |_| format!("<{}>", xml.name()));
    refusal(&format!("it has {found} in place of a number")).into()
}
