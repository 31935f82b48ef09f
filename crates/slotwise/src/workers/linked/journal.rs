//! The way back to an earlier plan, at a cost that grows only with what has moved since.

use super::jobs::Spot;

pub(super) struct Journal {
    /// The jobs that have moved, with the spots that they had.
    moved: Vec<(usize, Option<Spot>)>,
    has_moved: Vec<bool>,
}

impl Journal {
    pub fn new(jobs: usize) -> Self {
        Self { moved: Vec::new(), has_moved: vec![false; jobs] }
    }

    pub fn note(&mut self, job: usize, old: &Option<Spot>) {
        if !std::mem::replace(&mut self.has_moved[job], true) {
            self.moved.push((job, old.clone()));
        }
    }

    /// Returns the old spots, and begins anew from the present plan.
    pub fn take(&mut self) -> Vec<(usize, Option<Spot>)> {
        for (job, _) in self.moved.iter() {
            self.has_moved[*job] = false;
        }
        std::mem::take(&mut self.moved)
    }
}
