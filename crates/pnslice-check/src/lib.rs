//! Tests the promises of a slicer or a reducer against brute force and against single runs, on
//! random nets.
//!
//! A check fails only on a definite counter-example. Where a net is too large to explore, it
//! passes. Nothing here shares code with the searches that it tests.

pub mod brute;
mod case;
mod claims;
mod goals;
mod grown;
mod levels;
mod promises;
mod reducible;
mod shrink;
mod stutter;

pub use case::{Case, random_run};
pub use claims::{check_against, check_form, list, up_to_aim};
pub use goals::shortest_to;
pub use levels::{check_level, level_coverage};
pub use promises::{Coverage, TESTED, check, coverage};
pub use shrink::{shrink, shrink_until};
