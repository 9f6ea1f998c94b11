//! Of two transitions with the same effect, the one that needs more goes.

use pnslice_core::{Level, TransitionId};

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "twin", level: Level::Steps, scope: Scope::Transition(apply) };

fn apply(draft: &mut Draft, id: TransitionId) -> bool {
    let (transition, mask) = (&draft[id], draft[id].input_mask());
    let nests = move |other: u64| other & !mask == 0 || mask & !other == 0;
    let mut replaced = Vec::new();
    for other in draft.with_effect(transition.effect_hash(), nests).filter(|&other| other != id) {
        if draft[other].can_replace(transition) {
            replaced = vec![id];
            break;
        }
        replaced.extend(transition.can_replace(&draft[other]).then_some(other));
    }
    replaced.sort_unstable();
    replaced.dedup();
    draft.remove_all(replaced) > 0
}
