//! Which request goes where.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use pnslice_api::json::Algorithm;

use crate::workbench::{FIRST, Shared, Workbench};
use crate::{guard, json, nets, runs};

const ASSETS: [(&str, &str, &str); 8] = [
    ("/", "text/html", include_str!("../web/index.html")),
    ("/style.css", "text/css", include_str!("../web/style.css")),
    ("/main.js", "text/javascript", include_str!("../web/main.js")),
    ("/api.js", "text/javascript", include_str!("../web/api.js")),
    ("/dom.js", "text/javascript", include_str!("../web/dom.js")),
    ("/picture.js", "text/javascript", include_str!("../web/picture.js")),
    ("/panels.js", "text/javascript", include_str!("../web/panels.js")),
    ("/viewport.js", "text/javascript", include_str!("../web/viewport.js")),
];

pub fn router(workbench: Workbench) -> Router {
    let hosts = guard::Hosts {
        names: workbench.settings.hosts.clone(),
        any_address: !workbench.settings.address.ip().is_loopback(),
    };
    let mut assets = Router::new();
    for (path, kind, content) in ASSETS {
        let headers = [(CONTENT_TYPE, format!("{kind}; charset=utf-8"))];
        assets = assets.route(path, get((headers, content)));
    }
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

async fn setup(State(workbench): Shared) -> Response {
    let settings = &workbench.settings;
    let examples = settings.examples.iter();
    let setup = json::Setup {
        algorithms: settings
            .algorithms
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
    };
    Json(setup).into_response()
}
