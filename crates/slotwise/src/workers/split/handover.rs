//! Splits in which one venue finishes before the other begins, in O(n) after sorting.

use super::cuts::{Between, Cuts};

pub(crate) struct Handover {
    /// For each cut, the events that end by it and those that start from it.
    pub sizes: Vec<(usize, usize)>,
}

impl Handover {
    pub fn new(cuts: &Cuts) -> Self {
        Self { sizes: cuts.ended().into_iter().zip(cuts.mirrored().ended().into_iter().rev()).collect() }
    }

    fn values(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.sizes.iter().map(|&(first, second)| first.min(second))
    }

    /// The venue of each stretch between neighbouring cuts in the best split; of those, the one with most events.
    pub fn owners(&self) -> Vec<usize> {
        let merit = |&cut: &usize| (self.sizes[cut].0.min(self.sizes[cut].1), self.sizes[cut].0 + self.sizes[cut].1);
        let best = (0..self.sizes.len()).max_by_key(merit).unwrap_or(0);
        (0..self.sizes.len() - 1).map(|stretch| usize::from(stretch >= best)).collect()
    }

    /// For each event, the best value among the cuts that spare it.
    pub fn forced(&self, cuts: &Cuts) -> Vec<usize> {
        let running_best = |best: &mut usize, value: usize| {
            *best = value.max(*best);
            Some(*best)
        };
        let up_to: Vec<usize> = self.values().scan(0, running_best).collect();
        let from_end: Vec<usize> = self.values().rev().scan(0, running_best).collect();
        cuts.events
            .iter()
            .map(|&Between { left, right }| up_to[left as usize].max(from_end[cuts.last() - right as usize]))
            .collect()
    }
}
