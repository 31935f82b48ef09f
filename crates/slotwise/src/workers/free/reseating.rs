//! The fewest changes to a previous plan of rows that have a choice of time, where few are needed.
//!
//! Rows stay at their old seats until a homeless row evicts them. A homeless row chooses a unit and a run of kept rows
//! there to evict, and then *floats* in the hole: its start is settled only at the end, together with those of the
//! others in that hole. Trying every choice within a growing number of changes proves that number least.

use crate::model::{Cost, Instance, Plan, Seat, StartWindow};
use crate::solve::standing::Standing;
use crate::support::limits::Watch;
use crate::{Span, Time, Value};

/// Each order of the rows in one hole is tried, so there may be no more than this.
const MOST_IN_A_HOLE: usize = 6;
/// Seating one row at a time, this many others may move for each.
const MOST_CHANGES_FOR_ONE: i64 = 3;
/// The search recurses once for each homeless row.
const MOST_HOMELESS: usize = 200;
/// The work of looking at one hole.
const WORK_PER_HOLE: u64 = 8;

#[derive(Clone, Copy)]
struct Floater<'a> {
    row: usize,
    window: &'a StartWindow,
    unit: usize,
    /// Some start within its hole.
    anchor: Time,
}

#[derive(Clone, Copy)]
struct Unseated {
    row: usize,
    /// Whether its change has been counted.
    is_counted: bool,
}

#[derive(Clone, Copy)]
struct Budget {
    changes: i64,
    loss: Value,
}

#[derive(Clone)]
struct Reseating<'a> {
    instance: &'a Instance,
    class_of: Vec<u32>,
    first_unit: Vec<usize>,
    /// The rows that stay on each unit, in order.
    kept: Vec<Vec<(Span, usize)>>,
    /// The same before the evictions that are being tried.
    undisturbed: Vec<Vec<(Span, usize)>>,
    floaters: Vec<Floater<'a>>,
    /// For each row, whether it fits nowhere without a change, once that is known.
    fits_nowhere: Vec<Option<bool>>,
    work_left: i64,
    /// Whether some choice was not tried.
    has_skipped: bool,
    watch: &'a Watch,
}

/// Whether the instance's costs are those of changes: each row with a cost has one old seat, as its first window.
pub(crate) fn applies(instance: &Instance) -> bool {
    let has_one_home = |row: usize| match instance.windows(row) {
        all if instance.rows[row].absent_cost == 0 => all.iter().all(|window| window.cost == 0),
        [home, others @ ..] => {
            let is_one_seat = home.first == home.last
                && matches!(*instance.classes(home), [class] if instance.capacity[class as usize] == 1);
            is_one_seat && home.cost == 0 && others.iter().all(|window| window.cost > 0)
        }
        [] => false,
    };
    instance.rows.iter().any(|row| row.absent_cost > 0 && row.value > 0) && (0..instance.len()).all(has_one_home)
}

/// Improves the plan and the bound, with about this much work.
pub(crate) fn solve(instance: &Instance, standing: &mut Standing, work: u64, watch: &Watch) {
    let (mut at_home, mut homeless) = Reseating::new(instance, watch);
    at_home.work_left = (work / 2) as i64;
    standing.by("reseating");
    standing.offer(instance, at_home.clone().one_by_one(&homeless, standing));
    while !standing.is_closed() && homeless.len() <= MOST_HOMELESS {
        let budget = Budget { changes: standing.least_cost(), loss: instance.total_value() - standing.value() };
        if at_home.seat_all(&mut homeless, budget) {
            at_home.settle();
            return standing.offer(instance, at_home.plan());
        } else if at_home.work_left <= 0 || at_home.has_skipped {
            return;
        }
        standing.limit_cost(standing.least_cost() + 1);
    }
}

impl<'a> Reseating<'a> {
    /// Every row at its old seat as far as those do not clash, and the others.
    fn new(instance: &'a Instance, watch: &'a Watch) -> (Self, Vec<Unseated>) {
        let (mut class_of, mut first_unit) = (Vec::new(), vec![0]);
        for (class, &units) in (0..).zip(&instance.capacity) {
            class_of.extend((0..instance.len().min(units as usize)).map(|_| class));
            first_unit.push(class_of.len());
        }
        let mut homes: Vec<(Time, usize, usize)> = Vec::new();
        let mut is_kept = vec![false; instance.len()];
        for row in (0..instance.len()).filter(|&row| instance.rows[row].absent_cost > 0) {
            let home = instance.choices(row).find(|(_, window)| window.cost == 0);
            homes.extend(home.map(|(class, window)| (window.first, first_unit[class as usize], row)));
        }
        homes.sort_unstable();
        let mut kept: Vec<Vec<(Span, usize)>> = vec![Vec::new(); class_of.len()];
        for (start, unit, row) in homes {
            is_kept[row] = kept[unit].last().is_none_or(|(last, _)| last.end <= start);
            kept[unit].extend(is_kept[row].then_some((Span { start, end: start + instance.rows[row].length }, row)));
        }
        let homeless =
            (0..instance.len()).filter(|&row| !is_kept[row]).map(|row| Unseated { row, is_counted: false }).collect();
        let fits_nowhere = vec![None; instance.len()];
        (
            Self {
                instance,
                class_of,
                first_unit,
                undisturbed: kept.clone(),
                kept,
                floaters: Vec::new(),
                fits_nowhere,
                work_left: 0,
                has_skipped: false,
                watch,
            },
            homeless,
        )
    }

    /// Seats the rows that the standing plan has, each with as few changes as it needs by itself.
    fn one_by_one(mut self, homeless: &[Unseated], standing: &Standing) -> Plan {
        let is_wanted = |own: &&Unseated| standing.plan[own.row].is_some();
        let mut waiting: Vec<Unseated> =
            homeless.iter().filter(is_wanted).map(|own| Unseated { is_counted: true, ..*own }).collect();
        for changes in 0..=MOST_CHANGES_FOR_ONE {
            waiting.retain(|&own| {
                let is_seated = self.seat_all(&mut vec![own], Budget { changes, loss: -1 });
                self.settle();
                !is_seated
            });
        }
        self.plan()
    }

    /// Gives the floaters their starts.
    fn settle(&mut self) {
        while let Some(&last) = self.floaters.last() {
            let hole = self.hole_at(last.unit, last.anchor);
            let mut together: Vec<Floater> = self.floaters.extract_if(.., |own| is_in(own, last.unit, hole)).collect();
            self.arrange(&mut together, hole);
            for Floater { row, unit, anchor, .. } in together {
                let place = self.kept[unit].partition_point(|(span, _)| span.start < anchor);
                self.kept[unit]
                    .insert(place, (Span { start: anchor, end: anchor + self.instance.rows[row].length }, row));
            }
            self.undisturbed[last.unit].clone_from(&self.kept[last.unit]);
            self.fits_nowhere.fill(None);
        }
    }

    fn plan(&self) -> Plan {
        let mut plan = vec![None; self.instance.len()];
        for (kept, &class) in self.kept.iter().zip(&self.class_of) {
            for &(span, row) in kept.iter() {
                plan[row] = Some(Seat { class, start: span.start });
            }
        }
        plan
    }

    fn hole_at(&self, unit: usize, time: Time) -> Span {
        let place = self.kept[unit].partition_point(|(span, _)| span.start <= time);
        hole(&self.kept[unit], place, place)
    }

    fn start_in(&self, row: usize, window: &StartWindow, unit: usize, hole: Span) -> Option<Time> {
        self.instance.first_start(
            row,
            window,
            self.class_of[unit],
            hole.start,
            hole.end.checked_sub(self.instance.rows[row].length)?,
        )
    }

    /// Finds an order in which the floaters fit the hole, and sets their anchors to their starts.
    fn arrange(&self, floaters: &mut [Floater], hole: Span) -> bool {
        floaters.is_empty()
            || (0..floaters.len()).any(|next| {
                floaters.swap(0, next);
                let Floater { row, window, unit, .. } = floaters[0];
                let fits = self.start_in(row, window, unit, hole).is_some_and(|start| {
                    floaters[0].anchor = start;
                    self.arrange(&mut floaters[1..], Span { start: start + self.instance.rows[row].length, ..hole })
                });
                if !fits {
                    floaters.swap(0, next);
                }
                fits
            })
    }

    fn spend(&mut self, work: u64) {
        const WORK_BETWEEN_CHECKS: i64 = 1 << 20;
        let is_due = self.work_left % WORK_BETWEEN_CHECKS < work as i64;
        self.work_left = if is_due && self.watch.is_over() { 0 } else { self.work_left - work as i64 };
    }

    /// Whether the homeless rows can be seated or dropped within the budget. If so, the floaters show how.
    fn seat_all(&mut self, homeless: &mut Vec<Unseated>, budget: Budget) -> bool {
        let Some(own) = homeless.pop() else { return true };
        if self.work_left <= 0 {
            homeless.push(own);
            return false;
        }
        let (instance, terms) = (self.instance, self.instance.rows[own.row]);
        let to_count = |cost: Cost| if own.is_counted { 0 } else { i64::from(cost) };
        let dropped = Budget { changes: budget.changes - to_count(terms.absent_cost), loss: budget.loss - terms.value };
        if !terms.required && dropped.changes >= 0 && dropped.loss >= 0 && self.seat_all(homeless, dropped) {
            return true;
        }
        // With no change left, a row that fits nowhere among all kept rows can fit only where one has been evicted.
        let only_touched = budget.changes == 0 && !self.floaters.is_empty() && self.fits_nowhere(own.row);
        for (class, window) in instance.choices(own.row) {
            let left = Budget { changes: budget.changes - to_count(window.cost), ..budget };
            for unit in
                (self.first_unit[class as usize]..self.first_unit[class as usize + 1]).filter(|_| left.changes >= 0)
            {
                self.spend(WORK_PER_HOLE);
                let is_touched = || self.floaters.iter().any(|floater| floater.unit == unit);
                if (!only_touched || is_touched())
                    && self.try_unit(Floater { row: own.row, window, unit, anchor: 0 }, homeless, left)
                {
                    return true;
                }
            }
        }
        homeless.push(own);
        false
    }

    /// Whether the row fits no hole that there was before any eviction.
    fn fits_nowhere(&mut self, row: usize) -> bool {
        if let Some(known) = self.fits_nowhere[row] {
            return known;
        }
        let mut holes = 0;
        let fits = self.instance.choices(row).any(|(class, window)| {
            (self.first_unit[class as usize]..self.first_unit[class as usize + 1]).any(|unit| {
                let kept = &self.undisturbed[unit];
                places(kept, window)
                    .inspect(|_| holes += 1)
                    .any(|at| self.start_in(row, window, unit, hole(kept, at, at)).is_some())
            })
        });
        self.spend(WORK_PER_HOLE * holes);
        *self.fits_nowhere[row].insert(!fits)
    }

    fn try_unit(&mut self, floater: Floater<'a>, homeless: &mut Vec<Unseated>, budget: Budget) -> bool {
        let Floater { row, window, unit, .. } = floater;
        let latest_end = window.last + self.instance.rows[row].length;
        for first in places(&self.kept[unit], window) {
            let within_reach = self.kept[unit][first..]
                .iter()
                .take(budget.changes as usize)
                .take_while(|(span, _)| span.start < latest_end);
            for end in first..=first + within_reach.count() {
                self.spend(WORK_PER_HOLE);
                let hole = hole(&self.kept[unit], first, end);
                let Some(anchor) = self.start_in(row, window, unit, hole).filter(|_| self.work_left > 0) else {
                    continue;
                };
                let evicted: Vec<(Span, usize)> = self.kept[unit].drain(first..end).collect();
                let waiting = homeless.len();
                homeless.extend(evicted.iter().map(|&(_, row)| Unseated { row, is_counted: true }));
                self.floaters.push(Floater { anchor, ..floater });
                self.spend(20 * WORK_PER_HOLE);
                if self.has_room(unit, hole)
                    && self.seat_all(homeless, Budget { changes: budget.changes - evicted.len() as i64, ..budget })
                {
                    return true;
                }
                self.floaters.pop();
                homeless.truncate(waiting);
                self.kept[unit].splice(first..first, evicted);
            }
        }
        false
    }

    fn has_room(&mut self, unit: usize, hole: Span) -> bool {
        let mut together: Vec<Floater> = self.floaters.iter().copied().filter(|own| is_in(own, unit, hole)).collect();
        self.has_skipped |= together.len() > MOST_IN_A_HOLE;
        self.spend(WORK_PER_HOLE << (2 * together.len().min(MOST_IN_A_HOLE)));
        together.len() <= MOST_IN_A_HOLE && self.arrange(&mut together, hole)
    }
}

/// The time between a unit's rows before `first` and those from `end` on.
fn hole(kept: &[(Span, usize)], first: usize, end: usize) -> Span {
    let start = first.checked_sub(1).map_or(Time::MIN, |before| kept[before].0.end);
    Span { start, end: kept.get(end).map_or(Time::MAX, |after| after.0.start) }
}

/// The places among a unit's rows at which a hole for this window could begin.
fn places(kept: &[(Span, usize)], window: &StartWindow) -> std::ops::RangeInclusive<usize> {
    kept.partition_point(|(span, _)| span.end <= window.first)
        ..=kept.partition_point(|(span, _)| span.end <= window.last)
}

fn is_in(floater: &Floater, unit: usize, hole: Span) -> bool {
    floater.unit == unit && (hole.start..hole.end).contains(&floater.anchor)
}
