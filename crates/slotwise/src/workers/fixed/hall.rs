//! The relaxation in which a booking may change resource midway.
//!
//! Each moment is then a matching, and by Hall's theorem only one kind of limit remains: the bookings that are
//! confined to a set of classes must not outnumber its units. Those limits bind only at the peaks.

use super::layout::{Classes, Layout, Offer};
use super::stretches::affordable_variables;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;
use crate::workers::packing::{Choice, Minimise, Packing};
use rustc_hash::FxHashSet;
use std::ops::Range;

pub(crate) const NAME: &str = "Hall's bound";

/// Any family of sets gives a valid bound; this many keep it quick.
const MOST_SETS: usize = 96;

/// A set of classes whose bookings outnumber its units at some moments.
struct HallLimit {
    units: i32,
    /// Whether each menu lies within the set.
    confines: Vec<bool>,
    overfull: Vec<u32>,
}

pub(crate) struct Hall {
    limits: Vec<HallLimit>,
}

/// The menus' sets and the unions of those that meet; and first of all the set of every class.
fn family(layout: &Layout) -> Vec<Vec<u32>> {
    let mut seen = FxHashSet::default();
    let mut sets: Vec<Vec<u32>> = vec![(0..layout.capacity.len() as u32).collect()];
    sets.extend(layout.menus.iter().map(|menu| menu.iter().map(|choice| choice.class).collect()));
    sets.retain(|set| seen.insert(set.clone()));
    sets[1..].sort_by_key(Vec::len);
    sets.truncate(MOST_SETS);
    let (given, mut next) = (sets.len(), 1);
    while next < sets.len() {
        for other in 1..given.min(next) {
            let mut union = [&sets[next][..], &sets[other][..]].concat();
            let listed = union.len();
            union.sort_unstable();
            union.dedup();
            if sets.len() < MOST_SETS && union.len() < listed && seen.insert(union.clone()) {
                sets.push(union);
            }
        }
        next += 1;
    }
    sets
}

impl Hall {
    pub(crate) fn new(layout: &Layout) -> Self {
        let limit = |set: Vec<u32>| {
            let units =
                set.iter().map(|&class| i64::from(layout.capacity[class as usize])).sum::<i64>().min(i32::MAX.into())
                    as i32;
            let is_within = |menu: &Vec<Offer>| menu.iter().all(|choice| set.binary_search(&choice.class).is_ok());
            let confines: Vec<bool> = layout.menus.iter().map(is_within).collect();
            let loads = layout.timeline.loads(|position| confines[layout.menu_of[position] as usize]);
            let overfull: Vec<u32> =
                (0..).zip(loads).filter(|&(_, load)| load > units).map(|(moment, _)| moment).collect();
            (!overfull.is_empty()).then_some(HallLimit { units, confines, overfull })
        };
        Self { limits: family(layout).into_iter().filter_map(limit).collect() }
    }

    pub(crate) fn first_overfull(&self) -> Option<usize> {
        self.limits.iter().map(|limit| limit.overfull[0] as usize).min()
    }

    /// For each limit that confines the position, its number and which of its overfull moments the position covers.
    fn strains<'a>(&'a self, layout: &'a Layout, position: usize) -> impl Iterator<Item = (usize, Range<usize>)> + 'a {
        let covered = layout.timeline.covered(position);
        let confining =
            self.limits.iter().enumerate().filter(move |(_, limit)| limit.confines[layout.menu_of[position] as usize]);
        confining.map(move |(number, limit)| {
            let before = |moment: usize| limit.overfull.partition_point(|&overfull| (overfull as usize) < moment);
            (number, before(covered.start)..before(covered.end))
        })
    }

    /// Whether the position is part of any overfull limit.
    pub(crate) fn concerns(&self, layout: &Layout, position: usize) -> bool {
        self.strains(layout, position).any(|(_, moments)| !moments.is_empty())
    }

    /// Disjoint runs of positions such that each overfull limit concerns only one.
    pub(crate) fn stretches(&self, layout: &Layout) -> Vec<Range<usize>> {
        let (mut stretches, mut until) = (Vec::<Range<usize>>::new(), 0);
        for position in 0..layout.len() {
            for (limit, moments) in self.strains(layout, position).filter(|(_, moments)| !moments.is_empty()) {
                let overfull = &self.limits[limit].overfull;
                match stretches.last_mut() {
                    Some(stretch) if layout.timeline.from[position] <= until || stretch.end > position => {
                        stretch.end = position + 1
                    }
                    _ => stretches.push(position..position + 1),
                }
                until = until.max(overfull[moments.end - 1]);
            }
        }
        stretches
    }

    /// The units of each overfull limit at each of its moments around these positions, and which of these cells each of
    /// the positions uses.
    pub(crate) fn cells<'a>(
        &'a self,
        layout: &'a Layout,
        positions: Range<usize>,
    ) -> (Vec<i32>, impl Iterator<Item = Vec<u32>>) {
        let moments = layout.moments(positions.clone());
        let (mut capacity, mut offsets) = (Vec::new(), Vec::new());
        for limit in &self.limits {
            let [first, end] =
                [moments.start, moments.end].map(|at| limit.overfull.partition_point(|&moment| (moment as usize) < at));
            offsets.push(capacity.len().wrapping_sub(first));
            capacity.extend((first..end).map(|_| limit.units));
        }
        let cells_of = move |position: usize| {
            let cells = self.strains(layout, position).flat_map(|(limit, moments)| {
                let offset = offsets[limit];
                moments.map(move |moment| moment.wrapping_add(offset) as u32)
            });
            cells.collect()
        };
        (capacity, positions.map(cells_of))
    }

    /// The relaxation of these positions alone.
    pub(crate) fn packing(&self, layout: &Layout, positions: Range<usize>, start: &Classes) -> Packing {
        let (capacity, cells) = self.cells(layout, positions.clone());
        let mut packing = Packing::new(capacity);
        for (position, cells) in positions.zip(cells) {
            packing.push(&layout.rows[position], vec![Choice { cells, cost: 0 }], start[position].map(|_| 0));
        }
        packing
    }
}

/// A bound on the cost of absences at the value of `plan`, and which rows the relaxation places to reach it.
pub(crate) fn cheapest(instance: &Instance, plan: &Plan, work: u64, watch: &Watch) -> Option<(i64, Vec<bool>)> {
    let layout = Layout::new(instance);
    let (hall, classes) = (Hall::new(&layout), layout.classes(plan));
    let packed = match layout.loss(0..layout.len(), &classes) {
        // With nothing to leave out, only each limit's highest peak matters.
        0 => hall.at_peaks(&layout, &classes),
        _ if layout.len() <= affordable_variables(work) => hall.packing(&layout, 0..layout.len(), &classes),
        _ => return None,
    }
    .solve(Minimise::Cost, work, watch);
    let mut placed = vec![false; layout.len()];
    for (position, choice) in packed.choices.iter().enumerate() {
        placed[layout.timeline.row(position)] = choice.is_some();
    }
    Some((packed.least, placed))
}

impl Hall {
    /// The relaxation when every row of value is placed: a cell for each limit, shared by the rows that last all time.
    fn at_peaks(&self, layout: &Layout, start: &Classes) -> Packing {
        let is_placed = |position: usize| layout.rows[position].value > 0 || layout.rows[position].required;
        let confines = |limit: &HallLimit, position: usize| limit.confines[layout.menu_of[position] as usize];
        let room = |limit: &HallLimit| {
            limit.units
                - layout.timeline.loads(|at| is_placed(at) && confines(limit, at)).into_iter().max().unwrap_or(0)
        };
        let mut packing = Packing::new(self.limits.iter().map(room).collect());
        for (position, class) in start.iter().enumerate() {
            let lasts = !is_placed(position) && layout.timeline.covered(position).len() == layout.timeline.moments();
            let cells =
                (0..).zip(&self.limits).filter(|(_, limit)| lasts && confines(limit, position)).map(|(cell, _)| cell);
            packing.push(&layout.rows[position], vec![Choice { cells: cells.collect(), cost: 0 }], class.map(|_| 0));
        }
        packing
    }
}
