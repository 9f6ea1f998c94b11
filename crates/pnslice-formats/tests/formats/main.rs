//! Reading and writing, on small files of our own.

mod dialects;
mod refusals;
mod round_trip;
