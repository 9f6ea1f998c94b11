//! A place goes if it has enough tokens whenever one other place has.
//!
//! With some ratio `d`, no firing lowers `place - d * other`. So the place holds at least its first
//! tokens plus `d` times what the other has gained.

use pnslice_core::{Level, PlaceId};

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "shadowed", level: Level::Steps, scope: Scope::Place(apply) };

/// The other places that are tried.
const MOST_TRIED: usize = 24;

fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    let Some(consumer) = draft.consumers(place).next().filter(|_| draft[place].is_hidden()) else {
        return false;
    };
    // The other place is an input too. Going round from this one spreads the tries in a wide join.
    let inputs = &draft[consumer].pre;
    let at = inputs.partition_point(|arc| arc.0 < place);
    let ratio = |taken: u64| (inputs[at].1, taken);
    let mut others = inputs[at + 1..].iter().chain(&inputs[..at]).take(MOST_TRIED);
    let applies =
        others.any(|&(other, taken)| shadows(draft, other, place, ratio(taken)) == Some(true));
    if applies {
        draft.remove_place(place);
    }
    applies
}

/// `None` is an overflow.
fn shadows(
    draft: &Draft,
    other: PlaceId,
    place: PlaceId,
    (above, below): (u64, u64),
) -> Option<bool> {
    if draft[other].consumers.len() < draft[place].consumers.len()
        || !draft[other].resetters.is_empty()
    {
        return Some(false);
    }
    let outweighs = |ours: i128, theirs: i128| {
        Some(ours.checked_mul(below.into())? >= theirs.checked_mul(above.into())?)
    };
    for it in draft.producers(other).chain(draft.consumers(place)) {
        let transition = &draft[it];
        let spare = |place: PlaceId| {
            i128::from(draft[place].tokens) - i128::from(transition.pre.weight(place))
        };
        if !outweighs(transition.effect(place), transition.effect(other))?
            || (transition.pre.weight(place) > 0 && !outweighs(spare(place), spare(other))?)
        {
            return Some(false);
        }
    }
    Some(true)
}
