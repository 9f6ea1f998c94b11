//! Woflan's `.tpn`, which ProM writes too: `place p init 1;` and `trans t~label in p out q q;`.
//!
//! A place that is listed twice has weight 2. Strings have no escapes.

use std::io::Write;

use pnslice_core::{ArcKind, Node};

use super::draft::Draft;
use super::scanner::{Scanner, line_comment};
use super::writing::{Spelled, require_features, write_annotations};
use crate::entry::{Entry, Syntax, Text, Writer, no_caveats};
use crate::extras::Extra;
use crate::ids::{Ids, Rules};
use crate::number::count;
use crate::{Cause, Document, Format, WriteError};

pub const ENTRY: Entry = Entry {
    title: "Woflan",
    syntax: Syntax::Text(Text { blank, recognises, parse }),
    writers: &[Writer {
        format: Format::Tpn,
        name: "tpn",
        extension: "tpn",
        write,
        keeps: &[Extra::Silent],
        caveats: no_caveats,
    }],
};

/// How ProM ends the label of a silent transition, with a backslash and an `n`.
const INVISIBLE: &str = r"\n$invisible$";
const MARK: &str = "$invisible$";

/// A weight is written by repeating the place, so it has a limit.
const MOST_WEIGHT: u64 = 10_000;

fn blank(text: &str) -> Option<usize> {
    line_comment(text, "--").or_else(|| line_comment(text, "#"))
}

fn in_word(c: char) -> bool {
    !c.is_whitespace() && !"\",;~".contains(c)
}

fn recognises(scanner: &mut Scanner) -> bool {
    ["place", "trans"].contains(&scanner.peek_word(in_word))
}

fn keyword(scanner: &mut Scanner, word: &str) -> bool {
    scanner.peek_word(in_word) == word && scanner.eat(word)
}

fn name<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, Cause> {
    if scanner.rest().starts_with('"') { scanner.string() } else { scanner.word("a name", in_word) }
}

fn parse(scanner: &mut Scanner, draft: &mut Draft) -> Result<(), Cause> {
    while !scanner.at_end() {
        if keyword(scanner, "place") {
            place(scanner, draft)?;
        } else if keyword(scanner, "trans") {
            transition(scanner, draft)?;
        } else {
            return Err(scanner.expected("place or trans"));
        }
        scanner.expect(";")?;
    }
    Ok(())
}

fn place(scanner: &mut Scanner, draft: &mut Draft) -> Result<(), Cause> {
    let id = name(scanner)?;
    let place = draft.new_place(id)?;
    if keyword(scanner, "init") {
        draft.add_tokens(id, place, count("marking", scanner.word("a number", in_word)?)?)?;
    }
    Ok(())
}

fn transition(scanner: &mut Scanner, draft: &mut Draft) -> Result<(), Cause> {
    let id = name(scanner)?;
    let transition = draft.new_transition(id)?;
    if scanner.eat("~") {
        let label = name(scanner)?;
        let visible = label.strip_suffix(INVISIBLE).or(label.strip_suffix(MARK));
        if visible.is_some() {
            draft.document.set_silent(transition);
        }
        draft.note(transition).name = Some(visible.unwrap_or(label).into());
    }
    let mut side = None;
    while !scanner.at_end() && !scanner.rest().starts_with(';') {
        if keyword(scanner, "in") {
            side = Some(ArcKind::Input);
        } else if keyword(scanner, "out") {
            side = Some(ArcKind::Output);
        } else {
            let kind = side.ok_or_else(|| scanner.expected("in or out"))?;
            let id = name(scanner)?;
            let place = draft.known_place(id)?;
            draft.arc(kind, place, transition, 1);
            scanner.eat(",");
        }
    }
    Ok(())
}

fn is_string(text: &str) -> bool {
    !text.contains(|c: char| c == '"' || c.is_control()) && !text.ends_with(MARK)
}

fn write(document: &Document, out: &mut dyn Write) -> Result<(), WriteError> {
    let net = &document.net;
    require_features(net, "Woflan", &[])?;
    let cannot_hold = |what| Err(WriteError::CannotHold { format: "Woflan", what });
    match net.arcs().map(|arc| arc.weight).max() {
        Some(weight) if weight > MOST_WEIGHT => return cannot_hold(format!("the weight {weight}")),
        None if net.nodes().next().is_none() => return cannot_hold("a net without nodes".into()),
        _ => {}
    }
    let ids = Ids::new(net, &Rules { allows: &|_, id| is_string(id), separate_kinds: true });
    let name =
        |node| net.name(node).filter(|name| matches!(node, Node::Transition(_)) && is_string(name));
    write_annotations(
        document,
        &ids,
        ("--", ""),
        |node| Spelled { name: name(node), ..Spelled::default() },
        out,
    )?;

    for place in net.places() {
        let tokens = Some(net.tokens(place)).filter(|&tokens| tokens > 0);
        writeln!(
            out,
            "place \"{}\"{};",
            ids.get(place),
            tokens.map_or(String::new(), |tokens| format!(" init {tokens}"))
        )?;
    }
    for transition in net.transitions() {
        write!(out, "trans \"{}\"", ids.get(transition))?;
        match (name(transition.into()), document.is_silent(transition)) {
            (name, true) => write!(out, "~\"{}{INVISIBLE}\"", name.unwrap_or_default())?,
            (Some(name), false) => write!(out, "~\"{name}\"")?,
            (None, false) => {}
        }
        for (side, row) in [("in", net.inputs(transition)), ("out", net.outputs(transition))] {
            write!(out, "\n  {side}")?;
            for (place, weight) in row.arcs() {
                (0..weight).try_for_each(|_| write!(out, " \"{}\"", ids.get(place)))?;
            }
        }
        writeln!(out, "\n;")?;
    }
    Ok(())
}
