//! What a format cannot say about a node, kept where other tools ignore it.
//!
//! An annotation is a list of `key=value` words with percent-encoded values, so it is inert in any
//! comment or attribute. Released files hold these: keys may be added, and never change meaning.

use std::fmt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::Position;

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'.').remove(b'-');

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Annotation {
    pub id: Option<String>,
    pub name: Option<String>,
    pub label: Option<String>,
    pub position: Option<Position>,
}

impl Annotation {
    /// The attribute that holds one in a copy of the user's own document.
    pub const ATTRIBUTE: &str = "pnslice";

    pub fn parse(words: &str) -> Self {
        let mut annotation = Self::default();
        for (key, value) in words.split_whitespace().filter_map(|word| word.split_once('=')) {
            match key {
                "id" => annotation.id = Some(decode(value)),
                "name" => annotation.name = Some(decode(value)),
                "label" => annotation.label = Some(decode(value)),
                "at" => {
                    annotation.position =
                        value.split_once(',').and_then(|(x, y)| Position::parse(x, y))
                }
                _ => {}
            }
        }
        annotation
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// Each word comes after a space.
impl fmt::Display for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (key, value) in [("id", &self.id), ("name", &self.name), ("label", &self.label)] {
            if let Some(value) = value {
                write!(f, " {key}={}", encode(value))?;
            }
        }
        self.position.map_or(Ok(()), |Position { x, y }| write!(f, " at={x},{y}"))
    }
}

pub(crate) fn encode(text: &str) -> impl fmt::Display {
    utf8_percent_encode(text, ENCODED)
}

pub(crate) fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}
