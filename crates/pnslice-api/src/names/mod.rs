//! From what a user types to the nodes of a net, and back.

pub mod captions;
pub mod conditions;
mod directory;
pub mod finder;
pub mod formulas;
pub mod labels;
pub mod lists;
pub mod nearest;
mod short;
pub mod traces;
