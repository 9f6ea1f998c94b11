//! What the XML formats share.

mod cursor;
mod escape;
mod tag;

pub(crate) use cursor::{Cursor, trim};
pub use escape::Escaped;
pub(crate) use escape::is_xml;
pub(crate) use tag::Tag;
