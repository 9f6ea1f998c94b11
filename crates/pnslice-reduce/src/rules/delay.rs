//! Pre-agglomeration: hidden producers that feed nothing but this place wait until a consumer needs
//! them.
//!
//! Above markings they must have inputs that nothing else takes. Otherwise firing one is a choice
//! that can end in a deadlock, or can go on for ever.

use pnslice_core::{Level, PlaceId, TransitionId};

use crate::draft::Draft;
use crate::fusion::{Moved, fuse, may_fuse};
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "delay", level: Level::Branching, scope: Scope::Place(apply) };

fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    let is_single = draft[place].producers.len() == 1;
    let Some(first) = draft.producers(place).next() else { return false };
    let weight = draft[first].post.weight(place);
    let can_wait = |it: TransitionId| {
        let pre = &draft[it].pre;
        let is_private =
            || !pre.is_empty() && pre.places().all(|input| draft[input].consumers.len() == 1);
        draft[it].post[..] == [(place, weight)]
            && draft.is_hidden(&draft[it])
            && (draft.level == Level::Markings || is_private())
    };
    let fits = |taken: u64| taken == weight || (is_single && taken.is_multiple_of(weight));
    draft[place].tokens < weight
        && may_fuse(draft, place)
        && draft.producers(place).all(can_wait)
        && draft.consumers(place).all(|it| fits(draft[it].pre.weight(place)))
        && fuse(draft, place, Moved::Producer).is_some()
}
