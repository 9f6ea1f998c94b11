//! The routes that start, follow and cancel slicing runs, and say why a slice has a node.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, State};
use axum::response::{IntoResponse, Response};
use pnslice_api::core::{Net, Node, PlaceId, TransitionId};
use pnslice_api::{Chain, Error, Finder, Named};

use crate::failure::Failure;
use crate::json;
use crate::run::Run;
use crate::tab::Tab;
use crate::workbench::{Shared, Workbench};

pub async fn start(
    State(workbench): Shared,
    tab: Tab,
    Path(key): Path<String>,
    Json(order): Json<json::Order>,
) -> Result<Json<json::Started>, Failure> {
    let opened = workbench.net(&key)?;
    let run = Arc::new(
        workbench.compute(move |workbench| Run::new(opened, order, &workbench.plugins)).await?,
    );
    let (running, shared) = (Arc::clone(&run), Arc::clone(&workbench));
    let work = workbench
        .slicing
        .enter(move || running.execute(&shared.plugins, shared.settings.budget))?;
    let key = workbench.runs.put(Arc::clone(&run), tab, 1);
    tokio::spawn(async move {
        let failure = work.await.and_then(|done| Ok(done?)).err();
        run.set_task(None);
        run.state().detail = failure.map_or(String::new(), |Failure(_, why)| why);
    });
    Ok(Json(json::Started { key }))
}

pub async fn status(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Response, Failure> {
    let run = workbench.run(&key)?;
    let describe = move |_: &Workbench| Ok(Json(run.json(&run.state())).into_response());
    workbench.compute(describe).await
}

pub async fn cancel(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Json<json::Nothing>, Failure> {
    workbench.run(&key)?.cancel();
    Ok(Json(json::Nothing {}))
}

pub async fn why(
    State(workbench): Shared,
    Path((key, algorithm)): Path<(String, String)>,
    Json(asked): Json<json::Why>,
) -> Result<Response, Failure> {
    let run = workbench.run(&key)?;
    let (section, row) = run.row(&algorithm).ok_or_else(|| Failure::missing("slice"))?;
    let explain = move |_: &_| {
        let (model, net) = (&run.model, run.model.net());
        fn nodes<I: Named + Into<Node>>(
            net: &Net,
            indices: &[u32],
        ) -> pnslice_api::Result<Vec<Node>> {
            let found = Finder::<I>::new(net).at(indices)?;
            if found.is_empty() {
                Err(Error::NoSuchIndex)
            } else {
                Ok(found.into_iter().map(Into::into).collect())
            }
        }
        let nodes = match asked {
            json::Why::Place(at) => nodes::<PlaceId>(net, &[at]),
            json::Why::Transition(at) => nodes::<TransitionId>(net, &[at]),
            json::Why::Places(all) => nodes::<PlaceId>(net, &all),
            json::Why::Transitions(all) => nodes::<TransitionId>(net, &all),
        };
        let chain = Chain::of_nearest(model, &section, &row, &nodes?);
        let indices = json::ByKind::indices(chain.links.iter().map(|link| link.1));
        let why = pnslice_api::json::Why::of(model, &algorithm, &chain);
        Ok(Json(json::Because { why, links: chain.in_words(model), indices }).into_response())
    };
    workbench.compute(explain).await
}
