//! The state of a reading, and the labels that nets, nodes and arcs have in common.

use super::dialect::{Dialect, colours, renew, snakes, tapaal};
use super::label;
use crate::ReadError;
use crate::number::count;
use crate::xml::assembly::Assembly;
use crate::xml::fields::{ArcFields, NodeFields, agree};
use crate::xml::tree::Element;
use crate::xml::{Cursor, Tag};

pub struct Reader<'r, 's, 'a> {
    pub xml: &'r mut Cursor<'s, 'a>,
    pub net: Assembly,
    pub dialect: Dialect,
    /// Buffers that are reused for every element.
    pub node: NodeFields,
    pub arc: ArcFields,
    pub text: String,
}

impl<'r, 's, 'a> Reader<'r, 's, 'a> {
    pub fn new(xml: &'r mut Cursor<'s, 'a>, net: Assembly) -> Self {
        let (dialect, node, arc, text) = Default::default();
        Self { xml, net, dialect, node, arc, text }
    }

    /// Reads a label's text into `self.text`.
    #[inline]
    pub fn label(&mut self) -> Result<(), ReadError> {
        label::text(self.xml, &mut self.text)?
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
                Some(Tag::Graphics | Tag::ToolSpecific) => self.xml.pass_over().map(|()| None)?,
                Some(Tag::Token) => self.viptool_token(what, found)?,
                Some(_) => {
                    Some(snakes::tokens(self.xml, &mut self.arc, &mut self.dialect.ignored)?)
                }
            };
            if let Some(number) = number {
                agree(&mut found, number, what)?;
            }
        }
    }

    /// VipTool wraps a count in one `token`. Several would be tokens that differ.
    fn viptool_token(
        &mut self,
        what: &'static str,
        found: Option<u64>,
    ) -> Result<Option<u64>, ReadError> {
        let token = Element::read(self.xml)?;
        match token.text_of("value") {
            Some(text) if found.is_none() => Ok(Some(count(what, text)?)),
            _ => Err(colours::refusal("it has <token> in place of a number").into()),
        }
    }

    fn count_text(&mut self, tag: Tag, what: &'static str) -> Result<Option<u64>, ReadError> {
        self.text.clear();
        if self.xml.text_and_child(&mut self.text)?.is_some() {
            return snakes::value(self.xml).map(Some);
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

    /// Notes the prefixes that the element just entered declares, which tool data may use.
    pub fn note_namespaces(&mut self) -> Result<(), ReadError> {
        self.xml.attributes(|key, value| {
            if let Some(prefix) = key.strip_prefix("xmlns:") {
                self.net.document.extras.namespaces.insert(prefix.into(), value.into());
            }
            Ok(())
        })
    }

    /// Reads a coloured net's marking or inscription, which is refused unless it counts plain tokens.
    pub fn high_level_count(&mut self) -> Result<Option<u64>, ReadError> {
        // TAPAAL writes these for its plain nets too. A place's `type` shows its real colours.
        if self.net.is_scoped() {
            return Ok(tapaal::dots(&Element::read(self.xml)?)?);
        }
        Err(colours::refusal(&format!("it has <{}>", self.xml.name())).into())
    }
}
