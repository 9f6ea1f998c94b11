//! Random edits of a document, as an editor would make them.

use std::collections::BTreeSet;

use fastrand::Rng;
use pnslice_core::{ArcKind, Net, NetBuilder, Node, PlaceId, TransitionId};
use pnslice_formats::{Document, Position};

/// A document with a few changes of each kind, and the origin of each of its nodes. Special arcs and
/// capacities are added only if it is to be `extended`.
pub fn edited(document: &Document, seed: u64, extended: bool) -> (Document, Vec<Option<Node>>) {
    let (old, mut rng, mut builder) = (&document.net, Rng::with_seed(seed), NetBuilder::new());
    let rarely = |rng: &mut Rng| rng.usize(..old.sizes().nodes().max(5)) == 0;
    let kept: Vec<_> =
        old.nodes().filter(|&node| old.node_index(node) == 0 || !rarely(&mut rng)).collect();
    let (places, transitions) =
        kept.split_at(kept.partition_point(|node| matches!(node, Node::Place(_))));
    let with_new = |nodes: &[Node], rng: &mut Rng| {
        nodes.iter().copied().map(Some).chain(vec![None; rng.usize(..3)]).collect::<Vec<_>>()
    };
    let (places, transitions) = (with_new(places, &mut rng), with_new(transitions, &mut rng));
    let origins = [&places[..], &transitions].concat();
    for (at, &origin) in origins.iter().enumerate() {
        let id = origin.map_or(format!("added{at}"), |node| old.id(node).into());
        let node: Node = match origin {
            _ if at >= places.len() => builder.transition(&id).into(),
            Some(Node::Place(place)) if !rarely(&mut rng) => {
                let new = builder.place(&id, old.tokens(place));
                old.capacity(place).iter().for_each(|&most| builder.set_capacity(new, most));
                new.into()
            }
            _ => {
                let new = builder.place(&id, rng.u64(..4));
                (extended && rng.bool()).then(|| builder.set_capacity(new, 4));
                new.into()
            }
        };
        let name = origin.and_then(|node| old.name(node)).unwrap_or_default();
        builder
            .set_name(node, &if rarely(&mut rng) { format!("renamed{at}") } else { name.into() });
    }
    let now = |node: Node, among: &[Option<Node>]| among.iter().position(|&it| it == Some(node));
    for arc in old.arcs() {
        let weight = if rarely(&mut rng) { rng.u64(..4) } else { arc.weight };
        if let Some((place, transition)) =
            now(arc.place.into(), &places).zip(now(arc.transition.into(), &transitions))
        {
            builder.arc(arc.kind, PlaceId::new(place), TransitionId::new(transition), weight);
        }
    }
    let kinds = ArcKind::ALL;
    for _ in (0..3).filter(|_| !places.is_empty() && !transitions.is_empty()) {
        let kind = kinds[rng.usize(..if extended { 4 } else { 2 })];
        builder.arc(
            kind,
            PlaceId::new(rng.usize(..places.len())),
            TransitionId::new(rng.usize(..transitions.len())),
            rng.u64(1..3),
        );
    }
    let mut revised = document.revised(builder.build().expect("the counts are small"), &origins);
    for (node, origin) in revised.net.nodes().zip(&origins) {
        if origin.is_none() || rarely(&mut rng) {
            revised.set_position(node, Position { x: f64::from(rng.u8(..)) * 16.0, y: 32.0 });
        }
    }
    (revised, origins)
}

/// A net by its nodes' names, whatever their order and ids.
pub fn by_names(net: &Net) -> BTreeSet<String> {
    let name = |node: Node| net.name(node).unwrap_or(net.id(node));
    let places = net
        .places()
        .map(|it| format!("{} {} {:?}", name(it.into()), net.tokens(it), net.capacity(it)));
    let arcs = net.arcs().map(|it| {
        format!(
            "{} {:?} {} {}",
            name(it.place.into()),
            it.kind,
            it.weight,
            name(it.transition.into())
        )
    });
    places.chain(net.transitions().map(|it| name(it.into()).into())).chain(arcs).collect()
}
