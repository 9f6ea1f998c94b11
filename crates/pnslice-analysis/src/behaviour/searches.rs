//! Properties as questions for the prover: is there a run to a counter-example?

use std::time::Duration;

use pnslice_core::{Condition, Control, Goal, Linear, Net, PlaceId, Stop, TransitionId};
use pnslice_reach::Prover;

use super::board::Pen;

/// Less time would not even pay for reducing a net.
const LEAST_TIME: Duration = Duration::from_millis(20);

pub fn deadlock(pen: Pen, prover: &Prover, control: &Control) -> Result<(), Stop> {
    match prover.run_to(&Goal::Reach(Condition::Deadlock), control)? {
        Some(run) => pen.deadlock(&run),
        None => pen.prove(crate::Property::DeadlockFree),
    }
    Ok(())
}

/// Asks about all the open items at once, for as long as that gives answers, and then about each by
/// itself. A question about one item lets the net be reduced further.
fn all_then_each<T: Copy + Ord>(
    open: impl Fn() -> Vec<T>,
    ask: impl Fn(&[T], &Control) -> Result<(), Stop>,
    control: &Control,
) -> Result<(), Stop> {
    loop {
        match open() {
            all if all.is_empty() => return Ok(()),
            all if all.len() == 1 => ask(&all, control)?,
            all if ask(&all, &control.share(control.remaining() / 3)).is_err() => break,
            _ => control.check()?,
        }
    }
    let (mut left, mut outcome) = (open(), Ok(()));
    while let Some(&item) = left.iter().min() {
        control.check()?;
        let time = LEAST_TIME.max(control.remaining() / left.len() as u32);
        outcome = outcome.and(ask(&[item], &control.share(time)));
        left = open().into_iter().filter(|&later| later > item).collect();
    }
    outcome
}

/// Finds a run to each transition, or proves it dead.
pub fn firings(pen: Pen, prover: &Prover, control: &Control) -> Result<(), Stop> {
    let ask = |some: &[TransitionId], control: &Control| {
        match prover.run_to(&Goal::Fire(some.into()), control)? {
            Some(run) => pen.fired(enabled_along(prover.net(), &run, control)),
            None => pen.dead(some.iter().copied()),
        }
        Ok(())
    };
    all_then_each(|| pen.board.doubtful(), ask, control)
}

/// The steps of a run, and others that are enabled on its way.
fn enabled_along(net: &Net, run: &[TransitionId], control: &Control) -> Vec<TransitionId> {
    let mut walker = pnslice_search::space::Walker::new(pnslice_search::space::System::new(net), 0);
    let mut enabled = run.to_vec();
    for steps in run.chunks(1_000).take_while(|_| control.stop().is_none()) {
        for &step in steps {
            enabled.extend(walker.newly_enabled());
            walker.fire(step);
        }
    }
    enabled.extend(walker.enabled());
    enabled
}

/// Finds a run to more than `most` tokens in one of some places, and tells whether there is one.
fn exceeds(
    pen: Pen,
    prover: &Prover,
    places: &[PlaceId],
    most: u64,
    control: &Control,
) -> Result<bool, Stop> {
    let more = most.checked_add(1).ok_or(Stop::Overflow)?;
    let crowded = places.iter().map(|&it| Condition::Sum(Linear::at_least(it, more)));
    let Some(run) = prover.run_to(&Goal::Reach(Condition::joined(false, crowded)), control)? else {
        return Ok(false);
    };
    let end = prover.net().replay(&run).map_err(|_| Stop::Overflow)?;
    let fullest = *places.iter().max_by_key(|&&it| end[it]).expect("one of the places was reached");
    match end[fullest] {
        1 => pen.write(|known| known.most_tokens = known.most_tokens.max(1)),
        tokens => pen.crowded(&run, fullest, tokens),
    }
    Ok(true)
}

pub fn safeness(pen: Pen, prover: &Prover, control: &Control) -> Result<(), Stop> {
    let open = || {
        let known = pen.board.known();
        let is_open = |it: &PlaceId| {
            known.holds(crate::Property::Safe).is_none() && !known.safe.contains(*it)
        };
        pen.board.own_places().filter(is_open).collect()
    };
    let ask = |places: &[PlaceId], control: &Control| {
        if !exceeds(pen, prover, places, 1, control)? {
            pen.write(|known| known.safe.extend(places.iter().copied()));
        }
        Ok(())
    };
    all_then_each(open, ask, control)
}

/// Asks for ever more tokens in one place, until there can be no more.
pub fn bound(pen: Pen, prover: &Prover, control: &Control) -> Result<(), Stop> {
    let places: Vec<_> = pen.board.own_places().collect();
    loop {
        let most = pen.board.known().most_tokens;
        if !exceeds(pen, prover, &places, most, control)? {
            pen.bound(most);
            return Ok(());
        }
        control.check()?;
    }
}
