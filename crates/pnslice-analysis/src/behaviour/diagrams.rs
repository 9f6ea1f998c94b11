//! The properties that are read off a decision diagram of the reachable markings.

use pnslice_core::{Condition, Control, Linear, Marking, Meter, Net, Stop, TransitionId};
use pnslice_search::space::{System, Walker};
use pnslice_search::symbolic::{Diagram, Set};

use super::board::{Aims, Pen};
use super::{conflicts, global};
use crate::property::Property;

/// A walk with this much work for each arc mostly ends in a bottom component.
const TICKS_FOR_EACH: u64 = 200;

pub fn decide(pen: Pen, control: &Control) -> Result<(), Stop> {
    let (board, net) = (pen.board, pen.board.net);
    Diagram::explore(net, control, |diagram| {
        let all = diagram.reachable();
        pen.prove(Property::Bounded);
        let bounds = diagram.bounds(all)?;
        let fullest = board.own_places().max_by_key(|it| bounds[it.index()]);
        pen.bound(fullest.map_or(0, |it| bounds[it.index()]));
        if board.is_open(Property::SimplyLive) {
            pen.fired_only(&diagram.enabled_in(all)?);
        }
        if board.pursues(Aims::COUNT) {
            let size = diagram.count(all)?;
            pen.write(|known| known.size = Some(size));
        }
        if let Some(place) = fullest.filter(|_| board.is_open(Property::Safe)) {
            let crowded = run_to(diagram, &Condition::Sum(Linear::at_least(place, 2)))?;
            pen.crowded(&crowded.expect("the place has a greater bound"), place, 2);
        }
        if board.is_open(Property::DeadlockFree) {
            match run_to(diagram, &Condition::Deadlock)? {
                Some(run) => pen.deadlock(&run),
                None => pen.prove(Property::DeadlockFree),
            }
        }
        if board.is_open(Property::Reversible) {
            let returning = returning(net, diagram)?;
            let stranded = diagram.difference(all, returning)?;
            pen.settle(Property::Reversible, run_into(diagram, stranded)?.map(global::no_return));
        }
        if board.is_open(Property::Live) || board.is_open(Property::WeaklyLive) {
            match dying(net, diagram, control)? {
                Some((marking, transition)) => pen.dying(&diagram.run_to(&marking)?, transition),
                None => pen.prove(Property::Live),
            }
        }
        if board.is_open(Property::WeaklyLive) && fire_on_the_way_back(net, diagram)? {
            pen.prove(Property::WeaklyLive);
        }
        conflicts::decide(pen, |condition| run_to(diagram, condition))
    })
}

/// The markings from which the initial one can be reached again.
fn returning(net: &Net, diagram: &mut Diagram) -> Result<Set, Stop> {
    let start = diagram.only(&net.marking())?;
    diagram.until(diagram.reachable(), start)
}

/// Whether each transition lies on a cycle through the initial marking.
fn fire_on_the_way_back(net: &Net, diagram: &mut Diagram) -> Result<bool, Stop> {
    let returning = returning(net, diagram)?;
    net.transitions().try_fold(true, |all, it| {
        Ok(all && !diagram.before_firing(it, returning, returning)?.is_empty())
    })
}

/// A run to a marking at which a condition holds, if there is one.
pub fn run_to(
    diagram: &mut Diagram,
    condition: &Condition,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    let markings = diagram.select(diagram.reachable(), condition)?;
    run_into(diagram, markings)
}

fn run_into(diagram: &mut Diagram, set: Set) -> Result<Option<Vec<TransitionId>>, Stop> {
    diagram.pick(set).map(|it| diagram.run_to(&it)).transpose()
}

/// A marking from which a transition can never fire, if there is one. It goes through the bottom
/// components, until every marking leads to one in which all transitions fire.
fn dying(
    net: &Net,
    diagram: &mut Diagram,
    control: &Control,
) -> Result<Option<(Marking, TransitionId)>, Stop> {
    let (mut unsettled, mut next) = (diagram.reachable(), Some(net.marking()));
    while let Some(start) = next {
        let marking = after_a_walk(net, start, control);
        let onward = diagram.from(&marking)?;
        let enabled = diagram.enabled_in(onward)?;
        if let Some(transition) = net.transitions().find(|&it| !enabled.contains(it)) {
            return Ok(Some((marking, transition)));
        }
        let only = diagram.only(&marking)?;
        let leading_there = diagram.until(unsettled, only)?;
        let beyond = diagram.difference(onward, leading_there)?;
        if beyond.is_empty() {
            unsettled = diagram.difference(unsettled, leading_there)?;
        }
        next = diagram.pick(beyond).or_else(|| diagram.pick(unsettled));
    }
    Ok(None)
}

fn after_a_walk(net: &Net, marking: Marking, control: &Control) -> Marking {
    let mut later = net.clone();
    later.set_marking(marking).expect("a reachable marking fits its net");
    let mut walker = Walker::new(System::new(&later), 0);
    let mut meter = Meter::new(control, TICKS_FOR_EACH * net.sizes().arcs as u64);
    while let Some(ticks) =
        walker.choose().filter(|_| meter.running()).and_then(|step| walker.fire(step))
    {
        meter.charge(ticks);
    }
    net.marking_of(walker.counts())
}
