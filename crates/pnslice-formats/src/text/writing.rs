//! What the writers of text formats share.

use std::io::{self, Write};

use pnslice_core::{Feature, Net, Node};

use crate::annotation::{Annotation, encode};
use crate::ids::Ids;
use crate::{Document, WriteError};

/// Fails if the net has a feature that the format lacks.
pub fn require_features(
    net: &Net,
    format: &'static str,
    held: &[Feature],
) -> Result<(), WriteError> {
    let Some(feature) = net.features().into_iter().find(|feature| !held.contains(feature)) else {
        return Ok(());
    };
    let what =
        if feature == Feature::Capacity { "a capacity".into() } else { format!("{feature} arcs") };
    Err(WriteError::CannotHold { format, what })
}

/// Writes, one comment a node, what the format has no place for. `Draft` reads these back.
pub fn write_annotations(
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
pub fn write_list<T>(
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
