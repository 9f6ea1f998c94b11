//! Two small containers for the inner loops.

use std::ops::Index;

use super::{bytes_of, grow_gently};

/// Many lists in one allocation.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Adds a list and returns its index.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> u32 {
        let list = list.into_iter();
        grow_gently(&mut self.items, list.size_hint().0);
        grow_gently(&mut self.starts, 1);
        self.items.extend(list);
        self.starts.push(self.items.len());
        self.starts.len() as u32 - 2
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all lists.
    pub fn total(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes_of(&self.starts) + bytes_of(&self.items)
    }

    /// For each of `count` keys, what `entry` makes of the items with that key and their list.
    pub fn inverted<U: Copy + Default>(
        &self,
        count: usize,
        entry: impl Fn(u32, &T) -> Option<(u32, U)>,
    ) -> Lists<U> {
        let entries = || {
            (0..self.len() as u32).flat_map(|list| self[list].iter().map(move |item| (list, item)))
        };
        let mut starts = vec![0; count + 2];
        entries()
            .filter_map(|(list, item)| entry(list, item))
            .for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![U::default(); starts.pop().unwrap_or(0)];
        entries().filter_map(|(list, item)| entry(list, item)).for_each(|(key, value)| {
            items[starts[key as usize + 1]] = value;
            starts[key as usize + 1] += 1;
        });
        Lists { starts, items }
    }

    pub fn sort_each_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        for range in self.starts.windows(2) {
            self.items[range[0]..range[1]].sort_by_key(&key);
        }
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        let range = &self.starts[list as usize..list as usize + 2];
        &self.items[range[0]..range[1]]
    }
}

/// A set of indices that is emptied in constant time.
#[derive(Clone, Debug)]
pub struct Stamps {
    stamps: Vec<u32>,
    now: u32,
}

impl Stamps {
    pub fn new(universe: usize) -> Self {
        Self { stamps: vec![0; universe], now: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.now == u32::MAX {
            self.stamps.fill(0);
            self.now = 0;
        }
        self.now += 1;
    }

    /// Adds an index, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, index: u32) -> bool {
        std::mem::replace(&mut self.stamps[index as usize], self.now) != self.now
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.stamps[index as usize] == self.now
    }
}
