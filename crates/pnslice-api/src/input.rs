//! The files that a user names.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use pnslice_formats::{Limits, ReadError};

use crate::error::Result;

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a text file, or standard input for `-`, however it was saved.
pub fn read_text(path: &Path, limits: Limits) -> Result<String> {
    let text = if is_standard_stream(path) {
        pnslice_formats::read_text(io::stdin().lock(), limits)
    } else {
        File::open(path)
            .map_err(ReadError::from)
            .and_then(|file| pnslice_formats::read_text(file, limits))
    };
    Ok(text.map_err(|error| error.in_file(path))?)
}

/// A file's name without its folder, its `.gz` and its extension.
pub fn stem(path: &Path) -> String {
    match unzipped(path).file_stem() {
        Some(stem) if !is_standard_stream(path) => stem.to_string_lossy().into(),
        _ => "stdin".into(),
    }
}

/// A file's extension under its `.gz`, if that is a short run of letters and digits.
pub fn extension(path: &Path) -> Option<String> {
    let extension = unzipped(path).extension()?.to_str()?.to_owned();
    let is_plain = extension.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    (is_plain && (1..=16).contains(&extension.len())).then_some(extension)
}

fn unzipped(path: &Path) -> PathBuf {
    let is_zipped = path.extension().is_some_and(|extension| extension == "gz");
    if is_zipped { path.with_extension("") } else { path.into() }
}
