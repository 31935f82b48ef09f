//! Sums of weighted literals that must keep within a limit, and what they rule out as literals become true.

use batsat::{Lit, TheoryArg, lbool};
use std::cmp::Reverse;

/// The work of one look at a term, and of passing a literal on to one of its sums and taking it back.
const WORK_PER_TERM: u64 = 4;
const WORK_PER_USE: u64 = 10;
const NOT_TRUE: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Weighted {
    pub literal: Lit,
    /// Above 0.
    pub weight: i64,
}

struct Sum {
    /// The heaviest first. There is at least one.
    terms: Vec<Weighted>,
    limit: i64,
    /// What the true literals leave of the limit.
    room: i64,
}

#[derive(Clone, Copy)]
struct Occurrence {
    sum: usize,
    weight: i64,
}

#[derive(Default)]
pub(super) struct Sums {
    sums: Vec<Sum>,
    /// For each literal: the sums that it is in, and its place on the trail.
    occurrences: Vec<Vec<Occurrence>>,
    places: Vec<usize>,
    /// The sums that may have something new to rule out.
    unchecked: Vec<usize>,
    pub work: u64,
}

impl Sums {
    /// Makes room for one more literal and its negation.
    pub fn add_literal(&mut self) {
        self.occurrences.extend([Vec::new(), Vec::new()]);
        self.places.extend([NOT_TRUE; 2]);
    }

    /// Returns the number of the sum. No search may be under way.
    pub fn add(&mut self, mut terms: Vec<Weighted>, limit: i64) -> usize {
        let (sum, mut room) = (self.sums.len(), limit);
        terms.sort_by_key(|term| Reverse(term.weight));
        for &Weighted { literal, weight } in &terms {
            self.occurrences[literal.idx() as usize].push(Occurrence { sum, weight });
            if self.places[literal.idx() as usize] != NOT_TRUE {
                room -= weight;
            }
        }
        self.sums.push(Sum { terms, limit, room });
        self.unchecked.push(sum);
        sum
    }

    /// No search may be under way.
    pub fn tighten(&mut self, number: usize, limit: i64) {
        let sum = &mut self.sums[number];
        sum.room -= sum.limit - limit;
        sum.limit = limit;
        self.unchecked.push(number);
    }

    /// Counts a literal that has become true at this place of the trail.
    pub fn count(&mut self, literal: Lit, place: usize) {
        self.places[literal.idx() as usize] = place;
        for occurrence in &self.occurrences[literal.idx() as usize] {
            let sum = &mut self.sums[occurrence.sum];
            sum.room -= occurrence.weight;
            if sum.room < sum.terms[0].weight {
                self.unchecked.push(occurrence.sum);
            }
            self.work += WORK_PER_USE;
        }
    }

    pub fn take_back(&mut self, literal: Lit) {
        self.places[literal.idx() as usize] = NOT_TRUE;
        for occurrence in &self.occurrences[literal.idx() as usize] {
            self.sums[occurrence.sum].room += occurrence.weight;
        }
        // The search goes back only to points at which every sum was checked.
        self.unchecked.clear();
    }

    /// Makes each literal false that has no room, and tells `note` its sum. Fails with a sum that is exceeded.
    pub fn propagate(&mut self, search: &mut TheoryArg, mut note: impl FnMut(Lit, usize)) -> Result<(), usize> {
        while let Some(number) = self.unchecked.pop() {
            let Sum { terms, room, .. } = &self.sums[number];
            if *room < 0 {
                return Err(number);
            }
            for term in terms.iter().take_while(|term| term.weight > *room) {
                self.work += WORK_PER_TERM;
                if search.value(term.literal.var()) == lbool::UNDEF {
                    note(term.literal, number);
                    search.propagate(!term.literal);
                }
            }
        }
        Ok(())
    }

    /// Lists few literals, of those at `places` on the trail, that leave a sum no room for `refused`; or without one,
    /// that exceed it. The literals before `places` always hold, and need no mention.
    pub fn explain(
        &mut self,
        sum: usize,
        refused: Option<Lit>,
        places: std::ops::Range<usize>,
        because: &mut Vec<Lit>,
    ) {
        let Sum { terms, limit, .. } = &self.sums[sum];
        let (mut room, mut candidates) = (*limit, Vec::new());
        for term in terms {
            let place = self.places[term.literal.idx() as usize];
            if Some(term.literal) == refused || place < places.start {
                room -= term.weight;
            } else if place < places.end {
                candidates.push((Reverse(term.weight), place, term.literal));
            }
        }
        self.work += WORK_PER_TERM * (terms.len() + 4 * candidates.len()) as u64;

        candidates.sort_unstable();
        for (Reverse(weight), _, literal) in candidates {
            if room < 0 {
                break;
            }
            room -= weight;
            because.push(literal);
        }
    }
}
