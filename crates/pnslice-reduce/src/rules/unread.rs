//! A place that nobody observes and no transition asks about goes.

use pnslice_core::{Level, PlaceId};

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "unread", level: Level::Steps, scope: Scope::Place(apply) };

fn apply(draft: &mut Draft, place: PlaceId) -> bool {
    let applies = draft[place].is_unwatched() && draft[place].consumers.is_empty();
    if applies {
        draft.remove_place(place);
    }
    applies
}
