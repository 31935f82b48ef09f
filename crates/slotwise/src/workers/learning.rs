//! Clause learning, which joins the search of a small part once that has had its first rounds.
//!
//! It takes parts of every kind, as linked rows with or without links, and runs its two styles side by side.

use crate::solve::strands::side_by_side;
use crate::solve::worker::{Outlook, Recruit, Round, Worker};
use crate::workers::linked::complete::Complete;
use crate::workers::linked::jobs::Jobs;
use crate::workers::linked::programme::Size;
use slotwise_engine::Style;

use crate::model::Instance;
use crate::solve::standing::Standing;
use crate::support::limits::Watch;

/// Most parts are closed before this round, sooner than their programme could be stated.
const FIRST_ROUND: u32 = 3;
/// In a larger part, learning has not been seen to end before the other methods do.
const MOST_ROWS: usize = 300;
/// Larger programmes are not stated. For plain rows, learning would then only take time from methods that suit them.
const LARGEST_IF_LINKED: Size = Size { choices: 100_000, entries: 2_000_000 };
const LARGEST_IF_PLAIN: Size = Size { choices: 4_000, entries: 100_000 };
/// Each style gets this many quarters of the round's work: more for linked rows, whose other bounds are weaker.
const QUARTERS_IF_LINKED: u64 = 6;
const QUARTERS_IF_PLAIN: u64 = 1;

pub(super) struct Learning {
    jobs: Jobs,
    from_cores: Complete<Style>,
    from_relaxation: Complete<Style>,
}

impl Learning {
    pub fn is_due(instance: &Instance, round: Round) -> bool {
        round.number >= FIRST_ROUND && instance.len() <= MOST_ROWS
    }

    /// It joins in one round only.
    pub fn for_part(instance: &Instance, round: u32) -> Recruit {
        (round == FIRST_ROUND && instance.len() <= MOST_ROWS).then_some(())?;
        let jobs = Jobs::of(instance);
        let largest = if instance.links.is_some() { LARGEST_IF_LINKED } else { LARGEST_IF_PLAIN };
        let [from_cores, from_relaxation] = [Style::Cores, Style::Relaxed].map(|style| Complete::new(style, largest));
        Some(Box::new(Self { jobs, from_cores, from_relaxation }))
    }
}

impl Worker<Instance> for Learning {
    fn name(&self) -> &'static str {
        "clause learning"
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let Self { jobs, from_cores, from_relaxation } = self;
        let work = round.work / 4 * if instance.links.is_some() { QUARTERS_IF_LINKED } else { QUARTERS_IF_PLAIN };
        let relaxing = |standing: &mut Standing, watch: &Watch| {
            from_relaxation.run(instance, jobs, standing, work, watch);
        };
        let with_cores = |standing: &mut Standing, watch: &Watch| {
            from_cores.run(instance, jobs, standing, work, watch);
        };
        side_by_side(instance, standing, watch, with_cores, relaxing, None);
        Outlook::Open
    }
}
