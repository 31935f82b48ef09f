//! Keeps a repair near the plan that it began with.
//!
//! In a full school, a search that mends one pin soon has moved half of all lessons, although a dozen would do. So each
//! item is pulled to its old place, and the search begins again from there after a few steps. Now and then it gets
//! more, so that it also finds what lies far away.

use super::{Home, Repair};
use crate::support::levels::{Costs, VALUE};
use crate::support::limits::Watch;
use std::sync::Arc;

/// The shortest trip has this many steps for each concern that is broken at home.
const STEPS_PER_CONCERN: u64 = 64;
/// What it weighs to be away, beside a broken rule.
const PULL: f32 = 1.5;
/// A trip ends once it costs this many times as much as the best plan, since few items come back by themselves.
const HOPELESS: f32 = 1.2;
/// So much of what the weights have gained is kept for the next trip, which then tries another way.
const MEMORY: f32 = 0.98;
/// From so many changes on it has its whole share. A drag in a school mostly needs fewer than ten.
const MANY_CHANGES: f64 = 20.0;
/// About how many nanoseconds it takes to see whether an item is at home.
const EFFORT_OF_A_LOOK: u64 = 3;

/// 1, 1, 2, 1, 1, 2, 4, … for numbers from 1: each length gets the same time in all. (Luby, Sinclair and Zuckerman.)
fn luby(mut number: u64) -> u64 {
    while !(number + 1).is_power_of_two() {
        number -= (1 << number.ilog2()) - 1;
    }
    number.div_ceil(2)
}

/// The part of its share that it needs where the best plan has so many changes. A few are bettered soon or never.
pub(super) fn need(changes: i64) -> f64 {
    (changes as f64 / MANY_CHANGES).min(1.0)
}

impl Repair<'_> {
    /// Makes the plan at hand its home.
    pub(super) fn settle_home(&mut self) {
        let places: Arc<[_]> = self.state.places.as_slice().into();
        self.state.pull = Some((places.clone(), PULL));
        let cost = self.state.costs()[self.state.board.objective];
        self.home = Some(Home { places, cost, broken: self.broken.clone(), trips: 0, steps_left: 0 });
    }

    /// Counts a step, and begins the next trip if this one is over.
    pub(super) fn perhaps_return(&mut self, watch: &Watch) {
        let objective = self.state.board.objective;
        let (cost, best) = (self.state.costs()[objective], self.record.filter(|_| objective > VALUE));
        let is_over = |home: &mut Home| {
            home.steps_left = home.steps_left.saturating_sub(1);
            let is_hopeless = |best: Costs| cost as f32 > HOPELESS * best[objective].max(home.cost) as f32;
            home.steps_left == 0 || best.is_some_and(is_hopeless)
        };
        let Some(mut home) = self.home.take_if(is_over) else { return };
        self.state.load(&home.places, watch);
        self.state.work += EFFORT_OF_A_LOOK * home.places.len() as u64;
        self.fade(MEMORY);
        for (level, numbers) in home.broken.iter().enumerate() {
            for &number in numbers {
                self.list(number, level);
            }
        }
        let concerns = home.broken[..=VALUE].iter().map(Vec::len).sum::<usize>().max(1);
        home.trips += 1;
        home.steps_left = luby(home.trips) * STEPS_PER_CONCERN * concerns as u64;
        self.home = Some(home);
    }
}
