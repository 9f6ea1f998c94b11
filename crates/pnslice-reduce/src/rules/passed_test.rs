//! A test that always passes goes: a loop at a place that never has too few tokens for it, or an
//! inhibitor arc from a place that never has too many.

use pnslice_core::{Level, PlaceId, TransitionId};

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule =
    Rule { name: "passed_test", level: Level::Steps, scope: Scope::Place(apply) };

fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    drop_loops(draft, place) | drop_inhibitors(draft, place)
}

fn drop_loops(draft: &mut Draft, place: PlaceId) -> bool {
    // The count only falls to what a transition that lowers it puts back.
    let mut least = if draft[place].resetters.is_empty() { draft[place].tokens } else { 0 };
    for it in draft.consumers(place) {
        if least == 0 {
            return false;
        }
        if draft[it].effect(place) < 0 {
            least = least.min(draft[it].post.weight(place));
        }
    }
    let passes =
        |&it: &TransitionId| draft[it].pre.weight(place) <= least.min(draft[it].post.weight(place));
    let loops: Vec<_> = draft.consumers(place).filter(passes).collect();
    if !loops.is_empty()
        && loops.len() == draft[place].consumers.len()
        && draft[place].is_unwatched()
    {
        draft.remove_place(place);
        return true;
    }
    for &it in &loops {
        let (mut pre, mut post) = (draft[it].pre.clone(), draft[it].post.clone());
        post.set(place, post.weight(place) - pre.set(place, 0));
        draft.replace(it, draft[it].with_arcs(pre, post));
    }
    !loops.is_empty()
}

fn drop_inhibitors(draft: &mut Draft, place: PlaceId) -> bool {
    if draft[place].inhibited.is_empty() || draft.raisers(place).next().is_some() {
        return false;
    }
    let passes = |&it: &TransitionId| {
        draft[it]
            .inhibitors()
            .iter()
            .any(|&(its, limit)| its == place && limit > draft[place].tokens)
    };
    let passing: Vec<_> = draft.among(&draft[place].inhibited).filter(passes).collect();
    for &it in &passing {
        let mut freed = draft[it].clone();
        freed.special.take_if(|special| {
            special.inhibitors.set(place, 0);
            special.inhibitors.is_empty() && special.resets.is_empty()
        });
        draft.replace(it, freed);
    }
    !passing.is_empty()
}
