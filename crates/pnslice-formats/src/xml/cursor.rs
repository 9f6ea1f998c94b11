//! A cursor over XML elements, on quick-xml's events. It never expands entities or reads a DTD.

use std::io::BufRead;

use quick_xml::errors::Error;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::excerpt;
use crate::source::Source;
use crate::xml::tag::Tag;
use crate::{Cause, Position, ReadError};

/// Whoever gets a tag from [`child`](Self::child) reads that element to its end: by its own
/// children, by [`text`](Self::text) or by [`skip`](Self::skip).
pub(crate) struct Cursor<'s, 'a> {
    reader: Reader<&'s mut Source<'a>>,
    buffer: Vec<u8>,
    element: Element,
    depth: usize,
    max_depth: usize,
}

/// The bytes of ` key="value"` besides the key and the value.
const PUNCTUATION: usize = 4;

/// The start tag read last.
#[derive(Default)]
struct Element {
    content: String,
    name_len: usize,
    /// The lengths of the key and the value of its first attributes.
    plain: Vec<(usize, usize)>,
    /// It is `<so/>`, and its end is still to be reported.
    empty: bool,
}

impl Element {
    #[inline]
    fn enter(&mut self, start: &BytesStart, empty: bool) -> Tag {
        let name = start.name().into_inner();
        self.content.clear();
        self.content.push_str(start);
        (self.name_len, self.empty) = (name.len(), empty);
        self.find_plain_attributes(start, name.len());
        Tag::of(name)
    }

    /// Notes the attributes from byte `at` on that are exactly ` key="value"` with nothing to
    /// unescape, and returns where they end. Nearly all are, and quick-xml takes the others.
    #[inline]
    fn find_plain_attributes(&mut self, content: &str, mut at: usize) -> usize {
        let lengths = |at: usize| {
            let rest = content.as_bytes().get(at..)?.strip_prefix(b" ")?;
            let key = rest
                .iter()
                .position(|byte| !byte.is_ascii_alphabetic())
                .filter(|&length| length > 0)?;
            let rest = rest[key..].strip_prefix(b"=\"")?;
            let value = rest.iter().position(|&byte| byte <= b'&' && byte != b' ')?;
            (rest[value] == b'"').then_some((key, value))
        };
        self.plain.clear();
        while let Some((key, value)) = lengths(at) {
            self.plain.push((key, value));
            at += key + value + PUNCTUATION;
        }
        at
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

    /// Enters an `<arc ... />` with plain attributes that lies whole in the current chunk.
    /// Most of a large net is these,
    /// and quick-xml stops at each of their quotes. The parser is between two tags here, and an
    /// empty element leaves nothing open, so it does not miss this one.
    #[inline]
    fn take_plain_arc(&mut self) -> bool {
        let (source, element) = (self.reader.get_mut(), &mut self.element);
        let (rest, tag) = (source.ahead(), source.ahead().trim_ascii_start());
        let Some(content) = tag.strip_prefix('<').filter(|content| content.starts_with("arc "))
        else {
            return false;
        };
        let end = element.find_plain_attributes(content, "arc".len());
        if !content[end..].trim_start_matches(' ').starts_with("/>") {
            return false;
        }
        element.content.clear();
        element.content.push_str(&content[..end]);
        (element.name_len, element.empty) = ("arc".len(), true);
        source.consume(rest.len() - content[end..].trim_start_matches(' ').len() + "/>".len());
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
                    return Ok(Some(self.element.enter(&start, false)));
                }
                (Event::Empty(start), _) => return Ok(Some(self.element.enter(&start, true))),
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

    /// The local name of the element just entered, cut short if it is too long for a message.
    pub fn name(&self) -> &str {
        let name = &self.element.content[..self.element.name_len];
        let local = name.rsplit(':').next().unwrap_or(name);
        &local[..local.floor_char_boundary(60)]
    }

    /// Calls `each` with every attribute of the element just entered.
    #[inline]
    pub fn attributes(
        &self,
        mut each: impl FnMut(&str, &str) -> Result<(), Cause>,
    ) -> Result<(), ReadError> {
        let Element { content, name_len, plain, .. } = &self.element;
        let mut at = *name_len;
        for &(key, value) in plain {
            let end = at + key + value + PUNCTUATION;
            each(&content[at + 1..at + 1 + key], &content[end - 1 - value..end - 1])?;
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

    /// Two attributes of the element just entered, as a position.
    pub fn coordinates(&self, x_key: &str, y_key: &str) -> Result<Option<Position>, ReadError> {
        let (mut x, mut y) = (None, None);
        self.attributes(|key, value| {
            if key == x_key {
                x = Position::coordinate(value);
            } else if key == y_key {
                y = Position::coordinate(value);
            }
            Ok(())
        })?;
        Ok(x.zip(y).map(|(x, y)| Position { x, y }))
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
