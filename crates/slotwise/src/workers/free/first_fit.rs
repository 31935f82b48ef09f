//! A quick plan for rows that have a choice of time: by rising deadline, each where it starts first and wastes least.
//!
//! A row goes into an idle stretch that earlier rows have left, or else after the last row of a unit. For fixed times
//! on one class, this places the most rows.

use crate::Time;
use crate::model::{Cost, Instance, Plan, Seat, StartWindow};
use crate::support::limits::Watch;
use crate::support::sort::Sorted;
use std::collections::BTreeSet;

/// How many idle stretches of a class are tried for one window.
const MOST_TRIED: usize = 16;
/// Once this many classes have had room for a job, the others are not asked.
const MOST_OFFERS: usize = 16;
/// Asking a class is this much more work than passing it over.
const WORK_PER_OFFER: usize = 32;
/// The clock is checked after this much work. It takes some tenths of a second, so that even a run that is out of time
/// has a whole plan unless it is very large.
const WORK_BETWEEN_CHECKS: usize = 1 << 28;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Room {
    /// Its end, its start, and the row that ended it.
    Idle((Time, Time, usize)),
    /// When the unit is free, and its last row.
    After((Time, usize)),
    FreshUnit,
}

#[derive(Clone, Default)]
struct Machines {
    idle: BTreeSet<(Time, Time, usize)>,
    free_from: BTreeSet<(Time, usize)>,
}

struct FirstFit<'a> {
    instance: &'a Instance,
    classes: Vec<Machines>,
    /// For each class: when its first unit is free for good, and when its last idle stretch ends.
    limits: Vec<(Time, Time)>,
    work: usize,
    /// Idle stretches shorter than this serve no row. `None` if none could, since no row has a choice of time.
    shortest: Option<Time>,
}

pub(crate) fn solve(instance: &Instance, watch: &Watch) -> Plan {
    let shortest = instance.rows.iter().map(|row| row.length).min().filter(|_| !instance.is_fixed());
    let (classes, limits) =
        (vec![Machines::default(); instance.capacity.len()], vec![(Time::MIN, Time::MIN); instance.capacity.len()]);
    let (mut fit, mut plan) = (FirstFit { instance, classes, limits, work: 0, shortest }, vec![None; instance.len()]);
    for row in Sorted::by_key(instance.len(), |row| instance.reach(row).end).iter() {
        if let Some((_, start, class, place)) = fit.best_offer(row) {
            fit.take(row, class, start, place);
            plan[row] = Some(Seat { class, start });
        }
        if fit.work >= WORK_BETWEEN_CHECKS {
            if watch.is_over() {
                break;
            }
            fit.work = 0;
        }
    }
    plan
}

impl FirstFit<'_> {
    /// The cheapest, then the earliest, then the plainest.
    fn best_offer(&mut self, row: usize) -> Option<(Cost, Time, u32, Room)> {
        let (instance, mut best) = (self.instance, None);
        for window in instance.windows(row) {
            let (classes, first_end) = (instance.classes(window), window.first + instance.rows[row].length);
            // If only some classes are asked, each must get its turn.
            let first = if window.first < window.last && classes.len() > MOST_OFFERS { row % classes.len() } else { 0 };
            let mut offers = 0;
            for &class in classes[first..].iter().chain(&classes[..first]) {
                let (free_from, idle_until) = self.limits[class as usize];
                self.work += 1;
                if free_from > window.last && idle_until < first_end {
                    continue;
                }
                self.work += WORK_PER_OFFER;
                let Some((start, place)) = self.offer(row, window, class) else { continue };
                let offer = (window.cost, start, class, place);
                (best, offers) = (Some(best.map_or(offer, |best| offer.min(best))), offers + 1);
                if start == window.first || offers == MOST_OFFERS {
                    break;
                }
            }
        }
        best
    }

    /// The earliest start that the class has for the row in this window.
    fn offer(&self, row: usize, window: &StartWindow, class: u32) -> Option<(Time, Room)> {
        let (instance, own, length) = (self.instance, &self.classes[class as usize], self.instance.rows[row].length);
        let first = instance.first_start(row, window, class, window.first, window.last)?;
        let in_idle =
            own.idle.range((first + length, Time::MIN, 0)..).take(MOST_TRIED).find_map(|&idle @ (end, start, _)| {
                Some((instance.first_start(row, window, class, start.max(first), end - length)?, Room::Idle(idle)))
            });
        let after = || match own.free_from.range(..=(first, usize::MAX)).next_back() {
            Some(&ready) => Some((first, Room::After(ready))),
            None if own.free_from.len() < instance.capacity[class as usize] as usize => Some((first, Room::FreshUnit)),
            None => {
                let &soonest = own.free_from.first()?;
                Some((instance.first_start(row, window, class, soonest.0, window.last)?, Room::After(soonest)))
            }
        };
        in_idle.or_else(after)
    }

    fn take(&mut self, row: usize, class: u32, start: Time, place: Room) {
        let (own, end) = (&mut self.classes[class as usize], start + self.instance.rows[row].length);
        let left_idle = match place {
            Room::Idle(idle @ (idle_end, idle_start, _)) => {
                own.idle.remove(&idle);
                [(idle_start, start), (end, idle_end)]
            }
            Room::After(unit) => {
                own.free_from.remove(&unit);
                own.free_from.insert((end, row));
                [(unit.0, start), (end, end)]
            }
            Room::FreshUnit => {
                own.free_from.insert((end, row));
                [(Time::MIN, start), (end, end)]
            }
        };
        let is_full = own.free_from.len() == self.instance.capacity[class as usize] as usize;
        self.limits[class as usize].0 = own.free_from.first().filter(|_| is_full).map_or(Time::MIN, |unit| unit.0);
        let Some(shortest) = self.shortest else { return };
        let serves_some_row = |&(start, end): &(Time, Time)| match &self.instance.closures {
            _ if end.saturating_sub(start) < shortest => false,
            Some(closures) if start > Time::MIN => {
                closures.calendar(class).first_start(start, end - shortest, (shortest - closures.gap).max(1)).is_some()
            }
            _ => true,
        };
        own.idle.extend(left_idle.into_iter().filter(serves_some_row).map(|(start, end)| (end, start, row)));
        self.limits[class as usize].1 = own.idle.last().map_or(Time::MIN, |idle| idle.0);
    }
}
