//! A quick plan for rows that have a choice of time: by rising deadline, each where it starts first and wastes least.
//!
//! A row goes into an idle stretch that earlier rows have left, or else after the last row of a unit. For fixed times on
//! one class, this places the most rows.

use crate::Time;
use crate::model::{Instance, Plan, Seat, Window};
use crate::support::limits::Watch;
use crate::support::sort::Sorted;
use std::collections::BTreeSet;

/// How many idle stretches of a class are tried for one window.
const MOST_TRIED: usize = 16;
/// The clock is checked after this many choices. They take some tenths of a second, so that even a run that is out of
/// time has a whole plan unless it is very large.
const CHOICES_BETWEEN_CHECKS: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// Its end, its start, and the row that ended it.
    Idle((Time, Time, usize)),
    /// When the unit is free, and its last row.
    After((Time, usize)),
    FreshUnit,
}

#[derive(Clone, Default)]
struct Class {
    idle: BTreeSet<(Time, Time, usize)>,
    free_from: BTreeSet<(Time, usize)>,
}

struct FirstFit<'a> {
    instance: &'a Instance,
    classes: Vec<Class>,
    /// Idle stretches shorter than this serve no row. `None` if none could, since no row has a choice of time.
    shortest: Option<Time>,
}

pub(crate) fn solve(instance: &Instance, watch: &Watch) -> Plan {
    let shortest = instance.rows.iter().map(|row| row.length).min().filter(|_| !instance.is_fixed());
    let mut fit = FirstFit { instance, classes: vec![Class::default(); instance.capacity.len()], shortest };
    let (mut plan, mut choices) = (vec![None; instance.len()], 0);
    for row in Sorted::by_key(instance.len(), |row| instance.reach(row).end).iter() {
        let mut best = None;
        'windows: for window in instance.windows(row) {
            for &class in instance.classes(window) {
                choices += 1;
                let Some((start, place)) = fit.offer(row, window, class) else { continue };
                let offer = (window.cost, start, class, place);
                best = Some(best.map_or(offer, |best| offer.min(best)));
                if start == window.first && instance.windows(row).len() == 1 {
                    break 'windows;
                }
            }
        }
        if let Some((_, start, class, place)) = best {
            fit.take(row, class, start, place);
            plan[row] = Some(Seat { class, start });
        }
        if choices >= CHOICES_BETWEEN_CHECKS && (watch.is_over() || std::mem::take(&mut choices) == 0) {
            break;
        }
    }
    plan
}

impl FirstFit<'_> {
    /// The earliest start that the class has for the row in this window.
    fn offer(&self, row: usize, window: &Window, class: u32) -> Option<(Time, Place)> {
        let (instance, own, length) = (self.instance, &self.classes[class as usize], self.instance.rows[row].length);
        let first = instance.first_start(row, window, class, window.first, window.last)?;
        let in_idle =
            own.idle.range((first + length, Time::MIN, 0)..).take(MOST_TRIED).find_map(|&idle @ (end, start, _)| {
                Some((instance.first_start(row, window, class, start.max(first), end - length)?, Place::Idle(idle)))
            });
        let after = || match own.free_from.range(..=(first, usize::MAX)).next_back() {
            Some(&ready) => Some((first, Place::After(ready))),
            None if own.free_from.len() < instance.capacity[class as usize] as usize => Some((first, Place::FreshUnit)),
            None => {
                let &soonest = own.free_from.first()?;
                Some((instance.first_start(row, window, class, soonest.0, window.last)?, Place::After(soonest)))
            }
        };
        in_idle.or_else(after)
    }

    fn take(&mut self, row: usize, class: u32, start: Time, place: Place) {
        let (own, end) = (&mut self.classes[class as usize], start + self.instance.rows[row].length);
        let left_idle = match place {
            Place::Idle(idle @ (idle_end, idle_start, _)) => {
                own.idle.remove(&idle);
                [(idle_start, start), (end, idle_end)]
            }
            Place::After(unit) => {
                own.free_from.remove(&unit);
                own.free_from.insert((end, row));
                [(unit.0, start), (end, end)]
            }
            Place::FreshUnit => {
                own.free_from.insert((end, row));
                [(Time::MIN, start), (end, end)]
            }
        };
        let Some(shortest) = self.shortest else { return };
        let serves_some_row = |&(start, end): &(Time, Time)| match &self.instance.closures {
            _ if end.saturating_sub(start) < shortest => false,
            Some(closures) if start > Time::MIN => {
                closures.calendar(class).first_start(start, end - shortest, (shortest - closures.gap).max(1)).is_some()
            }
            _ => true,
        };
        own.idle.extend(left_idle.into_iter().filter(serves_some_row).map(|(start, end)| (end, start, row)));
    }
}
