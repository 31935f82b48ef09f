//! Solves the relaxation of `hall` for each stretch of time in which some limit is overfull.

use super::hall::Hall;
use super::layout::{Classes, Layout};
use crate::support::limits::Watch;
use crate::workers::packing::{Minimise, PackingSearch};
use rayon::prelude::*;
use std::ops::Range;

struct Crowd {
    positions: Range<usize>,
    search: Option<PackingSearch>,
    /// No plan loses less here.
    least: i64,
    /// The best choice of rows so far, and what it loses.
    chosen: Vec<bool>,
    reached: i64,
}

pub(crate) struct Relaxation {
    hall: Hall,
    crowds: Vec<Crowd>,
}

impl Relaxation {
    pub fn new(layout: &Layout) -> Self {
        let hall = Hall::new(layout);
        let crowd = |positions| Crowd { positions, search: None, least: 0, chosen: Vec::new(), reached: i64::MAX };
        Self { crowds: hall.stretches(layout).into_iter().map(crowd).collect(), hall }
    }

    /// Disjoint runs of positions, each with what any plan loses there.
    pub fn losses(&self) -> impl Iterator<Item = (Range<usize>, i64)> {
        self.crowds.iter().map(|crowd| (crowd.positions.clone(), crowd.least))
    }

    pub fn least_loss(&self) -> i64 {
        self.crowds.iter().map(|crowd| crowd.least).sum()
    }

    /// What the choice of [`chosen`](Self::chosen) loses.
    pub fn reached_loss(&self) -> i64 {
        self.crowds.iter().map(|crowd| crowd.reached).fold(0, i64::saturating_add)
    }

    pub fn is_solved(&self) -> bool {
        self.crowds.iter().all(|crowd| crowd.least >= crowd.reached)
    }

    /// Whether the position is part of any overfull limit.
    pub fn concerns(&self, layout: &Layout, position: usize) -> bool {
        self.hall.concerns(layout, position)
    }

    /// For each position, whether the relaxation places it.
    pub fn chosen(&self, layout: &Layout) -> Vec<bool> {
        let mut chosen = vec![true; layout.len()];
        for crowd in &self.crowds {
            chosen[crowd.positions.start..][..crowd.chosen.len()].copy_from_slice(&crowd.chosen);
        }
        chosen
    }

    /// Goes on for about this much work, shared among the crowds by their size. `classes` is a plan.
    pub fn run(&mut self, layout: &Layout, classes: &Classes, work: u64, watch: &Watch) {
        let Self { hall, crowds } = self;
        let open: Vec<&mut Crowd> = crowds.iter_mut().filter(|crowd| crowd.least < crowd.reached).collect();
        let work_per_row = work / open.iter().map(|crowd| crowd.positions.len() as u64).sum::<u64>().max(1);
        open.into_par_iter().with_max_len(1).filter(|_| !watch.is_over()).for_each(|crowd| {
            let positions = crowd.positions.clone();
            let search = crowd
                .search
                .get_or_insert_with(|| hall.packing(layout, positions, classes).search(Minimise::Loss, true));
            let packed = search.run(work_per_row * crowd.positions.len() as u64, watch);
            (crowd.least, crowd.reached) = (packed.least, packed.reached);
            crowd.chosen = packed.choices.iter().map(Option::is_some).collect();
            crowd.search.take_if(|_| packed.least >= packed.reached);
        });
    }
}
