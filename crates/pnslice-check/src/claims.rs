//! What an answer claims, held against its own form and against single runs. This takes no search,
//! so it works on nets of any size, and alike for a criterion and for a goal.

use std::collections::HashSet;

use pnslice_core::{Answer, Goal, Marking, Net, Promise, Status, Subnet, TransitionId};

use crate::Case;
use crate::brute::after;

/// The subsequences of one run are followed until this many token counts have been looked at. That
/// takes at most 16 MB, and about as many milliseconds.
const MOST_COUNTS: usize = 2_000_000;
/// A reason lists no more steps than fit two lines.
const MOST_LISTED: usize = 24;

/// The lower bound that an answer claims: its stated bound, or its own `size` unless it admits that
/// it is not proved optimal.
pub(crate) fn claimed_least(answer: &Answer, size: usize) -> usize {
    let bound = answer.lower_bound.map_or(0, |bound| bound.try_into().unwrap_or(usize::MAX));
    if answer.optimal == Some(false) { bound } else { bound.max(size) }
}

/// The ids of some steps, cut short if they are many.
pub fn list(net: &Net, steps: &[TransitionId]) -> String {
    let ids: Vec<_> = steps.iter().take(MOST_LISTED).map(|&step| net.id(step)).collect();
    match steps.len() {
        0 => "of no steps".into(),
        1..=MOST_LISTED => ids.join(" "),
        count => format!("{} … ({count} steps)", ids.join(" ")),
    }
}

pub(crate) fn not_in_the_slice(net: &Net, steps: &[TransitionId]) -> String {
    format!(
        "the increasing sequence {} has no subsequence that is one of the slice",
        list(net, steps)
    )
}

/// Says how an answer breaks a promise on its face, if it does. For `trace` that is the whole
/// promise.
pub fn check_form(promise: &Promise, case: &Case, answer: &Answer) -> Result<(), String> {
    let fault = match promise {
        Promise::Shortest | Promise::Smallest if answer.status == Status::Ok => {
            searched(case, answer)
        }
        Promise::Safety | Promise::Ctl if case.goal.is_none() => {
            let slice = answer.subnet(&case.net);
            let lacking = case.criterion.iter().find(|&&place| !slice.contains(place));
            lacking.map(|&it| format!("the slice lacks the criterion's place {}", case.net.id(it)))
        }
        Promise::Trace => traced(case, answer),
        _ => None,
    };
    fault.map_or(Ok(()), Err)
}

/// A search's slice has just its witness's transitions, their guards, and any places that the question names.
fn searched(case: &Case, answer: &Answer) -> Option<String> {
    let Some(witness) = &answer.witness else { return Some("the slice has no witness".into()) };
    let mut needed = case.aim().slice_of(&case.net, witness);
    needed.places.extend(case.criterion.iter().copied());
    let spare = answer.subnet(&case.net).nodes().find(|&node| !needed.contains(node))?;
    Some(format!(
        "the slice has {}, which neither its witness nor the question needs",
        case.net.id(spare)
    ))
}

fn traced(case: &Case, answer: &Answer) -> Option<String> {
    let (witness, mut run) = (answer.witness.as_deref().unwrap_or_default(), case.sequence.iter());
    if !witness.iter().all(|step| run.any(|other| other == step)) {
        return Some("the witness is not a subsequence of the run".into());
    }
    if case.goal.is_some() {
        let is_missed =
            answer.status == Status::NoSlice && up_to_aim(case, &case.sequence).is_some();
        return is_missed.then(|| "it says no_slice, but the run gets there".into());
    }
    let goals = case.net.goals(&case.criterion);
    let goal_steps =
        |steps: &[TransitionId]| steps.iter().filter(|step| goals.contains(step)).count();
    (goal_steps(witness) != goal_steps(&case.sequence))
        .then(|| "the witness lacks a step of the run that raises the criterion".into())
}

/// The shortest start of a run that achieves the case's [aim](Case::aim), if one does.
pub fn up_to_aim<'a>(case: &Case, run: &'a [TransitionId]) -> Option<&'a [TransitionId]> {
    let (net, aim, mut marking) = (&case.net, case.aim(), case.net.marking());
    for end in 0..=run.len() {
        let is_met = match &aim {
            Goal::Reach(condition) => condition.holds(net, &marking),
            Goal::Fire(goals) => end > 0 && goals.contains(&run[end - 1]),
            _ => false,
        };
        if is_met {
            return Some(&run[..end]);
        }
        net.fire(&mut marking, *run.get(end)?).ok()?;
    }
    None
}

/// Holds an answer to `maximal`, `shortest` or `smallest` against a run that achieves the case's aim.
/// It returns whether the run was a test of the promise, which it is not if it has too many
/// subsequences to follow.
pub fn check_against(
    promise: &Promise,
    case: &Case,
    answer: &Answer,
    run: &[TransitionId],
) -> Result<bool, String> {
    let (net, steps) = (&case.net, || list(&case.net, run));
    let (claimed, enough, unit) = match (promise, &answer.witness) {
        (Promise::Maximal, _) if case.goal.is_none() => {
            return match has_increasing_part(case, &answer.subnet(net), run) {
                Some(false) => Err(not_in_the_slice(net, run)),
                found => Ok(found.is_some()),
            };
        }
        // An answer to a goal has a witness, which the host has replayed, or else says "never".
        (Promise::Maximal, Some(_)) => return Ok(true),
        (Promise::Maximal | Promise::Shortest | Promise::Smallest, None) => {
            return Err(format!("it says no_slice, but the run {} gets there", steps()));
        }
        (Promise::Shortest, Some(witness)) => (witness.len(), run.len(), "steps"),
        (Promise::Smallest, _) => {
            (answer.transitions.len(), run.iter().collect::<HashSet<_>>().len(), "transitions")
        }
        _ => return Ok(false),
    };
    match claimed_least(answer, claimed) {
        claimed if enough < claimed => Err(format!(
            "it claims that {claimed} {unit} are needed, but the run {} has {enough}",
            steps()
        )),
        _ => Ok(true),
    }
}

/// Whether a subsequence of the run is an increasing sequence of the slice, if that can be told. A
/// slice keeps the guards of its transitions, so they fire in it just as they do in the net.
fn has_increasing_part(case: &Case, slice: &Subnet, run: &[TransitionId]) -> Option<bool> {
    let net = &case.net;
    let kept: Vec<_> = case.criterion.iter().copied().filter(|&it| slice.contains(it)).collect();
    let goals: HashSet<_> = net.goals(&kept).into_iter().collect();
    let run: Vec<_> = run.iter().copied().filter(|&step| slice.contains(step)).collect();

    // Nearly always it is enough to fire all that can fire.
    let mut marking = net.marking();
    if run.iter().any(|&step| net.fire(&mut marking, step).is_ok() && goals.contains(&step)) {
        return Some(true);
    }
    // No subsequence has more tokens than one in which steps give and never take.
    let mut most: Vec<_> = net.places().map(|place| u128::from(net.tokens(place))).collect();
    let mut may_fire = |step: &TransitionId| {
        let has_enough = net.inputs(*step).arcs().all(|(it, need)| most[it.index()] >= need.into());
        for (place, weight) in net.outputs(*step).arcs().filter(|_| has_enough) {
            most[place.index()] += u128::from(weight);
        }
        has_enough
    };
    let mut run: Vec<_> = run.into_iter().filter(|step| may_fire(step)).collect();
    run.truncate(run.iter().rposition(|step| goals.contains(step)).map_or(0, |last| last + 1));

    let (mut reached, mut counts) = (HashSet::from([net.marking()]), 0);
    for step in run {
        let next: Vec<Marking> = reached.iter().filter_map(|it| after(net, it, step)).collect();
        if goals.contains(&step) && !next.is_empty() {
            return Some(true);
        }
        reached.extend(next);
        counts += reached.len() * net.place_count();
        if counts > MOST_COUNTS {
            return None;
        }
    }
    Some(false)
}
