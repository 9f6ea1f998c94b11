//! Results that are written down as they come.

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::results::{Header, Results, Row, append, whole_lines};

/// Renames earlier results, which may have taken days, to a free numbered name, and returns that
/// name.
pub fn set_aside(path: &Path) -> Result<Option<PathBuf>> {
    if !path.exists() {
        return Ok(None);
    }
    let _held = open_locked(path)?;
    let mut names = (1..).map(|number| path.with_added_extension(number.to_string()));
    let free = names.find(|other| !other.exists()).unwrap_or_default();
    fs::rename(path, &free).map_err(Error::file("rename", path))?;
    Ok(Some(free))
}

fn open_locked(path: &Path) -> Result<File> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let file =
        folder.and_then(|()| OpenOptions::new().read(true).append(true).create(true).open(path));
    let file = file.map_err(Error::file("write", path))?;
    // Some cluster file systems have no locks, and the run goes on without one.
    match file.try_lock() {
        Err(fs::TryLockError::WouldBlock) => Err(Error::Locked(path.into())),
        _ => Ok(file),
    }
}

/// The results so far, and perhaps the file that they are appended to.
pub struct Journal {
    pub(crate) results: Results,
    file: Option<(File, PathBuf)>,
}

impl Journal {
    pub fn in_memory(header: Header) -> Self {
        Self { results: Results { header, rows: BTreeMap::new() }, file: None }
    }

    /// Goes on from the results in a file, or starts it. [`set_aside`] makes room for a new run.
    pub fn open(path: &Path, header: Header) -> Result<Self> {
        let (mut file, mut bytes) = (open_locked(path)?, Vec::new());
        file.read_to_end(&mut bytes).map_err(Error::file("read", path))?;
        let mut journal = Self::in_memory(header);
        let kept = whole_lines(&bytes);
        if kept > 0 {
            let earlier = Results::parse(&bytes, path)?;
            journal.results.header.require_same(&earlier.header, path)?;
            journal.results = earlier;
        }
        file.set_len(kept as u64).map_err(Error::file("write", path))?;
        if kept == 0 {
            append(&mut file, &journal.results.header).map_err(Error::file("write", path))?;
        }
        Ok(Self { file: Some((file, path.into())), ..journal })
    }

    /// Adds the rows of one case in one write, since they were checked against each other.
    pub(crate) fn record(&mut self, rows: Vec<Row>) -> Result<()> {
        if let Some((file, path)) = &mut self.file {
            let mut lines = Vec::new();
            let spelled = rows.iter().try_for_each(|row| append(&mut lines, row));
            spelled.and_then(|()| file.write_all(&lines)).map_err(Error::file("write", path))?;
        }
        rows.into_iter().try_for_each(|row| self.results.add(row))
    }
}
