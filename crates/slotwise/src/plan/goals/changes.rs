//! The fewest placements of the previous plan that are not kept.

use super::{Charged, Given, Rule};
use crate::Placement;
use crate::model::build::Detail;
use crate::model::links::Measure;
use crate::model::{Cost, Window, costs};
use crate::problem::request::Request;
use rustc_hash::FxHashSet;

pub(super) struct Changes;

impl<R: Request> Rule<R> for Changes {
    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128 {
        let key = |placed: Placement| (placed.row, placed.resource, placed.start);
        let kept: FxHashSet<_> = plan.iter().copied().map(key).collect();
        let old: FxHashSet<_> = given.previous.iter().map(|&old| key(given.request.at_own_time(old))).collect();
        old.difference(&kept).count() as i128
    }

    fn detail(&self, _: &Given<R>, detail: &mut Detail) {
        detail.keeps_resources_apart = true;
    }

    fn charge(&self, given: &Given<R>, Charged { model, instance, .. }: &mut Charged, bit: Cost) -> Option<Measure> {
        let previous =
            model.allowed_seats(given.request, given.previous.iter().map(|&old| given.request.at_own_time(old)));
        *instance = costs::marked(instance, bit, bit, |row, sets| {
            let own = &previous[previous.partition_point(|entry| entry.0 < row)..];
            let own = &own[..own.partition_point(|entry| entry.0 == row)];
            let kept = own.chunk_by(|a, b| { a.1.start } == { b.1.start }).map(|together| {
                let mut classes: Vec<u32> = together.iter().map(|entry| entry.1.class).collect();
                classes.sort_unstable();
                classes.dedup();
                Window::new(together[0].1.start, together[0].1.start, sets.number(classes))
            });
            (!own.is_empty()).then(|| kept.collect())
        });
        Some(Measure::Marks(bit))
    }
}
