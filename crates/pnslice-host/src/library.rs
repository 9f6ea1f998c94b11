//! Opening one dynamic library.

use std::fs::File;
use std::path::{Path, PathBuf};

use abi_stable::library::{AbiHeaderRef, LibraryError, ROOT_MODULE_LOADER_NAME};
use elf::ElfStream;
use elf::endian::AnyEndian;
use pnslice_core::Description;
use pnslice_core::boundary::{self, abi};
use serde::{Deserialize, Serialize};

use crate::entry::Entry;

/// A library or folder that gave no algorithms, or not all of them.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{} {}: {fault}", if matches!(fault, LoadFault::Hidden { .. }) { "passing over" } else { "cannot load" }, path.display())]
#[non_exhaustive]
pub struct LoadError {
    pub path: PathBuf,
    pub fault: LoadFault,
    /// Whether the user named this path.
    pub requested: bool,
}

/// Why a library gave no algorithms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
pub enum LoadFault {
    #[error("{0}")]
    Unreadable(String),
    #[error("it is not a dynamic library, or it is truncated; a program must be executable")]
    Damaged,
    #[error("it is not a pnslice plugin: it does not call export_slicer!")]
    NoPlugin,
    /// Holds the layout check's own report, which runs to hundreds of lines.
    #[error(
        "it was built for another plugin ABI than version 1; rebuild it against pnslice-core 1"
    )]
    WrongAbi(String),
    #[error("its description is invalid: {0}")]
    Description(String),
    #[error("loading it failed: {0}")]
    Crashed(String),
    #[error("its {name} has the same name as the one in {0}, which comes first; both run if that one has a label of its own, as in --plugin other={0}", by.display())]
    Hidden { name: String, by: PathBuf },
}

/// Loads a library, for good: the entries that are returned point into the library.
pub(crate) fn open(path: &Path) -> Result<Vec<Entry>, LoadFault> {
    inspect(path)?;
    let header = header(path)?;
    let wrong_abi = |error: LibraryError| LoadFault::WrongAbi(error.to_string());
    // `RootModule::load_from_file` would cache one library for each type, and return that library
    // for every later path.
    let header = header.upgrade().map_err(wrong_abi)?;
    if header.layout().is_none() {
        return Err(LoadFault::WrongAbi("the library carries no layout to check".into()));
    }
    let root: abi::PluginRef = header.init_root_module().map_err(wrong_abi)?;
    let reducers =
        boundary::reducers(root).map_err(LoadFault::WrongAbi)?.into_iter().map(Entry::Reducer);
    Ok(root.slicers()().into_iter().map(Entry::Slicer).chain(reducers).collect())
}

#[allow(unsafe_code)]
fn header(path: &Path) -> Result<AbiHeaderRef, LoadFault> {
    // SAFETY: loading runs the library's initialisers, which is what the user asked for.
    let library = unsafe { libloading::Library::new(path) };
    let library =
        Box::leak(Box::new(library.map_err(|error| LoadFault::Unreadable(error.to_string()))?));
    // SAFETY: this symbol is abi_stable's header, whose start is the same in all its versions, and
    // the library is never unloaded.
    let symbol = unsafe { library.get::<AbiHeaderRef>(ROOT_MODULE_LOADER_NAME.as_bytes()) };
    symbol.map(|header| *header).map_err(|_| LoadFault::NoPlugin)
}

/// Looks at a library without running it. The loader would die of SIGBUS on a truncated one, and
/// would run the initialisers of an unrelated one.
pub(crate) fn inspect(path: &Path) -> Result<(), LoadFault> {
    let unreadable = |error: std::io::Error| LoadFault::Unreadable(error.to_string());
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(LoadFault::Unreadable("it is not a file".into()));
    }
    if std::env::consts::DLL_EXTENSION != "so" {
        return Ok(());
    }
    let mut elf = ElfStream::<AnyEndian, _>::open_stream(File::open(path).map_err(unreadable)?)
        .map_err(|_| LoadFault::Damaged)?;
    if elf
        .segments()
        .iter()
        .any(|segment| segment.p_offset.saturating_add(segment.p_filesz) > metadata.len())
    {
        return Err(LoadFault::Damaged);
    }
    let exports = elf.dynamic_symbol_table().map_err(|_| LoadFault::Damaged)?.is_some_and(
        |(symbols, names)| {
            symbols.iter().any(|symbol| {
                names.get(symbol.st_name as usize).is_ok_and(|name| name == ROOT_MODULE_LOADER_NAME)
            })
        },
    );
    if exports { Ok(()) } else { Err(LoadFault::NoPlugin) }
}

/// Whether a file is known to be a plugin library, whatever it is called.
pub(crate) fn is_plugin(path: &Path) -> bool {
    std::env::consts::DLL_EXTENSION == "so" && inspect(path).is_ok()
}

/// Asks an algorithm what it is.
pub(crate) fn describe(entry: &Entry) -> Result<Description, LoadFault> {
    with_valid_name(entry.describe())
}

/// An algorithm's name ends up in file names, so it is checked.
pub(crate) fn with_valid_name(description: Description) -> Result<Description, LoadFault> {
    let name = &description.name;
    if name.is_empty() {
        return Err(LoadFault::Description(format!("it has no name ({})", description.summary)));
    }
    if name.len() > 64 || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-') {
        return Err(LoadFault::Description(format!(
            "the name {name:?} is not up to 64 ASCII letters, digits, _ and -"
        )));
    }
    Ok(description)
}
