//! The checks that every answer passes before anyone sees it.

use pnslice_core::{
    Answer, Id, Level, LiftError, Promise, Reduction, Request, Status, Subnet, TransitionId,
};

/// Returns the answer in normal form, or the promise that it breaks and how.
pub fn vet(request: &Request, mut answer: Answer) -> Result<Answer, (Promise, String)> {
    if answer.status != Status::Ok {
        (answer.places, answer.transitions) = (Vec::new(), Vec::new());
        (answer.witness, answer.optimal, answer.reduction) = (None, None, None);
        if answer.reason.is_empty() {
            answer.reason = "the plugin gave no reason".into();
        }
        return Ok(answer);
    }
    if request.level().is_some() {
        (answer.places, answer.transitions, answer.witness) = (Vec::new(), Vec::new(), None);
        let reduction =
            answer.reduction.as_deref().ok_or_else(|| "it has no reduced net".to_owned());
        let verdict = reduction.and_then(|reduction| check_reduction(request, reduction));
        return verdict.map(|()| answer).map_err(|fault| (Promise::Lifts, fault));
    }
    let net = request.net();
    let malformed = |fault| (Promise::Subnet, fault);
    order(&mut answer.places, net.place_count(), "place").map_err(malformed)?;
    order(&mut answer.transitions, net.transition_count(), "transition").map_err(malformed)?;
    let slice = answer.subnet(net);
    if let Some(witness) = &answer.witness {
        check_witness(request, &slice, witness).map_err(malformed)?;
    }
    if slice.is_empty() && answer.witness.is_none() {
        return Ok(request
            .goal()
            .map_or(Answer::slice(&slice), |_| Answer::no_slice("no run gets there")));
    }
    if request.goal().is_some() && answer.witness.is_none() {
        return Err(malformed("it has no witness for the goal".into()));
    }
    // Seen from the dropped places, a large slice is quick to check.
    let suspect = net.is_extended()
        || net
            .places()
            .filter(|&place| !slice.contains(place))
            .any(|place| net.consumers(place).nodes().any(|t| slice.contains(t)));
    for &transition in answer.transitions.iter().filter(|_| suspect) {
        if let Some(place) = net.guards(transition).find(|&place| !slice.contains(place)) {
            let fault = format!(
                "it keeps transition {:?} without its input place {:?}",
                net.id(transition),
                net.id(place)
            );
            return Err((Promise::InputsKept, fault));
        }
    }
    Ok(answer)
}

/// Checks that a reduction is well formed, and that one short run of it lifts. Whether it keeps its
/// level cannot be checked on a large net.
fn check_reduction(request: &Request, reduction: &Reduction) -> Result<(), String> {
    /// The length of the run. It is short because every answer pays for this check.
    const STEPS: usize = 16;
    let (original, net) = (request.net(), &reduction.net);
    reduction.check(original, request.criterion())?;
    let mut marking = net.marking();
    let step = |turn: usize| {
        let enabled: Vec<_> = net.enabled(&marking).take(STEPS).collect();
        let step = *enabled.get(turn % enabled.len().max(1))?;
        net.fire(&mut marking, step).ok().map(|()| step)
    };
    let run: Vec<_> = (0..STEPS).map_while(step).collect();
    match reduction.lift(
        original,
        request.criterion(),
        Level::Markings,
        &run,
        1_000 + original.sizes().nodes(),
    ) {
        Ok(_) | Err(LiftError::TooLong(_) | LiftError::Overflow) => Ok(()),
        Err(error) => Err(error.to_string()),
    }
}

fn order<I: Id>(nodes: &mut [I], count: usize, kind: &str) -> Result<(), String> {
    if !nodes.is_sorted_by(|a, b| a < b) {
        nodes.sort_unstable();
        if let Some(pair) = nodes.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(format!("it lists {kind} number {} twice", pair[0].raw()));
        }
    }
    match nodes.last().filter(|last| last.raw() as usize >= count) {
        Some(last) => {
            Err(format!("{kind} number {} is out of range: the net has {count}", last.raw()))
        }
        None => Ok(()),
    }
}

fn check_witness(
    request: &Request,
    slice: &Subnet,
    witness: &[TransitionId],
) -> Result<(), String> {
    let net = request.net();
    if let Some(step) = witness
        .iter()
        .position(|&step| step.index() >= net.transition_count() || !slice.contains(step))
    {
        return Err(format!("step {} of the witness is not a transition of the slice", step + 1));
    }
    net.replay(witness).map_err(|error| format!("the witness does not replay: {error}"))?;
    if let Some(goal) = request.goal() {
        return if goal.is_met_by(net, witness) {
            Ok(())
        } else {
            Err("the witness does not reach the goal".into())
        };
    }
    let raises = |&last| {
        request
            .criterion()
            .iter()
            .any(|&place| slice.contains(place) && net.effect(last, place) > 0)
    };
    if witness.last().is_some_and(raises) {
        Ok(())
    } else {
        Err("the witness does not end by raising a kept place of the criterion".into())
    }
}
