//! Each promise, held against its definition.

use std::collections::{BTreeSet, HashSet, VecDeque};

use pnslice_core::{Answer, Marking, Net, Promise, Status, Subnet};

use crate::brute::{self, Graph, MOST_MARKINGS, Shortest, after};
use crate::claims::{check_form, claimed_least, list, not_in_the_slice};
use crate::{Case, goals, stutter};

/// The promises that [`check`] can judge from one answer.
pub const TESTED: [Promise; 6] = [
    Promise::Maximal,
    Promise::Shortest,
    Promise::Smallest,
    Promise::Safety,
    Promise::Ctl,
    Promise::Trace,
];

/// Brute force explores nets of up to this many nodes, which takes it a few milliseconds.
const MOST_EXPLORED: usize = 120;
/// Brute force tries all sets of transitions on nets of up to this many nodes.
const MOST_SEARCHED: usize = 24;
/// Graphs are compared as a whole up to this many markings, as that takes far more than linear time.
const MOST_COMPARED: usize = 300;

/// How much of its definition a promise that held was tested against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// The promise holds on this case.
    Whole,
    /// The case is too large for brute force to tell.
    Part,
}

impl Coverage {
    pub(crate) fn whole_if(is_whole: bool) -> Self {
        if is_whole { Self::Whole } else { Self::Part }
    }
}

pub(crate) fn is_explorable(net: &Net) -> bool {
    net.sizes().nodes() <= MOST_EXPLORED
}

/// Says how an answer breaks a promise, if it does. The answer must have passed the host's checks.
pub fn check(promise: &Promise, case: &Case, answer: &Answer) -> Result<(), String> {
    coverage(promise, case, answer).map(drop)
}

/// [`check`], which also tells how far brute force got.
pub fn coverage(promise: &Promise, case: &Case, answer: &Answer) -> Result<Coverage, String> {
    if !matches!(answer.status, Status::Ok | Status::NoSlice) {
        return Ok(Coverage::Part);
    }
    check_form(promise, case, answer)?;
    let slice = answer.subnet(&case.net);
    match promise {
        Promise::Trace => Ok(Coverage::Whole),
        Promise::Shortest | Promise::Smallest if case.net.sizes().nodes() <= MOST_SEARCHED => {
            searched(promise, case, answer)
        }
        _ if case.goal.is_some() || !is_explorable(&case.net) => Ok(Coverage::Part),
        Promise::Maximal => maximal(case, &slice),
        Promise::Safety => safety(&observe(case, &slice)),
        Promise::Ctl => {
            let sides = observe(case, &slice);
            safety(&sides).and_then(|_| branching(&sides))
        }
        _ => Ok(Coverage::Part),
    }
}

/// Follows each sequence of the net with all the markings that its subsequences reach in the slice.
/// A slice keeps the guards of its transitions, so they fire in it just as they do in the net.
fn maximal(case: &Case, slice: &Subnet) -> Result<Coverage, String> {
    let net = &case.net;
    let kept: Vec<_> =
        case.criterion.iter().copied().filter(|&place| slice.contains(place)).collect();
    let (goals, slice_goals) = (net.goals(&case.criterion), net.goals(&kept));
    let start = (net.marking(), BTreeSet::from([net.marking()]));
    let (mut seen, mut queue) =
        (HashSet::from([start.clone()]), VecDeque::from([(start, Vec::new())]));
    let mut stored = 0;
    while let Some(((marking, shadows), steps)) = queue.pop_front() {
        if stored > 2 * MOST_MARKINGS {
            return Ok(Coverage::Part);
        }
        for (step, next) in
            net.transitions().filter_map(|step| Some((step, after(net, &marking, step)?)))
        {
            let steps = [&steps[..], &[step]].concat();
            let mut followed: BTreeSet<_> = shadows
                .iter()
                .filter(|_| slice.contains(step))
                .filter_map(|shadow| after(net, shadow, step))
                .collect();
            if slice_goals.contains(&step) && !followed.is_empty() {
                continue;
            }
            if goals.contains(&step) {
                return Err(not_in_the_slice(net, &steps));
            }
            followed.extend(shadows.iter().cloned());
            if seen.insert((next.clone(), followed.clone())) {
                stored += followed.len();
                queue.push_back(((next, followed), steps));
            }
        }
    }
    Ok(Coverage::Whole)
}

/// `shortest` or `smallest`.
fn searched(promise: &Promise, case: &Case, answer: &Answer) -> Result<Coverage, String> {
    let net = &case.net;
    let truth = match &case.goal {
        Some(goal) => goals::shortest_to(net, goal, |_| true),
        None => brute::shortest(net, &case.criterion, |_| true),
    };
    let fault = match (&answer.witness, truth) {
        (None, Shortest::Steps(steps)) => {
            Some(format!("it says no_slice, but a run of {steps} steps gets there"))
        }
        (Some(_), _) if *promise == Promise::Smallest => smaller(case, answer),
        (Some(witness), Shortest::Steps(steps)) => {
            let claimed = claimed_least(answer, witness.len());
            (steps < claimed).then(|| {
                format!("it claims that {claimed} steps are needed, but {steps} are enough")
            })
        }
        _ => None,
    };
    fault.map_or(Ok(Coverage::whole_if(truth != Shortest::Unknown)), Err)
}

fn smaller(case: &Case, answer: &Answer) -> Option<String> {
    let claimed = claimed_least(answer, answer.transitions.len());
    let enough = match &case.goal {
        Some(goal) => goals::fewer_suffice(&case.net, goal, claimed).then(|| "fewer".into())?,
        None => list(&case.net, &brute::smaller_set(&case.net, &case.criterion, claimed)?),
    };
    Some(format!("it claims that {claimed} transitions are needed, but {enough} are enough"))
}

/// The graphs of the net and of the slice, and what each of their markings shows of the criterion.
type Sides = [(Graph, Vec<Vec<u64>>); 2];

fn observe(case: &Case, slice: &Subnet) -> Sides {
    [case.net.clone(), slice.to_net(&case.net)].map(|net| {
        let places: Vec<_> =
            case.criterion.iter().filter_map(|&place| net.place(case.net.id(place))).collect();
        let graph = Graph::explore(&net, |_| true);
        let seen = graph
            .markings
            .iter()
            .map(|marking: &Marking| places.iter().map(|&place| marking[place]).collect())
            .collect();
        (graph, seen)
    })
}

/// Whatever the slice does, the net does too, so only the other direction can fail.
fn safety([(net, in_net), (slice, in_slice)]: &Sides) -> Result<Coverage, String> {
    let in_slice: HashSet<_> = in_slice.iter().collect();
    match in_net.iter().find(|seen| !in_slice.contains(seen)) {
        Some(missed) if slice.is_complete() => {
            Err(format!("the net can mark the criterion with {missed:?}, and the slice cannot"))
        }
        missed => Ok(Coverage::whole_if(missed.is_none() && net.is_complete())),
    }
}

fn branching(sides: &Sides) -> Result<Coverage, String> {
    let is_small = |graph: &Graph| graph.is_complete() && graph.markings.len() <= MOST_COMPARED;
    let graphs = [&sides[0].0, &sides[1].0];
    if !graphs.into_iter().all(is_small) {
        return Ok(Coverage::Part);
    }
    if stutter::equivalent(graphs, |side, state| &sides[side].1[state]) {
        return Ok(Coverage::Whole);
    }
    Err("the net and the slice differ in which markings of the criterion can follow which".into())
}
