//! Opening nets, and the token game on them. Nodes go by their index.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, ensure};
use axum::Json;
use axum::body::{Body, to_bytes};
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use pnslice_core::{Id, Net, Node, Sizes, TransitionId};
use pnslice_draw::Picture;
use pnslice_formats::{Document, ReadOptions};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Failure, Shared, Workbench};
use crate::job::Baseline;
use crate::report;

/// The key of the net from the command line.
pub const FIRST: &str = "first";

pub const EXAMPLES: [(&str, &str, &str); 2] = [
    ("paper.pnml", "The paper's example", include_str!("../../../examples/paper.pnml")),
    ("shop.pnml", "A shop with a bug", include_str!("../../../examples/shop.pnml")),
];

/// An upload may expand to this many times the limit on its size.
const EXPANSION: u64 = 8;

pub struct Opened {
    pub document: Document,
    /// Only ever shown: in messages, and in the equivalent command.
    pub file: PathBuf,
    /// The properties at the initial marking, once a run has needed them.
    pub baseline: OnceLock<Arc<Baseline>>,
    picture: OnceLock<Option<String>>,
}

impl Opened {
    pub fn new(document: Document, file: PathBuf) -> Self {
        Self { document, file, baseline: OnceLock::new(), picture: OnceLock::new() }
    }

    fn json(&self, key: &str) -> Value {
        let net = &self.document.net;
        let picture = self.picture.get_or_init(|| {
            let mut svg = Vec::new();
            is_drawable(&net.sizes())
                .then(|| Picture::new(&self.document).write_svg(&mut svg))?
                .ok()?;
            String::from_utf8(svg).ok()
        });
        let node = |node: Node| json!({"id": net.id(node), "name": net.name(node)});
        json!({
            "key": key,
            "name": report::net_name(&self.document, &self.file),
            "summary": report::net_line(&self.document, &self.file),
            "warnings": self.document.warnings,
            "places": net.places().map(|place| node(place.into())).collect::<Vec<_>>(),
            "transitions": net.transitions().map(|transition| node(transition.into())).collect::<Vec<_>>(),
            "svg": picture,
        })
    }
}

/// Whether a picture of this size can still be read, and moved about smoothly.
pub fn is_drawable(sizes: &Sizes) -> bool {
    sizes.nodes() <= 1_500 && sizes.arcs <= 4_000
}

/// Nodes from a request, which may name any index.
pub fn checked<I: Id>(indices: &[u32], count: usize) -> Result<Vec<I>> {
    ensure!(
        indices.iter().all(|&index| (index as usize) < count),
        "the net has no node with such an index"
    );
    Ok(indices.iter().map(|&index| I::from_raw(index)).collect())
}

pub fn steps(net: &Net, indices: &[u32]) -> Result<Vec<TransitionId>> {
    checked(indices, net.transition_count())
}

impl Workbench {
    pub(super) fn net(&self, key: &str) -> Result<Arc<Opened>, Failure> {
        if key == FIRST { self.first.clone() } else { self.nets.get(key) }
            .ok_or_else(|| Failure::missing("net"))
    }

    fn open(&self, bytes: &[u8], file: PathBuf) -> Result<Json<Value>> {
        let mut options = ReadOptions::default();
        options.limits = self.global.limits();
        options.limits.bytes.get_or_insert(self.max_upload.saturating_mul(EXPANSION));
        let document =
            pnslice_formats::read(bytes, &options).map_err(|error| error.in_file(&file))?;
        let opened = Arc::new(Opened::new(document, file));
        Ok(Json(opened.json(&self.nets.put(Arc::clone(&opened)))))
    }
}

#[derive(Deserialize)]
pub struct Upload {
    name: Option<String>,
}

pub async fn upload(
    State(workbench): Shared,
    Query(Upload { name }): Query<Upload>,
    body: Body,
) -> Result<Json<Value>, Failure> {
    // An upload holds memory from its first byte, so it counts as waiting from then on.
    let receiving = Arc::clone(&workbench.requests.admitted)
        .try_acquire_owned()
        .map_err(|_| Failure::busy())?;
    let too_large = format!(
        "the file is larger than the limit of {} bytes; --max-upload sets it",
        workbench.max_upload
    );
    let bytes = to_bytes(body, workbench.max_upload.try_into().unwrap_or(usize::MAX)).await;
    let bytes = bytes.map_err(|_| Failure(StatusCode::PAYLOAD_TOO_LARGE, too_large))?;
    drop(receiving);
    let file = name
        .as_deref()
        .and_then(|name| std::path::Path::new(name).file_name())
        .map_or("net.pnml".into(), PathBuf::from);
    Ok(workbench.requests.clone().enter(move || workbench.open(&bytes, file))?.await??)
}

pub async fn example(
    State(workbench): Shared,
    Path(name): Path<String>,
) -> Result<Json<Value>, Failure> {
    let (name, _, content) = EXAMPLES
        .into_iter()
        .find(|example| example.0 == name)
        .ok_or_else(|| Failure::missing("example"))?;
    Ok(workbench
        .requests
        .clone()
        .enter(move || workbench.open(content.as_bytes(), PathBuf::from("examples").join(name)))?
        .await??)
}

pub async fn describe(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Json<Value>, Failure> {
    let opened = workbench.net(&key)?;
    workbench.requests.enter(move || Json(opened.json(&key)))?.await
}

#[derive(Deserialize)]
pub struct Play {
    sequence: Vec<u32>,
}

/// The marking after a sequence, and what is enabled there. Counts are strings, since they can be
/// too large for JavaScript's numbers.
pub async fn play(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(Play { sequence }): Json<Play>,
) -> Result<Json<Value>, Failure> {
    let opened = workbench.net(&key)?;
    let work = move || -> Result<_> {
        let net = &opened.document.net;
        let marking = net.replay(&steps(net, &sequence)?).context("the sequence does not fire")?;
        let counts: Vec<_> = marking.counts().iter().map(u64::to_string).collect();
        Ok(Json(json!({"marking": counts, "enabled": net.enabled(&marking).collect::<Vec<_>>()})))
    };
    Ok(workbench.requests.enter(work)?.await??)
}
