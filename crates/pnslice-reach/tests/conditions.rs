//! Verdicts, lengths and explanations against brute force.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::Duration;

use pnslice_check::brute::{Graph, Shortest};
use pnslice_check::{Case, check, shortest_to};
use pnslice_core::{Budget, Condition, Control, Feature, Goal, Linear, Net, Promise, sketch};
use pnslice_reach::{Explainer, Explanation, Fact, shortest, smallest};
use pnslice_search::conditions::Refuter;
use pnslice_search::structure::Exclusions;
use pnslice_search::{Options, Outcome, Technique};
use pnslice_testing::{for_seeds, places};

fn case(seed: u64) -> Case {
    let features = if seed.is_multiple_of(2) { &Feature::EXTENDED[..] } else { &[] };
    if seed.is_multiple_of(3) {
        Case::reducible(seed, features)
    } else {
        Case::random(seed, features)
    }
    .with_random_goal(seed)
}

type Searcher = fn(&Net, &Goal, &Options, &Control) -> Outcome;

/// What brute force settles, the search must settle alike.
fn agrees(cases: u32, promise: Promise, search: Searcher, options: Options) {
    let counts = RefCell::new(BTreeMap::new());
    for_seeds(cases, |seed| {
        let case = case(seed);
        let (net, goal) = (&case.net, case.goal.as_ref().unwrap());
        let truth = shortest_to(net, goal, |_| true);
        let is_finite = Graph::explore(net, |_| true).is_complete();
        let time = Duration::from_millis(if is_finite { 20_000 } else { 15 });
        let control = Control::new(Budget::new(time, 1 << 28, 1 + (seed >> 40) as usize % 2), &());
        let answer = search(net, goal, &options, &control).into_answer_for(net, goal);
        assert!(answer.witness.iter().all(|run| goal.is_met_by(net, run)), "{goal:?}");
        assert!(answer.is_settled() || !is_finite, "{goal:?}: {answer:?}");
        assert_eq!(check(&promise, &case, &answer), Ok(()), "{goal:?}");
        *counts.borrow_mut().entry(matches!(truth, Shortest::Steps(2..))).or_insert(0) += 1;
    });
    assert!(
        counts.borrow().values().all(|&count| count * 10 > cases.min(300))
            && counts.borrow().len() == 2,
        "{counts:?}"
    );
}

#[test]
fn shortest_runs_are_shortest() {
    agrees(2_000, Promise::Shortest, shortest, Options::default());
}

#[test]
fn so_they_are_by_each_bound_and_pruning() {
    use Technique::*;
    for techniques in [
        &[Plain][..],
        &[Plain, Stubborn],
        &[LmCut, Stubborn],
        &[LmCut, Greedy, Walk, Reduction, Pairs, StateEquation],
    ] {
        agrees(1_200, Promise::Shortest, shortest, Options::only(techniques));
    }
}

#[test]
fn smallest_runs_have_the_fewest_transitions() {
    agrees(600, Promise::Smallest, smallest, Options::default());
}

fn holds_at(fact: &Fact, net: &Net, counts: &[u64]) -> bool {
    let tokens = |place: &pnslice_core::PlaceId| counts[place.index()];
    match fact {
        Fact::Unfed(places) => places.iter().all(|place| tokens(place) <= net.tokens(*place)),
        Fact::Invariant(sum) => sum.value(counts) >= sum.least(),
        Fact::Trap(places) => places.iter().any(|place| tokens(place) > 0),
        Fact::Exclusive(a, b) if a == b => tokens(a) < 2,
        Fact::Exclusive(a, b) => tokens(a) == 0 || tokens(b) == 0,
        Fact::Capacity(place) => Some(tokens(place)) <= net.capacity(*place),
        other => panic!("{other:?}"),
    }
}

/// Checks that the facts hold at every reachable marking, and that no marking with up to three
/// tokens a place meets both the facts and the condition.
fn check_facts(net: &Net, condition: &Condition, facts: &[Fact], graph: &Graph) {
    assert!(
        graph.markings.iter().all(|marking| facts.iter().all(|fact| holds_at(
            fact,
            net,
            marking.counts()
        ))),
        "{facts:?}"
    );
    let mut marking = net.marking();
    for digits in 0..4u64.pow(net.place_count() as u32) {
        net.places().for_each(|place| marking[place] = digits >> (2 * place.index()) & 3);
        let fits =
            net.places().all(|place| net.capacity(place).is_none_or(|most| marking[place] <= most));
        assert!(
            !(fits
                && condition.holds(net, &marking)
                && facts.iter().all(|fact| holds_at(fact, net, marking.counts()))),
            "{facts:?}"
        );
    }
}

#[test]
fn explanations_are_true_and_suffice_and_every_kind_occurs() {
    let kinds = RefCell::new(BTreeMap::new());
    for_seeds(3_000, |seed| {
        let (case, control) = (case(seed), Control::default());
        let (net, condition) = (&case.net, case.goal.as_ref().unwrap().condition());
        let graph = Graph::explore(net, |_| true);
        if !graph.is_complete() {
            return;
        }
        let explanation = Explainer::new(net, &control).explain(&condition);
        assert_eq!(
            explanation.is_none(),
            graph.markings.iter().any(|marking| condition.holds(net, marking)),
            "{explanation:?}"
        );
        let names = match &explanation {
            Some(Explanation::Facts(facts)) => {
                check_facts(net, &condition, facts, &graph);
                facts.iter().map(|fact| format!("{fact:?}")).collect()
            }
            Some(explored) => {
                assert_eq!(*explored, Explanation::Explored(graph.markings.len() as u64));
                vec!["Explored(".into()]
            }
            None => Vec::new(),
        };
        names.iter().for_each(|name| {
            *kinds.borrow_mut().entry(name.split('(').next().unwrap().to_owned()).or_insert(0) += 1
        });
    });
    assert!(kinds.borrow().len() == 6, "{kinds:?}");
}

#[test]
fn the_state_equation_refutes_nothing_that_is_reachable() {
    let refuted = Cell::new(0);
    for_seeds(3_000, |seed| {
        let (case, control) = (case(seed), Control::default());
        let (net, condition) = (&case.net, case.goal.as_ref().unwrap().condition());
        let exclusions = Exclusions::of(net, &control);
        let refuter = Refuter::new(net, 200, &control).with_exclusions(exclusions.as_ref());
        if let Some(facts) = refuter.refute(&condition.normal(net)) {
            let graph = Graph::explore(net, |_| true);
            assert!(!graph.markings.iter().any(|marking| condition.holds(net, marking)));
            check_facts(net, &condition, &facts, &graph);
            refuted.set(refuted.get() + 1);
        }
    });
    assert!(refuted.get() > 500, "{refuted:?}");
}

#[test]
fn mutual_exclusion_is_explained_by_its_key() {
    let net = sketch(
        "key=1 a=5 b=5; ina: a key -> ca; outa: ca -> a key; inb: b key -> cb; outb: cb -> b key",
    );
    let both = Condition::All(
        places(&net, "ca cb")
            .into_iter()
            .map(|place| Condition::Sum(Linear::at_least(place, 1)))
            .collect(),
    );
    let at_most_one =
        Linear::new(places(&net, "key ca cb").into_iter().map(|place| (place, -1)), -1).unwrap();
    let explanation = Explainer::new(&net, &Control::default()).explain(&both);
    assert_eq!(explanation, Some(Explanation::Facts(vec![Fact::Invariant(at_most_one)])));
}

#[test]
fn a_reason_is_made_of_least_invariants() {
    let net = sketch("a=1 c=1; t: a -> b; u: b -> a; v: c -> d; w: d -> c");
    let sum = |names, sign: i128, least| {
        Linear::new(places(&net, names).into_iter().map(|place| (place, sign)), least).unwrap()
    };
    let three = Condition::Sum(sum("a b c d", 1, 3));
    let Some(Explanation::Facts(facts)) = Explainer::new(&net, &Control::default()).explain(&three)
    else {
        panic!("the state equation rules it out")
    };
    let least = ["a b", "c d"].map(|names| Fact::Invariant(sum(names, -1, -1)));
    assert!(facts.len() == 2 && least.iter().all(|it| facts.contains(it)), "{facts:?}");
}

#[test]
fn a_learnt_run_does_not_hide_that_no_step_is_needed() {
    let net = sketch("a=1; t: a -> a b");
    let prover = pnslice_reach::Prover::new(&net);
    prover.learn(&[net.transition("t").unwrap()]);
    let goal = Goal::Reach(Condition::Sum(Linear::at_least(net.place("a").unwrap(), 1)));
    assert_eq!(prover.smallest(&goal, &Control::default()).witness, Some(Vec::new()));
}
