//! The properties of a net, and what becomes of them in a slice.

pub mod baseline;
pub mod ending;
pub mod graph;
pub mod study;
pub mod unbound;
pub mod words;
