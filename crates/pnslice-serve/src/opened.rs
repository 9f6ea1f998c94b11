//! A net that the workbench holds.

use std::path::Path;
use std::sync::OnceLock;

use axum::body::Bytes;
use pnslice_api::core::{Control, Net, Node, Sizes};
use pnslice_api::formats::{Colours, Origin};
use pnslice_api::{
    Baseline, Editor, Export, Finder, Labels, Model, OutputFormat, ReadOptions, Result,
};

use crate::json;

pub struct Opened {
    /// The net. The name of its file is only ever shown: in messages, and in the equivalent
    /// command.
    pub model: Model,
    /// Which of the file's nets was asked for.
    pub picked: Option<String>,
    /// The file, if the net can be edited. The page keeps it beside the edits.
    pub source: Option<Bytes>,
    /// The properties at the initial marking, once a run has needed them.
    pub baseline: OnceLock<Baseline>,
    editor: OnceLock<Option<Editor>>,
    /// The SVG of the net as it is, and of the coloured net that it unfolds.
    pictures: [OnceLock<Option<String>>; 2],
}

/// Whether a picture of this size can still be read, and moved about smoothly. The figures are
/// judgements.
pub fn is_drawable(sizes: Sizes) -> bool {
    sizes.nodes() <= 1_500 && sizes.arcs <= 4_000
}

fn labels(net: &Net) -> json::ByKind<String> {
    let labels = Labels::new(net);
    json::ByKind::of(net, |node| labels.of(node).into())
}

impl Opened {
    pub fn new(model: Model) -> Self {
        let (baseline, editor, pictures) = Default::default();
        Self { model, picked: None, source: None, baseline, editor, pictures }
    }

    pub fn read(
        bytes: Bytes,
        file: &Path,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Self> {
        let model = Model::read_within(&bytes[..], file, options, control)?;
        let source = is_drawable(model.net().sizes()).then_some(bytes);
        Ok(Self { source, picked: options.net.clone(), ..Self::new(model) })
    }

    /// The net, starting from the marking that these steps reach.
    pub fn after(&self, steps: &[u32]) -> Result<Model> {
        let marking = self.model.replay(&Finder::new(self.model.net()).at(steps)?)?;
        self.model.clone().with_marking(marking)
    }

    /// An estimate of the bytes that keeping this net takes. A net that is drawn counts ten times
    /// as much for each node and arc, for its pictures and its editor.
    pub fn weight(&self) -> usize {
        let sizes = self.model.net().sizes();
        let for_each = if is_drawable(sizes) { 600 } else { 60 };
        100_000
            + for_each * (sizes.nodes() + sizes.arcs)
            + 2 * self.source.as_ref().map_or(0, Bytes::len)
    }

    /// Only what is drawn can be edited.
    pub fn editor(&self) -> Option<&Editor> {
        let make =
            || is_drawable(self.model.net().sizes()).then(|| Editor::new(&self.model).ok())?;
        self.editor.get_or_init(make).as_ref()
    }

    fn picture(&self, net: &Net, folded: bool) -> Option<&str> {
        let draw = || Export::new(&self.model).folded(folded).to_bytes(OutputFormat::SVG);
        let text = || String::from_utf8(is_drawable(net.sizes()).then(draw)?.ok()?).ok();
        self.pictures[usize::from(folded)].get_or_init(text).as_deref()
    }

    fn folded(&self, colours: &Colours) -> Option<json::Folded<'_>> {
        let (origins, net) = (colours.origins()?, &colours.folded().net);
        let range = |node: Node| [origins.nodes(node).start, origins.nodes(node).end];
        Some(json::Folded {
            ids: json::ByKind::of(net, |node| net.id(node).into()),
            labels: labels(net),
            ranges: json::ByKind::of(net, range),
            svg: self.picture(net, true),
        })
    }

    pub fn json<'a>(&'a self, key: &'a str) -> json::Net<'a> {
        let (model, net) = (&self.model, self.model.net());
        let node = |node| pnslice_api::json::Node::of(net, node);
        let nodes = json::ByKind::of(net, node);
        json::Net {
            key,
            name: model.name(),
            file: model.file().file_name().unwrap_or_default().to_string_lossy(),
            picked: self.picked.as_deref(),
            others: model.document().other_nets(),
            summary: model.summary(),
            warnings: model.warnings(),
            losses: OutputFormat::all()
                .filter_map(|format| Some((format.name, Export::new(model).losses(format)?)))
                .collect(),
            own_places: model.own_places().len(),
            places: nodes.places,
            transitions: nodes.transitions,
            labels: labels(net),
            short: is_drawable(net.sizes()).then(|| {
                let short = model.labels().shortened();
                json::ByKind::of(net, |node| short.of(node).into())
            }),
            end: model
                .document()
                .final_markings()
                .iter()
                .flatten()
                .map(|&(place, _)| place)
                .collect(),
            svg: self.picture(net, false),
            folded: model.document().colours().and_then(|colours| self.folded(colours)),
            keeps_ids: model.document().origin() == Origin::Xml,
            has_positions: net.nodes().any(|node| model.document().position(node).is_some()),
            only_structure: model.is_only_structure(),
            editable: is_drawable(net.sizes()) && model.document().colours().is_none(),
        }
    }
}
