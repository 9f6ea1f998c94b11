//! What single tools do, one file a tool.

mod ignored;
mod pipe;
pub mod renew;
mod snakes;
mod snoopy;
mod tapaal;
mod woped;

use std::collections::BTreeSet;

use super::assembly::Kind;
use super::{Reader, Tag};
use crate::error::excerpt;
use crate::{Cause, Document, ReadError};

/// What the file has shown of its origin so far.
#[derive(Default)]
pub(super) struct Dialect {
    pub pipe: pipe::Pipe,
    pub woped: woped::Woped,
    pub renew: bool,
    tapaal: tapaal::Tapaal,
    /// The priority of the first transition that has one. Priorities matter only if they differ.
    priority: Option<String>,
    /// The elements and attributes of places and arcs that no dialect explains.
    unexplained: BTreeSet<String>,
}

impl Dialect {
    pub fn net_type(&mut self, net_type: &str) -> Result<(), Cause> {
        self.renew = net_type == renew::NET_TYPE;
        self.pipe.net_type(net_type);
        if ["symmetricnet", "highlevelnet", "pt-hlpng"].iter().any(|kind| net_type.ends_with(kind))
        {
            return Err(colours(&format!("the net's type is {net_type}")));
        }
        Ok(())
    }

    pub fn finish(self, mut document: Document) -> Document {
        if !self.unexplained.is_empty() {
            let names: Vec<_> = self.unexplained.iter().collect();
            document.warnings.push(format!("ignored {names:?} on places or arcs; if that holds tokens, weights or arc kinds, the net is misread"));
        }
        let spelling = if self.tapaal.seen { Default::default() } else { self.pipe.spelling() };
        self.woped.drop_refined_transitions(Document { spelling, ..document })
    }
}

fn colours(evidence: &str) -> Cause {
    Cause::Unsupported(format!("colours ({evidence}; unfold the net first)"))
}

impl Reader<'_, '_> {
    /// Refuses the element just entered, which belongs to a coloured net.
    pub(super) fn coloured(&mut self) -> Result<(), ReadError> {
        // TAPAAL writes these beside its plain counts. `node_type` sees to its real colours.
        if self.net.is_scoped() {
            return self.xml.skip();
        }
        Err(colours(&format!("it has <{}>", self.xml.name())).into())
    }

    /// Reads the `type` of a place or a transition.
    pub(super) fn node_type(&mut self, kind: Kind) -> Result<(), ReadError> {
        self.label()?;
        match (kind, self.text.to_ascii_lowercase().as_str()) {
            (Kind::Place, "" | "dot" | "channel" | "store") | (Kind::Transition, "" | "and") => {
                Ok(())
            }
            (Kind::Place, _) => {
                Err(colours(&format!("it has the type {:?}", excerpt(&self.text))).into())
            }
            // Yasper's XOR transitions take one input and give one output of many.
            (Kind::Transition, _) => {
                Err(Cause::Unsupported(format!("transitions of type {:?}", excerpt(&self.text)))
                    .into())
            }
        }
    }

    /// Reads a child of a node that ISO PNML does not have.
    pub(super) fn tool_element(&mut self, kind: Kind) -> Result<(), ReadError> {
        if kind == Kind::Place {
            self.dialect.pass_over(self.xml.name());
        }
        renew::refuse_inscription(self.xml.name(), self.dialect.renew)?;
        match self.xml.name() {
            "guard" => self.snakes_guard(),
            _ => self.ignored_element(),
        }
    }

    /// The error for an element where a count should be.
    fn not_a_count(&self, tag: Option<Tag>) -> ReadError {
        let found = tag.map_or("nothing".into(), |_| format!("<{}>", self.xml.name()));
        colours(&format!("it has {found} in place of a number")).into()
    }
}
