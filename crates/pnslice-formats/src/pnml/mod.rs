//! PNML. One reader takes every dialect's spelling wherever it appears, because a net's declared
//! type proves nothing. What only one tool does is in `dialect/`.

mod arc;
mod assembly;
mod dialect;
mod fields;
mod index;
mod label;
mod net;
mod node;
mod reader;
mod references;
mod snoopy;
mod write;

pub(crate) use write::write;

use crate::source::Source;
use crate::xml::Cursor;
use crate::{Document, ReadError, ReadOptions};
use reader::Reader;

pub(crate) fn read(source: &mut Source, options: &ReadOptions) -> Result<Document, ReadError> {
    let mut reader = Reader::new(Cursor::new(source, options.limits.depth), options.limits);
    let read = net::root(&mut reader, options.net.as_deref());
    let line = reader.xml.line();
    let Reader { net, dialect, .. } = reader;
    read.and_then(|()| net.finish())
        .map(|document| dialect.finish(document))
        .map_err(|error| error.or_at(line))
}
