//! Thins a set that fails until each member is needed for that.

use super::question::Fit;
use crate::support::limits::Watch;

/// A run that cannot be dropped is followed by one this many times shorter.
const SHORTER_AFTER_FAILURE: usize = 4;

/// The members of a failing set.
pub(super) struct Thinning {
    /// Without any one of these, the rest fit.
    pub needed: Vec<usize>,
    /// The last is tried first.
    pub undecided: Vec<usize>,
}

impl Thinning {
    pub fn new(members: Vec<usize>) -> Self {
        Self { needed: Vec::new(), undecided: members }
    }

    /// Drops members, in runs that begin with this length and grow with success, for as long as the rest still fail.
    pub fn pass(&mut self, mut run: usize, attempt: impl Fn(&[usize]) -> Fit, watch: &Watch) {
        let mut unclear = Vec::new();
        while !self.undecided.is_empty() && !watch.is_over() {
            let kept = self.undecided.len().saturating_sub(run);
            match attempt(&[&self.needed, &unclear, &self.undecided[..kept]].concat()) {
                Fit::No => {
                    self.undecided.truncate(kept);
                    run *= 2;
                }
                _ if run > 1 => run = (run / SHORTER_AFTER_FAILURE).max(1),
                Fit::Yes => self.needed.extend(self.undecided.pop()),
                Fit::Unknown => unclear.extend(self.undecided.pop()),
            }
        }
        self.undecided.extend(unclear);
    }

    /// All that are left. They still fail.
    pub fn into_members(self) -> Vec<usize> {
        [self.needed, self.undecided].concat()
    }
}
