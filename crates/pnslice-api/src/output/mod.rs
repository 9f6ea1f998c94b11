//! Writing nets and pictures.

mod checkers;
pub mod export;
pub mod files;
pub mod format;
mod neighbourhood;
mod scene;
pub mod target;
mod watched;
