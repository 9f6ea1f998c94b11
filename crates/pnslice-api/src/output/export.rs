//! A net or a slice in any format.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::io::Write;

use pnslice_core::{ArcKind, Budget, Net, NetBuilder, Node, PlaceId, Reduction, Subnet};
use pnslice_draw::{Picture, svg_to_pdf, svg_to_png};
use pnslice_formats::{Colours, Document, Format};
use pnslice_formula::Formula;

use crate::error::{Error, Result};
use crate::model::Model;
use crate::names::labels::Labels;
use crate::output::format::{OutputFormat, Writer};
use crate::question::Slice;

/// A net or a slice, ready to be written in any format.
pub struct Export<'a> {
    model: &'a Model,
    slice: Option<&'a Slice>,
    criterion: &'a [PlaceId],
    context: bool,
    folded: bool,
    unbound: bool,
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
        Self {
            model,
            slice: None,
            criterion: &[],
            context: false,
            folded: false,
            unbound: false,
            budget,
            alone,
        }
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

    /// In pictures of an unfolded net, shows the coloured nodes.
    pub fn folded(self, folded: bool) -> Self {
        Self { folded, ..self }
    }

    /// Keeps the coloured transitions without bindings if the formula may test one, so that it can be
    /// checked on a coloured slice.
    pub(crate) fn for_formula(self, formula: Option<&Formula>) -> Self {
        Self { unbound: formula.is_some_and(|it| it.tests_transitions()), ..self }
    }

    /// Gives Graphviz this time, if that is over a minute.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Writes it, and returns warnings of what the format left out. A format that cannot hold the
    /// net fails before it writes anything.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> Result<Vec<String>> {
        let colours = self
            .model
            .document()
            .colours()
            .filter(|_| self.folded || self.model.is_only_structure());
        if let Some(colours) = colours.filter(|_| format.is_picture()) {
            return self.write_folded(colours, format, out);
        }
        match format.resolved(self.model.document().origin()).writer {
            Writer::Net(format) => return self.write_net(format, out),
            Writer::Same => {
                return match self.slice {
                    Some(Slice::Subnet(subnet)) => self.model.write_same(subnet, self.unbound, out),
                    Some(Slice::Reduced(_)) => Err(Error::ReducedAsSame),
                    None => self.model.write_same(&Subnet::whole(self.model.net()), false, out),
                };
            }
            Writer::Dot => self.draw(|picture| picture.write_dot(out))?,
            Writer::Svg => self.draw(|picture| picture.write_svg(out))?,
            Writer::Tikz => self.draw(|picture| picture.write_tikz(out))?,
            Writer::Pdf => out.write_all(&svg_to_pdf(&self.to_bytes(OutputFormat::SVG)?)?)?,
            Writer::Png => out.write_all(&svg_to_png(&self.to_bytes(OutputFormat::SVG)?)?)?,
            Writer::Graphviz => {
                let mut dot = Vec::new();
                self.draw(|picture| picture.write_dot(&mut dot))?;
                out.write_all(&format.render(&dot, self.budget)?)?;
            }
        }
        Ok(Vec::new())
    }

    /// [`write`](Self::write) into memory, without the warnings.
    pub fn to_bytes(&self, format: OutputFormat) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).map(|_| bytes)
    }

    /// The warning of what a format leaves out of the input. All slices of a net share it.
    pub fn losses(&self, format: OutputFormat) -> Option<String> {
        let document = self.model.document();
        match format.resolved(document.origin()).writer {
            Writer::Net(format) => pnslice_formats::losses(document, format),
            _ => None,
        }
    }

    /// What is exported, as a net of its own.
    pub fn document(&self) -> &Document {
        &self.alone().document
    }

    /// The warning that a reduced net lacks a final marking of the input.
    pub fn lost_final_markings(&self) -> Option<String> {
        let count = |document: &Document| document.final_markings().len();
        let text =
            "a reduced net keeps a final marking only if the criterion has all its marked places";
        (count(self.document()) < count(self.model.document())
            && matches!(self.slice, Some(Slice::Reduced(_))))
        .then(|| text.into())
    }

    fn write_folded(
        &self,
        colours: &Colours,
        format: OutputFormat,
        out: &mut dyn Write,
    ) -> Result<Vec<String>> {
        let slice = match self.slice {
            Some(Slice::Subnet(subnet)) => Some(Slice::Subnet(colours.fold(subnet))),
            Some(Slice::Reduced(_)) => {
                return Export { folded: false, alone: OnceCell::new(), ..*self }
                    .write(format, out);
            }
            None => None,
        };
        let fold = |&place: &PlaceId| match colours.fold_node(place.into()) {
            Node::Place(place) => Some(place),
            Node::Transition(_) => None,
        };
        let (model, criterion) = (
            Model::from_document(colours.folded().clone()),
            self.criterion.iter().filter_map(fold).collect::<Vec<_>>(),
        );
        Export { slice: slice.as_ref(), ..Export::new(&model) }
            .with_criterion(&criterion)
            .in_context(self.context)
            .with_budget(self.budget)
            .write(format, out)
    }

    fn write_net(&self, format: Format, out: &mut dyn Write) -> Result<Vec<String>> {
        self.model.require_tokens(&format!("the {} format", format.name()))?;
        let mut document = Cow::Borrowed(&*self.alone().document);
        // TINA's editor lays out nothing by itself.
        if format == Format::Ndr
            && document.net.nodes().all(|node| document.position(node).is_none())
        {
            let places: Vec<_> = Picture::new(&document).positions().collect();
            places.into_iter().for_each(|(node, at)| document.to_mut().set_position(node, at));
        }
        let is_part = !matches!(self.slice, Some(Slice::Reduced(_)));
        if format == Format::Lola
            && !is_part
            && document.net.place_count().min(document.net.transition_count()) == 0
        {
            document.to_mut().net = with_idle_nodes(&document.net)?;
        }
        pnslice_formats::write(&document, format, out)?;
        let losses = match is_part {
            true => pnslice_formats::losses(self.model.document(), format),
            false => self.lost_final_markings(),
        };
        Ok(losses.into_iter().chain(pnslice_formats::caveats(&document, format)).collect())
    }

    /// Nodes keep the labels that they have in the whole net.
    pub(crate) fn draw<T>(&self, draw: impl FnOnce(Picture) -> T) -> T {
        let labelled = |net: &Net, nodes: &mut dyn Iterator<Item = Node>| {
            let labels = Labels::new(net);
            nodes.map(|node| labels.of(node).into_owned()).collect::<Vec<_>>()
        };
        let (model, net) = (self.model, self.model.net());
        let whole =
            Picture::new(model.document()).pinned(model.pinned()).with_criterion(self.criterion);
        let alone = || Picture::new(&self.alone().document).with_criterion(&self.alone().criterion);
        let (picture, labels) = match self.slice {
            None => (whole, labelled(net, &mut net.nodes())),
            Some(Slice::Subnet(part)) if self.context => {
                (whole.with_slice(part), labelled(net, &mut net.nodes()))
            }
            Some(Slice::Subnet(part)) => (alone(), labelled(net, &mut part.nodes())),
            Some(Slice::Reduced(new)) => (alone(), labelled(&new.net, &mut new.net.nodes())),
        };
        draw(picture.with_labels(&labels))
    }

    fn alone(&self) -> &Alone<'a> {
        self.alone.get_or_init(|| match self.slice {
            None => Alone {
                document: Cow::Borrowed(self.model.document()),
                criterion: self.criterion.to_vec(),
            },
            Some(Slice::Reduced(reduction)) => {
                let counterparts = reduction.counterparts(self.model.net());
                let document = reduced(self.model.document(), reduction, self.criterion);
                let criterion =
                    self.criterion.iter().filter_map(|place| counterparts[place.index()]).collect();
                Alone { document: Cow::Owned(document), criterion }
            }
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

/// A transition is silent if all that it stands for are. A final marking stays if it has tokens only
/// in observed places, since a reduction keeps nothing of the others.
fn reduced(original: &Document, reduction: &Reduction, observed: &[PlaceId]) -> Document {
    let mut document = Document::new(&original.id, reduction.net.clone());
    document.name.clone_from(&original.name);
    if original.net.transitions().any(|it| original.is_silent(it)) {
        for transition in reduction.net.transitions() {
            if reduction.origins(transition).into_iter().all(|it| original.is_silent(it)) {
                document.set_silent(transition);
            }
        }
    }
    let counterparts = reduction.counterparts(&original.net);
    let kept = |&(place, tokens): &(PlaceId, u64)| {
        counterparts[place.index()].filter(|_| observed.contains(&place)).zip(Some(tokens))
    };
    for marked in original.final_markings() {
        if let Some(marked) = marked.iter().map(kept).collect() {
            document.add_final_marking(marked);
        }
    }
    document
}

/// LoLA needs a place and a transition, so a net without arcs gets an empty place and a transition
/// that waits for it.
fn with_idle_nodes(net: &Net) -> Result<Net<'static>> {
    let mut builder = NetBuilder::with_nodes_of(net);
    let longest = net
        .nodes()
        .map(|node| net.id(node))
        .filter(|id| id.starts_with("never"))
        .map(str::len)
        .max();
    let id = |end: &str| format!("never{}{end}", "_".repeat(longest.unwrap_or(1)));
    let (place, transition) = (builder.place(&id("marked"), 0), builder.transition(&id("fired")));
    builder.arc(ArcKind::Input, place, transition, 1);
    builder.build().map_err(Error::Marking)
}
