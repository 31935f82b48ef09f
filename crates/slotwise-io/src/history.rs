//! Which worker found each plan and each bound, and when.

use slotwise::{Goal, Preference, Progress};
use std::time::Duration;

#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub elapsed: Duration,
    /// `None` for the value.
    pub goal: Option<Preference>,
    pub is_bound: bool,
    pub amount: i128,
    pub worker: &'static str,
}

#[derive(Default)]
pub(crate) struct History {
    pub events: Vec<Event>,
}

impl History {
    /// Adds what is new, and returns it.
    pub fn note(&mut self, now: Progress) -> &[Event] {
        let known = self.events.len();
        let goal = now.goal.map(|goal| goal.preference);
        let amounts = now.goal.map_or([now.value.into(), now.bound.into()], |Goal { value, bound, .. }| [value, bound]);
        for (is_bound, amount, worker) in [(false, amounts[0], now.plan_by), (true, amounts[1], now.bound_by)] {
            let last = self.events.iter().rfind(|event| event.is_bound == is_bound);
            // A search that begins anew may at first report less than is known.
            let rises = is_bound == goal.is_some();
            let is_better =
                |last: &Event| last.goal != goal || if rises { amount > last.amount } else { amount < last.amount };
            if last.is_none_or(is_better) {
                self.events.push(Event { elapsed: now.elapsed, goal, is_bound, amount, worker });
            }
        }
        &self.events[known..]
    }
}

impl Event {
    pub fn kind(&self) -> &'static str {
        if self.is_bound { "bound" } else { "plan" }
    }

    pub fn level(&self) -> &'static str {
        self.goal.map_or("value", Preference::name)
    }
}
