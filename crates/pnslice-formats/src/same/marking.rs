//! Writing another number of tokens into a place's element, in the spelling that it has.

use super::edits::Edit;
use crate::editors::snoopy;
use crate::entry::Tokens;
use crate::xml::Tag;
use crate::xml::tree::Element;

/// Whether a child of a place with this name may hold its tokens.
pub fn may_hold_tokens(name: &str) -> bool {
    Tag::of(name) == Tag::InitialMarking
        || ["hlinitialMarking", "initialMarkingAge", "tokens", "attribute"].contains(&name)
}

/// How a PNML file spells a count, as far as its net and its names show.
#[derive(Clone, Default)]
pub struct Habits {
    pub is_renew: bool,
    /// It has `value` for `text`.
    pub has_values: bool,
    /// PIPE's name for its one colour.
    pub colour: Option<String>,
}

/// The edits that give a place these tokens. An attribute is changed in `place` itself, and the
/// caller writes its start tag anew.
pub fn write(place: &mut Element, tokens: u64, slot: Tokens, habits: &Habits) -> Vec<Edit> {
    let number = tokens.to_string();
    match slot {
        Tokens::Pnml => pnml(place, tokens, habits),
        Tokens::Attribute(key) => {
            place.set_attribute(key, &number);
            Vec::new()
        }
        Tokens::Child(name) => match place.child(name) {
            Some(child) => vec![Edit::content(child, &number)],
            None => vec![Edit::prepend(place, &format!("<{name}>{number}</{name}>"))],
        },
        Tokens::NamedChild(name) => {
            let named = |name: &str| {
                place.children.iter().find(|child| child.attribute("name") == Some(name))
            };
            let cell = named(name).or_else(|| snoopy::active_cell(named(&format!("{name}List"))?));
            cell.map(|cell| own_text(cell, &format!("<![CDATA[{number}]]>"))).unwrap_or_default()
        }
    }
}

/// Replaces an element's own text, and keeps its children.
fn own_text(element: &Element, markup: &str) -> Vec<Edit> {
    match element.children.first() {
        Some(first) => vec![Edit::replace(element.content_start..first.span.start, markup.into())],
        None => vec![Edit::content(element, markup)],
    }
}

fn pnml(place: &mut Element, tokens: u64, habits: &Habits) -> Vec<Edit> {
    let has_attribute = place.attribute("initialMarking").is_some();
    if has_attribute {
        place.set_attribute("initialMarking", &tokens.to_string());
    }
    let (mut edits, mut is_written) = (Vec::new(), false);
    for child in &place.children {
        match child.name() {
            "hlinitialMarking" if tokens > 0 => edits.push(Edit::content(child, &dots(tokens))),
            name if Tag::of(name) == Tag::InitialMarking && !is_written => {
                edits.extend(label(child, tokens, habits));
                is_written = true;
            }
            "tokens" | "attribute" => {}
            // Renew adds several markings up, and TAPAAL lists the ages of the old tokens.
            _ => edits.push(Edit::remove(child.span.clone())),
        }
    }
    if !(is_written || has_attribute) {
        let prefix = place.full_name.strip_suffix(place.name()).unwrap_or_default();
        let count = count(prefix, tokens, habits);
        edits.push(Edit::prepend(
            place,
            &format!("<{prefix}initialMarking>{count}</{prefix}initialMarking>"),
        ));
    }
    edits
}

/// Rewrites each count in an `initialMarking`, or else all of it.
fn label(marking: &Element, tokens: u64, habits: &Habits) -> Vec<Edit> {
    let holder = marking.child("token").unwrap_or(marking);
    let is_count =
        |child: &&Element| ["text", "value"].contains(&child.name()) && child.children.is_empty();
    let rewrite = |old: &Element| {
        let colour =
            old.text.split_once(',').map(|(colour, _)| colour).or(habits.colour.as_deref());
        Edit::content(old, &spelled(tokens, colour.filter(|_| old.name() == "value"), habits))
    };
    let edits: Vec<_> = holder.children.iter().filter(is_count).map(rewrite).collect();
    if !edits.is_empty() && marking.attribute("value").is_none() && marking.text.is_empty() {
        return edits;
    }
    let (name, prefix) =
        (&marking.full_name, marking.full_name.strip_suffix(marking.name()).unwrap_or_default());
    vec![Edit::replace(
        marking.span.clone(),
        format!("<{name}>{}</{name}>", count(prefix, tokens, habits)),
    )]
}

fn count(prefix: &str, tokens: u64, habits: &Habits) -> String {
    let (name, colour) =
        if habits.has_values { ("value", habits.colour.as_deref()) } else { ("text", None) };
    format!("<{prefix}{name}>{}</{prefix}{name}>", spelled(tokens, colour, habits))
}

fn spelled(tokens: u64, colour: Option<&str>, habits: &Habits) -> String {
    match colour {
        _ if habits.is_renew => vec!["[]"; tokens as usize].join("; "),
        Some(colour) => format!("{},{tokens}", crate::Escaped(colour)),
        None => tokens.to_string(),
    }
}

/// TAPAAL's coloured spelling of some plain tokens.
fn dots(tokens: u64) -> String {
    format!(
        r#"<text>{tokens}'dot</text><structure><numberof><subterm><numberconstant value="{tokens}"><positive/></numberconstant></subterm><subterm><useroperator declaration="dot"/></subterm></numberof></structure>"#
    )
}
