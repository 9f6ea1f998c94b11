//! Finding algorithms.

use std::env::{self, consts};
use std::path::{Path, PathBuf};

use pnslice_core::Description;

use crate::entry::Entry;
use crate::worker::Worker;
use crate::{Algorithm, Builtin, LoadError, LoadFault, Origin, WorkerCommand, library};

/// Where to look for algorithms. The first one found under a name wins.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Discovery {
    /// Libraries that the user named.
    pub libraries: Vec<PathBuf>,
    /// Folders that the user named.
    pub folders: Vec<PathBuf>,
    /// Folders that need not exist, such as the [standard ones](Self::standard_folders).
    pub fallback_folders: Vec<PathBuf>,
    /// The last resort.
    pub builtins: Vec<Builtin>,
    /// Loads libraries only in a child process started by this command.
    pub isolation: Option<WorkerCommand>,
}

impl Discovery {
    /// `PNSLICE_PLUGIN_PATH`, the user's data folder, the executable's folder, and
    /// `../lib/pnslice` from there. Never the working directory: loading a library runs its code.
    pub fn standard_folders() -> Vec<PathBuf> {
        let listed = env::var_os("PNSLICE_PLUGIN_PATH").unwrap_or_default();
        let mut folders: Vec<_> =
            env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()).collect();
        folders.extend(dirs::data_dir().map(|data| data.join("pnslice").join("plugins")));
        if let Some(beside) = env::current_exe().ok().as_deref().and_then(Path::parent) {
            folders.push(beside.into());
            folders.extend(beside.parent().map(|prefix| prefix.join("lib").join("pnslice")));
        }
        folders
    }
}

/// The algorithms found, in the order of their names, and what could not be loaded.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    algorithms: Vec<Algorithm>,
    problems: Vec<LoadError>,
}

type Described = Vec<(Description, Option<Entry>)>;

impl Registry {
    pub fn discover(discovery: &Discovery) -> Self {
        let mut registry = Self::default();
        let mut worker = discovery.isolation.clone().map(Worker::new);
        for path in &discovery.libraries {
            if let Err(fault) = registry.add_library(path, true, &mut worker) {
                registry.report(path, fault, true);
            }
        }
        let named = discovery.folders.iter().map(|folder| (folder, true));
        for (folder, requested) in
            named.chain(discovery.fallback_folders.iter().map(|folder| (folder, false)))
        {
            registry.add_folder(folder, requested, &mut worker);
        }
        let builtins: Vec<_> = discovery.builtins.iter().map(|builtin| builtin.0).collect();
        match describe_here(builtins) {
            Ok(described) => registry.add(&Origin::Builtin, described, false),
            Err(fault) => registry.report(Path::new("builtin"), fault, false),
        }
        registry.algorithms.sort_by(|a, b| a.name().cmp(b.name()));
        registry
    }

    pub fn algorithms(&self) -> &[Algorithm] {
        &self.algorithms
    }

    pub fn get(&self, name: &str) -> Option<&Algorithm> {
        self.algorithms.iter().find(|algorithm| algorithm.name() == name)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Algorithm> {
        self.algorithms.iter_mut().find(|algorithm| algorithm.name() == name)
    }

    pub fn problems(&self) -> &[LoadError] {
        &self.problems
    }

    fn add_folder(&mut self, folder: &Path, requested: bool, worker: &mut Option<Worker>) {
        let entries = match folder.read_dir() {
            Ok(entries) => entries,
            Err(error) if requested => {
                return self.report(folder, LoadFault::Unreadable(error.to_string()), true);
            }
            Err(_) => return,
        };
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| {
            path.extension().is_some_and(|extension| extension == consts::DLL_EXTENSION)
        });
        paths.sort();
        for path in paths {
            match self.add_library(&path, false, worker) {
                Err(LoadFault::NoPlugin) if !requested => {
                    tracing::debug!("{} is no plugin", path.display())
                }
                Err(fault) => self.report(&path, fault, false),
                Ok(()) => {}
            }
        }
    }

    fn add_library(
        &mut self,
        path: &Path,
        requested: bool,
        worker: &mut Option<Worker>,
    ) -> Result<(), LoadFault> {
        // The loader would look a bare file name up in the system's folders.
        let path =
            std::path::absolute(path).map_err(|error| LoadFault::Unreadable(error.to_string()))?;
        let described = match worker {
            Some(worker) => {
                worker.describe(&path)?.into_iter().map(|description| (description, None)).collect()
            }
            None => describe_here(library::open(&path)?)?,
        };
        if described.is_empty() {
            return Err(LoadFault::Description("it offers no algorithm".into()));
        }
        self.add(&Origin::Library(path), described, requested);
        Ok(())
    }

    fn add(&mut self, origin: &Origin, described: Described, requested: bool) {
        for (index, (description, entry)) in described.into_iter().enumerate() {
            if let Some(first) = self.get(&description.name) {
                tracing::debug!("{first:?} hides the one in {origin}");
                continue;
            }
            tracing::debug!("found {} in {origin}", description.name);
            let (origin, settings) = (origin.clone(), Vec::new());
            self.algorithms.push(Algorithm {
                description,
                origin,
                index,
                entry,
                requested,
                settings,
            });
        }
    }

    fn report(&mut self, path: &Path, fault: LoadFault, requested: bool) {
        if let LoadFault::WrongAbi(details) = &fault {
            tracing::info!("the layout check of {} says: {details}", path.display());
        }
        self.problems.push(LoadError { path: path.into(), fault, requested });
    }
}

fn describe_here(entries: Vec<Entry>) -> Result<Described, LoadFault> {
    entries.into_iter().map(|entry| Ok((library::describe(&entry)?, Some(entry)))).collect()
}
