//! Python's arguments as the library's question and budget.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use pnslice_api::{
    Algorithm, Algorithms, Budget, Job, Level, Model, Observer, Question, Report, Result,
    properties, spell,
};
use pyo3::prelude::*;

use crate::errors::Error;

/// Asking the system takes longer than a small slice does.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
/// A century stands in for anything longer, which clocks cannot add up.
const MOST_SECONDS: f64 = 3e9;

/// Some nodes: a list as the command takes it, or the names one by one.
#[derive(FromPyObject)]
pub enum Names {
    Listed(String),
    Each(Vec<String>),
}

impl Names {
    pub fn list(&self) -> String {
        match self {
            Self::Listed(list) => list.clone(),
            Self::Each(names) => names.iter().map(|name| spell(name)).collect::<Vec<_>>().join(","),
        }
    }
}

/// Seconds, bytes and threads.
#[derive(FromPyObject)]
pub struct Limits<'py>(Bound<'py, PyAny>, Bound<'py, PyAny>, Bound<'py, PyAny>);

impl Limits<'_> {
    pub fn budget(&self) -> PyResult<Budget> {
        let amount = |value: &Bound<PyAny>| value.extract::<f64>().ok().filter(|it| *it >= 0.0);
        let Self(timeout, memory, threads) = self;
        let seconds = amount(timeout).ok_or_else(|| refused("timeout", timeout, "seconds"))?;
        let bytes = amount(memory).ok_or_else(|| refused("max_memory", memory, "bytes"))?;
        let count = threads.extract::<Option<NonZeroUsize>>();
        let count = count.map_err(|_| refused("threads", threads, "threads, from 1"))?;
        let time = Duration::from_secs_f64(seconds.min(MOST_SECONDS));
        Ok(Budget::new(time, bytes as u64, count.map_or_else(|| *CORES, usize::from)))
    }
}

fn refused(argument: &str, value: &Bound<PyAny>, unit: &str) -> PyErr {
    Error::new_err(format!("{argument} is {value:?}, and must be a number of {unit}"))
}

/// What is asked.
pub enum Asked {
    Places(Names),
    Reach(String),
    Fire(Names),
    Formulas(PathBuf),
    Verdicts(PathBuf),
}

impl Asked {
    pub fn new(kind: &str, what: &Bound<PyAny>) -> PyResult<Self> {
        Ok(match kind {
            "places" => Self::Places(what.extract()?),
            "reach" => Self::Reach(what.extract()?),
            "fire" => Self::Fire(what.extract()?),
            "formulas" => Self::Formulas(what.extract()?),
            "verdicts" => Self::Verdicts(what.extract()?),
            _ => return Err(Error::new_err(format!("there is no question {kind:?}"))),
        })
    }

    fn question(&self, model: &Model) -> Result<Question> {
        Ok(match self {
            // A reducer that keeps deadlocks needs no place. The job refuses it of any other.
            Self::Places(Names::Each(none)) if none.is_empty() => Question::Places(Vec::new()),
            Self::Places(names) => Question::Places(model.places(&names.list())?),
            Self::Reach(condition) => model.reach(condition)?,
            Self::Fire(names) => model.fire(&names.list())?,
            Self::Formulas(source) => Question::Formulas(model.formulas_or_inline(source)?),
            Self::Verdicts(source) => Question::Verdicts(model.formulas_or_inline(source)?),
        })
    }
}

/// How it is to be answered.
pub struct Order {
    pub asked: Asked,
    /// Its name and its options. Without one, the job picks those that suit the question.
    pub algorithm: Option<(String, Vec<(String, String)>)>,
    pub sequence: Option<Names>,
    pub preserve: Vec<String>,
    /// For a reducer, the least that it keeps if that was said.
    pub reducing: Option<Option<Level>>,
    pub budget: Budget,
}

impl Order {
    pub fn run(
        &self,
        model: &Model,
        algorithms: &Algorithms,
        observer: &dyn Observer,
    ) -> Result<Report> {
        let (mut chosen, mut tuned): (_, Option<Algorithm>) = (None, None);
        if let Some((name, options)) = &self.algorithm {
            let algorithm = *chosen.insert(algorithms.get(name)?);
            for (key, value) in options {
                tuned.get_or_insert_with(|| algorithm.clone()).set(key, value)?;
            }
        }
        let job = Job::new(model, algorithms, self.asked.question(model)?)
            .using(tuned.as_ref().or(chosen))
            .with_sequence(
                self.sequence.as_ref().map(|steps| model.sequence(&steps.list())).transpose()?,
            )
            .preserving(&properties(&self.preserve)?)
            .with_budget(self.budget);
        if let Some(keep) = self.reducing { job.reducing(keep) } else { job }.run(observer)
    }
}
