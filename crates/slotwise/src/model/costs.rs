//! States each preference as costs on windows and on absence, so that one search serves all three.

use super::links::Tie;
use super::{Cost, Instance, Plan, Row, Seat, Window};
use crate::Time;
use std::sync::Arc;

/// Charges for every row that does not keep a seat that its job has in `previous`. Each class must be one resource.
pub(crate) fn changes(instance: &Instance, previous: &[(usize, Seat)]) -> Instance {
    let mut sets = instance.sets.to_vec();
    let first_single = sets.len() as u32;
    sets.extend((0..instance.capacity.len() as u32).map(|class| vec![class]));
    let (mut priced, mut rest) = (instance.emptied(), previous);
    for first in instance.jobs() {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|entry| entry.0 == first));
        let mut kept: Vec<Window> = Vec::new();
        for together in own.chunk_by(|a, b| { a.1.start } == { b.1.start }) {
            let mut classes: Vec<u32> = together.iter().map(|entry| entry.1.class).collect();
            classes.sort_unstable();
            classes.dedup();
            let set = if let [only] = classes[..] { first_single + only } else { sets.len() as u32 };
            sets.extend((classes.len() > 1).then_some(classes));
            kept.push(Window::new(together[0].1.start, together[0].1.start, set));
        }
        let cost = Cost::from(!kept.is_empty());
        for row in instance.job(first) {
            let others = instance.windows(row).iter().map(|window| Window { cost, ..*window });
            priced.push(Row { absent_cost: cost, ..instance.rows[row] }, kept.iter().copied().chain(others));
        }
    }
    (priced.sets, priced.links) = (Arc::new(sets), instance.links.clone());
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
            priced.links.iter_mut().for_each(|links| links.ties.push(Tie::default()));
            plan.push((unit >= used[class]).then_some(Seat { class: class as u32, start }));
        }
    }
    Some(priced)
}
