//! Writing nets and pictures.

mod alone;
mod checkers;
pub mod export;
pub mod files;
pub mod format;
mod neighbourhood;
mod scene;
pub mod target;
mod watched;
