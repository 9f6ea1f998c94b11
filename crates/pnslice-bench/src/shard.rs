//! A part of a bench's cases, for one machine of several.

use std::str::FromStr;

/// One of several parts of the cases. It parses from `I/N`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shard {
    /// Counted from 1.
    pub number: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(number, count)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        });
        parts
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("expected I/N with I from 1 to N, such as 2/3")
    }
}
