//! What a foreign plugin says that no replay can check: that there is no run, or none shorter.

use pnslice_core::TransitionId;

/// What the library's own prover makes of a foreign plugin's "never" or "shortest".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The prover has proved it too.
    Confirmed,
    /// The prover could not tell in its time, so it stays the plugin's claim.
    Unconfirmed,
    /// This run shows it wrong.
    Refuted(Vec<TransitionId>),
}

impl Claim {
    /// The claim's standing in a word.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Unconfirmed => "unconfirmed",
            Self::Refuted(_) => "refuted",
        }
    }
}
