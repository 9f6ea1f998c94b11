//! Unfolding. It first finds the colours that each place may hold and the bindings that those allow,
//! as if tokens were never used up, and then writes a node for each.

mod closure;
mod held;
mod plan;
mod write;

use pnslice_core::{BuildError, Net};

use crate::bag::Undefined;
use crate::{ColouredNet, Origins};

/// How large an unfolding may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    pub nodes: usize,
    pub bytes: u64,
}

impl Limits {
    pub fn new(nodes: usize, bytes: u64) -> Self {
        Self { nodes: nodes.min(i32::MAX as usize), bytes }
    }
}

/// Why a net was not unfolded. A `node` is in words, such as `place "Think"`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnfoldError {
    #[error("the unfolded net passes the limit of {limit} nodes, mostly through {node}")]
    TooManyNodes { node: String, limit: usize },
    #[error("the unfolded net needs more than {} MiB, mostly for {node}", bytes >> 20)]
    TooManyBytes { node: String, bytes: u64 },
    #[error("{node} has too many bindings to try")]
    TooManyTries { node: String },
    #[error("{node} has more colours than 64 bits can number")]
    TooManyColours { node: String },
    #[error("{node} may subtract a colour that is not there, which is not defined")]
    Negative { node: String },
    #[error("{node} has more tokens of one colour than 64 bits hold")]
    Overflow { node: String },
    #[error(transparent)]
    Net(#[from] BuildError),
}

impl UnfoldError {
    fn undefined(why: Undefined, node: String, limits: Limits) -> Self {
        match why {
            Undefined::Negative => Self::Negative { node },
            Undefined::Overflow => Self::Overflow { node },
            Undefined::TooManyColours if limits.colours() == limits.nodes => {
                Self::TooManyNodes { node, limit: limits.nodes }
            }
            Undefined::TooManyColours => Self::TooManyBytes { node, bytes: limits.bytes },
        }
    }
}

/// About what a node and an arc take while the net is built.
const NODE_BYTES: u64 = 120;
const ARC_BYTES: u64 = 44;

impl Limits {
    /// The most colours that one arc or marking may have.
    fn colours(self) -> usize {
        self.nodes.min((self.bytes / NODE_BYTES).try_into().unwrap_or(usize::MAX))
    }
}

/// The place/transition net with the same markings and firings.
pub fn unfold(
    coloured: ColouredNet,
    limits: Limits,
) -> Result<(Net<'static>, Origins), UnfoldError> {
    let (net, layout) = write::write(closure::Closure::of(&coloured, limits)?)?;
    Ok((net, Origins { coloured, layout }))
}
