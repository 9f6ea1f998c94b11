//! One file for each command. `bench`, `serve` and PN-Suite's commands have folders of their own.

pub mod check_plugin;
pub mod convert;
pub mod info;
pub mod list;
pub mod manual;
pub mod new_plugin;
pub mod props;
pub mod run;
pub mod slice;
