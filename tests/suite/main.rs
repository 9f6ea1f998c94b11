//! The integration tests, in one binary. They build the command and the libraries first.

mod analysis;
mod bench;
mod client;
mod command_line;
mod dialects;
mod formulas;
mod guides;
mod harness;
mod legacy;
mod library;
mod outside;
mod pictures;
mod plugins;
mod refusals;
mod released;
mod round_trip;
mod search;
mod server;
mod slicers;
mod token_game;
mod wording;
