//! The fingerprints that results files hold.

use std::path::Path;

pub use pnslice_api::fingerprint::of;

use crate::error::{Error, Result};

pub fn of_file(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(Error::file("read", path))?;
    Ok(format!("{:016x}", of([bytes])))
}
