//! SNAKES: counts as multisets of objects, and special arcs as wrappers inside the inscription.
//! Only the plain `<token/>` is read; other objects and variables are colours.

use crate::error::count;
use crate::pnml::arc::ArcType;
use crate::pnml::{Reader, Tag};
use crate::{Cause, ReadError};

impl Reader<'_, '_> {
    /// Reads an element that stands where a `text` with a count would.
    pub(in crate::pnml) fn snakes_tokens(&mut self) -> Result<u64, ReadError> {
        let kind = match self.xml.name() {
            "multiset" => return self.snakes_multiset(),
            "inhibitor" => ArcType::Inhibitor,
            "test" => ArcType::Read,
            _ => return Err(self.not_a_count(Some(Tag::Other))),
        };
        self.arc.set_kind(kind)?;
        let mut weight = 1;
        while let Some(tag) = self.xml.child()? {
            match (tag, self.xml.name()) {
                (_, "annotation") => {
                    while let Some(inner) = self.xml.child()? {
                        weight = self.snakes_weight(inner)?;
                    }
                }
                (_, "condition") => self.snakes_guard()?,
                _ => weight = self.snakes_weight(tag)?,
            }
        }
        Ok(weight)
    }

    fn snakes_weight(&mut self, tag: Tag) -> Result<u64, ReadError> {
        match tag {
            Tag::Text => {
                self.xml.text(&mut self.text)?;
                Ok(count("weight", &self.text)?)
            }
            Tag::Value => {
                let content = self.xml.child()?;
                if content.is_some() { self.snakes_value() } else { Err(self.not_a_count(content)) }
            }
            _ if self.xml.name() == "multiarc" => {
                let mut total = 0;
                while let Some(tag) = self.xml.child()? {
                    if tag != Tag::Value {
                        return Err(self.not_a_count(Some(tag)));
                    }
                    total += self.snakes_weight(tag)?;
                }
                Ok(total)
            }
            _ => Err(self.not_a_count(Some(tag))),
        }
    }

    /// Reads the rest of a `value` whose first child was just entered.
    pub(in crate::pnml) fn snakes_value(&mut self) -> Result<u64, ReadError> {
        if self.xml.name() != "token" {
            return Err(self.not_a_count(Some(Tag::Other)));
        }
        self.xml.skip()?;
        self.xml.child()?.map_or(Ok(1), |tag| Err(self.not_a_count(Some(tag))))
    }

    fn snakes_multiset(&mut self) -> Result<u64, ReadError> {
        let mut total = 0u64;
        while self.xml.child()?.is_some() {
            let mut multiplicity = 1;
            while let Some(tag) = self.xml.child()? {
                if self.xml.name() == "multiplicity" {
                    self.xml.text(&mut self.text)?;
                    multiplicity = count("multiplicity", &self.text)?;
                } else {
                    self.snakes_weight(tag)?;
                }
            }
            let overflow = || Cause::Syntax("the multiset overflows 64 bits".into());
            total = total.checked_add(multiplicity).ok_or_else(overflow)?;
        }
        Ok(total)
    }

    /// Reads a guard or a condition, which is data unless it is `True`.
    pub(super) fn snakes_guard(&mut self) -> Result<(), ReadError> {
        self.text.clear();
        while self.xml.text_and_child(&mut self.text)?.is_some() {
            self.xml.text(&mut self.text)?;
            self.net.document.traits.extend(self.dialect.setting("guard", &self.text));
        }
        self.net.document.traits.extend(self.dialect.setting("guard", &self.text));
        Ok(())
    }
}
