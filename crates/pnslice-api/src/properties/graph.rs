//! A small reachability graph, to look at or to export.

use std::io::{self, Write};

use pnslice_analysis::{ReachabilityGraph, reachability_graph};
use pnslice_core::{Budget, Control, Marking, Net, PlaceId, Subnet, TransitionId};
use pnslice_draw::{GraphvizError, State, StatePicture, Step, dot_string};

use crate::error::{Error, Result};
use crate::json;
use crate::model::Model;
use crate::names::labels::Labels;
use crate::output::format::{OutputFormat, graphviz_control};

/// The reachability graph of a net or of a slice, in the net's own nodes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StateGraph {
    /// The marked places of each marking, and their tokens. The initial marking comes first.
    pub markings: Vec<Vec<(PlaceId, u64)>>,
    /// A shortest run to each marking.
    pub runs: Vec<Vec<TransitionId>>,
    /// Source, transition and target; markings are given by their index.
    pub edges: Vec<(usize, TransitionId, usize)>,
}

impl StateGraph {
    /// Explores the net, or just this part of it. It fails past `most` markings.
    pub fn new(model: &Model, slice: Option<&Subnet>, most: usize, budget: Budget) -> Result<Self> {
        Self::within(model, slice, most, &Control::new(budget, &()))
    }

    /// [`new`](Self::new) with a running budget, which can be cancelled.
    pub fn within(
        model: &Model,
        slice: Option<&Subnet>,
        most: usize,
        control: &Control,
    ) -> Result<Self> {
        model.require_tokens("a reachability graph")?;
        let part = slice.cloned().unwrap_or_else(|| Subnet::whole(model.net()));
        let graph = explore(&part.to_net(model.net()), most, control)?;
        let own = model.own_places().len();
        let (places, transitions) = (part.places.to_vec(), part.transitions.to_vec());
        let marked = |marking: &Marking| {
            places
                .iter()
                .copied()
                .zip(marking.counts().iter().copied())
                .filter(|it| it.1 > 0 && it.0.index() < own)
                .collect()
        };
        let edges: Vec<_> = graph
            .edges
            .iter()
            .map(|&(from, step, to)| (from, transitions[step.index()], to))
            .collect();
        // The exploration is breadth first, so the first edge to a marking ends a shortest run.
        let mut runs = vec![Vec::new(); graph.markings.len()];
        for &(from, step, to) in &edges {
            if to > 0 && runs[to].is_empty() {
                runs[to] = [&runs[from][..], &[step]].concat();
            }
        }
        Ok(Self { markings: graph.markings.iter().map(marked).collect(), runs, edges })
    }

    /// Whether nothing of the net, or of the slice, can fire at a marking.
    pub fn is_deadlock(&self, marking: usize) -> bool {
        self.edges.iter().all(|edge| edge.0 != marking)
    }

    /// The graph's picture. `model` is the one that was explored.
    pub fn to_svg(&self, model: &Model) -> Result<String> {
        let svg = svg(model, self.markings.iter().cloned(), &self.edges, &Control::unlimited())?;
        Ok(String::from_utf8_lossy(&svg).into_owned())
    }
}

/// The edges come in the order of a breadth-first exploration.
fn svg(
    model: &Model,
    markings: impl Iterator<Item = Vec<(PlaceId, u64)>>,
    edges: &[(usize, TransitionId, usize)],
    control: &Control,
) -> Result<Vec<u8>> {
    let (labels, mut states, mut svg) = (model.labels().shortened(), Vec::new(), Vec::new());
    for marked in markings {
        control.check().map_err(Error::WritingStopped)?;
        let tokens = marked.iter().map(|&(place, tokens)| spell(&labels, place, tokens)).collect();
        states.push(State { tokens, depth: 0, is_deadlock: true });
    }
    for &(from, _, to) in edges {
        states[from].is_deadlock = false;
        if to > 0 && states[to].depth == 0 {
            states[to].depth = states[from].depth + 1;
        }
    }
    let step =
        |&(from, step, to): &(_, TransitionId, _)| Step { from, to, label: labels.of(step).into() };
    let steps: Vec<_> = edges.iter().map(step).collect();
    StatePicture { states: &states, steps: &steps }.write_svg(&mut svg)?;
    Ok(svg)
}

fn explore(net: &Net, most: usize, control: &Control) -> Result<ReachabilityGraph> {
    let graph = reachability_graph(net, most, control);
    graph.map_err(Error::GraphStopped)?.ok_or(Error::GraphTooLarge(most))
}

fn marked(model: &Model, marking: &Marking) -> Vec<(PlaceId, u64)> {
    model.own_places().map(|place| (place, marking[place])).filter(|it| it.1 > 0).collect()
}

fn spell(labels: &Labels, place: PlaceId, tokens: u64) -> String {
    if tokens == 1 {
        labels.word(place).into()
    } else {
        format!("{tokens}·{}", labels.word(place))
    }
}

/// The reachability graph as `dot` or `json`, or as a picture. It fails past `most` markings.
pub fn export_graph(
    model: &Model,
    format: OutputFormat,
    most: usize,
    budget: Budget,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let controls = [&Control::new(budget, &()), &graphviz_control(budget)];
    write_graph(model, format, most, controls, &mut bytes).map(|_| bytes)
}

/// [`export_graph`] under one control for exploring and one for drawing. It returns the warnings.
/// Graphviz draws the picture. Where that is not installed, SVG, PDF and PNG are our own.
pub fn write_graph(
    model: &Model,
    format: OutputFormat,
    most: usize,
    [exploring, drawing]: [&Control; 2],
    out: &mut dyn Write,
) -> Result<Vec<String>> {
    if !format.is_picture() || format.name == "tikz" {
        return Err(Error::GraphFormat(format.name));
    }
    let graph = explore(model.net(), most, exploring)?;
    match format.name {
        "json" => {
            let json = json::Graph::over(model.net(), model.own_places().len(), &graph);
            serde_json::to_writer(out, &json).map_err(io::Error::from)?;
        }
        "dot" => out.write_all(&dot(model, &graph, drawing)?)?,
        _ => match format.render(&dot(model, &graph, drawing)?, drawing) {
            Err(Error::Graphviz(GraphvizError::Missing(_))) if !format.needs_graphviz() => {
                let markings = graph.markings.iter().map(|marking| marked(model, marking));
                return format.render_svg(
                    svg(model, markings, &graph.edges, drawing)?,
                    out,
                    drawing,
                );
            }
            picture => out.write_all(&picture?)?,
        },
    }
    Ok(Vec::new())
}

fn dot(model: &Model, graph: &ReachabilityGraph, control: &Control) -> Result<Vec<u8>> {
    let (labels, mut dot) = (model.labels(), Vec::new());
    writeln!(dot, "digraph reachability {{")?;
    writeln!(dot, "  node [shape=box, style=rounded, fontname=Helvetica, fontsize=10];")?;
    writeln!(dot, "  edge [fontname=Helvetica, fontsize=10];")?;
    for (index, marking) in graph.markings.iter().enumerate() {
        control.check().map_err(Error::WritingStopped)?;
        let tokens =
            marked(model, marking).into_iter().map(|(place, tokens)| spell(&labels, place, tokens));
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
