//! Hands better plans to a listener while the search goes on, seldom enough not to slow it.

use crate::Outcome;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use web_time::Instant;

/// A search that ends sooner hands nothing over, and no eye follows plans that come more often.
const SHORTEST_PAUSE: Duration = Duration::from_millis(300);
/// The search gets this many times as long as a hand-over took, before the next.
const PAUSE_PER_EFFORT: u32 = 12;

pub(super) struct Relay<'a> {
    listener: &'a (dyn Fn(Outcome) + Sync),
    due: Mutex<Instant>,
    /// Until then, the search counts as quick.
    first_due: Instant,
}

impl<'a> Relay<'a> {
    pub fn new(listener: &'a (dyn Fn(Outcome) + Sync)) -> Self {
        let first_due = Instant::now() + SHORTEST_PAUSE;
        Self { listener, due: Mutex::new(first_due), first_due }
    }

    /// Makes the outcome and hands it over, if it is time for one.
    pub fn offer(&self, outcome: impl FnOnce() -> Option<Outcome>) {
        let (mut due, began) = (self.due.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        if began >= *due {
            outcome().into_iter().for_each(self.listener);
            *due = Instant::now() + SHORTEST_PAUSE.max(PAUSE_PER_EFFORT * began.elapsed());
        }
    }

    /// For the last outcome before work that may be long, and brings no other.
    pub fn insist(&self, outcome: &Outcome) {
        if Instant::now() >= self.first_due {
            (self.listener)(outcome.clone());
        }
    }
}
