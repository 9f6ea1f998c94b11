//! The refusal of colours in a net whose type is not one of the standard's coloured ones.

use crate::Cause;

pub fn refusal(evidence: &str) -> Cause {
    Cause::Unsupported(format!("colours ({evidence}; unfold the net first)"))
}
