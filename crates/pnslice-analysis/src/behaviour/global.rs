//! The properties that need the whole reachability graph.

use pnslice_core::{Control, IdSet, Net, Stop, TransitionId};

use super::space::Space;
use crate::components::components;
use crate::{Evidence, Property};

pub const PROPERTIES: [Property; 4] = [
    Property::WeaklyLive,
    Property::StronglyLive,
    Property::Reversible,
    Property::BackwardsPersistent,
];

/// Calls `settle` with each of `wanted` and its counter-example, if it has one.
pub fn decide(
    net: &Net,
    space: &Space,
    wanted: &[Property],
    control: &Control,
    mut settle: impl FnMut(Property, Option<Evidence>),
) -> Result<(), Stop> {
    if wanted.contains(&Property::BackwardsPersistent) {
        settle(Property::BackwardsPersistent, backward_conflict(net, space, control)?);
    }
    if wanted.iter().all(|&property| property == Property::BackwardsPersistent) {
        return Ok(());
    }
    let component = components(
        space.len(),
        |node, edge| space.edges(node).get(edge).map(|edge| edge.target.index()),
        control,
    )?;
    let stranded = (0..space.len()).find(|&marking| component[marking] != component[0]);
    settle(
        Property::Reversible,
        stranded.map(|marking| {
            Evidence::new("the initial marking cannot be reached again", [])
                .after(space.path(marking))
        }),
    );

    // The initial marking's component is completed last.
    let (mut cyclic, mut terminal) =
        (IdSet::new(net.transition_count()), vec![true; component[0] as usize + 1]);
    for (source, edge) in space.all_edges() {
        if stranded.is_none() || component[source] == component[edge.target.index()] {
            cyclic.insert(edge.transition);
        } else {
            terminal[component[source] as usize] = false;
        }
    }
    let acyclic = net.transitions().find(|&transition| !cyclic.contains(transition));
    settle(
        Property::WeaklyLive,
        acyclic.map(|transition| {
            Evidence::new("{} lies on no cycle of the reachability graph", [transition.into()])
        }),
    );
    settle(Property::StronglyLive, dying_transition(net, space, &component, &terminal));
    Ok(())
}

/// A terminal component in which some transition never fires.
fn dying_transition(
    net: &Net,
    space: &Space,
    component: &[u32],
    terminal: &[bool],
) -> Option<Evidence> {
    let mut markings: Vec<_> = (0..space.len() as u32)
        .filter(|&marking| terminal[component[marking as usize] as usize])
        .collect();
    markings.sort_unstable_by_key(|&marking| (component[marking as usize], marking));
    markings.chunk_by(|&a, &b| component[a as usize] == component[b as usize]).find_map(|members| {
        let mut fired = IdSet::new(net.transition_count());
        for &marking in members {
            fired.extend(space.edges(marking as usize).iter().map(|edge| edge.transition));
            if fired.len() == net.transition_count() {
                return None;
            }
        }
        let dead = net.transitions().find(|&transition| !fired.contains(transition))?;
        Some(
            Evidence::new("{} can never fire again", [dead.into()])
                .after(space.path(members[0] as usize)),
        )
    })
}

/// Two transitions that lead to one marking, where undoing one leaves no way to undo the other.
/// The transitions that lead to each marking are kept as bits, 64 transitions a pass.
fn backward_conflict(
    net: &Net,
    space: &Space,
    control: &Control,
) -> Result<Option<Evidence>, Stop> {
    let mut leading = vec![0u64; space.len()];
    space.all_edges().for_each(|(_, edge)| leading[edge.target.index()] += 1);
    // Only a transition that shares its target with another can be the one that is lost.
    let mut is_shared = vec![false; net.transition_count().div_ceil(64)];
    space.all_edges().for_each(|(_, edge)| {
        is_shared[edge.transition.index() / 64] |= leading[edge.target.index()] > 1
    });
    for block in (0..is_shared.len()).filter(|&block| is_shared[block]) {
        control.check()?;
        let bit = |transition: TransitionId| {
            u64::from(transition.index() / 64 == block) << (transition.index() % 64)
        };
        leading.fill(0);
        space
            .all_edges()
            .for_each(|(_, edge)| leading[edge.target.index()] |= bit(edge.transition));
        for (source, edge) in space.all_edges() {
            let lost = leading[edge.target.index()] & !bit(edge.transition) & !leading[source];
            if lost != 0 {
                let other = TransitionId::new(64 * block + lost.trailing_zeros() as usize);
                let evidence = Evidence::new(
                    "undoing {} makes it impossible to undo {}",
                    [edge.transition.into(), other.into()],
                );
                return Ok(Some(
                    evidence.after([space.path(source), vec![edge.transition]].concat()),
                ));
            }
        }
    }
    Ok(None)
}
