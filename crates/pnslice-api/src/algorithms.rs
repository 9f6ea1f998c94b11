//! The algorithms at hand.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use pnslice_core::{Description, Feature, Need, Request};
use pnslice_host::{
    Algorithm, Builtin, Discovery, LoadError, Origin, Registry, Run, Runner, WorkerCommand,
};

use crate::error::{Error, Result};

/// What PN-Suite calls two of the algorithms.
const ALIASES: [(&str, &str); 2] =
    [("llorens", "llorens_maximal"), ("llorens_prec", "llorens_minimal")];

/// The algorithms that come with pnslice. Only their word counts as a proof.
const STOCK: [&str; 10] = [
    "khan_abstract",
    "llorens_maximal",
    "llorens_minimal",
    "llorens_original",
    "llorens_smallest",
    "rakow_ctl",
    "rakow_safety",
    "structural",
    "trace",
    "yu",
];

#[cfg(feature = "builtin")]
fn builtins() -> Vec<Builtin> {
    vec![
        Builtin::of::<pnslice_llorens_maximal::LlorensMaximal>(),
        Builtin::of::<pnslice_llorens_minimal::LlorensMinimal>(),
        Builtin::of::<pnslice_llorens_original::LlorensOriginal>(),
        Builtin::of::<pnslice_llorens_smallest::LlorensSmallest>(),
        Builtin::of::<pnslice_rakow_ctl::RakowCtl>(),
        Builtin::of::<pnslice_rakow_safety::RakowSafety>(),
        Builtin::of::<pnslice_trace::Trace>(),
        Builtin::of::<pnslice_yu::Yu>(),
        Builtin::reducer::<pnslice_khan_abstract::KhanAbstract>(),
        Builtin::reducer::<pnslice_structural::Structural>(),
    ]
}

#[cfg(not(feature = "builtin"))]
fn builtins() -> Vec<Builtin> {
    Vec::new()
}

/// Runs plugins for another process, until that ends. The program behind
/// [`Plugins::isolated`] calls this.
pub fn serve_as_worker() -> io::Result<()> {
    pnslice_host::serve_as_worker(&builtins())
}

/// Where to look for algorithms, before the standard folders and the stock ones.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plugins {
    /// Libraries to load, and programs to run. Their algorithms are the ones that run, unless the
    /// user names others.
    pub libraries: Vec<PathBuf>,
    /// The labels of some libraries, by their positions.
    labels: BTreeMap<usize, String>,
    /// Folders to load every plugin of.
    pub folders: Vec<PathBuf>,
    /// The child process that loads and runs the plugins, if this process should not.
    pub isolation: Option<WorkerCommand>,
    /// The interpreter for plugins in Python, unless `PNSLICE_PYTHON` names one.
    pub python: Option<PathBuf>,
}

impl Plugins {
    /// Adds libraries.
    pub fn with_libraries(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.libraries.extend(paths.into_iter().map(Into::into));
        self
    }

    /// Adds a library whose algorithm goes by a label, so that two versions of it can run side by
    /// side. If it has several algorithms, each is called by the label, a `-` and its own name.
    pub fn with_labelled(mut self, label: &str, path: impl Into<PathBuf>) -> Self {
        self.labels.insert(self.libraries.len(), label.into());
        self.with_libraries([path])
    }

    /// The libraries as a command line has them: `FILE`, or `LABEL=FILE`.
    pub fn spelled_libraries(&self) -> impl Iterator<Item = String> {
        self.libraries.iter().enumerate().map(|(at, path)| match self.labels.get(&at) {
            Some(label) => format!("{label}={}", path.display()),
            None => crate::shell::operand(path),
        })
    }

    /// Adds folders.
    pub fn with_folders(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.folders.extend(paths.into_iter().map(Into::into));
        self
    }

    /// Runs the plugins in a child process that calls [`serve_as_worker`], so that a crash costs
    /// only one answer.
    pub fn isolated(self, worker: WorkerCommand) -> Self {
        Self { isolation: Some(worker), ..self }
    }
}

/// The algorithms that were found. Threads may share them.
pub struct Algorithms {
    registry: Registry,
    plugins: Plugins,
    /// A runner keeps its child process, and the net that it was last sent.
    idle_runners: Mutex<Vec<Runner>>,
    /// The plugins' files as they were loaded, with those that failed to load.
    stamps: BTreeMap<PathBuf, Stamp>,
}

/// A file's time of modification and its length, unless it is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let about = path.metadata().ok()?;
    Some((about.modified().ok()?, about.len()))
}

fn stamped(path: &Path) -> (PathBuf, Stamp) {
    (std::path::absolute(path).unwrap_or(path.into()), stamp(path))
}

fn file_of(algorithm: &Algorithm) -> Option<&Path> {
    match algorithm.origin() {
        Origin::Library(path) => Some(path),
        Origin::Builtin => None,
    }
}

/// The copy starts child processes of its own.
impl Clone for Algorithms {
    fn clone(&self) -> Self {
        let (registry, plugins, stamps) =
            (self.registry.clone(), self.plugins.clone(), self.stamps.clone());
        Self { registry, plugins, idle_runners: Mutex::default(), stamps }
    }
}

impl Algorithms {
    /// Finds the algorithms. A library that does not load is one of the
    /// [`problems`](Self::problems), and an error only if there is no algorithm at all.
    pub fn load(plugins: &Plugins) -> Result<Self> {
        let mut discovery = Discovery::default();
        discovery.libraries.clone_from(&plugins.libraries);
        discovery.folders.clone_from(&plugins.folders);
        discovery.isolation.clone_from(&plugins.isolation);
        discovery.fallback_folders = Discovery::standard_folders();
        discovery.program_folders = Discovery::user_folders();
        discovery.python.clone_from(&plugins.python);
        discovery.builtins = builtins();
        discovery.labels.clone_from(&plugins.labels);
        discovery.stock = STOCK.map(Into::into).into();
        // A file that changes while it is loaded must count as changed afterwards.
        let named: Vec<_> = plugins.libraries.iter().map(|path| stamped(path)).collect();
        let registry = Registry::discover(&discovery);
        if registry.algorithms().is_empty() {
            return Err(registry
                .problems()
                .first()
                .cloned()
                .map_or(Error::NoAlgorithms, Error::Load));
        }
        let failed = registry.problems().iter().map(|problem| problem.path.as_path());
        let found = registry.algorithms().iter().filter_map(file_of).chain(failed);
        let stamps = found.map(stamped).chain(named).collect();
        Ok(Self { registry, plugins: plugins.clone(), idle_runners: Mutex::default(), stamps })
    }

    /// An algorithm's file, if that has changed since it was loaded.
    pub fn changed_file<'a>(&self, algorithm: &'a Algorithm) -> Option<&'a Path> {
        file_of(algorithm).filter(|&path| self.stamps.get(path) != Some(&stamp(path)))
    }

    /// Whether any plugin's file has changed since it was loaded, or since it failed to load.
    pub fn is_outdated(&self) -> bool {
        self.stamps.iter().any(|(path, then)| stamp(path) != *then)
    }

    /// The algorithms as their files are now, with those of these settings that they still take. A
    /// process cannot load a library anew, so they must be [isolated](Plugins::isolated).
    pub fn reloaded(&self) -> Result<Self> {
        let mut fresh = Self::load(&self.plugins)?;
        for algorithm in self.all() {
            for (key, value) in algorithm.settings() {
                if let Err(error) = fresh.set(algorithm.name(), key, value) {
                    tracing::warn!("a setting no longer applies: {error}");
                }
            }
        }
        Ok(fresh)
    }

    /// Adds a copy of an algorithm under a label, so that the two can have different settings.
    pub fn label(&mut self, label: &str, algorithm: &str) -> Result<()> {
        let algorithm = self.get(algorithm)?.clone();
        self.registry.add_copy(&algorithm, label).map_err(|_| Error::Label(label.into()))
    }

    /// Where the algorithms were looked for.
    pub fn plugins(&self) -> &Plugins {
        &self.plugins
    }

    /// The libraries and folders that gave no algorithm.
    pub fn problems(&self) -> &[LoadError] {
        self.registry.problems()
    }

    /// All algorithms, in the order of their names.
    pub fn all(&self) -> &[Algorithm] {
        self.registry.algorithms()
    }

    /// The algorithm with this name. Case does not matter, and the part after the first `_` will
    /// do if no other ends so: `minimal` is `llorens_minimal`.
    pub fn get(&self, name: &str) -> Result<&Algorithm> {
        let plain = |name: &str| name.trim().to_ascii_lowercase().replace('-', "_");
        let wanted = plain(name);
        let wanted =
            ALIASES.iter().find(|alias| alias.0 == wanted).map_or(&*wanted, |alias| alias.1);
        let only = |matches: &dyn Fn(&str) -> bool| {
            let mut found = self.all().iter().filter(|known| matches(&plain(known.name())));
            found.next().filter(|_| found.next().is_none())
        };
        // A stock name keeps its short form, whatever other plugins are called.
        let stock = |known: &str| {
            ["llorens_", "rakow_"].iter().any(|family| known.strip_prefix(family) == Some(wanted))
        };
        self.registry
            .get(name)
            .or_else(|| only(&|known| known == wanted))
            .or_else(|| only(&stock))
            .or_else(|| only(&|known| known.split_once('_').is_some_and(|(_, end)| end == wanted)))
            .ok_or_else(|| Error::UnknownAlgorithm {
                name: name.into(),
                known: self.all().iter().map(|known| known.name().into()).collect(),
                problems: self.problems().to_vec(),
            })
    }

    /// The algorithms with these names, each once.
    pub fn named(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<&Algorithm>> {
        let mut found: Vec<&Algorithm> = Vec::new();
        for name in names {
            let algorithm = self.get(name.as_ref())?;
            if found.iter().all(|other| other.name() != algorithm.name()) {
                found.push(algorithm);
            }
        }
        Ok(found)
    }

    /// Sets one of an algorithm's own options.
    pub fn set(&mut self, algorithm: &str, key: &str, value: &str) -> Result<()> {
        let name = self.get(algorithm)?.name().to_owned();
        Ok(self.registry.get_mut(&name).map_or(Ok(()), |algorithm| algorithm.set(key, value))?)
    }

    /// The algorithms of the libraries that the user named. It fails if none of those loaded.
    pub fn requested(&self) -> Result<Vec<&Algorithm>> {
        let requested: Vec<_> =
            self.all().iter().filter(|algorithm| algorithm.was_requested()).collect();
        match self.problems().iter().find(|problem| problem.requested) {
            Some(problem) if requested.is_empty() => Err(problem.clone().into()),
            _ => Ok(requested),
        }
    }

    /// Every slicer that needs no further input than is `supplied`.
    pub fn runnable(&self, supplied: &[Need]) -> Vec<&Algorithm> {
        let is_supplied = |algorithm: &&Algorithm| {
            algorithm.description().needs.iter().all(|need| supplied.contains(need))
        };
        self.all().iter().filter(is_supplied).collect()
    }

    /// An algorithm that suits: the first that declares itself preferred, or else the first.
    pub fn preferring(&self, suits: impl Fn(&Description) -> bool) -> Option<&Algorithm> {
        let suitable = self.all().iter().filter(|it| suits(it.description()));
        suitable.min_by_key(|it| !it.description().features.contains(&Feature::Preferred))
    }

    /// Runs an algorithm, and checks its answer.
    pub(crate) fn run(&self, algorithm: &Algorithm, request: &Request) -> Run {
        let idle = self.idle_runners().pop();
        let mut runner = idle.unwrap_or_else(|| {
            self.plugins.isolation.clone().map_or_else(Runner::in_process, Runner::isolated)
        });
        let run = runner.run(algorithm, request);
        self.idle_runners().push(runner);
        run
    }

    fn idle_runners(&self) -> MutexGuard<'_, Vec<Runner>> {
        self.idle_runners.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
