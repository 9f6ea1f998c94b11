//! A net that the workbench holds.

use std::sync::OnceLock;

use pnslice_api::core::Sizes;
use pnslice_api::json::Node;
use pnslice_api::{Baseline, Export, Model, OutputFormat};

use crate::json;

pub struct Opened {
    /// Its file is only ever shown: in messages, and in the equivalent command.
    pub model: Model,
    /// The properties at the initial marking, once a run has needed them.
    pub baseline: OnceLock<Baseline>,
    picture: OnceLock<Option<String>>,
}

/// Whether a picture of this size can still be read, and moved about smoothly.
pub fn is_drawable(sizes: Sizes) -> bool {
    sizes.nodes() <= 1_500 && sizes.arcs <= 4_000
}

impl Opened {
    pub fn new(model: Model) -> Self {
        Self { model, baseline: OnceLock::new(), picture: OnceLock::new() }
    }

    fn draw(&self) -> Option<String> {
        let draw = || Export::new(&self.model).to_bytes(OutputFormat::SVG);
        String::from_utf8(is_drawable(self.model.net().sizes()).then(draw)?.ok()?).ok()
    }

    pub fn json<'a>(&'a self, key: &'a str) -> json::Net<'a> {
        let (model, net) = (&self.model, self.model.net());
        json::Net {
            key,
            name: model.name(),
            summary: model.summary(),
            warnings: model.warnings(),
            losses: OutputFormat::all()
                .filter_map(|format| Some((format.name, Export::new(model).losses(format)?)))
                .collect(),
            places: net.places().map(|place| Node::of(net, place)).collect(),
            transitions: net.transitions().map(|transition| Node::of(net, transition)).collect(),
            svg: self.picture.get_or_init(|| self.draw()).as_deref(),
        }
    }
}
