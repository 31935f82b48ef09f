//! States each preference as costs on windows and on absence, so that one search serves all three.

use super::{Cost, Instance, Plan, Row, Seat, Window};
use crate::Time;
use std::sync::Arc;

/// Charges for every row that does not keep its seat in `previous`. Each class must be one resource.
pub(crate) fn changes(instance: &Instance, previous: &Plan) -> Instance {
    let mut sets = instance.sets.to_vec();
    let first_single = sets.len() as u32;
    sets.extend((0..instance.capacity.len() as u32).map(|class| vec![class]));
    let mut priced = instance.emptied();
    priced.sets = Arc::new(sets);
    for (row, previous) in previous.iter().enumerate() {
        let kept = previous.map(|Seat { class, start }| Window::new(start, start, first_single + class));
        let cost = Cost::from(kept.is_some());
        let others = instance.windows(row).iter().map(|window| Window { cost, ..*window });
        priced.push(Row { absent_cost: cost, ..instance.rows[row] }, kept.into_iter().chain(others));
    }
    priced
}

/// Charges for every unit of a class beyond `free` that is put to use. Each such unit gets a worthless row that
/// holds it for all time and costs 1 to leave out. `plan` is extended to match. Returns `None` if all time is
/// longer than a row can be.
pub(crate) fn resources(instance: &Instance, free: &[u32], used: &[u32], plan: &mut Plan) -> Option<Instance> {
    let reaches = (0..instance.len()).map(|row| instance.reach(row));
    let (start, end) =
        reaches.fold((Time::MAX, Time::MIN), |(start, end), reach| (start.min(reach.start), end.max(reach.end)));
    let idle = Row { length: end.checked_sub(start)?, value: 0, windows_end: 0, required: false, absent_cost: 1 };
    let mut priced = instance.clone();
    for (class, &capacity) in instance.capacity.iter().enumerate() {
        Arc::make_mut(&mut priced.sets).push(vec![class as u32]);
        for unit in free[class]..capacity {
            priced.push(idle, [Window::new(start, start, priced.sets.len() as u32 - 1)]);
            plan.push((unit >= used[class]).then_some(Seat { class: class as u32, start }));
        }
    }
    Some(priced)
}
