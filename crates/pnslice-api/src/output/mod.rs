//! Writing nets and pictures.

pub mod export;
pub mod files;
pub mod format;
pub mod target;
