//! A slice as the user's own XML document, without the nodes that it drops.
//!
//! The file is read three times, and never held in memory. The first reading notes where each node
//! and arc stands. The second finds what else has to change. The third copies all other bytes.

mod edits;
mod marking;
mod mentions;
mod scan;
mod selection;
mod transport;

use std::io::{Read, Seek, Write};

use pnslice_core::{Net, Subnet};

use crate::source::Source;
use crate::xml::Cursor;
use crate::xml::assembly::Assembly;
use crate::{Cause, ReadError, ReadOptions, WriteError, table};
use selection::Selection;

/// Copies the XML document that `net` was read from, with `options`, but for the nodes outside
/// `kept`, their arcs, and whatever refers to them. Where the net's marking is not the file's, it is
/// written in. The copy is in UTF-8.
///
/// It returns warnings about queries and the like that had to go.
pub fn write_same(
    mut original: impl Read + Seek,
    options: &ReadOptions,
    net: &Net,
    kept: &Subnet,
    out: &mut dyn Write,
) -> Result<Vec<String>, WriteError> {
    let lean = ReadOptions { lean: true, ..options.clone() };
    let (mut document, format) = table::read_xml(
        &mut open(&mut original, options)?,
        Assembly::new(&lean).with_ledger(),
        &lean,
    )?;
    let written = document.net.marking();
    let fits = document.net.place_count() == net.place_count()
        && document.net.set_marking(net.marking()).is_ok();
    let Some(ledger) = document.ledger.take().filter(|_| fits && document.net == *net) else {
        return Err(WriteError::Changed);
    };
    drop(document);

    let selection = Selection::new(&ledger, net, &written, kept);
    let mut source = open(&mut original, options)?;
    let changes =
        scan::run(&mut Cursor::new(&mut source, options.limits.depth), &selection, format.tokens)?;
    drop(source);
    edits::apply(&mut open(&mut original, options)?, changes.edits, out)?;
    Ok(changes.warnings)
}

fn open<'a>(
    original: &'a mut (impl Read + Seek),
    options: &ReadOptions,
) -> Result<Source<'a>, ReadError> {
    original.rewind()?;
    let mut source = Source::open(Box::new(original), options.limits)?;
    if source.starts_with_markup()? {
        Ok(source)
    } else {
        Err(Cause::NotANet("it is not XML".into()).into())
    }
}
