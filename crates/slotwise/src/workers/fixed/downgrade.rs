//! Takes back needless upgrades.

use crate::model::timeline::Timeline;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;
use std::collections::BTreeSet;

/// The clock is checked after this many rows have been tried, which take about a tenth of a second.
const TRIES_BETWEEN_CHECKS: usize = 1 << 25;

/// Moves rows to classes of a lower `grade` until no such class has room for any. The instance must be fixed.
/// `grade` gives each class's place in the order of grades, and `capacity` the units that may be used.
///
/// Classes are numbered by grade, and a class is final once its own rows have had their turn. Filling one may empty a
/// higher one, never a lower, so one pass upwards is enough. Each class looks only at its own rows and the upgraded
/// ones.
pub(crate) fn downgrade(
    instance: &Instance,
    plan: &mut Plan,
    grade: &[Option<usize>],
    capacity: &[u32],
    watch: &Watch,
) {
    let timeline = instance.timeline();
    let is_lower = |class: u32, than: u32| grade[class as usize].zip(grade[than as usize]).is_some_and(|(a, b)| a < b);
    let lowest_of_set: Vec<Option<u32>> =
        instance.sets.iter().map(|set| set.iter().copied().find(|&class| grade[class as usize].is_some())).collect();
    let mut classes = timeline.gather(|row| plan[row].map_or(u32::MAX, |seat| seat.class));
    let is_upgraded = timeline.gather(|row| {
        let mut lowest = instance.windows(row).iter().filter_map(|window| lowest_of_set[window.set as usize]);
        plan[row].is_some_and(|seat| lowest.any(|lowest| is_lower(lowest, seat.class)))
    });
    let mut upgraded: Vec<u32> = (0..classes.len() as u32).filter(|&position| is_upgraded[position as usize]).collect();
    let mut rows_of = vec![Vec::new(); capacity.len()];
    for (position, &class) in (0u32..).zip(&classes).filter(|(_, class)| **class != u32::MAX) {
        rows_of[class as usize].push(position);
    }
    let (mut tries, mut retained_for) = (0, None);
    for class in
        (0..capacity.len() as u32).filter(|&class| grade[class as usize].is_some() && capacity[class as usize] > 0)
    {
        if std::mem::replace(&mut retained_for, grade[class as usize]) != grade[class as usize] {
            upgraded.retain(|&position| is_lower(class, classes[position as usize]));
        }
        tries += upgraded.len();
        if upgraded.is_empty() || (tries >= TRIES_BETWEEN_CHECKS && watch.is_over()) {
            return;
        }
        tries %= TRIES_BETWEEN_CHECKS;
        let own = rows_of[class as usize]
            .iter()
            .map(|&position| position as usize)
            .filter(|&position| classes[position] == class);
        let mut load = ClassLoad::new(&timeline, own, capacity[class as usize]);
        for position in upgraded.iter().map(|&position| position as usize) {
            if !load.has_room(position) || !is_lower(class, classes[position]) {
                continue;
            }
            let row = timeline.row(position);
            if let Some(seat) = plan[row]
                .map(|seat| crate::model::Seat { class, ..seat })
                .filter(|&seat| instance.window_of(row, seat).is_some())
            {
                load.add(position);
                (classes[position], plan[row]) = (class, Some(seat));
            }
        }
    }
}

/// The load of one class, asked about in order of position.
struct ClassLoad<'a> {
    timeline: &'a Timeline,
    units: i32,
    /// For each moment. A single unit needs none: it is full wherever a row is.
    counts: Vec<i32>,
    /// The runs of moments at which every unit is taken, as end and start.
    full: BTreeSet<(u32, u32)>,
    /// The first of them that ends after the position that was asked about last.
    next_full: (u32, u32),
}

impl<'a> ClassLoad<'a> {
    fn new(timeline: &'a Timeline, positions: impl Iterator<Item = usize>, units: u32) -> Self {
        let (mut counts, units) = (Vec::new(), units.min(i32::MAX as u32) as i32);
        let full = if units == 1 {
            positions.map(|position| (timeline.to[position], timeline.from[position])).collect()
        } else {
            counts = timeline.loads_of(positions);
            (0..).zip(&counts).filter(|&(_, &count)| count >= units).map(|(moment, _)| (moment + 1, moment)).collect()
        };
        Self { timeline, units, counts, full, next_full: (0, 0) }
    }

    #[inline]
    fn has_room(&mut self, position: usize) -> bool {
        let from = self.timeline.from[position];
        if self.next_full.0 <= from {
            self.next_full = self.full.range((from + 1, 0)..).next().copied().unwrap_or((u32::MAX, u32::MAX));
        }
        self.next_full.1 >= self.timeline.to[position]
    }

    fn add(&mut self, position: usize) {
        self.next_full = (0, 0);
        if self.units == 1 {
            self.full.insert((self.timeline.to[position], self.timeline.from[position]));
            return;
        }
        for moment in self.timeline.covered(position) {
            self.counts[moment] += 1;
            if self.counts[moment] == self.units {
                self.full.insert((moment as u32 + 1, moment as u32));
            }
        }
    }
}
