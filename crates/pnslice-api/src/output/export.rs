//! A net or a slice in any format.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::io::Write;

use pnslice_core::{Budget, PlaceId};
use pnslice_draw::Picture;
use pnslice_formats::Document;

use crate::error::Result;
use crate::model::Model;
use crate::output::format::{OutputFormat, Writer};
use crate::question::Slice;

/// A net or a slice, ready to be written in any format.
pub struct Export<'a> {
    model: &'a Model,
    slice: Option<&'a Slice>,
    criterion: &'a [PlaceId],
    context: bool,
    budget: Budget,
    /// It is built once for all formats.
    alone: OnceCell<Alone<'a>>,
}

/// What is exported as a net of its own, and the criterion among its places.
struct Alone<'a> {
    document: Cow<'a, Document>,
    criterion: Vec<PlaceId>,
}

impl<'a> Export<'a> {
    /// The whole net.
    pub fn new(model: &'a Model) -> Self {
        let (budget, alone) = (Budget::default(), OnceCell::new());
        Self { model, slice: None, criterion: &[], context: false, budget, alone }
    }

    /// Just this slice of it.
    pub fn of_slice(model: &'a Model, slice: &'a Slice) -> Self {
        Self { slice: Some(slice), ..Self::new(model) }
    }

    /// In pictures, makes these places stand out.
    pub fn with_criterion(self, criterion: &'a [PlaceId]) -> Self {
        Self { criterion, alone: OnceCell::new(), ..self }
    }

    /// In pictures, shows the slice over the whole net.
    pub fn in_context(self, context: bool) -> Self {
        Self { context, ..self }
    }

    /// Gives Graphviz this time, if that is over a minute.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Writes it. A format that cannot hold the net fails before it writes anything.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> Result<()> {
        match format.writer {
            Writer::Net(format) => pnslice_formats::write(&self.alone().document, format, out)?,
            Writer::Dot => self.picture().write_dot(out)?,
            Writer::Svg => self.picture().write_svg(out)?,
            Writer::Graphviz => {
                let mut dot = Vec::new();
                self.picture().write_dot(&mut dot)?;
                out.write_all(&format.render(&dot, self.budget)?)?;
            }
        }
        Ok(())
    }

    /// [`write`](Self::write) into memory.
    pub fn to_bytes(&self, format: OutputFormat) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).map(|_| bytes)
    }

    fn picture(&self) -> Picture<'_> {
        match self.slice {
            Some(Slice::Subnet(subnet)) if self.context => Picture::new(self.model.document())
                .with_criterion(self.criterion)
                .with_slice(subnet),
            _ => Picture::new(&self.alone().document).with_criterion(&self.alone().criterion),
        }
    }

    fn alone(&self) -> &Alone<'a> {
        self.alone.get_or_init(|| match self.slice {
            None => Alone {
                document: Cow::Borrowed(self.model.document()),
                criterion: self.criterion.to_vec(),
            },
            Some(Slice::Subnet(subnet)) => {
                let kept = subnet.places.to_vec();
                let among_kept = |place| kept.binary_search(place).ok().map(PlaceId::new);
                Alone {
                    document: Cow::Owned(self.model.document().slice(subnet)),
                    criterion: self.criterion.iter().filter_map(among_kept).collect(),
                }
            }
        })
    }
}
