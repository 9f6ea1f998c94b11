//! Putting one question to one algorithm.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use pnslice_core::{
    Answer, Budget, Condition, Control, Feature, Goal, Level, Net, Node, Promise, Reduction,
    Request, Status, TransitionId,
};
use pnslice_formula::Language;
use pnslice_host::{Algorithm, Run};
use pnslice_reach::{Decision, Evidence, Explanation, Prover, handover};

use crate::algorithms::Algorithms;
use crate::model::Model;
use crate::observer::{Observer, task};
use crate::questions::planner::covers;
use crate::reasons::{self, Reason};
use crate::report::claim::Claim;
use crate::report::row::Row;
use crate::report::section::Section;

pub struct Asker<'a> {
    pub prover: Prover<'a>,
    /// Whether a "never" gets its reason.
    pub explains: bool,
    pub model: &'a Model,
    pub algorithms: &'a Algorithms,
    pub sequence: Option<&'a [TransitionId]>,
    pub budget: Budget,
    pub only_if_sound: bool,
    /// Whether reduced nets are written for LoLA, whatever the language of their formulas.
    pub is_for_lola: bool,
}

impl Asker<'_> {
    /// An algorithm's row, with a reason if the algorithm is a search and says "never".
    pub fn ask(&self, section: &Section, algorithm: &Algorithm, observer: &dyn Observer) -> Row {
        let mut row = self.row(section, algorithm, self.sequence, observer);
        let gives_reasons = algorithm.description().features.contains(&Feature::Reasons);
        let handed_over = if gives_reasons {
            handover::take(&mut row.answer, &self.prover, &reasons::control(self.budget, observer))
        } else {
            None
        };
        if !algorithm.is_stock() {
            let net = self.model.net();
            let goal = section.kind.goal(net, section).map(Cow::into_owned);
            let goal = goal.unwrap_or_else(|| Goal::Fire(net.goals(&section.criterion)));
            let goal = (!self.model.is_only_structure()).then_some(&goal);
            row.claim =
                Claim::of(&row, goal, &self.prover, &reasons::control(self.budget, observer));
        }
        // Facts that hold need not rule the goal out, so only a stock algorithm's reason is taken.
        let handed_over = handed_over.filter(|_| algorithm.is_stock());
        let control = reasons::control(self.budget, observer);
        if self.explains && row.is_search() && row.proves_never() {
            let earlier = section.rows.iter().find_map(|row| row.explanation.clone());
            row.explanation = earlier.or_else(|| Some(self.reason(section, handed_over, &control)));
        }
        row
    }

    /// Asks the prover for any run, and then asks the algorithm to slice that run.
    pub fn prove_and_slice(
        &self,
        section: &Section,
        algorithm: &Algorithm,
        observer: &dyn Observer,
    ) -> Row {
        let (net, started) = (self.model.net(), Instant::now());
        let goal =
            section.kind.goal(net, section).expect("only a question with a goal is proved first");
        let decision = task(observer, "search", || {
            self.prover.decide(&goal, &Control::new(self.budget, observer))
        });
        let mut row = match &decision {
            Decision::Holds(Evidence::Run(run)) => {
                self.row(section, algorithm, Some(run), observer)
            }
            Decision::Unknown(stop) => {
                Row::new(net, Some(algorithm), Answer::unknown(stop), Duration::ZERO)
            }
            _ => Row::new(
                net,
                Some(algorithm),
                Answer::no_slice("no firing sequence gets there"),
                Duration::ZERO,
            ),
        };
        row.elapsed = started.elapsed();
        row.is_from_prover = decision.verdict() != Some(true);
        if let (Decision::Fails(evidence), true) = (decision, self.explains) {
            let found = if let Evidence::Reason(found) = evidence { Some(found) } else { None };
            row.explanation =
                Some(self.reason(section, Some(found), &reasons::control(self.budget, observer)));
        }
        row
    }

    /// The reason for a "never". If whoever proved a goal unreachable has `looked` for a reason
    /// already, that result is used; otherwise the prover looks now.
    fn reason(
        &self,
        section: &Section,
        looked: Option<Option<Explanation>>,
        control: &Control,
    ) -> Reason {
        let explanation = match (&section.goal, looked) {
            (Some((Goal::Fire(steps), _)), _) if steps.is_empty() => return Reason::unbound(),
            (_, Some(found)) => found,
            (Some((goal, _)), None) => self.prover.reason(&goal.condition(), control),
            (None, _) => self.prover.reason_for_criterion(&section.criterion, control),
        };
        Reason::new(self.model, explanation)
    }

    fn row(
        &self,
        section: &Section,
        algorithm: &Algorithm,
        sequence: Option<&[TransitionId]>,
        observer: &dyn Observer,
    ) -> Row {
        let (net, about) = (self.model.net(), algorithm.description());
        if self.model.is_only_structure() && !about.features.contains(&Feature::Structure) {
            let why = "it counts tokens, and only the structure of this coloured net is known";
            return Row::new(net, Some(algorithm), Answer::unsupported(why), Duration::ZERO);
        }
        let level = about.is_reducer().then_some(section.level);
        let kept =
            level.map(|level| if about.needs_fairness_at(level) { Level::Markings } else { level });
        // Under fairness a result says nothing of deadlocks.
        let asks_for_deadlock = section.asks_for_deadlock()
            || (section.formula.is_none() && section.criterion.is_empty());
        let is_unsound =
            self.only_if_sound && section.formula.as_ref().is_some_and(|it| !covers(about, it));
        if is_unsound || (asks_for_deadlock && kept < level) {
            let answer = Answer::unsupported("no promise of it covers the question");
            return Row { level, ..Row::new(net, Some(algorithm), answer, Duration::ZERO) };
        }
        // An algorithm that keeps the markings of a goal's places also keeps whether the goal can
        // be met, unless the goal is a deadlock.
        let goal = section.goal.as_ref().map(|(goal, _)| goal);
        // A reducer is asked for a level that keeps deadlocks too.
        let keeps_goal = about.is_reducer()
            || (about.promises.contains(&Promise::Safety) && !section.asks_for_deadlock());
        let goal = goal.filter(|_| about.features.contains(&Feature::Goals) || !keeps_goal);
        let is_shortest = |row: &&Row| {
            let is_proved = match &row.claim {
                Some(claim) => *claim == Claim::Confirmed,
                None => self.algorithms.get(&row.algorithm).is_ok_and(Algorithm::is_stock),
            };
            row.promises.contains(&Promise::Shortest) && row.answer.is_settled() && is_proved
        };
        let takes_hints = about.features.contains(&Feature::Hints);
        let proved = if takes_hints { section.rows.iter().find(is_shortest) } else { None };
        if let Some(never) = proved.filter(|row| row.answer.status == Status::NoSlice) {
            let answer = Answer::no_slice(&never.answer.reason)
                .with_statistic("settled_by", &never.algorithm);
            return Row::new(net, Some(algorithm), answer, Duration::ZERO);
        }
        let mut request = Request::new(net, &section.criterion)
            .with_sequence(proved.map_or(sequence, |row| row.answer.witness.as_deref()))
            .with_level(level)
            .with_goal(goal)
            .with_control(Control::new(self.budget, observer));
        if self.explains && about.features.contains(&Feature::Reasons) {
            request = request.with_option(handover::KEY, "yes");
        }
        let Run { mut answer, elapsed, .. } =
            task(observer, algorithm.name(), || self.algorithms.run(algorithm, &request));
        tracing::info!("{algorithm:?}: {} in {elapsed:.1?} {:?}", answer.status, answer.statistics);
        match &mut answer.reduction {
            Some(reduction) => make_ids_portable(reduction, section, self.is_for_lola),
            None if level.is_none() && goal.is_none() => {
                keep_what_is_named(net, section, &mut answer)
            }
            None => {}
        }
        Row { level: kept, ..Row::new(net, Some(algorithm), answer, elapsed) }
    }
}

/// Another checker must see the transitions under the ids that the lifting knows, and the places
/// under those that the formula has.
fn make_ids_portable(reduction: &mut Reduction, section: &Section, is_for_lola: bool) {
    let is_shared = |node| section.has_formula_or_goal() || matches!(node, Node::Transition(_));
    let is_lola =
        is_for_lola || section.formula.as_ref().is_some_and(|it| it.language == Language::Lola);
    let is_reserved = |id: &str| is_lola && pnslice_formula::is_keyword(id);
    if let Some(net) = pnslice_formats::with_portable_ids(&reduction.net, is_shared, is_reserved) {
        reduction.net = net;
    }
}

/// Adds the nodes of a formula or a goal to a slice, so that the question can be checked on the
/// slice.
fn keep_what_is_named(net: &Net, section: &Section, answer: &mut Answer) {
    let condition = section.goal.as_ref().map(|(goal, _)| goal.condition());
    // A formula over no place has an empty criterion, for which slicers have no slice.
    let has_slice = answer.status == Status::Ok
        || (answer.status == Status::NoSlice && section.criterion.is_empty());
    if !has_slice || (section.formula.is_none() && condition.is_none()) {
        return;
    }
    let tested = condition.iter().flat_map(Condition::descendants).filter_map(|part| match part {
        Condition::Fireable(transition) => Some(transition),
        _ => None,
    });
    let mut slice = answer.subnet(net);
    slice.places.extend(section.criterion.iter().copied());
    slice.transitions.extend(
        section.formula.iter().flat_map(|formula| &formula.transitions).chain(tested).copied(),
    );
    (answer.places, answer.transitions) = (slice.places.to_vec(), slice.transitions.to_vec());
    if std::mem::replace(&mut answer.status, Status::Ok) != Status::Ok {
        answer.reason.clear();
    }
}
