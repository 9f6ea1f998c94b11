//! A dynamic library that has nothing to do with pnslice.

pub fn answer() -> u32 {
    42
}
