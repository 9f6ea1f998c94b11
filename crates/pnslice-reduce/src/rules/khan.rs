//! Khan's abstraction: a transition that only passes single tokens from one hidden place to another,
//! and is the first one's only consumer, goes with that place.

use pnslice_core::{Level, PlaceId};

use super::{hasten, prefire};
use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "khan", level: Level::Branching, scope: Scope::Place(apply) };

fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    let only = draft.consumers(place).next().filter(|_| draft[place].consumers.len() == 1);
    let passes_on = only.is_some_and(|it| {
        matches!((&draft[it].pre[..], &draft[it].post[..]), ([(_, 1)], [(_, 1)]))
    });
    if passes_on && prefire::apply(draft, place) {
        draft.remove_place(place);
        return true;
    }
    passes_on && hasten::apply(draft, place)
}
