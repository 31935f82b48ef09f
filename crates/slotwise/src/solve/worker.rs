//! What a worker is, and what it is given for a round.

use super::standing::{Form, Standing, StandingOf};
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;

/// Effort stops doubling here, which is beyond any patience, so that it cannot overflow.
pub(super) const LAST_DOUBLING: u32 = 24;

/// A method that can be left and taken up again. Its work is counted, in steps of about a nanosecond, so that runs
/// repeat.
///
/// Its constructor says whether it applies to a part.
pub(crate) trait Worker<F: Form>: Send + Sync {
    /// It is credited with its plans and bounds, unless it names [one of its steps](Standing::by).
    fn name(&self) -> &'static str;

    /// The part of a core's time that it should get, beside others. With 0 it waits.
    fn share(&self, _standing: &StandingOf<F>) -> f64 {
        1.0
    }

    fn run(&mut self, form: &F, standing: &mut StandingOf<F>, round: Round, watch: &Watch) -> Outlook;
}

/// Whether further rounds could be of use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outlook {
    Open,
    Spent,
}

impl Outlook {
    pub fn spent_if(is_spent: bool) -> Self {
        if is_spent { Self::Spent } else { Self::Open }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Round {
    pub number: u32,
    pub seed: u64,
    /// What each core is to do.
    pub work: u64,
    pub toolbox: &'static Toolbox,
}

impl Round {
    /// How often the effort has doubled since the first round of an instance.
    pub fn doublings(&self) -> u32 {
        self.number.min(LAST_DOUBLING)
    }
}

/// The workers for each kind of instance. One that solves a relaxation needs all the others, and is handed them with
/// its round.
pub(crate) struct Toolbox {
    /// Tries the exact methods that need no search. The flag admits those that are too slow for an uncut instance.
    pub solve_directly: fn(&Instance, &mut Standing, bool, &Watch),
    pub quick_plan: fn(&Instance, &Watch) -> Plan,
    /// As much of a plan as is valid, with the seats of required rows dropped last.
    pub trimmed: fn(&Instance, Plan) -> Plan,
    /// Those that join in the round with this number.
    pub recruit: fn(&Instance, &Standing, u32) -> Workers<'static, Instance>,
}

/// A worker for an instance, if it applies.
pub(crate) type Recruit = Option<Box<dyn Worker<Instance>>>;

pub(crate) type Workers<'w, F> = Vec<Box<dyn Worker<F> + 'w>>;
