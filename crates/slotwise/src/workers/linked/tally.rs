//! The value and the costs of a plan, kept up as jobs come and go.

use super::jobs::{Jobs, Spot, Units};
use crate::Value;
use crate::model::links::CostKind;
use crate::model::{Instance, Seat};

/// The greater is the better, field by field.
#[derive(PartialEq, Eq, PartialOrd, Ord, Clone)]
pub(super) struct Merit {
    /// How many of the required bundles are placed.
    pub required: i64,
    pub value: Value,
    /// For each goal that counts, what the plan costs less than the empty one.
    pub savings: Vec<i64>,
}

impl Merit {
    /// As `clone_from`, which when derived would allocate.
    pub fn copy_from(&mut self, other: &Self) {
        (self.required, self.value) = (other.required, other.value);
        self.savings.copy_from_slice(&other.savings);
    }
}

/// A class that a group uses, and for how many of its jobs.
#[derive(Clone)]
pub(super) struct Home {
    pub class: u32,
    jobs: i64,
}

pub(super) struct Tally {
    pub merit: Merit,
    /// For each group.
    pub homes: Vec<Vec<Home>>,
}

impl Tally {
    /// For a plan with these spots. Costs count only with `has_goals`.
    pub fn new(instance: &Instance, jobs: &Jobs, spots: &[Option<Spot>], has_goals: bool) -> Self {
        let merit = Merit { required: 0, value: 0, savings: vec![0; if has_goals { jobs.goals.len() } else { 0 }] };
        let mut tally = Self { merit, homes: vec![Vec::new(); jobs.of_group.len()] };
        for (job, spot) in spots.iter().enumerate() {
            if let Some(spot) = spot {
                tally.count(instance, jobs, job, spot, 1);
            }
        }
        tally
    }

    /// Counts a job in with a `sign` of 1, or out with -1. A bundle is counted with its first job.
    pub fn count(&mut self, instance: &Instance, jobs: &Jobs, number: usize, spot: &Spot, sign: i64) {
        let (job, bundle) = (&jobs.list[number], &jobs.bundles[jobs.list[number].bundle]);
        if bundle.jobs[0] == number {
            self.merit.required += sign * i64::from(bundle.required);
            self.merit.value += sign * bundle.value;
        }
        for (saving, &kind) in self.merit.savings.iter_mut().zip(&jobs.goals) {
            *saving -= match kind {
                CostKind::Switches => job.group.map_or(0, |group| visit(&mut self.homes[group], spot, sign)),
                _ => sign * own_cost(instance, jobs, number, spot, kind),
            };
        }
    }
}

/// Returns the change in the group's switches.
fn visit(homes: &mut Vec<Home>, spot: &Spot, sign: i64) -> i64 {
    let before = homes.len().max(1);
    for &Units { class, .. } in &spot.units {
        match homes.iter_mut().find(|home| home.class == class) {
            Some(home) => home.jobs += sign,
            None => homes.push(Home { class, jobs: 1 }),
        }
    }
    homes.retain(|home| home.jobs > 0);
    homes.len().max(1) as i64 - before as i64
}

/// What the job's spot costs beyond its absence, by a goal that looks at each job alone.
pub(super) fn own_cost(instance: &Instance, jobs: &Jobs, number: usize, spot: &Spot, kind: CostKind) -> i64 {
    let job = &jobs.list[number];
    match kind {
        CostKind::Marks(bit) => {
            let is_marked = |seat: Option<Seat>| i64::from(instance.marks(job.rows.start, seat) & bit != 0);
            let of_class = |&Units { class, count }: &Units| {
                i64::from(count) * (is_marked(Some(Seat { class, start: spot.start })) - is_marked(None))
            };
            spot.units.iter().map(of_class).sum()
        }
        CostKind::Delay => instance.delay(job.target, spot.start),
        CostKind::Switches => 0,
    }
}
