//! Random goals, and the runs to them by brute force.

use fastrand::Rng;
use pnslice_core::{Condition, Goal, Linear, Net, PlaceId, TransitionId};

use crate::Case;
use crate::brute::{Graph, Shortest};

impl Case {
    /// The same case with a random goal. Few of the goals hold at the initial marking.
    pub fn with_random_goal(self, seed: u64) -> Self {
        let (rng, net) = (&mut Rng::with_seed(!seed), &self.net);
        let mut drawn = (0..4).map(|_| condition(rng, net, 3)).collect::<Vec<_>>();
        drawn.sort_by_key(|condition| condition.holds(net, &net.marking()));
        let goal = match rng.u32(..8) {
            0 => Goal::Fire((0..rng.u32(1..=2)).map(|_| transition(rng, net)).collect()),
            _ => Goal::Reach(drawn.swap_remove(0)),
        };
        Self { criterion: goal.condition().places(net), goal: Some(goal), ..self }
    }
}

fn transition(rng: &mut Rng, net: &Net) -> TransitionId {
    TransitionId::new(rng.usize(..net.transition_count()))
}

fn condition(rng: &mut Rng, net: &Net, depth: u32) -> Condition {
    match rng.u32(..if depth == 0 { 7 } else { 14 }) {
        0..=4 => {
            let count = [1, 1, 1, 2, 3][rng.usize(..5)];
            let terms: Vec<_> = (0..count)
                .map(|_| {
                    (
                        PlaceId::new(rng.usize(..net.place_count())),
                        [1, 1, 1, -1, -1, 2][rng.usize(..6)],
                    )
                })
                .collect();
            Condition::Sum(Linear::new(terms, rng.i128(-1..=3)).expect("the numbers are small"))
        }
        5 => Condition::Fireable(transition(rng, net)),
        6 => Condition::Deadlock,
        7 => !condition(rng, net, depth - 1),
        kind => {
            let parts = (0..rng.u32(2..=3)).map(|_| condition(rng, net, depth - 1)).collect();
            if kind < 12 { Condition::All(parts) } else { Condition::Any(parts) }
        }
    }
}

/// The shortest run to a goal over the `allowed` transitions.
pub fn shortest_to(net: &Net, goal: &Goal, allowed: impl Fn(TransitionId) -> bool) -> Shortest {
    let (condition, last) = match goal {
        Goal::Fire(steps) => (
            Goal::Fire(steps.iter().copied().filter(|&step| allowed(step)).collect()).condition(),
            1,
        ),
        other => (other.condition(), 0),
    };
    let graph = Graph::explore(net, allowed);
    match graph.markings.iter().position(|marking| condition.holds(net, marking)) {
        Some(at) => Shortest::Steps(graph.depths[at] + last),
        None if graph.is_complete() => Shortest::None,
        None => Shortest::Unknown,
    }
}

/// Whether fewer than `below` transitions reach the goal. More transitions never hurt, so only sets
/// of `below - 1` are tried. They are drawn from the first 12 transitions, which keeps them to
/// 4,096 at most.
pub(crate) fn fewer_suffice(net: &Net, goal: &Goal, below: usize) -> bool {
    let mut sets = (0..1u32 << net.transition_count().min(12))
        .filter(|set| set.count_ones() as usize + 1 == below);
    sets.any(|set| {
        matches!(
            shortest_to(net, goal, |it| it.index() < 12 && set >> it.index() & 1 == 1),
            Shortest::Steps(_)
        )
    })
}
