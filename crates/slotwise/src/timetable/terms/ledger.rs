//! The numbers that a move changes, kept so that the move can be taken back.

use crate::support::levels::{Costs, LEVELS};

pub(crate) type Scales = [f32; LEVELS];

/// Words with a journal of their old values.
#[derive(Clone)]
pub(crate) struct Memory {
    words: Vec<i64>,
    journal: Vec<(usize, i64)>,
}

impl Memory {
    pub fn new(words: usize) -> Self {
        Self { words: vec![0; words], journal: Vec::new() }
    }

    #[inline]
    pub fn get(&self, at: usize) -> i64 {
        self.words[at]
    }

    pub fn words(&self, from: usize, count: usize) -> &[i64] {
        &self.words[from..from + count]
    }

    #[inline]
    pub fn set(&mut self, at: usize, value: i64) {
        self.journal.push((at, std::mem::replace(&mut self.words[at], value)));
    }

    /// Returns the new value.
    #[inline]
    pub fn add(&mut self, at: usize, amount: i64) -> i64 {
        let value = self.words[at] + amount;
        self.set(at, value);
        value
    }

    /// Adds 1 or -1 to a count. Returns the same if the count has left or reached 0, and else 0.
    #[inline]
    pub fn count(&mut self, at: usize, sign: i64) -> i64 {
        if self.add(at, sign) == i64::from(sign > 0) { sign } else { 0 }
    }

    #[inline]
    pub fn keep(&mut self) {
        self.journal.clear();
    }

    #[inline]
    pub fn take_back(&mut self) {
        for &(at, value) in self.journal.iter().rev() {
            self.words[at] = value;
        }
        self.journal.clear();
    }
}

/// What a plan costs, and what the move at hand has done to that.
///
/// Each cost belongs to a *concern*, such as one teacher's idle time on one day. A search may weigh the concerns.
#[derive(Clone)]
pub(crate) struct Ledger {
    pub costs: Costs,
    /// For each concern. Empty if the search does not weigh them.
    pub weights: Vec<f32>,
    /// What a unit of cost counts on each level, before its weight.
    pub scales: Scales,
    /// The move's change of the weighted costs.
    pub strain: f32,
    /// How much more uneven it has made the spreads that are out of their limits, by their prices on the last level.
    pub tilt: f64,
    objective: usize,
    /// The concerns whose costs the move has raised, with the level.
    pub raised: Vec<(u32, usize)>,
}

impl Ledger {
    pub const SAME_SCALES: Scales = [1.0; LEVELS];

    pub fn new(costs: Costs, objective: usize) -> Self {
        Self {
            costs,
            weights: Vec::new(),
            scales: Self::SAME_SCALES,
            strain: 0.0,
            tilt: 0.0,
            objective,
            raised: Vec::new(),
        }
    }

    #[inline]
    pub fn charge(&mut self, concern: u32, level: usize, cost: i64) {
        self.costs[level] += cost;
        if !self.weights.is_empty() && cost != 0 {
            self.weigh(concern, level, cost);
        }
    }

    /// Like a cost, but only for the searches' guidance.
    pub fn lean(&mut self, concern: u32, level: usize, amount: f64) {
        self.tilt += if level == self.objective { amount } else { 0.0 };
        if !self.weights.is_empty() {
            self.strain += self.weights[concern as usize] * self.scales[level] * amount as f32;
        }
    }

    #[inline]
    pub fn weigh(&mut self, concern: u32, level: usize, cost: i64) {
        self.strain += self.weights[concern as usize] * self.scales[level] * cost as f32;
        if cost > 0 {
            self.raised.push((concern, level));
        }
    }
}
