//! Each stock slicer against its definition.

use std::cell::Cell;
use std::collections::{BTreeSet, HashSet};

use pnslice_check::brute::{Graph, after};
use pnslice_check::{Case, check};
use pnslice_core::closure::backward;
use pnslice_core::{
    ArcKind, Feature, Marking, Net, NetBuilder, PlaceId, Request, Status, Subnet, TransitionId,
    sketch,
};
use pnslice_testing::{for_seeds, ids, places};

use crate::harness::{slice, stock};

/// The status, the places and the transitions of a slice.
fn sliced(algorithm: &str, net: &str, criterion: &str) -> (Status, String, String) {
    let net = sketch(net);
    let answer = slice(algorithm, &Request::new(&net, &places(&net, criterion)));
    (answer.status, ids(&net, &answer.places), ids(&net, &answer.transitions))
}

fn ok(places: &str, transitions: &str) -> (Status, String, String) {
    (Status::Ok, places.into(), transitions.into())
}

/// A search that cannot end, which inhibitor arcs allow, is cut short.
fn brief(request: Request) -> Request {
    let budget = pnslice_core::Budget::new(std::time::Duration::from_millis(200), 1 << 28, 1);
    request.with_control(pnslice_core::Control::new(budget, &()))
}

#[test]
fn every_slicer_keeps_the_promises_that_it_declares() {
    let all = stock().algorithms().iter().map(|algorithm| algorithm.description());
    let slicers: Vec<_> = all.filter(|about| !about.is_reducer()).collect();
    assert_eq!(slicers.len(), 8);
    for about in slicers {
        let slices = Cell::new(0);
        for_seeds(600, |seed| {
            let case = Case::random(seed, &about.features);
            let answer = slice(&about.name, &brief(case.request()));
            assert!(
                !matches!(answer.status, Status::Failed | Status::Unsupported),
                "{}: {}",
                about.name,
                answer.reason
            );
            for promise in &about.promises {
                assert_eq!(check(promise, &case, &answer), Ok(()), "{}", about.name);
            }
            slices.set(slices.get() + usize::from(answer.status == Status::Ok));
        });
        assert!(slices.get() > 150, "{} was hardly tested", about.name);
    }
}

#[test]
fn a_maximal_slice_replays_its_part_of_every_increasing_sequence() {
    fn follow(
        case: &Case,
        kept: &Subnet,
        (in_net, in_slice): (Marking, Option<Marking>),
        depth: usize,
    ) {
        let net = &case.net;
        for (step, next) in
            net.transitions().filter_map(|step| Some((step, after(net, &in_net, step)?)))
        {
            let shadow = if kept.contains(step) {
                in_slice.as_ref().and_then(|marking| after(net, marking, step))
            } else {
                in_slice.clone()
            };
            if net.goals(&case.criterion).contains(&step) {
                assert!(kept.contains(step) && shadow.is_some());
            }
            if depth > 1 {
                follow(case, kept, (next, shadow), depth - 1);
            }
        }
    }
    for (algorithm, features) in
        [("llorens_maximal", &Feature::EXTENDED[..]), ("llorens_original", &[])]
    {
        for_seeds(400, |seed| {
            let case = Case::random(seed, features);
            follow(
                &case,
                &slice(algorithm, &case.request()).subnet(&case.net),
                (case.net.marking(), Some(case.net.marking())),
                5,
            );
        });
    }
}

#[test]
fn a_safety_slice_reaches_each_marking_of_the_criterion_no_later_than_the_net() {
    for algorithm in ["rakow_safety", "rakow_ctl"] {
        for_seeds(300, |seed| {
            let case = Case::random(seed, &Feature::EXTENDED);
            let part = slice(algorithm, &case.request()).subnet(&case.net).to_net(&case.net);
            let graphs = [&case.net, &part].map(|net| (net, Graph::explore(net, |_| true)));
            // Both graphs are whole up to this depth, even if the net is unbounded.
            let depth = graphs
                .iter()
                .filter_map(|(_, graph)| graph.depths.get(graph.edges.len()))
                .min()
                .copied()
                .unwrap_or(usize::MAX);
            let [in_net, in_slice] = graphs.each_ref().map(|(net, graph)| {
                let criterion = places(net, &ids(&case.net, &case.criterion));
                let near =
                    graph.markings.iter().zip(&graph.depths).filter(|(_, steps)| **steps <= depth);
                near.map(|(marking, _)| criterion.iter().map(|&place| marking[place]).collect())
                    .collect::<HashSet<Vec<_>>>()
            });
            assert_eq!(in_net, in_slice);
        });
    }
}

#[test]
fn slices_nest() {
    let inside = |case: &Case, inner: &str, outer: &str| {
        let [inner, outer] =
            [inner, outer].map(|algorithm| slice(algorithm, &brief(case.request())));
        let (small, large) = (inner.subnet(&case.net), outer.subnet(&case.net));
        assert!(inner.optimal == Some(false) || small.clone().intersection(&large) == small);
    };
    for_seeds(500, |seed| {
        let case = Case::random(seed, &Feature::EXTENDED);
        inside(&case, "llorens_minimal", "llorens_maximal");
        inside(&case, "llorens_smallest", "llorens_maximal");
        inside(&case, "rakow_safety", "rakow_ctl");
        inside(&Case::random(seed, &[]), "llorens_maximal", "llorens_original");
    });
}

/// Yu's three rules, applied until nothing changes.
fn yu_by_definition(net: &Net, criterion: &[PlaceId]) -> Subnet {
    let within = backward(net, criterion);
    let inputs = |transition| net.inputs(transition).nodes().collect::<BTreeSet<_>>();
    let singles = within.places.iter().map(|place| BTreeSet::from([place]));
    let nodes: BTreeSet<_> = singles.chain(within.transitions.iter().map(inputs)).collect();
    let mut reached: BTreeSet<_> = nodes
        .iter()
        .filter(|node| node.iter().all(|&place| net.tokens(place) > 0))
        .cloned()
        .collect();
    loop {
        let leaving = |node: &BTreeSet<PlaceId>| {
            within
                .transitions
                .iter()
                .filter(|&t| inputs(t) == *node)
                .min_by_key(|&t| (net.id(t).len(), net.id(t)))
        };
        let followed: Vec<TransitionId> = reached.iter().filter_map(leaving).collect();
        let outputs = followed
            .iter()
            .flat_map(|&t| net.outputs(t).nodes())
            .filter(|&place| within.contains(place));
        let unions = nodes.iter().filter(|node| {
            reached.iter().any(|part| part.is_subset(node) && reached.contains(&(*node - part)))
        });
        let more: BTreeSet<_> =
            outputs.map(|place| BTreeSet::from([place])).chain(unions.cloned()).collect();
        if more.is_subset(&reached) {
            return Subnet::of(net, reached.into_iter().flatten(), followed);
        }
        reached.extend(more);
    }
}

/// A net whose input sets are large, and often unions of each other.
fn wide_net(seed: u64) -> Net<'static> {
    let (mut rng, mut builder) = (fastrand::Rng::with_seed(seed), NetBuilder::new());
    let places: Vec<_> = (0..14)
        .map(|index| builder.place(&format!("p{index}"), u64::from(index < 9 && rng.bool())))
        .collect();
    let mut sets: Vec<u32> = Vec::new();
    for index in 0..30 {
        let earlier = |rng: &mut fastrand::Rng| {
            rng.choice(&sets).copied().filter(|_| rng.bool()).unwrap_or_else(|| 1 << rng.u32(..14))
        };
        sets.push((0..rng.u32(1..=2)).fold(0, |set, _| set | earlier(&mut rng)));
        let transition = builder.transition(&format!("t{}", index * 7 % 30));
        places
            .iter()
            .filter(|place| sets[index] >> place.index() & 1 == 1)
            .for_each(|&place| builder.arc(ArcKind::Input, place, transition, 1));
        (0..3).for_each(|_| builder.arc(ArcKind::Output, places[rng.usize(..14)], transition, 1));
    }
    builder.build().unwrap()
}

#[test]
fn yu_equals_its_definition_and_completes_its_route() {
    for_seeds(1500, |seed| {
        for case in
            [Case::random(seed, &[]), Case::new(wide_net(seed), vec![PlaceId::new(13)], Vec::new())]
        {
            let net = &case.net;
            let walked = slice("yu", &case.request().with_option("complete", "false")).subnet(net);
            assert_eq!(walked, yu_by_definition(net, &case.criterion));
            let has_goal = |subnet: &Subnet| {
                net.goals(&case.criterion).into_iter().any(|goal| subnet.contains(goal))
            };
            let (complete, maximal) =
                (slice("yu", &case.request()), slice("llorens_maximal", &case.request()));
            assert_eq!(
                complete.status == Status::Ok,
                has_goal(&walked) || has_goal(&maximal.subnet(net))
            );
            assert!(complete.status == Status::NoSlice || has_goal(&complete.subnet(net)));
        }
    });
}

#[test]
fn a_place_that_is_emptied_and_refilled_has_a_slice() {
    for algorithm in
        ["llorens_minimal", "llorens_smallest", "llorens_maximal", "llorens_original", "yu"]
    {
        assert_eq!(
            sliced(algorithm, "q=1; out: q -> away; back: away -> q", "q"),
            ok("q away", "out back")
        );
    }
}

#[test]
fn minimal_counts_steps_and_smallest_counts_transitions() {
    let net = "s=1; a: s -> x; b: x -> y; c: y -> q; g: -> r; h: 4*r -> q";
    assert_eq!(sliced("llorens_minimal", net, "q"), ok("s x y q", "a b c"));
    let net = sketch(net);
    assert_eq!(
        ids(
            &net,
            &slice("llorens_smallest", &Request::new(&net, &places(&net, "q"))).witness.unwrap()
        ),
        "g g g g h"
    );
}

#[test]
fn rakow_counts_weights() {
    let net = "q=1 r=1; double: q -> 2*q; look: q r -> q";
    assert_eq!(sliced("rakow_safety", net, "q"), ok("q", "double"));
    assert_eq!(sliced("rakow_ctl", net, "q"), ok("q", "double"));
}

#[test]
fn a_maximal_slice_does_not_prove_that_the_criterion_can_be_marked() {
    let net = "s=1; left: s -> a; right: s -> b; join: a b -> q";
    assert_eq!(sliced("llorens_maximal", net, "q").0, Status::Ok);
    assert_eq!(sliced("llorens_minimal", net, "q").0, Status::NoSlice);
}

#[test]
fn what_lowers_a_limit_is_kept() {
    for algorithm in ["llorens_maximal", "llorens_minimal", "llorens_smallest", "rakow_safety"] {
        assert_eq!(
            sliced(algorithm, "lock=2; wipe: ~lock ->; go: !lock -> q; idle: -> other", "q"),
            ok("lock q", "wipe go")
        );
        assert_eq!(
            sliced(algorithm, "full=1/1; drain: full ->; go: -> full q; idle: -> other", "q"),
            ok("full q", "drain go")
        );
    }
    for algorithm in ["llorens_original", "yu"] {
        assert_eq!(sliced(algorithm, "go: !lock -> q", "q").0, Status::Unsupported);
    }
}

#[test]
fn a_long_chain_needs_no_stack() {
    let mut builder = NetBuilder::new();
    let mut last = builder.place("start", 1);
    for index in 0..100_000 {
        let (transition, next) =
            (builder.transition(&format!("t{index}")), builder.place(&format!("p{index}"), 0));
        builder.arc(ArcKind::Input, last, transition, 1);
        builder.arc(ArcKind::Output, next, transition, 1);
        last = next;
    }
    let net = builder.build().unwrap();
    let run: Vec<_> = net.transitions().collect();
    for algorithm in
        ["llorens_maximal", "llorens_original", "rakow_ctl", "rakow_safety", "yu", "trace"]
    {
        assert_eq!(
            slice(algorithm, &Request::new(&net, &[last]).with_sequence(&run[..])).transitions,
            run
        );
    }
}

#[test]
fn a_trace_slice_drops_the_steps_that_did_not_help() {
    let net = sketch("idle=1; start: idle -> busy; finish: busy -> idle done; tick: -> ticks");
    let run: Vec<_> = net.transitions().cycle().take(1_000_000).collect();
    let answer = slice("trace", &Request::new(&net, &places(&net, "done")).with_sequence(&run[..]));
    assert_eq!(
        (ids(&net, &answer.transitions).as_str(), answer.witness.unwrap().len()),
        ("start finish", 666_666)
    );
}
