//! Bounds and better plans from the engine, on the stretches of time where the plan loses something.
//!
//! A stretch is a run of positions. Solved alone, it bounds what any plan loses there, and disjoint stretches add up.
//! Solved with the rest of the plan held fixed, it improves the plan. A stretch whose bound is too weak grows, at worst
//! until it is the whole part.

use super::layout::{Classes, Layout, Offer};
use crate::support::limits::Watch;
use crate::workers::packing::{Choice, Minimise, Packed, Packing, PackingSearch};
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::ops::Range;

pub(crate) const NAME: &str = "stretches";

/// The work that a model needs is about this much times the square of its variables, and this much for each.
const WORK_PER_PAIR: u64 = 2;
const WORK_PER_VARIABLE: u64 = 3000;

#[derive(Clone)]
struct Stretch {
    positions: Range<usize>,
    /// No plan loses, or costs, less here.
    least: i64,
    /// Whether solving it alone has told all that it can.
    is_exhausted: bool,
    /// For costs: the loss that is proved least here, on which `least` rests.
    least_loss: i64,
}

impl Stretch {
    fn new(positions: Range<usize>, least: i64) -> Self {
        Self { positions, least, is_exhausted: false, least_loss: 0 }
    }
}

#[derive(Clone)]
pub(crate) struct Stretches {
    minimise: Minimise,
    list: Vec<Stretch>,
    /// For each position and one more, the variables that those before it add to a model.
    variables_before: Vec<usize>,
}

/// The most variables that this much work is enough for.
pub(crate) fn affordable_variables(work: u64) -> usize {
    (work / WORK_PER_VARIABLE).min((work / WORK_PER_PAIR).isqrt()) as usize
}

/// The exact model of these positions: alone, or with the room that the other positions leave.
fn packing(layout: &Layout, positions: Range<usize>, classes: &Classes, is_alone: bool) -> Packing {
    let moments = layout.moments(positions.clone());
    let cells = |position: usize, class: u32| {
        let (covered, first) = (layout.timeline.covered(position), class as usize * moments.len());
        (covered.start.max(moments.start)..covered.end.min(moments.end))
            .map(move |moment| (first + moment - moments.start) as u32)
    };
    let mut capacity: Vec<i32> =
        layout.capacity.iter().flat_map(|&units| moments.clone().map(move |_| units)).collect();
    let others =
        (0..positions.start).chain(positions.end..layout.timeline.starting(moments.end - 1).end).filter(|_| !is_alone);
    for (position, class) in others.filter_map(|position| Some((position, classes[position]?))) {
        for cell in cells(position, class) {
            capacity[cell as usize] -= 1;
        }
    }
    let mut packing = Packing::new(capacity);
    for position in positions {
        let choice = |&Offer { class, cost }| Choice { cells: cells(position, class).collect(), cost: i64::from(cost) };
        let start = classes[position].and_then(|class| layout.choice(position, class));
        packing.push(&layout.rows[position], layout.menu(position).iter().map(choice).collect(), start);
    }
    packing
}

fn apply(layout: &Layout, positions: Range<usize>, packed: &Packed, classes: &mut Classes) {
    for (position, choice) in positions.zip(&packed.choices) {
        classes[position] = choice.map(|choice| layout.menu(position)[choice].class);
    }
}

/// The exact model of a whole part, for a search that goes on from round to round.
pub(crate) struct Whole(PackingSearch);

impl Whole {
    /// Takes in the plan's cost. Returns a bound on the cost, and the best solution that the engine knows.
    pub fn run(&mut self, layout: &Layout, cost: i64, work: u64, watch: &Watch) -> (i64, Classes) {
        self.0.beat(cost);
        let (packed, mut classes) = (self.0.run(work, watch), vec![None; layout.len()]);
        apply(layout, 0..layout.len(), &packed, &mut classes);
        (packed.least, classes)
    }
}

impl Stretches {
    /// `None` if not even the relaxation would be solved in anybody's patience.
    pub fn whole(&self, layout: &Layout, classes: &Classes) -> Option<Whole> {
        const MOST_VARIABLES: usize = 100_000;
        const MOST_CELLS: usize = 1 << 22;
        let cells_of = |at: usize| layout.menu(at).len().saturating_mul(layout.timeline.covered(at).len());
        let cells = (0..layout.len()).map(cells_of).fold(0, usize::saturating_add);
        let is_small = self.variables(&(0..layout.len())) <= MOST_VARIABLES && cells <= MOST_CELLS;
        is_small.then(|| Whole(packing(layout, 0..layout.len(), classes, true).search(self.minimise, true)))
    }

    pub fn new(layout: &Layout, minimise: Minimise) -> Self {
        let (mut seen, mut variables_before) = (FxHashSet::default(), vec![0]);
        for (position, row) in layout.rows.iter().enumerate() {
            let is_new =
                seen.insert((layout.timeline.covered(position), layout.menu_of[position], row.value, row.required));
            variables_before.push(variables_before[position] + if is_new { layout.menu(position).len() } else { 0 });
        }
        Self { minimise, list: Vec::new(), variables_before }
    }

    /// Takes in what is known of the losses of other disjoint runs of positions.
    pub fn learn(&mut self, losses: impl Iterator<Item = (Range<usize>, i64)>) {
        if self.list.is_empty() {
            self.list = losses.map(|(positions, least)| Stretch::new(positions, least)).collect();
            return;
        }
        let mut within = vec![0; self.list.len()];
        for (positions, least) in losses {
            if let Some(index) =
                self.containing(positions.start).filter(|&index| positions.end <= self.list[index].positions.end)
            {
                within[index] += least;
            }
        }
        for (stretch, least) in self.list.iter_mut().zip(within) {
            stretch.least = stretch.least.max(least);
        }
    }

    /// No plan loses or costs less. A stretch's cost is bounded only if no plan loses less value in any other, since it
    /// could otherwise afford to lose more in this one.
    pub fn least(&self, layout: &Layout, classes: &Classes) -> i64 {
        let is_sound = self.list.iter().all(|stretch| !self.is_loose(layout, stretch, classes));
        if is_sound { self.list.iter().map(|stretch| stretch.least).sum() } else { 0 }
    }

    fn is_loose(&self, layout: &Layout, stretch: &Stretch, classes: &Classes) -> bool {
        self.minimise == Minimise::Cost
            && stretch.positions.len() < layout.len()
            && layout.loss(stretch.positions.clone(), classes) > stretch.least_loss
    }

    fn measure(&self, layout: &Layout, positions: Range<usize>, classes: &Classes) -> i64 {
        match self.minimise {
            Minimise::Loss => layout.loss(positions, classes),
            Minimise::Cost => positions.map(|position| layout.cost(position, classes[position])).sum(),
        }
    }

    fn is_open(&self, layout: &Layout, stretch: &Stretch, classes: &Classes) -> bool {
        self.measure(layout, stretch.positions.clone(), classes) > stretch.least
            || self.is_loose(layout, stretch, classes)
    }

    /// The runs of positions in which the plan is proved best.
    pub fn settled(&self, layout: &Layout, classes: &Classes) -> Vec<Range<usize>> {
        self.list
            .iter()
            .filter(|stretch| !self.is_open(layout, stretch, classes))
            .map(|stretch| stretch.positions.clone())
            .collect()
    }

    fn containing(&self, position: usize) -> Option<usize> {
        let index = self.list.partition_point(|stretch| stretch.positions.end <= position);
        self.list.get(index).filter(|stretch| stretch.positions.start <= position).map(|_| index)
    }

    fn variables(&self, positions: &Range<usize>) -> usize {
        self.variables_before[positions.end] - self.variables_before[positions.start]
    }

    /// Puts every loss and cost of the plan in a stretch, and widens the stretches that have no more to tell.
    fn grow(&mut self, layout: &Layout, classes: &Classes) {
        let timeline = &layout.timeline;
        let widened = |positions: &Range<usize>| {
            let margin = (positions.len() / 2).max(2 * timeline.running(timeline.from[positions.start] as usize));
            positions.start.saturating_sub(margin)..layout.len().min(positions.end + margin)
        };
        let during = |position: usize| position..timeline.starting(timeline.to[position] as usize - 1).end;
        let is_trouble = |&at: &usize| layout.loss(at..at + 1, classes) + self.measure(layout, at..at + 1, classes) > 0;
        let strays = (0..layout.len()).filter(is_trouble).filter(|&position| self.containing(position).is_none());
        let mut grown: Vec<Stretch> = strays.map(|position| Stretch::new(widened(&during(position)), 0)).collect();
        for stretch in &self.list {
            let must_grow = stretch.is_exhausted && self.is_open(layout, stretch, classes);
            let least = if self.minimise == Minimise::Loss { stretch.least } else { 0 };
            grown.push(if must_grow { Stretch::new(widened(&stretch.positions), least) } else { stretch.clone() });
        }
        grown.sort_by_key(|stretch| stretch.positions.start);
        grown.dedup_by(|next, kept| {
            let overlaps = next.positions.start < kept.positions.end;
            if overlaps {
                // Bounds on cost assumed how the loss is shared between the stretches, so they do not carry over.
                let least = if self.minimise == Minimise::Loss { kept.least + next.least } else { 0 };
                *kept = Stretch::new(kept.positions.start..kept.positions.end.max(next.positions.end), least);
            }
            overlaps
        });
        self.list = grown;
    }

    /// Works on the open stretches, in random order, for about this much work. Improves `classes`.
    pub fn solve(&mut self, layout: &Layout, classes: &mut Classes, work: u64, random: &mut Rng, watch: &Watch) {
        self.grow(layout, classes);
        let mut due: Vec<usize> =
            (0..self.list.len()).filter(|&at| self.is_open(layout, &self.list[at], classes)).collect();
        random.shuffle(&mut due);
        let (share, mut spent) = (work / (due.len() as u64).clamp(1, 4), 0);
        for index in due {
            if spent >= work || watch.is_over() {
                return;
            }
            spent += if self.variables(&self.list[index].positions) <= affordable_variables(share) {
                self.solve_alone(layout, index, classes, share, watch)
            } else {
                self.improve_pieces(layout, self.list[index].positions.clone(), classes, share, random, watch)
            };
        }
    }

    /// Bounds a stretch, and takes what that finds into the plan if it can. Returns the work done.
    fn solve_alone(&mut self, layout: &Layout, index: usize, classes: &mut Classes, work: u64, watch: &Watch) -> u64 {
        let positions = self.list[index].positions.clone();
        let alone = |minimise: Minimise| packing(layout, positions.clone(), classes, true).solve(minimise, work, watch);
        let mut spent = 0;
        if self.is_loose(layout, &self.list[index], classes) {
            let packed = alone(Minimise::Loss);
            let stretch = &mut self.list[index];
            (stretch.least_loss, stretch.is_exhausted, stretch.least) =
                (packed.least, packed.least >= packed.reached, 0);
            spent = packed.work;
            if self.is_loose(layout, &self.list[index], classes) {
                return spent;
            }
        }
        let (packed, stretch) = (alone(self.minimise), &mut self.list[index]);
        (stretch.least, stretch.is_exhausted) = (stretch.least.max(packed.least), packed.least >= packed.reached);
        if positions.len() == layout.len() {
            apply(layout, positions, &packed, classes);
        } else if packed.reached < self.measure(layout, positions.clone(), classes) {
            spent += self.improve(layout, positions, classes, work, watch);
        }
        spent + packed.work
    }

    /// Solves random pieces of a stretch that is too large, each around a loss or a cost. Returns the work done.
    fn improve_pieces(
        &self,
        layout: &Layout,
        whole: Range<usize>,
        classes: &mut Classes,
        work: u64,
        random: &mut Rng,
        watch: &Watch,
    ) -> u64 {
        /// Several pieces do more good than one that is a little larger.
        const PIECES: u64 = 6;
        let affordable =
            whole.len() as u64 * affordable_variables(work / PIECES) as u64 / self.variables(&whole).max(1) as u64;
        let length = affordable.clamp(1, whole.len() as u64) as usize;
        let mut spent = 0;
        while spent < work && !watch.is_over() {
            let troubles: Vec<usize> =
                whole.clone().filter(|&at| self.measure(layout, at..at + 1, classes) > 0).collect();
            let Some(centre) = random.choice(troubles) else { break };
            let first = centre.saturating_sub(random.usize(length / 3..=length * 2 / 3)).min(layout.len() - length);
            spent +=
                self.improve(layout, first..first + length, classes, work / PIECES, watch) + 4 * layout.len() as u64;
        }
        spent
    }

    /// Solves random pieces of the whole part.
    pub fn improve_anywhere(&self, layout: &Layout, classes: &mut Classes, work: u64, random: &mut Rng, watch: &Watch) {
        self.improve_pieces(layout, 0..layout.len(), classes, work, random, watch);
    }

    fn improve(
        &self,
        layout: &Layout,
        positions: Range<usize>,
        classes: &mut Classes,
        work: u64,
        watch: &Watch,
    ) -> u64 {
        let packed = packing(layout, positions.clone(), classes, false).solve(self.minimise, work, watch);
        apply(layout, positions, &packed, classes);
        packed.work
    }
}
