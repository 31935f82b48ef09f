//! One round of the search of one part.

use crate::methods::standing::Standing;
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;

/// Effort stops doubling here, which is beyond any patience, so that it cannot overflow.
const LAST_DOUBLING: u32 = 24;
/// The work of a part's first round, in steps of about a nanosecond: this much for each row, and no less than this.
const FIRST_WORK_PER_ROW: u64 = 4000;
const LEAST_FIRST_WORK: u64 = 400_000;
/// Nor more than this, so that a very large part has several rounds.
const MOST_FIRST_WORK: u64 = 200_000_000;

/// The methods for each kind of instance. A method that solves a relaxation needs all the others, and is handed them
/// with its round.
pub(super) struct Toolbox {
    /// Tries the exact methods that need no search. The flag admits those that are too slow for an uncut instance.
    pub solve_directly: fn(&Instance, &mut Standing, bool, &Watch),
    pub quick_plan: fn(&Instance, &Watch) -> Plan,
    pub new_search: NewSearch,
}

/// `None` if the part is too large for any.
type NewSearch = fn(&Instance, &Standing) -> Option<Box<dyn Search>>;

/// An anytime method for one part.
pub(super) trait Search: Send + Sync {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch);
}

#[derive(Clone, Copy)]
pub(super) struct Round {
    pub number: u32,
    pub seed: u64,
    /// What each core is to do.
    pub work: u64,
    pub toolbox: &'static Toolbox,
}

impl Round {
    pub fn new(number: u32, rows: usize, toolbox: &'static Toolbox) -> Self {
        Self { number: number.min(LAST_DOUBLING), seed: number.into(), work: work_of(number, rows), toolbox }
    }
}

pub(super) fn work_of(round: u32, rows: usize) -> u64 {
    (FIRST_WORK_PER_ROW * rows as u64).clamp(LEAST_FIRST_WORK, MOST_FIRST_WORK) << round.min(LAST_DOUBLING)
}
