//! Both sides of the ABI, for [`export_slicer!`](crate::export_slicer) and `pnslice-host` alone.
#![allow(unsafe_code, missing_docs)]

mod call;
mod convert;
mod export;
mod goal;
mod reduction;

pub use call::{call, call_reducer, describe, reducers};
pub use export::{entry, no_extension, offer_reducers, reducer_entry};
pub use pnslice_abi as abi;
