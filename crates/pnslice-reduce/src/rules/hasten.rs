//! Post-agglomeration: hidden consumers that need nothing but this place fire along with its
//! producers.
//!
//! With several consumers the choice among them comes earlier, which only branching time can tell.

use pnslice_core::{Level, PlaceId, TransitionId};

use crate::draft::Draft;
use crate::fusion::{Moved, fuse, may_fuse};
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "hasten", level: Level::Branching, scope: Scope::Place(apply) };

pub fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    let is_single = draft[place].consumers.len() == 1;
    let Some(first) = draft.consumers(place).next() else { return false };
    let weight = draft[first].pre.weight(place);
    let is_eager = |it: TransitionId| {
        draft[it].pre[..] == [(place, weight)]
            && draft[it].post.weight(place) == 0
            && draft.is_hidden(&draft[it])
    };
    let fits = |given: u64| given == weight || (is_single && given.is_multiple_of(weight));
    let applies = (is_single || draft.level <= Level::Linear)
        && may_fuse(draft, place)
        && draft.consumers(place).all(is_eager)
        && draft.producers(place).all(|it| fits(draft[it].post.weight(place)));
    if !applies {
        return false;
    }
    let start = match draft[place].tokens / weight {
        0 => None,
        times if is_single && let Some(start) = draft.start_with(first, times) => Some(start),
        _ => return false,
    };
    let is_fused = fuse(draft, place, Moved::Consumer).is_some();
    start.into_iter().filter(|_| is_fused).for_each(|start| draft.begin(start));
    is_fused
}
