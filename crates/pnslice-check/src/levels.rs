//! Each level of reduction, held against its definition.

use std::collections::{BTreeSet, HashSet};

use pnslice_core::{Level, Net, PlaceId, Reduction, TransitionId};

use crate::brute::Graph;
use crate::promises::{Coverage, is_explorable};
use crate::stutter::{equivalent, number};

/// Graphs are compared as a whole only up to this many markings. The comparisons take far more than
/// linear time, so this is well below what is explored.
const MOST_COMPARED: usize = 400;
/// The runs to this many of the reduced net's markings are lifted, and those to its deadlocks. Each
/// run is replayed from the start, so a sample keeps the check quick.
const MOST_LIFTED: usize = 40;
/// The most steps of a lifted run: far more than a small random net should need, and few enough
/// that a faulty lifting ends quickly.
const LONGEST_LIFTED: usize = 100_000;

/// What a marking shows: the counts of the observed places, or nothing once a run has ended.
type View = Option<Vec<u64>>;

/// A state space with a view of each marking.
struct Side {
    graph: Graph,
    views: Vec<View>,
}

impl Side {
    fn of(net: &Net, observed: &[PlaceId]) -> Self {
        let graph = Graph::explore(net, |_| true);
        let view = |marking: &pnslice_core::Marking| {
            Some(observed.iter().map(|&place| marking[place]).collect())
        };
        Self { views: graph.markings.iter().map(view).collect(), graph }
    }

    fn successors(&self, state: usize) -> impl Iterator<Item = usize> + '_ {
        self.graph.edges[state].iter().map(|&(_, next)| next)
    }

    /// The states that `states` reach without a change of view.
    fn stuttering_from(&self, states: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut open, mut reached): (Vec<_>, _) = (states.into_iter().collect(), BTreeSet::new());
        while let Some(state) = open.pop() {
            if reached.insert(state) {
                open.extend(
                    self.successors(state).filter(|&next| self.views[next] == self.views[state]),
                );
            }
        }
        reached
    }

    /// Makes the ends of runs visible: a deadlock leads to one last state, and a state on a cycle
    /// without a change of view to another. A comparison that is blind to both then sees them.
    fn with_endings(mut self) -> Self {
        let count = self.views.len();
        let ending = |state| {
            let silent =
                self.successors(state).filter(|&next| self.views[next] == self.views[state]);
            let diverges = self.stuttering_from(silent).contains(&state);
            (self.graph.edges[state].is_empty().then_some(count)).or(diverges.then_some(count + 1))
        };
        let endings: Vec<_> = (0..count).map(ending).collect();
        for (edges, ending) in self.graph.edges.iter_mut().zip(endings) {
            edges.extend(ending.map(|last| (TransitionId::new(0), last)));
        }
        for view in [None, Some(vec![u64::MAX; 1 + self.views[0].iter().flatten().count()])] {
            self.graph.markings.push(self.graph.markings[0].clone());
            self.graph.edges.push(Vec::new());
            self.views.push(view);
        }
        self
    }
}

/// Says how a well-formed reduction fails to keep a level, or its runs to lift.
///
/// With `is_fair`, endless stuttering and deadlock are not compared.
pub fn check_level(
    net: &Net,
    observed: &[PlaceId],
    reduction: &Reduction,
    level: Level,
    is_fair: bool,
) -> Result<(), String> {
    level_coverage(net, observed, reduction, level, is_fair).map(drop)
}

/// [`check_level`], which also tells how far brute force got.
pub fn level_coverage(
    net: &Net,
    observed: &[PlaceId],
    reduction: &Reduction,
    level: Level,
    is_fair: bool,
) -> Result<Coverage, String> {
    if !is_explorable(net) || !is_explorable(&reduction.net) {
        return Ok(Coverage::Part);
    }
    let counterparts = reduction.counterparts(net);
    let kept: Vec<_> = observed.iter().filter_map(|place| counterparts[place.index()]).collect();
    let sides = [Side::of(net, observed), Side::of(&reduction.net, &kept)];
    lift(net, observed, reduction, if is_fair { Level::Markings } else { level }, &sides[1].graph)?;
    for (ours, theirs, who) in [(0, 1, ["net", "reduced net"]), (1, 0, ["reduced net", "net"])] {
        let reached: HashSet<_> = sides[theirs].views.iter().collect();
        let missed = sides[ours].views.iter().find(|view| !reached.contains(view));
        if let Some(Some(view)) = missed.filter(|_| sides[theirs].graph.is_complete()) {
            return Err(format!(
                "the {} can mark the observed places with {view:?}, and the {} cannot",
                who[0], who[1]
            ));
        }
    }
    let is_small = |side: &Side| side.graph.is_complete() && side.views.len() <= MOST_COMPARED;
    if level == Level::Markings {
        return Ok(Coverage::whole_if(sides.iter().all(|side| side.graph.is_complete())));
    }
    if !sides.iter().all(is_small) {
        return Ok(Coverage::Part);
    }
    let sides =
        if is_fair || level == Level::Steps { sides } else { sides.map(Side::with_endings) };
    let (agree, difference) = match level {
        Level::Linear => (have_the_same_runs(&sides), "their runs, or how those end"),
        Level::Branching => (
            equivalent([&sides[0].graph, &sides[1].graph], |side, state| &sides[side].views[state]),
            "which markings and endings can follow which",
        ),
        _ => (are_bisimilar(&sides), "what can follow in one step"),
    };
    if agree {
        Ok(Coverage::Whole)
    } else {
        Err(format!("the net and the reduced net differ in {difference}"))
    }
}

fn lift(
    net: &Net,
    observed: &[PlaceId],
    reduction: &Reduction,
    level: Level,
    graph: &Graph,
) -> Result<(), String> {
    let mut runs = vec![Vec::new()];
    for (state, edges) in graph.edges.iter().enumerate().take(MOST_COMPARED) {
        for &(step, next) in edges {
            if next == runs.len() {
                runs.push([&runs[state][..], &[step]].concat());
            }
        }
        if state >= MOST_LIFTED && !edges.is_empty() {
            continue;
        }
        let spelled =
            || runs[state].iter().map(|&step| reduction.net.id(step)).collect::<Vec<_>>().join(" ");
        let lifted = reduction.lift(net, observed, level, &runs[state], LONGEST_LIFTED);
        let lifted =
            lifted.map_err(|error| format!("the run {:?} does not lift: {error}", spelled()))?;
        let end = net.replay(&lifted).map_err(|error| error.to_string())?;
        if level >= Level::Linear && edges.is_empty() && net.enabled(&end).next().is_some() {
            return Err(format!(
                "the run {:?} ends in a deadlock, and its lifting does not",
                spelled()
            ));
        }
    }
    Ok(())
}

/// Follows each sequence of views in both state spaces at once. In finite graphs, the finite
/// sequences settle the infinite ones too.
fn have_the_same_runs(sides: &[Side; 2]) -> bool {
    let start = [0, 1].map(|side| sides[side].stuttering_from([0]));
    let (mut seen, mut open) = (HashSet::from([start.clone()]), vec![start]);
    while let Some(states) = open.pop().filter(|_| seen.len() < 10 * MOST_COMPARED) {
        let changes = [0, 1].map(|at| {
            let side = &sides[at];
            let changed = |&state: &usize| {
                side.successors(state).filter(move |&next| side.views[next] != side.views[state])
            };
            states[at]
                .iter()
                .flat_map(changed)
                .map(|next| (&side.views[next], next))
                .collect::<Vec<_>>()
        });
        for view in changes.iter().flatten().map(|change| change.0).collect::<BTreeSet<_>>() {
            let next = [0, 1].map(|at| {
                sides[at]
                    .stuttering_from(changes[at].iter().filter(|it| it.0 == view).map(|it| it.1))
            });
            if next.iter().any(BTreeSet::is_empty) {
                return false;
            }
            open.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    true
}

fn are_bisimilar(sides: &[Side; 2]) -> bool {
    let offset = sides[0].views.len();
    let states =
        || (0..2).flat_map(|side| (0..sides[side].views.len()).map(move |state| (side, state)));
    let mut blocks = number(states().map(|(side, state)| &sides[side].views[state]));
    loop {
        let refined = number(states().map(|(side, state)| {
            let next: BTreeSet<_> =
                sides[side].successors(state).map(|next| blocks[side * offset + next]).collect();
            (blocks[side * offset + state], next)
        }));
        if refined == blocks {
            return blocks[0] == blocks[offset];
        }
        blocks = refined;
    }
}
