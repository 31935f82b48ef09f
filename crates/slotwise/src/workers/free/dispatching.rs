//! A quick plan that leaves no machine idle while a job waits: whenever one is free, it takes the job that must start
//! soonest. Takes O(n log n) for each class. With many machines and wide windows it wastes next to no time.

use crate::Time;
use crate::model::{Instance, Plan, Seat, StartWindow};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default)]
struct Queue<'a> {
    /// The next to open last.
    unopened: Vec<(usize, &'a StartWindow)>,
    opened: Vec<(usize, &'a StartWindow)>,
    /// Last starts, with their places in `opened`.
    waiting: BinaryHeap<Reverse<(Time, usize)>>,
}

/// Seats only rows that are `chosen`. No window may meet closures.
pub(crate) fn solve(instance: &Instance, is_chosen: &[bool]) -> Plan {
    let mut queues: Vec<Queue> = instance.capacity.iter().map(|_| Queue::default()).collect();
    for row in (0..instance.len()).filter(|&row| is_chosen[row]) {
        for (class, window) in instance.choices(row) {
            queues[class as usize].unopened.push((row, window));
        }
    }
    for queue in queues.iter_mut() {
        queue.unopened.sort_by_key(|(_, window)| Reverse(window.first));
    }
    let units = (0..)
        .zip(&instance.capacity)
        .flat_map(|(class, &units)| (0..instance.len().min(units as usize)).map(move |_| class));
    let mut free: BinaryHeap<Reverse<(Time, u32)>> = units.map(|class| Reverse((Time::MIN, class))).collect();
    let mut plan = vec![None; instance.len()];
    while let Some(Reverse((now, class))) = free.pop() {
        let Queue { unopened, opened, waiting } = &mut queues[class as usize];
        while let Some((row, window)) = unopened.pop_if(|(_, window)| window.first <= now) {
            waiting.push(Reverse((window.last, opened.len())));
            opened.push((row, window));
        }
        let mut by_urgency = std::iter::from_fn(|| waiting.pop()).map(|Reverse((_, at))| opened[at]);
        if let Some((row, _)) = by_urgency.find(|&(row, window)| plan[row].is_none() && window.last >= now) {
            plan[row] = Some(Seat { class, start: now });
            free.push(Reverse((now + instance.rows[row].length, class)));
        } else if let Some((_, next)) = unopened.last() {
            free.push(Reverse((next.first, class)));
        }
    }
    plan
}
