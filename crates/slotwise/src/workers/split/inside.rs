//! How many events lie between two cuts.

use super::cuts::{Between, Cuts};

/// The triangle of counts has about this many entries at most, 64 MB. Beyond that it skips right cuts.
const MOST_COUNTS: usize = 32_000_000;

pub(super) struct Inside {
    /// Every `2^skip`th right cut has a row of counts, which stop at the greatest 16-bit number.
    skip: u32,
    counts: Vec<u16>,
    /// The events' left cuts in the order of their right ones, and for each cut how many have ended by it.
    lefts: Vec<u32>,
    ended: Vec<usize>,
}

impl Inside {
    pub fn new(cuts: &Cuts) -> Self {
        let entries = (cuts.count as u64).pow(2) / 2;
        Self::skipping(cuts, entries.div_ceil(MOST_COUNTS as u64).next_power_of_two().ilog2())
    }

    fn skipping(cuts: &Cuts, skip: u32) -> Self {
        let mut events = cuts.events.clone();
        events.sort_unstable_by_key(|event| event.right);
        let lefts = events.iter().map(|event| event.left).collect();
        let mut events = events.into_iter().peekable();
        let rights = || (0..cuts.count).step_by(1 << skip);
        let (mut counts, mut row) = (Vec::with_capacity(rights().map(|right| right + 1).sum()), vec![0u16; cuts.count]);
        for right in rights() {
            while let Some(Between { left, .. }) = events.next_if(|event| event.right as usize <= right) {
                for count in &mut row[..=left as usize] {
                    *count = count.saturating_add(1);
                }
            }
            counts.extend_from_slice(&row[..=right]);
        }
        Self { skip, counts, lefts, ended: cuts.ended() }
    }

    #[inline]
    pub fn between(&self, left: u32, right: u32) -> u16 {
        let row = right as usize >> self.skip;
        let (counted_until, row_start) = (row << self.skip, row + ((row * row.saturating_sub(1) / 2) << self.skip));
        let counted = if left as usize <= counted_until { self.counts[row_start + left as usize] } else { 0 };
        let later = &self.lefts[self.ended[counted_until]..self.ended[right as usize]];
        counted.saturating_add(later.iter().filter(|&&own| own >= left).count().try_into().unwrap_or(u16::MAX))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_do_not_depend_on_the_rows_that_are_skipped() {
        let mut random = fastrand::Rng::with_seed(1);
        let spans: Vec<_> = (0..90).map(|_| random.i64(0..400)).collect();
        let spans: Vec<_> = spans.into_iter().map(|start| [start, start + random.i64(1..30)]).collect();
        let cuts = Cuts::new(&spans, |_| false);
        for inside in (0..4).map(|skip| Inside::skipping(&cuts, skip)) {
            for (left, right) in (0..cuts.count as u32).flat_map(|right| (0..=right).map(move |left| (left, right))) {
                let within = cuts.events.iter().filter(|event| event.left >= left && event.right <= right);
                assert_eq!(usize::from(inside.between(left, right)), within.count());
            }
        }
    }
}
