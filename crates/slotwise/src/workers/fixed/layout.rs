//! A fixed instance laid out by position, as the searches for `assign` want it.

use crate::Span;
use crate::model::timeline::Timeline;
use crate::model::{Cost, Instance, Plan, Row, Seat};
use rustc_hash::FxHashMap;
use std::{ops::Range, sync::Arc};

/// A class or none for each position.
pub(crate) type Classes = Vec<Option<u32>>;

/// A class that a row may take.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Offer {
    pub class: u32,
    pub cost: Cost,
}

pub(crate) struct Layout {
    pub timeline: Arc<Timeline>,
    pub rows: Vec<Row>,
    pub capacity: Vec<i32>,
    /// The distinct lists of choices, each by class, and which of them each position has.
    pub menus: Vec<Vec<Offer>>,
    pub menu_of: Vec<u32>,
}

impl Layout {
    pub fn new(instance: &Instance) -> Self {
        let timeline = instance.timeline();
        let (mut menus, mut menu_of) = (Vec::new(), Vec::with_capacity(instance.len()));
        let (mut by_windows, mut by_choices, mut key) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for row in (0..instance.len()).map(|position| timeline.row(position)) {
            key.clear();
            key.extend(instance.windows(row).iter().map(|window| (window.set, window.cost)));
            // Closures take different classes from rows with the same windows.
            let is_usual = instance.windows(row).iter().all(|window| !window.meets_closures);
            if let Some(&known) = by_windows.get(&key).filter(|_| is_usual) {
                menu_of.push(known);
                continue;
            }
            let mut menu: Vec<Offer> =
                instance.choices(row).map(|(class, window)| Offer { class, cost: window.cost }).collect();
            menu.sort_unstable();
            menu.dedup_by_key(|choice| choice.class);
            let number = *by_choices.entry(menu).or_insert_with_key(|menu| {
                menus.push(menu.clone());
                menus.len() as u32 - 1
            });
            by_windows.extend(is_usual.then(|| (key.clone(), number)));
            menu_of.push(number);
        }
        let capacity = instance.capacity.iter().map(|&capacity| capacity.min(instance.len() as u32) as i32).collect();
        Self { rows: timeline.gather(|row| instance.rows[row]), timeline, capacity, menus, menu_of }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn menu(&self, position: usize) -> &[Offer] {
        &self.menus[self.menu_of[position] as usize]
    }

    /// Where a class stands in the position's menu.
    pub fn choice(&self, position: usize, class: u32) -> Option<usize> {
        self.menu(position).binary_search_by_key(&class, |choice| choice.class).ok()
    }

    pub fn cost(&self, position: usize, class: Option<u32>) -> i64 {
        let choice = class.and_then(|class| self.choice(position, class));
        choice.map_or(self.rows[position].absent_cost, |choice| self.menu(position)[choice].cost).into()
    }

    pub fn loss(&self, positions: Range<usize>, classes: &Classes) -> i64 {
        positions.filter(|&position| classes[position].is_none()).map(|position| self.rows[position].value).sum()
    }

    /// The moments from the first to the last that any of the positions covers.
    pub fn moments(&self, positions: Range<usize>) -> Range<usize> {
        let end = self.timeline.to[positions.clone()].iter().max().map_or(0, |&end| end as usize);
        self.timeline.from[positions.start] as usize..end
    }

    pub fn classes(&self, plan: &Plan) -> Classes {
        self.timeline.gather(|row| plan[row].map(|seat| seat.class))
    }

    pub fn plan(&self, instance: &Instance, classes: &Classes) -> Plan {
        plan_of(instance, &self.timeline, |position| classes[position])
    }
}

pub(crate) fn plan_of(instance: &Instance, timeline: &Timeline, class: impl Fn(usize) -> Option<u32>) -> Plan {
    let mut classes = vec![u32::MAX; instance.len()];
    for position in 0..instance.len() {
        classes[timeline.row(position)] = class(position).unwrap_or(u32::MAX);
    }
    let seat = |(row, class): (usize, u32)| (class != u32::MAX).then(|| Seat { class, start: instance.start(row) });
    classes.into_iter().enumerate().map(seat).collect()
}

/// The time from the first of the moments to the last.
pub(crate) fn time_of(instance: &Instance, timeline: &Timeline, moments: Range<usize>) -> Span {
    let instant = |moment: usize| instance.start(timeline.row(timeline.starting(moment).end - 1));
    Span { start: instant(moments.start), end: instant(moments.end.min(timeline.moments()) - 1) + 1 }
}
