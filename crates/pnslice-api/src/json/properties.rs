//! `props`.

use pnslice_analysis::{Change, Finding, SpaceSize};
use serde::Serialize;

use crate::json::common::{Net, Object, ids};
use crate::names::labels::Labels;
use crate::properties::{study, words};

/// `null` is a property that does not apply, or a count that is infinite.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Value<'a> {
    Null,
    Bool(bool),
    Count(u64),
    Sets(Vec<Vec<&'a str>>),
    Word(&'static str),
}

const UNKNOWN: Value = Value::Word("unknown");

impl<'a> Value<'a> {
    fn of(net: &'a pnslice_core::Net, value: &pnslice_analysis::Value) -> Self {
        use pnslice_analysis::Value as Found;
        match value {
            Found::Bool(holds) => Self::Bool(*holds),
            Found::Count(count) => Self::Count(*count),
            Found::Sets(sets) => {
                let mut sets: Vec<_> = sets.iter().map(|set| ids(net, set)).collect();
                sets.iter_mut().for_each(|set| set.sort_unstable());
                sets.sort_unstable();
                Self::Sets(sets)
            }
            Found::NotApplicable => Self::Null,
            _ => UNKNOWN,
        }
    }
}

#[derive(Debug, Serialize)]
struct Evidence<'a> {
    text: String,
    #[serde(flatten)]
    details: Option<Details<'a>>,
}

#[derive(Debug, Serialize)]
struct Details<'a> {
    nodes: Vec<&'a str>,
    sequence: Option<Vec<&'a str>>,
    cycle: Option<Vec<&'a str>>,
}

impl<'a> Evidence<'a> {
    fn of(net: &'a pnslice_core::Net, labels: &Labels, finding: &Finding) -> Option<Self> {
        let details = finding.evidence.as_ref().map(|evidence| Details {
            nodes: ids(net, &evidence.nodes),
            sequence: evidence.sequence.as_deref().map(|steps| ids(net, steps)),
            cycle: (!evidence.cycle.is_empty()).then(|| ids(net, &evidence.cycle)),
        });
        let is_unknown = matches!(finding.value, pnslice_analysis::Value::Unknown(_));
        (details.is_some() || is_unknown)
            .then(|| Self { text: words::remark(labels, finding), details })
    }
}

#[derive(Debug, Serialize)]
pub struct Study<'a> {
    net: Net<'a>,
    properties: Object<&'static str, Value<'a>>,
    evidence: Object<&'static str, Evidence<'a>>,
    markings: Value<'a>,
    edges: Value<'a>,
    warnings: &'a [String],
}

impl<'a> Study<'a> {
    pub fn of(study::Study { model, analysis }: &'a study::Study) -> Self {
        let (net, labels) = (model.net(), model.labels());
        let findings = analysis.findings.iter().map(|(property, found)| (property.name(), found));
        let (markings, edges) = match analysis.space {
            SpaceSize::Finite { markings, edges } => (Value::Count(markings), Value::Count(edges)),
            SpaceSize::Infinite => (Value::Null, Value::Null),
            SpaceSize::Unknown => (UNKNOWN, UNKNOWN),
        };
        let values = findings.clone().map(|(name, found)| (name, Value::of(net, &found.value)));
        let evidence =
            findings.filter_map(|(name, found)| Some((name, Evidence::of(net, &labels, found)?)));
        Self {
            net: Net::of(model),
            properties: values.collect(),
            evidence: evidence.collect(),
            markings,
            edges,
            warnings: model.warnings(),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Comparison<'a> {
    kept: Vec<&'static str>,
    lost: Vec<&'static str>,
    gained: Vec<&'static str>,
    changed: Vec<&'static str>,
    unknown: Vec<&'static str>,
    #[serde(flatten)]
    net: Study<'a>,
    slice: Study<'a>,
}

impl<'a> Comparison<'a> {
    pub fn of(comparison: &'a study::Comparison) -> Self {
        let with = |change| comparison.with(change).map(|property| property.name()).collect();
        Self {
            kept: with(Change::Kept),
            lost: with(Change::Lost),
            gained: with(Change::Gained),
            changed: with(Change::Changed),
            unknown: with(Change::Unknown),
            net: Study::of(&comparison.net),
            slice: Study::of(&comparison.slice),
        }
    }
}
