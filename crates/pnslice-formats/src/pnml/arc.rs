//! Arcs, and the many spellings of their kinds.

use super::label::set_once;
use super::{Reader, Tag};
use crate::error::excerpt;
use crate::{Cause, ReadError, Trait};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum ArcType {
    #[default]
    Normal,
    Transport,
    Read,
    /// Takes its tokens and puts them back, in addition to any other arc.
    Both,
    Inhibitor,
    Reset,
}

impl ArcType {
    pub fn parse(word: &str) -> Result<Self, Cause> {
        Ok(match word.trim().to_ascii_lowercase().as_str() {
            "" | "normal" | "ordinary" | "regular" | "timed" => Self::Normal,
            "transport" => Self::Transport,
            "test" | "read" => Self::Read,
            "both" | "biflow" => Self::Both,
            "inhibitor" | "inhibition" | "tapninhibitor" => Self::Inhibitor,
            "reset" | "clear" => Self::Reset,
            _ => return Err(Cause::ArcKind(excerpt(word))),
        })
    }
}

#[derive(Default)]
pub(super) struct Fields {
    pub source: String,
    pub target: String,
    pub weight: Option<u64>,
    kind: ArcType,
}

impl Fields {
    /// Takes one more statement of the arc's kind. A special kind outweighs `normal`.
    pub fn set_kind(&mut self, kind: ArcType) -> Result<(), Cause> {
        if self.kind != ArcType::Normal && ![ArcType::Normal, self.kind].contains(&kind) {
            return Err(Cause::Syntax(
                format!("the arc is both {:?} and {kind:?}", self.kind).to_lowercase(),
            ));
        }
        if kind != ArcType::Normal {
            self.kind = kind;
        }
        Ok(())
    }
}

pub(super) fn describe(source: &str, target: &str) -> String {
    format!("arc from {:?} to {:?}", excerpt(source), excerpt(target))
}

impl Reader<'_, '_> {
    pub(super) fn arc(&mut self, kind: ArcType) -> Result<(), ReadError> {
        self.arc.source.clear();
        self.arc.target.clear();
        (self.arc.kind, self.arc.weight) = (kind, None);
        self.read_arc().map_err(|error| error.within(describe(&self.arc.source, &self.arc.target)))
    }

    fn read_arc(&mut self) -> Result<(), ReadError> {
        let (mut ends, mut others) = ([0; 2], false);
        self.xml.attributes(|key, value| {
            match key {
                "id" => {}
                "source" => {
                    self.arc.source.push_str(value);
                    ends[0] += 1;
                }
                "target" => {
                    self.arc.target.push_str(value);
                    ends[1] += 1;
                }
                "type" | "arctype" | "arcType" | "kind" => {
                    self.arc.set_kind(ArcType::parse(value)?)?
                }
                _ => others = true,
            }
            Ok(())
        })?;
        if ends != [1, 1] {
            return Err(
                Cause::Syntax("an arc needs one source and one target attribute".into()).into()
            );
        }
        let through = if others { self.tapaal_arc()? } else { None };
        self.arc_children()?;

        let Fields { source, target, weight, kind } = &self.arc;
        let weight = match (kind, weight) {
            (ArcType::Reset, _) | (_, None) => 1,
            // PIPE's inhibitor arcs test for an empty place, and some versions write no weight as 0.
            (ArcType::Inhibitor, Some(0)) if self.dialect.pipe.spelled_values() => 1,
            (_, Some(0)) => {
                return Err(Cause::Number {
                    what: "weight",
                    text: "0".into(),
                    problem: "is not positive",
                }
                .into());
            }
            (_, Some(weight)) => *weight,
        };
        match kind {
            ArcType::Read | ArcType::Both => drop(self.net.document.traits.insert(Trait::Read)),
            ArcType::Transport => drop(self.net.document.traits.insert(Trait::Transport)),
            _ => {}
        }
        let mut connect = |ids| self.net.connect(ids, *kind, weight, self.xml.line());
        match through.as_deref() {
            Some(transition) => {
                connect([source, transition]).and_then(|()| connect([transition, target]))
            }
            None => connect([source, target]),
        }
    }

    fn arc_children(&mut self) -> Result<(), ReadError> {
        while let Some(tag) = self.xml.child()? {
            match tag {
                Tag::Inscription => {
                    let weight = self.count("weight")?;
                    set_once(&mut self.arc.weight, weight, "weight")?;
                }
                Tag::Type => {
                    let value = self.xml.attribute("value")?;
                    self.label()?;
                    self.arc.set_kind(ArcType::parse(value.as_deref().unwrap_or(&self.text))?)?;
                }
                Tag::HighLevel => self.coloured()?,
                Tag::ToolSpecific => drop(self.tool_specific()?),
                Tag::Other => {
                    match ArcType::parse(self.xml.name()) {
                        Ok(kind) => self.arc.set_kind(kind)?,
                        Err(_) => self.dialect.pass_over(self.xml.name()),
                    }
                    self.xml.skip()?;
                }
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }
}
