//! For each row, its resource's size less its own. A least replaces the need to fit, at the times that the rule is for.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds};
use crate::problem::request::Request;
use crate::timetable::board::draft::Members;
use crate::timetable::board::layout::UnaryCost;
use crate::timetable::domains::spots::Place;
use crate::timetable::terms::periods::Part;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Size,
    holds_for_fewer_rows: |_, _| true,
    survives_rounding: |rule, group| rule.during.is_none() || group.least.is_none(),
    blame: |blamed| blamed.on_their_resources(),
    add,
};

fn add(adder: &mut Adder) {
    let (periods, problem) = (adder.periods(Part::Held), adder.draft.problem);
    let size_of = |resources: &[u32]| problem.stock.resources[resources[0] as usize].size;
    let sizes: Vec<Option<i64>> = adder.draft.board.classes.iter().map(|class| size_of(&class.resources)).collect();
    let mut unary_costs = FxHashMap::default();
    adder.each_group(true, |adder, index, Members { items, classes }, allowance| {
        for &item in items.iter() {
            let row = adder.draft.board.item(item).row;
            let Some(asked) = problem.size(row).filter(|_| problem.seats(row).is_none()) else { continue };
            let (unary_cost, greatest) = unary_costs.entry((index, asked)).or_insert_with(|| {
                let units = |(own, size): (u32, &Option<i64>)| {
                    size.filter(|_| classes.admit(own)).map_or(0, |size| allowance.units(size.saturating_sub(asked)))
                };
                let (by_class, periods): (Vec<i64>, _) = ((0..).zip(&sizes).map(units).collect(), periods.clone());
                let greatest = by_class.iter().copied().max().unwrap_or(0);
                adder.draft.size += by_class.len();
                let units = move |place: Place| periods.of(place.spot).map_or(0, |_| by_class[place.class as usize]);
                (
                    UnaryCost {
                        price: adder.price_of(index),
                        units: Arc::new(units),
                        minds_class: true,
                        origin: Some((adder.number, index)),
                    },
                    greatest,
                )
            });
            adder.draft.add_unary_cost(item, unary_cost.clone(), (*greatest).into());
        }
    });
}
