//! A net or a slice in any format.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::io::{BufWriter, Write};

use pnslice_core::{Budget, Control, Node, PlaceId, Subnet, TransitionId};
use pnslice_draw::{Figure, Picture};
use pnslice_formats::{Colours, Document, Format};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::names::captions::Captions;
use crate::output::alone::Alone;
use crate::output::checkers::{prepare_pnml, with_idle_nodes};
use crate::output::format::{OutputFormat, Writer, characters_warning, graphviz_control};
use crate::output::scene::Scene;
use crate::output::watched::Watched;
use crate::report::section::Section;
use crate::slice::Slice;

/// A net or a slice, ready to be written in any format.
pub struct Export<'a> {
    model: &'a Model,
    slice: Option<&'a Slice>,
    criterion: &'a [PlaceId],
    run: Option<&'a [TransitionId]>,
    cycle: &'a [TransitionId],
    blamed: Vec<Node>,
    context: bool,
    folded: bool,
    unbound: bool,
    is_for_checker: bool,
    budget: Budget,
    /// The export as a net of its own, built once for all formats.
    alone: OnceCell<Alone<'a>>,
}

impl<'a> Export<'a> {
    /// The whole net.
    pub fn new(model: &'a Model) -> Self {
        let (budget, alone) = (Budget::default(), OnceCell::new());
        Self {
            model,
            slice: None,
            criterion: &[],
            run: None,
            cycle: &[],
            blamed: Vec::new(),
            context: false,
            folded: false,
            unbound: false,
            is_for_checker: false,
            budget,
            alone,
        }
    }

    /// Just this slice of the net.
    pub fn of_slice(model: &'a Model, slice: &'a Slice) -> Self {
        Self { slice: Some(slice), ..Self::new(model) }
    }

    /// In pictures, makes these places stand out.
    pub fn with_criterion(self, criterion: &'a [PlaceId]) -> Self {
        Self { criterion, alone: OnceCell::new(), ..self }
    }

    /// In pictures, numbers the steps of this run, and shows the marking where it ends.
    pub fn with_run(self, run: &'a [TransitionId]) -> Self {
        Self { run: Some(run), ..self }
    }

    /// In pictures, marks and numbers the steps of a loop that follows the run.
    pub fn with_cycle(self, cycle: &'a [TransitionId]) -> Self {
        Self { cycle, ..self }
    }

    /// In pictures, marks these few nodes as the ones to blame.
    pub fn blaming(self, nodes: impl IntoIterator<Item = Node>) -> Self {
        Self { blamed: nodes.into_iter().collect(), ..self }
    }

    /// In pictures, shows the slice over the whole net, or among its neighbours if the net is large.
    pub fn in_context(self, context: bool) -> Self {
        Self { context, ..self }
    }

    /// In pictures of an unfolded net, shows the coloured nodes.
    pub fn folded(self, folded: bool) -> Self {
        Self { folded, ..self }
    }

    /// Keeps the coloured transitions without bindings if the formula may test one, so that the
    /// formula can be checked on a coloured slice. A result that does not itself answer its
    /// question is marked as meant for a model checker.
    pub(crate) fn for_section(self, section: &Section) -> Self {
        let is_for_checker = match self.slice {
            Some(Slice::Reduced(_)) => section.has_formula_or_goal(),
            _ => section.formula.is_some() && section.goal.is_none(),
        };
        let unbound = section.formula.as_ref().is_some_and(|it| it.tests_transitions());
        Self { unbound, is_for_checker, ..self }
    }

    /// Gives Graphviz this time, if that is over a minute.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Writes the export, and returns warnings of what the format left out. A format that cannot
    /// hold the net fails before anything is written.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> Result<Vec<String>> {
        let control = if format.needs_graphviz() {
            graphviz_control(self.budget)
        } else {
            Control::unlimited()
        };
        self.write_under(format, out, &control)
    }

    /// [`write`](Self::write) under a budget, whose clock starts anew. A layout that runs out of time
    /// is only less tidy. Anything else then fails, but gets more time for each MiB that it writes.
    pub fn write_within(
        &self,
        format: OutputFormat,
        out: &mut dyn Write,
        control: &Control,
    ) -> Result<Vec<String>> {
        let control = control.for_stage();
        let mut out = BufWriter::with_capacity(1 << 16, Watched::new(out, &control));
        let written = self
            .write_under(format, &mut out, &control)
            .and_then(|it| Ok(out.flush().map(|()| it)?));
        out.into_parts().0.stop.map_or(written, |stop| Err(Error::WritingStopped(stop)))
    }

    fn write_under(
        &self,
        format: OutputFormat,
        out: &mut dyn Write,
        control: &Control,
    ) -> Result<Vec<String>> {
        let colours = self
            .model
            .document()
            .colours()
            .filter(|_| self.folded || self.model.is_only_structure());
        if let Some(colours) = colours.filter(|_| format.is_picture()) {
            return self.write_folded(colours, format, out, control);
        }
        match format.resolved(self.model.document().origin()).writer {
            Writer::Net(format) => return self.write_net(format, out, control),
            Writer::Same => {
                return match self.slice {
                    Some(Slice::Subnet(subnet)) => self.model.write_same(subnet, self.unbound, out),
                    Some(Slice::Reduced(_)) => Err(Error::ReducedAsSame),
                    None => self.model.write_same(&Subnet::whole(self.model.net()), false, out),
                };
            }
            Writer::Dot => self.draw(|picture| picture.write_dot(out))?,
            Writer::Svg => self.draw(|picture| picture.write_svg_within(out, control))?,
            Writer::Tikz => {
                let unknown = self.draw(|picture| picture.write_tikz_within(out, control))?;
                return Ok(characters_warning(
                    "pdflatex may stop at",
                    &unknown,
                    "use lualatex with a font for them, or the format svg",
                ));
            }
            Writer::Pdf | Writer::Png => {
                let drawn = self.slice.map(|it| it.sizes(self.model.net()));
                Figure::check_room(drawn.unwrap_or(self.model.net().sizes()), control)?;
                let mut svg = Vec::new();
                self.draw(|picture| picture.write_svg_within(&mut svg, control))?;
                return format.render_svg(svg, out, control);
            }
            Writer::Graphviz => {
                let mut dot = Vec::new();
                self.draw(|picture| picture.write_dot(&mut dot))?;
                out.write_all(&format.render(&dot, control)?)?;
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
        control: &Control,
    ) -> Result<Vec<String>> {
        let slice = match self.slice {
            Some(Slice::Subnet(subnet)) => Some(Slice::Subnet(colours.fold(subnet))),
            Some(Slice::Reduced(_)) => {
                return Export {
                    folded: false,
                    blamed: Vec::new(),
                    alone: OnceCell::new(),
                    ..*self
                }
                .write_under(format, out, control);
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
            .blaming(self.blamed.iter().map(|&node| colours.fold_node(node)))
            .in_context(self.context)
            .write_under(format, out, control)
    }

    fn write_net(
        &self,
        format: Format,
        out: &mut dyn Write,
        control: &Control,
    ) -> Result<Vec<String>> {
        self.model.require_tokens(&format!("the {} format", format.name()))?;
        let mut document = Cow::Borrowed(&*self.alone().document);
        // TINA's editor lays out nothing by itself.
        if format == Format::Ndr
            && document.net.nodes().all(|node| document.position(node).is_none())
        {
            let places: Vec<_> = Picture::new(&document).positions_within(control).collect();
            places.into_iter().for_each(|(node, at)| document.to_mut().set_position(node, at));
        }
        let is_part = !matches!(self.slice, Some(Slice::Reduced(_)));
        if format == Format::Lola
            && !is_part
            && document.net.place_count().min(document.net.transition_count()) == 0
        {
            document.to_mut().net = with_idle_nodes(&document.net)?;
        }
        let is_pnml = matches!(format, Format::Pnml | Format::Iso);
        let mut warnings =
            if self.is_for_checker && is_pnml { prepare_pnml(&mut document) } else { Vec::new() };
        pnslice_formats::write(&document, format, out)?;
        let losses = match is_part {
            true => pnslice_formats::losses(self.model.document(), format),
            false => self.lost_final_markings().filter(|_| !self.is_for_checker),
        };
        warnings.extend(losses.into_iter().chain(pnslice_formats::caveats(&document, format)));
        Ok(warnings)
    }

    /// Passes the export's picture to `draw`. Nodes keep the labels that they have in the whole
    /// net.
    pub(crate) fn draw<T>(&self, draw: impl FnOnce(Picture) -> T) -> T {
        let labelled = |document: &Document, nodes: &mut dyn Iterator<Item = Node>| {
            let captions = Captions::new(document);
            nodes.map(|node| captions.of(node)).collect::<Vec<_>>()
        };
        let (model, net) = (self.model, self.model.net());
        let mut criterion = self.criterion.to_vec();
        criterion.sort_unstable();
        let is_in_context = self.context && matches!(self.slice, Some(Slice::Subnet(_)));
        if is_in_context || self.run.is_some() || !self.blamed.is_empty() {
            let part = match self.slice {
                Some(Slice::Subnet(part)) => part.clone(),
                _ => Subnet::whole(net),
            };
            return Scene {
                model,
                part,
                criterion,
                run: self.run,
                cycle: self.cycle,
                blamed: &self.blamed,
            }
            .draw(self.context, draw);
        }
        let whole =
            Picture::new(model.document()).pinned(model.pinned()).with_criterion(&criterion);
        let alone = || Picture::new(&self.alone().document).with_criterion(&self.alone().criterion);
        let (picture, labels) = match self.slice {
            None => (whole, labelled(model.document(), &mut net.nodes())),
            Some(Slice::Subnet(part)) => (alone(), labelled(model.document(), &mut part.nodes())),
            Some(Slice::Reduced(new)) => (alone(), labelled(self.document(), &mut new.net.nodes())),
        };
        draw(picture.with_labels(&labels))
    }

    fn alone(&self) -> &Alone<'a> {
        self.alone.get_or_init(|| Alone::of(self.model, self.slice, self.criterion))
    }
}
