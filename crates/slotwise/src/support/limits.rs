//! Time limits, cancellation and progress.

use crate::{Goal, Preference, Value};
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best plan so far.
    pub value: Value,
    /// No plan is worth more than this.
    pub bound: Value,
    /// The goal that is being worked on, once the value is settled.
    pub goal: Option<Goal>,
    /// The time since solving began.
    pub elapsed: Duration,
}

/// When to stop and whom to tell. By default there is no limit.
///
/// A solver that is stopped returns its best plan and bound. Methods that take about as long as sorting the rows
/// always run to the end.
///
/// ```
/// use std::sync::{Arc, atomic::AtomicBool};
/// use std::time::Duration;
///
/// let cancel = Arc::new(AtomicBool::new(false));
/// let limits = slotwise::Limits::default()
///     .time(Duration::from_secs(10))
///     .cancel_on(cancel.clone())
///     .on_progress(|progress| eprintln!("{} of at most {}", progress.value, progress.bound));
/// ```
#[derive(Clone, Default)]
pub struct Limits {
    time: Option<Duration>,
    cancel: Option<Arc<AtomicBool>>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Limits {
    /// Stops this long after solving begins.
    #[must_use]
    pub fn time(self, limit: Duration) -> Self {
        Self { time: Some(limit), ..self }
    }

    /// Stops once `flag` is true.
    #[must_use]
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Calls `listener` after each round of the search for the best value or for a goal, on any thread.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(listener)), ..self }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Limits").field("time", &self.time).finish_non_exhaustive()
    }
}

/// How the search for the value has ended.
#[derive(Clone, Copy)]
struct Settled {
    value: Value,
    bound: Value,
}

#[derive(Clone, Copy)]
struct Pursued {
    preference: Preference,
    /// What to add to the search's costs to make them the goal's.
    constant: i128,
}

/// Limits with the clock running.
#[derive(Clone)]
pub(crate) struct Watch {
    limits: Limits,
    began: Instant,
    /// Further reasons to stop, from the searches that this work is part of.
    stops: Vec<Arc<AtomicBool>>,
    /// The first bound that was seen to be false. It ends all work, and the run fails with it.
    fault: Arc<OnceLock<String>>,
    /// Once the search is for goals.
    settled: Option<Settled>,
    pursued: Option<Pursued>,
}

impl Watch {
    pub fn new(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            began: Instant::now(),
            stops: Vec::new(),
            fault: Arc::default(),
            settled: None,
            pursued: None,
        }
    }

    /// For work that takes about as long as sorting, and is of no use unless it is finished.
    pub fn unlimited() -> Self {
        Self::new(&Limits::default())
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.limits.time.map(|limit| limit.saturating_sub(self.began.elapsed()))
    }

    pub fn is_over(&self) -> bool {
        self.limits.cancel.iter().chain(&self.stops).any(|flag| flag.load(Ordering::Relaxed))
            || self.fault().is_some()
            || self.remaining() == Some(Duration::ZERO)
    }

    pub fn fault(&self) -> Option<&str> {
        self.fault.get().map(String::as_str)
    }

    /// Records a fault if a plan is worth more than a bound that should hold for it.
    pub fn verify_value(&self, value: Value, bound: Value) {
        if value > bound {
            self.fault.get_or_init(|| format!("a plan worth {value} has the bound {bound}"));
        }
    }

    /// Records a fault if a plan costs less than a bound that should hold for it.
    pub fn verify_cost(&self, cost: i128, least: i128) {
        if cost < least {
            self.fault.get_or_init(|| format!("a plan that costs {cost} has the bound {least}"));
        }
    }

    /// A watch for one step, which leaves time for the steps after it.
    pub fn share(&self, fraction: f64) -> Self {
        let kept_back = self.remaining().unwrap_or_default().mul_f64((1.0 - fraction).min(0.99));
        let mut watch = self.clone();
        watch.limits.time = self.limits.time.map(|limit| limit.saturating_sub(kept_back));
        watch
    }

    /// As [`share`](Self::share) if steps follow, and else all the time that is left.
    pub fn share_if(&self, steps_follow: bool, fraction: f64) -> Self {
        self.share(if steps_follow { fraction } else { 1.0 })
    }

    /// A watch that is also over once `stop` is set.
    pub fn or_until(&self, stop: &Arc<AtomicBool>) -> Self {
        let mut watch = self.clone();
        watch.stops.push(stop.clone());
        watch
    }

    /// A watch for side questions, whose values mean nothing to the listener.
    pub fn silent(&self) -> Self {
        let mut watch = self.clone();
        watch.limits.progress = None;
        watch
    }

    /// A watch for the goals, after the search for the value has ended so.
    pub fn after_value(&self, value: Value, bound: Value) -> Self {
        Self { settled: Some(Settled { value, bound }), ..self.clone() }
    }

    pub fn for_goal(&self, preference: Preference, constant: i128) -> Self {
        Self { pursued: Some(Pursued { preference, constant }), ..self.clone() }
    }

    pub fn report(&self, value: Value, bound: Value) {
        if let Some(listener) = self.limits.progress.as_ref().filter(|_| self.settled.is_none()) {
            listener(Progress { value, bound, goal: None, elapsed: self.began.elapsed() });
        }
    }

    pub fn report_cost(&self, cost: i64, least: i64) {
        if let (Some(listener), Some(Settled { value, bound }), Some(Pursued { preference, constant })) =
            (&self.limits.progress, self.settled, self.pursued)
        {
            let goal =
                Goal { preference, value: constant + i128::from(cost), bound: (constant + i128::from(least)).max(0) };
            listener(Progress { value, bound, goal: Some(goal), elapsed: self.began.elapsed() });
        }
    }
}
