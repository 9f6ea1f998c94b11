//! The state of a reading, and the labels that nets, nodes and arcs have in common.

use super::assembly::Assembly;
use super::dialect::{Dialect, colours, renew, snakes};
use super::fields::{ArcFields, NodeFields, agree};
use super::label;
use crate::annotation::Annotation;
use crate::error::count;
use crate::xml::{Cursor, Tag};
use crate::{Limits, ReadError};

pub struct Reader<'s, 'a> {
    pub xml: Cursor<'s, 'a>,
    pub net: Assembly,
    pub dialect: Dialect,
    /// Buffers that are reused for every element.
    pub node: NodeFields,
    pub arc: ArcFields,
    pub text: String,
}

impl<'s, 'a> Reader<'s, 'a> {
    pub fn new(xml: Cursor<'s, 'a>, limits: Limits) -> Self {
        let (dialect, node, arc, text) = Default::default();
        Self { xml, net: Assembly::new(limits), dialect, node, arc, text }
    }

    /// Reads a label's text into `self.text`.
    #[inline]
    pub fn label(&mut self) -> Result<(), ReadError> {
        label::text(&mut self.xml, &mut self.text)?
            .into_iter()
            .for_each(|tag| self.dialect.pipe.saw(tag));
        Ok(())
    }

    /// Reads a marking, weight or capacity. An empty one is `None`.
    pub fn count(&mut self, what: &'static str) -> Result<Option<u64>, ReadError> {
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
                Some(_) => {
                    Some(snakes::tokens(&mut self.xml, &mut self.arc, &mut self.dialect.ignored)?)
                }
            };
            if let Some(number) = number {
                agree(&mut found, number, what)?;
            }
        }
    }

    fn count_text(&mut self, tag: Tag, what: &'static str) -> Result<Option<u64>, ReadError> {
        self.text.clear();
        if self.xml.text_and_child(&mut self.text)?.is_some() {
            return snakes::value(&mut self.xml).map(Some);
        }
        self.dialect.pipe.saw(tag);
        Ok(match self.text.trim_ascii() {
            "" => None,
            text if self.dialect.renew => Some(renew::black_tokens(text)?),
            text if tag == Tag::Value && text.contains(',') => {
                Some(self.dialect.pipe.token_list(what, text)?)
            }
            text => Some(count(what, text)?),
        })
    }

    /// Reads a `toolspecific` element, and returns its annotation if pnslice wrote it.
    pub fn tool_specific(&mut self) -> Result<Option<Annotation>, ReadError> {
        let tool = self.xml.attribute("tool")?.unwrap_or_default();
        if tool == "pnslice" {
            self.label()?;
            return Ok(Some(Annotation::parse(&self.text)));
        }
        self.dialect.ignored.foreign_tool(&tool, &mut self.xml).map(|()| None)
    }

    /// Refuses the element just entered, which belongs to a coloured net.
    pub fn coloured(&mut self) -> Result<(), ReadError> {
        // TAPAAL writes these beside its plain counts. A place's `type` shows its real colours.
        if self.net.is_scoped() {
            return self.xml.skip();
        }
        Err(colours::refusal(&format!("it has <{}>", self.xml.name())).into())
    }
}
