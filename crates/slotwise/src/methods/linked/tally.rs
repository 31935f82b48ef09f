//! The value and the costs of a plan, kept up as jobs come and go.

use super::jobs::{Jobs, Spot};
use crate::model::links::CostKind;
use crate::model::{Instance, Seat};

/// The required bundles that are placed, the value, and then each goal's cost negated. The greater is the better.
pub(super) type Merit = Vec<i64>;

pub(super) struct Tally {
    /// Costs are counted from that of the empty plan.
    pub merit: Merit,
    /// For each group, its classes with how many of its jobs are on each.
    pub homes: Vec<Vec<(u32, u32)>>,
}

impl Tally {
    pub fn new(jobs: &Jobs, goals: usize) -> Self {
        Self { merit: vec![0; 2 + goals], homes: vec![Vec::new(); jobs.of_group.len()] }
    }

    pub fn value(&self) -> i64 {
        self.merit[1]
    }

    /// Counts a job in with a `sign` of 1, or out with -1. A bundle is counted with its first job.
    pub fn count(&mut self, instance: &Instance, jobs: &Jobs, number: usize, spot: &Spot, sign: i64) {
        let (job, bundle) = (&jobs.list[number], &jobs.bundles[jobs.list[number].bundle]);
        if bundle.jobs[0] == number {
            self.merit[0] += sign * i64::from(bundle.required);
            self.merit[1] += sign * bundle.value;
        }
        for (index, &kind) in jobs.goals.iter().enumerate().take(self.merit.len() - 2) {
            self.merit[2 + index] -= match kind {
                CostKind::Switches => job.group.map_or(0, |group| self.visit(group, spot, sign)),
                _ => sign * own_cost(instance, jobs, number, spot, kind),
            };
        }
    }

    /// Returns the change in the group's switches.
    fn visit(&mut self, group: usize, spot: &Spot, sign: i64) -> i64 {
        let homes = &mut self.homes[group];
        let before = homes.len().max(1);
        for &(class, _) in &spot.takes {
            match homes.iter_mut().find(|home| home.0 == class) {
                Some(home) => home.1 = home.1.wrapping_add_signed(sign as i32),
                None => homes.push((class, 1)),
            }
        }
        homes.retain(|home| home.1 > 0);
        homes.len().max(1) as i64 - before as i64
    }
}

/// What the job's spot costs beyond its absence, by a goal that looks at each job alone.
pub(super) fn own_cost(instance: &Instance, jobs: &Jobs, number: usize, spot: &Spot, kind: CostKind) -> i64 {
    let job = &jobs.list[number];
    match kind {
        CostKind::Marks(bit) => {
            let is_marked = |seat: Option<Seat>| i64::from(instance.marks(job.rows.start, seat) & bit != 0);
            let of_class = |&(class, units): &(u32, u32)| {
                i64::from(units) * (is_marked(Some(Seat { class, start: spot.start })) - is_marked(None))
            };
            spot.takes.iter().map(of_class).sum()
        }
        CostKind::Delay => instance.delay(job.target, spot.start),
        CostKind::Switches => 0,
    }
}
