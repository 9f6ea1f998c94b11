//! PN-Suite's two programs, with their arguments, report lines, JSON keys and file names.

mod lists;
pub mod prop;
pub mod slicer;
