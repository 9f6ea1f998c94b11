//! The main job: answer a question with some algorithms.

use std::time::Duration;

use pnslice_analysis::Property;
use pnslice_core::{Answer, Budget, Control, Level, Need, Stop, TransitionId};
use pnslice_host::Algorithm;
use pnslice_reach::Prover;

use crate::algorithms::Algorithms;
use crate::ask::Asker;
use crate::assumptions::Assumptions;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::observer::Observer;
use crate::output::target::Output;
use crate::properties::baseline::Baseline;
use crate::questions::Question;
use crate::questions::planner::{Defaults, Plan, Planner, Step};
use crate::reasons;
use crate::report::Report;
use crate::report::row::Row;
use crate::report::section::{Engines, Section};
use crate::text::counted;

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
    is_reducing: bool,
    prefers_libraries: bool,
    only_if_sound: bool,
    explains: bool,
    defaults: Defaults,
    keep: Option<Level>,
    assumptions: Assumptions,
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
            is_reducing: false,
            prefers_libraries: true,
            only_if_sound: false,
            explains: true,
            defaults: Defaults::Usual,
            keep: None,
            assumptions: Assumptions::default(),
        }
    }

    /// Runs these algorithms, in this order. An empty list leaves the choice as it was.
    pub fn using(mut self, algorithms: impl IntoIterator<Item = &'a Algorithm>) -> Self {
        self.chosen.extend(algorithms);
        self
    }

    /// Makes this a job for reducers, by default a preferred reducer that keeps every level. The
    /// reducers keep the level `keep`, which defaults to markings, or what a formula needs if that
    /// is more. From `linear` on the criterion may be empty.
    pub fn reducing(self, keep: Option<Level>) -> Self {
        Self { is_reducing: true, keep, ..self }
    }

    /// Makes a slicer `unsupported` on a formula that its promises do not cover, where it would
    /// otherwise run with a warning.
    pub fn only_if_sound(self) -> Self {
        Self { only_if_sound: true, ..self }
    }

    /// Unless algorithms are named, runs just the one that suits the question best.
    pub fn with_one_algorithm(self) -> Self {
        Self { defaults: Defaults::One, ..self }
    }

    /// Unless algorithms are named, runs those that suit the question, even if libraries were named.
    pub fn by_default_algorithms(self) -> Self {
        Self { prefers_libraries: false, ..self }
    }

    /// Unless algorithms are named, slices the first run that is found, and does not wait for a shortest one.
    pub fn with_any_run(self) -> Self {
        Self { defaults: Defaults::AnyRun, ..self }
    }

    /// Decides temporal formulas over the runs that are fair in this way.
    pub fn assuming(self, assumptions: Assumptions) -> Self {
        Self { assumptions, ..self }
    }

    /// Spends no time on why a search has no slice.
    pub fn without_explanations(self) -> Self {
        Self { explains: false, ..self }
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

    /// How many slices the job may make.
    pub fn slice_count(&self) -> Result<usize> {
        Ok(self.plan()?.steps.iter().map(|step| step.algorithms.len()).sum())
    }

    /// The job's report before any algorithm has answered. An [`Observer`] can fill the rows in as
    /// they come.
    pub fn blank_report(&self) -> Result<Report> {
        let mut report = Report::new(self.model.clone(), self.choice()?.is_some());
        report.sections.extend(self.plan()?.steps.into_iter().map(|step| step.section));
        Ok(report)
    }

    /// Does the job. It fails only before it starts: an algorithm without an answer is a row of
    /// the report, and a file that could not be written is in [`Report::unwritten`].
    pub fn run(&self, observer: &dyn Observer) -> Result<Report> {
        self.run_sections(observer, |_| {})
    }

    /// [`run`](Self::run) in memory that does not grow with the number of formulas. Each section
    /// goes to `show` once it is whole. In the report the rows then lack their slices and the lists
    /// of their nodes, and keep their sizes, witnesses and files.
    pub fn run_in_turn(
        &self,
        observer: &dyn Observer,
        mut show: impl FnMut(&Section),
    ) -> Result<Report> {
        self.run_sections(observer, |section| {
            show(section);
            section.rows.iter_mut().for_each(Row::forget_nodes);
        })
    }

    fn run_sections(
        &self,
        observer: &dyn Observer,
        mut finish: impl FnMut(&mut Section),
    ) -> Result<Report> {
        let Plan { steps, warnings } = self.plan()?;
        if let Some(output) = &self.output {
            let slices = steps.iter().flat_map(|step| {
                step.algorithms.iter().map(|algorithm| {
                    (&step.section, algorithm.name(), algorithm.description().is_reducer())
                })
            });
            output.check(self.model, slices)?;
        }

        let is_chosen = self.choice()?.is_some();
        let mut report = Report::new(self.model.clone(), is_chosen);
        report.warnings.extend(self.model.warnings().iter().cloned());
        for warning in warnings.into_iter().chain(self.warnings(&steps)) {
            report.warn(warning, observer);
        }
        report.warnings.extend(self.algorithms.problems().iter().map(ToString::to_string));

        let asker = Asker {
            prover: Prover::new(self.model.net()).wanting_reasons(self.explains),
            explains: self.explains,
            model: self.model,
            algorithms: self.algorithms,
            sequence: self.sequence.as_deref(),
            budget: self.budget,
            only_if_sound: self.only_if_sound,
            is_for_lola: self.output.as_ref().is_some_and(Output::is_for_lola),
        };
        let baseline = Baseline::new(self.model, &self.preserved, self.budget, observer);
        let engines = |control| Engines {
            model: self.model,
            prover: &asker.prover,
            assumptions: &self.assumptions,
            control,
        };
        for Step { mut section, mut algorithms, mut objection, proves_first } in steps {
            let decided =
                section.kind.decide(&mut section, &engines(Control::new(self.budget, observer)));
            if let Some(row) = decided.filter(|_| !is_chosen) {
                (algorithms, objection) = (Vec::new(), None);
                self.add(row, &mut section, &baseline, &mut report, observer);
            }
            if let Some(objection) = objection {
                let answer = Answer::unsupported(objection);
                section.rows.push(Row::new(self.model.net(), None, answer, Duration::ZERO));
            }
            let is_given_up = !report.sections.is_empty() && observer.cancelled();
            for algorithm in algorithms {
                let row = if is_given_up {
                    Row::new(
                        self.model.net(),
                        Some(algorithm),
                        Answer::unknown(Stop::Cancelled),
                        Duration::ZERO,
                    )
                } else if proves_first {
                    asker.prove_and_slice(&section, algorithm, observer)
                } else {
                    asker.ask(&section, algorithm, observer)
                };
                self.add(row, &mut section, &baseline, &mut report, observer);
            }
            let reviewing = reasons::control(self.budget, observer);
            if let Some(warning) = self
                .explains
                .then(|| section.kind.review(&mut section, &engines(reviewing)))
                .flatten()
            {
                report.warn(warning, observer);
            }
            finish(&mut section);
            report.sections.push(section);
        }
        Ok(report)
    }

    /// Adds a row to its section, with what it preserves and with its files.
    fn add(
        &self,
        mut row: Row,
        section: &mut Section,
        baseline: &Baseline,
        report: &mut Report,
        observer: &dyn Observer,
    ) {
        row.preservation = baseline.compare(&row, self.budget, observer);
        if let Some(output) = &self.output {
            report.write_row(output, section, &mut row, observer);
        }
        observer.answered_in(report.sections.len(), &row);
        section.rows.push(row);
    }

    /// Refuses input that does not suit the net or the algorithms, such as the nodes of another
    /// net.
    fn check_input(&self) -> Result<()> {
        let net = self.model.net();
        for (is_asked, what) in [
            (self.sequence.is_some(), "a sequence"),
            (!self.preserved.is_empty(), "preserving a property"),
            (self.is_reducing, "reducing"),
        ] {
            is_asked.then(|| self.model.require_tokens(what)).transpose()?;
        }
        let steps = self.sequence.as_deref().unwrap_or_default();
        if steps.iter().any(|step| step.index() >= net.transition_count()) {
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
        let is_reducer = |algorithm: &&Algorithm| algorithm.description().is_reducer();
        let chosen = match &self.chosen[..] {
            [] if self.prefers_libraries && !self.algorithms.plugins().libraries.is_empty() => {
                let mut requested = self.algorithms.requested()?;
                if self.is_reducing && requested.iter().any(is_reducer) {
                    requested.retain(is_reducer);
                }
                requested
            }
            [] if self.is_reducing => {
                let keeps_all =
                    self.algorithms.preferring(|it| it.is_reducer() && it.keeps(Level::Steps));
                vec![keeps_all.ok_or(Error::NoReducer)?]
            }
            [] => return Ok(None),
            chosen => chosen.to_vec(),
        };
        match chosen.iter().find(|algorithm| self.is_reducing && !is_reducer(algorithm)) {
            Some(slicer) => Err(Error::NotAReducer(slicer.name().into())),
            None => Ok(Some(chosen)),
        }
    }

    fn plan(&self) -> Result<Plan<'a>> {
        self.check_input()?;
        let chosen = self.choice()?;
        self.question.plan(&Planner {
            model: self.model,
            algorithms: self.algorithms,
            chosen: chosen.as_deref(),
            defaults: self.defaults,
            has_sequence: self.sequence.is_some(),
            keep: self.keep,
        })
    }

    /// How many sections the job's report has: one, or one for each formula.
    pub fn section_count(&self) -> Result<usize> {
        Ok(self.plan()?.steps.len())
    }

    fn warnings(&self, steps: &[Step]) -> Vec<String> {
        let mut warnings = Vec::new();
        let raised = steps
            .iter()
            .filter(|step| self.keep.is_some_and(|keep| keep < step.section.level))
            .count();
        if raised > 0 {
            warnings.push(format!(
                "--keep is too weak for {}; each gets the level that it needs",
                counted(raised, "formula")
            ));
        }
        let net = self.model.net();
        let start = net.marking();
        if net.sizes().tokens == 0
            && !self.model.is_only_structure()
            && net.transitions().all(|t| !net.is_enabled(&start, t))
        {
            let warning = "the net has no token, so nothing can fire; --marking P=1 puts one in P";
            warnings.push(warning.into());
        }
        let mut algorithms = steps.iter().flat_map(|step| &step.algorithms);
        let is_sliced = algorithms.any(|algorithm| slices_a_run(algorithm))
            && steps.iter().all(|step| !step.proves_first);
        if self.sequence.is_some() && !is_sliced {
            warnings.push("--sequence has no effect here".into());
        }
        warnings
    }
}

fn slices_a_run(algorithm: &Algorithm) -> bool {
    algorithm.description().needs.contains(&Need::Sequence)
}
