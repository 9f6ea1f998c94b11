//! The walk over the structural dependency graph, whose nodes are single places and input sets.
//!
//! A reached node holds only places that are reached on their own. So an input set is looked at
//! once, when its last place is reached, and the graph is never built.

use pnslice_core::{Control, Net, PlaceId, Stop, Subnet, TransitionId};

use crate::unions::Unions;

/// The places of all reached nodes inside `upstream`, and the transition that each node follows.
pub fn walk(net: &Net, upstream: &Subnet, control: &Control) -> Result<Subnet, Stop> {
    let mut missing = vec![u32::MAX; net.transition_count()];
    let mut ready = Vec::new();
    for transition in upstream.transitions.iter() {
        missing[transition.index()] = net.inputs(transition).len() as u32;
        if missing[transition.index()] == 0 {
            ready.push(transition);
        }
    }
    let mut queue: Vec<PlaceId> =
        upstream.places.iter().filter(|&place| net.tokens(place) > 0).collect();
    let mut slice = Subnet::of(net, queue.iter().copied(), []);
    let mut unions = Unions::new(net);
    let mut followed = Vec::new();
    let mut next = 0;
    loop {
        unions.reach(&ready, &mut followed, control)?;
        for transition in followed.drain(..) {
            follow(net, upstream, transition, &mut slice, &mut queue);
        }
        let Some(&place) = queue.get(next) else { return Ok(slice) };
        next += 1;
        ready.clear();
        for consumer in net.consumers(place).nodes() {
            missing[consumer.index()] -= 1;
            if missing[consumer.index()] == 0 {
                ready.push(consumer);
            }
        }
    }
}

fn follow(
    net: &Net,
    upstream: &Subnet,
    transition: TransitionId,
    slice: &mut Subnet,
    queue: &mut Vec<PlaceId>,
) {
    slice.transitions.insert(transition);
    let outputs = net.outputs(transition).nodes();
    queue.extend(outputs.filter(|&place| upstream.contains(place) && slice.places.insert(place)));
}
