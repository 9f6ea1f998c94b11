//! The algorithms that a command can use.

use anyhow::{Context, Result, anyhow, bail};
use pnslice_core::Need;
use pnslice_host::{Algorithm, Builtin, Discovery, Registry, Runner, WorkerCommand};

use crate::arguments::Global;
use crate::{Exit, terminal};

#[cfg(feature = "builtin")]
pub fn builtins() -> Vec<Builtin> {
    vec![
        Builtin::of::<pnslice_llorens_maximal::LlorensMaximal>(),
        Builtin::of::<pnslice_llorens_minimal::LlorensMinimal>(),
        Builtin::of::<pnslice_llorens_original::LlorensOriginal>(),
        Builtin::of::<pnslice_llorens_smallest::LlorensSmallest>(),
        Builtin::of::<pnslice_rakow_ctl::RakowCtl>(),
        Builtin::of::<pnslice_rakow_safety::RakowSafety>(),
        Builtin::of::<pnslice_trace::Trace>(),
        Builtin::of::<pnslice_yu::Yu>(),
    ]
}

#[cfg(not(feature = "builtin"))]
pub fn builtins() -> Vec<Builtin> {
    Vec::new()
}

pub struct Plugins {
    registry: Registry,
    worker: Option<WorkerCommand>,
    named_libraries: bool,
}

impl Plugins {
    /// Finds the algorithms and applies `--set`. With `isolate`, no library is loaded here.
    pub fn load(global: &Global, isolate: bool) -> Result<Self> {
        let program = isolate
            .then(std::env::current_exe)
            .transpose()
            .context("cannot find this program, to start a worker")?;
        let mut discovery = Discovery::default();
        (discovery.libraries, discovery.folders) =
            (global.plugin.clone(), global.plugin_dir.clone());
        (discovery.fallback_folders, discovery.builtins) =
            (Discovery::standard_folders(), builtins());
        discovery.isolation = program.map(|program| WorkerCommand::new(program, ["__worker"]));
        let registry = Registry::discover(&discovery);
        let mut plugins = Self {
            registry,
            worker: discovery.isolation,
            named_libraries: !global.plugin.is_empty(),
        };
        for setting in &global.set {
            let parts = setting
                .split_once('=')
                .and_then(|(option, value)| Some((option.split_once('.')?, value)));
            let ((name, key), value) =
                parts.ok_or_else(|| anyhow!("--set takes ALG.KEY=VALUE, not {setting:?}"))?;
            plugins.get(name)?;
            plugins.registry.get_mut(name).map_or(Ok(()), |algorithm| algorithm.set(key, value))?;
        }
        Ok(plugins)
    }

    /// Prints a line for each library that did not load. One that the user named is a failure.
    pub fn report_problems(&self) -> Exit {
        for problem in self.registry.problems() {
            if problem.requested { terminal::error(problem) } else { terminal::warn(problem) }
        }
        Exit::incomplete_if(self.registry.problems().iter().any(|problem| problem.requested))
    }

    pub fn problems(&self) -> impl Iterator<Item = String> {
        self.registry.problems().iter().map(ToString::to_string)
    }

    pub fn all(&self) -> &[Algorithm] {
        self.registry.algorithms()
    }

    pub fn get(&self, name: &str) -> Result<&Algorithm> {
        self.registry.get(name).ok_or_else(|| {
            let known: Vec<_> = self.all().iter().map(Algorithm::name).collect();
            let problems: String = self.problems().map(|problem| format!(" ({problem})")).collect();
            anyhow!(
                "unknown algorithm {name:?}; there are {}, and --plugin loads more{problems}",
                known.join(", ")
            )
        })
    }

    /// The algorithms of the libraries that the user named.
    pub fn requested(&self) -> Result<Vec<&Algorithm>> {
        let requested: Vec<_> =
            self.all().iter().filter(|algorithm| algorithm.was_requested()).collect();
        match self.registry.problems().iter().find(|problem| problem.requested) {
            Some(problem) if requested.is_empty() => Err(problem.clone().into()),
            _ => Ok(requested),
        }
    }

    /// The algorithms with these names, each once.
    pub fn named(&self, names: &[String]) -> Result<Vec<&Algorithm>> {
        let fresh = names.iter().enumerate().filter(|&(at, name)| !names[..at].contains(name));
        fresh.map(|(_, name)| self.get(name.trim())).collect()
    }

    /// Every algorithm that needs no further input.
    pub fn runnable(&self, has_sequence: bool) -> Result<Vec<&Algorithm>> {
        let supplied = |need: &Need| *need == Need::Sequence && has_sequence;
        let runnable: Vec<_> = self
            .all()
            .iter()
            .filter(|algorithm| algorithm.description().needs.iter().all(supplied))
            .collect();
        if runnable.is_empty() {
            bail!(
                "found no algorithm: this build has none linked in, so keep its lib/pnslice folder with it, or use --plugin-dir"
            );
        }
        Ok(runnable)
    }

    /// What the user chose by name or by library, if anything.
    pub fn chosen(&self, names: &[String]) -> Result<Option<Vec<&Algorithm>>> {
        match (names, self.named_libraries) {
            ([], false) => Ok(None),
            ([], true) => self.requested().map(Some),
            _ => self.named(names).map(Some),
        }
    }

    pub fn runner(&self) -> Runner {
        self.worker.clone().map_or_else(Runner::in_process, Runner::isolated)
    }
}
