//! Both sides of the ABI, for [`export_slicer!`](crate::export_slicer) and `pnslice-host` alone.
#![allow(unsafe_code, missing_docs)]

mod call;
mod convert;
mod export;

pub use call::{call, describe};
pub use export::{entry, no_extension};
pub use pnslice_abi as abi;
