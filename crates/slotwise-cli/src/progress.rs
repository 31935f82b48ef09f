//! Ctrl-C, and a line of progress on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use slotwise_io::{Error, Report, Request};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Quick work shows nothing.
const QUIET_FOR: Duration = Duration::from_millis(400);

/// The status of a process that Ctrl-C has ended.
pub(crate) const INTERRUPTED: u8 = 130;

/// What Ctrl-C does: the first asks for the best plan so far, and any later one ends the program.
pub(crate) struct Interrupt {
    cancel: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn listen() -> Self {
        let cancel = Arc::new(AtomicBool::new(false));
        let flag = cancel.clone();
        // If no handler can be set, Ctrl-C simply keeps its usual meaning.
        let _ = ctrlc::set_handler(move || {
            if flag.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
        });
        Self { cancel }
    }

    /// From now on the first Ctrl-C ends the program too. Writing to a pipe may wait for ever.
    pub fn end_at_once(&self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

/// Runs the request until it is done or Ctrl-C is pressed.
pub(crate) fn run(request: &Request, interrupt: &Interrupt) -> Result<Report, Error> {
    let (cancel, latest) = (interrupt.cancel.clone(), Arc::new(Mutex::new("solving".to_owned())));
    let (began, seen) = (Instant::now(), latest.clone());
    if request.verbose {
        return request.run_watched(cancel, |line| crate::command::tell([line]));
    } else if !std::io::stderr().is_terminal() {
        return request.run_watched(cancel, |_| {});
    }
    std::thread::scope(|scope| {
        let (working, finished) = channel::<()>();
        scope.spawn(move || {
            let line = ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner());
            while finished.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                if let Some(latest) = latest.lock().ok().filter(|_| began.elapsed() > QUIET_FOR) {
                    line.set_message(format!(
                        "{latest}, {:.1} s; Ctrl-C keeps the best so far",
                        began.elapsed().as_secs_f64()
                    ));
                    line.tick();
                }
            }
            line.finish_and_clear();
        });
        let result = request.run_watched(cancel, move |progress| drop(seen.lock().map(|mut seen| *seen = progress)));
        drop(working);
        result
    })
}
