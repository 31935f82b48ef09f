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
const BLOCK: usize = 64;

pub(crate) struct OverflowSearch<'a> {
    layout: &'a Layout,
    pub classes: Classes,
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
    /// How many moves have been weighed.
    pub work: usize,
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
            row.get_mut(covered.end).into_iter().for_each(|change| *change -= 1);
        }
        for (row, capacity) in overload.chunks_mut(moments).zip(&layout.capacity) {
            row[0] -= capacity;
            (1..moments).for_each(|moment| row[moment] += row[moment - 1]);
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
            self.overload[cells].iter_mut().for_each(|overload| *overload -= 1);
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
        self.taboo[position] = (old, self.clock + self.random.u64(2..8));
        match class {
            None => self.pool.push(position),
            Some(_) if old.is_none() => self.pool.retain(|&other| other != position),
            Some(_) => {}
        }
    }

    /// The positions in a class that cover a moment.
    fn holders(&mut self, class: u32, moment: usize, holders: &mut Vec<usize>) {
        if self.covering.len() > 4096 {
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
        holders.extend(
            covering
                .iter()
                .map(|&position| position as usize)
                .filter(|&position| self.classes[position] == Some(class)),
        );
    }

    /// Tries to gain value by bringing in the first of `pool`, after making the moves in `opening`. The others in
    /// the pool may come in too. Returns whether the plan is now worth more.
    pub fn episode(&mut self, pool: &[usize], opening: &[(usize, Option<u32>)], steps: u64, watch: &Watch) -> bool {
        let layout = self.layout;
        self.pool.clear();
        self.pool.extend(pool.iter().filter(|&&position| self.classes[position].is_none()));
        opening.iter().for_each(|&(position, class)| self.shift(position, class));
        let unit = pool.first().map_or(1, |&first| layout.rows[first].value.max(1)) as f32;
        let (mut value_weight, mut candidates) = (1.0, Vec::new());
        for step in 0..=steps {
            self.clock += 1;
            if self.broken.is_empty() && self.gained >= 0 {
                self.undo.clear();
            }
            if (self.broken.is_empty() && self.gained > 0) || step == steps || (step % 256 == 255 && watch.is_over()) {
                break;
            }
            candidates.clear();
            let pick = self.random.usize(..self.broken.len() + usize::from(self.gained <= 0));
            match self.broken.get(pick).map(|cell| (cell / layout.timeline.moments(), cell % layout.timeline.moments()))
            {
                Some((class, moment)) => self.holders(class as u32, moment, &mut candidates),
                None if step == 0 => candidates.extend(self.pool.first()),
                None => {
                    let skipped = self.random.usize(..=self.pool.len().saturating_sub(POOL_SAMPLE));
                    candidates.extend(self.pool.iter().skip(skipped).take(POOL_SAMPLE));
                }
            }
            // Missing the target by any amount counts, and by more counts more.
            let shortfall = |gained: Value| if gained > 0 { 0.0 } else { value_weight * (1.0 - gained as f32 / unit) };
            let mut best: Option<(f32, usize, Option<u32>)> = None;
            for &position in &candidates {
                let (current, row) = (self.classes[position], &layout.rows[position]);
                let relief = current.map_or(0, |class| self.strain(position, class, 1)) as f32 + shortfall(self.gained);
                let without = self.gained - if current.is_some() { row.value } else { 0 };
                self.work += layout.menu(position).len();
                let (came_from, until) = self.taboo[position];
                let targets =
                    layout.menu(position).iter().map(|choice| Some(choice.0)).chain((!row.required).then_some(None));
                for target in targets.filter(|&target| target != current && (target != came_from || until < self.clock))
                {
                    let harm = match target {
                        Some(class) => self.strain(position, class, 0) as f32 + shortfall(without + row.value),
                        None => shortfall(without),
                    } - relief;
                    if best.is_none_or(|best| harm < best.0) {
                        let harm = harm + 0.9 * self.random.f32();
                        best = best.filter(|best| best.0 <= harm).or(Some((harm, position, target)));
                    }
                }
            }
            if let Some((_, position, target)) = best {
                self.shift(position, target);
            }
            if best.is_none_or(|best| best.0 >= 0.0) {
                value_weight += if self.gained <= 0 { 1.0 } else { 0.0 };
                for &cell in &self.broken {
                    self.weighted.extend((self.weight[cell] == 0).then_some(cell));
                    self.weight[cell] = (self.weight[cell] + 1).min(1 << 20);
                }
            }
        }
        while let Some((position, class)) = self.undo.pop() {
            self.set(position, class);
        }
        self.weighted.drain(..).for_each(|cell| self.weight[cell] = 0);
        std::mem::take(&mut self.gained) > 0
    }

    /// The moves after which just the `placed` ones of these positions are in, each newcomer where it harms least.
    pub fn opening(&self, positions: Range<usize>, placed: &[bool]) -> Vec<(usize, Option<u32>)> {
        let differs = positions.zip(placed).filter(|&(position, &placed)| placed != self.classes[position].is_some());
        let best = |position: usize| {
            self.layout
                .menu(position)
                .iter()
                .map(|choice| choice.0)
                .min_by_key(|&class| self.strain(position, class, 0))
        };
        differs.map(|(position, &placed)| (position, best(position).filter(|_| placed))).collect()
    }
}
