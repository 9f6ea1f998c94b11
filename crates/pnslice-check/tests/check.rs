//! The checker passes right answers, and catches wrong ones that look plausible.

use pnslice_check::brute::{Shortest, shortest};
use pnslice_check::{Case, check, check_level, shrink};
use pnslice_core::{Answer, Level, Promise, Reduction, Subnet, TransitionId, sketch};

/// `q` is marked in three steps by three transitions, or in four steps by two.
const TWO_ROUTES: &str = "s=1; a: s -> x; b: x -> y; c: y -> q; make: -> r; use: 3*r -> q";

/// A net whose criterion is its place `q`.
fn case(text: &str) -> Case {
    let net = sketch(text);
    let criterion = vec![net.place("q").unwrap()];
    Case::new(net, criterion, Vec::new())
}

fn steps(case: &Case, ids: &str) -> Vec<TransitionId> {
    ids.split(' ').map(|id| case.net.transition(id).unwrap()).collect()
}

/// The answer whose slice is just this witness.
fn answer(case: &Case, ids: &str) -> Answer {
    let witness = steps(case, ids);
    Answer::slice(&Subnet::of_witness(&case.net, &case.criterion, &witness)).with_witness(witness)
}

#[test]
fn the_shortest_witness_and_the_smallest_are_told_apart() {
    let case = case(TWO_ROUTES);
    let short = answer(&case, "a b c");
    let small = answer(&case, "make make make use");
    assert_eq!(check(&Promise::Shortest, &case, &short), Ok(()));
    assert_eq!(check(&Promise::Smallest, &case, &small), Ok(()));
    assert!(check(&Promise::Shortest, &case, &small).unwrap_err().contains("3 are enough"));
    assert!(check(&Promise::Smallest, &case, &short).unwrap_err().contains("make use are enough"));
}

#[test]
fn a_search_may_keep_any_place_of_the_criterion_but_no_other() {
    let mut case = case("s=1; t: s -> q r spare");
    let [q, r, spare] = ["q", "r", "spare"].map(|id| case.net.place(id).unwrap());
    case.criterion = vec![q, r];
    let mut answer = answer(&case, "t");
    answer.places.push(r);
    assert_eq!(check(&Promise::Shortest, &case, &answer), Ok(()));
    answer.places.push(spare);
    assert!(check(&Promise::Shortest, &case, &answer).unwrap_err().contains("has spare"));
}

#[test]
fn an_unproved_answer_is_held_only_to_its_lower_bound() {
    let case = case(TWO_ROUTES);
    let unproved =
        |bound| answer(&case, "make make make use").with_optimal(false).with_lower_bound(bound);
    assert_eq!(check(&Promise::Shortest, &case, &unproved(3)), Ok(()));
    assert!(check(&Promise::Shortest, &case, &unproved(4)).is_err());
}

#[test]
fn no_slice_passes_only_if_there_is_no_witness() {
    let none = Answer::no_slice("nothing marks q");
    assert_eq!(check(&Promise::Shortest, &case("s=1; t: 2*s -> q"), &none), Ok(()));
    assert!(check(&Promise::Shortest, &case("s=2; t: 2*s -> q"), &none).is_err());
}

#[test]
fn a_maximal_slice_must_keep_every_route() {
    let case = case(TWO_ROUTES);
    let whole = Answer::slice(&Subnet::whole(&case.net));
    assert_eq!(check(&Promise::Maximal, &case, &whole), Ok(()));
    assert!(check(&Promise::Maximal, &case, &answer(&case, "a b c")).is_err());
}

#[test]
fn dropping_a_way_to_get_stuck_keeps_the_markings_but_not_the_runs() {
    let case = case("s=1; win: s -> q; lose: s ->");
    let kept = Subnet::of(&case.net, case.net.places(), steps(&case, "win"));
    let reduction = Reduction::of_subnet(&case.net, &kept);
    let keeps = |level| check_level(&case.net, &case.criterion, &reduction, level, false);
    assert_eq!(keeps(Level::Markings), Ok(()));
    assert!(keeps(Level::Linear).is_err());
}

#[test]
fn shrinking_leaves_only_what_the_failure_needs() {
    let takes_three_steps =
        |case: &Case| shortest(&case.net, &case.criterion, |_| true) == Shortest::Steps(3);
    let large = case("s=5 idle=1; a: s -> x; b: x -> y; c: y -> q; spin: idle -> idle");
    let small = shrink(large, takes_three_steps);
    let ids: Vec<_> = small.net.transitions().map(|it| small.net.id(it)).collect();
    assert_eq!(ids, ["a", "b", "c"]);
    assert_eq!(small.net.sizes().tokens, 0);
}
