//! The properties against their definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use pnslice_analysis::{Analysis, Property, SpaceSize, Value, analyse, analyse_and_count};
use pnslice_check::Case;
use pnslice_check::brute::{Graph, after};
use pnslice_core::{Budget, Control, Feature, Net, PlaceId, Row, TransitionId, sketch};
use pnslice_testing::for_seeds;

fn control() -> Control<'static> {
    Control::new(Budget::new(Duration::from_secs(60), 1 << 20, 1), &())
}

fn values(net: &Net) -> BTreeMap<&'static str, Value> {
    analyse(net, Property::ALL, &control())
        .findings
        .into_iter()
        .map(|(property, finding)| (property.name(), finding.value))
        .collect()
}

fn pairs<T: Copy + PartialEq>(items: impl Iterator<Item = T>) -> Vec<(T, T)> {
    let items: Vec<_> = items.collect();
    items
        .iter()
        .flat_map(|&a| items.iter().filter(move |&&b| a != b).map(move |&b| (a, b)))
        .collect()
}

fn behaviour_by_definition(net: &Net, graph: &Graph) -> Vec<(&'static str, bool)> {
    let states = 0..graph.markings.len();
    let reach = |from: usize| {
        let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
        while let Some(state) = pending.pop() {
            pending.extend(
                graph.edges[state].iter().map(|edge| edge.1).filter(|&next| seen.insert(next)),
            );
        }
        seen
    };
    let reach: Vec<_> = states.clone().map(reach).collect();
    let fires = |state: usize, step| graph.edges[state].iter().any(|edge| edge.0 == step);
    let edges = || {
        states.clone().flat_map(|state| {
            graph.edges[state].iter().map(move |&(step, next)| (state, step, next))
        })
    };
    let together = || {
        states.clone().flat_map(|state| {
            pairs(graph.edges[state].iter().copied()).into_iter().map(move |(a, b)| (state, a, b.0))
        })
    };
    let needs = |step, place| net.inputs(step).weight(place);
    let entering = |state| {
        edges().filter(move |edge| edge.2 == state).map(|edge| edge.1).collect::<BTreeSet<_>>()
    };
    let entering: Vec<_> = states.clone().map(entering).collect();
    vec![
        ("bounded", true),
        (
            "safe",
            graph.markings.iter().all(|marking| marking.counts().iter().all(|&count| count <= 1)),
        ),
        (
            "simply_live",
            net.transitions().all(|step| states.clone().any(|state| fires(state, step))),
        ),
        ("deadlock_free", graph.edges.iter().all(|edges| !edges.is_empty())),
        (
            "weakly_live",
            net.transitions()
                .all(|step| edges().any(|edge| edge.1 == step && reach[edge.2].contains(&edge.0))),
        ),
        (
            "strongly_live",
            reach.iter().all(|later| {
                net.transitions().all(|step| later.iter().any(|&state| fires(state, step)))
            }),
        ),
        ("reversible", reach.iter().all(|later| later.contains(&0))),
        ("persistent", together().all(|(_, (_, next), other)| fires(next, other))),
        (
            "backwards_persistent",
            edges().all(|(from, step, to)| {
                entering[to].iter().all(|other| *other == step || entering[from].contains(other))
            }),
        ),
        (
            "bcf",
            together().all(|(_, (a, _), b)| {
                net.places().all(|place| needs(a, place) == 0 || needs(b, place) == 0)
            }),
        ),
        (
            "bicf",
            together().all(|(state, (a, _), b)| {
                net.places()
                    .all(|place| needs(a, place) + needs(b, place) <= graph.markings[state][place])
            }),
        ),
    ]
}

/// Evidence must replay, and a cycle must be one that can go on for ever.
fn check_evidence(net: &Net, analysis: &Analysis) {
    for (property, finding) in &analysis.findings {
        let is_no = finding.value == Value::Bool(*property == Property::IsolatedElements);
        assert_eq!(finding.evidence.is_some(), is_no, "{property}");
        let Some((evidence, sequence)) = finding
            .evidence
            .as_ref()
            .and_then(|evidence| Some((evidence, evidence.sequence.as_ref()?)))
        else {
            continue;
        };
        let [once, often] = [1, 20].map(|times| {
            net.replay(&[sequence.clone(), evidence.cycle.repeat(times)].concat()).unwrap()
        });
        assert_eq!(evidence.cycle.is_empty(), once == often);
        assert!(*property != Property::DeadlockFree || net.enabled(&once).next().is_none());
    }
}

#[test]
fn behavioural_properties_equal_their_definitions_asked_together_or_alone() {
    for_seeds(700, |seed| {
        let net = Case::random(seed, &Feature::EXTENDED).net;
        let (graph, analysis) =
            (Graph::explore(&net, |_| true), analyse_and_count(&net, Property::ALL, &control()));
        check_evidence(&net, &analysis);
        let value = |property: Property| &analysis.findings[&property].value;
        if !graph.is_complete() || graph.markings.len() > 200 {
            assert!(
                net.is_extended()
                    || matches!(
                        (value(Property::Bounded), value(Property::SimplyLive)),
                        (Value::Bool(_), Value::Bool(_))
                    )
            );
            assert!(
                *value(Property::Bounded) != Value::Bool(false)
                    || (!graph.is_complete()
                        && *value(Property::Reversible) == Value::NotApplicable)
            );
            let fired: BTreeSet<_> = graph.edges.iter().flatten().map(|edge| edge.0).collect();
            return assert!(
                fired.len() < net.transition_count()
                    || *value(Property::SimplyLive) != Value::Bool(false)
            );
        }
        let (markings, edges) =
            (graph.markings.len() as u64, graph.edges.iter().flatten().count() as u64);
        assert_eq!(analysis.space, SpaceSize::Finite { markings, edges });
        assert_eq!(
            *value(Property::KBounded),
            Value::Count(
                graph.markings.iter().flat_map(|marking| marking.counts()).copied().max().unwrap()
            )
        );
        for (name, holds) in behaviour_by_definition(&net, &graph) {
            let property = name.parse().unwrap();
            assert_eq!(*value(property), Value::Bool(holds), "{name}");
            assert_eq!(
                analyse(&net, &[property], &control()).findings[&property].value,
                Value::Bool(holds),
                "{name} alone"
            );
        }
    });
}

#[test]
fn structural_properties_equal_their_definitions() {
    fn set<I: pnslice_core::Id>(row: Row<I>) -> BTreeSet<I> {
        row.nodes().collect()
    }
    for_seeds(700, |seed| {
        let net = Case::random(seed, &[]).net;
        let (found, plain) = (values(&net), net.arcs().all(|arc| arc.weight == 1));
        let sharing: Vec<_> = pairs(net.transitions())
            .into_iter()
            .map(|(a, b)| (set(net.inputs(a)), set(net.inputs(b))))
            .filter(|(a, b)| !a.is_disjoint(b))
            .collect();
        let nested = |(a, b): (BTreeSet<_>, BTreeSet<_>)| {
            a.is_disjoint(&b) || a.is_subset(&b) || b.is_subset(&a)
        };
        let expected = [
            ("plain", Some(plain)),
            (
                "pure",
                Some(
                    net.transitions().all(|t| set(net.inputs(t)).is_disjoint(&set(net.outputs(t)))),
                ),
            ),
            (
                "asymmetric_choice",
                Some(
                    pairs(net.places())
                        .into_iter()
                        .all(|(a, b)| nested((set(net.consumers(a)), set(net.consumers(b))))),
                ),
            ),
            ("free_choice", plain.then(|| sharing.iter().all(|(a, b)| a == b))),
            ("restricted_free_choice", plain.then(|| sharing.iter().all(|(a, _)| a.len() == 1))),
            (
                "conflict_free",
                plain.then(|| {
                    net.places().all(|p| {
                        net.consumers(p).len() < 2
                            || set(net.consumers(p)).is_subset(&set(net.producers(p)))
                    })
                }),
            ),
        ];
        for (name, holds) in expected {
            assert_eq!(found[name], holds.map_or(Value::NotApplicable, Value::Bool), "{name}");
        }
        let subsets = (1..1u32 << net.place_count())
            .map(|bits| net.places().filter(|p| bits >> p.index() & 1 == 1).collect::<Vec<_>>());
        let before = |places: &[PlaceId]| {
            places
                .iter()
                .flat_map(|&place| net.producers(place).nodes())
                .collect::<BTreeSet<TransitionId>>()
        };
        let behind = |places: &[PlaceId]| {
            places.iter().flat_map(|&place| net.consumers(place).nodes()).collect::<BTreeSet<_>>()
        };
        for (name, is_siphon) in [("siphons", true), ("traps", false)] {
            let closed: Vec<_> = subsets
                .clone()
                .filter(|s| {
                    if is_siphon {
                        before(s).is_subset(&behind(s))
                    } else {
                        behind(s).is_subset(&before(s))
                    }
                })
                .collect();
            let minimal = closed.iter().filter(|s| {
                !closed
                    .iter()
                    .any(|less| less.len() < s.len() && less.iter().all(|place| s.contains(place)))
            });
            assert_eq!(
                found[name],
                Value::Sets(minimal.cloned().collect::<BTreeSet<_>>().into_iter().collect()),
                "{name}"
            );
        }
    });
}

#[test]
fn a_counter_example_ends_the_exploration_of_a_huge_net() {
    let cycles: String =
        (0..60).map(|i| format!("a{i}=1; x{i}: a{i} -> b{i}; y{i}: b{i} -> a{i};")).collect();
    let net = sketch(&format!("{cycles} thief: a0 -> b1; dead: a0 b0 ->"));
    let wanted = [
        Property::Persistent,
        Property::Bounded,
        Property::Safe,
        Property::SimplyLive,
        Property::StronglyLive,
    ];
    let roomy = Control::new(Budget::new(Duration::from_secs(60), 1 << 28, 1), &());
    let found: Vec<_> = analyse(&net, &wanted, &roomy)
        .findings
        .into_values()
        .map(|finding| finding.value)
        .collect();
    assert_eq!(found, [true, false, false, false, false].map(Value::Bool));
    assert!(matches!(
        analyse(&net, &[Property::KBounded], &control()).findings[&Property::KBounded].value,
        Value::Unknown(_)
    ));
}

#[test]
fn growth_under_an_inhibitor_or_a_capacity_is_not_unboundedness() {
    for net in ["add: !40*p -> p", "p=0/40; add: -> p"] {
        assert_eq!(values(&sketch(net))["k-bounded"], Value::Count(40));
    }
    let net = sketch("add: ~p -> p");
    assert_eq!(
        (
            &values(&net)["safe"],
            after(&net, &net.marking(), TransitionId::new(0)).unwrap().counts()
        ),
        (&Value::Bool(true), &[1][..])
    );
}

/// Each poll stands for a bounded piece of work, so this counts work and not time.
#[test]
fn long_rings_and_chains_take_linear_work() {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use pnslice_core::{ArcKind, Monitor, NetBuilder};

    struct Patience(AtomicUsize);
    impl Monitor for Patience {
        fn cancelled(&self) -> bool {
            self.0.fetch_add(1, Ordering::Relaxed) > PLACES / 8
        }
    }
    const PLACES: usize = 20_000;
    for steps in [PLACES, PLACES - 1] {
        let mut builder = NetBuilder::new();
        let places: Vec<_> =
            (0..PLACES).map(|at| builder.place(&at.to_string(), u64::from(at == 0))).collect();
        for at in 0..steps {
            let step = builder.transition(&at.to_string());
            builder.arc(ArcKind::Input, places[at], step, 1);
            builder.arc(ArcKind::Output, places[(at + 1) % PLACES], step, 1);
        }
        let (net, patience) = (builder.build().unwrap(), Patience(0.into()));
        let ample = Control::new(Budget::new(Duration::from_secs(600), 1 << 30, 1), &());
        let counted = ample.with_monitor(&patience);
        for found in
            analyse(&net, &[Property::Siphons, Property::Traps], &counted).findings.into_values()
        {
            assert!(
                matches!(&found.value, Value::Sets(sets) if sets.len() == 1),
                "{:?}",
                found.value
            );
        }
        let all = analyse_and_count(&net, Property::ALL, &ample);
        assert_eq!(all.space, SpaceSize::Finite { markings: PLACES as u64, edges: steps as u64 });
        assert_eq!(all.findings[&Property::BackwardsPersistent].value, Value::Bool(true));
    }
}
