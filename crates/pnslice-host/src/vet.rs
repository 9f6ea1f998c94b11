//! The checks that every answer passes before anyone sees it.

use pnslice_core::{Answer, Id, Promise, Request, Status, Subnet, TransitionId};

/// Returns the answer in normal form, or the promise that it breaks and how.
pub fn vet(request: &Request, mut answer: Answer) -> Result<Answer, (Promise, String)> {
    if answer.status != Status::Ok {
        (answer.places, answer.transitions) = (Vec::new(), Vec::new());
        (answer.witness, answer.optimal) = (None, None);
        if answer.reason.is_empty() {
            answer.reason = "the plugin gave no reason".into();
        }
        return Ok(answer);
    }
    let net = request.net();
    let malformed = |fault| (Promise::Subnet, fault);
    order(&mut answer.places, net.place_count(), "place").map_err(malformed)?;
    order(&mut answer.transitions, net.transition_count(), "transition").map_err(malformed)?;
    let slice = answer.subnet(net);
    if let Some(witness) = &answer.witness {
        check_witness(request, &slice, witness).map_err(malformed)?;
    }
    if slice.is_empty() {
        return Ok(Answer::slice(&slice));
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
