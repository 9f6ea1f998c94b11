//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};

static HAPPENED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C cancels the work at hand. A second one ends the program.
pub fn catch() {
    handle(|| {
        if HAPPENED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

/// From now on, Ctrl-C cancels the work at hand, and never ends the program.
pub fn catch_all() {
    handle(|| HAPPENED.store(true, Ordering::Relaxed));
}

fn handle(handler: fn()) {
    if let Err(error) = ctrlc::set_handler(handler) {
        tracing::debug!("Ctrl-C is not caught anew: {error}");
    }
}

pub fn happened() -> bool {
    HAPPENED.load(Ordering::Relaxed)
}

/// Lets new work run after a Ctrl-C.
pub fn forget() {
    HAPPENED.store(false, Ordering::Relaxed);
}
