//! The labels that hold text or a position.

use crate::xml::{Cursor, Tag, trim};
use crate::{Position, ReadError};

/// Reads a label's `text` or `value` child, or else its own text, and tells which child it was.
pub fn text(xml: &mut Cursor, out: &mut String) -> Result<Option<Tag>, ReadError> {
    out.clear();
    while let Some(tag) = xml.text_and_child(out)? {
        if let Tag::Text | Tag::Value = tag {
            xml.text(out)?;
            return xml.skip().map(|()| Some(tag));
        }
        xml.skip()?;
    }
    trim(out);
    Ok(None)
}

/// Reads the position in a `graphics` element.
pub fn position(xml: &mut Cursor) -> Result<Option<Position>, ReadError> {
    let mut position = None;
    while let Some(tag) = xml.child()? {
        if tag == Tag::Position {
            position = xml.coordinates("x", "y")?;
        }
        xml.skip()?;
    }
    Ok(position)
}
