//! The prover for one net.

use std::time::Duration;

use pnslice_core::{Budget, Condition, Control, Goal, Level, Net, PlaceId, Stop, TransitionId};
use pnslice_search::conditions::{self, Fact, Search};
use pnslice_search::{Options, Outcome, Technique, Verdict, shortest_to_fire_after};

use crate::any_run::any_run;
use crate::decision::{Decision, Evidence, Explanation};
use crate::explain::Reasoner;
use crate::knowledge::Knowledge;
use crate::problem::Problem;
use crate::race::{Race, Turn, side_by_side};

/// The work of the first search, which is a few milliseconds: less than reducing a net takes.
const QUICK_TICKS: u64 = 1_500_000;
/// On a large net the first search gets this many ticks for each node and arc, since
/// [`QUICK_TICKS`] would not pay for even a few markings there.
const QUICK_TICKS_FOR_EACH: u64 = 30;
/// The time for finding the reason of one "never". The verdict does not depend on the reason, so
/// the time is short.
pub const REASON_TIME: Duration = Duration::from_secs(1);

/// Finds runs of one net, and proves that there are none. It keeps what it learns for the next
/// question. Threads may share it.
pub struct Prover<'a> {
    net: &'a Net<'a>,
    options: Options,
    wants_reasons: bool,
    knowledge: Knowledge,
}

impl<'a> Prover<'a> {
    /// A prover that knows nothing of the net yet.
    pub fn new(net: &'a Net<'a>) -> Self {
        Self {
            net,
            options: Options::default(),
            wants_reasons: false,
            knowledge: Knowledge::default(),
        }
    }

    /// Uses only these techniques.
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Makes the prover look for facts of the unreduced net beside each hard search. Facts that are
    /// found are both the proof of a "never" and its [reason](Self::reason).
    pub fn wanting_reasons(self, wants_reasons: bool) -> Self {
        Self { wants_reasons, ..self }
    }

    /// The net.
    pub fn net(&self) -> &'a Net<'a> {
        self.net
    }

    /// Keeps a run, if it fires, in case it answers a later question.
    pub fn learn(&self, run: &[TransitionId]) {
        if let Ok(end) = self.net.replay(run) {
            self.knowledge.learn_run(run.to_vec(), end);
        }
    }

    /// Whether a run achieves the goal. The evidence is the first run found, which need not be
    /// shortest.
    pub fn decide(&self, goal: &Goal, control: &Control) -> Decision {
        match self.any(goal, control) {
            Outcome { witness: Some(run), .. } => Decision::Holds(Evidence::Run(run)),
            Outcome { verdict: Verdict::Stopped(stop), .. } => Decision::Unknown(stop),
            _ => {
                let reason = self.wants_reasons.then(|| self.reason(&goal.condition(), control));
                Decision::Fails(reason.flatten().map_or(Evidence::Exhaustion, Evidence::Reason))
            }
        }
    }

    /// [`decide`](Self::decide) as just a run, or `None` if there is none.
    pub fn run_to(
        &self,
        goal: &Goal,
        control: &Control,
    ) -> Result<Option<Vec<TransitionId>>, Stop> {
        match self.any(goal, control) {
            Outcome { witness: None, verdict: Verdict::Stopped(stop), .. } => Err(stop),
            settled => Ok(settled.witness),
        }
    }

    /// Finds any run to a goal, or proves that there is none.
    pub fn any(&self, goal: &Goal, control: &Control) -> Outcome {
        let condition = goal.condition().normal(self.net);
        if let Some(run) = self.knowledge.run_to(self.net, &condition) {
            return self.checked(Outcome::found(self.completed(goal, run), 0));
        }
        if let Some(Some(_facts)) = self.knowledge.attempt(&condition) {
            return Outcome::impossible();
        }
        let quick = self.search(goal, &condition, None, self.quick_ticks(), control);
        self.checked(match quick {
            Outcome { witness: Some(run), verdict: Verdict::Stopped(_), lower_bound, .. } => {
                Outcome::found(run, lower_bound)
            }
            Outcome { verdict: Verdict::Stopped(_), .. } if control.stop().is_none() => {
                self.by_reducing(goal, &condition, control)
            }
            settled => settled,
        })
    }

    /// Finds a shortest run to a goal. A proved outcome is the same on every run.
    pub fn shortest(&self, goal: &Goal, control: &Control) -> Outcome {
        let condition = goal.condition().normal(self.net);
        let quick = self.search(goal, &condition, None, self.quick_ticks(), control);
        if !matches!(quick.verdict, Verdict::Stopped(_)) || control.stop().is_some() {
            return self.checked(quick);
        }
        if !matches!(goal, Goal::Fire(_)) {
            return self.checked(self.shortest_by_reducing(&condition, quick, control));
        }
        let first = if quick.witness.is_some() {
            quick
        } else {
            self.by_reducing(goal, &condition, control)
        };
        if first.verdict == Verdict::Impossible {
            return first;
        }
        let mut best = self.search(goal, &condition, first.witness.clone(), u64::MAX, control);
        best.witness = best.witness.or(first.witness);
        self.checked(best)
    }

    /// Finds a run to a goal with the fewest distinct transitions. It is as repeatable as [`shortest`](Self::shortest).
    pub fn smallest(&self, goal: &Goal, control: &Control) -> Outcome {
        if let Goal::Fire(transitions) = goal {
            return pnslice_search::smallest_to_fire(self.net, transitions, &self.options, control);
        }
        let condition = &goal.condition().normal(self.net);
        // A run that the prover has learnt may meet a condition that needs no step at all.
        if condition.holds(self.net, &self.net.marking()) {
            return self.shortest(goal, control);
        }
        match self.any(goal, control) {
            Outcome { witness: Some(run), .. } => self.checked(conditions::smallest(
                &Search { net: self.net, condition, options: &self.options, control },
                run,
            )),
            no_run => no_run,
        }
    }

    /// Why a condition cannot be reached, if a short reason is found within [`REASON_TIME`]. The
    /// reason's facts have been checked by code that did not find them.
    pub fn reason(&self, condition: &Condition, control: &Control) -> Option<Explanation> {
        self.reasoner(&for_reason(control)).explain(condition)
    }

    /// [`reason`](Self::reason) that no place of a criterion ever gains a token.
    pub fn reason_for_criterion(
        &self,
        criterion: &[PlaceId],
        control: &Control,
    ) -> Option<Explanation> {
        self.reasoner(&for_reason(control)).explain_criterion(criterion)
    }

    /// Facts that rule out a condition, if any are found. No marking is explored.
    pub fn facts(&self, condition: &Condition, control: &Control) -> Option<Vec<Fact>> {
        self.reasoner(control).facts(condition)
    }

    /// The transitions among `transitions` that wait for a place which never rises, and one fact
    /// that shows them all dead. This takes time linear in the net.
    pub fn starved(&self, transitions: &[TransitionId]) -> Option<(Vec<TransitionId>, Fact)> {
        self.reasoner(&Control::unlimited()).starved(transitions)
    }

    /// Whether facts from elsewhere hold at every reachable marking.
    pub fn confirms(&self, facts: &[Fact], control: &Control) -> bool {
        self.reasoner(control).confirms(facts)
    }

    pub(crate) fn reasoner<'r>(&'r self, control: &'r Control<'r>) -> Reasoner<'r> {
        Reasoner { net: self.net, knowledge: &self.knowledge, control }
    }

    /// Searches the net as it is.
    fn search(
        &self,
        goal: &Goal,
        condition: &Condition,
        known: Option<Vec<TransitionId>>,
        ticks: u64,
        control: &Control,
    ) -> Outcome {
        let (net, options) = (self.net, &self.options);
        match goal {
            Goal::Fire(transitions) => {
                shortest_to_fire_after(net, transitions, known, ticks, options, control)
            }
            _ => Search { net, condition, options, control }.shortest(known.as_deref(), ticks),
        }
    }

    fn problem(&self, condition: &Condition) -> Problem<'a> {
        Problem::new(self.net, condition, &self.knowledge.exclusions)
    }

    /// Any run, by way of the reduced net.
    fn by_reducing(&self, goal: &Goal, condition: &Condition, control: &Control) -> Outcome {
        let mut outcome = self.beside_facts(condition, control, |control| {
            any_run(&self.problem(condition), &self.options, control)
        });
        outcome.witness = outcome.witness.map(|run| self.completed(goal, run));
        outcome
    }

    fn shortest_by_reducing(
        &self,
        condition: &Condition,
        quick: Outcome,
        control: &Control,
    ) -> Outcome {
        let options = &self.options;
        // `Level::Steps` keeps the lengths of runs, so a shortest run stays shortest.
        let reduced =
            |control: &Control| self.problem(condition).reduced(Level::Steps, options, control);
        let (mut problem, mut known) = (None, None);
        if quick.witness.is_none() {
            let first = self.beside_facts(condition, control, |control| {
                any_run(problem.insert(reduced(control)), options, control)
            });
            if first.verdict == Verdict::Impossible {
                return first;
            }
            known = first.witness;
        }
        let problem = problem.unwrap_or_else(|| reduced(control));
        let mut best = problem.search(options, control).shortest(known.as_deref(), u64::MAX);
        let lifted = best.witness.take().or(known).and_then(|run| problem.lift(run, control));
        best.witness = lifted.into_iter().chain(quick.witness).min_by_key(Vec::len);
        best.lower_bound = best.lower_bound.max(quick.lower_bound);
        if best.verdict == Verdict::Optimal && best.witness.is_none() {
            best.verdict = Verdict::Stopped(Stop::Overflow);
        }
        best
    }

    /// Searches, and if reasons are wanted looks for facts meanwhile. Facts end the search, and a run
    /// ends the look for facts.
    fn beside_facts(
        &self,
        condition: &Condition,
        control: &Control,
        search: impl FnOnce(&Control) -> Outcome,
    ) -> Outcome {
        if !self.wants_reasons {
            return search(control);
        }
        let race = Race::new(control);
        let racing = control.with_monitor(&race);
        let search = || {
            let outcome = search(&racing);
            race.end_if(outcome.witness.is_some());
            outcome
        };
        let refute = |turn| {
            let share =
                if turn == Turn::Before { racing.remaining() / 4 } else { racing.remaining() };
            let budget = Budget::new(share.min(REASON_TIME), racing.budget().memory / 4, 1);
            let is_refuted = self.facts(condition, &Control::new(budget, &race)).is_some();
            race.end_if(is_refuted);
            is_refuted
        };
        match side_by_side(control.budget().threads, search, refute) {
            (_, true) => Outcome::impossible(),
            (outcome, _) => {
                // The look for facts has then had its whole time, and is not repeated.
                if outcome.verdict == Verdict::Impossible && control.budget().threads > 1 {
                    self.knowledge.learn_attempt((condition.clone(), None));
                }
                outcome
            }
        }
    }

    /// A run to the goal's condition, with the last step that a goal of firing needs.
    fn completed(&self, goal: &Goal, mut run: Vec<TransitionId>) -> Vec<TransitionId> {
        if let (Goal::Fire(transitions), Ok(end)) = (goal, self.net.replay(&run)) {
            run.extend(transitions.iter().find(|&&it| self.net.is_enabled(&end, it)));
        }
        run
    }

    /// Replays an outcome's run, and keeps it. A search leaves out the places that do not matter, and
    /// one of those may overflow.
    fn checked(&self, outcome: Outcome) -> Outcome {
        let Some(run) = &outcome.witness else { return outcome };
        let Ok(end) = self.net.replay(run) else {
            return Outcome::stopped(Stop::Overflow, None, outcome.lower_bound);
        };
        self.knowledge.learn_run(run.clone(), end);
        outcome
    }

    /// Without the plain A*, nothing is quick, and so a test on a small net meets the other methods.
    fn quick_ticks(&self) -> u64 {
        let size = (self.net.sizes().nodes() + self.net.sizes().arcs) as u64;
        if self.options.uses(Technique::Plain) {
            QUICK_TICKS.max(QUICK_TICKS_FOR_EACH * size)
        } else {
            0
        }
    }
}

fn for_reason<'a>(control: &Control<'a>) -> Control<'a> {
    let budget = Budget::new(REASON_TIME.min(control.remaining()), control.budget().memory, 1);
    Control::new(budget, control.monitor())
}
