//! What the routes take and give. Programs depend on these keys. Nodes go by their index.

use std::collections::BTreeMap;

use pnslice_api::core::{PlaceId, TransitionId};
use pnslice_api::json::{Algorithm, Node, Slice};
use serde::{Deserialize, Serialize};

/// What `serve --json` prints.
#[derive(Debug, Serialize)]
pub struct Listening {
    pub url: String,
}

#[derive(Serialize)]
pub struct Failure {
    pub error: String,
}

#[derive(Serialize)]
pub struct Nothing {}

#[derive(Serialize)]
pub struct Setup<'a> {
    pub algorithms: Vec<Algorithm<'a>>,
    pub formats: Vec<&'static str>,
    pub examples: Vec<Example>,
    pub net: Option<&'static str>,
    pub max_upload: u64,
}

#[derive(Serialize)]
pub struct Example {
    pub name: &'static str,
    pub title: &'static str,
}

#[derive(Deserialize)]
pub struct Upload {
    pub name: Option<String>,
}

#[derive(Serialize)]
pub struct Net<'a> {
    pub key: &'a str,
    pub name: String,
    pub summary: String,
    pub warnings: &'a [String],
    /// By the name of a format, what that would leave out.
    pub losses: BTreeMap<&'static str, String>,
    pub places: Vec<Node<'a>>,
    pub transitions: Vec<Node<'a>>,
    pub svg: Option<&'a str>,
}

#[derive(Deserialize)]
pub struct Play {
    pub sequence: Vec<u32>,
}

#[derive(Serialize)]
pub struct Played {
    /// Counts are strings, since they can be too large for JavaScript's numbers.
    pub marking: Vec<String>,
    pub enabled: Vec<TransitionId>,
}

#[derive(Deserialize)]
pub struct Order {
    pub criterion: Vec<u32>,
    /// Slice from the marking that these steps reach.
    #[serde(default)]
    pub after: Vec<u32>,
    /// Slice this run too.
    pub sequence: Option<Vec<u32>>,
}

#[derive(Serialize)]
pub struct Started {
    pub key: String,
}

#[derive(Serialize)]
pub struct Status<'a> {
    pub running: Option<&'a str>,
    pub progress: &'a str,
    pub slices: Vec<Row<'a>>,
}

#[derive(Serialize)]
pub struct Row<'a> {
    #[serde(flatten)]
    pub slice: Slice<'a>,
    pub indices: Indices<'a>,
    pub drawable: bool,
    pub command: String,
}

#[derive(Serialize)]
pub struct Indices<'a> {
    pub places: &'a [PlaceId],
    pub transitions: &'a [TransitionId],
    pub witness: Option<&'a [TransitionId]>,
}

#[derive(Deserialize)]
pub struct Download {
    pub format: String,
    #[serde(default)]
    pub context: bool,
}
