//! Rows at fixed times whose classes are many only because of pins and closures.
//!
//! The *pooled* instance has a class for each kind. A pinned row may take any unit of its kind there, and a closure is a
//! required row. That is a relaxation, and small, so it gives the bound; its plan then guides the rows to real units.

use super::{Attempt, Effort, fixed_times};
use crate::Span;
use crate::methods::Search;
use crate::methods::fixed::best_fit;
use crate::methods::standing::Standing;
use crate::model::kinds::Kinds;
use crate::model::{Instance, Plan, Row, Seat, Window};
use crate::support::limits::Watch;
use std::sync::Arc;

/// With fewer choices than this, the real classes are quick enough to search.
const FEWEST_CHOICES: usize = 1 << 16;
/// With more, they are not searched at all.
const MOST_CHOICES: usize = 1 << 24;
/// Closures beyond this many for each row are left out of the relaxation.
const CLOSURES_PER_ROW: usize = 2;

pub(super) fn applies(instance: &Instance) -> bool {
    let classes = instance.capacity.len();
    classes > 2 && instance.size() >= FEWEST_CHOICES && 2 * Kinds::new(instance).len() <= classes
}

pub(super) struct Pooling {
    kinds: Kinds,
    pooled: Instance,
    /// The best plan for the pooled instance so far.
    guide: Option<Plan>,
    real: Option<Box<dyn Search>>,
}

impl Pooling {
    pub fn new(instance: &Instance) -> Self {
        let kinds = Kinds::new(instance);
        Self { pooled: pooled(instance, &kinds), kinds, guide: None, real: None }
    }
}

fn pooled(instance: &Instance, kinds: &Kinds) -> Instance {
    let units = |classes: &Vec<u32>| classes.iter().map(|&class| instance.capacity[class as usize]).sum();
    let singles = (0..kinds.len() as u32).map(|kind| vec![kind]);
    let sets = Arc::new(kinds.sets.iter().cloned().chain(singles).collect());
    let mut pooled = Instance::new(sets, kinds.members.iter().map(units).collect());
    for row in 0..instance.len() {
        pooled.push(
            instance.rows[row],
            instance.windows(row).iter().map(|window| Window { meets_closures: false, ..*window }),
        );
    }
    let reaches = (0..instance.len()).map(|row| instance.reach(row));
    let whole = reaches.reduce(|all, own| Span { start: all.start.min(own.start), end: all.end.max(own.end) });
    let Some((closures, whole)) = instance.closures.as_ref().zip(whole) else { return pooled };
    let each_unit = (0..).zip(&instance.capacity).flat_map(|(class, &units)| (0..units).map(move |_| class));
    let closed =
        each_unit.flat_map(|class| closures.calendar(class).closed_during(whole).map(move |span| (class, span)));
    for (class, span) in closed.take(CLOSURES_PER_ROW * instance.len()) {
        // A row's gap may lie in a closure.
        let start = span.start.saturating_add(closures.gap);
        if let Some(length) = span.end.checked_sub(start).filter(|&length| length > 0) {
            let set = kinds.sets.len() as u32 + kinds.of_class[class as usize];
            pooled.push(
                Row { length, value: 0, windows_end: 0, required: true, absent_cost: 0 },
                [Window::new(start, start, set)],
            );
        }
    }
    pooled
}

impl Search for Pooling {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        let start = self.guide.take().unwrap_or_else(|| {
            let pool =
                |seat: &Option<Seat>| seat.map(|seat| Seat { class: self.kinds.of_class[seat.class as usize], ..seat });
            let closures = (instance.len()..self.pooled.len()).map(|row| self.pooled.any_seat(row));
            standing.plan.iter().map(pool).chain(closures).collect()
        });
        if let Attempt::Found(answer) =
            super::best_plan(&self.pooled, Some(start), Effort::rounds(round + 1), &watch.silent())
        {
            standing.limit_value(answer.bound);
            standing.offer(instance, best_fit::solve(instance, &self.kinds, Some(&answer.plan)));
            self.guide = Some(answer.plan);
        }
        if !standing.is_closed() && !watch.is_over() && instance.size() <= MOST_CHOICES {
            let real = self.real.get_or_insert_with(|| fixed_times::new_search(instance, standing));
            real.round(instance, standing, round, watch);
        }
    }
}
