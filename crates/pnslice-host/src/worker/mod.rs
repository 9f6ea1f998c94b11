//! Running plugins in a child process, so that a crash, an endless loop or a memory hog costs one
//! answer. This contains accidents; it is no sandbox against a hostile library.

mod child;
mod parent;
mod protocol;

use std::ffi::OsString;
use std::path::PathBuf;

pub use child::serve_as_worker;
pub(crate) use parent::Worker;

/// A command whose process calls [`serve_as_worker`] with the same builtins as this one has.
#[derive(Clone, Debug)]
pub struct WorkerCommand {
    program: PathBuf,
    arguments: Vec<OsString>,
}

impl WorkerCommand {
    pub fn new(
        program: impl Into<PathBuf>,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Self {
        Self { program: program.into(), arguments: arguments.into_iter().map(Into::into).collect() }
    }
}
