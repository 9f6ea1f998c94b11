//! A transition goes if it could not fire even were tokens never used up, and every place that can
//! rise had plenty.

use pnslice_core::{Control, Level, PlaceId, TransitionId};

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "starved", level: Level::Steps, scope: Scope::First(apply) };

fn apply(draft: &mut Draft, _: &Control) -> usize {
    let (places, transitions) = draft.extent();
    let (mut lacking, mut has_risen, mut ready) =
        (vec![0; transitions], vec![false; places], Vec::new());
    let is_stuck = |&(place, limit): &(PlaceId, u64)| {
        draft[place].tokens >= limit && draft.lowerers(place).next().is_none()
    };
    for it in draft.transitions() {
        let short = draft[it].pre.iter().filter(|&&(place, needed)| draft[place].tokens < needed);
        lacking[it.index()] =
            short.count() + usize::from(draft[it].inhibitors().iter().any(is_stuck));
        ready.extend((lacking[it.index()] == 0).then_some(it));
    }
    while let Some(it) = ready.pop() {
        for place in draft[it]
            .raised()
            .filter(|place| !std::mem::replace(&mut has_risen[place.index()], true))
        {
            let tokens = draft[place].tokens;
            for waiting in draft
                .consumers(place)
                .filter(|&other| tokens == 0 || draft[other].pre.weight(place) > tokens)
            {
                lacking[waiting.index()] -= 1;
                ready.extend((lacking[waiting.index()] == 0).then_some(waiting));
            }
        }
    }
    let dead = draft.transitions().filter(|it: &TransitionId| lacking[it.index()] > 0).collect();
    draft.remove_all(dead)
}
