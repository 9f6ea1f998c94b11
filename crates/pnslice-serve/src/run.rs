//! One slicing run. It goes on in the background while the page asks how far it is.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pnslice_api::core::{Monitor, Need, Promise, TransitionId};
use pnslice_api::{
    Algorithms, Assumptions, Baseline, Budget, Finder, Job, Labels, Model, Observer, Property,
    Question, Report, Result, Row, Section, Slice,
};

use crate::command::Command;
use crate::json;
use crate::opened::{Opened, is_drawable};
use crate::plugins::Plugins;

/// The properties that the table compares.
const PROPERTIES: [Property; 8] = [
    Property::Bounded,
    Property::Safe,
    Property::DeadlockFree,
    Property::StronglyLive,
    Property::Reversible,
    Property::Persistent,
    Property::FreeChoice,
    Property::ConflictFree,
];
/// The most time for the properties of each net. More would leave fewer unknown, but the page waits
/// for the net and for every slice.
const PROPERTY_TIME: Duration = Duration::from_millis(500);

pub struct Run {
    opened: Arc<Opened>,
    /// The net at the marking that is sliced from.
    pub model: Model,
    order: json::Order,
    question: Question,
    sequence: Option<Vec<TransitionId>>,
    cancelled: AtomicBool,
    state: Mutex<State>,
}

pub struct State {
    /// What is being computed; nothing once the run is over.
    pub task: Option<String>,
    pub detail: String,
    /// The report, with the rows so far.
    report: Report,
    has_all_rows: bool,
    /// The version of the algorithms that all the rows are from.
    algorithms: Arc<Algorithms>,
}

impl Monitor for Run {
    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, line: &str) {
        self.state().detail = line.into();
    }
}

impl Observer for Run {
    fn begin(&self, task: &str) {
        self.set_task(Some(task));
    }

    fn answered_in(&self, section: usize, row: &Row) {
        self.state().report.sections[section].rows.push(row.clone());
    }
}

fn rows(report: &Report) -> impl Iterator<Item = (&Section, &Row)> {
    report.sections.iter().flat_map(|section| section.rows.iter().map(move |row| (section, row)))
}

fn job<'a>(
    model: &'a Model,
    question: &Question,
    order: &json::Order,
    sequence: Option<&[TransitionId]>,
    algorithms: &'a Algorithms,
) -> Result<Job<'a>> {
    let job = Job::new(model, algorithms, question.clone())
        .assuming(Assumptions::of(model, &order.fair)?);
    if order.reduce.is_some() {
        let reducers = algorithms.all().iter().filter(|it| it.description().is_reducer());
        return Ok(job.reducing(order.reduce).using(reducers));
    }
    if matches!(question, Question::Verdicts(_)) {
        // With slicers named, a temporal formula would not get the slice of its counter-example.
        return Ok(job.by_default_algorithms());
    }
    let supplied: &[_] = if sequence.is_some() { &[Need::Sequence] } else { &[] };
    let mut algorithms = algorithms.runnable(supplied);
    // The searches go last, so that the quick answers show meanwhile.
    algorithms.sort_by_key(|it| it.description().promises.iter().any(Promise::needs_search));
    Ok(job.using(algorithms).with_sequence(sequence.map(Vec::from)))
}

impl Run {
    pub fn new(opened: Arc<Opened>, order: json::Order, plugins: &Plugins) -> Result<Self> {
        let algorithms = plugins.current()?.algorithms;
        let model = opened.after(&order.after)?;
        let question = model.resolve(&order.query(&model))?;
        let sequence = order
            .sequence
            .as_deref()
            .map(|steps| Finder::new(model.net()).at(steps))
            .transpose()?;
        let report =
            job(&model, &question, &order, sequence.as_deref(), &algorithms)?.blank_report()?;
        let state = State {
            task: Some("waiting".into()),
            detail: String::new(),
            report,
            has_all_rows: false,
            algorithms,
        };
        Ok(Self {
            opened,
            model,
            order,
            question,
            sequence,
            cancelled: false.into(),
            state: state.into(),
        })
    }

    /// An algorithm's row, and the question that it answers.
    pub fn row(&self, algorithm: &str) -> Option<(Section, Row)> {
        let state = self.state();
        let (section, row) = rows(&state.report).find(|(_, row)| row.algorithm == algorithm)?;
        Some((section.clone(), row.clone()))
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn set_task(&self, task: Option<&str>) {
        let mut state = self.state();
        (state.task, state.detail) = (task.map(Into::into), String::new());
    }

    /// Asks the algorithms, and asks them all again if a plugin's file has changed meanwhile.
    fn ask(&self, plugins: &Plugins, budget: Budget) -> Result<Report> {
        loop {
            let algorithms = plugins.current()?.algorithms;
            let job = job(
                &self.model,
                &self.question,
                &self.order,
                self.sequence.as_deref(),
                &algorithms,
            )?;
            let blank = job.blank_report()?;
            let mut state = self.state();
            (state.report, state.algorithms) = (blank, Arc::clone(&algorithms));
            drop(state);
            let report = job.with_budget(budget).run(self)?;
            if self.cancelled() || !algorithms.is_outdated() {
                return Ok(report);
            }
        }
    }

    pub fn execute(&self, plugins: &Plugins, mut budget: Budget) -> Result<()> {
        let report = self.ask(plugins, budget)?;
        // Only the finished sections have the verdicts of formulas.
        let mut state = self.state();
        state.report.sections.clone_from(&report.sections);
        state.has_all_rows = true;
        drop(state);
        if self.cancelled() || self.model.is_only_structure() || self.order.reduce.is_some() {
            return Ok(());
        }

        self.begin("properties");
        budget.time = budget.time.min(PROPERTY_TIME);
        let measure = |observer| Baseline::new(&self.model, &PROPERTIES, budget, observer);
        // A baseline that later runs share must not be cut short by this run's cancellation.
        let baseline = if self.model.net() == self.opened.model.net() {
            self.opened.baseline.get_or_init(|| measure(&()))
        } else {
            &measure(self)
        };
        for (index, row) in report.rows().enumerate().take_while(|_| !self.cancelled()) {
            let found = baseline.compare(row, budget, self);
            let mut state = self.state();
            if let Some(shown) =
                state.report.sections.iter_mut().flat_map(|it| &mut it.rows).nth(index)
            {
                (shown.preservation.changes, shown.preservation.values) =
                    (found.changes, found.values);
            }
        }
        Ok(())
    }

    pub fn json<'a>(&'a self, state: &'a State) -> json::Status<'a> {
        let report = &state.report;
        let command = |section| Command {
            opened: &self.opened,
            model: &self.model,
            order: &self.order,
            section,
            sequence: self.sequence.as_deref(),
        };
        let row = |(section, row): (&'a Section, &'a Row)| json::Row {
            slice: pnslice_api::json::Slice::in_section(&self.model, section, row),
            indices: json::Indices {
                places: &row.answer.places,
                transitions: &row.answer.transitions,
                witness: row.answer.witness.as_deref(),
                cycle: section.ruling.as_ref().map_or(&[], |it| it.cycle()),
            },
            values: row
                .preservation
                .values
                .iter()
                .map(|(it, values)| (it.name(), values))
                .collect(),
            never: row.proves_never(),
            drawable: row.sizes.is_some_and(is_drawable),
            captions: match &row.slice {
                Some(Slice::Reduced(new)) => {
                    let labels = Labels::new(&new.net).shortened();
                    Some(json::ByKind::of(&new.net, |node| labels.of(node).into()))
                }
                _ => None,
            },
            command: command(section)
                .of(state.algorithms.get(&row.algorithm).ok(), &state.algorithms),
        };
        let is_answered = state.has_all_rows
            || report.rows().any(|row| row.is_search() && row.answer.is_settled());
        json::Status {
            running: state.task.as_deref(),
            progress: &state.detail,
            answer: is_answered.then(|| report.answer()),
            reason: report.reason(),
            remark: report.remark(),
            is_formula: matches!(self.question, Question::Verdicts(_) | Question::Formulas(_)),
            criterion: report.sections.first().map_or(&[], |section| &section.criterion),
            slices: rows(report).map(row).collect(),
        }
    }
}
