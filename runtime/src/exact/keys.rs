//! A set of equally long keys, numbered in the order they were added and stored back to back.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

pub(crate) struct Keys {
    width: usize,
    words: Vec<u32>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Keys {
    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), table: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }

    pub fn get(&self, id: u32) -> &[u32] {
        &self.words[id as usize * self.width..][..self.width]
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.table.clear();
    }

    pub fn contains(&self, key: &[u32]) -> bool {
        !self.table.is_empty()
            && self.table.find(self.hasher.hash_one(key), |&id| self.get(id) == key).is_some()
    }

    /// The number of `key`, and whether it is new.
    pub fn add(&mut self, key: &[u32]) -> (u32, bool) {
        let Self { width, words, table, hasher } = self;
        let (next, stored) = (table.len() as u32, |&id: &u32| &words[id as usize * *width..][..*width]);
        match table.entry(hasher.hash_one(key), |id| stored(id) == key, |id| hasher.hash_one(stored(id))) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                entry.insert(next);
                words.extend_from_slice(key);
                (next, true)
            }
        }
    }

    /// The most memory that the set can take by the time it has one more key.
    pub fn peak_bytes(&self) -> usize {
        let is_full = self.table.len() == self.table.capacity();
        peak_bytes(&self.words, self.width) + self.table.allocation_size() * if is_full { GROWTH } else { 1 }
    }
}

/// A list that grows needs its old room and twice as much at once.
const GROWTH: usize = 3;

/// The most memory that `list` can take by the time it has `more` items.
pub(super) fn peak_bytes<T>(list: &Vec<T>, more: usize) -> usize {
    size_of::<T>() * list.capacity() * if list.len() + more > list.capacity() { GROWTH } else { 1 }
}
