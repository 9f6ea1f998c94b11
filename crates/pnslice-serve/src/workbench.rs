//! What all requests share.

use std::sync::Arc;

use axum::extract::State;
use pnslice_api::OutputFormat;

use crate::failure::Failure;
use crate::gate::{Gate, WAITING, WORKING};
use crate::opened::Opened;
use crate::run::Run;
use crate::settings::Settings;
use crate::shelf::Shelf;

/// The key of the net that it was started with.
pub const FIRST: &str = "first";

pub struct Workbench {
    pub settings: Settings,
    pub formats: Vec<OutputFormat>,
    /// It is never put away.
    first: Option<Arc<Opened>>,
    pub nets: Shelf<Opened>,
    pub runs: Shelf<Run>,
    pub requests: Gate,
    pub slicing: Gate,
}

pub type Shared = State<Arc<Workbench>>;

impl Workbench {
    pub fn new(settings: Settings) -> Self {
        let has_graphviz = OutputFormat::PDF.check_available().is_ok();
        let is_offered = |format: &OutputFormat| {
            !format.needs_graphviz()
                || (has_graphviz && ["pdf", "png", "eps"].contains(&format.name))
        };
        Self {
            formats: OutputFormat::all().filter(is_offered).collect(),
            first: settings.first.clone().map(Opened::new).map(Arc::new),
            nets: Shelf::new(8),
            runs: Shelf::new(2 * (WORKING + WAITING)),
            requests: Gate::new(),
            slicing: Gate::new(),
            settings,
        }
    }

    pub fn net(&self, key: &str) -> Result<Arc<Opened>, Failure> {
        let found = if key == FIRST { self.first.clone() } else { self.nets.get(key) };
        found.ok_or_else(|| Failure::missing("net"))
    }

    pub fn run(&self, key: &str) -> Result<Arc<Run>, Failure> {
        self.runs.get(key).ok_or_else(|| Failure::missing("run"))
    }

    /// Does a request's work off the server's thread, when its turn comes.
    pub async fn compute<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> pnslice_api::Result<T> + Send + 'static,
    ) -> Result<T, Failure> {
        let shared = Arc::clone(self);
        Ok(self.requests.enter(move || work(&shared))?.await??)
    }
}
