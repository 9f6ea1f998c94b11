//! A transition goes if two others in a row can always do the same.
//!
//! Above markings, one of the two must be invisible, or the run would show a marking between them.

use pnslice_core::{Control, Level, TransitionId};

use crate::draft::Draft;
use crate::draft::nodes::Transition;
use crate::rule::{Rule, Scope};

pub const RULE: Rule = Rule { name: "shortcut", level: Level::Linear, scope: Scope::Last(apply) };

/// The first steps that are tried for one transition.
const MOST_TRIED: usize = 128;

fn apply(draft: &mut Draft, control: &Control) -> usize {
    // Each first step is listed at its input with the fewest consumers.
    let mut first_steps = vec![Vec::new(); draft.extent().0];
    for it in draft.transitions().filter(|&it| draft.is_plain(&draft[it])) {
        let rarest = draft[it].pre.places().min_by_key(|&place| draft[place].consumers.len());
        rarest
            .into_iter()
            .for_each(|place| first_steps[place.index()].push((draft[it].input_mask(), it)));
    }
    let mut dropped = 0;
    for (at, id) in draft.transitions().collect::<Vec<_>>().into_iter().enumerate() {
        if at % 256 == 255 && control.stop().is_some() {
            break;
        }
        let whole = &draft[id];
        let listed = whole
            .pre
            .places()
            .flat_map(|place| first_steps[place.index()].iter().take(8 * MOST_TRIED));
        let fitting = listed.filter(|&&(mask, it)| {
            mask & !whole.input_mask() == 0 && it != id && draft.has_transition(it)
        });
        if whole.resets().is_empty()
            && fitting.take(MOST_TRIED).any(|&(_, first)| has_second(draft, id, &draft[first]))
        {
            draft.remove(id);
            dropped += 1;
        }
    }
    dropped
}

fn has_second(draft: &Draft, id: TransitionId, first: &Transition) -> bool {
    let whole = &draft[id];
    let follows = |second: &Transition| {
        let at_hand = |place| i128::from(whole.pre.weight(place)) + first.effect(place);
        let mut places = whole.places().chain(first.places()).chain(second.places());
        second.pre.iter().all(|&(place, needed)| at_hand(place) >= needed.into())
            && first.needs_at_most(whole)
            && draft.is_plain(second)
            && places.all(|place| whole.effect(place) == first.effect(place) + second.effect(place))
            && (draft.level == Level::Markings
                || draft.is_invisible(first)
                || draft.is_invisible(second))
    };
    let rest = whole.effect_hash().wrapping_sub(first.effect_hash());
    draft.with_effect(rest, |_| true).any(|second| second != id && follows(&draft[second]))
}
