//! PNML. One reader takes every dialect's spelling wherever it appears, because a net's declared
//! type proves nothing. What only one tool does is in `dialect/`.

mod arc;
mod dialect;
mod label;
mod net;
mod node;
mod reader;
mod tool_data;
pub mod vocabulary;
pub(crate) mod write;

use crate::document::Spelling;
use crate::edit_syntax;
use crate::entry::{Entry, Syntax, Tokens, Writer, Xml, no_caveats};
use crate::extras::Extra::{ArcIds, Bends, FinalMarkings, Silent, ToolData};
use crate::xml::Cursor;
use crate::xml::assembly::Assembly;
use crate::{Document, Format, ReadError, ReadOptions};
pub(crate) use dialect::ignored::Ignored;
pub(crate) use dialect::renew::RENEW_NET_TYPE;
use reader::Reader;
use write::{Style, pipe_caveats};

pub const ENTRY: Entry = Entry {
    title: "PNML",
    syntax: Syntax::Xml(Xml {
        roots: &["pnml"],
        read,
        vocabulary: &vocabulary::VOCABULARY,
        tokens: Tokens::Pnml,
        edit_syntax: Some(edit_syntax::pnml),
    }),
    writers: &[
        Writer {
            format: Format::Pnml,
            name: "pnml",
            extension: "pnml",
            write: |document, out| {
                write::write(document, Style::NativeFields(document.spelling), out)
            },
            keeps: &[Silent, FinalMarkings, ArcIds, Bends, ToolData],
            caveats: |document| match document.spelling {
                Spelling::Iso => Vec::new(),
                _ => pipe_caveats(document),
            },
        },
        Writer {
            format: Format::Iso,
            name: "iso",
            extension: "pnml",
            write: |document, out| write::write(document, Style::Strict, out),
            keeps: &[Silent, ArcIds, Bends, ToolData],
            caveats: no_caveats,
        },
        Writer {
            format: Format::Pipe,
            name: "pipe",
            extension: "xml",
            write: |document, out| write::write(document, Style::NativeFields(Spelling::Pipe), out),
            keeps: &[Silent, FinalMarkings, ArcIds, Bends, ToolData],
            caveats: pipe_caveats,
        },
    ],
};

fn read(xml: &mut Cursor, net: Assembly, options: &ReadOptions) -> Result<Document, ReadError> {
    let mut reader = Reader::new(xml, net);
    if let Some(coloured) = net::nets(&mut reader, options)? {
        return Ok(coloured);
    }
    let Reader { mut net, mut dialect, .. } = reader;
    dialect.prom.finish(&mut net);
    Ok(dialect.finish(net.finish()?))
}
