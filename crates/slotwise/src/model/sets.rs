//! Sets of classes, by number.

use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// Numbers sets of classes, keeping each once.
#[derive(Default)]
pub(crate) struct SetTable {
    sets: Vec<Vec<u32>>,
    by_hash: FxHashMap<u64, u32>,
}

impl SetTable {
    pub fn number(&mut self, set: Vec<u32>) -> u32 {
        let known = self.by_hash.entry(FxBuildHasher.hash_one(&set)).or_insert(self.sets.len() as u32);
        if self.sets.get(*known as usize) != Some(&set) {
            *known = self.sets.len() as u32;
            self.sets.push(set);
        }
        *known
    }

    pub fn get(&self, number: u32) -> &[u32] {
        &self.sets[number as usize]
    }

    pub fn into_sets(self) -> Vec<Vec<u32>> {
        self.sets
    }
}

impl From<Vec<Vec<u32>>> for SetTable {
    fn from(sets: Vec<Vec<u32>>) -> Self {
        Self { by_hash: sets.iter().map(|set| FxBuildHasher.hash_one(set)).zip(0..).collect(), sets }
    }
}
