//! Takes back needless upgrades.

use crate::model::{Instance, Plan};
use crate::support::bitset::OrderedSet;

/// Moves rows to classes of a lower `grade` until no such class has room for any. The instance must be fixed.
/// `grade` gives each class's place in the order of grades, and `capacity` the units that may be used.
pub(crate) fn downgrade(instance: &Instance, plan: &mut Plan, grade: &[Option<usize>], capacity: &[u32]) {
    let timeline = instance.timeline();
    let is_lower = |class: u32, than: u32| grade[class as usize].zip(grade[than as usize]).is_some_and(|(a, b)| a < b);
    let mut classes = timeline.gather(|row| plan[row].map_or(u32::MAX, |seat| seat.class));
    // Classes are numbered by grade, and a class is final once its own rows have had their turn. Filling one may
    // empty a higher one, never a lower, so one pass upwards is enough.
    for class in
        (0..capacity.len() as u32).filter(|&class| (0..capacity.len() as u32).any(|other| is_lower(class, other)))
    {
        let mut loads = timeline.loads(|position| classes[position] == class);
        let may_move = timeline.gather(|row| {
            plan[row].is_some_and(|seat| is_lower(class, seat.class))
                && instance.choices(row).any(|choice| choice.0 == class)
        });
        let (units, mut full) = (capacity[class as usize] as i32, OrderedSet::empty(loads.len()));
        loads.iter().enumerate().filter(|&(_, &load)| load >= units).for_each(|(moment, _)| full.insert(moment));
        for position in (0..classes.len()).filter(|&position| may_move[position]) {
            let covered = timeline.covered(position);
            if full.at_or_after(covered.start).is_none_or(|moment| moment >= covered.end) {
                for moment in covered {
                    loads[moment] += 1;
                    if loads[moment] == units {
                        full.insert(moment);
                    }
                }
                classes[position] = class;
                plan[timeline.row(position)].iter_mut().for_each(|seat| seat.class = class);
            }
        }
    }
}
