//! FNV-1a. Results files hold it, so it must stay the same in every release.

use std::path::Path;

use crate::error::{Error, Result};

pub fn of(texts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    texts.into_iter().fold(0xcbf2_9ce4_8422_2325, |hash, text| {
        text.as_ref().iter().chain(&[0xff]).fold(hash, step)
    })
}

pub fn of_file(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(Error::file("read", path))?;
    Ok(format!("{:016x}", of([bytes])))
}
