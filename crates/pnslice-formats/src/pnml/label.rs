//! The labels of nodes and arcs: names, counts and graphics.

use super::{Reader, Tag};
use crate::annotation::Annotation;
use crate::error::count;
use crate::xml::trim;
use crate::{Cause, Position, ReadError};

impl Reader<'_, '_> {
    /// Reads a label's `text` or `value` child, or else its own text, into `self.text`.
    pub(super) fn label(&mut self) -> Result<(), ReadError> {
        self.text.clear();
        while let Some(tag) = self.xml.text_and_child(&mut self.text)? {
            match tag {
                Tag::Text | Tag::Value => {
                    self.xml.text(&mut self.text)?;
                    self.dialect.pipe.saw(tag);
                    while self.xml.child()?.is_some() {
                        self.xml.skip()?;
                    }
                    return Ok(());
                }
                Tag::Structure => self.coloured()?,
                _ => self.xml.skip()?,
            }
        }
        trim(&mut self.text);
        Ok(())
    }

    /// Reads a marking, weight or capacity. An empty one is `None`.
    pub(super) fn count(&mut self, what: &'static str) -> Result<Option<u64>, ReadError> {
        let mut found = self.xml.attribute("value")?.map(|text| count(what, &text)).transpose()?;
        loop {
            self.text.clear();
            let child = self.xml.text_and_child(&mut self.text)?;
            if !self.text.is_empty() {
                agree(&mut found, count(what, &self.text)?, what)?;
            }
            let number = match child {
                None => return Ok(found),
                Some(tag @ (Tag::Text | Tag::Value)) => self.count_text(tag, what)?,
                Some(Tag::Graphics | Tag::ToolSpecific) => self.xml.skip().map(|()| None)?,
                Some(_) => Some(self.snakes_tokens()?),
            };
            if let Some(number) = number {
                agree(&mut found, number, what)?;
            }
        }
    }

    fn count_text(&mut self, tag: Tag, what: &'static str) -> Result<Option<u64>, ReadError> {
        self.text.clear();
        if self.xml.text_and_child(&mut self.text)?.is_some() {
            return self.snakes_value().map(Some);
        }
        self.dialect.pipe.saw(tag);
        Ok(match self.text.trim_ascii() {
            "" => None,
            text if self.dialect.renew => Some(super::dialect::renew::black_tokens(text)?),
            text if tag == Tag::Value && text.contains(',') => {
                Some(self.dialect.pipe.token_list(what, text)?)
            }
            text => Some(count(what, text)?),
        })
    }

    /// Reads the position in a `graphics` element.
    pub(super) fn position(&mut self) -> Result<Option<Position>, ReadError> {
        let mut position = None;
        while let Some(tag) = self.xml.child()? {
            if tag == Tag::Position {
                position = self.coordinates("x", "y")?;
            }
            self.xml.skip()?;
        }
        Ok(position)
    }

    /// Two attributes of the element just entered, as a position.
    pub(super) fn coordinates(
        &mut self,
        x_key: &str,
        y_key: &str,
    ) -> Result<Option<Position>, ReadError> {
        let (mut x, mut y) = (None, None);
        self.xml.attributes(|key, value| {
            if key == x_key {
                x = Position::coordinate(value);
            } else if key == y_key {
                y = Position::coordinate(value);
            }
            Ok(())
        })?;
        Ok(x.zip(y).map(|(x, y)| Position { x, y }))
    }

    /// Reads a `toolspecific` element, and returns its annotation if pnslice wrote it.
    pub(super) fn tool_specific(&mut self) -> Result<Option<Annotation>, ReadError> {
        let tool = self.xml.attribute("tool")?.unwrap_or_default();
        if tool == "pnslice" {
            self.label()?;
            return Ok(Some(Annotation::parse(&self.text)));
        }
        self.foreign_tool(&tool).map(|()| None)
    }
}

fn agree(found: &mut Option<u64>, number: u64, what: &str) -> Result<(), Cause> {
    match found.replace(number) {
        Some(first) if first != number => Err(twice(what, first, number)),
        _ => Ok(()),
    }
}

/// Takes a count that an element may give only once, or twice alike.
pub(super) fn set_once(
    slot: &mut Option<u64>,
    number: Option<u64>,
    what: &str,
) -> Result<(), Cause> {
    number.map_or(Ok(()), |number| agree(slot, number, what))
}

#[cold]
fn twice(what: &str, first: u64, second: u64) -> Cause {
    Cause::Syntax(format!("the {what} is given twice, as {first} and as {second}"))
}
