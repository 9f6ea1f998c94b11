//! What the routes take and give. Programs depend on these keys. Nodes go by their index.

pub mod checks;

use std::borrow::Cow;
use std::collections::BTreeMap;

use pnslice_api::Level;
use pnslice_api::core::{self, PlaceId, TransitionId};
use pnslice_api::json::{Algorithm, Node, Slice};
use pnslice_api::{Model, Nodes, Query};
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
    /// The most markings of a reachability graph.
    pub max_graph: usize,
    /// How often the plugins were loaded anew, if there is one of the user's own to watch.
    pub plugins: Option<u64>,
    /// The plugins that did not load.
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Example {
    pub name: &'static str,
    pub title: &'static str,
}

#[derive(Deserialize)]
pub struct Upload {
    pub name: Option<String>,
    /// Which net to open, if the file has several.
    pub net: Option<String>,
}

#[derive(Serialize)]
pub struct Served {
    /// The key of the file's last good version.
    pub key: String,
    pub error: Option<String>,
}

/// Something for each node.
#[derive(Default, Serialize, Deserialize)]
pub struct ByKind<T> {
    pub places: Vec<T>,
    pub transitions: Vec<T>,
}

impl<T> ByKind<T> {
    pub fn of(net: &core::Net, each: impl Fn(core::Node) -> T) -> Self {
        Self {
            places: net.places().map(|it| each(it.into())).collect(),
            transitions: net.transitions().map(|it| each(it.into())).collect(),
        }
    }
}

impl ByKind<u32> {
    pub fn subnet(&self, net: &core::Net) -> pnslice_api::Result<core::Subnet> {
        let places = pnslice_api::Finder::new(net).at(&self.places)?;
        Ok(core::Subnet::of(net, places, pnslice_api::Finder::new(net).at(&self.transitions)?))
    }
}

impl ByKind<usize> {
    pub fn indices(nodes: impl Iterator<Item = core::Node>) -> Self {
        let mut indices = Self::default();
        for node in nodes {
            match node {
                core::Node::Place(place) => indices.places.push(place.index()),
                core::Node::Transition(transition) => indices.transitions.push(transition.index()),
            }
        }
        indices
    }
}

#[derive(Serialize)]
pub struct Net<'a> {
    pub key: &'a str,
    pub name: String,
    pub file: Cow<'a, str>,
    pub picked: Option<&'a str>,
    /// The ids of the file's other nets.
    pub others: &'a [String],
    pub summary: String,
    pub warnings: &'a [String],
    /// By the name of a format, what saving in that format would leave out.
    pub losses: BTreeMap<&'static str, String>,
    pub places: Vec<Node<'a>>,
    /// How many of the places are the user's own. The rest add up a coloured place's tokens for an
    /// inhibitor arc.
    pub own_places: usize,
    pub transitions: Vec<Node<'a>>,
    pub labels: ByKind<String>,
    /// The labels for reading, in which GUIDs and long names are cut short. A large net has none.
    pub short: Option<ByKind<String>>,
    /// The places of the file's final markings.
    pub end: Vec<PlaceId>,
    pub svg: Option<&'a str>,
    pub folded: Option<Folded<'a>>,
    pub only_structure: bool,
    pub editable: bool,
    /// Whether saving the net in the format that it was opened in keeps the ids that the file has.
    pub keeps_ids: bool,
    /// Whether the file says where any node is drawn.
    pub has_positions: bool,
}

/// The coloured net that a net is the unfolding of.
#[derive(Serialize)]
pub struct Folded<'a> {
    pub ids: ByKind<String>,
    pub labels: ByKind<String>,
    /// The first of a node's unfolded nodes, and the one after the last.
    pub ranges: ByKind<[u32; 2]>,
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
    #[serde(default)]
    pub criterion: Vec<u32>,
    /// A condition to reach, in place of a criterion.
    pub reach: Option<String>,
    /// A condition to reach or a formula to decide, in place of a criterion.
    pub ask: Option<String>,
    /// What a formula's verdict assumes, each as `--fair` takes it.
    #[serde(default)]
    pub fair: Vec<String>,
    /// Look for a deadlock that is not the final marking, in place of a criterion.
    #[serde(default)]
    pub stuck: bool,
    /// The id of a transition to fire, in place of a criterion. It may name a coloured transition.
    pub fire: Option<String>,
    /// Reduce the net, and keep this level.
    pub reduce: Option<Level>,
    /// Slice from the marking that these steps reach.
    #[serde(default)]
    pub after: Vec<u32>,
    /// Slice this run too.
    pub sequence: Option<Vec<u32>>,
}

impl Order {
    pub fn query(&self, model: &Model) -> Query {
        match (&self.reach, &self.ask, &self.fire) {
            _ if self.stuck => Query::Stuck,
            (Some(condition), ..) => Query::Reach(condition.clone()),
            (_, Some(text), _) => match Query::typed(text, model) {
                Query::Verdicts(formulas) if self.reduce.is_some() => Query::Formulas(formulas),
                other => other,
            },
            (.., Some(id)) => Query::Fire(Nodes::Each(vec![id.clone()])),
            _ => Query::Places(Nodes::At(self.criterion.clone())),
        }
    }
}

#[derive(Serialize)]
pub struct Started {
    pub key: String,
}

#[derive(Serialize)]
pub struct Status<'a> {
    pub running: Option<&'a str>,
    pub progress: &'a str,
    /// The answer in a sentence, once the rows so far settle the question or all have come.
    pub answer: Option<String>,
    pub reason: Option<String>,
    pub remark: Option<String>,
    /// Whether the question is a formula.
    pub is_formula: bool,
    /// The places that the question is about.
    pub criterion: &'a [PlaceId],
    pub slices: Vec<Row<'a>>,
}

#[derive(Serialize)]
pub struct Row<'a> {
    #[serde(flatten)]
    pub slice: Slice<'a>,
    pub indices: Indices<'a>,
    /// The value of each property, in the net and in the slice.
    pub values: BTreeMap<&'static str, &'a [String; 2]>,
    /// Whether this row proves that no run reaches the goal.
    pub never: bool,
    pub drawable: bool,
    /// For a reduced net, what its picture calls its nodes.
    pub captions: Option<ByKind<String>>,
    pub command: String,
}

#[derive(Serialize)]
pub struct Indices<'a> {
    pub places: &'a [PlaceId],
    pub transitions: &'a [TransitionId],
    pub witness: Option<&'a [TransitionId]>,
    /// The steps that repeat for ever after the witness.
    pub cycle: &'a [TransitionId],
}

#[derive(Deserialize)]
pub struct Download {
    pub format: String,
    #[serde(default)]
    pub context: bool,
    #[serde(default)]
    pub folded: bool,
    /// Another algorithm, whose slice is added to this one.
    pub with: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Why {
    Place(u32),
    Transition(u32),
    /// The nearest of some nodes, such as the colours of a place.
    Places(Vec<u32>),
    Transitions(Vec<u32>),
}

#[derive(Serialize)]
pub struct Because<'a> {
    #[serde(flatten)]
    pub why: pnslice_api::json::Why<'a>,
    /// The chain's links in words.
    pub links: Vec<String>,
    /// The chain's nodes.
    pub indices: ByKind<usize>,
}

#[derive(Deserialize)]
pub struct Explore {
    /// Start from the marking that these steps reach.
    #[serde(default)]
    pub after: Vec<u32>,
    /// Explore only the slice that has these nodes.
    pub slice: Option<ByKind<u32>>,
}

#[derive(Serialize)]
pub struct Graph {
    /// The picture, which is absent if the graph is too large.
    pub svg: Option<String>,
    pub markings: Vec<State>,
    /// If the graph is too large since the net is unbounded, the evidence for that.
    pub unbounded: Option<String>,
}

#[derive(Serialize)]
pub struct State {
    pub tokens: Vec<(PlaceId, String)>,
    pub run: Vec<TransitionId>,
    pub deadlock: bool,
}
