//! Reading the files that a command names.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use pnslice_formats::{Cause, Document, ReadError, ReadOptions};

use crate::arguments::Global;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a net from a file, or from standard input for `-`.
pub fn net(path: &Path, global: &Global) -> Result<Document> {
    let started = Instant::now();
    let mut options = ReadOptions::default();
    (options.net, options.limits) = (global.net_id.clone(), global.limits());
    let document = if is_standard_stream(path) {
        pnslice_formats::read(io::stdin().lock(), &options)
            .map_err(|error| error.in_file(Path::new("standard input")))?
    } else {
        pnslice_formats::read_path(path, &options)?
    };
    tracing::info!("read {} in {:.1?}", path.display(), started.elapsed());
    Ok(document)
}

/// Reads a net, and applies the list of `--marking`.
pub fn marked_net(path: &Path, changes: Option<&str>, global: &Global) -> Result<Document> {
    let mut document = net(path, global)?;
    if let Some(list) = changes {
        let marking = crate::names::marking(&document.net, list, global)?;
        document.net.set_marking(marking).context("--marking")?;
    }
    Ok(document)
}

/// Reads a text file, or standard input for `-`, however it was saved.
pub fn text(path: &Path, global: &Global) -> Result<String> {
    let text = if is_standard_stream(path) {
        pnslice_formats::read_text(io::stdin().lock(), global.limits())
    } else {
        File::open(path)
            .map_err(ReadError::from)
            .and_then(|file| pnslice_formats::read_text(file, global.limits()))
    };
    Ok(text.map_err(|error| error.in_file(path))?)
}

/// A file's name without its folder, its `.gz` and its extension.
pub fn stem(path: &Path) -> String {
    let inner = if path.extension().is_some_and(|extension| extension == "gz") {
        path.with_extension("")
    } else {
        path.into()
    };
    match inner.file_stem() {
        Some(stem) if !is_standard_stream(path) => stem.to_string_lossy().into(),
        _ => "stdin".into(),
    }
}

/// The flag that lifts the limit behind an error, if one does.
pub fn hint(error: &anyhow::Error) -> &'static str {
    match error.downcast_ref().map(ReadError::cause) {
        Some(Cause::TooLarge(_)) => "; --max-input-size sets it",
        Some(Cause::TooDeep(_)) => "; --max-depth sets it",
        Some(Cause::TooManyNodes(_)) => "; --max-nodes sets it",
        _ => "",
    }
}
