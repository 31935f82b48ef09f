//! Local search that makes room for rows left out.
//!
//! An episode demands more value than the plan has and lets classes overflow meanwhile. Each step moves one row away
//! from a broken limit, where it does least harm; a limit that stays broken weighs more, which pushes the trouble on
//! until it finds room. An episode that fails is undone, so a long timeline never loses in one place what it has
//! gained in another.

use super::layout::{Classes, Layout};
use crate::Value;
use crate::support::limits::Watch;
use fastrand::Rng;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How many of the rows left out are weighed in one step.
const POOL_SAMPLE: usize = 24;
/// How many of those on each side of a row join its episode.
const NEIGHBOURS: usize = 8;
/// An episode that is any shorter seldom succeeds.
const FEWEST_STEPS: u64 = 32;
const STEPS_BETWEEN_CHECKS: u64 = 128;
/// For how many steps a row may not go back.
const TABOO_STEPS: Range<u64> = 2..8;
/// Breaks ties at random, and is less than one unit of weight.
const NOISE: f32 = 0.9;
/// Keeps sums of weights within 32 bits.
const MOST_WEIGHT: i32 = 1 << 20;
const WORK_PER_STEP: u64 = 300;
const WORK_PER_MOVE: u64 = 10;
/// Positions are looked through in blocks of this many, for those that cover a moment; so many moments are remembered.
const BLOCK: usize = 64;
const REMEMBERED_MOMENTS: usize = 4096;

#[derive(Clone, Copy)]
struct Reassignment {
    position: usize,
    class: Option<u32>,
    harm: f32,
}

/// How much it weighs that an episode has not yet gained anything.
#[derive(Clone, Copy)]
struct Urge {
    /// The value of the row that the episode is for.
    unit: f32,
    weight: f32,
}

impl Urge {
    /// Missing the target by any amount counts, and by more counts more.
    fn shortfall(self, gained: Value) -> f32 {
        if gained > 0 { 0.0 } else { self.weight * (1.0 - gained as f32 / self.unit) }
    }
}

pub(crate) struct OverflowSearch<'a> {
    layout: &'a Layout,
    classes: Classes,
    /// By class and moment: the units in use beyond capacity (negative if some are free), and the limit's weight
    /// beyond 1.
    overload: Vec<i32>,
    weight: Vec<i32>,
    weighted: Vec<usize>,
    broken: Vec<usize>,
    /// The rows left out that this episode may bring in.
    pool: Vec<usize>,
    /// The value gained since the last valid plan, and the way back to it.
    gained: Value,
    undo: Vec<(usize, Option<u32>)>,
    /// For each row, where it came from and until which step it may not go back.
    taboo: Vec<(Option<u32>, u64)>,
    clock: u64,
    work: u64,
    latest_end_in_block: Vec<u32>,
    covering: FxHashMap<usize, Vec<u32>>,
    random: Rng,
}

impl<'a> OverflowSearch<'a> {
    pub fn new(layout: &'a Layout, classes: Classes, seed: u64) -> Self {
        let moments = layout.timeline.moments();
        let mut overload = vec![0; layout.capacity.len() * moments];
        for (position, class) in classes.iter().enumerate() {
            let Some(row) = class.map(|class| &mut overload[class as usize * moments..][..moments]) else { continue };
            let covered = layout.timeline.covered(position);
            row[covered.start] += 1;
            if let Some(change) = row.get_mut(covered.end) {
                *change -= 1;
            }
        }
        for (row, capacity) in overload.chunks_mut(moments).zip(&layout.capacity) {
            row[0] -= capacity;
            for moment in 1..moments {
                row[moment] += row[moment - 1];
            }
        }
        Self {
            layout,
            weight: vec![0; overload.len()],
            overload,
            weighted: Vec::new(),
            broken: Vec::new(),
            pool: Vec::new(),
            gained: 0,
            undo: Vec::new(),
            taboo: vec![(None, 0); classes.len()],
            classes,
            clock: 0,
            work: 0,
            latest_end_in_block: layout
                .timeline
                .to
                .chunks(BLOCK)
                .map(|ends| ends.iter().copied().max().unwrap_or(0))
                .collect(),
            covering: FxHashMap::default(),
            random: Rng::with_seed(seed),
        }
    }

    fn cells(&self, position: usize, class: u32) -> Range<usize> {
        let (covered, first) =
            (self.layout.timeline.covered(position), class as usize * self.layout.timeline.moments());
        first + covered.start..first + covered.end
    }

    /// The weight of the row's cells in a class that are overloaded by at least `level`.
    #[inline]
    fn strain(&self, position: usize, class: u32, level: i32) -> i32 {
        let cells = self.cells(position, class);
        let weights = self.overload[cells.clone()].iter().zip(&self.weight[cells]);
        weights.fold(0i32, |sum, (&overload, &weight)| {
            sum.wrapping_add(if overload >= level { weight.wrapping_add(1) } else { 0 })
        })
    }

    fn set(&mut self, position: usize, class: Option<u32>) -> Option<u32> {
        let old = std::mem::replace(&mut self.classes[position], class);
        if let Some(old) = old {
            let cells = self.cells(position, old);
            for overload in self.overload[cells].iter_mut() {
                *overload -= 1;
            }
            self.broken.retain(|&cell| self.overload[cell] > 0);
            self.gained -= self.layout.rows[position].value;
        }
        if let Some(class) = class {
            for cell in self.cells(position, class) {
                self.overload[cell] += 1;
                self.broken.extend((self.overload[cell] == 1).then_some(cell));
            }
            self.gained += self.layout.rows[position].value;
        }
        old
    }

    fn shift(&mut self, position: usize, class: Option<u32>) {
        let old = self.set(position, class);
        self.undo.push((position, old));
        self.taboo[position] = (old, self.clock + self.random.u64(TABOO_STEPS));
        match class {
            None => self.pool.push(position),
            Some(_) if old.is_none() => self.pool.retain(|&other| other != position),
            Some(_) => {}
        }
    }

    /// The positions in a class that cover a moment.
    fn holders(&mut self, class: u32, moment: usize, holders: &mut Vec<usize>) {
        if self.covering.len() > REMEMBERED_MOMENTS {
            self.covering.clear();
        }
        let timeline = &self.layout.timeline;
        let covering = self.covering.entry(moment).or_insert_with(|| {
            let started = timeline.starting(moment).end;
            let blocks =
                (0..started.div_ceil(BLOCK)).filter(|&block| self.latest_end_in_block[block] as usize > moment);
            let positions = blocks.flat_map(|block| block * BLOCK..started.min((block + 1) * BLOCK));
            positions
                .filter(|&position| timeline.to[position] as usize > moment)
                .map(|position| position as u32)
                .collect()
        });
        self.work += covering.len() as u64;
        holders.extend(
            covering
                .iter()
                .map(|&position| position as usize)
                .filter(|&position| self.classes[position] == Some(class)),
        );
    }

    /// Tries to gain value by bringing in the first of `pool`. The others in the pool may come in too. Returns the
    /// gain.
    fn episode(&mut self, pool: &[usize], work: u64, watch: &Watch) -> Value {
        self.pool.clear();
        self.pool.extend(pool.iter().filter(|&&position| self.classes[position].is_none()));
        let mut demand = Urge { unit: self.layout.rows[pool[0]].value.max(1) as f32, weight: 1.0 };
        let (until, mut candidates) = (self.work + work, Vec::new());
        for step in 0u64.. {
            self.clock += 1;
            if self.broken.is_empty() && self.gained >= 0 {
                self.undo.clear();
            }
            let is_spent =
                step >= FEWEST_STEPS && (self.work >= until || (step % STEPS_BETWEEN_CHECKS == 0 && watch.is_over()));
            if (self.broken.is_empty() && self.gained > 0) || is_spent {
                break;
            }
            self.list_candidates(step == 0, &mut candidates);
            let best = self.least_harmful(&candidates, demand);
            if let Some(Reassignment { position, class, .. }) = best {
                self.shift(position, class);
            }
            if best.is_none_or(|best| best.harm >= 0.0) {
                demand.weight += if self.gained <= 0 { 1.0 } else { 0.0 };
                self.weigh_broken_limits();
            }
        }
        while let Some((position, class)) = self.undo.pop() {
            self.set(position, class);
        }
        for cell in self.weighted.drain(..) {
            self.weight[cell] = 0;
        }
        std::mem::take(&mut self.gained)
    }

    /// Picks a broken limit, or the missing value, and lists the rows whose moving could mend it.
    fn list_candidates(&mut self, is_first: bool, candidates: &mut Vec<usize>) {
        let moments = self.layout.timeline.moments();
        candidates.clear();
        let pick = self.random.usize(..self.broken.len() + usize::from(self.gained <= 0));
        match self.broken.get(pick) {
            Some(&cell) => self.holders((cell / moments) as u32, cell % moments, candidates),
            None if is_first => candidates.extend(self.pool.first()),
            None => {
                let skipped = self.random.usize(..=self.pool.len().saturating_sub(POOL_SAMPLE));
                candidates.extend(self.pool.iter().skip(skipped).take(POOL_SAMPLE));
            }
        }
        self.work += WORK_PER_STEP;
    }

    fn least_harmful(&mut self, candidates: &[usize], demand: Urge) -> Option<Reassignment> {
        let (layout, mut best) = (self.layout, None::<Reassignment>);
        for &position in candidates {
            let (current, row) = (self.classes[position], &layout.rows[position]);
            let relief =
                current.map_or(0, |class| self.strain(position, class, 1)) as f32 + demand.shortfall(self.gained);
            let without = self.gained - if current.is_some() { row.value } else { 0 };
            self.work += (layout.menu(position).len() as u64 + 1)
                * (WORK_PER_MOVE + layout.timeline.covered(position).len() as u64 / 4);
            let (came_from, until) = self.taboo[position];
            let targets =
                layout.menu(position).iter().map(|choice| Some(choice.class)).chain((!row.required).then_some(None));
            for class in targets.filter(|&class| class != current && (class != came_from || until < self.clock)) {
                let strain = match class {
                    Some(class) => self.strain(position, class, 0) as f32 + demand.shortfall(without + row.value),
                    None => demand.shortfall(without),
                };
                if best.is_none_or(|best| strain - relief < best.harm) {
                    let harm = strain - relief + NOISE * self.random.f32();
                    best = best.filter(|best| best.harm <= harm).or(Some(Reassignment { position, class, harm }));
                }
            }
        }
        best
    }

    fn weigh_broken_limits(&mut self) {
        for &cell in &self.broken {
            self.weighted.extend((self.weight[cell] == 0).then_some(cell));
            self.weight[cell] = (self.weight[cell] + 1).min(MOST_WEIGHT);
        }
    }

    /// Gives the rows that are left out one episode each, and again with more steps, until `wanted` value is gained or
    /// about this much work is done. Rows in `settled` runs of positions are not worth trying.
    pub fn run(mut self, settled: &[Range<usize>], mut wanted: Value, work: u64, watch: &Watch) -> Classes {
        let is_settled = |position: usize| {
            settled.get(settled.partition_point(|run| run.end <= position)).is_some_and(|run| run.start <= position)
        };
        loop {
            let is_waiting =
                |&position: &usize| self.classes[position].is_none() && self.layout.rows[position].value > 0;
            let waiting: Vec<usize> =
                (0..self.layout.len()).filter(is_waiting).filter(|&position| !is_settled(position)).collect();
            let work_per_row = work.saturating_sub(self.work) / waiting.len().max(1) as u64;
            let first = self.random.usize(..=waiting.len());
            for index in (first..waiting.len()).chain(0..first) {
                if wanted <= 0 || self.work >= work || watch.is_over() {
                    return self.classes;
                } else if self.classes[waiting[index]].is_none() {
                    let near = index.saturating_sub(NEIGHBOURS)..waiting.len().min(index + NEIGHBOURS);
                    let mut pool = waiting[near.clone()].to_vec();
                    pool.swap(0, index - near.start);
                    wanted -= self.episode(&pool, work_per_row, watch);
                }
            }
            if waiting.is_empty() {
                return self.classes;
            }
            self.work += self.layout.len() as u64;
        }
    }
}
