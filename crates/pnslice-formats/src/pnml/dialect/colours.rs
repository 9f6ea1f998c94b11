//! The refusal of coloured nets.

use crate::Cause;

pub fn refusal(evidence: &str) -> Cause {
    Cause::Unsupported(format!("colours ({evidence}; unfold the net first)"))
}
