//! TINA's `.net`: declarations in any order, several of which may describe one node.

use std::borrow::Cow;
use std::io::Write;

use pnslice_core::{ArcKind, Feature, Node, PlaceId, TransitionId};

use super::draft::Draft;
use super::scanner::{Scanner, line_comment};
use super::writing::{require_features, write_annotations};
use crate::error::{count, excerpt};
use crate::ids::{Ids, Rules};
use crate::{Cause, Document, Trait, WriteError};

const KEYWORDS: [&str; 6] = ["net", "tr", "pl", "pr", "nt", "lb"];

pub(super) fn blank(text: &str) -> Option<usize> {
    line_comment(text, "#")
}

pub(super) fn recognises(scanner: &mut Scanner) -> bool {
    KEYWORDS.contains(&scanner.peek_word(in_name))
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\'' || (!c.is_ascii() && !c.is_whitespace())
}

pub(super) fn parse(scanner: &mut Scanner, draft: &mut Draft) -> Result<(), Cause> {
    let mut parser = Parser { scanner, draft };
    while !parser.scanner.at_end() {
        parser.declaration()?;
    }
    Ok(())
}

struct Parser<'p, 'a> {
    scanner: &'p mut Scanner<'a>,
    draft: &'p mut Draft,
}

impl<'a> Parser<'_, 'a> {
    fn declaration(&mut self) -> Result<(), Cause> {
        if !recognises(self.scanner) {
            return Err(self.scanner.expected("one of net, tr, pl, pr, nt and lb"));
        }
        match self.scanner.word("a keyword", in_name)? {
            // Tools name the net after its file, without braces.
            "net" if !self.scanner.rest().starts_with('{') => {
                self.draft.document.id =
                    self.scanner.word("a name", |c| !c.is_whitespace())?.into();
            }
            "net" => self.draft.document.id = self.name()?.into(),
            "tr" => self.transition()?,
            "pl" => self.place()?,
            "pr" => {
                self.draft.document.traits.insert(Trait::Priority);
                while self.at_name() || self.scanner.eat(">") || self.scanner.eat("<") {
                    let id = self.name()?;
                    self.draft.transition(&id)?;
                }
            }
            "nt" => (0..3).try_for_each(|_| self.name().map(drop))?,
            _ => {
                let (id, label) = (self.name()?, self.name()?);
                let transition = self.draft.find_transition(&id).map(Node::from);
                if let Some(node) = transition.or(self.draft.find_place(&id).map(Node::from)) {
                    self.draft.note(node).label = Some(label.into());
                }
            }
        }
        Ok(())
    }

    fn transition(&mut self) -> Result<(), Cause> {
        let id = self.name()?;
        let transition = self.draft.transition(&id)?;
        self.label(transition.into())?;
        if self.scanner.rest().starts_with(['[', ']']) {
            let rest = self.scanner.raw();
            let end =
                rest[1..].find(['[', ']', '\n']).filter(|&end| !rest[1 + end..].starts_with('\n'));
            let interval = &rest[..end.ok_or_else(|| self.scanner.expected("an interval"))? + 2];
            self.scanner.advance(interval.len());
            if interval.replace(' ', "") != "[0,w[" {
                self.draft.document.traits.insert(Trait::Time);
            }
        }
        self.sides(|parser, id, before| {
            let place = parser.draft.place(id)?;
            parser.arc(place, transition, before)
        })
    }

    fn place(&mut self) -> Result<(), Cause> {
        let id = self.name()?;
        let place = self.draft.place(&id)?;
        self.label(place.into())?;
        if self.scanner.eat("(") {
            let tokens = self.number("marking")?;
            self.draft.add_tokens(&id, place, tokens)?;
            self.scanner.expect(")")?;
        }
        self.sides(|parser, id, before| {
            let transition = parser.draft.transition(id)?;
            parser.arc(place, transition, !before)
        })
    }

    fn warn(&mut self, warning: String) {
        let warnings = &mut self.draft.document.warnings;
        warnings.extend((warnings.len() < 10 && !warnings.contains(&warning)).then_some(warning));
    }

    fn label(&mut self, node: Node) -> Result<(), Cause> {
        if self.scanner.eat(":") {
            self.draft.note(node).label = Some(self.name()?.into());
        }
        Ok(())
    }

    /// Reads `a b -> c`, if it is there, and tells `each` whether a name is before the arrow.
    fn sides(
        &mut self,
        mut each: impl FnMut(&mut Self, &str, bool) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        if !self.at_name() && !self.scanner.rest().starts_with("->") {
            return Ok(());
        }
        for before in [true, false] {
            while self.at_name() {
                let starts_line = self.scanner.is_at_line_start();
                let id = self.name()?;
                if starts_line
                    && id.len() == 2
                    && self.draft.find_place(&id).is_none()
                    && self.draft.find_transition(&id).is_none()
                {
                    self.warn(format!("{id:?} starts a line but is no keyword, so it is read as a new node of the declaration before"));
                }
                each(self, &id, before)?;
            }
            if before {
                self.scanner.expect("->")?;
            }
        }
        Ok(())
    }

    fn arc(&mut self, place: PlaceId, transition: TransitionId, input: bool) -> Result<(), Cause> {
        let symbols: &[_] = if input { &["*", "?-", "?", "!-", "!"] } else { &["*"] };
        let symbol = symbols.iter().copied().find(|symbol| self.scanner.eat(symbol));
        let weight = if symbol.is_some() { self.number("weight")? } else { 1 };
        match symbol {
            Some("?-") if weight == 0 => {
                return Err(Cause::Number {
                    what: "inhibitor weight",
                    text: "0".into(),
                    problem: "is not positive",
                });
            }
            Some("?-") => self.draft.arc(ArcKind::Inhibitor, place, transition, weight),
            Some("?") => {
                self.draft.document.traits.insert(Trait::Read);
                self.draft.read_arc(place, transition, weight);
            }
            // A stopwatch arc stops the transition's clock and does not disable it.
            Some("!" | "!-") => {
                self.draft.document.traits.insert(Trait::Time);
                self.warn("left out the stopwatch arcs, which only stop clocks".into());
            }
            _ => self.draft.arc(
                if input { ArcKind::Input } else { ArcKind::Output },
                place,
                transition,
                weight,
            ),
        }
        Ok(())
    }

    fn number(&mut self, what: &'static str) -> Result<u64, Cause> {
        let negative = self.scanner.eat("-");
        let text = self.scanner.word("a number", |c| in_name(c) || c == '.')?;
        let refuse = |text: &str, problem| Cause::Number { what, text: excerpt(text), problem };
        if negative {
            return Err(refuse(&format!("-{text}"), "is negative"));
        }
        let scaled = |(suffix, factor)| Some((text.strip_suffix(suffix)?, factor));
        let (digits, factor) =
            [('K', 1_000), ('M', 1_000_000)].into_iter().find_map(scaled).unwrap_or((text, 1));
        count(what, digits)?.checked_mul(factor).ok_or_else(|| refuse(text, "overflows 64 bits"))
    }

    fn at_name(&mut self) -> bool {
        let word = self.scanner.peek_word(in_name);
        self.scanner.raw().starts_with('{') || !(word.is_empty() || KEYWORDS.contains(&word))
    }

    fn name(&mut self) -> Result<Cow<'a, str>, Cause> {
        if !self.at_name() {
            return Err(self.scanner.expected("a name"));
        }
        if !self.scanner.eat("{") {
            return self.scanner.word("a name", in_name).map(Cow::Borrowed);
        }
        let mut name = String::new();
        let mut characters = self.scanner.raw().char_indices().peekable();
        while let Some((at, c)) = characters.next() {
            match c {
                '}' => {
                    self.scanner.advance(at + 1);
                    return Ok(name.into());
                }
                '\\' => name.push(
                    characters
                        .next_if(|(_, next)| "{}\\".contains(*next))
                        .map_or(c, |(_, next)| next),
                ),
                _ => name.push(c),
            }
        }
        Err(Cause::Truncated("inside a name in braces".into()))
    }
}

fn is_spellable(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_control)
}

fn spell(name: &str) -> Cow<'_, str> {
    if name.is_ascii() && name.chars().all(in_name) && !KEYWORDS.contains(&name) {
        return name.into();
    }
    format!("{{{}}}", name.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}")).into()
}

pub(crate) fn write(document: &Document, out: &mut dyn Write) -> Result<(), WriteError> {
    let net = &document.net;
    require_features(net, "TINA", &[Feature::Inhibitor])?;
    let ids = Ids::new(net, &Rules { allows: is_spellable, separate_kinds: true });
    write_annotations(document, &ids, ("#", ""), is_spellable, out)?;
    write!(
        out,
        "net {}",
        spell(Some(document.title()).filter(|title| is_spellable(title)).unwrap_or("unnamed"))
    )?;
    for node in net.nodes() {
        write!(
            out,
            "\n{} {}",
            if matches!(node, Node::Place(_)) { "pl" } else { "tr" },
            spell(ids.get(node))
        )?;
        if let Some(label) = net.label(node).filter(|label| is_spellable(label)) {
            write!(out, " : {}", spell(label))?;
        }
        match node {
            Node::Place(place) if net.tokens(place) == 0 => {}
            Node::Place(place) => write!(out, " ({})", net.tokens(place))?,
            Node::Transition(transition) => {
                let rows = [
                    ("", "*", net.inputs(transition)),
                    ("", "?-", net.inhibitors(transition)),
                    (" ->", "*", net.outputs(transition)),
                ];
                for (arrow, symbol, row) in rows {
                    write!(out, "{arrow}")?;
                    for (place, weight) in row.arcs() {
                        write!(out, " {}", spell(ids.get(place)))?;
                        if symbol != "*" || weight != 1 {
                            write!(out, "{symbol}{weight}")?;
                        }
                    }
                }
            }
        }
    }
    Ok(writeln!(out)?)
}
