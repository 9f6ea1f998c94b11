//! Making a counter-example small.

use pnslice_core::{Net, NetBuilder, Subnet, TransitionId};

use crate::Case;

/// A net of more nodes than this first loses them in batches, which takes far fewer tries.
const MOST_TRIED_SINGLY: usize = 24;

/// Removes nodes, arcs, tokens and steps from a case for as long as it still `fails`.
pub fn shrink(case: Case, fails: impl FnMut(&Case) -> bool) -> Case {
    shrink_until(case, fails, || false)
}

/// [`shrink`], which settles for what it has once the time `is_up`.
pub fn shrink_until(
    mut case: Case,
    mut fails: impl FnMut(&Case) -> bool,
    is_up: impl Fn() -> bool,
) -> Case {
    let asks = !case.criterion.is_empty();
    let mut fails = |smaller: &Case| !(asks && smaller.criterion.is_empty()) && fails(smaller);
    // A goal goes by the positions of its nodes, so a case with a goal keeps all its nodes.
    let nodes = |case: &Case| if case.goal.is_some() { 0 } else { case.net.sizes().nodes() };

    let mut batch = if nodes(&case) > MOST_TRIED_SINGLY { nodes(&case) / 2 } else { 0 };
    while batch > 0 {
        let mut from = 0;
        while from < nodes(&case) && !is_up() {
            let smaller = without(&case, from..from + batch);
            if fails(&smaller) { case = smaller } else { from += batch }
        }
        batch /= 2;
    }
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        let (mut all, mut at) = (cuts(&case), 0);
        while at < all.len() && !is_up() {
            match all[at].apply(&case).filter(&mut fails) {
                Some(smaller) => (all, case, has_shrunk) = (cuts(&smaller), smaller, true),
                None => at += 1,
            }
        }
    }
    case
}

/// One way to make a case smaller.
#[derive(Clone, Copy)]
enum Cut {
    Node(usize),
    /// A smaller count at a position, which goes through the places and then the arcs.
    Count(usize, u64),
    PlaceOfCriterion(usize),
    LastStep,
}

/// A large count is halved before it is lowered by 1, and one that is larger still is only halved.
fn cuts(case: &Case) -> Vec<Cut> {
    let (net, has_goal) = (&case.net, case.goal.is_some());
    let counts = net.places().map(|it| net.tokens(it)).chain(net.arcs().map(|arc| arc.weight));
    let lighter = counts.enumerate().flat_map(|(at, count)| {
        let smaller =
            [(count > 3).then_some(count / 2), count.checked_sub(1).filter(|&it| it < 32)];
        smaller.into_iter().flatten().map(move |count| Cut::Count(at, count))
    });
    let nodes = (0..net.sizes().nodes()).filter(|_| !has_goal).map(Cut::Node);
    let places = (0..case.criterion.len()).filter(|_| !has_goal).map(Cut::PlaceOfCriterion);
    nodes.chain(lighter).chain(places).chain([Cut::LastStep]).collect()
}

impl Cut {
    fn apply(self, case: &Case) -> Option<Case> {
        Some(match self {
            Self::Node(at) => without(case, at..at + 1),
            Self::Count(at, count) => on_net(case, with_count(&case.net, at, count)?),
            Self::PlaceOfCriterion(at) => {
                let criterion = [&case.criterion[..at], &case.criterion[at + 1..]].concat();
                Case { criterion, ..case.clone() }
            }
            Self::LastStep => {
                Case { sequence: case.sequence.split_last()?.1.into(), ..case.clone() }
            }
        })
    }
}

/// The case without the nodes at these positions, in which the places come first.
fn without(case: &Case, dropped: std::ops::Range<usize>) -> Case {
    let net = &case.net;
    let places = net.places().filter(|&it| !dropped.contains(&net.node_index(it)));
    let transitions = net.transitions().filter(|&it| !dropped.contains(&net.node_index(it)));
    on_net(case, Subnet::of(net, places, transitions).to_net(net))
}

/// The same question on a smaller net. Its runs keep the steps that still fire.
fn on_net(case: &Case, smaller: Net<'static>) -> Case {
    let net = &case.net;
    let run = |run: &Vec<TransitionId>| {
        let mut marking = smaller.marking();
        let steps = run.iter().filter_map(|&step| smaller.transition(net.id(step)));
        steps.filter(|&step| smaller.fire(&mut marking, step).is_ok()).collect()
    };
    Case {
        criterion: case.criterion.iter().filter_map(|&it| smaller.place(net.id(it))).collect(),
        sequence: run(&case.sequence),
        witnesses: case.witnesses.iter().map(run).collect(),
        goal: case.goal.clone(),
        net: smaller,
    }
}

fn with_count(net: &Net, at: usize, count: u64) -> Option<Net<'static>> {
    let mut builder = NetBuilder::new();
    for place in net.places() {
        builder.place(net.id(place), if place.index() == at { count } else { net.tokens(place) });
        net.capacity(place).into_iter().for_each(|capacity| builder.set_capacity(place, capacity));
    }
    for transition in net.transitions() {
        builder.transition(net.id(transition));
    }
    for (arc, index) in net.arcs().zip(net.place_count()..) {
        let weight = if index == at { count } else { arc.weight };
        builder.arc(arc.kind, arc.place, arc.transition, weight);
    }
    builder.build().ok()
}
