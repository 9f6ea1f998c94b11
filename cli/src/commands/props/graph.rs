//! The export of a small reachability graph.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use pnslice_analysis::{ReachabilityGraph, reachability_graph};
use pnslice_core::{Control, Marking, Net};
use pnslice_draw::dot_string;
use serde_json::{Map, json};

use crate::arguments::Global;
use crate::export::{Files, OutputFormat, through_graphviz};

pub fn write(net: &Net, path: &Path, most: usize, files: &Files, global: &Global) -> Result<()> {
    let extension = path
        .extension()
        .with_context(|| format!("{} needs an extension, such as .dot", path.display()))?;
    let format: OutputFormat = extension.to_string_lossy().parse()?;
    ensure!(
        format.needs_graphviz() || ["dot", "svg"].contains(&format.name),
        "a reachability graph cannot be written as {}",
        format.name
    );
    let graph = reachability_graph(net, most, &Control::new(global.budget(), &()))
        .context("cannot explore the reachability graph")?;
    let graph = graph.with_context(|| {
        format!("the reachability graph is infinite or has more than {most} markings; --max-graph sets that limit")
    })?;
    let bytes = match format.name {
        "json" => serde_json::to_vec(&json(net, &graph))?,
        "dot" => dot(net, &graph)?.into_bytes(),
        _ => through_graphviz(dot(net, &graph)?.as_bytes(), format, global.budget())?,
    };
    files.write(path, |out| Ok(out.write_all(&bytes)?))
}

fn marked<'a>(net: &'a Net, marking: &'a Marking) -> impl Iterator<Item = (&'a str, u64)> {
    net.places().filter(|&place| marking[place] > 0).map(|place| (net.id(place), marking[place]))
}

fn json(net: &Net, graph: &ReachabilityGraph) -> serde_json::Value {
    let markings = graph.markings.iter().map(|marking| {
        marked(net, marking).map(|(id, tokens)| (id.into(), json!(tokens))).collect::<Map<_, _>>()
    });
    let edges = graph.edges.iter().map(|&(source, step, target)| json!({"source": source, "transition": net.id(step), "target": target}));
    json!({"markings": markings.collect::<Vec<_>>(), "edges": edges.collect::<Vec<_>>()})
}

fn dot(net: &Net, graph: &ReachabilityGraph) -> Result<String> {
    let mut dot = String::from(
        "digraph reachability {\n  node [shape=box, style=rounded, fontname=Helvetica, fontsize=10];\n",
    );
    dot += "  edge [fontname=Helvetica, fontsize=10];\n";
    for (index, marking) in graph.markings.iter().enumerate() {
        let tokens = marked(net, marking)
            .map(|(id, tokens)| if tokens == 1 { id.into() } else { format!("{tokens}·{id}") });
        let initial = if index == 0 { ", penwidth=2.5" } else { "" };
        writeln!(
            dot,
            "  m{index} [label={}{initial}];",
            dot_string(&tokens.collect::<Vec<_>>().join(" "))
        )?;
    }
    for &(source, step, target) in &graph.edges {
        writeln!(dot, "  m{source} -> m{target} [label={}];", dot_string(net.id(step)))?;
    }
    Ok(dot + "}\n")
}
