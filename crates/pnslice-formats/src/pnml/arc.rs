//! Arcs.

use super::fields::{ArcFields, ArcType, describe, set_once};
use super::reader::Reader;
use crate::xml::Tag;
use crate::{Cause, ReadError, Trait};

pub fn read(reader: &mut Reader, kind: ArcType) -> Result<(), ReadError> {
    reader.arc.source.clear();
    reader.arc.target.clear();
    (reader.arc.kind, reader.arc.weight) = (kind, None);
    fields(reader).map_err(|error| error.within(describe(&reader.arc.source, &reader.arc.target)))
}

fn fields(reader: &mut Reader) -> Result<(), ReadError> {
    let (mut ends, mut others) = ([0; 2], false);
    reader.xml.attributes(|key, value| {
        match key {
            "id" => {}
            "source" => {
                reader.arc.source.push_str(value);
                ends[0] += 1;
            }
            "target" => {
                reader.arc.target.push_str(value);
                ends[1] += 1;
            }
            "type" | "arctype" | "arcType" | "kind" => {
                reader.arc.set_kind(ArcType::parse(value)?)?
            }
            _ => others = true,
        }
        Ok(())
    })?;
    if ends != [1, 1] {
        return Err(Cause::Syntax("an arc needs one source and one target attribute".into()).into());
    }
    let through = if others {
        reader.dialect.tapaal.arc(&reader.xml, &mut reader.arc, &mut reader.dialect.ignored)?
    } else {
        None
    };
    children(reader)?;

    let ArcFields { source, target, weight, kind } = &reader.arc;
    let weight = match (kind, weight) {
        (ArcType::Reset, _) | (_, None) => 1,
        // PIPE's inhibitor arcs test for an empty place, and some versions write no weight as 0.
        (ArcType::Inhibitor, Some(0)) if reader.dialect.pipe.spelled_values() => 1,
        (_, Some(0)) => {
            return Err(Cause::Number {
                what: "weight",
                text: "0".into(),
                problem: "is not positive",
            }
            .into());
        }
        (_, Some(weight)) => *weight,
    };
    match kind {
        ArcType::Read | ArcType::Both => drop(reader.net.document.traits.insert(Trait::Read)),
        ArcType::Transport => drop(reader.net.document.traits.insert(Trait::Transport)),
        _ => {}
    }
    let mut connect = |ids| reader.net.connect(ids, *kind, weight, reader.xml.line());
    match through.as_deref() {
        Some(transition) => {
            connect([source, transition]).and_then(|()| connect([transition, target]))
        }
        None => connect([source, target]),
    }
}

fn children(reader: &mut Reader) -> Result<(), ReadError> {
    while let Some(tag) = reader.xml.child()? {
        match tag {
            Tag::Inscription => {
                let weight = reader.count("weight")?;
                set_once(&mut reader.arc.weight, weight, "weight")?;
            }
            Tag::Type => {
                let value = reader.xml.attribute("value")?;
                reader.label()?;
                reader.arc.set_kind(ArcType::parse(value.as_deref().unwrap_or(&reader.text))?)?;
            }
            Tag::HighLevel => reader.coloured()?,
            Tag::ToolSpecific => drop(reader.tool_specific()?),
            Tag::Other => {
                match ArcType::parse(reader.xml.name()) {
                    Ok(kind) => reader.arc.set_kind(kind)?,
                    Err(_) => reader.dialect.ignored.pass_over(reader.xml.name()),
                }
                reader.xml.skip()?;
            }
            _ => reader.xml.skip()?,
        }
    }
    Ok(())
}
