//! Reads and writes Petri nets: PNML in the spellings of many tools, and the formats of APT, LoLA,
//! TINA, GreatSPN, Snoopy, PNEditor, Petriflow, Woflan and Petrify. It reads the coloured nets of
//! ISO and of CPN Tools too; see [`Colours`].
//!
//! A file is read right, or refused with its line and the cause. The format comes from the
//! content, never from the file's name.

mod annotation;
mod atomic;
mod coloured;
mod document;
mod edit_syntax;
mod editors;
mod entry;
mod error;
mod extras;
mod foreign;
mod format;
mod ids;
mod losses;
mod number;
mod options;
mod pnml;
mod portable;
mod position;
mod revise;
mod same;
mod source;
mod table;
mod text;
mod unread;
mod xml;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

pub use atomic::{Staged, publish, write_atomically};
pub use document::{Colours, Document, Origin, Trait, woped_branch};
pub use error::{Cause, ReadError, WriteError};
pub use format::Format;
pub use losses::{caveats, losses};
pub use options::{Limits, ReadOptions, Unfolding};
pub use pnslice_colour as colour;
pub use portable::with_portable_ids;
pub use position::Position;
pub use revise::write_revised;
pub use same::write_same;
pub use xml::Escaped;

use pnslice_core::Control;
use source::Source;
use xml::assembly::Assembly;

/// Reads a net in any format and encoding, plain or gzipped.
pub fn read(input: impl Read, options: &ReadOptions) -> Result<Document, ReadError> {
    read_within(input, options, &Control::unlimited())
}

/// [`read`] under a budget. The reading gets the budget's time, and more for each MiB of input. The
/// unfolding of a coloured net then gets the budget's time anew. Both keep to the budget's memory,
/// and can be cancelled.
pub fn read_within(
    input: impl Read,
    options: &ReadOptions,
    control: &Control,
) -> Result<Document, ReadError> {
    let mut source = Source::open(Box::new(input), options.limits, control)?;
    let mut document = if source.starts_with_markup()? {
        table::read_xml(&mut source, Assembly::new(options), options)?.0
    } else {
        table::read_text(&source.read_rest()?, options, source.allowance)?
    };
    document.warnings.extend(source.warning());
    document.warn_of_ignored_traits();
    Ok(document)
}

/// Reads a net from a file. Errors name the file.
pub fn read_path(path: &Path, options: &ReadOptions) -> Result<Document, ReadError> {
    let file = File::open(path).map_err(ReadError::from);
    file.and_then(|file| read(file, options)).map_err(|error| error.in_file(path))
}

/// Reads any text as nets are read: gzipped or not, in whatever encoding it was saved.
pub fn read_text(input: impl Read, limits: Limits) -> Result<String, ReadError> {
    Source::open(Box::new(input), limits, &Control::unlimited())?.read_rest()
}

/// Writes a net. A format that cannot hold the net fails before anything is written. [`losses()`]
/// says what else of the document a format leaves out.
pub fn write(document: &Document, format: Format, out: &mut dyn Write) -> Result<(), WriteError> {
    (format.writer().write)(document, out)
}
