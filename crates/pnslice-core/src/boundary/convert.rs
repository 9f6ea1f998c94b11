//! The model's types as the ABI's, and back. A net's arrays are borrowed, never copied.

use std::borrow::Cow;

use pnslice_abi::abi_stable::std_types::{RString, RVec};
use pnslice_abi::{self as abi, status};

use crate::rows::{Arcs, Rows};
use crate::strings::{Nodes, Strings};
use crate::{Answer, Description, Id, Net, OptionDescription, Status};

pub fn to_raw<I: Id>(ids: &[I]) -> Vec<u32> {
    ids.iter().map(|id| id.raw()).collect()
}

pub fn from_raw<I: Id>(raw: &[u32]) -> Vec<I> {
    raw.iter().map(|&raw| I::from_raw(raw)).collect()
}

pub fn net_to_abi<'a>(net: &'a Net) -> abi::Net<'a> {
    let strings = |s: &'a Strings| abi::Strings { text: (*s.text).into(), ends: (*s.ends).into() };
    let nodes = |n: &'a Nodes| abi::Nodes {
        ids: strings(&n.ids),
        names: strings(&n.names),
        labels: strings(&n.labels),
    };
    let rows = |r: &'a Rows| abi::Rows {
        offsets: (*r.offsets).into(),
        nodes: (*r.nodes).into(),
        weights: (*r.weights).into(),
    };
    let arcs = |a: &'a Arcs| abi::Arcs {
        by_transition: rows(&a.by_transition),
        by_place: rows(&a.by_place),
    };
    abi::Net {
        places: nodes(&net.places),
        transitions: nodes(&net.transitions),
        marking: (*net.marking).into(),
        capacities: (*net.capacities).into(),
        inputs: arcs(&net.inputs),
        outputs: arcs(&net.outputs),
        inhibitors: arcs(&net.inhibitors),
        resets: arcs(&net.resets),
    }
}

pub fn net_from_abi<'a>(net: &abi::Net<'a>) -> Net<'a> {
    let strings = |s: abi::Strings<'a>| Strings {
        text: Cow::Borrowed(s.text.as_str()),
        ends: Cow::Borrowed(s.ends.as_slice()),
    };
    let nodes = |n: abi::Nodes<'a>| Nodes {
        ids: strings(n.ids),
        names: strings(n.names),
        labels: strings(n.labels),
    };
    let rows = |r: abi::Rows<'a>| Rows {
        offsets: Cow::Borrowed(r.offsets.as_slice()),
        nodes: Cow::Borrowed(r.nodes.as_slice()),
        weights: Cow::Borrowed(r.weights.as_slice()),
    };
    let arcs = |a: abi::Arcs<'a>| Arcs {
        by_transition: rows(a.by_transition),
        by_place: rows(a.by_place),
    };
    Net {
        places: nodes(net.places),
        transitions: nodes(net.transitions),
        marking: Cow::Borrowed(net.marking.as_slice()),
        capacities: Cow::Borrowed(net.capacities.as_slice()),
        inputs: arcs(net.inputs),
        outputs: arcs(net.outputs),
        inhibitors: arcs(net.inhibitors),
        resets: arcs(net.resets),
    }
}

fn words_to_abi<T: Into<String>>(words: Vec<T>) -> RVec<RString> {
    words.into_iter().map(|word| word.into().into()).collect()
}

fn words_from_abi<T: From<String>>(words: RVec<RString>) -> Vec<T> {
    words.into_iter().map(|word| word.into_string().into()).collect()
}

impl From<Description> for abi::Description {
    fn from(ours: Description) -> Self {
        let option = |option: OptionDescription| abi::OptionDescription {
            key: option.key.into(),
            default: option.default.into(),
            choices: words_to_abi(option.choices),
            help: option.help.into(),
        };
        Self {
            name: ours.name.into(),
            title: ours.title.into(),
            version: ours.version.into(),
            citation: ours.citation.into(),
            summary: ours.summary.into(),
            promises: words_to_abi(ours.promises),
            features: words_to_abi(ours.features),
            needs: words_to_abi(ours.needs),
            options: ours.options.into_iter().map(option).collect(),
        }
    }
}

impl From<abi::Description> for Description {
    fn from(raw: abi::Description) -> Self {
        let option = |option: abi::OptionDescription| OptionDescription {
            key: option.key.into(),
            default: option.default.into(),
            choices: words_from_abi(option.choices),
            help: option.help.into(),
        };
        Self {
            name: raw.name.into(),
            title: raw.title.into(),
            version: raw.version.into(),
            citation: raw.citation.into(),
            summary: raw.summary.into(),
            promises: words_from_abi(raw.promises),
            features: words_from_abi(raw.features),
            needs: words_from_abi(raw.needs),
            options: raw.options.into_iter().map(option).collect(),
        }
    }
}

impl From<Answer> for abi::Answer {
    fn from(ours: Answer) -> Self {
        let entry =
            |(key, value): (String, String)| abi::Entry { key: key.into(), value: value.into() };
        Self {
            status: match ours.status {
                Status::Ok => status::OK,
                Status::NoSlice => status::NO_SLICE,
                Status::Unknown => status::UNKNOWN,
                Status::Unsupported => status::UNSUPPORTED,
                Status::Failed => status::FAILED,
            },
            places: ours.places.into_iter().map(Id::raw).collect::<Vec<_>>().into(),
            transitions: ours.transitions.into_iter().map(Id::raw).collect::<Vec<_>>().into(),
            witness: ours.witness.map(|witness| to_raw(&witness).into()).into(),
            optimal: ours.optimal.into(),
            lower_bound: ours.lower_bound.into(),
            reason: ours.reason.into(),
            statistics: ours.statistics.into_iter().map(entry).collect(),
        }
    }
}

impl From<abi::Answer> for Answer {
    fn from(raw: abi::Answer) -> Self {
        let status = match raw.status {
            status::OK => Status::Ok,
            status::NO_SLICE => Status::NoSlice,
            status::UNKNOWN => Status::Unknown,
            status::UNSUPPORTED => Status::Unsupported,
            status::FAILED => Status::Failed,
            other => {
                return Self::failed(format!("the plugin returned the unknown status {other}"));
            }
        };
        Self {
            status,
            places: from_raw(&raw.places),
            transitions: from_raw(&raw.transitions),
            witness: raw.witness.into_option().map(|witness| from_raw(&witness)),
            optimal: raw.optimal.into(),
            lower_bound: raw.lower_bound.into(),
            reason: raw.reason.into(),
            reduction: None,
            statistics: raw
                .statistics
                .into_iter()
                .map(|entry| (entry.key.into(), entry.value.into()))
                .collect(),
        }
    }
}
