//! Each rule, and all together, against brute force.

use std::cell::Cell;
use std::time::Duration;

use pnslice_check::{Case, check_level};
use pnslice_core::{Budget, Control, Feature, Level, Monitor, Reduction, Stop, Subnet, sketch};
use pnslice_reduce::{KHAN, Outcome, RULES, Rule, reduce};
use pnslice_testing::{for_seeds, ids, places};

fn case(seed: u64) -> Case {
    let features = if seed.is_multiple_of(3) { &Feature::EXTENDED[..] } else { &[] };
    if seed.is_multiple_of(5) {
        Case::random(seed, features)
    } else {
        Case::reducible(seed, features)
    }
}

#[track_caller]
fn checked(
    Case { net, criterion, .. }: &Case,
    level: Level,
    rules: &[Rule],
    control: &Control,
) -> Outcome {
    let outcome = reduce(net, criterion, level, rules, control);
    let Outcome { reduction, firings, .. } = &outcome;
    let verdict = reduction
        .check(net, criterion)
        .and_then(|()| check_level(net, criterion, reduction, level, false));
    assert_eq!(verdict, Ok(()), "at {level} after {firings:?}");
    let (before, after) = (net.sizes(), reduction.net.sizes());
    assert!(after.nodes() <= before.nodes() && after.arcs <= 2 * before.arcs);
    outcome
}

#[test]
fn each_rule_alone_keeps_its_levels_and_fires_often() {
    for &rule in RULES.iter().chain([&KHAN]) {
        let levels: Vec<_> =
            Level::ALL.iter().copied().filter(|&level| level <= rule.level()).collect();
        let (tried, fired, extended) = (Cell::new(0), Cell::new(0), Cell::new(0));
        for_seeds(2_000, |seed| {
            let (case, level) = (case(seed), levels[(seed >> 32) as usize % levels.len()]);
            tried.set(tried.get() + 1);
            if reduce(&case.net, &case.criterion, level, &[rule], &Control::default()).firings[0].1
                > 0
            {
                checked(&case, level, &[rule], &Control::default());
                fired.set(fired.get() + 1);
                extended.set(extended.get() + u32::from(case.net.is_extended()));
            }
        });
        let counts = [tried, fired, extended].map(Cell::into_inner);
        assert!(40 * counts[1] > counts[0] && 400 * counts[2] > counts[0], "{rule:?}: {counts:?}");
    }
}

#[test]
fn all_rules_together_keep_each_level_and_end_at_a_fixed_point() {
    for_seeds(4_000, |seed| {
        let (case, level) = (case(seed), Level::ALL[(seed >> 32) as usize % 4]);
        let Outcome { reduction, stop, .. } = checked(&case, level, RULES, &Control::default());
        assert_eq!(stop, None);
        assert_eq!(
            reduce(&case.net, &case.criterion, level, RULES, &Control::default()).reduction,
            reduction
        );
        let observed = places(&reduction.net, &ids(&case.net, &case.criterion));
        let again = reduce(&reduction.net, &observed, level, RULES, &Control::default());
        assert_eq!(
            again.reduction.net.sizes().nodes(),
            reduction.net.sizes().nodes(),
            "{:?}",
            again.firings
        );
    });
}

#[test]
fn a_stopped_reduction_is_sound() {
    struct Patience(std::sync::atomic::AtomicU64);
    impl Monitor for Patience {
        fn cancelled(&self) -> bool {
            self.0.fetch_add(1, std::sync::atomic::Ordering::Relaxed) >= 8
        }
    }
    for_seeds(500, |seed| {
        let patience = Patience((seed % 8).into());
        checked(&case(seed), Level::Linear, RULES, &Control::new(Budget::default(), &patience));
    });
    let no_time = Control::new(Budget::new(Duration::ZERO, 1 << 30, 1), &());
    assert_eq!(checked(&case(1), Level::Steps, RULES, &no_time).stop, Some(Stop::Time));
}

/// The published forms that fail, and a result that is right just one level down.
#[test]
fn the_brute_force_tells_the_levels_apart() {
    let highest = |net: &str, observed: &str, reduced_at: Level| {
        let net = sketch(net);
        let observed = places(&net, observed);
        let reduction = reduce(&net, &observed, reduced_at, RULES, &Control::default()).reduction;
        Level::ALL
            .iter()
            .copied()
            .rfind(|&level| check_level(&net, &observed, &reduction, level, false).is_ok())
    };
    assert_eq!(highest("a=1; t: a -> b; u: b -> q", "q", Level::Branching), Some(Level::Branching));
    assert_eq!(
        highest("a=1; t: a -> q; loop: a -> a", "q", Level::Markings),
        Some(Level::Markings)
    );
    assert_eq!(highest("a=1; t: a -> q; stray: a ->", "q", Level::Markings), Some(Level::Markings));
    let late_choice = "a=1; go: a -> p; l: p -> x; r: p -> y; u: x a2 -> q; v: y a2 -> s; a2=1";
    assert_eq!(highest(late_choice, "a a2 q s", Level::Linear), Some(Level::Linear));

    let net = sketch("c=1; h: c -> 2*b; f: b -> a");
    let dropped = Reduction::of_subnet(&net, &Subnet::of(&net, net.places(), net.transition("h")));
    assert!(check_level(&net, &places(&net, "a"), &dropped, Level::Markings, false).is_err());
}

#[test]
fn huge_counts_never_wrap() {
    let big = u64::MAX / 2;
    let net = sketch(&format!("a={big}; t: a -> {big}*b; u: b -> {big}*c; v: {big}*c d -> q; d=1"));
    let observed = places(&net, "q");
    let reduction = reduce(&net, &observed, Level::Markings, RULES, &Control::default()).reduction;
    assert_eq!(reduction.check(&net, &observed), Ok(()));
    assert!(reduction.net.producers(reduction.net.place("q").unwrap()).len() == 1);
}
