//! `pnslice serve`: the workbench, as a page and a small JSON interface over the CLI's own calls.

mod failure;
mod guard;
mod nets;
mod runs;
mod shelf;

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use axum::extract::{DefaultBodyLimit, State};
use axum::http::header::CONTENT_TYPE;
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use pnslice_host::Runner;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use crate::arguments::{self, Global};
use crate::export::OutputFormat;
use crate::plugins::Plugins;
use crate::{Exit, input, report, terminal};
use failure::Failure;
use shelf::Shelf;

/// The requests, and the slicing runs, that may be computing at once; and those that may wait.
const WORKING: usize = 2;
const WAITING: usize = 16;

const ASSETS: [(&str, &str, &str); 8] = [
    ("/", "text/html", include_str!("../../web/index.html")),
    ("/style.css", "text/css", include_str!("../../web/style.css")),
    ("/main.js", "text/javascript", include_str!("../../web/main.js")),
    ("/api.js", "text/javascript", include_str!("../../web/api.js")),
    ("/dom.js", "text/javascript", include_str!("../../web/dom.js")),
    ("/picture.js", "text/javascript", include_str!("../../web/picture.js")),
    ("/panels.js", "text/javascript", include_str!("../../web/panels.js")),
    ("/viewport.js", "text/javascript", include_str!("../../web/viewport.js")),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A net to open at once
    net: Option<PathBuf>,
    /// The port; 0 picks a free one
    #[arg(long, default_value_t = 8642)]
    port: u16,
    /// The address to listen on. Anyone who can reach it can use the workbench
    #[arg(long, visible_alias = "host", value_name = "ADDRESS", default_value = "127.0.0.1")]
    bind: IpAddr,
    /// Also answer to this host name; repeatable
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// The largest file that may be uploaded
    #[arg(long, value_name = "SIZE", default_value = "64MiB", value_parser = arguments::size)]
    max_upload: u64,
}

struct Workbench {
    global: Global,
    plugins: Plugins,
    formats: Vec<OutputFormat>,
    max_upload: u64,
    /// The net from the command line, which is never put away.
    first: Option<Arc<nets::Opened>>,
    nets: Shelf<nets::Opened>,
    runs: Shelf<runs::Run>,
    idle_runners: Mutex<Vec<Runner>>,
    requests: Gate,
    slicing: Gate,
}

type Shared = State<Arc<Workbench>>;

/// Lets a few computations run and a few more wait, and turns the rest away.
#[derive(Clone)]
struct Gate {
    admitted: Arc<Semaphore>,
    working: Arc<Semaphore>,
}

impl Gate {
    fn new() -> Self {
        Self {
            admitted: Arc::new(Semaphore::new(WORKING + WAITING)),
            working: Arc::new(Semaphore::new(WORKING)),
        }
    }

    /// The permits go with the work, so a client that hangs up frees none early.
    fn enter<T: Send + 'static, F: FnOnce() -> T + Send + 'static>(
        &self,
        work: F,
    ) -> Result<impl Future<Output = Result<T, Failure>> + use<T, F>, Failure> {
        let admission =
            Arc::clone(&self.admitted).try_acquire_owned().map_err(|_| Failure::busy())?;
        let working = Arc::clone(&self.working);
        Ok(async move {
            let permits = (admission, working.acquire_owned().await);
            let done = tokio::task::spawn_blocking(move || (work(), permits).0);
            done.await.map_err(|_| Failure::internal())
        })
    }
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let first = arguments.net.as_ref().map(|file| {
        input::net(file, global).map(|document| nets::Opened::new(document, file.clone()))
    });
    let plugins = Plugins::load(global, true)?;
    plugins.requested()?;
    plugins.report_problems();
    let has_graphviz = OutputFormat::PDF.check_available().is_ok();
    let offered = |format: &OutputFormat| {
        !format.needs_graphviz() || (has_graphviz && ["pdf", "png", "eps"].contains(&format.name))
    };
    let workbench = Workbench {
        global: global.clone(),
        plugins,
        formats: OutputFormat::all().filter(offered).collect(),
        max_upload: arguments.max_upload,
        first: first.transpose()?.map(Arc::new),
        nets: Shelf::new(8),
        runs: Shelf::new(2 * (WORKING + WAITING)),
        idle_runners: Mutex::default(),
        requests: Gate::new(),
        slicing: Gate::new(),
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async {
        let wanted = SocketAddr::new(arguments.bind, arguments.port);
        let listener = tokio::net::TcpListener::bind(wanted).await.with_context(|| format!("cannot listen on {wanted}; --port picks another port"))?;
        let url = format!("http://{}/", listener.local_addr()?);
        if !arguments.bind.is_loopback() {
            terminal::warn("the workbench has no login: anyone who can reach this address can use it and see its nets");
        }
        terminal::print_line(if global.json { json!({"url": url}).to_string() } else { format!("The workbench is at {url} (Ctrl-C stops it)") })?;
        let hosts = guard::Hosts { names: arguments.allow_host.clone(), any_address: !arguments.bind.is_loopback() };
        axum::serve(listener, router(workbench, hosts)).await?;
        Ok(Exit::Answered)
    })
}

fn router(workbench: Workbench, hosts: guard::Hosts) -> Router {
    let assets = ASSETS.into_iter().fold(Router::new(), |router, (path, kind, content)| {
        router.route(
                path,
                get(move || async move {
                    ([(CONTENT_TYPE, format!("{kind}; charset=utf-8"))], content)
                }),
            )
    });
    assets
        .route("/api/setup", get(setup))
        .route("/api/examples/{name}", post(nets::example))
        .route("/api/nets", post(nets::upload))
        .route("/api/nets/{net}", get(nets::describe))
        .route("/api/nets/{net}/play", post(nets::play))
        .route("/api/nets/{net}/runs", post(runs::start))
        .route("/api/runs/{run}", get(runs::status).delete(runs::cancel))
        .route("/api/runs/{run}/{algorithm}", get(runs::download))
        .layer(DefaultBodyLimit::max(8 << 20))
        .layer(middleware::from_fn_with_state(Arc::new(hosts), guard::check))
        .with_state(Arc::new(workbench))
}

async fn setup(State(workbench): Shared) -> Json<Value> {
    Json(json!({
        "algorithms": workbench.plugins.all().iter().map(report::algorithm_json).collect::<Vec<_>>(),
        "formats": workbench.formats.iter().map(|format| format.name).collect::<Vec<_>>(),
        "examples": nets::EXAMPLES.map(|(name, title, _)| json!({"name": name, "title": title})),
        "net": workbench.first.as_ref().map(|_| nets::FIRST),
        "max_upload": workbench.max_upload,
    }))
}
