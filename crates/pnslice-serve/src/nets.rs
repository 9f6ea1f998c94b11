//! The routes that open nets, and play the token game on them.

use std::path::PathBuf;
use std::sync::Arc;

use axum::Json;
use axum::body::{Body, to_bytes};
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use pnslice_api::{Finder, Model, ReadOptions};

use crate::failure::Failure;
use crate::json;
use crate::opened::Opened;
use crate::workbench::{Shared, Workbench};

/// An upload may expand to this many times the limit on its size.
const EXPANSION: u64 = 8;

fn open(workbench: &Workbench, bytes: &[u8], file: PathBuf) -> pnslice_api::Result<Response> {
    let mut options = ReadOptions::default();
    options.limits = workbench.settings.reading.limits;
    options.limits.bytes.get_or_insert(workbench.settings.max_upload.saturating_mul(EXPANSION));
    let opened = Arc::new(Opened::new(Model::read(bytes, file, &options)?));
    Ok(Json(opened.json(&workbench.nets.put(Arc::clone(&opened)))).into_response())
}

pub async fn upload(
    State(workbench): Shared,
    Query(json::Upload { name }): Query<json::Upload>,
    body: Body,
) -> Result<Response, Failure> {
    // An upload holds memory from its first byte, so it counts as waiting from then on.
    let (receiving, limit) = (workbench.requests.admit()?, workbench.settings.max_upload);
    let bytes = to_bytes(body, limit.try_into().unwrap_or(usize::MAX)).await.map_err(|_| {
        let why =
            format!("the file is larger than the limit of {limit} bytes; --max-upload sets it");
        Failure(StatusCode::PAYLOAD_TOO_LARGE, why)
    })?;
    drop(receiving);
    let file = name.as_deref().and_then(|name| std::path::Path::new(name).file_name());
    let file = file.map_or("net.pnml".into(), PathBuf::from);
    workbench.compute(move |workbench| open(workbench, &bytes, file)).await
}

pub async fn example(
    State(workbench): Shared,
    Path(name): Path<String>,
) -> Result<Response, Failure> {
    let found = workbench.settings.examples.iter().find(|example| example.name == name);
    let example = *found.ok_or_else(|| Failure::missing("example"))?;
    let file = PathBuf::from("examples").join(example.name);
    workbench.compute(move |workbench| open(workbench, example.content.as_bytes(), file)).await
}

pub async fn describe(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Response, Failure> {
    let opened = workbench.net(&key)?;
    workbench.compute(move |_| Ok(Json(opened.json(&key)).into_response())).await
}

/// The marking after a sequence, and what is enabled there.
pub async fn play(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(json::Play { sequence }): Json<json::Play>,
) -> Result<Json<json::Played>, Failure> {
    let model = workbench.net(&key)?.model.clone();
    let play = move |_: &_| {
        let marking = model.replay(&Finder::new(model.net()).at(&sequence)?)?;
        Ok(Json(json::Played {
            marking: marking.counts().iter().map(u64::to_string).collect(),
            enabled: model.net().enabled(&marking).collect(),
        }))
    };
    workbench.compute(play).await
}
