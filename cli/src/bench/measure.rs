//! Running the cases.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::thread;

use anyhow::Result;
use pnslice_analysis::{Property, SpaceSize, analyse_and_count};
use pnslice_core::{Budget, Control, Net, Request};
use pnslice_host::{Algorithm, Runner};

use super::cases::Case;
use super::journal::{Journal, Results, Row};
use crate::arguments::Global;
use crate::input;
use crate::job::{Baseline, Sliced};
use crate::plugins::Plugins;
use crate::terminal::{self, Watcher};

pub struct Bench<'a> {
    pub plugins: &'a Plugins,
    pub algorithms: &'a [&'a Algorithm],
    pub properties: &'a [Property],
    pub states: bool,
    pub global: &'a Global,
}

/// A net, and what its cases share.
struct Loaded<'a> {
    path: &'a Path,
    net: Net<'static>,
    baseline: Baseline,
    markings: Option<u64>,
}

impl Bench<'_> {
    /// Runs what the journal lacks, on `jobs` threads that each have a worker process.
    pub fn run(&self, cases: &[&Case], journal: Journal, jobs: usize) -> Result<Results> {
        let lacking = |case: &Case| -> Vec<_> {
            let columns = self.algorithms.iter().enumerate();
            columns
                .filter(|(column, _)| !journal.results.rows.contains_key(&(case.number, *column)))
                .map(|(_, &algorithm)| algorithm)
                .collect()
        };
        let work: Vec<_> = cases
            .iter()
            .map(|&case| (case, lacking(case)))
            .filter(|(_, algorithms)| !algorithms.is_empty())
            .collect();
        let (bar, jobs) = (terminal::progress_bar(work.len()), jobs.min(work.len()));
        let mut budget = self.global.budget();
        if self.global.threads.is_none() {
            budget.threads = (budget.threads / jobs.max(1)).max(1);
        }
        let (queue, journal) = (Mutex::new(work.iter()), Mutex::new(journal));
        let next = || {
            queue
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .next()
                .filter(|_| !terminal::interrupted())
        };
        let job = || -> Result<()> {
            let (mut runner, mut loaded) = (self.plugins.runner(), None::<Loaded>);
            let watcher = Watcher::silent("bench");
            while let Some((case, algorithms)) = next() {
                bar.set_message(terminal::inert(&case.net));
                let current = loaded.take().filter(|loaded| loaded.path == case.path);
                let current =
                    loaded.insert(current.map_or_else(
                        || self.load(&case.path, &Control::new(budget, &watcher)),
                        Ok,
                    )?);
                for algorithm in algorithms {
                    let row = self.measure(&mut runner, algorithm, case, current, budget)?;
                    // An interrupted search says nothing about the algorithm.
                    if terminal::interrupted() {
                        break;
                    }
                    journal.lock().unwrap_or_else(PoisonError::into_inner).record(row)?;
                }
                bar.inc(1);
            }
            Ok(())
        };
        let ends = thread::scope(|scope| {
            let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(job)).collect();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        });
        bar.finish_and_clear();
        ends.map(|()| journal.into_inner().unwrap_or_else(PoisonError::into_inner).results)
    }

    fn load<'c>(&self, path: &'c Path, control: &Control) -> Result<Loaded<'c>> {
        let net = input::net(path, self.global)?.net;
        Ok(Loaded {
            path,
            baseline: Baseline::new(&net, self.properties, control),
            markings: self.markings(&net, control),
            net,
        })
    }

    fn markings(&self, net: &Net, control: &Control) -> Option<u64> {
        match self.states.then(|| analyse_and_count(net, &[], control).space)? {
            SpaceSize::Finite { markings, .. } => Some(markings),
            _ => None,
        }
    }

    fn measure(
        &self,
        runner: &mut Runner,
        algorithm: &Algorithm,
        case: &Case,
        loaded: &Loaded,
        budget: Budget,
    ) -> Result<Row> {
        let (net, watcher) = (&loaded.net, Watcher::silent(algorithm.name()));
        let control = Control::new(budget, &watcher);
        let mut sliced = Sliced::run(
            runner,
            algorithm,
            &Request::new(net, &case.places(net)?).with_control(control),
        );
        loaded.baseline.compare(net, &mut sliced, &control);
        let slice = sliced.subnet(net).filter(|_| self.states).map(|slice| slice.to_net(net));
        let markings = slice.and_then(|slice| {
            if slice.sizes() == net.sizes() {
                loaded.markings
            } else {
                self.markings(&slice, &control)
            }
        });
        Ok(Row {
            case: case.number,
            net: case.net.clone(),
            criterion: case.criterion.clone(),
            algorithm: algorithm.name().into(),
            status: sliced.answer.status,
            settled: sliced.answer.is_settled(),
            seconds: sliced.elapsed.as_secs_f64(),
            net_sizes: net.sizes(),
            sizes: sliced.sizes(net),
            witness_length: sliced.answer.witness.as_ref().map(Vec::len),
            reason: Some(sliced.reason().to_owned()).filter(|reason| !reason.is_empty()),
            properties: sliced
                .changes
                .iter()
                .map(|(property, change)| (property.to_string(), change.to_string()))
                .collect(),
            net_markings: loaded.markings,
            markings,
        })
    }
}
