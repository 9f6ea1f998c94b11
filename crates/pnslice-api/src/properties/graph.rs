//! The export of a small reachability graph.

use std::io::{self, Write};

use pnslice_analysis::{ReachabilityGraph, reachability_graph};
use pnslice_core::{Budget, Control};
use pnslice_draw::dot_string;

use crate::error::{Error, Result};
use crate::json;
use crate::model::Model;
use crate::output::format::OutputFormat;

/// The reachability graph as `dot` or `json`, or through Graphviz as a picture. It fails
/// past `most` markings.
pub fn export_graph(
    model: &Model,
    format: OutputFormat,
    most: usize,
    budget: Budget,
) -> Result<Vec<u8>> {
    if !format.is_picture() {
        return Err(Error::GraphFormat(format.name));
    }
    let graph = reachability_graph(model.net(), most, &Control::new(budget, &()))
        .map_err(Error::GraphStopped)?
        .ok_or(Error::GraphTooLarge(most))?;
    match format.name {
        "json" => {
            Ok(serde_json::to_vec(&json::Graph::of(model.net(), &graph))
                .map_err(io::Error::from)?)
        }
        "dot" => Ok(dot(model, &graph)?),
        _ => format.render(&dot(model, &graph)?, budget),
    }
}

fn dot(model: &Model, graph: &ReachabilityGraph) -> io::Result<Vec<u8>> {
    let (labels, mut dot) = (model.labels(), Vec::new());
    writeln!(dot, "digraph reachability {{")?;
    writeln!(dot, "  node [shape=box, style=rounded, fontname=Helvetica, fontsize=10];")?;
    writeln!(dot, "  edge [fontname=Helvetica, fontsize=10];")?;
    for (index, marking) in graph.markings.iter().enumerate() {
        let tokens = model.net().places().filter_map(|place| match marking[place] {
            0 => None,
            1 => Some(labels.word(place).into_owned()),
            tokens => Some(format!("{tokens}·{}", labels.word(place))),
        });
        let label = dot_string(&tokens.collect::<Vec<_>>().join(" "));
        let initial = if index == 0 { ", penwidth=2.5" } else { "" };
        writeln!(dot, "  m{index} [label={label}{initial}];")?;
    }
    for &(source, step, target) in &graph.edges {
        writeln!(dot, "  m{source} -> m{target} [label={}];", dot_string(&labels.of(step)))?;
    }
    writeln!(dot, "}}")?;
    Ok(dot)
}
