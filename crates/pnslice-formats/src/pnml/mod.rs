//! PNML. One reader takes every dialect's spelling wherever it appears, because a net's declared
//! type proves nothing. What only one tool does is in `dialect/`.

mod arc;
mod assembly;
mod dialect;
mod index;
mod label;
mod node;
mod references;
mod tag;
mod write;

pub(crate) use tag::Tag;
pub use write::Escaped;
pub(crate) use write::write;

use crate::source::Source;
use crate::xml::Cursor;
use crate::{Cause, Document, ReadError, ReadOptions};
use arc::ArcType;
use assembly::{Assembly, Kind};
use dialect::Dialect;

/// How a PNML file spells its numbers and names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    #[default]
    Iso,
    /// `<value>Default,1</value>`, as from PIPE 3 on.
    Pipe,
    /// `<value>1</value>`.
    Pipe2,
}

struct Reader<'s, 'a> {
    xml: Cursor<'s, 'a>,
    net: Assembly,
    dialect: Dialect,
    /// Buffers that are reused for every element.
    node: node::Fields,
    arc: arc::Fields,
    text: String,
}

pub(crate) fn read(source: &mut Source, options: &ReadOptions) -> Result<Document, ReadError> {
    let mut reader = Reader {
        xml: Cursor::new(source, options.limits.depth),
        net: Assembly::new(options.limits),
        dialect: Dialect::default(),
        node: node::Fields::default(),
        arc: arc::Fields::default(),
        text: String::new(),
    };
    let read = reader.root(options.net.as_deref());
    let line = reader.xml.line();
    let Reader { net, dialect, .. } = reader;
    read.and_then(|()| net.finish())
        .map(|document| dialect.finish(document))
        .map_err(|error| error.or_at(line))
}

impl Reader<'_, '_> {
    fn root(&mut self, wanted: Option<&str>) -> Result<(), ReadError> {
        match self.xml.child()? {
            Some(Tag::Pnml) => self.nets(wanted)?,
            Some(_) if self.xml.name() == "Snoopy" => self.snoopy()?,
            Some(_) => {
                return Err(Cause::NotANet(format!(
                    "the root element is <{}>, not <pnml>",
                    self.xml.name()
                ))
                .into());
            }
            None => return Err(Cause::Truncated("before its first element".into()).into()),
        }
        match self.xml.child()? {
            Some(_) => Err(Cause::Syntax("a second root element follows the first".into()).into()),
            None => Ok(()),
        }
    }

    fn nets(&mut self, wanted: Option<&str>) -> Result<(), ReadError> {
        let (mut taken, mut passed) = (false, Vec::new());
        while let Some(tag) = self.xml.child()? {
            if tag != Tag::Net {
                self.beside_nets(tag)?;
                continue;
            }
            let id = self.xml.attribute("id")?.unwrap_or_default();
            let component = self.tapaal_component(&id)?;
            if wanted.map_or(component.unwrap_or(!taken), |wanted| !taken && wanted == id) {
                if component.is_some() {
                    self.net.open_scope();
                }
                self.net(id, !taken)?;
                taken = true;
                continue;
            }
            if component.is_some() && wanted.is_none() {
                self.net.document.warnings.push(format!("left out the inactive component {id:?}"));
            } else {
                passed.push(id);
            }
            self.xml.skip()?;
        }
        match wanted {
            Some(wanted) if !taken => {
                Err(Cause::NoSuchNet { wanted: wanted.into(), found: passed }.into())
            }
            None if !taken => {
                Err(Cause::NotANet("the file has no active <net> element".into()).into())
            }
            None if !passed.is_empty() => {
                let document = &mut self.net.document;
                let (count, id) = (passed.len() + 1, &document.id);
                let warning = format!(
                    "the file has {count} nets; took the first, {id:?}, and not {passed:?} (--net picks one)"
                );
                document.warnings.push(warning);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn beside_nets(&mut self, tag: Tag) -> Result<(), ReadError> {
        if matches!(tag, Tag::Place | Tag::Transition | Tag::Arc | Tag::Page) {
            return Err(
                Cause::Syntax(format!("<{}> stands outside any <net>", self.xml.name())).into()
            );
        }
        self.tapaal_declaration()
    }

    /// Reads a net and flattens its pages, without recursion.
    fn net(&mut self, id: String, first: bool) -> Result<(), ReadError> {
        self.dialect.net_type(&self.xml.attribute("type")?.unwrap_or_default())?;
        if first {
            self.net.document.id = id;
        }
        let mut open = vec![Tag::Net];
        while !open.is_empty() {
            let Some(tag) = self.xml.child()? else {
                if open.pop() == Some(Tag::Net) {
                    self.dialect.woped.leave_net();
                }
                continue;
            };
            match tag {
                Tag::Arc => self.arc(ArcType::Normal)?,
                Tag::Place => self.node(Kind::Place)?,
                Tag::Transition => self.node(Kind::Transition)?,
                Tag::InhibitorArc => self.arc(ArcType::Inhibitor)?,
                Tag::ResetArc => self.arc(ArcType::Reset)?,
                Tag::ReadArc => self.arc(ArcType::Read)?,
                Tag::TransportArc => self.arc(ArcType::Transport)?,
                Tag::ReferencePlace => self.reference(Kind::Place)?,
                Tag::ReferenceTransition => self.reference(Kind::Transition)?,
                Tag::Page => {
                    self.dialect.woped.enter_page(self.xml.attribute("id")?);
                    open.push(tag);
                }
                Tag::Net if open.last() == Some(&Tag::Page) => {
                    self.dialect.woped.enter_net();
                    open.push(tag);
                }
                Tag::Name if first && open.len() == 1 => {
                    self.label()?;
                    self.net.document.name.clone_from(&self.text);
                }
                Tag::ToolSpecific if open.len() == 1 => {
                    if let Some(annotation) = self.tool_specific()? {
                        let document = &mut self.net.document;
                        document.id = annotation.id.unwrap_or(std::mem::take(&mut document.id));
                        document.name =
                            annotation.name.unwrap_or(std::mem::take(&mut document.name));
                    }
                }
                Tag::Token => self.pipe_colour()?,
                _ => self.unknown_in_net(tag)?,
            }
        }
        self.net.close_scope()
    }

    fn reference(&mut self, kind: Kind) -> Result<(), ReadError> {
        let (Some(id), Some(target)) = (self.xml.attribute("id")?, self.xml.attribute("ref")?)
        else {
            return Err(
                Cause::Syntax(format!("<{}> needs an id and a ref", self.xml.name())).into()
            );
        };
        self.net.reference(references::Reference { id, target, kind, line: self.xml.line() });
        self.xml.skip()
    }

    /// Passes over notes and the like, but never over what may be a part of the net.
    fn unknown_in_net(&mut self, tag: Tag) -> Result<(), ReadError> {
        if self.xml.attribute("source")?.is_some() && self.xml.attribute("target")?.is_some() {
            return Err(Cause::ArcKind(self.xml.name().into()).into());
        }
        self.note_trait();
        self.text.clear();
        self.text.push_str(self.xml.name());
        let may_hold_nodes =
            tag == Tag::ToolSpecific || self.text.eq_ignore_ascii_case("finalmarkings");
        let mut open = 1usize;
        while open > 0 {
            match self.xml.child()? {
                Some(Tag::Place | Tag::Transition | Tag::Arc)
                    if !may_hold_nodes && self.xml.attribute("id")?.is_some() =>
                {
                    return Err(Cause::Unsupported(format!(
                        "nodes and arcs inside <{}>",
                        self.text
                    ))
                    .into());
                }
                Some(_) => open += 1,
                None => open -= 1,
            }
        }
        Ok(())
    }
}
