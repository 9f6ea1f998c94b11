//! The main job: answer a question with some algorithms.

use std::time::Duration;

use pnslice_analysis::Property;
use pnslice_core::{Answer, Budget, Control, Need, Net, Request, Status, TransitionId};
use pnslice_host::Algorithm;

use crate::algorithms::Algorithms;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::observer::{Observer, task};
use crate::output::target::Output;
use crate::plan::{Planner, Step};
use crate::properties::baseline::Baseline;
use crate::question::Question;
use crate::report::Report;
use crate::report::row::{Row, Section};

/// A question about a net, and how to answer it.
#[derive(Clone)]
pub struct Job<'a> {
    model: &'a Model,
    algorithms: &'a Algorithms,
    question: Question,
    chosen: Vec<&'a Algorithm>,
    sequence: Option<Vec<TransitionId>>,
    preserved: Vec<Property>,
    budget: Budget,
    output: Option<Output>,
}

impl<'a> Job<'a> {
    /// A job for the algorithms of the libraries that were named, or else for all that suit the
    /// question, with the default budget.
    pub fn new(model: &'a Model, algorithms: &'a Algorithms, question: Question) -> Self {
        Self {
            model,
            algorithms,
            question,
            chosen: Vec::new(),
            sequence: None,
            preserved: Vec::new(),
            budget: Budget::default(),
            output: None,
        }
    }

    /// Runs these algorithms, in this order. None leaves the choice as it was.
    pub fn using(mut self, algorithms: impl IntoIterator<Item = &'a Algorithm>) -> Self {
        self.chosen.extend(algorithms);
        self
    }

    /// Gives a run, for the algorithms that slice one.
    pub fn with_sequence(self, sequence: impl Into<Option<Vec<TransitionId>>>) -> Self {
        Self { sequence: sequence.into(), ..self }
    }

    /// Rejects the slices that do not preserve these properties.
    pub fn preserving(self, properties: &[Property]) -> Self {
        Self { preserved: properties.to_vec(), ..self }
    }

    /// Sets what each search and analysis may spend.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Writes each slice as soon as it is made. The output is checked before any work is done.
    pub fn writing(self, output: impl Into<Option<Output>>) -> Self {
        Self { output: output.into(), ..self }
    }

    /// How many slices it may make.
    pub fn slice_count(&self) -> Result<usize> {
        let steps = self.steps(self.choice()?.as_deref());
        Ok(steps.iter().map(|step| step.algorithms.len()).sum())
    }

    /// Does the job. It fails only before it starts: an algorithm without an answer is a row of
    /// the report, and a file that could not be written is in [`Report::unwritten`].
    pub fn run(&self, observer: &dyn Observer) -> Result<Report> {
        self.check_input()?;
        let chosen = self.choice()?;
        let steps = self.steps(chosen.as_deref());
        if let Some(output) = &self.output {
            let slices = steps.iter().flat_map(|step| {
                step.algorithms.iter().map(|algorithm| (&step.section, algorithm.name()))
            });
            output.check(self.model, slices)?;
        }

        let mut report = Report::new(self.model.clone(), chosen.is_some());
        report.warnings.extend(self.model.warnings().iter().cloned());
        for warning in self.warnings(&steps) {
            report.warn(warning, observer);
        }
        report.warnings.extend(self.algorithms.problems().iter().map(ToString::to_string));

        let baseline = Baseline::new(self.model, &self.preserved, self.budget, observer);
        for Step { mut section, algorithms, objection, .. } in steps {
            if let Some(objection) = objection {
                let answer = Answer::unsupported(objection);
                section.rows.push(Row::new(self.model.net(), None, answer, Duration::ZERO));
            }
            for algorithm in algorithms {
                let mut row = self.slice(&section, algorithm, observer);
                row.preservation = baseline.compare(&row, self.budget, observer);
                if let Some(output) = &self.output {
                    report.write_row(output, &section, &mut row, observer);
                }
                observer.answered(&row);
                section.rows.push(row);
            }
            report.sections.push(section);
        }
        Ok(report)
    }

    /// A caller's nodes may be of another net.
    fn check_input(&self) -> Result<()> {
        let net = self.model.net();
        let places_fit = match &self.question {
            Question::Places(places) if places.is_empty() => return Err(Error::EmptyCriterion),
            Question::Places(places) => places.iter().all(|p| p.index() < net.place_count()),
            Question::Formulas(formulas) => formulas.iter().all(|formula| {
                formula.places.iter().all(|place| place.index() < net.place_count())
                    && formula.transitions.iter().all(|t| t.index() < net.transition_count())
            }),
        };
        let steps = self.sequence.as_deref().unwrap_or_default();
        if !places_fit || steps.iter().any(|step| step.index() >= net.transition_count()) {
            return Err(Error::NoSuchIndex);
        }
        if !steps.is_empty() {
            self.model.replay(steps)?;
        }
        match self.chosen.iter().find(|algorithm| slices_a_run(algorithm)) {
            Some(needy) if self.sequence.is_none() => {
                Err(Error::Needs { algorithm: needy.name().into(), need: Need::Sequence })
            }
            _ => Ok(()),
        }
    }

    /// What the user chose, by name or by library, if anything.
    fn choice(&self) -> Result<Option<Vec<&'a Algorithm>>> {
        match &self.chosen[..] {
            [] if self.algorithms.plugins().libraries.is_empty() => Ok(None),
            [] => self.algorithms.requested().map(Some),
            chosen => Ok(Some(chosen.to_vec())),
        }
    }

    fn steps(&self, chosen: Option<&[&'a Algorithm]>) -> Vec<Step<'a>> {
        let supplied: &[_] = if self.sequence.is_some() { &[Need::Sequence] } else { &[] };
        let planner = Planner { algorithms: self.algorithms, chosen, supplied };
        planner.steps(self.model.net(), &self.question)
    }

    fn warnings(&self, steps: &[Step]) -> Vec<String> {
        let mut warnings: Vec<_> = steps.iter().filter_map(|step| step.warning.clone()).collect();
        let net = self.model.net();
        let start = net.marking();
        if net.sizes().tokens == 0 && net.transitions().all(|t| !net.is_enabled(&start, t)) {
            let warning = "the net has no token, so nothing can fire; --marking P=1 puts one in P";
            warnings.push(warning.into());
        }
        let mut algorithms = steps.iter().flat_map(|step| &step.algorithms);
        if self.sequence.is_some() && !algorithms.any(|algorithm| slices_a_run(algorithm)) {
            warnings.push("--sequence has no effect here".into());
        }
        warnings
    }

    fn slice(&self, section: &Section, algorithm: &Algorithm, observer: &dyn Observer) -> Row {
        let net = self.model.net();
        let request = Request::new(net, &section.criterion)
            .with_sequence(self.sequence.as_deref())
            .with_control(Control::new(self.budget, observer));
        let run = task(observer, algorithm.name(), || self.algorithms.run(algorithm, &request));
        let mut answer = run.answer;
        tracing::info!(
            "{algorithm:?}: {} in {:.1?} {:?}",
            answer.status,
            run.elapsed,
            answer.statistics
        );
        keep_what_the_formula_names(net, section, &mut answer);
        Row::new(net, Some(algorithm), answer, run.elapsed)
    }
}

fn slices_a_run(algorithm: &Algorithm) -> bool {
    algorithm.description().needs.contains(&Need::Sequence)
}

/// Adds a formula's nodes to a slice, so that the formula can be checked on it.
fn keep_what_the_formula_names(net: &Net, section: &Section, answer: &mut Answer) {
    // A formula over no place has an empty criterion, for which slicers have no slice.
    let has_slice = answer.status == Status::Ok
        || (answer.status == Status::NoSlice && section.criterion.is_empty());
    let Some(formula) = section.formula.as_ref().filter(|_| has_slice) else { return };
    let mut slice = answer.subnet(net);
    slice.places.extend(section.criterion.iter().copied());
    slice.transitions.extend(formula.transitions.iter().copied());
    (answer.places, answer.transitions) = (slice.places.to_vec(), slice.transitions.to_vec());
    if std::mem::replace(&mut answer.status, Status::Ok) != Status::Ok {
        answer.reason.clear();
    }
}
