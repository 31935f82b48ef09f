//! Runs long work beside the connections, a few pieces at a time, and calls it off if nobody waits for it.

use super::{limits, memory};
use crate::engine::reply::Refusal;
use hyper::StatusCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;
use tokio::sync::Semaphore;

/// In a conversation the next request comes soon, and can use the memory of the last.
const REST_BEFORE_TIDYING: Duration = Duration::from_millis(500);

/// Sets its flag when it is dropped, which happens to the whole answer when its client leaves.
#[derive(Default)]
pub(super) struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }
}

impl Drop for Cancel {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Clone)]
pub(super) struct Workers {
    places: Arc<Semaphore>,
    /// Counts the calls of `tidy_up`, so that only the last of a burst acts.
    calls_to_tidy: Arc<AtomicU64>,
}

impl Workers {
    pub fn new() -> Self {
        Self { places: Arc::new(Semaphore::new(limits::SOLVES)), calls_to_tidy: Arc::default() }
    }

    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let turn = tokio::time::timeout(limits::WAIT_FOR_SOLVE, self.places.clone().acquire_owned()).await;
        let Ok(Ok(place)) = turn else { return Err(Refusal::busy()) };
        let workers = self.clone();
        let working = tokio::task::spawn_blocking(move || {
            // In a shared pool, a quick plan would wait behind the rounds of a hard one.
            let pool = rayon::ThreadPoolBuilder::new().build().map_err(|_| Refusal::busy())?;
            let result = pool.install(work);
            drop(place);
            workers.tidy_up();
            result
        });
        let message = "Slotwise failed on this request\n  help: please report this, with the input";
        working.await.map_err(|_| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, message))?
    }

    /// Gives free memory back to the system once nothing more has happened for a moment.
    pub fn tidy_up(&self) {
        let calls = self.calls_to_tidy.clone();
        let own_call = calls.fetch_add(1, Ordering::Relaxed) + 1;
        tokio::spawn(async move {
            tokio::time::sleep(REST_BEFORE_TIDYING).await;
            if calls.load(Ordering::Relaxed) == own_call {
                tokio::task::spawn_blocking(memory::give_back);
            }
        });
    }
}
