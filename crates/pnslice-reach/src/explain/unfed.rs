//! Places that never gain a token.

use pnslice_core::{IdSet, Net, PlaceId, TransitionId};

/// The places that would not rise even if tokens were never used up.
pub fn never_rising(net: &Net) -> IdSet<PlaceId> {
    let mut unfed = IdSet::new(net.place_count());
    unfed.extend(net.places());
    let mut lacking: Vec<_> = net.transitions().map(|it| short(net, it).count()).collect();
    let mut ready: Vec<_> = net.transitions().filter(|it| lacking[it.index()] == 0).collect();
    while let Some(transition) = ready.pop() {
        for place in net.raised(transition).filter(|&place| unfed.remove(place)) {
            for (waiting, _) in
                net.consumers(place).arcs().filter(|&(_, needed)| needed > net.tokens(place))
            {
                lacking[waiting.index()] -= 1;
                ready.extend((lacking[waiting.index()] == 0).then_some(waiting));
            }
        }
    }
    unfed
}

/// The inputs that have too few tokens at first.
fn short<'a>(net: &'a Net, transition: TransitionId) -> impl Iterator<Item = PlaceId> + 'a {
    net.inputs(transition)
        .arcs()
        .filter(|&(place, needed)| net.tokens(place) < needed)
        .map(|arc| arc.0)
}

/// A place that never rises, and few others that keep it so.
pub fn reason(net: &Net, unfed: &IdSet<PlaceId>, place: PlaceId) -> Vec<PlaceId> {
    let (mut chosen, mut open) = (std::collections::BTreeSet::from([place]), vec![place]);
    while let Some(place) = open.pop() {
        for raiser in net.raisers(place) {
            if !short(net, raiser).any(|input| chosen.contains(&input)) {
                let input = short(net, raiser)
                    .filter(|&input| unfed.contains(input))
                    .min_by_key(|&input| net.producers(input).len());
                chosen.extend(input);
                open.extend(input);
            }
        }
    }
    chosen.into_iter().collect()
}
