//! The state equation shows that a hidden place is never the only one that a transition lacks, or
//! that a transition is never enabled. Either goes.

use pnslice_core::{Control, Level, PlaceId};
use pnslice_search::structure::needless_by_equation;

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "implicit", level: Level::Steps, scope: Scope::Last(apply) };

fn apply(draft: &mut Draft, control: &Control) -> usize {
    let Ok(net) = draft.skeleton() else { return 0 };
    let (places, transitions): (Vec<_>, Vec<_>) =
        (draft.places().collect(), draft.transitions().collect());
    let is_hidden = |place: PlaceId| draft[places[place.index()]].is_hidden();
    let needless = needless_by_equation(&net, is_hidden, control);
    needless.implicit.iter().for_each(|place| draft.remove_place(places[place.index()]));
    needless.implicit.len()
        + draft.remove_all(needless.dead.iter().map(|it| transitions[it.index()]).collect())
}
