//! Slicing runs. Each goes on in the background while the page asks how far it is.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use pnslice_analysis::Property;
use pnslice_core::{Control, Marking, Monitor, Need, PlaceId, Promise, Request, TransitionId};
use pnslice_formats::Document;
use pnslice_host::Algorithm;
use serde::Deserialize;
use serde_json::{Value, json};

use super::nets::{self, Opened};
use super::{Failure, Shared, Workbench};
use crate::export::{Export, OutputFormat, safe_name};
use crate::job::{Baseline, Sliced};
use crate::report::{self, merged};
use crate::{input, names, shell};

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

#[derive(Deserialize)]
pub struct Order {
    criterion: Vec<u32>,
    /// Slice from the marking that these steps reach.
    #[serde(default)]
    after: Vec<u32>,
    /// Slice this run too.
    sequence: Option<Vec<u32>>,
}

pub struct Run {
    opened: Arc<Opened>,
    criterion: Vec<PlaceId>,
    marking: Marking,
    sequence: Option<Vec<TransitionId>>,
    cancelled: AtomicBool,
    state: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// What is being computed; nothing once the run is over.
    task: Option<String>,
    detail: String,
    slices: Vec<(Sliced, Value)>,
}

impl Monitor for Run {
    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, line: &str) {
        self.state().detail = line.into();
    }
}

impl Run {
    fn new(opened: Arc<Opened>, order: &Order) -> Result<Self> {
        let net = &opened.document.net;
        ensure!(!order.criterion.is_empty(), "the criterion names no place");
        let criterion = nets::checked(&order.criterion, net.place_count())?;
        let (after, sequence) = (
            nets::steps(net, &order.after)?,
            order.sequence.as_deref().map(|steps| nets::steps(net, steps)).transpose()?,
        );
        let marking = net.replay(&after).context("the steps do not fire")?;
        ensure!(
            marking.counts().iter().try_fold(0u64, |sum, &count| sum.checked_add(count)).is_some(),
            "the marking has too many tokens"
        );
        net.replay(&[&after[..], sequence.as_deref().unwrap_or_default()].concat())
            .context("the sequence does not fire")?;
        let state = Mutex::new(Progress { task: Some("waiting".into()), ..Progress::default() });
        Ok(Self { opened, criterion, marking, sequence, cancelled: AtomicBool::new(false), state })
    }

    fn state(&self) -> MutexGuard<'_, Progress> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn begin(&self, task: Option<&str>) {
        let mut state = self.state();
        (state.task, state.detail) = (task.map(Into::into), String::new());
    }

    /// The net at the run's marking.
    fn document(&self) -> Cow<'_, Document> {
        let mut document = Cow::Borrowed(&self.opened.document);
        if document.net.marking() != self.marking {
            document
                .to_mut()
                .net
                .set_marking(self.marking.clone())
                .expect("the marking was reached by firing, and its total checked");
        }
        document
    }

    fn execute(&self, workbench: &Workbench) {
        let (document, mut budget) = (self.document(), workbench.global.budget());
        let net = &document.net;
        let idle = || workbench.idle_runners.lock().unwrap_or_else(PoisonError::into_inner);
        let mut runner = idle().pop().unwrap_or_else(|| workbench.plugins.runner());
        let mut algorithms =
            workbench.plugins.runnable(self.sequence.is_some()).unwrap_or_default();
        // The searches go last, so that the quick answers show meanwhile.
        algorithms.sort_by_key(|algorithm| {
            algorithm
                .description()
                .promises
                .iter()
                .any(|promise| matches!(promise, Promise::Shortest | Promise::Smallest))
        });
        let request = Request::new(net, &self.criterion)
            .with_sequence(self.sequence.as_deref())
            .with_control(Control::new(budget, self));
        for algorithm in algorithms {
            self.begin(Some(algorithm.name()));
            let sliced = Sliced::run(&mut runner, algorithm, &request);
            let answer = &sliced.answer;
            let more = json!({
                "indices": {"places": answer.places, "transitions": answer.transitions, "witness": answer.witness},
                "drawable": sliced.sizes(net).is_some_and(|sizes| nets::is_drawable(&sizes)),
                "command": self.command(algorithm, workbench),
            });
            self.state().slices.push((sliced, more));
        }
        idle().push(runner);

        self.begin(Some("properties"));
        budget.time = budget.time.min(PROPERTY_TIME);
        let measure =
            |monitor| Arc::new(Baseline::new(net, &PROPERTIES, &Control::new(budget, monitor)));
        let baseline = match document {
            _ if self.cancelled() => return,
            Cow::Borrowed(_) => Arc::clone(self.opened.baseline.get_or_init(|| measure(&()))),
            Cow::Owned(_) => measure(self),
        };
        for index in
            (0..).take_while(|&index| index < self.state().slices.len() && !self.cancelled())
        {
            let mut copy =
                Sliced::new("", self.state().slices[index].0.answer.clone(), Duration::ZERO);
            baseline.compare(net, &mut copy, &Control::new(budget, self));
            self.state().slices[index].0.changes = copy.changes;
        }
    }

    /// The command line that makes the same slice.
    fn command(&self, algorithm: &Algorithm, workbench: &Workbench) -> String {
        let (net, global) = (&self.opened.document.net, &workbench.global);
        let mut words = vec![
            "pnslice".into(),
            shell::operand(&self.opened.file),
            names::spell_list(net, &self.criterion),
        ];
        let mut option = |name: &str, value: String| words.extend([name.into(), value]);
        option("-a", algorithm.name().into());
        let changed = net.places().filter(|&place| self.marking[place] != net.tokens(place));
        let changed: Vec<_> = changed
            .map(|place| format!("{}={}", names::spell(net.id(place)), self.marking[place]))
            .collect();
        if !changed.is_empty() {
            option("--marking", changed.join(","));
        }
        if let Some(sequence) = self
            .sequence
            .as_ref()
            .filter(|_| algorithm.description().needs.contains(&Need::Sequence))
        {
            option("--sequence", names::spell_list(net, sequence));
        }
        algorithm.settings().iter().for_each(|(key, value)| {
            option("--set", format!("{}.{key}={value}", algorithm.name()))
        });
        global
            .plugin
            .iter()
            .filter(|_| algorithm.was_requested())
            .for_each(|library| option("--plugin", shell::operand(library)));
        global.plugin_dir.iter().for_each(|folder| option("--plugin-dir", shell::operand(folder)));
        global.net_id.iter().for_each(|id| option("--net", id.clone()));
        shell::command(words.iter().map(String::as_str))
    }
}

fn find(workbench: &Workbench, key: &str) -> Result<Arc<Run>, Failure> {
    workbench.runs.get(key).ok_or_else(|| Failure::missing("run"))
}

pub async fn start(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(order): Json<Order>,
) -> Result<Json<Value>, Failure> {
    let opened = workbench.net(&key)?;
    let run = Arc::new(workbench.requests.enter(move || Run::new(opened, &order))?.await??);
    let (running, shared) = (Arc::clone(&run), Arc::clone(&workbench));
    let work = workbench.slicing.enter(move || running.execute(&shared))?;
    let key = workbench.runs.put(Arc::clone(&run));
    tokio::spawn(async move {
        let _ = work.await;
        run.begin(None);
    });
    Ok(Json(json!({"key": key})))
}

pub async fn status(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Json<Value>, Failure> {
    let run = find(&workbench, &key)?;
    let describe = move || {
        let (document, state) = (run.document(), run.state());
        let slices: Vec<_> = state
            .slices
            .iter()
            .map(|(sliced, more)| merged(report::slice_json(&document.net, sliced), more.clone()))
            .collect();
        Json(json!({"running": state.task, "progress": state.detail, "slices": slices}))
    };
    workbench.requests.enter(describe)?.await
}

pub async fn cancel(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Json<Value>, Failure> {
    find(&workbench, &key)?.cancelled.store(true, Ordering::Relaxed);
    Ok(Json(json!({})))
}

#[derive(Deserialize)]
pub struct Download {
    format: String,
    #[serde(default)]
    context: bool,
}

pub async fn download(
    State(workbench): Shared,
    Path((key, algorithm)): Path<(String, String)>,
    Query(wanted): Query<Download>,
) -> Result<impl IntoResponse, Failure> {
    let (run, budget) = (find(&workbench, &key)?, workbench.global.budget());
    let format: OutputFormat = wanted.format.parse()?;
    let slice = run
        .state()
        .slices
        .iter()
        .find(|(sliced, _)| sliced.algorithm == algorithm)
        .and_then(|(sliced, _)| sliced.subnet(&run.opened.document.net));
    let slice = slice.ok_or_else(|| Failure::missing("slice"))?;
    let stem = safe_name(&input::stem(&run.opened.file)).replace(|c: char| !c.is_ascii(), "_");
    let disposition = format!("attachment; filename=\"{stem}_{algorithm}.{}\"", format.extension);
    let render = move || {
        Export {
            document: &run.document(),
            slice: Some(&slice),
            criterion: &run.criterion,
            context: wanted.context,
            budget,
        }
        .to_bytes(format)
    };
    let bytes = workbench.requests.enter(render)?.await??;
    Ok((
        [(CONTENT_TYPE, "application/octet-stream".into()), (CONTENT_DISPOSITION, disposition)],
        bytes,
    ))
}
