//! Bounds and better plans from the engine, on the stretches of time where the plan loses something.
//!
//! A stretch is a run of positions. Solved alone, it bounds what any plan loses there, and disjoint stretches add up.
//! Solved with the rest of the plan held fixed, it improves the plan. A stretch whose bound is too weak grows, at worst
//! until it is the whole part.

use super::hall::Hall;
use super::layout::{Classes, Layout};
use crate::engine::packing::{Aim, Choice, Packed, Packing};
use crate::support::limits::Watch;
use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone)]
pub(crate) struct Stretch {
    pub positions: Range<usize>,
    /// No plan loses, or costs, less here.
    pub least: i64,
    /// The relaxation's best choice of rows, once it is solved.
    pub relaxed: Option<Vec<bool>>,
    /// Whether solving it alone has told all that it can.
    exhausted: bool,
}

impl Stretch {
    fn new(positions: Range<usize>, least: i64) -> Self {
        Self { positions, least, relaxed: None, exhausted: false }
    }
}

/// What came of solving a stretch alone.
enum Alone {
    Skipped,
    /// Its loss is not proved least, so its cost cannot be bounded.
    Loose(Packed),
    /// With whether its loss had to be proved least first.
    Solved(Packed, bool),
}

#[derive(Clone)]
pub(crate) struct Stretches {
    aim: Aim,
    pub list: Vec<Stretch>,
}

/// What the engine may do in one round. Its time grows with about the square of a model's size.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    variables: usize,
    round: u32,
}

impl Allowance {
    pub fn new(variables: usize, round: u32) -> Self {
        Self { variables: (variables as f64 * 2f64.powf(f64::from(round) / 2.0)) as usize, round }
    }

    /// At least what takes about as long as local search takes to weigh this many moves.
    pub fn matching(self, moves: usize) -> Self {
        Self { variables: self.variables.max((moves / 2).isqrt()), ..self }
    }

    pub fn admits(self, variables: usize) -> bool {
        variables <= self.variables
    }

    pub fn nodes(self, variables: usize) -> u64 {
        (20 << (self.round / 2)) * (self.variables / variables.max(1)).clamp(1, 64) as u64
    }
}

/// For each position, the variables that it adds to a model: none if a neighbour is just like it.
fn variables(layout: &Layout) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let own = |at: usize| {
        let is_new = seen.insert((
            layout.timeline.covered(at),
            layout.menu_of[at],
            layout.rows[at].value,
            layout.rows[at].required,
        ));
        if is_new { layout.menu(at).len() - usize::from(layout.rows[at].required) } else { 0 }
    };
    (0..layout.len()).map(own).collect()
}

/// The exact model of these positions: alone, or with the room that the other positions leave.
fn packing(layout: &Layout, positions: Range<usize>, classes: &Classes, alone: bool) -> Packing {
    let moments = layout.moments(positions.clone());
    let cells = |position: usize, class: u32| {
        let (covered, first) = (layout.timeline.covered(position), class as usize * moments.len());
        (covered.start.max(moments.start)..covered.end.min(moments.end))
            .map(move |moment| (first + moment - moments.start) as u32)
    };
    let mut capacity: Vec<i32> =
        layout.capacity.iter().flat_map(|&units| moments.clone().map(move |_| units)).collect();
    let others =
        (0..positions.start).chain(positions.end..layout.timeline.starting(moments.end - 1).end).filter(|_| !alone);
    for (position, class) in others.filter_map(|position| Some((position, classes[position]?))) {
        cells(position, class).for_each(|cell| capacity[cell as usize] -= 1);
    }
    let mut packing = Packing::new(capacity);
    for position in positions {
        let choices =
            layout.menu(position).iter().map(|&(class, cost)| Choice { cells: cells(position, class).collect(), cost });
        packing.push(
            &layout.rows[position],
            choices.collect(),
            classes[position].and_then(|class| layout.choice(position, class)),
        );
    }
    packing
}

impl Stretches {
    pub fn new(aim: Aim, positions: Vec<Range<usize>>) -> Self {
        Self { aim, list: positions.into_iter().map(|positions| Stretch::new(positions, 0)).collect() }
    }

    pub fn least(&self) -> i64 {
        self.list.iter().map(|stretch| stretch.least).sum()
    }

    fn measure(&self, layout: &Layout, positions: Range<usize>, classes: &Classes) -> i64 {
        match self.aim {
            Aim::Loss => layout.loss(positions, classes),
            Aim::Cost => positions.map(|position| layout.cost(position, classes[position])).sum(),
        }
    }

    pub fn is_open(&self, layout: &Layout, stretch: &Stretch, classes: &Classes) -> bool {
        self.measure(layout, stretch.positions.clone(), classes) > stretch.least
    }

    pub fn containing(&self, position: usize) -> Option<usize> {
        let index = self.list.partition_point(|stretch| stretch.positions.end <= position);
        self.list.get(index).filter(|stretch| stretch.positions.start <= position).map(|_| index)
    }

    /// Bounds the open stretches by the relaxation; a stretch that is too large, in pieces.
    pub fn relax(&mut self, layout: &Layout, hall: &Hall, classes: &Classes, round: u32, watch: &Watch) {
        let allowance = Allowance::new(4000, round);
        let is_due: Vec<bool> = self
            .list
            .iter()
            .map(|stretch| stretch.relaxed.is_none() && self.is_open(layout, stretch, classes))
            .collect();
        self.list.par_iter_mut().zip(is_due).filter(|(_, due)| *due).for_each(|(stretch, _)| {
            let pieces = stretch.positions.len().div_ceil(allowance.variables);
            let size = stretch.positions.len().div_ceil(pieces);
            let solve = |first: usize| {
                let piece = first..stretch.positions.end.min(first + size);
                (!watch.is_over())
                    .then(|| hall.packing(layout, piece, classes).solve(Aim::Loss, allowance.nodes(size), watch))
            };
            let solved: Vec<Packed> = stretch.positions.clone().step_by(size).filter_map(solve).collect();
            stretch.least = stretch.least.max(solved.iter().map(|packed| packed.least).sum());
            if let [whole] = &solved[..]
                && pieces == 1
                && whole.least == whole.reached
            {
                stretch.relaxed = Some(whole.choices.iter().map(Option::is_some).collect());
            }
        });
    }

    /// Puts every loss and cost of the plan in a stretch, and widens the stretches that have no more to tell.
    pub fn grow(&mut self, layout: &Layout, classes: &Classes) {
        let widened = |positions: &Range<usize>| {
            let crowd = layout.timeline.running(layout.timeline.from[positions.start] as usize);
            let margin = (positions.len() / 2).max(2 * crowd);
            positions.start.saturating_sub(margin)..layout.len().min(positions.end + margin)
        };
        let during =
            |position: usize| position..layout.timeline.starting(layout.timeline.to[position] as usize - 1).end;
        let is_trouble = |&at: &usize| layout.loss(at..at + 1, classes) + self.measure(layout, at..at + 1, classes) > 0;
        let strays = (0..layout.len()).filter(is_trouble).filter(|&position| self.containing(position).is_none());
        let mut stretches: Vec<Stretch> = strays.map(|position| Stretch::new(widened(&during(position)), 0)).collect();
        stretches.extend(self.list.iter().map(|stretch| {
            match stretch.exhausted && self.is_open(layout, stretch, classes) {
                true => Stretch::new(widened(&stretch.positions), stretch.least),
                false => stretch.clone(),
            }
        }));
        stretches.sort_by_key(|stretch| stretch.positions.start);
        stretches.dedup_by(|next, kept| {
            let overlaps = next.positions.start < kept.positions.end;
            if overlaps {
                // Bounds on cost assumed how the loss is shared between the stretches, so they do not carry over.
                let least = if self.aim == Aim::Loss { kept.least + next.least } else { 0 };
                *kept = Stretch::new(kept.positions.start..kept.positions.end.max(next.positions.end), least);
            }
            overlaps
        });
        self.list = stretches;
    }

    /// Solves the open stretches exactly, as far as the allowance goes, and improves `classes`.
    ///
    /// For costs, a stretch's bound holds only if no plan loses less value in any other stretch, since it could otherwise
    /// afford to lose more in this one. The result says whether that is proved.
    pub fn solve(&mut self, layout: &Layout, classes: &mut Classes, allowance: Allowance, watch: &Watch) -> bool {
        let (mut random, variables) = (Rng::with_seed(allowance.round.into()), variables(layout));
        let size = |positions: &Range<usize>| variables[positions.clone()].iter().sum::<usize>().max(1);
        let needs_tightness = |stretch: &Stretch| {
            self.aim == Aim::Cost
                && stretch.positions.len() < layout.len()
                && layout.loss(stretch.positions.clone(), classes) > 0
        };
        let mut due: Vec<usize> = (0..self.list.len())
            .filter(|&at| needs_tightness(&self.list[at]) || self.is_open(layout, &self.list[at], classes))
            .collect();
        let mut loose = due.iter().filter(|&&at| needs_tightness(&self.list[at])).count();
        random.shuffle(&mut due);
        let mut budget = 4 * allowance.variables.saturating_pow(2).min(1 << 60);
        due.retain(|&at| {
            budget
                .checked_sub(size(&self.list[at].positions).min(allowance.variables).pow(2))
                .map(|rest| budget = rest)
                .is_some()
        });

        let solve_alone = |&index: &usize| {
            let stretch = &self.list[index];
            let solve = |aim| {
                packing(layout, stretch.positions.clone(), classes, true).solve(
                    aim,
                    allowance.nodes(size(&stretch.positions)),
                    watch,
                )
            };
            if !allowance.admits(size(&stretch.positions)) || watch.is_over() {
                return Alone::Skipped;
            }
            match needs_tightness(stretch).then(|| solve(Aim::Loss)) {
                Some(packed) if packed.least < layout.loss(stretch.positions.clone(), classes) => Alone::Loose(packed),
                tight => Alone::Solved(solve(self.aim), tight.is_some()),
            }
        };
        let results: Vec<Alone> = due.par_iter().with_max_len(1).map(solve_alone).collect();
        for (index, result) in due.into_iter().zip(results) {
            let stretch = &mut self.list[index];
            let (whole, nodes) = (stretch.positions.clone(), allowance.nodes(size(&stretch.positions)));
            match result {
                Alone::Skipped => {
                    let length = (whole.len() * allowance.variables.min(size(&whole)) / size(&whole)).max(1);
                    let first = random.usize(whole.start..=whole.end - length);
                    self.improve(layout, first..first + length, classes, nodes, watch);
                }
                Alone::Loose(packed) => (stretch.least, stretch.exhausted) = (0, packed.least == packed.reached),
                Alone::Solved(packed, is_tight) => {
                    loose -= usize::from(is_tight);
                    (stretch.least, stretch.exhausted) =
                        (stretch.least.max(packed.least), packed.least == packed.reached);
                    if whole.len() == layout.len() {
                        apply(layout, whole, &packed, classes);
                    } else if packed.reached < self.measure(layout, whole.clone(), classes) {
                        self.improve(layout, whole, classes, nodes, watch);
                    }
                }
            }
        }
        loose == 0
    }

    fn improve(&self, layout: &Layout, positions: Range<usize>, classes: &mut Classes, nodes: u64, watch: &Watch) {
        if !watch.is_over() {
            let packed = packing(layout, positions.clone(), classes, false).solve(self.aim, nodes, watch);
            apply(layout, positions, &packed, classes);
        }
    }
}

fn apply(layout: &Layout, positions: Range<usize>, packed: &Packed, classes: &mut Classes) {
    for (position, choice) in positions.zip(&packed.choices) {
        classes[position] = choice.map(|choice| layout.menu(position)[choice].0);
    }
}
