//! Each technique of the search against brute force, alone and together.

use std::cell::Cell;
use std::time::Duration;

use pnslice_check::Case;
use pnslice_check::brute::{self, Shortest};
use pnslice_core::{Budget, Control, Feature, Monitor, Net, Stop, sketch};
use pnslice_search::Technique::{
    self, Backward, Counting, Greedy, LmCut, Pairs, Plain, Reduction, StateEquation, Stubborn, Walk,
};
use pnslice_search::{Options, Outcome, Verdict, shortest, shortest_by_paper, smallest};
use pnslice_testing::{for_seeds, places};

/// A forward search of an unbounded net may not end, and this much memory stops it soon.
fn small() -> Control<'static> {
    Control::new(Budget::new(Duration::from_secs(60), 1 << 20, 1), &())
}

fn ample(threads: usize) -> Control<'static> {
    Control::new(Budget::new(Duration::from_secs(600), 1 << 30, threads), &())
}

/// Processes that pass tokens and share locks, with witnesses of a dozen steps and more.
fn concurrent(seed: u64, processes: u32) -> Case {
    let (mut rng, mut text) =
        (fastrand::Rng::with_seed(seed), String::from("lock0=1 lock1=1 lock2=1;"));
    for process in 0..processes {
        text += &format!("s{process}_0=1;");
        for step in 0..6 {
            let (from, to) = if step < 4 { (step, step + 1) } else { (rng.u32(..5), rng.u32(..5)) };
            let mut extra = || match rng.u32(..8) {
                0 | 1 => format!("lock{}", rng.u32(..3)),
                2 => format!("mail{}", rng.u32(..2)),
                _ => String::new(),
            };
            text += &format!(
                "t{process}_{step}: s{process}_{from} {} -> s{process}_{to} {} {};",
                extra(),
                extra(),
                extra()
            );
        }
    }
    let ends: String =
        (0..processes).map(|process| format!("s{process}_{} ", rng.u32(2..=4))).collect();
    let net = sketch(&format!("{text} win: {ends} -> goal"));
    let criterion = places(&net, "goal");
    Case::new(net, criterion, Vec::new())
}

fn cases(seed: u64) -> [Case; 3] {
    [Case::random(seed, &[]), Case::random(seed, &Feature::EXTENDED), concurrent(seed, 2)]
}

/// Fails on any claim that brute force refutes, and tells whether the search settled the case.
fn agrees(case: &Case, outcome: &Outcome) -> bool {
    if let Some(witness) = &outcome.witness {
        case.net.replay(witness).unwrap();
        assert!(case.net.goals(&case.criterion).contains(witness.last().unwrap()));
    }
    match (brute::shortest(&case.net, &case.criterion, |_| true), outcome.verdict) {
        (Shortest::Steps(steps), Verdict::Optimal) => {
            assert_eq!(outcome.witness.as_ref().unwrap().len(), steps)
        }
        (Shortest::Steps(steps), _) => {
            assert!(outcome.lower_bound <= steps as u64, "{outcome:?}, but {steps} steps will do")
        }
        (Shortest::None, _) => assert_eq!(outcome.witness, None),
        (Shortest::Unknown, _) => {}
    }
    !matches!(outcome.verdict, Verdict::Stopped(_))
}

fn check_alone(techniques: &[Technique]) {
    let (settled, total) = (Cell::new(0), Cell::new(0));
    for_seeds(250, |seed| {
        for case in cases(seed) {
            let outcome =
                shortest(&case.net, &case.criterion, &Options::only(techniques), &small());
            settled.set(
                settled.get() + usize::from(agrees(&case, &outcome) || outcome.witness.is_some()),
            );
            total.set(total.get() + 1);
        }
    });
    assert!(
        settled.get() * 10 > total.get() * 9,
        "{techniques:?} settled only {settled:?} of {total:?}"
    );
}

macro_rules! alone {
    ($($test:ident: $techniques:expr;)*) => {
        $(#[test]
        fn $test() {
            check_alone(&$techniques);
        })*
    };
}

alone! {
    plain_search_is_exact: [Plain];
    the_reduction_is_exact: [Plain, Reduction];
    pairs_are_exact: [Plain, Pairs];
    stubborn_sets_are_exact: [Plain, Stubborn];
    the_state_equation_is_exact: [Plain, StateEquation];
    lm_cut_is_exact: [LmCut];
    lm_cut_with_all_pruning_is_exact: [LmCut, Stubborn, Pairs, StateEquation, Reduction];
    backward_search_is_exact: [Backward];
    backward_search_with_pairs_is_exact: [Backward, Pairs];
    backward_search_with_the_state_equation_is_exact: [Backward, StateEquation];
    backward_search_with_all_bounds_is_exact: [Backward, Pairs, StateEquation, Reduction];
    counting_is_exact: [Counting, StateEquation];
    counting_with_all_pruning_is_exact: [Counting, StateEquation, Stubborn, Pairs, Reduction];
    engines_that_share_their_bounds_are_exact: [Counting, StateEquation, Backward, Pairs, LmCut, Plain, Walk];
    greedy_witnesses_replay: [Greedy, Stubborn];
    walked_witnesses_replay: [Walk, Stubborn, Greedy];
}

#[test]
fn the_paper_s_search_is_exact() {
    for_seeds(250, |seed| {
        for case in cases(seed) {
            let settled = agrees(&case, &shortest_by_paper(&case.net, &case.criterion, &small()));
            assert!(
                settled
                    || !matches!(
                        brute::shortest(&case.net, &case.criterion, |_| true),
                        Shortest::Steps(..4)
                    )
            );
        }
    });
}

#[test]
fn the_portfolio_settles_every_plain_net_bounded_or_not() {
    for_seeds(500, |seed| {
        for case in [Case::random(seed, &[]), concurrent(seed, 3)] {
            assert!(agrees(
                &case,
                &shortest(&case.net, &case.criterion, &Options::default(), &ample(1))
            ));
        }
    });
}

#[test]
fn smallest_equals_brute_force_over_all_sets_of_transitions() {
    for_seeds(300, |seed| {
        for case in cases(seed) {
            let (net, criterion) = (&case.net, &case.criterion);
            let control = if net.is_extended() { small() } else { ample(1) };
            let outcome = smallest(net, criterion, &Options::default(), &control);
            assert!(net.is_extended() || !matches!(outcome.verdict, Verdict::Stopped(_)));
            let answer = outcome.into_answer(net, criterion);
            answer.witness.iter().for_each(|witness| drop(net.replay(witness).unwrap()));
            assert_eq!(
                pnslice_check::check(&pnslice_core::Promise::Smallest, &case, &answer),
                Ok(())
            );
        }
    });
}

#[test]
fn a_proved_result_is_the_same_on_any_number_of_threads() {
    let longest = Cell::new(0);
    for_seeds(12, |seed| {
        let case = concurrent(seed, 6);
        // Without stubborn sets the search lasts into the rounds that use threads.
        let options = Options::default().without(Stubborn).without(StateEquation);
        let [one, two, five] = [1, 2, 5]
            .map(|threads| shortest(&case.net, &case.criterion, &options, &ample(threads)));
        assert_eq!((&one, &one), (&two, &five));
        let markings = one
            .statistics
            .iter()
            .find(|(key, _)| *key == "markings")
            .map_or(0, |(_, count)| count.parse().unwrap());
        longest.set(longest.get().max(markings));
    });
    assert!(longest.get() > 2_000, "no search was long enough to use threads: {longest:?}");
}

fn solved(
    net: &Net,
    search: fn(&Net, &[pnslice_core::PlaceId], &Options, &Control) -> Outcome,
) -> (Verdict, usize) {
    let control = Control::new(Budget::new(Duration::from_secs(40), 1 << 30, 2), &());
    let outcome = search(net, &places(net, "q"), &Options::default(), &control);
    (outcome.verdict, outcome.witness.map_or(0, |witness| witness.len()))
}

#[test]
fn a_hundred_thousand_firings_are_found() {
    let nets = [
        ("add: -> r; win: 100000*r -> q", 100_001),
        (
            "pool=100000; add: pool -> r; undo: r -> pool; noise: r -> r n; drop: n ->; win: 100000*r -> q",
            100_001,
        ),
        ("m=1; a: m -> m x; b: m -> m y; c: x -> y; win: 50000*x 50000*y -> q", 100_001),
    ];
    for (net, steps) in nets {
        assert_eq!(solved(&sketch(net), shortest), (Verdict::Optimal, steps), "{net}");
        assert_eq!(solved(&sketch(net), smallest).0, Verdict::Optimal, "{net}");
    }
}

#[test]
fn no_slice_is_proved_on_unbounded_nets_and_with_huge_counts() {
    for net in [
        "s=1; pump: s -> s junk; use: junk s -> t; back: t -> s; win: s t junk -> q",
        "a=4000000000000; move: 2*a -> b; back: b -> 2*a; win: 2000000000001*b -> q",
        "a=4000000000000 s=1; move: 2*a -> b; back: b -> 2*a; big: s -> 9223372036854775808*z; win: z 2000000000001*b -> q",
        "a=2 c=2 d=2; t0: 3*b a -> 2*c; t2: c 2*d -> 2*c; t3: 2*a c -> d; t4: -> 3*b; g0: 10000000000003*c 2*d -> q; g1: 6600000000*b 5*d -> q",
        "a=3000000000000 s=1; move: a s -> b t; turn: t -> s; back: b -> a; win: 3000000000001*b s -> q",
    ] {
        assert_eq!(solved(&sketch(net), shortest), (Verdict::Impossible, 0), "{net}");
    }
}

#[test]
fn an_overflow_is_never_a_proof() {
    let net = sketch("r=18446744073709551613 s=1; add: s -> 9*r t; take: t r -> u; win: u -> q");
    assert_eq!(solved(&net, shortest), (Verdict::Stopped(Stop::Overflow), 0));
    assert_eq!(
        solved(&sketch("q=18446744073709551615; g: -> q"), shortest),
        (Verdict::Stopped(Stop::Overflow), 0)
    );
}

#[test]
fn a_search_ends_when_it_is_cancelled_or_out_of_memory() {
    struct Cancelled;
    impl Monitor for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let case = Case::endless();
    for search in [shortest, smallest] {
        let verdict =
            |control| search(&case.net, &case.criterion, &Options::default(), &control).verdict;
        assert_eq!(verdict(ample(2).with_monitor(&Cancelled)), Verdict::Stopped(Stop::Cancelled));
        assert_eq!(
            verdict(Control::new(Budget::new(Duration::from_secs(600), 2 << 20, 2), &())),
            Verdict::Stopped(Stop::Memory)
        );
    }
}

#[test]
fn out_of_budget_a_witness_comes_with_a_lower_bound() {
    let net = sketch("s=1; a: s -> x; b: x -> y; c: y -> q");
    let answer = shortest(&net, &places(&net, "q"), &Options::only(&[Greedy]), &ample(1))
        .into_answer(&net, &places(&net, "q"));
    assert_eq!(
        (answer.optimal, answer.witness.as_ref().map(Vec::len), answer.is_settled()),
        (Some(false), Some(3), false)
    );
    assert!(answer.lower_bound.is_some_and(|bound| bound < 3));
}

/// The memory bounds the markings that may be looked at, whatever the speed of the machine.
fn within(mebibytes: u64) -> Control<'static> {
    Control::new(Budget::new(Duration::from_secs(600), mebibytes << 20, 1), &())
}

#[test]
fn following_the_state_equation_finds_a_deep_target_among_many_orders() {
    // Twelve workers pass eight stages, and each step turns one switch, so no two steps commute.
    let stages = (0..8).map(|at| {
        let next = at + 1;
        format!("on{at}: off w{at} -> on w{next}; off{at}: on w{at} -> off w{next}; back{at}: w{next} -> w{at};")
    });
    let net =
        sketch(&format!("off=1; hire: -> w0; {} win: 12*w8 -> q", stages.collect::<String>()));
    let options = Options::only(&[Counting, StateEquation]);
    let outcome = shortest(&net, &places(&net, "q"), &options, &within(1));
    assert_eq!((outcome.verdict, outcome.lower_bound), (Verdict::Optimal, 12 * 9 + 1));
}

#[test]
fn a_walk_lets_one_process_run_ahead() {
    // A process passes a stage only while no other has started.
    let stages = (0..6).flat_map(|process| {
        let idle: String = (0..6).filter(|&it| it != process).map(|it| format!("i{it} ")).collect();
        let step = move |at| format!("t{process}_{at}: s{process}_{at} {idle}-> s{process}_{} {idle};", at + 1);
        let start = format!("i{process}=1; go{process}: i{process} -> s{process}_0; end{process}: s{process}_40 -> i{process};");
        (0..40).map(step).chain([start])
    });
    let net = sketch(&format!("{} win: s3_40 -> q", stages.collect::<String>()));
    let outcome = shortest(&net, &places(&net, "q"), &Options::only(&[Walk]), &within(64));
    assert_eq!(outcome.witness.map(|witness| witness.len()), Some(42));
}

#[test]
fn a_place_that_starts_with_plenty_is_still_pumped() {
    let net = sketch(
        "s=1 p=140737488355329; pump: s -> s 140737488355328*p; go: s -> u; \
         eat: u 140737488355327*p -> u r; win: 3*r -> q; \
         c1: s -> a; c2: a -> b; c3: b -> c; c4: c -> d; c5: d -> q",
    );
    let outcome = smallest(&net, &places(&net, "q"), &Options::default(), &ample(1));
    assert_eq!((outcome.verdict, outcome.lower_bound), (Verdict::Optimal, 4));
}
