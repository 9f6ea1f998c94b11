//! Traps: sets of places that keep a token once they have one.

use pnslice_core::{IdSet, Net, PlaceId, TransitionId};

fn drainers<'a>(net: &'a Net, place: PlaceId) -> impl Iterator<Item = TransitionId> + 'a {
    net.consumers(place).nodes().chain(net.resetters(place).nodes())
}

/// A small trap that is marked at first, among the `candidates`.
pub fn marked_trap(net: &Net, mut candidates: IdSet<PlaceId>) -> Option<Vec<PlaceId>> {
    let feeds = |it| net.outputs(it).nodes().filter(|&place| candidates.contains(place)).count();
    let mut feeding: Vec<_> = net.transitions().map(feeds).collect();
    let mut leaks: Vec<_> = net.transitions().filter(|it| feeding[it.index()] == 0).collect();
    while let Some(leak) = leaks.pop() {
        let drained = net.inputs(leak).nodes().chain(net.resets(leak).nodes());
        for it in drained
            .filter(|&place| candidates.remove(place))
            .flat_map(|place| net.producers(place).nodes())
        {
            feeding[it.index()] -= 1;
            leaks.extend((feeding[it.index()] == 0).then_some(it));
        }
    }
    let first = candidates.iter().find(|&place| net.tokens(place) > 0)?;
    let (mut trap, mut open) = (IdSet::new(net.place_count()), vec![first]);
    trap.insert(first);
    while let Some(place) = open.pop() {
        for it in drainers(net, place) {
            if !net.outputs(it).nodes().any(|output| trap.contains(output)) {
                let output = net.outputs(it).nodes().find(|&output| candidates.contains(output))?;
                trap.insert(output);
                open.push(output);
            }
        }
    }
    Some(trap.to_vec())
}
