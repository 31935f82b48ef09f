//! Lowers a penalty that will never be 0.
//!
//! Weights that only grow keep a search on the move for ever, far above the best plans. So here they fade quickly, and a
//! wish that resists gains ever less, until the weights are nearly the true prices: annealing, with weights for heat.

use crate::timetable::moves::state::State;
use crate::workers::timetable::cooling::{Cooling, between};

/// What a wish that could not be met gains at the beginning of a cooling.
const FIRST_GAIN: f64 = 0.7;
/// The first cooling gets this much work for each item.
const FIRST_WORK_PER_ITEM: u64 = 200_000;

/// How a repair goes about wishes. These were tuned on the courses and on half of FET's schools. Two run at a time.
#[derive(Clone, Copy)]
pub(crate) struct Mood {
    /// What a usual penalty weighs beside a broken rule.
    pub(super) weight_of_the_goal: f32,
    last_gain: f64,
    /// The weights fade after so many steps for each item.
    steps_before_fading: f64,
}

impl Mood {
    /// For the last few wishes of a plan that is easy to change.
    pub const YIELDING: Self = Self { weight_of_the_goal: 1.0, last_gain: 0.004, steps_before_fading: 4.0 };
    /// Where many wishes can never be met, and no rule needs to grow heavy.
    pub const FORGETFUL: Self = Self { weight_of_the_goal: 1.0, last_gain: 0.02, steps_before_fading: 0.5 };
    /// It takes wishes for musts, and mends the rules afterwards. In a full school nearly every move breaks one.
    pub const INSISTING: Self = Self { weight_of_the_goal: 20.0, last_gain: 0.04, steps_before_fading: 50.0 };
}

pub(super) struct Calming {
    mood: Mood,
    cooling: Option<Cooling>,
    pub gain: f32,
    /// The step at which the weights fade next.
    fades_at: u64,
}

impl Calming {
    pub fn new(mood: Mood) -> Self {
        Self { mood, cooling: None, gain: FIRST_GAIN as f32, fades_at: 0 }
    }

    /// Returns whether the weights are to fade at this step, and then also sets the gain.
    pub fn goes_on(&mut self, step: u64, state: &State) -> bool {
        if step < self.fades_at {
            return false;
        }
        let items = state.places.len() as u64;
        let done = self.cooling.as_ref().and_then(|cooling| cooling.done(state.work));
        // One long cooling is hardly better than a few, so all are counted, and a run that ends by a proof repeats.
        if done.is_none() {
            self.cooling = Some(Cooling::after(self.cooling.as_ref(), FIRST_WORK_PER_ITEM * items, state.work, None));
        }
        self.gain = between(FIRST_GAIN, self.mood.last_gain, done.unwrap_or(0.0)) as f32;
        self.fades_at = step + (self.mood.steps_before_fading * items as f64) as u64;
        true
    }
}
