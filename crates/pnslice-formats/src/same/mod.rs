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
pub(crate) use edits::Edit;
pub(crate) use mentions::is_reference;
use selection::Selection;

const FOLDED_DOES_MORE: &str = "a coloured slice has every colour and binding of its nodes, so it can do more than the unfolded slice";

/// Copies the XML document that `net` was read from, with `options`, but for the nodes outside
/// `kept`, their arcs, and whatever refers to them. Where the net's marking is not the file's, it is
/// written in. Of a coloured net it keeps the nodes that `kept` touches. The copy is in UTF-8.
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
    if let Some(colours) = document.colours.take() {
        if document.net != *net {
            let is_remarked = document.net.marking().counts().len() == net.place_count()
                && document.net.set_marking(net.marking()).is_ok()
                && document.net == *net;
            let refusal = WriteError::CannotHold {
                format: "same",
                what: "another marking of a coloured net".into(),
            };
            return Err(if is_remarked { refusal } else { WriteError::Changed });
        }
        let is_whole = *kept == Subnet::whole(net);
        let folded =
            if is_whole { Subnet::whole(&colours.folded().net) } else { colours.fold(kept) };
        let (edits, mut warnings) = colours.pieces.edits(&folded);
        warnings
            .extend((colours.origins().is_some() && !is_whole).then(|| FOLDED_DOES_MORE.into()));
        edits::apply(&mut open(&mut original, options)?, edits, out)?;
        return Ok(warnings);
    }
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
