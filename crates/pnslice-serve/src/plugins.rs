//! The algorithms, as their files are now.

use std::sync::{Arc, Mutex, PoisonError};

use pnslice_api::Algorithms;

pub struct Plugins(Mutex<Version>);

#[derive(Clone)]
pub struct Version {
    pub algorithms: Arc<Algorithms>,
    /// How often the algorithms were loaded anew.
    pub number: u64,
}

impl Plugins {
    pub fn new(algorithms: &Algorithms) -> Self {
        Self(Mutex::new(Version { algorithms: Arc::new(algorithms.clone()), number: 0 }))
    }

    /// Loads the algorithms anew if a plugin's file has changed. A plugin that no longer loads is one
    /// of their problems until its file changes again.
    pub fn current(&self) -> pnslice_api::Result<Version> {
        let mut version = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if version.algorithms.is_outdated() {
            version.algorithms = Arc::new(version.algorithms.reloaded()?);
            version.number += 1;
        }
        Ok(version.clone())
    }
}
