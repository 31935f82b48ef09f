//! Each goal as terms and tolls. What a plan truly costs is said in `plan/goals`.

use super::draft::{Draft, Members};
use super::layout::Toll;
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::timetable::ground::extras::Role;
use crate::timetable::ground::spots::{Place, distinct};
use crate::timetable::terms::tally::Allowance;
use crate::timetable::terms::term::Price;
use crate::{Placement, Preference, Time};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Whether a goal needs to know which of several like resources a row has.
pub(in crate::timetable) fn tells_resources_apart(goal: Preference, problem: &Problem, row: usize) -> bool {
    goal == Preference::FewestResources
        || (goal == Preference::FewestSwitches && problem.wishes_of(row).group.is_some())
}

/// Whether no plan costs more if its starts are rounded down to a grain that divides all times.
pub(in crate::timetable) fn survives_rounding(goal: Preference) -> bool {
    goal != Preference::LeastDelay
}

pub(super) fn add(draft: &mut Draft, goal: Preference, level: usize, previous: &[Placement]) {
    let price = Price { level, each: 1 };
    match goal {
        Preference::FewestUpgrades => upgrades(draft, price),
        Preference::FewestResources => resources_beyond(draft, 0, Members::anywhere(draft.board.units()), price),
        Preference::FewestChanges => changes(draft, price, previous),
        Preference::LeastDelay => delay(draft, price),
        Preference::FewestSwitches => switches(draft, price),
        Preference::Preferred => preferred(draft, price),
        // The wishes are among the rules.
        Preference::LeastPenalty => {}
    }
}

fn class_toll(price: Price, units: impl Fn(Place) -> i64 + Send + Sync + 'static) -> Toll {
    Toll { price, units: Arc::new(units), minds_class: true, origin: None }
}

fn upgrades(draft: &mut Draft, price: Price) {
    for item in draft.board.units().collect::<Vec<_>>() {
        let (board, own, mut upgrades) = (&draft.board, draft.board.item(item), FxHashSet::default());
        for offer in &own.menu.offers {
            let placed = |class: u32| {
                Placement::new(
                    own.row,
                    board.classes[class as usize].resources[0] as usize,
                    board.spots.get(offer.spot).start,
                )
            };
            let higher =
                board.sets[offer.set as usize].iter().filter(|&&class| draft.problem.is_upgrade(&placed(class)));
            upgrades.extend(higher.map(|&class| (offer.spot, class)));
        }
        draft.size += 2 * upgrades.len();
        let greatest = i128::from(!upgrades.is_empty());
        draft.add_toll(
            item,
            class_toll(price, move |place| upgrades.contains(&(place.spot, place.class)).into()),
            greatest,
        );
        if draft.is_too_large() {
            return;
        }
    }
}

fn resources_beyond(draft: &mut Draft, free: i64, members: Members, price: Price) {
    let periods = draft.whole_plan();
    draft.add_term(draft.count_of_resources(periods, Allowance::at_most(free)), members, price, None);
}

fn switches(draft: &mut Draft, price: Price) {
    let mut groups = BTreeMap::<usize, Vec<u32>>::new();
    for item in draft.board.units() {
        if let Some(group) = draft.problem.wishes_of(draft.board.item(item).row).group {
            groups.entry(group).or_default().push(item);
        }
    }
    for items in groups.into_values() {
        resources_beyond(draft, 1, Members::anywhere(items), price);
    }
}

/// An item counts as kept anywhere in the class of an old resource. Where a class has several, that may be too kind.
fn changes(draft: &mut Draft, price: Price, previous: &[Placement]) {
    let role = |old: &Placement| draft.problem.stock.resources[old.resource].pool.map_or(Role::Unit, Role::Extra);
    let previous = distinct(previous.iter().map(|old| ((old.row, role(old)), old.start, old.resource)));
    let starts: Arc<[Time]> = draft.each_spot(|spot| spot.start).into();
    for of_row in previous.chunk_by(|a, b| a.0 == b.0) {
        let (row, role) = of_row[0].0;
        let items: Vec<u32> = draft.board.items_of(row).filter(|&item| draft.board.item(item).role == role).collect();
        let old = of_row.iter().filter_map(|&(_, start, resource)| Some((start, draft.class_of[resource]?)));
        let (old, starts): (Vec<(Time, u32)>, _) = (old.collect(), starts.clone());
        if role != Role::Unit {
            let toll = class_toll(price, move |place| old.iter().all(|&(_, class)| class != place.class).into());
            for item in items {
                draft.add_toll(item, toll.clone(), 1);
            }
            continue;
        }
        let toll = class_toll(price, move |place| (!old.contains(&(starts[place.spot as usize], place.class))).into());
        draft.board.fixed_costs[price.level] += of_row.len() as i64 - items.len() as i64;
        for item in items {
            draft.add_toll(item, toll.clone(), 1);
            draft.item_mut(item).absence.push(price);
        }
    }
}

fn delay(draft: &mut Draft, price: Price) {
    let (starts, horizon): (Arc<[Time]>, _) = (draft.each_spot(|spot| spot.start).into(), draft.spots().horizon());
    for row in 0..draft.problem.jobs.len() {
        let (Some(item), Some(target), starts) =
            (draft.units_of(row).next(), draft.problem.target(row), starts.clone())
        else {
            continue;
        };
        let units = Arc::new(move |place: Place| starts[place.spot as usize].abs_diff(target) as i64);
        let greatest = horizon.start.abs_diff(target).max(horizon.end.abs_diff(target));
        draft.add_toll(item, Toll { price, units, minds_class: false, origin: None }, greatest.into());
    }
}

fn preferred(draft: &mut Draft, price: Price) {
    for row in 0..draft.problem.jobs.len() {
        let resources = &draft.problem.wishes_of(row).preferred;
        let classes = distinct(resources.iter().filter_map(|&resource| draft.class_of[resource]));
        let toll = class_toll(price, move |place| classes.binary_search(&place.class).is_err().into());
        for item in draft.units_of(row) {
            draft.add_toll(item, toll.clone(), (!resources.is_empty()).into());
        }
    }
}
