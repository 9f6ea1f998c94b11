//! The JSON and the phrases that several commands share. Scripts depend on these keys.

use std::path::Path;

use pnslice_analysis::Value as PropertyValue;
use pnslice_core::{Net, Node, Sizes};
use pnslice_formats::Document;
use pnslice_host::Algorithm;
use serde_json::{Map, Value, json};

use crate::input;
use crate::job::Sliced;
use crate::table::{abridged, counted};

pub fn two_decimals(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

pub fn ids<'a, I: Into<Node> + Copy>(net: &'a Net, nodes: &[I]) -> Vec<&'a str> {
    nodes.iter().map(|&node| net.id(node)).collect()
}

/// Adds the keys of one JSON object to another.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// The net's name, or else its id, or else its file's.
pub fn net_name(document: &Document, file: &Path) -> String {
    if document.title().is_empty() { input::stem(file) } else { document.title().into() }
}

pub fn net_json(document: &Document, file: &Path) -> Value {
    merged(
        json!({"name": net_name(document, file), "file": file.to_string_lossy()}),
        json!(document.net.sizes()),
    )
}

pub fn net_line(document: &Document, file: &Path) -> String {
    let Sizes { places, transitions, arcs, tokens, .. } = document.net.sizes();
    let sizes = [
        counted(places, "place"),
        counted(transitions, "transition"),
        counted(arcs, "arc"),
        counted(tokens, "token"),
    ];
    format!("{}: {}", net_name(document, file), sizes.join(", "))
}

pub fn algorithm_json(algorithm: &Algorithm) -> Value {
    merged(
        json!({"name": algorithm.name(), "origin": algorithm.origin().to_string()}),
        json!(algorithm.description()),
    )
}

pub fn slice_json(net: &Net, sliced: &Sliced) -> Value {
    let answer = &sliced.answer;
    let statistics: Map<_, _> =
        answer.statistics.iter().map(|(key, value)| (key.clone(), json!(value))).collect();
    let changes: Map<_, _> = sliced
        .changes
        .iter()
        .map(|(property, change)| (property.to_string(), json!(change.to_string())))
        .collect();
    let mut object = json!({
        "algorithm": sliced.algorithm,
        "status": sliced.status(),
        "reason": Some(sliced.reason()).filter(|reason| !reason.is_empty()),
        "places": ids(net, &answer.places),
        "transitions": ids(net, &answer.transitions),
        "reduction": sliced.reduction(net),
        "sizes": sliced.sizes(net),
        "witness": answer.witness.as_deref().map(|witness| ids(net, witness)),
        "optimal": answer.optimal,
        "lower_bound": answer.lower_bound,
        "properties": (!changes.is_empty()).then_some(changes),
        "statistics": (!statistics.is_empty()).then_some(statistics),
        "seconds": sliced.elapsed.as_secs_f64(),
        "files": sliced.files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>(),
    });
    if let Some(object) = object.as_object_mut() {
        object.retain(|_, value| !value.is_null());
    }
    object
}

fn sets<'a>(net: &'a Net, sets: &[Vec<pnslice_core::PlaceId>]) -> Vec<Vec<&'a str>> {
    let mut sets: Vec<_> = sets.iter().map(|set| ids(net, set)).collect();
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_unstable();
    sets
}

pub fn value_json(net: &Net, value: &PropertyValue) -> Value {
    match value {
        PropertyValue::Bool(holds) => json!(holds),
        PropertyValue::Count(count) => json!(count),
        PropertyValue::Sets(found) => json!(sets(net, found)),
        PropertyValue::NotApplicable => Value::Null,
        _ => json!("unknown"),
    }
}

pub fn value_text(net: &Net, value: &PropertyValue) -> String {
    match value {
        PropertyValue::Sets(found) => counted(found.len(), "set"),
        PropertyValue::NotApplicable => "n/a".into(),
        PropertyValue::Unknown(_) => "unknown".into(),
        other => value_json(net, other).to_string(),
    }
}

/// The first few siphons or traps.
pub fn sets_text(net: &Net, found: &[Vec<pnslice_core::PlaceId>]) -> String {
    abridged(
        sets(net, found)
            .into_iter()
            .map(|set| format!("{{{}}}", abridged(set.into_iter(), " ", 8))),
        " ",
        4,
    )
}
