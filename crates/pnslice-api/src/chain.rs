//! Why a node is in a slice.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};
use pnslice_core::{Goal, Id, Net, Node, PlaceId, Subnet, TransitionId};
use serde::Serialize;

use crate::model::Model;
use crate::report::row::Row;
use crate::report::section::Section;
use crate::slice::Slice;
use crate::text::counted;

/// How one node bears on the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Tie {
    /// A transition puts tokens in a place.
    Feeds,
    /// A transition needs tokens in a place.
    Enables,
    /// A place blocks a transition when it is too full.
    Limits,
    /// A transition takes tokens from a place, or resets it.
    Drains,
    /// A transition puts tokens in a place that nothing in the slice needs.
    IsFedBy,
}

/// A shortest chain inside a slice from a node to what was asked about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chain {
    /// The node that the chain starts from.
    pub node: Node,
    /// Whether `node` is in the slice.
    pub is_kept: bool,
    /// Each further node, with how the one before bears on it.
    pub links: Vec<(Tie, Node)>,
    /// The finding in a sentence.
    pub answer: String,
}

impl Chain {
    /// The chain for a node in a row's slice.
    pub fn new(model: &Model, section: &Section, row: &Row, node: Node) -> Self {
        Self::of_nearest(model, section, row, &[node])
    }

    /// The chain for that one of some nodes which is nearest to the question, such as the colours of a
    /// place. There must be at least one.
    pub fn of_nearest(model: &Model, section: &Section, row: &Row, nodes: &[Node]) -> Self {
        let (net, labels, algorithm) = (model.net(), model.labels(), &row.algorithm);
        let mut wanted: HashSet<_> = nodes.iter().copied().collect();
        // An inhibitor arc of a coloured place starts at the place for its total.
        for (total, mut colours) in model.origins().into_iter().flat_map(|it| it.totals()) {
            if colours.all(|colour| wanted.contains(&PlaceId::from_raw(colour).into())) {
                wanted.insert(total.into());
            }
        }
        let ends: Vec<Node> = match &section.goal {
            Some((Goal::Fire(steps), _)) => steps.iter().map(|&step| step.into()).collect(),
            _ => section.criterion.iter().map(|&place| place.into()).collect(),
        };
        let slice = if let Some(Slice::Subnet(slice)) = &row.slice { Some(slice) } else { None };
        let kept = slice.and_then(|slice| slice.nodes().find(|node| wanted.contains(node)));
        let is_kept = kept.is_some();
        // A chain that only helps is tried first, then one that may hinder.
        let within =
            |slice: &Subnet| (1..=3).find_map(|reach| search(net, slice, &ends, &wanted, reach));
        let (start, links) = slice.filter(|_| is_kept).and_then(within).unzip();
        let node = start.or(kept).unwrap_or(nodes[0]);
        let subject = match model.document().colours().filter(|_| nodes.len() > 1 && !is_kept) {
            Some(colours) => {
                format!("`{}`", colours.folded().net.name_or_id(colours.fold_node(node)))
            }
            None if nodes.len() > 1 && !is_kept => format!("`{}`", net.name_or_id(node)),
            None => format!("`{}`", labels.of(node)),
        };
        let answer = match (&links, slice) {
            (_, None) => format!(
                "{algorithm} has no slice: {}.",
                row.reason().unwrap_or("it rewrites the net")
            ),
            (Some(links), _) if links.is_empty() => {
                format!(
                    "{subject} is in the slice of {algorithm}, since the question rests on it directly."
                )
            }
            (Some(links), _) => format!(
                "{subject} is in the slice of {algorithm}, since it bears on `{}`.",
                labels.of(links[links.len() - 1].1)
            ),
            _ if is_kept && row.answer.witness.is_some() => {
                format!("{subject} is in the slice of {algorithm}, since the witness uses it.")
            }
            _ if is_kept => format!(
                "{subject} is in the slice of {algorithm}, though no arcs there tie it to the question."
            ),
            // Every transition bears on a deadlock, so arcs say nothing of one.
            _ if section.asks_for_deadlock() && row.answer.witness.is_some() => {
                format!(
                    "{subject} is not in the slice of {algorithm}: the witness does without it."
                )
            }
            _ if search(net, &Subnet::whole(net), &ends, &wanted, 2).is_some() => {
                format!(
                    "{subject} is not in the slice of {algorithm}. Arcs tie it to the question, but that slicer does without it."
                )
            }
            _ => format!(
                "{subject} is not in the slice of {algorithm}: no arcs lead from it to the question."
            ),
        };
        let deadlock = row.answer.witness.as_deref().filter(|_| section.asks_for_deadlock());
        let answer = answer
            + &deadlock.and_then(|run| part_in_deadlock(model, run, nodes)).unwrap_or_default();
        Self { node, is_kept, links: links.unwrap_or_default(), answer }
    }

    /// Each link as a clause.
    pub fn in_words(&self, model: &Model) -> Vec<String> {
        let (labels, starts) =
            (model.labels(), [self.node].into_iter().chain(self.links.iter().map(|link| link.1)));
        let clause = |(from, &(tie, to)): (Node, &(Tie, Node))| {
            let verb = match tie {
                Tie::Feeds => "puts tokens in",
                Tie::Enables => "is needed by",
                Tie::Limits => "can block",
                Tie::Drains => "takes tokens from",
                Tie::IsFedBy => "gets tokens from",
            };
            format!("`{}` {verb} `{}`", labels.of(from), labels.of(to))
        };
        starts.zip(&self.links).map(clause).collect()
    }
}

/// If a run ends in a deadlock, a sentence on what one of these places does there: it holds tokens that
/// wait for another place, or else it is waited for.
fn part_in_deadlock(model: &Model, run: &[TransitionId], nodes: &[Node]) -> Option<String> {
    let (net, labels) = (model.net(), model.labels());
    let end = net.replay(run).ok().filter(|end| net.enabled(end).next().is_none())?;
    let places = || {
        nodes.iter().filter_map(|node| if let Node::Place(it) = node { Some(*it) } else { None })
    };
    let lacks =
        |step| net.inputs(step).arcs().find(|&(place, need)| end[place] < need).map(|it| it.0);
    let waits = |place: PlaceId| {
        net.consumers(place).nodes().find_map(|step| Some((place, step, lacks(step)?)))
    };
    let (place, step, lacking) =
        places().filter(|&it| end[it] > 0).chain(places()).find_map(waits)?;
    let (name, step) = (labels.of(place), labels.of(step));
    Some(match end[place] {
        held if held > 0 && lacking != place => format!(
            " In the deadlock `{name}` holds {}, but `{step}` also needs `{}`.",
            counted(held, "token"),
            labels.of(lacking)
        ),
        _ => format!(" In the deadlock `{name}` has too few tokens for `{step}`."),
    })
}

/// Goes back from the ends to the first node that is wanted. A `reach` of 1 follows only ties that
/// help, 2 also those that hinder, and 3 also side effects.
fn search(
    net: &Net,
    slice: &Subnet,
    ends: &[Node],
    wanted: &HashSet<Node>,
    reach: u8,
) -> Option<(Node, Vec<(Tie, Node)>)> {
    let mut queue: VecDeque<_> = ends.iter().copied().filter(|&end| slice.contains(end)).collect();
    let mut onward: HashMap<_, _> = queue.iter().map(|&end| (end, None)).collect();
    while let Some(node) = queue.pop_front() {
        if wanted.contains(&node) {
            let links = std::iter::successors(onward[&node], |(_, next)| onward[next]);
            return Some((node, links.collect()));
        }
        let mut before: Vec<(u8, Tie, Node)> = Vec::new();
        match node {
            Node::Place(place) => {
                before.extend(net.raisers(place).map(|it| (1, Tie::Feeds, it.into())));
                before.extend(net.lowerers(place).map(|it| (2, Tie::Drains, it.into())));
                before.extend(net.producers(place).nodes().map(|it| (2, Tie::Feeds, it.into())));
            }
            Node::Transition(transition) => {
                before
                    .extend(net.inputs(transition).nodes().map(|it| (1, Tie::Enables, it.into())));
                before.extend(net.limits(transition).map(|it| (2, Tie::Limits, it.into())));
                before
                    .extend(net.outputs(transition).nodes().map(|it| (3, Tie::IsFedBy, it.into())));
            }
        }
        for (_, tie, earlier) in
            before.into_iter().filter(|it| it.0 <= reach && slice.contains(it.2))
        {
            if let Entry::Vacant(entry) = onward.entry(earlier) {
                entry.insert(Some((tie, node)));
                queue.push_back(earlier);
            }
        }
    }
    None
}
