//! What all requests share.

use std::sync::{Arc, Weak};

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use pnslice_api::core::{Control, Monitor};
use pnslice_api::{Model, OutputFormat};

use crate::cache::Cache;
use crate::failure::Failure;
use crate::gate::{Gate, WAITING, WORKING};
use crate::opened::Opened;
use crate::plugins::Plugins;
use crate::run::Run;
use crate::served::{FIRST, Served};
use crate::settings::Settings;
use crate::tab::Tab;

/// The key of a net without nodes, to start drawing from.
const EMPTY: &str = "empty";
/// About the bytes that the nets may take together. That is 16 uploads of the largest default size.
const ROOM: usize = 1 << 30;

pub struct Workbench {
    pub settings: Settings,
    pub plugins: Plugins,
    pub formats: Vec<OutputFormat>,
    pub served: Option<Served>,
    empty: Arc<Opened>,
    pub nets: Cache<Opened>,
    pub runs: Cache<Run>,
    pub requests: Gate,
    pub slicing: Gate,
    /// Checks run unasked, and must hold up neither an edit nor a question.
    checking: Gate,
}

pub type Shared = State<Arc<Workbench>>;

impl Workbench {
    pub fn new(settings: Settings) -> Self {
        let is_offered = |format: &OutputFormat| {
            !format.needs_graphviz() || (format.name == "eps" && format.check_available().is_ok())
        };
        Self {
            plugins: Plugins::new(&settings.algorithms),
            formats: OutputFormat::all().filter(is_offered).collect(),
            served: settings.first.clone().map(Served::new),
            empty: Arc::new(Opened::new(Model::from_net("net", Default::default()))),
            nets: Cache::new(ROOM),
            // A run weighs 1. There is room for all that can be under way, and for finished ones.
            runs: Cache::new(4 * (WORKING + WAITING)),
            requests: Gate::new(),
            slicing: Gate::new(),
            checking: Gate::new(),
            settings,
        }
    }

    pub fn net(&self, key: &str) -> Result<Arc<Opened>, Failure> {
        let served =
            self.served.as_ref().map(Served::last).filter(|it| key == FIRST || key == it.key);
        let found = match served {
            Some(version) => Some(version.opened),
            None if key == EMPTY => Some(Arc::clone(&self.empty)),
            None => self.nets.get(key),
        };
        found.ok_or_else(|| Failure::missing("net"))
    }

    /// Keeps a net, and describes it.
    pub fn keep_net(&self, opened: Opened, tab: Tab) -> Response {
        let opened = Arc::new(opened);
        Json(opened.json(&self.nets.put(Arc::clone(&opened), tab, opened.weight()))).into_response()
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

    /// [`compute`](Self::compute) under the budget for a stage. The work is cancelled if the client
    /// hangs up.
    pub async fn compute_within<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self, &Control) -> pnslice_api::Result<T> + Send + 'static,
    ) -> Result<T, Failure> {
        self.while_wanted(&self.requests, work).await
    }

    /// [`compute_within`](Self::compute_within) for a check.
    pub async fn check_within<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self, &Control) -> pnslice_api::Result<T> + Send + 'static,
    ) -> Result<T, Failure> {
        self.while_wanted(&self.checking, work).await
    }

    async fn while_wanted<T: Send + 'static>(
        self: &Arc<Self>,
        gate: &Gate,
        work: impl FnOnce(&Self, &Control) -> pnslice_api::Result<T> + Send + 'static,
    ) -> Result<T, Failure> {
        let (waiting, shared) = (Arc::new(()), Arc::clone(self));
        let client = Client(Arc::downgrade(&waiting));
        let work = move || work(&shared, &Control::new(shared.settings.stage_budget, &client));
        Ok(gate.enter(work)?.await??)
    }
}

/// Whoever waits for a response. The server drops a request's future when its connection closes.
struct Client(Weak<()>);

impl Monitor for Client {
    fn cancelled(&self) -> bool {
        self.0.strong_count() == 0
    }
}
