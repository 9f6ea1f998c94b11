//! Running the cases.

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use pnslice_api::analysis::SpaceSize;
use pnslice_api::core::{Need, Promise};
use pnslice_api::{
    Algorithm, Algorithms, Baseline, Budget, Job, Model, Observer, Property, Section, Slice, Study,
};

use crate::case::{Case, Symptom};
use crate::cases::Cases;
use crate::cross_check::refutations;
use crate::error::{Error, Result};
use crate::journal::Journal;
use crate::results::{Header, Refuted, Results, Row};
use crate::shard::Shard;

/// Follows a bench, and may cancel it. Its threads share it.
pub trait Progress: Observer {
    /// There are this many cases to run.
    fn planned(&self, _cases: usize) {}

    /// A case starts.
    fn started(&self, _case: &Case) {}

    /// A case is over.
    fn finished(&self) {}
}

impl Progress for () {}

/// What to measure.
#[non_exhaustive]
pub struct Bench<'a> {
    pub cases: &'a Cases,
    pub algorithms: &'a Algorithms,
    pub entrants: Vec<&'a Algorithm>,
    /// The properties whose preservation is counted.
    pub properties: Vec<Property>,
    /// Whether to compare the numbers of reachable markings.
    pub states: bool,
    /// The budget of each algorithm on each case.
    pub budget: Budget,
    /// The cases to run at once.
    pub jobs: usize,
    /// Runs only this part of the cases.
    pub shard: Option<Shard>,
}

/// A net, and what its cases share.
struct Loaded {
    model: Model,
    baseline: Baseline,
    markings: Option<u64>,
    /// The net again, as the referee takes it.
    asked: pnslice_api::Case,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Bench<'a> {
    /// A bench of these `entrants`, or if there are none, of all that suit the cases.
    pub fn new(
        cases: &'a Cases,
        algorithms: &'a Algorithms,
        entrants: Vec<&'a Algorithm>,
    ) -> Result<Self> {
        let has_formulas = cases.all.iter().any(|case| case.formula.is_some());
        let suits = |algorithm: &&Algorithm| match algorithm.description() {
            about if about.is_reducer() => has_formulas || algorithm.was_requested(),
            about => {
                !has_formulas
                    || algorithm.was_requested()
                    || about.promises.contains(&Promise::Safety)
            }
        };
        let has_runs = cases.all.iter().all(|case| case.finding.is_some());
        let supplied: &[Need] =
            if has_runs { &[Need::Level, Need::Sequence] } else { &[Need::Level] };
        let suiting = || algorithms.runnable(supplied).into_iter().filter(suits).collect();
        let entrants = if entrants.is_empty() { suiting() } else { entrants };
        let is_needy = |entrant: &&&Algorithm| {
            entrant.description().needs.iter().any(|need| !supplied.contains(need))
        };
        if let Some(needy) = entrants.iter().find(is_needy) {
            return Err(Error::Needy(needy.name().into()));
        }
        let (properties, budget) = (Vec::new(), Budget::default());
        Ok(Self {
            cases,
            algorithms,
            entrants,
            properties,
            states: false,
            budget,
            jobs: 1,
            shard: None,
        })
    }

    /// The header of this bench's results file.
    pub fn header(&self) -> Result<Header> {
        Header::new(self.cases, &self.entrants, &self.properties, self.states, self.budget)
    }

    /// Runs what the journal lacks. Once cancelled, it returns the results so far.
    pub fn run(&self, journal: Journal, progress: &dyn Progress) -> Result<Results> {
        let lacking = |case: &'a Case| {
            let is_lacking = |column| !journal.results.rows.contains_key(&(case.number, column));
            let columns = (0..self.entrants.len()).filter(|&column| is_lacking(column));
            (case, columns.map(|column| self.entrants[column]).collect::<Vec<_>>())
        };
        let mut work: Vec<_> = self.cases.part(self.shard).into_iter().map(lacking).collect();
        work.retain(|(_, entrants)| !entrants.is_empty());
        progress.planned(work.len());

        let (queue, journal) = (Mutex::new(work.iter()), Mutex::new(journal));
        let next = || lock(&queue).next().filter(|_| !progress.cancelled());
        let job = || -> Result<()> {
            let mut loaded = None::<Loaded>;
            while let Some((case, entrants)) = next() {
                progress.started(case);
                let same = loaded.take().filter(|loaded| loaded.model.file() == case.path);
                let loaded = loaded.insert(same.map_or_else(|| self.load(case, progress), Ok)?);
                let rows = self.run_case(case, entrants, loaded, progress)?;
                // An interrupted search says nothing about the algorithm.
                if progress.cancelled() {
                    break;
                }
                lock(&journal).record(rows)?;
                progress.finished();
            }
            Ok(())
        };
        thread::scope(|scope| {
            let threads: Vec<_> =
                (0..self.jobs.min(work.len())).map(|_| scope.spawn(job)).collect();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })?;
        Ok(journal.into_inner().unwrap_or_else(PoisonError::into_inner).results)
    }

    /// The entrants' rows. They are cross-checked once all have their times.
    fn run_case(
        &self,
        case: &Case,
        entrants: &[&Algorithm],
        loaded: &mut Loaded,
        observer: &dyn Observer,
    ) -> Result<Vec<Row>> {
        let (question, mut answers) = (case.question(&loaded.model)?, Vec::new());
        for &entrant in entrants.iter().take_while(|_| !observer.cancelled()) {
            let job = Job::new(&loaded.model, self.algorithms, question.clone())
                .with_sequence(case.finding.as_ref().map(|it| it.run.clone()))
                .only_if_sound()
                .without_explanations();
            let mut report = job.using([entrant]).with_budget(self.budget).run(observer)?;
            if let Some(file) = self.algorithms.changed_file(entrant) {
                return Err(Error::PluginChanged(file.into()));
            }
            answers.push((entrant, report.sections.swap_remove(0)));
        }
        let refutations =
            refutations((self.cases, case), &mut loaded.asked, &answers, self.budget, observer);
        let row = |((_, section), refuted): (&(_, Section), _)| {
            self.row(case, &section.rows[0], refuted, loaded, observer)
        };
        Ok(answers.iter().zip(refutations).map(row).collect())
    }

    fn load(&self, case: &Case, observer: &dyn Observer) -> Result<Loaded> {
        let model = self.cases.model_of(case)?;
        let baseline = Baseline::new(&model, &self.properties, self.budget, observer);
        let asked = pnslice_api::Case::new(model.net().clone(), Vec::new(), Vec::new());
        Ok(Loaded { baseline, markings: self.markings(&model, observer), model, asked })
    }

    fn markings(&self, model: &Model, observer: &dyn Observer) -> Option<u64> {
        match self
            .states
            .then(|| Study::counting(model, &[], self.budget, observer).analysis.space)?
        {
            SpaceSize::Finite { markings, .. } => Some(markings),
            _ => None,
        }
    }

    fn row(
        &self,
        case: &Case,
        row: &pnslice_api::Row,
        refuted: Option<Refuted>,
        loaded: &Loaded,
        observer: &dyn Observer,
    ) -> Row {
        let net = loaded.model.net();
        let markings =
            match row.slice.as_ref().filter(|_| self.states).map(|slice| slice.to_net(net)) {
                Some(Cow::Owned(slice)) => {
                    self.markings(&Model::from_net("slice", slice), observer)
                }
                Some(Cow::Borrowed(_)) => loaded.markings,
                None => None,
            };
        let blame_kept = case.finding.as_ref().filter(|it| !it.blame.is_empty()).and_then(
            |Symptom { blame, .. }| {
                let kept = match &row.slice {
                    Some(Slice::Subnet(part)) => {
                        blame.iter().filter(|&&node| part.contains(node)).count()
                    }
                    Some(_) => return None,
                    None => 0,
                };
                Some(100.0 * kept as f64 / blame.len() as f64)
            },
        );
        let changes = loaded.baseline.compare(row, self.budget, observer).changes.into_iter();
        Row {
            case: case.number,
            net: case.net.clone(),
            criterion: case.criterion.clone(),
            formula: case.formula.as_ref().map(|(_, id)| id.clone()),
            algorithm: row.algorithm.clone(),
            status: row.answer.status,
            settled: row.answer.is_settled() && refuted.is_none(),
            seconds: row.elapsed.as_secs_f64(),
            net_sizes: net.sizes(),
            sizes: row.sizes,
            witness_length: row.answer.witness.as_ref().map(Vec::len),
            reason: row.reason().map(Into::into),
            properties: changes
                .map(|(name, change)| (name.to_string(), change.to_string()))
                .collect(),
            net_markings: loaded.markings,
            markings,
            blame_kept,
            cross_checked: true,
            refuted,
        }
    }
}
