//! One slicing run. It goes on in the background while the page asks how far it is.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pnslice_api::core::{Monitor, Need, PlaceId, Promise, TransitionId};
use pnslice_api::{
    Algorithm, Baseline, Error, Finder, Job, Model, Observer, Property, Question, Result, Row,
    shell, spell, spell_list,
};

use crate::json;
use crate::opened::{Opened, is_drawable};
use crate::settings::Settings;

/// The properties that the table compares, and the time for them on each net.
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
const PROPERTY_TIME: Duration = Duration::from_millis(500);

pub struct Run {
    opened: Arc<Opened>,
    /// The net at the marking that is sliced from.
    pub model: Model,
    pub criterion: Vec<PlaceId>,
    sequence: Option<Vec<TransitionId>>,
    cancelled: AtomicBool,
    state: Mutex<State>,
}

#[derive(Default)]
pub struct State {
    /// What is being computed; nothing once the run is over.
    pub task: Option<String>,
    pub detail: String,
    pub rows: Vec<Row>,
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

    fn answered(&self, row: &Row) {
        self.state().rows.push(row.clone());
    }
}

impl Run {
    pub fn new(opened: Arc<Opened>, order: &json::Order) -> Result<Self> {
        let net = opened.model.net();
        if order.criterion.is_empty() {
            return Err(Error::EmptyCriterion);
        }
        let criterion = Finder::new(net).at(&order.criterion)?;
        let marking = opened.model.replay(&Finder::new(net).at(&order.after)?)?;
        let model = opened.model.clone().with_marking(marking)?;
        let sequence =
            order.sequence.as_deref().map(|steps| Finder::new(net).at(steps)).transpose()?;
        model.replay(sequence.as_deref().unwrap_or_default())?;
        let state = Mutex::new(State { task: Some("waiting".into()), ..State::default() });
        Ok(Self { opened, model, criterion, sequence, cancelled: AtomicBool::new(false), state })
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

    pub fn execute(&self, settings: &Settings) -> Result<()> {
        let supplied: &[_] = if self.sequence.is_some() { &[Need::Sequence] } else { &[] };
        let mut algorithms = settings.algorithms.runnable(supplied);
        // The searches go last, so that the quick answers show meanwhile.
        algorithms.sort_by_key(|algorithm| {
            let promises = &algorithm.description().promises;
            promises.contains(&Promise::Shortest) || promises.contains(&Promise::Smallest)
        });
        let report =
            Job::new(&self.model, &settings.algorithms, Question::Places(self.criterion.clone()))
                .using(algorithms)
                .with_sequence(self.sequence.clone())
                .with_budget(settings.budget)
                .run(self)?;
        if self.cancelled() {
            return Ok(());
        }

        self.begin("properties");
        let mut budget = settings.budget;
        budget.time = budget.time.min(PROPERTY_TIME);
        let measure = |observer| Baseline::new(&self.model, &PROPERTIES, budget, observer);
        // One that later runs share must not be cut short by this run's cancellation.
        let baseline = if self.model.net() == self.opened.model.net() {
            self.opened.baseline.get_or_init(|| measure(&()))
        } else {
            &measure(self)
        };
        for (index, row) in report.rows().enumerate().take_while(|_| !self.cancelled()) {
            let changes = baseline.compare(row, budget, self).changes;
            self.state().rows[index].preservation.changes = changes;
        }
        Ok(())
    }

    pub fn json<'a>(&'a self, state: &'a State, settings: &Settings) -> json::Status<'a> {
        let row = |row: &'a Row| json::Row {
            slice: pnslice_api::json::Slice::of(&self.model, row),
            indices: json::Indices {
                places: &row.answer.places,
                transitions: &row.answer.transitions,
                witness: row.answer.witness.as_deref(),
            },
            drawable: row.sizes.is_some_and(is_drawable),
            command: settings
                .algorithms
                .get(&row.algorithm)
                .map_or(String::new(), |algorithm| self.command(algorithm, settings)),
        };
        let slices = state.rows.iter().map(row).collect();
        json::Status { running: state.task.as_deref(), progress: &state.detail, slices }
    }

    /// The command line that makes the same slice.
    fn command(&self, algorithm: &Algorithm, settings: &Settings) -> String {
        let (net, original) = (self.model.net(), self.opened.model.net());
        let mut words = vec![
            "pnslice".into(),
            shell::operand(self.model.file()),
            spell_list(net, &self.criterion),
        ];
        let mut option = |name: &str, value: String| words.extend([name.into(), value]);
        option("-a", algorithm.name().into());

        let changed = net.places().filter(|&place| net.tokens(place) != original.tokens(place));
        let changed: Vec<_> = changed
            .map(|place| format!("{}={}", spell(net.id(place)), net.tokens(place)))
            .collect();
        if !changed.is_empty() {
            option("--marking", changed.join(","));
        }
        if let Some(sequence) = &self.sequence
            && algorithm.description().needs.contains(&Need::Sequence)
        {
            option("--sequence", spell_list(net, sequence));
        }
        for (key, value) in algorithm.settings() {
            option("--set", format!("{}.{key}={value}", algorithm.name()));
        }

        let plugins = settings.algorithms.plugins();
        for library in plugins.libraries.iter().filter(|_| algorithm.was_requested()) {
            option("--plugin", shell::operand(library));
        }
        plugins.folders.iter().for_each(|folder| option("--plugin-dir", shell::operand(folder)));
        settings.reading.net.iter().for_each(|id| option("--net", id.clone()));
        shell::command(words.iter().map(String::as_str))
    }
}
