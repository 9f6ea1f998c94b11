//! The last few things that the server was asked to keep.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Shelf<T> {
    room: usize,
    /// The most recently used come last.
    items: Mutex<VecDeque<(String, Arc<T>)>>,
}

impl<T> Shelf<T> {
    pub fn new(room: usize) -> Self {
        Self { room, items: Mutex::default() }
    }

    /// Keeps an item, in place of the least recently used, and returns its key.
    pub fn put(&self, item: Arc<T>) -> String {
        let key = format!("{:016x}", fastrand::u64(..));
        let mut items = self.items.lock().unwrap_or_else(PoisonError::into_inner);
        if items.len() == self.room {
            items.pop_front();
        }
        items.push_back((key.clone(), item));
        key
    }

    pub fn get(&self, key: &str) -> Option<Arc<T>> {
        let mut items = self.items.lock().unwrap_or_else(PoisonError::into_inner);
        let at = items.iter().position(|(known, _)| known == key)?;
        let entry = items.remove(at)?;
        let item = Arc::clone(&entry.1);
        items.push_back(entry);
        Some(item)
    }
}
