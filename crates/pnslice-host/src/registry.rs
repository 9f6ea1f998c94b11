//! Finding algorithms.

use std::collections::BTreeMap;
use std::env::{self, consts};
use std::path::{Path, PathBuf};

use pnslice_core::{Description, Feature};

use crate::algorithm::Code;
use crate::entry::Entry;
use crate::program::{Launch, Program};
use crate::worker::Worker;
use crate::{Algorithm, Builtin, LoadError, LoadFault, Origin, WorkerCommand, library};

/// Where to look for algorithms. The first one found under a name wins.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Discovery {
    /// Libraries and programs that the user named.
    pub libraries: Vec<PathBuf>,
    /// For some positions in `libraries`, the name for that library's algorithm. If it has several,
    /// each gets the label, a `-` and its own name.
    pub labels: BTreeMap<usize, String>,
    /// The names of pnslice's own algorithms.
    pub stock: Vec<String>,
    /// Folders that the user named.
    pub folders: Vec<PathBuf>,
    /// Folders that need not exist, such as the [standard ones](Self::standard_folders).
    pub fallback_folders: Vec<PathBuf>,
    /// The fallback folders whose programs may be run, such as the [user's](Self::user_folders).
    /// The programs of a folder that the user named may always be run.
    pub program_folders: Vec<PathBuf>,
    /// The interpreter for Python programs, unless `PNSLICE_PYTHON` names one.
    pub python: Option<PathBuf>,
    /// The algorithms that are linked in, as the last resort.
    pub builtins: Vec<Builtin>,
    /// Loads libraries only in a child process started by this command.
    pub isolation: Option<WorkerCommand>,
}

impl Discovery {
    /// The folders of `PNSLICE_PLUGIN_PATH`, and the plugin folder in the user's data folder.
    pub fn user_folders() -> Vec<PathBuf> {
        let listed = env::var_os("PNSLICE_PLUGIN_PATH").unwrap_or_default();
        let mut folders: Vec<_> =
            env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()).collect();
        folders.extend(dirs::data_dir().map(|data| data.join("pnslice").join("plugins")));
        folders
    }

    /// The [user's folders](Self::user_folders), the executable's folder, and `../lib/pnslice` from
    /// there. Never the working directory: loading a plugin runs its code.
    pub fn standard_folders() -> Vec<PathBuf> {
        [Self::user_folders(), installed_folders()].concat()
    }

    fn is_stock(&self, name: &str, origin: &Origin) -> bool {
        let is_installed = |path: &Path| {
            let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
            folder.is_some()
                && installed_folders().iter().any(|it| it.canonicalize().ok() == folder)
        };
        self.stock.iter().any(|it| it == name)
            && match origin {
                Origin::Library(path) => is_installed(path),
                Origin::Builtin => true,
            }
    }
}

/// The executable's folder, and `../lib/pnslice` from there.
fn installed_folders() -> Vec<PathBuf> {
    let Some(beside) = env::current_exe().ok().and_then(|it| Some(it.parent()?.to_owned())) else {
        return Vec::new();
    };
    let libraries = beside.parent().map(|prefix| prefix.join("lib").join("pnslice"));
    [beside].into_iter().chain(libraries).collect()
}

/// The algorithms found, in the order of their names, and what could not be loaded.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    algorithms: Vec<Algorithm>,
    problems: Vec<LoadError>,
    /// The names under which one of pnslice's own algorithms was found, even if it is hidden.
    stock_found: Vec<String>,
}

/// How a file came to be loaded.
#[derive(Clone, Copy)]
enum Choice<'a> {
    /// The user named it, perhaps with a label.
    Named(Option<&'a str>),
    Found,
}

type Described = Vec<(Description, Code)>;

impl Registry {
    pub fn discover(discovery: &Discovery) -> Self {
        let mut registry = Self::default();
        let mut worker = discovery.isolation.clone().map(Worker::new);
        for (at, path) in discovery.libraries.iter().enumerate() {
            let choice = Choice::Named(discovery.labels.get(&at).map(String::as_str));
            if let Err(fault) = registry.add_file(path, choice, discovery, &mut worker) {
                registry.report(path, fault, true);
            }
        }
        let named = discovery.folders.iter().map(|folder| (folder, true));
        for (folder, requested) in
            named.chain(discovery.fallback_folders.iter().map(|folder| (folder, false)))
        {
            registry.add_folder(folder, requested, discovery, &mut worker);
        }
        let builtins: Vec<_> = discovery.builtins.iter().map(|builtin| builtin.0).collect();
        let added = describe_here(builtins)
            .and_then(|it| registry.add(&Origin::Builtin, it, Choice::Found, discovery));
        if let Err(fault) = added {
            registry.report(Path::new("builtin"), fault, false);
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

    /// Adds a copy of an algorithm under another name, so that the two can have different settings.
    pub fn add_copy(&mut self, algorithm: &Algorithm, label: &str) -> Result<(), LoadFault> {
        let mut copy = algorithm.clone();
        copy.description.name = label.into();
        copy.description = library::with_valid_name(copy.description)?;
        match self.algorithms.binary_search_by(|it| it.name().cmp(label)) {
            Ok(_) => Err(LoadFault::Description("another algorithm has that name".into())),
            Err(at) => {
                self.algorithms.insert(at, copy);
                Ok(())
            }
        }
    }

    pub fn problems(&self) -> &[LoadError] {
        &self.problems
    }

    fn add_folder(
        &mut self,
        folder: &Path,
        requested: bool,
        discovery: &Discovery,
        worker: &mut Option<Worker>,
    ) {
        let entries = match folder.read_dir() {
            Ok(entries) => entries,
            Err(error) if requested => {
                return self.report(folder, LoadFault::Unreadable(error.to_string()), true);
            }
            Err(_) => return,
        };
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        let has_programs = (requested || discovery.program_folders.iter().any(|it| it == folder))
            && Launch::may_search(folder);
        paths.retain(|path| {
            path.extension().is_some_and(|extension| extension == consts::DLL_EXTENSION)
                || (has_programs && Launch::of(path, None).is_some_and(|it| it.is_marked()))
        });
        paths.sort();
        for path in paths {
            match self.add_file(&path, Choice::Found, discovery, worker) {
                Err(LoadFault::NoPlugin) if !requested => {
                    tracing::debug!("{} is no plugin", path.display())
                }
                Err(fault) => self.report(&path, fault, false),
                Ok(()) => {}
            }
        }
    }

    fn add_file(
        &mut self,
        path: &Path,
        choice: Choice,
        discovery: &Discovery,
        worker: &mut Option<Worker>,
    ) -> Result<(), LoadFault> {
        // The loader would look a bare file name up in the system's folders.
        let path =
            std::path::absolute(path).map_err(|error| LoadFault::Unreadable(error.to_string()))?;
        let all = |descriptions: Vec<_>, code: Code| {
            descriptions.into_iter().map(|it| (it, code.clone())).collect()
        };
        let described = match (Launch::of(&path, discovery.python.as_deref()), worker) {
            (Some(launch), _) => all(Program::describe(&launch)?, Code::Program(launch)),
            (None, Some(worker)) => all(worker.describe(&path)?, Code::InWorker),
            (None, None) => describe_here(library::open(&path)?)?,
        };
        if described.is_empty() {
            return Err(LoadFault::Description("it offers no algorithm".into()));
        }
        self.add(&Origin::Library(path), described, choice, discovery)
    }

    fn add(
        &mut self,
        origin: &Origin,
        described: Described,
        choice: Choice,
        discovery: &Discovery,
    ) -> Result<(), LoadFault> {
        let is_alone = described.len() == 1;
        for (index, (description, code)) in described.into_iter().enumerate() {
            let mut description = with_undeclared_features(description);
            let own_name = description.name.clone();
            if let Choice::Named(Some(label)) = choice {
                description.name =
                    if is_alone { label.into() } else { format!("{label}-{own_name}") };
            }
            let algorithm = Algorithm {
                description: library::with_valid_name(description)?,
                origin: origin.clone(),
                index,
                code,
                requested: matches!(choice, Choice::Named(_)),
                is_stock: discovery.is_stock(&own_name, origin),
                own_name,
                settings: Vec::new(),
            };
            // The linked-in copy of a stock library is no second plugin.
            let is_spare =
                algorithm.is_stock && self.stock_found.iter().any(|it| it == algorithm.name());
            self.stock_found.extend(algorithm.is_stock.then(|| algorithm.name().into()));
            match self.get(algorithm.name()).map(|first| first.origin.clone()) {
                None => {
                    tracing::debug!("found {algorithm:?}");
                    self.algorithms.push(algorithm);
                }
                Some(Origin::Library(by)) if !is_spare && !is_copy(&by, &algorithm) => {
                    let fault = LoadFault::Hidden { name: algorithm.name().into(), by };
                    self.report(Path::new(&origin.to_string()), fault, false);
                }
                Some(first) => tracing::debug!("{first} hides {algorithm:?}"),
            }
        }
        Ok(())
    }

    fn report(&mut self, path: &Path, fault: LoadFault, requested: bool) {
        if let LoadFault::WrongAbi(details) = &fault {
            tracing::info!("the layout check of {} says: {details}", path.display());
        }
        self.problems.push(LoadError { path: path.into(), fault, requested });
    }
}

/// Whether an algorithm is from another file with the same content, so that nothing is lost with it.
fn is_copy(file: &Path, algorithm: &Algorithm) -> bool {
    let Origin::Library(other) = &algorithm.origin else { return false };
    let content = |path: &Path| std::fs::read(path).ok();
    file == other || content(file) == content(other)
}

fn describe_here(entries: Vec<Entry>) -> Result<Described, LoadFault> {
    entries.into_iter().map(|entry| Ok((library::describe(&entry)?, Code::Loaded(entry)))).collect()
}

/// The stock libraries of the first releases could not declare these features yet, and still load.
fn with_undeclared_features(description: Description) -> Description {
    let feature = match description.name.as_str() {
        "rakow_ctl" | "rakow_safety" => Some(Feature::Structure),
        "llorens_smallest" => Some(Feature::Hints),
        _ => None,
    };
    let lacking = feature.filter(|it| !description.features.contains(it));
    description.handles(lacking)
}
