//! Gives chosen rows their classes one class at a time, from the plainest up. Takes a flow for each class.
//!
//! Each class takes the rows that have no later choice, and of the others enough that the later classes can hold the
//! rest at every moment, leaving as little of its time idle as it can. With grades in one order that nearly always
//! succeeds for rows that the relaxation admits. Where it does not, the cheapest rows are dropped.

use super::layout::{Classes, Layout};
use super::load_flow::{self, Floors, Loading, Spans};
use crate::support::limits::Watch;
use rustc_hash::FxHashMap;

/// `None` if stopped. The result may lack required rows.
pub(crate) fn solve(layout: &Layout, is_chosen: &[bool], watch: &Watch) -> Option<Classes> {
    let (timeline, mut classes) = (&layout.timeline, vec![None; layout.len()]);
    let mut waiting: Vec<usize> = (0..layout.len()).filter(|&position| is_chosen[position]).collect();
    for class in 0..layout.capacity.len() as u32 {
        let is_last = |position: usize| layout.menu(position).last().is_some_and(|choice| choice.class == class);
        let (bound, free): (Vec<usize>, Vec<usize>) = waiting
            .iter()
            .filter(|&&position| layout.choice(position, class).is_some())
            .partition(|&&position| is_last(position));
        let mut room =
            drop_cheapest(layout, &bound, layout.capacity[class as usize], |position| classes[position] = Some(class));
        waiting.retain(|&position| !is_last(position));
        let later_units: i32 = layout.capacity[class as usize + 1..].iter().sum();
        let floors = timeline.loads_of(waiting.iter().copied()).into_iter().map(|load| (load - later_units).max(0));
        let limits: Vec<(i32, i32)> = floors.zip(room.drain(..)).map(|(floor, room)| (floor.min(room), room)).collect();

        let (mut numbers, mut alike) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
        for position in free {
            let number = *numbers.entry(timeline.covered(position)).or_insert(alike.len());
            alike.resize_with(alike.len().max(number + 1), Vec::new);
            alike[number].push(position);
        }
        let spans = |own: &Vec<usize>| {
            let moments = timeline.covered(own[0]);
            Spans { cost: -(moments.len() as i64), moments, count: own.len() as i32 }
        };
        let Loading::Chosen(counts) =
            load_flow::solve(&alike.iter().map(spans).collect::<Vec<_>>(), &limits, Floors::Soft, watch)
        else {
            return None;
        };
        for (own, count) in alike.iter_mut().zip(counts) {
            // Of like rows, those with the fewest later choices go first.
            own.sort_by_key(|&position| layout.menu(position).iter().filter(|choice| choice.class > class).count());
            for &position in own.iter().take(count as usize) {
                classes[position] = Some(class);
            }
        }
        waiting.retain(|&position| classes[position].is_none());
    }
    Some(classes)
}

/// Keeps the most valuable of these positions that `units` can hold, and returns the room that is left at each moment.
fn drop_cheapest(layout: &Layout, positions: &[usize], units: i32, mut keep: impl FnMut(usize)) -> Vec<i32> {
    let mut room: Vec<i32> =
        layout.timeline.loads_of(positions.iter().copied()).into_iter().map(|load| units - load).collect();
    let mut by_worth = positions.to_vec();
    if room.iter().any(|&room| room < 0) {
        by_worth.sort_by_key(|&position| (layout.rows[position].required, layout.rows[position].value));
    }
    for position in by_worth {
        let own = &mut room[layout.timeline.covered(position)];
        if own.iter().any(|&room| room < 0) {
            for room in own.iter_mut() {
                *room += 1;
            }
        } else {
            keep(position);
        }
    }
    room
}
