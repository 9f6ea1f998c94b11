//! The labels that hold text or a position.

use crate::xml::{Cursor, Tag, trim};
use crate::{Position, ReadError};

/// Reads a label's `text` or `value` child, or else its own text, and tells which child it was.
#[inline]
pub fn text(xml: &mut Cursor, out: &mut String) -> Result<Option<Tag>, ReadError> {
    out.clear();
    while let Some(tag) = xml.text_and_child(out)? {
        if let Tag::Text | Tag::Value = tag {
            xml.text(out)?;
            while xml.child()?.is_some() {
                xml.pass_over()?;
            }
            return Ok(Some(tag));
        }
        xml.pass_over()?;
    }
    trim(out);
    Ok(None)
}

/// Reads a `graphics` element, and calls `each` with its positions.
pub fn positions(xml: &mut Cursor, mut each: impl FnMut(Position)) -> Result<(), ReadError> {
    while let Some(tag) = xml.child()? {
        if tag == Tag::Position {
            xml.coordinates("x", "y")?.into_iter().for_each(&mut each);
        } else {
            xml.note_style();
        }
        xml.skip()?;
    }
    Ok(())
}
