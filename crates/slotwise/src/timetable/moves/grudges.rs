//! How often two items have ousted each other.
//!
//! Weights tell which items are hard to place, but not which of them only take turns at one place. So to oust an item
//! weighs the more, the more often these two have done that before: after the conflict-based statistics of Müller, Barták
//! and Rudová.

use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// What each ousting adds, as a part of the ousted item's weight. Exams that only just fit do as well with half of it,
/// and the hardest schools with five times as much.
const RISE: f32 = 0.02;
/// Pairs are hashed into so many places for each item, up to a table that still fits a core's cache. Two pairs that share
/// a place only blur the advice.
const PLACES_PER_ITEM: usize = 256;
const MOST_PLACES: usize = 1 << 16;

pub(crate) struct Grudges {
    /// Empty until the first item is ousted.
    parts: Vec<f32>,
    places: usize,
}

impl Grudges {
    pub fn new(items: usize) -> Self {
        Self { parts: Vec::new(), places: (PLACES_PER_ITEM * items).next_power_of_two().min(MOST_PLACES) }
    }

    #[inline]
    fn place(&self, first: u32, second: u32) -> usize {
        let pair = (first.min(second), first.max(second));
        FxBuildHasher.hash_one(pair) as usize & (self.places - 1)
    }

    /// The part of its weight that is added if one of the two ousts the other.
    #[inline]
    pub fn between(&self, first: u32, second: u32) -> f32 {
        self.parts.get(self.place(first, second)).copied().unwrap_or(0.0)
    }

    pub fn note(&mut self, first: u32, second: u32) {
        self.parts.resize(self.places, 0.0);
        let place = self.place(first, second);
        self.parts[place] += RISE;
    }

    /// Keeps this part of each.
    pub fn fade(&mut self, kept: f32) {
        for part in &mut self.parts {
            *part *= kept;
        }
    }
}
