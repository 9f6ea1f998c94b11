//! The command that is checked.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::tree;

/// Runs the command with `--json`, and returns its exit code and its report or its complaint.
pub fn pnslice(arguments: &[&dyn AsRef<std::ffi::OsStr>]) -> Result<(i32, Value)> {
    let output = Command::new(tree::release_folder()?.join("pnslice"))
        .args(arguments)
        .arg("--json")
        .output()?;
    let report = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| String::from_utf8_lossy(&output.stderr).into());
    Ok((output.status.code().context("pnslice was killed")?, report))
}
