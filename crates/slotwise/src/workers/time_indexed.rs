//! The complete method for rows without links: a whole part as one integer programme.
//!
//! A row has a choice for each class and start, and a class has a limit at each start. Some best plan starts every row
//! as early as its unit allows, so only those starts are listed: when a window opens, and when another row may end.

use crate::Time;
use crate::model::{Instance, Seat, StartWindow};
use crate::solve::standing::{Aim, Standing};
use crate::support::limits::Watch;
use crate::workers::packing::{Choice, Minimise, Packing, PackingSearch};
use std::collections::BTreeSet;

/// A model is built once a round's work is about what solving its relaxation takes: this much for each choice, and this
/// much for each pair of a choice and a limit.
const WORK_PER_CHOICE: u64 = 500;
const WORK_PER_PAIR: u64 = 4;
/// Beyond this many choices, or entries, no relaxation would be solved in anybody's patience.
const MOST_CHOICES: u64 = 400_000;
const MOST_ENTRIES: usize = 20_000_000;

/// The model of a part, once it is affordable.
#[derive(Default)]
pub(crate) struct TimeIndexed {
    built: Option<Built>,
    /// It needs more work than this.
    too_large_for: u64,
}

struct Built {
    /// The seat of each choice of each row.
    seats: Vec<Vec<Seat>>,
    search: PackingSearch,
    /// The value for which the costs are minimised.
    value: i64,
}

impl TimeIndexed {
    /// Searches with about this much work, if that is enough to begin. Returns whether it was.
    pub fn run(&mut self, instance: &Instance, standing: &mut Standing, work: u64, watch: &Watch) -> bool {
        self.built.take_if(|built| standing.aim == Aim::Cost && built.value != standing.value());
        if self.built.is_none() && work > self.too_large_for && !watch.is_over() {
            match Built::new(instance, standing, work) {
                Ok(built) => self.built = Some(built),
                Err(needed) => self.too_large_for = needed,
            }
        }
        let Some(Built { seats, search, .. }) = &mut self.built else { return false };
        let total = instance.total_value();
        standing.by("branch and bound");
        search.beat(if standing.aim == Aim::Cost { standing.cost() } else { total - standing.wanted() + 1 });
        let packed = search.run(work, watch);
        standing.offer(
            instance,
            seats.iter().zip(&packed.choices).map(|(seats, choice)| choice.map(|choice| seats[choice])).collect(),
        );
        if standing.aim == Aim::Cost {
            standing.limit_cost(packed.least);
        } else {
            standing.limit_value(total - packed.least);
        }
        true
    }
}

impl Built {
    /// Fails with the least work that might be enough.
    fn new(instance: &Instance, standing: &Standing, work: u64) -> Result<Self, u64> {
        let seats = early_seats(instance, &standing.plan, (work / WORK_PER_CHOICE).min(MOST_CHOICES) as usize);
        let seats = seats.ok_or(if work / WORK_PER_CHOICE < MOST_CHOICES { work } else { u64::MAX })?;
        let mut moments: Vec<(u32, Time)> = seats.iter().flatten().map(|seat| (seat.class, seat.start)).collect();
        moments.sort_unstable();
        moments.dedup();
        let needed = WORK_PER_PAIR
            * (moments.len() + seats.len()) as u64
            * seats.iter().map(|seats| seats.len() as u64).sum::<u64>();
        if needed > work {
            return Err(needed);
        }
        let covered = |row: usize, Seat { class, start }: Seat| {
            let [first, end] = [start, start + instance.rows[row].length]
                .map(|time| moments.partition_point(|&moment| moment < (class, time)));
            first as u32..end as u32
        };
        let entries =
            seats.iter().enumerate().flat_map(|(row, seats)| seats.iter().map(move |&seat| covered(row, seat).len()));
        if entries.sum::<usize>() > MOST_ENTRIES {
            return Err(u64::MAX);
        }
        let units = |class: u32| instance.capacity[class as usize].min(instance.len() as u32) as i32;
        let mut packing = Packing::new(moments.iter().map(|moment| units(moment.0)).collect());
        for (row, seats) in seats.iter().enumerate() {
            let cost = |seat: Seat| if standing.aim == Aim::Cost { instance.row_cost(row, Some(seat)) } else { 0 };
            let choices = seats.iter().map(|&seat| Choice { cells: covered(row, seat).collect(), cost: cost(seat) });
            packing.push(
                &instance.rows[row],
                choices.collect(),
                seats.iter().position(|&seat| Some(seat) == standing.plan[row]),
            );
        }
        let search = packing.search(if standing.aim == Aim::Cost { Minimise::Cost } else { Minimise::Loss }, false);
        Ok(Self { seats, search, value: standing.value() })
    }
}

/// For each row, the seats that start as early as some unit's earlier rows allow, and its seat in `plan`. `None` if there
/// are more than `most`.
fn early_seats(instance: &Instance, plan: &[Option<Seat>], most: usize) -> Option<Vec<Vec<Seat>>> {
    let mut room = most.checked_sub(instance.size())? + instance.size();
    let mut by_class: Vec<Vec<(usize, &StartWindow)>> = vec![Vec::new(); instance.capacity.len()];
    for row in 0..instance.len() {
        for (class, window) in instance.choices(row) {
            by_class[class as usize].push((row, window));
        }
    }
    let mut seats: Vec<Vec<Seat>> = plan.iter().map(|seat| seat.iter().copied().collect()).collect();
    for (class, mut unopened) in (0..).zip(by_class) {
        unopened.sort_by_key(|(_, window)| std::cmp::Reverse(window.first));
        let mut ready: BTreeSet<Time> = unopened.iter().map(|(_, window)| window.first).collect();
        let mut open = Vec::new();
        while let Some(now) = ready.pop_first() {
            open.extend(std::iter::from_fn(|| unopened.pop_if(|(_, window)| window.first <= now)));
            open.retain(|(_, window)| window.last >= now);
            room = room.checked_sub(open.len())?;
            for &(row, window) in &open {
                let Some(start) = instance.first_start(row, window, class, now, window.last) else { continue };
                seats[row].push(Seat { class, start });
                ready.insert(start + instance.rows[row].length);
            }
        }
    }
    for seats in &mut seats {
        seats.sort_unstable_by_key(|seat| (seat.class, seat.start));
        seats.dedup();
    }
    Some(seats)
}
