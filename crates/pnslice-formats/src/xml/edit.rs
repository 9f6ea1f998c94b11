//! One change to an XML text.

use crate::xml::tree::Element;
use crate::xml::{Copied, Span};

/// Text to put in place of some bytes.
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn remove(span: Span) -> Self {
        Self { span, text: String::new() }
    }

    pub fn replace(span: Span, text: String) -> Self {
        Self { span, text }
    }

    /// Writes an element's start tag anew, from its name and attributes as they are now.
    pub fn start_tag(element: &Element) -> Self {
        let end = if element.content_start == element.span.end { "/>" } else { ">" };
        Self::replace(element.span.start..element.content_start, opening(element) + end)
    }

    /// Gives an element's start tag these attributes.
    pub fn attributes(element: &Element, changed: &[(&str, &str)]) -> Self {
        let mut tag = element.start_tag();
        changed.iter().for_each(|(key, value)| tag.set_attribute(key, value));
        Self::start_tag(&tag)
    }

    /// Replaces an element's own text, and keeps its children.
    pub fn own_text(element: &Element, markup: &str) -> Self {
        match element.children.first() {
            Some(first) => Self::replace(element.content_start..first.span.start, markup.into()),
            None => Self::content(element, markup),
        }
    }

    /// Gives the first child of this name this content, or adds such a child.
    pub fn child(element: &Element, name: &str, markup: &str) -> Self {
        match element.child(name) {
            Some(child) => Self::content(child, markup),
            None => Self::prepend(
                element,
                &format!("<{0}{name}>{markup}</{0}{name}>", element.prefix()),
            ),
        }
    }

    /// Writes a whole element anew, round this markup.
    pub fn content(element: &Element, markup: &str) -> Self {
        Self::replace(
            element.span.clone(),
            format!("{}>{markup}</{}>", opening(element), element.full_name),
        )
    }

    /// Adds markup as an element's first child.
    pub fn prepend(element: &Element, markup: &str) -> Self {
        if element.content_start == element.span.end {
            return Self::content(element, markup);
        }
        Self::replace(element.content_start..element.content_start, markup.into())
    }
}

fn opening(element: &Element) -> String {
    let attributes =
        element.attributes.iter().map(|(key, value)| format!(r#" {key}="{}""#, Copied(value)));
    format!("<{}{}", element.full_name, attributes.collect::<String>())
}
