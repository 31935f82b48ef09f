//! Quick operations on whole plans: cutting one down to size, and giving out units.

use super::links::CostKind;
use super::{Instance, Plan, Seat};
use crate::model::timeline::Timeline;
use crate::support::sort::Sorted;
use crate::{Time, Value};
use std::collections::BTreeSet;

/// Drops seats until no class is overfull, those of required rows last.
pub(crate) fn trim(instance: &Instance, plan: &mut Plan) {
    let mut holders: Vec<[BTreeSet<(Time, usize)>; 2]> = vec![Default::default(); instance.capacity.len()];
    for row in Sorted::by_key(plan.len(), |row| plan[row].map_or(0, |seat| seat.start)).iter() {
        let Some(Seat { class, start }) = plan[row] else { continue };
        let holders = &mut holders[class as usize];
        for held in holders.iter_mut() {
            while held.first().is_some_and(|&(end, _)| end <= start) {
                held.pop_first();
            }
        }
        holders[usize::from(instance.rows[row].required)].insert((start + instance.rows[row].length, row));
        if holders[0].len() + holders[1].len() > instance.capacity[class as usize] as usize
            && let Some((_, dropped)) = holders[0].pop_last().or_else(|| holders[1].pop_last())
        {
            plan[dropped] = None;
        }
    }
}

/// A unit for each seated row, numbered from 0 within its class. As few units as possible are used.
pub(crate) fn units(instance: &Instance, plan: &Plan) -> Vec<u32> {
    let start = |row: usize| plan[row].map_or(instance.start(row), |seat| seat.start);
    let timeline = if instance.is_fixed() {
        instance.timeline()
    } else {
        Timeline::new(plan.len(), |row| [start(row), start(row) + instance.rows[row].length]).into()
    };
    let unseated = instance.capacity.len();
    let classes = timeline.gather(|row| plan[row].map_or(unseated as u32, |seat| seat.class));
    let mut units = vec![0; plan.len()];
    for (position, unit) in
        timeline.hand_out(unseated + 1, |position| classes[position] as usize).into_iter().enumerate()
    {
        units[timeline.row(position)] = unit;
    }
    units
}

/// How many units of each class the plan needs.
pub(crate) fn peaks(instance: &Instance, plan: &Plan) -> Vec<u32> {
    let mut peaks = vec![0; instance.capacity.len()];
    for (seat, unit) in plan.iter().zip(units(instance, plan)) {
        if let Some(seat) = seat {
            peaks[seat.class as usize] = peaks[seat.class as usize].max(unit + 1);
        }
    }
    peaks
}

/// How many units of each class the plan needs beyond those that are `free`.
pub(crate) fn units_beyond(instance: &Instance, plan: &Plan, free: &[u32]) -> Vec<u32> {
    peaks(instance, plan).iter().zip(free).map(|(peak, &free)| peak.saturating_sub(free)).collect()
}

/// Gives out the resources of a plan so that rows keep those in `homes` where they can. `members` are the resources
/// of each class. A row that cannot takes the free resource that fits it most snugly before its next owner comes, or
/// failing that the one whose next owner comes last.
pub(crate) fn resources_near(
    instance: &Instance,
    plan: &Plan,
    members: &[Vec<u32>],
    homes: &[Option<u32>],
) -> Vec<Option<u32>> {
    let is_homely = |row: usize, seat: Seat| homes[row].filter(|home| members[seat.class as usize].contains(home));
    let mut rows: Vec<_> =
        (0..plan.len()).filter_map(|row| plan[row].map(|seat| (seat, is_homely(row, seat), row))).collect();
    rows.sort_by_key(|&(seat, home, _)| (seat.start, home.is_none()));
    let count = members.iter().flatten().max().map_or(0, |&last| last as usize + 1);
    let (mut free_from, mut claims) = (vec![Time::MIN; count], vec![Vec::new(); count]);
    for &(seat, home, _) in rows.iter().rev() {
        if let Some(home) = home {
            claims[home as usize].push(seat.start);
        }
    }
    let mut given = vec![None; plan.len()];
    for together in rows.chunk_by(|a, b| { a.0.start } == { b.0.start }) {
        let mut displaced = Vec::new();
        for &(Seat { start, class }, home, row) in together {
            if let Some(home) = home {
                claims[home as usize].pop();
            }
            match home.filter(|&home| free_from[home as usize] <= start) {
                Some(home) => (given[row], free_from[home as usize]) = (Some(home), start + instance.rows[row].length),
                None => displaced.push((start + instance.rows[row].length, start, class, row)),
            }
        }
        displaced.sort_unstable_by(|a, b| b.cmp(a));
        for (end, start, class, row) in displaced {
            let fit = |&&resource: &&u32| {
                let claim = claims[resource as usize].last().copied().unwrap_or(Time::MAX);
                (claim < end, claim.abs_diff(end))
            };
            given[row] = members[class as usize]
                .iter()
                .filter(|&&resource| free_from[resource as usize] <= start)
                .min_by_key(fit)
                .copied();
            if let Some(resource) = given[row] {
                free_from[resource as usize] = end;
            }
        }
    }
    given
}

/// Two valid plans in one. They differ in stretches of time that have nothing to do with each other, and in each the
/// better of the two counts; of equals, the second.
pub(crate) fn best_of_both(instance: &Instance, first: &Plan, mut second: Plan) -> Plan {
    // Series and most goals reach across time.
    if instance.links.as_ref().is_some_and(|links| {
        links.goals != [CostKind::Marks(1)] || links.of_row.iter().any(|link| link.series.is_some())
    }) {
        return second;
    }
    let held = |row: usize| {
        let starts = first[row].iter().chain(&second[row]).map(|seat| seat.start);
        Some((starts.clone().min()?, starts.max()? + instance.rows[row].length, row))
    };
    let mut differing: Vec<(Time, Time, usize)> =
        (0..first.len()).filter(|&row| first[row] != second[row]).filter_map(held).collect();
    differing.sort_unstable();
    let mut until = Time::MIN;
    let overlaps = |earlier: &(Time, Time, usize), next: &(Time, Time, usize)| {
        until = until.max(earlier.1);
        next.0 < until
    };
    for stretch in differing.chunk_by(overlaps) {
        let rows = || stretch.iter().map(|&(_, _, row)| row);
        let merit = |plan: &Plan| {
            let value: Value = rows().filter(|&row| plan[row].is_some()).map(|row| instance.rows[row].value).sum();
            (value, -rows().map(|row| instance.row_cost(row, plan[row])).sum::<i64>())
        };
        if merit(first) > merit(&second) {
            for row in rows() {
                second[row] = first[row];
            }
        }
    }
    second
}
