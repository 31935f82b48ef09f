//! The fewest placements of the previous plan that are not kept, and the fewest new members where it had some of a pool.

use super::definition::{Definition, Given, Stated, Traits};
use crate::model::links::CostKind;
use crate::model::{Cost, Seat, StartWindow, marking};
use crate::model::{Detail, Model};
use crate::problem::request::Request;
use crate::{Options, Placement, Preference};
use rustc_hash::FxHashSet;

pub(super) struct Changes;

/// This goal, if there is a previous plan to stay near and the options do not name it.
pub(super) fn unasked(options: &Options) -> Option<Preference> {
    Some(Preference::FewestChanges).filter(|goal| !options.previous.is_empty() && !options.goals().contains(goal))
}

/// Those that are still allowed, each with the first row of its job, in order.
fn old_seats<R: Request>(given: &Given<R>, model: &Model) -> Vec<(usize, Seat)> {
    model.allowed_seats(given.request, given.previous.iter().map(|&old| given.request.at_own_time(old)))
}

impl<R: Request> Definition<R> for Changes {
    fn traits(&self) -> Traits {
        Traits { is_plain: true, minds_start: true, counts_extras: true, ..Traits::USUAL }
    }

    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128 {
        let (request, key) = (given.request, |placed: Placement| (placed.row, placed.resource, placed.start));
        let (old_units, old_extras): (Vec<Placement>, Vec<Placement>) =
            given.previous.iter().partition(|old| request.is_unit(old));
        let kept: FxHashSet<_> = plan.iter().copied().map(key).collect();
        let old: FxHashSet<_> = old_units.into_iter().map(|old| key(request.at_own_time(old))).collect();

        let pool = |placed: &Placement| (placed.row, request.stock().resources[placed.resource].pool);
        let had_pool: FxHashSet<_> = old_extras.iter().map(pool).collect();
        let had_member: FxHashSet<_> = old_extras.iter().map(|old| (old.row, old.resource)).collect();
        let is_new = |placed: &&Placement| {
            had_pool.contains(&pool(placed)) && !had_member.contains(&(placed.row, placed.resource))
        };
        (old.difference(&kept).count() + plan.iter().filter(is_new).count()) as i128
    }

    /// The instance counts the units that keep no old seat, of the jobs that could keep one. Rows may have shrunk or grown
    /// since, and old seats may be gone.
    fn constant(&self, given: &Given<R>, model: &Model) -> i128 {
        let mut jobs: Vec<usize> = old_seats(given, model).into_iter().map(|(row, _)| row).collect();
        jobs.dedup();
        self.cost(given, &[]) - jobs.into_iter().map(|row| model.instance.job(row).len() as i128).sum::<i128>()
    }

    fn detail(&self, _: &Given<R>, detail: &mut Detail) {
        detail.keeps_resources_apart = true;
    }

    fn state(&self, given: &Given<R>, Stated { model, instance, .. }: &mut Stated, bit: Cost) -> Option<CostKind> {
        let previous = old_seats(given, model);
        *instance = marking::marked(instance, bit, bit, |row, sets| {
            let own = &previous[previous.partition_point(|&(own, _)| own < row)..];
            let own = &own[..own.partition_point(|&(own, _)| own == row)];
            let kept = own.chunk_by(|(_, a), (_, b)| { a.start } == { b.start }).map(|together| {
                let mut classes: Vec<u32> = together.iter().map(|(_, seat)| seat.class).collect();
                classes.sort_unstable();
                classes.dedup();
                let (_, Seat { start, .. }) = together[0];
                StartWindow::new(start, start, sets.number(classes))
            });
            (!own.is_empty()).then(|| kept.collect())
        });
        Some(CostKind::Marks(bit))
    }
}
