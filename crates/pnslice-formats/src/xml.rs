//! A cursor over XML elements, on quick-xml's events. It never expands entities or reads a DTD.

use std::io::BufRead;

use quick_xml::errors::Error;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::excerpt;
use crate::pnml::Tag;
use crate::source::Source;
use crate::{Cause, ReadError};

/// Whoever gets a tag from [`child`](Self::child) reads that element to its end: by its own
/// children, by [`text`](Self::text) or by [`skip`](Self::skip).
pub(crate) struct Cursor<'s, 'a> {
    reader: Reader<&'s mut Source<'a>>,
    buffer: Vec<u8>,
    element: Element,
    depth: usize,
    max_depth: usize,
}

/// The start tag read last.
#[derive(Default)]
struct Element {
    content: String,
    name_len: usize,
    /// It is `<so/>`, and its end is still to be reported.
    empty: bool,
}

impl Element {
    #[inline]
    fn enter(&mut self, content: &str, name_len: usize, empty: bool) {
        self.content.clear();
        self.content.push_str(content);
        (self.name_len, self.empty) = (name_len, empty);
    }

    #[inline]
    fn enter_tag(&mut self, start: &BytesStart, empty: bool) -> Tag {
        let name = start.name().into_inner();
        self.enter(start, name.len(), empty);
        Tag::of(name)
    }
}

impl<'s, 'a> Cursor<'s, 'a> {
    pub fn new(source: &'s mut Source<'a>, max_depth: usize) -> Self {
        let mut reader = Reader::from_reader(source);
        reader.config_mut().trim_text_start = true;
        Self { reader, buffer: Vec::new(), element: Element::default(), depth: 0, max_depth }
    }

    pub fn line(&mut self) -> u64 {
        self.reader.get_mut().line()
    }

    /// Enters the next child of the current element, or leaves the element when it has no more.
    #[inline]
    pub fn child(&mut self) -> Result<Option<Tag>, ReadError> {
        if std::mem::take(&mut self.element.empty) {
            return Ok(None);
        }
        if self.take_plain_arc() { Ok(Some(Tag::Arc)) } else { self.advance(None) }
    }

    /// Enters an `<arc ... />` that lies whole in the current chunk. Most of a large net is these,
    /// and quick-xml stops at each of their quotes. The parser is between two tags here, and an
    /// empty element leaves nothing open, so it does not miss this one.
    #[inline]
    fn take_plain_arc(&mut self) -> bool {
        let source = self.reader.get_mut();
        let (rest, tag) = (source.ahead(), source.ahead().trim_ascii_start());
        let end = tag.starts_with("<arc ").then(|| memchr::memchr(b'>', tag.as_bytes())).flatten();
        let Some(content) = end.and_then(|end| tag[1..end].strip_suffix('/')) else { return false };
        // The `>` must not be inside a value.
        let quotes = |(double, single), byte| {
            (double ^ u8::from(byte == b'"'), single | u8::from(byte == b'\''))
        };
        if content.bytes().fold((0, 0), quotes) != (0, 0) {
            return false;
        }
        self.element.enter(content, "arc".len(), true);
        source.consume(rest.len() - tag.len() + content.len() + "</>".len());
        true
    }

    /// [`child`](Self::child), appending the text that comes first to `out`.
    pub fn text_and_child(&mut self, out: &mut String) -> Result<Option<Tag>, ReadError> {
        if std::mem::take(&mut self.element.empty) {
            return Ok(None);
        }
        let child = self.advance(Some(out));
        self.reader.config_mut().trim_text_start = true;
        child
    }

    fn advance(&mut self, mut text: Option<&mut String>) -> Result<Option<Tag>, ReadError> {
        loop {
            self.buffer.clear();
            self.reader.get_mut().start_piece();
            let event = match self.reader.read_event_into(&mut self.buffer) {
                Ok(event) => event,
                Err(error) => {
                    return Err(self
                        .reader
                        .get_mut()
                        .take_failure()
                        .unwrap_or_else(|| fault(error))
                        .into());
                }
            };
            match (event, &mut text) {
                (Event::Start(start), _) => {
                    self.depth += 1;
                    if self.depth > self.max_depth {
                        return Err(Cause::TooDeep(self.max_depth).into());
                    }
                    return Ok(Some(self.element.enter_tag(&start, false)));
                }
                (Event::Empty(start), _) => return Ok(Some(self.element.enter_tag(&start, true))),
                (Event::End(_), _) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                (Event::Eof, _) if self.depth == 0 => return Ok(None),
                (Event::Eof, _) => {
                    return Err(Cause::Truncated("before its elements are closed".into()).into());
                }
                (Event::Text(piece), Some(out)) => out.push_str(&piece),
                (Event::CData(piece), Some(out)) => out.push_str(&piece),
                (Event::GeneralRef(reference), Some(out)) => out.push(character(&reference)?),
                // An entity could stand for elements, so even one in ignored text is refused.
                (Event::GeneralRef(reference), None) => drop(character(&reference)?),
                _ => continue,
            }
            // White space inside a text counts.
            self.reader.config_mut().trim_text_start = text.is_none();
        }
    }

    /// Replaces `out` with the element's own text, without white space round it.
    #[inline]
    pub fn text(&mut self, out: &mut String) -> Result<(), ReadError> {
        out.clear();
        while self.text_and_child(out)?.is_some() {
            self.skip()?;
        }
        trim(out);
        Ok(())
    }

    /// Leaves the current element, whatever it holds.
    pub fn skip(&mut self) -> Result<(), ReadError> {
        let mut open = 1usize;
        while open > 0 {
            open = if self.child()?.is_some() { open + 1 } else { open - 1 };
        }
        Ok(())
    }

    /// The name of the element just entered.
    pub fn name(&self) -> String {
        excerpt(&self.element.content[..self.element.name_len])
    }

    /// Calls `each` with every attribute of the element just entered.
    #[inline]
    pub fn attributes(
        &self,
        mut each: impl FnMut(&str, &str) -> Result<(), Cause>,
    ) -> Result<(), ReadError> {
        let Element { content, name_len, .. } = &self.element;
        let mut at = *name_len;
        while let Some((key, value, end)) = plain_attribute(content, at) {
            each(key, value)?;
            at = end;
        }
        if at < content.len() {
            for attribute in Attributes::new(content, at).with_checks(false) {
                let attribute = attribute.map_err(|error| fault(error.into()))?;
                each(
                    attribute.key.into_inner(),
                    &attribute.normalized_value(XmlVersion::Implicit1_0).map_err(fault)?,
                )?;
            }
        }
        Ok(())
    }

    /// One attribute of the element just entered.
    pub fn attribute(&self, wanted: &str) -> Result<Option<String>, ReadError> {
        let mut found = None;
        self.attributes(|key, value| {
            if key == wanted {
                found = Some(value.to_owned());
            }
            Ok(())
        })?;
        Ok(found)
    }
}

/// The key, the value and the end of an attribute that is exactly ` key="value"`, with nothing to
/// unescape. Nearly all are, and this is twice as fast as quick-xml, which takes the others.
#[inline(always)]
fn plain_attribute(content: &str, at: usize) -> Option<(&str, &str, usize)> {
    let rest = content.as_bytes().get(at..)?.strip_prefix(b" ")?;
    let key =
        rest.iter().position(|byte| !byte.is_ascii_alphabetic()).filter(|&length| length > 0)?;
    let rest = rest[key..].strip_prefix(b"=\"")?;
    let value = rest
        .iter()
        .position(|&byte| byte <= b'&' && byte != b' ')
        .filter(|&length| rest[length] == b'"')?;
    let start = at + key + 3;
    Some((&content[at + 1..at + 1 + key], &content[start..start + value], start + value + 1))
}

#[inline]
pub(crate) fn trim(text: &mut String) {
    text.truncate(text.trim_ascii_end().len());
    let blank = text.len() - text.trim_ascii_start().len();
    if blank > 0 {
        text.drain(..blank);
    }
}

fn character(reference: &BytesRef) -> Result<char, Cause> {
    let predefined =
        quick_xml::escape::resolve_xml_entity(reference).and_then(|text| text.chars().next());
    let character = reference.resolve_char_ref().map_err(fault)?.or(predefined);
    character
        .ok_or_else(|| Cause::Unsupported(format!("entities such as &{};", excerpt(reference))))
}

#[cold]
fn fault(error: Error) -> Cause {
    match error {
        Error::Syntax(error) if error.to_string().contains("end of input") => {
            Cause::Truncated("inside a tag".into())
        }
        error => Cause::Syntax(format!(
            "malformed XML: {}",
            error.to_string().chars().take(200).collect::<String>()
        )),
    }
}
