//! Yu, Ding and Fang, "Dynamic Slicing of Petri Nets Based on Structural Dependency Graph and its
//! Application in System Analysis", 2015.
//!
//! It follows one route towards the criterion. The published walk can end without a transition
//! that raises the criterion; by default one is then added, with a derivation of its inputs.

mod unions;
mod walk;

use pnslice_core::closure::{backward, forward_with};
use pnslice_core::{Answer, Description, Net, PlaceId, Promise, Request, Slicer, Subnet};

pub struct Yu;

impl Slicer for Yu {
    fn describe() -> Description {
        Description::new("yu", "Yu et al.'s slicer")
            .version(env!("CARGO_PKG_VERSION"))
            .citation("Yu, Ding, Fang: Dynamic Slicing of Petri Nets Based on Structural Dependency Graph and its Application in System Analysis, 2015")
            .summary("one route towards the criterion")
            .promises([Promise::Deterministic, Promise::Cancellable])
            .option("complete", "true", &["true", "false"], "add a route to the criterion when the walk has none")
    }

    fn slice(request: &Request) -> Answer {
        let (net, criterion) = (request.net(), request.criterion());
        let upstream = backward(net, criterion);
        let mut slice = match walk::walk(net, &upstream, request.control()) {
            Ok(slice) => slice,
            Err(stop) => return Answer::unknown(stop),
        };
        let incomplete = request.option("complete") != Some("false")
            && !net.goals(criterion).into_iter().any(|goal| slice.contains(goal));
        if incomplete && !add_route(net, &upstream, criterion, &mut slice) {
            return Answer::no_slice("no transition that raises the criterion can get its tokens");
        }
        Answer::slice(&slice)
    }
}

/// Adds a shallowest derivation of a goal transition, and tells whether there is one.
fn add_route(net: &Net, upstream: &Subnet, criterion: &[PlaceId], slice: &mut Subnet) -> bool {
    let mut depth = vec![0u32; net.place_count()];
    let mut feeder = vec![None; net.place_count()];
    let level = |depth: &[u32], transition| {
        net.inputs(transition).nodes().map(|place| depth[place.index()]).max().unwrap_or(0)
    };
    // A transition's outputs arrive together, so its level is worked out once.
    let mut last = None;
    let reachable = forward_with(net, upstream, |place, transition| {
        let known = last.filter(|&(same, _)| same == transition);
        let (_, below) =
            *last.insert(known.unwrap_or_else(|| (transition, level(&depth, transition))));
        depth[place.index()] = below + 1;
        feeder[place.index()] = Some(transition);
    });
    let goals = net.goals(criterion).into_iter().filter(|&goal| reachable.contains(goal));
    let Some(goal) = goals.min_by_key(|&goal| level(&depth, goal)) else { return false };
    let mut route = Subnet::of_witness(net, criterion, &[goal]);
    let mut pending = vec![goal];
    while let Some(transition) = pending.pop() {
        let feeders = net.inputs(transition).nodes().filter_map(|place| feeder[place.index()]);
        pending.extend(feeders.filter(|&feeder| route.keep_with_guards(net, feeder)));
    }
    slice.places.extend(route.places.iter());
    slice.transitions.extend(route.transitions.iter());
    true
}
