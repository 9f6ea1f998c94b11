//! The files in a folder of nets.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// A file's path from a folder, written alike on every system.
pub fn name_in(folder: &Path, file: &Path) -> String {
    file.strip_prefix(folder).unwrap_or(file).to_string_lossy().replace('\\', "/")
}

/// The files under a folder, in order, but for hidden ones and folders of results.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let unreadable = Error::file("read", &folder);
        for entry in folder.read_dir().map_err(&unreadable)? {
            let entry = entry.map_err(&unreadable)?;
            let name = entry.file_name().to_string_lossy().into_owned();
            match entry.file_type().map_err(&unreadable)?.is_dir() {
                _ if name.starts_with('.') => {}
                true if name == "output" || name == "target" => {}
                true => folders.push(entry.path()),
                false => files.extend(Some(entry.path()).filter(|path| path.is_file())),
            }
        }
    }
    files.sort();
    Ok(files)
}
