//! A hidden transition that shares its inputs with none fires in the initial marking, if that uses
//! up a place that nothing fills. Then it goes.

use pnslice_core::{Level, PlaceId};

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule =
    Rule { name: "prefire", level: Level::Branching, scope: Scope::Place(apply) };

pub fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    if !draft[place].producers.is_empty() || draft[place].consumers.len() != 1 {
        return false;
    }
    let Some(id) = draft.consumers(place).next() else { return false };
    let transition = &draft[id];
    let is_private =
        |input: PlaceId| draft[input].consumers.len() == 1 && transition.post.weight(input) == 0;
    let times = draft[place].tokens / transition.pre.weight(place);
    let is_free = transition.pre.places().all(is_private) && draft.is_hidden(transition);
    let Some(start) = is_free.then(|| draft.start_with(id, times)).flatten() else { return false };
    draft.begin(start);
    draft.remove(id);
    true
}
