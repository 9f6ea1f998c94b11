//! Writing PNML, in ISO's spelling or PIPE's.

use std::io::{self, Write};

use pnslice_core::{Arc, ArcKind, Node};

use crate::annotation::Annotation;
use crate::document::Spelling;
use crate::ids::{Ids, Rules};
use crate::xml::{Escaped, is_xml};
use crate::{Document, Position, WriteError};

const RULES: Rules = Rules { allows: is_xml, separate_kinds: false };

pub(crate) fn write(
    document: &Document,
    spelling: Spelling,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let net = &document.net;
    if net.places().any(|place| net.capacity(place) == Some(0)) {
        return Err(WriteError::CannotHold { format: "PNML", what: "a capacity of 0".into() });
    }
    let ids = Ids::new(net, &RULES);
    // Arcs and the page get ids with more leading underscores than any node's.
    let underscores =
        net.nodes().map(|node| ids.get(node).bytes().take_while(|&byte| byte == b'_').count());
    let prefix = "_".repeat(underscores.max().unwrap_or(0) + 1);
    let mut writer = Writer { document, spelling, ids, prefix, out };
    writer.open()?;
    net.nodes().try_for_each(|node| writer.node(node))?;
    net.arcs().zip(1..).try_for_each(|(arc, number)| writer.arc(arc, number))?;
    let page = if spelling == Spelling::Iso { "    </page>\n" } else { "" };
    Ok(writeln!(writer.out, "{page}  </net>\n</pnml>")?)
}

struct Writer<'a> {
    document: &'a Document,
    spelling: Spelling,
    ids: Ids<'a>,
    prefix: String,
    out: &'a mut dyn Write,
}

impl Writer<'_> {
    fn open(&mut self) -> io::Result<()> {
        let Document { id, name, net, .. } = self.document;
        let usable =
            !id.is_empty() && is_xml(id) && net.nodes().all(|node| self.ids.get(node) != id);
        let stand_in = format!("{}net", self.prefix);
        let written = Escaped(if usable { id } else { &stand_in });
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        if self.spelling == Spelling::Iso {
            const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
            writeln!(self.out, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
            write!(self.out, r#"  <net id="{written}" type="{GRAMMAR}/ptnet">"#)?;
        } else {
            write!(self.out, "<pnml>\n  <net id=\"{written}\" type=\"P/T net\">")?;
        }
        let name = self.text_label("name", Some(name.as_str()).filter(|name| !name.is_empty()))?;
        self.annotate(&Annotation {
            id: (!usable).then(|| id.clone()),
            name,
            ..Annotation::default()
        })?;
        match self.spelling {
            Spelling::Iso => writeln!(self.out, "\n    <page id=\"{}page\">", self.prefix),
            Spelling::Pipe => {
                writeln!(
                    self.out,
                    "\n    <token id=\"Default\" enabled=\"true\" red=\"0\" green=\"0\" blue=\"0\"/>"
                )
            }
            Spelling::Pipe2 => writeln!(self.out),
        }
    }

    fn node(&mut self, node: Node) -> io::Result<()> {
        let net = &self.document.net;
        let pipe = self.spelling != Spelling::Iso;
        let tag = if matches!(node, Node::Place(_)) { "place" } else { "transition" };
        write!(self.out, r#"      <{tag} id="{}">"#, Escaped(self.ids.get(node)))?;
        let annotation = Annotation {
            id: (self.ids.get(node) != net.id(node)).then(|| net.id(node).into()),
            name: self.text_label("name", net.name(node))?,
            // ISO PNML has no labels.
            label: net.label(node).map(Into::into),
            position: None,
        };
        // PIPE needs a position for every node.
        let index = net.node_index(node);
        let on_grid =
            Position { x: (60 + index % 16 * 90) as f64, y: (60 + index / 16 * 90) as f64 };
        if let Some(Position { x, y }) = self.document.position(node).or(pipe.then_some(on_grid)) {
            write!(self.out, r#"<graphics><position x="{x}" y="{y}"/></graphics>"#)?;
        }
        match node {
            Node::Place(place) => {
                if pipe || net.tokens(place) > 0 {
                    self.count("initialMarking", net.tokens(place))?;
                }
                if let Some(capacity) = net.capacity(place).or(pipe.then_some(0)) {
                    write!(
                        self.out,
                        "<capacity><{0}>{capacity}</{0}></capacity>",
                        self.content_tag()
                    )?;
                }
            }
            Node::Transition(_) if pipe => {
                let defaults = [
                    ("orientation", "0"),
                    ("rate", "1.0"),
                    ("timed", "false"),
                    ("infiniteServer", "false"),
                    ("priority", "1"),
                ];
                for (tag, value) in defaults {
                    write!(self.out, "<{tag}><value>{value}</value></{tag}>")?;
                }
            }
            Node::Transition(_) => {}
        }
        self.annotate(&annotation)?;
        writeln!(self.out, "</{tag}>")
    }

    fn arc(&mut self, arc: Arc, number: u64) -> io::Result<()> {
        let (source, target) = arc.ends();
        let (source, target) = (Escaped(self.ids.get(source)), Escaped(self.ids.get(target)));
        write!(
            self.out,
            r#"      <arc id="{}a{number}" source="{source}" target="{target}""#,
            self.prefix
        )?;
        let special = match arc.kind {
            ArcKind::Inhibitor => Some("inhibitor"),
            ArcKind::Reset => Some("reset"),
            ArcKind::Input | ArcKind::Output => None,
        };
        let pipe = self.spelling != Spelling::Iso;
        if !pipe && special.is_none() && arc.weight == 1 {
            return writeln!(self.out, "/>");
        }
        write!(self.out, ">")?;
        if pipe || arc.weight != 1 {
            self.count("inscription", arc.weight)?;
        }
        match special {
            // pm4py and ProM read only `arctype`, and would take the arc for an ordinary one.
            Some(kind) => {
                write!(self.out, r#"<type value="{kind}"/><arctype><text>{kind}</text></arctype>"#)?
            }
            None if pipe => write!(self.out, r#"<type value="normal"/>"#)?,
            None => {}
        }
        writeln!(self.out, "</arc>")
    }

    /// PIPE's spelling gets a `text` too, since ISO readers would take its absence for 0 or 1.
    fn count(&mut self, tag: &str, count: u64) -> io::Result<()> {
        write!(self.out, "<{tag}>")?;
        match self.spelling {
            Spelling::Iso => {}
            Spelling::Pipe => write!(self.out, "<value>Default,{count}</value>")?,
            Spelling::Pipe2 => write!(self.out, "<value>{count}</value>")?,
        }
        write!(self.out, "<text>{count}</text></{tag}>")
    }

    fn content_tag(&self) -> &'static str {
        if self.spelling == Spelling::Iso { "text" } else { "value" }
    }

    /// Writes a label, and returns its text if reading would not give that back.
    fn text_label(&mut self, tag: &str, text: Option<&str>) -> io::Result<Option<String>> {
        let Some(text) = text else { return Ok(None) };
        write!(self.out, "<{tag}><{0}>{1}</{0}></{tag}>", self.content_tag(), Escaped(text))?;
        Ok((!is_xml(text) || text.trim_ascii() != text).then(|| text.into()))
    }

    fn annotate(&mut self, annotation: &Annotation) -> io::Result<()> {
        if annotation.is_empty() {
            return Ok(());
        }
        write!(
            self.out,
            r#"<toolspecific tool="pnslice" version="1"><text>{annotation}</text></toolspecific>"#
        )
    }
}
