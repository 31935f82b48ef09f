//! The page's solves, under names that the page gives them: how far each has come, and the latest reports.

use serde_json::{Value, json};
use slotwise_io::Report;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// A download is written from the very report on the screen. The page solves again if that is gone, so a few will do.
const KEPT_REPORTS: usize = 4;

/// What a solve has to tell while it goes on.
pub enum News<'a> {
    /// The value and the bound, in words.
    Standing(&'a str),
    /// The timeline's data for a better plan.
    Plan(&'a str),
}

#[derive(Default)]
struct Progress {
    standing: String,
    best_so_far: String,
    /// How many plans there have been.
    plans: usize,
}

pub(crate) struct Run {
    name: String,
    pub cancel: Arc<AtomicBool>,
    progress: Mutex<Progress>,
    on_news: fn(News),
}

#[derive(Default)]
pub(crate) struct Runs {
    under_way: Mutex<Vec<Weak<Run>>>,
    finished: Mutex<VecDeque<(String, Arc<Report>)>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run {
    pub fn tell(&self, standing: String) {
        let mut progress = locked(&self.progress);
        if progress.standing != standing {
            (self.on_news)(News::Standing(&standing));
            progress.standing = standing;
        }
    }

    pub fn show(&self, timeline: String) {
        (self.on_news)(News::Plan(&timeline));
        let mut progress = locked(&self.progress);
        (progress.best_so_far, progress.plans) = (timeline, progress.plans + 1);
    }

    pub fn progress(&self) -> Value {
        let progress = locked(&self.progress);
        json!({"standing": progress.standing, "plans": progress.plans})
    }

    pub fn best_so_far(&self) -> String {
        locked(&self.progress).best_so_far.clone()
    }
}

impl Runs {
    /// The run is known for as long as it is held.
    pub fn begin(&self, name: &str, cancel: Arc<AtomicBool>, on_news: fn(News)) -> Arc<Run> {
        let run = Arc::new(Run { name: name.to_owned(), cancel, progress: Mutex::default(), on_news });
        let mut under_way = locked(&self.under_way);
        under_way.retain(|other| other.strong_count() > 0);
        under_way.push(Arc::downgrade(&run));
        run
    }

    pub fn find(&self, name: &str) -> Option<Arc<Run>> {
        locked(&self.under_way).iter().filter_map(Weak::upgrade).find(|run| run.name == name)
    }

    pub fn stop(&self, name: &str) {
        if let Some(run) = self.find(name) {
            run.cancel.store(true, Ordering::Relaxed);
        }
    }

    pub fn keep(&self, run: &Run, report: Report) {
        let mut finished = locked(&self.finished);
        finished.push_front((run.name.clone(), Arc::new(report)));
        finished.truncate(KEPT_REPORTS);
    }

    pub fn report(&self, name: &str) -> Option<Arc<Report>> {
        locked(&self.finished).iter().find(|own| own.0 == name).map(|own| own.1.clone())
    }
}
