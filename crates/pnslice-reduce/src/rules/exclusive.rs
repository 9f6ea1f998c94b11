//! A transition goes if it needs two tokens that never exist together.

use pnslice_core::{Control, Level};
use pnslice_search::structure::dead_by_pairs;

use crate::draft::Draft;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "exclusive", level: Level::Steps, scope: Scope::Last(apply) };

fn apply(draft: &mut Draft, control: &Control) -> usize {
    let Ok(net) = draft.skeleton() else { return 0 };
    let transitions: Vec<_> = draft.transitions().collect();
    let dead = dead_by_pairs(&net, control).into_iter().map(|it| transitions[it.index()]).collect();
    draft.remove_all(dead)
}
