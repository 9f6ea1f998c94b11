//! Graphviz's DOT.

use std::io::{self, Write};

use pnslice_core::{ArcKind, Node};

use crate::lines::{Line, lines};
use crate::picture::{Picture, key};

impl Picture<'_> {
    /// Writes the picture as DOT. Nodes are numbered, and users' text appears only in strings.
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        let net = &self.document.net;
        writeln!(out, "digraph {} {{", quoted(self.document.title()))?;
        writeln!(out, "  graph [rankdir=LR, nodesep=0.45, ranksep=0.45, pad=0.15];")?;
        writeln!(out, "  node [fontname=Helvetica, fontsize=11, style=filled, penwidth=1.3];")?;
        writeln!(out, "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];")?;
        for node in net.nodes() {
            let paint = self.paint(&[node]);
            let caption = quoted(&self.caption(node));
            let solid = self.solid(node);
            let shape = match node {
                Node::Place(place) => {
                    let tokens = match self.tokens(place) {
                        few @ 0..=2 => "●".repeat(few as usize),
                        many => many.to_string(),
                    };
                    let ring = if self.in_criterion(node) { "doublecircle" } else { "circle" };
                    format!(
                        "shape={ring}, width=0.42, margin=0, label=\"{tokens}\", xlabel={caption}"
                    )
                }
                Node::Transition(_) if solid.is_some() => {
                    format!("shape=box, width=0.15, height=0.3, label=\"\", xlabel={caption}")
                }
                Node::Transition(_) => format!(
                    "shape=box, width=0.3, height=0.3, margin=\"0.08,0.04\", label={caption}"
                ),
            };
            let colours = format!(
                "color=\"{}\", fillcolor=\"{}\", fontcolor=\"{}\"",
                paint.line,
                solid.unwrap_or(paint.fill),
                paint.text
            );
            writeln!(
                out,
                "  {} [{shape}, tooltip={}, {colours}];",
                key(node),
                quoted(net.id(node))
            )?;
        }
        for Line { arc, is_read } in lines(net) {
            let (source, target) = arc.ends();
            let paint = self.paint(&[source, target]);
            let style = match arc.kind {
                _ if is_read => ", dir=both",
                ArcKind::Inhibitor => ", arrowhead=odot",
                ArcKind::Reset => ", arrowhead=normalnormal, style=dashed",
                ArcKind::Input | ArcKind::Output => "",
            };
            let weight = if arc.weight == 1 {
                String::new()
            } else {
                format!(", label=\"{}\", fontcolor=\"{}\"", arc.weight, paint.text)
            };
            writeln!(
                out,
                "  {} -> {} [color=\"{}\"{style}{weight}];",
                key(source),
                key(target),
                paint.line
            )?;
        }
        writeln!(out, "}}")
    }
}

/// Text as a DOT string that Graphviz shows as it is, with no escapes or entities acted on.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for (index, c) in text.chars().enumerate() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            '\n' => out.push_str("\\n"),
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => out.push(' '),
            c => out.push(c),
        }
        // Graphviz refuses a single string past 16 KiB. A character takes at most 5 bytes here, so
        // 2,000 of them stay below that.
        if index % 2_000 == 1_999 {
            out.push_str("\" + \"");
        }
    }
    out + "\""
}
