//! Building a net, and changing one.

pub mod draft;
pub mod editor;
