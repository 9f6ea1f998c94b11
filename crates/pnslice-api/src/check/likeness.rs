//! Whether a slice or a reduced net keeps the verdicts of its net, as the library's engines find them.
//!
//! The questions are about *views*: the token counts of the criterion's places at some marking.

use std::collections::BTreeSet;

use pnslice_check::{Case, list, random_run};
use pnslice_core::{
    Condition, Control, Goal, Level, LiftError, Linear, Marking, PlaceId, Reduction, Subnet,
};
use pnslice_formula::tree::{Tree, Unary};
use pnslice_reach::Prover;
use pnslice_search::Verdict;
use pnslice_temporal::Checker;

use super::testing::{Fault, Run, Tests, share};

/// The views of one run that the smaller net is asked for. Each takes a search.
const VIEWS_OF_A_RUN: usize = 4;
/// The views over which formulas are decided. Each takes four runs of the model checker.
const VIEWS_IN_FORMULAS: usize = 2;
/// The random runs of a reduced net that are lifted.
const LIFTED_RUNS: u64 = 3;
/// A lifted run is given up past this many steps, which take some milliseconds to fire.
const LONGEST_LIFTED: usize = 200_000;

type View = Vec<u64>;

pub struct Likeness<'a> {
    case: &'a Case,
    reduction: &'a Reduction,
    /// What messages call the smaller net.
    noun: &'static str,
    of_net: &'a Prover<'a>,
    of_smaller: Prover<'a>,
    /// The criterion's places in the smaller net.
    observed: Vec<PlaceId>,
    /// The views that both nets are known to reach.
    shared: BTreeSet<View>,
    tests: Tests,
    control: &'a Control<'a>,
}

fn view(places: &[PlaceId], marking: &Marking) -> View {
    places.iter().map(|&place| marking[place]).collect()
}

fn showing(places: &[PlaceId], view: &View) -> Condition {
    let bounds = |(&place, &count)| [Linear::at_least(place, count), Linear::at_most(place, count)];
    Condition::All(places.iter().zip(view).flat_map(bounds).map(Condition::Sum).collect())
}

impl<'a> Likeness<'a> {
    /// The smaller net must have each place of the criterion.
    pub fn new(
        case: &'a Case,
        of_net: &'a Prover<'a>,
        reduction: &'a Reduction,
        noun: &'static str,
        control: &'a Control<'a>,
    ) -> Self {
        let counterparts = reduction.counterparts(&case.net);
        Self {
            observed: case.criterion.iter().filter_map(|it| counterparts[it.index()]).collect(),
            shared: BTreeSet::from([view(&case.criterion, &case.net.marking())]),
            of_smaller: Prover::new(&reduction.net),
            tests: Tests::default(),
            case,
            reduction,
            noun,
            of_net,
            control,
        }
    }

    /// Whatever a slice does, its net does too, so only the net's runs are put to the test.
    pub fn of_slice(
        mut self,
        slice: &Subnet,
        runs: impl Iterator<Item = Run>,
        level: Level,
    ) -> Result<Tests, Fault> {
        let (net, criterion) = (&self.case.net, &self.case.criterion);
        for run in runs {
            // The slice's own steps of the run show most views without a search.
            let mut marking = net.marking();
            for &step in run.iter().filter(|&&step| slice.contains(step)) {
                if net.fire(&mut marking, step).is_ok() {
                    self.shared.insert(view(criterion, &marking));
                }
            }
            self.follow(&run, Level::Markings)?;
        }
        if level >= Level::Branching {
            self.branches_alike()?;
        }
        Ok(self.tests)
    }

    /// With `is_fair`, deadlocks and the lengths of runs are not compared.
    pub fn of_reduction(
        mut self,
        runs: impl Iterator<Item = Run>,
        level: Level,
        is_fair: bool,
    ) -> Result<Tests, Fault> {
        let outright = if is_fair { Level::Markings } else { level };
        for seed in 0..LIFTED_RUNS {
            self.lift(&random_run(&self.reduction.net, seed), outright)?;
        }
        for run in runs {
            self.follow(&run, outright)?;
        }
        if outright >= Level::Linear {
            self.deadlocks_alike()?;
        }
        if level >= Level::Branching {
            self.branches_alike()?;
        }
        Ok(self.tests)
    }

    fn spelled(&self, view: &View) -> String {
        let count = |(&place, count)| format!("{} = {count}", self.case.net.id(place));
        self.case.criterion.iter().zip(view).map(count).collect::<Vec<_>>().join(" and ")
    }

    /// The smaller net must show each view that a run of the net shows, and at [`Level::Steps`] as soon.
    fn follow(&mut self, run: &Run, level: Level) -> Result<(), Fault> {
        let (net, noun, mut marking) = (&self.case.net, self.noun, self.case.net.marking());
        let (mut asked, mut is_followed) = (0, true);
        for (&step, steps) in run.iter().zip(1..) {
            if net.fire(&mut marking, step).is_err() {
                break;
            }
            let seen = view(&self.case.criterion, &marking);
            if self.shared.contains(&seen) {
                continue;
            }
            if asked == VIEWS_OF_A_RUN {
                break;
            }
            asked += 1;
            let (goal, control) =
                (Goal::Reach(showing(&self.observed, &seen)), share(self.control));
            let outcome = match level {
                Level::Steps => self.of_smaller.shortest(&goal, &control),
                _ => self.of_smaller.any(&goal, &control),
            };
            let fails = match (outcome.verdict, &outcome.witness) {
                (Verdict::Impossible, _) => "cannot".into(),
                (Verdict::Optimal, Some(its)) if level == Level::Steps && its.len() > steps => {
                    format!("needs {} steps for that", its.len())
                }
                (_, found) => {
                    is_followed &= found.is_some();
                    self.shared.extend(found.is_some().then_some(seen));
                    continue;
                }
            };
            let (run, seen) = (&run[..steps], self.spelled(&seen));
            let reason = format!(
                "the net reaches {seen} by the run {}, and the {noun} {fails}",
                list(net, run)
            );
            return Err((reason, Some(run.to_vec())));
        }
        if is_followed {
            self.tests.add_run(run);
        }
        Ok(())
    }

    fn lift(&mut self, run: &Run, level: Level) -> Result<(), Fault> {
        let Case { net, criterion, .. } = self.case;
        let control = &share(self.control);
        match self.reduction.lift_within(net, criterion, level, run, LONGEST_LIFTED, control) {
            Ok(lifted) => self.tests.add_run(&lifted),
            Err(error @ LiftError::Faulty(_)) => {
                let run = list(&self.reduction.net, run);
                return Err((format!("the run {run} does not lift: {error}"), None));
            }
            Err(_) => {}
        }
        Ok(())
    }

    fn deadlocks_alike(&mut self) -> Result<(), Fault> {
        let goal = Goal::Reach(Condition::Deadlock);
        let decide = |prover: &Prover| prover.decide(&goal, &share(self.control)).verdict();
        let verdicts = decide(self.of_net).and_then(|it| Some([it, decide(&self.of_smaller)?]));
        self.agree("EF deadlock", verdicts)
    }

    /// Decides whether a view can always be reached again, and whether it can come to stay. Formulas of
    /// `EF` and `AG` alone mean the same with and without fairness.
    fn branches_alike(&mut self) -> Result<(), Fault> {
        const ALWAYS: [Unary; 2] = [Unary::Globally, Unary::AllPaths];
        const POSSIBLY: [Unary; 2] = [Unary::Finally, Unary::SomePath];
        let views: Vec<_> = self.shared.iter().rev().take(VIEWS_IN_FORMULAS).cloned().collect();
        for seen in views.iter().filter(|seen| !seen.is_empty()) {
            for (words, operators) in [("AG EF", [POSSIBLY, ALWAYS]), ("EF AG", [ALWAYS, POSSIBLY])]
            {
                let decide = |prover: &Prover, places: &[PlaceId]| {
                    let atom = Tree::from(&showing(places, seen));
                    let formula = operators.into_iter().flatten().fold(atom, Tree::under);
                    Checker::new(prover).decide(&formula, &share(self.control)).verdict()
                };
                let of_net = decide(self.of_net, &self.case.criterion);
                let verdicts =
                    of_net.and_then(|it| Some([it, decide(&self.of_smaller, &self.observed)?]));
                self.agree(&format!("{words} ({})", self.spelled(seen)), verdicts)?;
            }
        }
        Ok(())
    }

    /// Compares the verdicts of the net and of the smaller net, if both are known.
    fn agree(&mut self, formula: &str, verdicts: Option<[bool; 2]>) -> Result<(), Fault> {
        match verdicts {
            Some([ours, theirs]) if ours != theirs => Err((
                format!("{formula} is {ours} in the net and {theirs} in the {}", self.noun),
                None,
            )),
            known => {
                self.tests.verdicts += u64::from(known.is_some());
                Ok(())
            }
        }
    }
}
