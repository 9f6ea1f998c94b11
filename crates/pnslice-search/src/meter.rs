//! Work counted in ticks, so that who finishes first does not depend on the clock.

use pnslice_core::{Control, Stop};

/// A tick is about one step of an inner loop, so this is well under a millisecond.
const TICKS_BETWEEN_POLLS: u64 = 100_000;

pub struct Meter<'a> {
    control: &'a Control<'a>,
    spent: u64,
    allowed: u64,
    next_poll: u64,
    stop: Option<Stop>,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control<'a>, allowed: u64) -> Self {
        Self { control, spent: 0, allowed, next_poll: 0, stop: None }
    }

    pub fn control(&self) -> &'a Control<'a> {
        self.control
    }

    #[inline]
    pub fn charge(&mut self, ticks: usize) {
        self.spent += ticks as u64;
    }

    /// Lets the work go on for this much longer than it was allowed so far.
    pub fn extend(&mut self, ticks: u64) {
        self.allowed = self.allowed.saturating_add(ticks);
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    /// Whether there are ticks and time left.
    #[inline]
    pub fn running(&mut self) -> bool {
        !self.interrupted() && self.spent < self.allowed
    }

    /// Whether the time is up or the user has cancelled.
    #[inline]
    pub fn interrupted(&mut self) -> bool {
        if self.spent >= self.next_poll {
            self.poll();
        }
        self.stop.is_some()
    }

    /// Fails once the time is up or the user has cancelled.
    #[inline]
    pub fn check(&mut self) -> Result<(), Stop> {
        self.interrupted();
        self.stop.map_or(Ok(()), Err)
    }

    pub fn poll(&mut self) -> Option<Stop> {
        self.next_poll = self.spent + TICKS_BETWEEN_POLLS;
        self.stop = self.stop.or_else(|| self.control.stop());
        self.stop
    }

    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}
