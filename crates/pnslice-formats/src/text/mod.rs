//! The line-and-keyword formats, and what they share.

pub mod apt;
mod draft;
pub mod lola;
mod scanner;
pub mod tina;

use std::io::{self, Write};

use pnslice_core::{Feature, Net, Node};

pub(crate) use draft::check_distinct_ids;

use crate::annotation::{Annotation, encode};
use crate::error::excerpt;
use crate::spelling::Ids;
use crate::{Cause, Document, ReadError, ReadOptions, WriteError};
use draft::Draft;
use scanner::Scanner;

type Parser = fn(&mut Scanner, &mut Draft) -> Result<(), Cause>;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document, ReadError> {
    let start = |blank| Scanner::new(text, blank);
    let (mut scanner, parse): (_, Parser) = if lola::recognises(&mut start(lola::blank)) {
        (start(lola::blank), lola::parse)
    } else if apt::recognises(&mut start(apt::blank)) {
        (start(apt::blank), apt::parse)
    } else if tina::recognises(&mut start(tina::blank)) {
        (start(tina::blank), tina::parse)
    } else {
        return Err(unrecognised(text).at(1));
    };
    let mut draft = Draft::new(options.limits);
    parse(&mut scanner, &mut draft).map_err(|cause| cause.at(scanner.line()))?;
    let document = draft.finish(text).map_err(|error| error.or_at(scanner.line()))?;
    match &options.net {
        Some(wanted) if *wanted != document.id => {
            Err(Cause::NoSuchNet { wanted: wanted.clone(), found: vec![document.id] }.into())
        }
        _ => Ok(document),
    }
}

fn unrecognised(text: &str) -> Cause {
    match text.trim_start().lines().next() {
        None => Cause::NotANet("the file is empty".into()),
        Some(line) if line.starts_with("|0|") => {
            Cause::Unsupported("GreatSPN's own .net files (export the net as PNML)".into())
        }
        Some(line) => Cause::NotANet(format!(
            "it is not PNML, APT, LoLA or TINA, and starts {:?}",
            excerpt(line)
        )),
    }
}

/// Fails if the net has a feature that the format lacks.
fn require_features(net: &Net, format: &'static str, held: &[Feature]) -> Result<(), WriteError> {
    let Some(feature) = net.features().into_iter().find(|feature| !held.contains(feature)) else {
        return Ok(());
    };
    let what =
        if feature == Feature::Capacity { "a capacity".into() } else { format!("{feature} arcs") };
    Err(WriteError::CannotHold { format, what })
}

/// Writes, one comment a node, what the format has no place for. [`Draft`] reads these back.
fn write_annotations(
    document: &Document,
    ids: &Ids,
    (open, close): (&str, &str),
    spells_label: fn(&str) -> bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let net = &document.net;
    let (id, name) =
        (Some(document.id.clone()), Some(document.name.clone()).filter(|name| !name.is_empty()));
    writeln!(out, "{open} pnslice:net{}{close}", Annotation { id, name, ..Annotation::default() })?;
    for node in net.nodes() {
        let annotation = Annotation {
            id: (ids.get(node) != net.id(node)).then(|| net.id(node).into()),
            name: net.name(node).map(Into::into),
            label: net.label(node).filter(|label| !spells_label(label)).map(Into::into),
            position: document.position(node),
        };
        if !annotation.is_empty() {
            let kind = if matches!(node, Node::Place(_)) { "place" } else { "transition" };
            writeln!(out, "{open} pnslice:{kind} {}{annotation}{close}", encode(ids.get(node)))?;
        }
    }
    Ok(())
}

/// Writes items with a separator between them.
fn write_list<T>(
    out: &mut dyn Write,
    items: impl Iterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    for (index, item) in items.enumerate() {
        out.write_all(if index == 0 { b"" } else { separator.as_bytes() })?;
        write(out, item)?;
    }
    Ok(())
}
