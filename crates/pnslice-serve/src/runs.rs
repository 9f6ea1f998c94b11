//! The routes that start, follow and cancel slicing runs, and download their slices.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use pnslice_api::{Export, OutputFormat, safe_name, stem};

use crate::failure::Failure;
use crate::json;
use crate::run::Run;
use crate::workbench::{Shared, Workbench};

pub async fn start(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(order): Json<json::Order>,
) -> Result<Json<json::Started>, Failure> {
    let opened = workbench.net(&key)?;
    let run = Arc::new(workbench.compute(move |_| Run::new(opened, &order)).await?);
    let (running, shared) = (Arc::clone(&run), Arc::clone(&workbench));
    let work = workbench.slicing.enter(move || running.execute(&shared.settings))?;
    let key = workbench.runs.put(Arc::clone(&run));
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
    let describe = move |workbench: &Workbench| {
        Ok(Json(run.json(&run.state(), &workbench.settings)).into_response())
    };
    workbench.compute(describe).await
}

pub async fn cancel(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Json<json::Nothing>, Failure> {
    workbench.run(&key)?.cancel();
    Ok(Json(json::Nothing {}))
}

pub async fn download(
    State(workbench): Shared,
    Path((key, algorithm)): Path<(String, String)>,
    Query(wanted): Query<json::Download>,
) -> Result<impl IntoResponse, Failure> {
    let run = workbench.run(&key)?;
    let format: OutputFormat = wanted.format.parse()?;
    let slice = run
        .state()
        .rows
        .iter()
        .find(|row| row.algorithm == algorithm)
        .and_then(|row| row.slice.clone());
    let slice = slice.ok_or_else(|| Failure::missing("slice"))?;
    let stem = safe_name(&stem(run.model.file())).replace(|c: char| !c.is_ascii(), "_");
    let disposition =
        format!("attachment; filename=\"{stem}_{algorithm}.{}\"", run.model.extension(format));
    let render = move |workbench: &Workbench| {
        Export::of_slice(&run.model, &slice)
            .with_criterion(&run.criterion)
            .in_context(wanted.context)
            .with_budget(workbench.settings.budget)
            .to_bytes(format)
    };
    let bytes = workbench.compute(render).await?;
    let headers =
        [(CONTENT_TYPE, "application/octet-stream".into()), (CONTENT_DISPOSITION, disposition)];
    Ok((headers, bytes))
}
