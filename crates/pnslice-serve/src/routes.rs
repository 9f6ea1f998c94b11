//! Which request goes where.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, State};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use pnslice_api::json::Algorithm;

use crate::failure::Failure;
use crate::plugins::Version;
use crate::served::FIRST;
use crate::workbench::{Shared, Workbench};
use crate::{assets, checking, download, editing, graphs, guard, json, nets, runs};

pub fn router(workbench: Workbench) -> Router {
    let hosts = guard::Hosts {
        names: workbench.settings.hosts.clone(),
        any_address: !workbench.settings.address.ip().is_loopback(),
    };
    assets::router()
        .route("/api/setup", get(setup))
        .route("/api/examples/{name}", post(nets::example))
        .route("/api/nets", post(nets::upload))
        .route("/api/nets/{net}", get(nets::describe))
        .route("/api/served", get(nets::served))
        .route("/api/layout", post(editing::tidy))
        .route("/api/nets/{net}/draft", get(editing::draft).post(editing::revise))
        .route("/api/nets/{net}/source", get(editing::source))
        .route("/api/nets/{net}/file", get(download::net))
        .route("/api/nets/{net}/check", post(checking::check))
        .route("/api/nets/{net}/properties", post(checking::properties))
        .route("/api/nets/{net}/picture", post(checking::picture))
        .route("/api/nets/{net}/graph", post(graphs::explore))
        .route("/api/nets/{net}/play", post(nets::play))
        .route("/api/nets/{net}/runs", post(runs::start))
        .route("/api/runs/{run}", get(runs::status).delete(runs::cancel))
        .route("/api/runs/{run}/{algorithm}", get(download::slice))
        .route("/api/runs/{run}/{algorithm}/why", post(runs::why))
        .layer(DefaultBodyLimit::max(8 << 20))
        .layer(middleware::from_fn_with_state(Arc::new(hosts), guard::check))
        .with_state(Arc::new(workbench))
}

async fn setup(State(workbench): Shared) -> Result<Response, Failure> {
    let Version { algorithms, number } = workbench.compute(|it| it.plugins.current()).await?;
    let may_change =
        !algorithms.problems().is_empty() || algorithms.all().iter().any(|it| !it.is_stock());
    let settings = &workbench.settings;
    let examples = settings.examples.iter();
    let setup = json::Setup {
        algorithms: algorithms
            .all()
            .iter()
            .filter(|it| !it.description().is_reducer())
            .map(Algorithm::of)
            .collect(),
        formats: workbench.formats.iter().map(|format| format.name).collect(),
        examples: examples
            .map(|each| json::Example { name: each.name, title: each.title })
            .collect(),
        net: settings.first.as_ref().map(|_| FIRST),
        max_upload: settings.max_upload,
        max_graph: graphs::MOST_MARKINGS,
        plugins: may_change.then_some(number),
        warnings: algorithms.problems().iter().map(ToString::to_string).collect(),
    };
    Ok(Json(setup).into_response())
}
