//! Hands better plans to a listener while the search goes on, seldom enough not to slow it.

use crate::Outcome;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use web_time::Instant;

/// The search gets this many times as long as a hand-over took, before the next; but at most so many of the shortest pauses.
const PAUSE_PER_EFFORT: u32 = 8;
const MOST_PAUSES: u32 = 30;

pub(super) struct Relay<'a> {
    listener: &'a (dyn Fn(Outcome) + Sync),
    pause: Duration,
    due: Mutex<Instant>,
    /// Until then, the search counts as quick.
    first_due: Instant,
}

impl<'a> Relay<'a> {
    pub fn new(pause: Duration, listener: &'a (dyn Fn(Outcome) + Sync)) -> Self {
        let first_due = Instant::now() + pause;
        Self { listener, pause, due: Mutex::new(first_due), first_due }
    }

    /// Makes the outcome and hands it over, if it is time for one.
    pub fn offer(&self, outcome: impl FnOnce() -> Option<Outcome>) {
        let (mut due, began) = (self.due.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        if began >= *due {
            outcome().into_iter().for_each(self.listener);
            *due = Instant::now() + (PAUSE_PER_EFFORT * began.elapsed()).clamp(self.pause, MOST_PAUSES * self.pause);
        }
    }

    /// For the last outcome before work that may be long, and brings no other.
    pub fn insist(&self, outcome: &Outcome) {
        if Instant::now() >= self.first_due {
            (self.listener)(outcome.clone());
        }
    }
}
