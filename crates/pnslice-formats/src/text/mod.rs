//! The line-and-keyword formats, and what they share.

pub mod apt;
mod draft;
pub mod lola;
mod scanner;
pub mod tina;
mod writing;

use crate::error::excerpt;
use crate::{Cause, Document, ReadError, ReadOptions};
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
