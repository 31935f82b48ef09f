//! The turn of clause learning, which follows each round of a small part that the other methods have left open.
//!
//! It takes parts of every kind, as linked rows with or without links, and runs its two styles side by side.

use super::Round;
use super::strands::side_by_side;
use crate::engine::Style;
use crate::methods::linked::complete::{Complete, Engine};
use crate::methods::linked::jobs::Jobs;
use crate::methods::standing::Standing;
use crate::model::Instance;
use crate::model::links::Links;
use crate::support::limits::Watch;

/// Most parts are closed before this round, sooner than their programme could be stated.
const FIRST_ROUND: u32 = 3;
/// In a larger part, learning has not been seen to end before the other methods do.
const MOST_ROWS: usize = 300;
/// A turn has this many quarters of the round's work: more for linked rows, whose other bounds are weaker.
const QUARTERS_IF_LINKED: u64 = 8;
const QUARTERS_IF_PLAIN: u64 = 1;

pub(super) struct Learning {
    jobs: Jobs,
    from_cores: Complete,
    from_relaxation: Complete,
}

impl Learning {
    pub fn is_due(instance: &Instance, round: Round) -> bool {
        round.number >= FIRST_ROUND && instance.len() <= MOST_ROWS
    }

    pub fn new(instance: &Instance) -> Self {
        let jobs = match &instance.links {
            Some(links) => Jobs::new(instance, links),
            None => Jobs::new(instance, &Links::none(instance)),
        };
        let [from_cores, from_relaxation] =
            [Style::Cores, Style::Relaxed].map(|style| Complete::new(Engine::Learning(style)));
        Self { jobs, from_cores, from_relaxation }
    }

    pub fn turn(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) {
        let Self { jobs, from_cores, from_relaxation } = self;
        let work = round.work / 4 * if instance.links.is_some() { QUARTERS_IF_LINKED } else { QUARTERS_IF_PLAIN };
        let run = |method: &mut Complete, standing: &mut Standing, watch: &Watch| {
            method.run(instance, jobs, standing, work, watch);
        };
        side_by_side(
            instance,
            standing,
            watch,
            |standing, watch| run(from_relaxation, standing, watch),
            |standing, watch| run(from_cores, standing, watch),
            None,
        );
    }
}
