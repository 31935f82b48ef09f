//! How much the server takes on. `docs/http.md` lists these.

use std::time::Duration;

pub(super) use crate::engine::BODY_BYTES;

/// Each solve uses all cores, so more at once would only make each slower.
pub(super) const SOLVES: usize = 4;
/// Most solves take milliseconds, so a short wait spares a burst of requests a refusal.
pub(super) const WAIT_FOR_SOLVE: Duration = Duration::from_secs(2);
/// Requests with a body that are being received, waiting or solved. This bounds the memory for bodies.
pub(super) const REQUESTS_IN_HAND: usize = 32;
/// Well below the usual limit of open files. Further clients wait to be accepted.
pub(super) const CONNECTIONS: usize = 200;
/// How long a client may take to send its headers, to send its body, and to take the answer.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);
