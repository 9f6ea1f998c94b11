//! The integration tests, in one binary. They build the command and the libraries first.

mod bench;
mod checkers;
mod checkup;
mod client;
mod colours;
mod command_line;
mod conditions;
mod files;
mod formulas;
mod guides;
mod harness;
mod imports;
mod legacy;
mod library;
mod limits;
mod names;
mod outside;
mod pictures;
mod plugins;
mod preservation;
#[cfg(unix)]
mod programs;
mod reducers;
mod referee;
mod released;
mod server;
mod slicers;
mod temporal;
mod token_game;
mod wording;
mod writing;
