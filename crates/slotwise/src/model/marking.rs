//! States goals as marks on windows and on absence, so that one search serves them all.

use super::links::RowLinks;
use super::{Cost, Instance, Plan, Row, Seat, SetTable, StartWindow};
use crate::Span;
use std::sync::Arc;

/// Marks every seat with `bit`, except those in the windows that `free` gives for each job, which must lie within its
/// own. Its absence is marked with `absence`. A job for which `free` gives `None` is not marked at all. No higher bit
/// may be in use.
pub(crate) fn marked(
    instance: &Instance,
    bit: Cost,
    absence: Cost,
    mut free: impl FnMut(usize, &mut SetTable) -> Option<Vec<StartWindow>>,
) -> Instance {
    let (mut marked, mut sets) = (instance.emptied(), SetTable::from(instance.sets.to_vec()));
    for first in instance.jobs() {
        let free = free(first, &mut sets);
        let [bit, absence] = [bit, absence].map(|marks| if free.is_some() { marks } else { 0 });
        for row in instance.job(first) {
            // A free window leaves the earlier marks to the windows that it lies in.
            let free = free.iter().flatten().map(|window| StartWindow { cost: bit - 1, ..*window });
            let others = instance.windows(row).iter().map(|window| StartWindow { cost: window.cost | bit, ..*window });
            let own = instance.rows[row];
            marked.push(Row { absent_cost: own.absent_cost | absence, ..own }, free.chain(others));
        }
    }
    (marked.sets, marked.links) = (Arc::new(sets.into_sets()), instance.links.clone());
    marked
}

/// Marks every unit of a class beyond `free` that is put to use. Each such unit gets a worthless row that
/// holds it for all time and whose absence is marked with `bit`. `plan` is extended to match. Returns `None` if all
/// time is longer than a row can be.
pub(crate) fn resources(
    instance: &Instance,
    free: &[u32],
    used: &[u32],
    plan: &mut Plan,
    bit: Cost,
) -> Option<Instance> {
    let reaches = (0..instance.len()).map(|row| instance.reach(row));
    let Span { start, end } = reaches.reduce(Span::hull).unwrap_or(Span { start: 0, end: 1 });
    let idle = Row {
        length: end.checked_sub(start)?,
        value: 0,
        windows_end: 0,
        required: false,
        is_idle: true,
        absent_cost: bit,
    };
    let mut marked = instance.clone();
    for (class, &capacity) in instance.capacity.iter().enumerate() {
        Arc::make_mut(&mut marked.sets).push(vec![class as u32]);
        for unit in free[class]..capacity {
            marked.push(idle, [StartWindow::new(start, start, marked.sets.len() as u32 - 1)]);
            if let Some(links) = &mut marked.links {
                links.of_row.push(RowLinks::default());
            }
            plan.push((unit >= used[class]).then_some(Seat { class: class as u32, start }));
        }
    }
    Some(marked)
}
