//! Time limits, cancellation and progress.

use crate::{Goal, Preference, Value};
use slotwise_engine::Clock;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use web_time::Instant;

/// Stands for a worker where a plan or a bound was there before any had run.
pub(crate) const AT_THE_START: &str = "start";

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
    /// The worker that found the best plan. The names are for people to read, and may change.
    pub plan_by: &'static str,
    /// The worker that proved the bound: that of the goal, if there is one.
    pub bound_by: &'static str,
}

/// Where the search of some rows stands.
#[derive(Clone, Copy)]
pub(crate) struct Totals {
    pub value: Value,
    pub bound: Value,
    /// By the goal that is being lowered. No plan that is as good by the value and the earlier goals costs less than
    /// the second.
    pub cost: i64,
    pub least_cost: i64,
    pub plan_by: &'static str,
    pub bound_by: &'static str,
}

impl Totals {
    /// Those of no rows, with no bound.
    pub const NOTHING: Self =
        Self { value: 0, bound: Value::MAX, cost: 0, least_cost: 0, plan_by: AT_THE_START, bound_by: AT_THE_START };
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

/// Limits with the clock running.
#[derive(Clone)]
pub(crate) struct Watch {
    limits: Limits,
    began: Instant,
    seed: u64,
    /// Further reasons to stop, from the searches that this work is part of.
    stops: Vec<Arc<AtomicBool>>,
    /// The first bound or plan that was seen to be false. It ends all work, and the run fails with it.
    fault: Arc<OnceLock<String>>,
    /// Once the search is for goals.
    settled: Option<Settled>,
    pursued: Option<Preference>,
    /// What to add to the search's costs to make them the goal's.
    constant: i64,
}

impl Watch {
    pub fn new(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            began: Instant::now(),
            seed: 0,
            stops: Vec::new(),
            fault: Arc::default(),
            settled: None,
            pursued: None,
            constant: 0,
        }
    }

    /// For work that takes about as long as sorting, and is of no use unless it is finished.
    pub fn unlimited() -> Self {
        Self::new(&Limits::default())
    }

    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The seed of the random choices that have this number, in this run.
    pub fn seed(&self, number: u64) -> u64 {
        /// 2⁶⁴ over the golden ratio, which keeps the numbers of neighbouring runs far apart.
        const STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;
        number.wrapping_add(self.seed.wrapping_mul(STRIDE))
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

    /// Records a fault in Slotwise itself.
    pub fn fail(&self, fault: String) {
        self.fault.get_or_init(|| fault);
    }

    /// Fails if a plan is worth more than a bound that should hold for it.
    pub fn verify_value(&self, value: Value, bound: Value, worker: &str) {
        if value > bound {
            self.fail(format!("a plan worth {value} has the bound {bound}, by {worker}"));
        }
    }

    /// Fails if a plan costs less than a bound that should hold for it.
    pub fn verify_cost(&self, cost: i128, least: i128, worker: &str) {
        if cost < least {
            self.fail(format!("a plan that costs {cost} has the bound {least}, by {worker}"));
        }
    }

    /// A watch for one step, which leaves time for the steps after it.
    pub fn share(&self, fraction: f64) -> Self {
        self.keeping_back(self.remaining().unwrap_or_default().mul_f64((1.0 - fraction).min(0.99)))
    }

    /// A watch that is over so much sooner.
    pub fn keeping_back(&self, kept_back: Duration) -> Self {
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

    /// A watch that is over already.
    pub fn stopped(&self) -> Self {
        self.or_until(&Arc::new(AtomicBool::new(true)))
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

    pub fn for_goal(&self, preference: Preference) -> Self {
        Self { pursued: Some(preference), ..self.clone() }
    }

    /// A watch for a search whose costs are less than the goal's by a constant.
    pub fn beyond(&self, constant: i64) -> Self {
        Self { constant, ..self.clone() }
    }

    pub fn report(&self, totals: Totals) {
        let Some(listener) = &self.limits.progress else { return };
        let Totals { value, bound, plan_by, bound_by, .. } = totals;
        let Settled { value, bound } = self.settled.unwrap_or(Settled { value, bound });
        let of_goal = |cost: i64| (i128::from(cost) + i128::from(self.constant)).max(0);
        let goal = |preference| Goal { preference, value: of_goal(totals.cost), bound: of_goal(totals.least_cost) };
        listener(Progress {
            value,
            bound,
            goal: self.pursued.map(goal),
            elapsed: self.began.elapsed(),
            plan_by,
            bound_by,
        });
    }
}

impl Clock for Watch {
    fn is_over(&self) -> bool {
        self.is_over()
    }
}
