//! A small reachability graph, to look at or to export.

use std::io::{self, Write};

use pnslice_analysis::{ReachabilityGraph, reachability_graph};
use pnslice_core::{Budget, Control, Marking, Net, PlaceId, Subnet, TransitionId};
use pnslice_draw::{State, StatePicture, Step, dot_string};

use crate::error::{Error, Result};
use crate::json;
use crate::model::Model;
use crate::names::labels::Labels;
use crate::output::format::OutputFormat;

/// The reachability graph of a net or of a slice, in the net's own nodes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StateGraph {
    /// The marked places of each marking, and their tokens. The initial marking comes first.
    pub markings: Vec<Vec<(PlaceId, u64)>>,
    /// A shortest run to each.
    pub runs: Vec<Vec<TransitionId>>,
    /// Source, transition and target; markings are given by their index.
    pub edges: Vec<(usize, TransitionId, usize)>,
}

impl StateGraph {
    /// Explores the net, or just this part of it. It fails past `most` markings.
    pub fn new(model: &Model, slice: Option<&Subnet>, most: usize, budget: Budget) -> Result<Self> {
        model.require_tokens("a reachability graph")?;
        let part = slice.cloned().unwrap_or_else(|| Subnet::whole(model.net()));
        let graph = explore(&part.to_net(model.net()), most, budget)?;
        let (places, transitions) = (part.places.to_vec(), part.transitions.to_vec());
        let marked = |marking: &Marking| {
            places
                .iter()
                .copied()
                .zip(marking.counts().iter().copied())
                .filter(|it| it.1 > 0)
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

    /// Its picture. `model` is the one that was explored.
    pub fn to_svg(&self, model: &Model) -> Result<String> {
        let (labels, mut svg) = (model.labels(), Vec::new());
        let state = |(at, marked): (usize, &Vec<_>)| State {
            tokens: marked.iter().map(|&(place, tokens)| spell(&labels, place, tokens)).collect(),
            depth: self.runs[at].len(),
            is_deadlock: self.is_deadlock(at),
        };
        let states: Vec<_> = self.markings.iter().enumerate().map(state).collect();
        let steps: Vec<_> = self
            .edges
            .iter()
            .map(|&(from, step, to)| Step { from, to, label: labels.of(step).into() })
            .collect();
        StatePicture { states: &states, steps: &steps }.write_svg(&mut svg)?;
        Ok(String::from_utf8_lossy(&svg).into_owned())
    }
}

fn explore(net: &Net, most: usize, budget: Budget) -> Result<ReachabilityGraph> {
    let graph = reachability_graph(net, most, &Control::new(budget, &()));
    graph.map_err(Error::GraphStopped)?.ok_or(Error::GraphTooLarge(most))
}

fn spell(labels: &Labels, place: PlaceId, tokens: u64) -> String {
    if tokens == 1 {
        labels.word(place).into()
    } else {
        format!("{tokens}·{}", labels.word(place))
    }
}

/// The reachability graph as `dot` or `json`, or through Graphviz as a picture. It fails
/// past `most` markings.
pub fn export_graph(
    model: &Model,
    format: OutputFormat,
    most: usize,
    budget: Budget,
) -> Result<Vec<u8>> {
    if !format.is_picture() || format.name == "tikz" {
        return Err(Error::GraphFormat(format.name));
    }
    let graph = explore(model.net(), most, budget)?;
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
        let marked = model.net().places().filter(|&place| marking[place] > 0);
        let tokens = marked.map(|place| spell(&labels, place, marking[place]));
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
