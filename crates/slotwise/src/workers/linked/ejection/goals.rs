//! Episodes that lower a cost: they begin by lifting what costs, and each spot weighs what it costs by the goals.

use super::episodes::{Ejection, HIGHEST_RATE, MOST_SEEDS, USUAL_WEIGHT};
use crate::Value;
use crate::model::links::CostKind;
use crate::support::limits::Watch;
use crate::workers::linked::journal::Journal;
use crate::workers::linked::tally::own_cost;
use crate::workers::linked::work;

/// How many rates episodes try, each half of the last.
const RATES: u32 = 9;
/// At first an episode may lose about the usual cost over this; if there is this much work for each job to win it back.
const COOLNESS: f64 = 10.0;
const LEAST_WORK_TO_WORSEN: u64 = 200_000;
/// An earlier goal weighs this many times as much as the next.
const HELD_PRICE: f64 = 4.0;

impl Ejection<'_> {
    /// Seeks a lower cost by the last goal, until it has saved `enough`. Where there is work enough for each job, an
    /// episode may end a little worse than it began, and less so as the work runs out.
    pub fn lower_cost(&mut self, enough: i64, work: u64, watch: &Watch) {
        let (until, jobs, last) = (self.finder.work + work, self.jobs(), self.best.savings.len() - 1);
        let (wanted, mut record) = (self.best.savings[last].saturating_add(enough), self.best.clone());
        let may_worsen = work / jobs.list.len() as u64 >= LEAST_WORK_TO_WORSEN;
        self.since_record = Some(Journal::new(jobs.list.len()));
        'search: loop {
            let (left_out, costly) = (self.left_out(), self.costly());
            for _ in 0..=(costly.len() + left_out.len()) / 2 {
                if record.savings[last] >= wanted || self.is_over(until, watch) {
                    break 'search;
                }
                let rate = HIGHEST_RATE / f64::from(1 << self.finder.random.u32(..RATES));
                self.set_prices(rate);
                self.seed_for_cost(&costly, &left_out);
                let heat = if may_worsen { until.saturating_sub(self.finder.work) as f64 / work as f64 } else { 0.0 };
                let luck = f64::from(self.finder.random.u32(..).trailing_zeros()) + self.finder.random.f64();
                self.best.savings[last] -= (heat * luck * self.usual_cost(jobs.goals[last]) / COOLNESS) as i64;
                let steps = self.random_steps() + self.waiting.len() as u64;
                self.episode(steps, Value::MAX, until, watch);
                self.best.copy_from(&self.tally.merit);
                if self.best >= record {
                    record.copy_from(&self.best);
                    if let Some(journal) = &mut self.since_record {
                        journal.take();
                    }
                }
            }
        }
        let spots = self.since_record.take().map(|mut journal| journal.take());
        self.restore(spots.unwrap_or_default());
        self.keep();
    }

    /// Mostly a job that costs, now and then any job, and else some bundles that are left out.
    fn seed_for_cost(&mut self, costly: &[usize], left_out: &[usize]) {
        let pick = self.finder.random.usize(..costly.len() + left_out.len().min(costly.len() / 4 + 1) + 1);
        match costly.get(pick) {
            Some(&job) => self.seed_around(job),
            None if pick == costly.len() => {
                let job = self.finder.random.usize(..self.jobs().list.len());
                self.seed_around(job);
            }
            None => self.seed_left_out(left_out),
        }
    }

    /// The placed jobs that add to the last goal's cost.
    fn costly(&mut self) -> Vec<usize> {
        let (instance, jobs) = (self.occupancy.instance, self.jobs());
        let kind = jobs.goals[jobs.goals.len() - 1];
        let is_costly = |&number: &usize| {
            let (job, Some(spot)) = (&jobs.list[number], &self.occupancy.spots[number]) else { return false };
            let saved = match kind {
                CostKind::Switches => return job.group.is_some_and(|group| self.tally.homes[group].len() > 1),
                CostKind::Marks(bit) if instance.marks(job.rows.start, None) & bit != 0 => job.quantity().into(),
                _ => 0,
            };
            own_cost(instance, jobs, number, spot, kind) + saved > 0
        };
        self.finder.work += work::LISTING * jobs.list.len() as u64;
        (0..jobs.list.len()).filter(is_costly).collect()
    }

    /// What one job may well gain or lose by a goal.
    fn usual_cost(&self, kind: CostKind) -> f64 {
        if kind == CostKind::Delay { self.usual_delay } else { 1.0 }
    }

    /// At a `rate` of 1, the last goal's usual cost weighs as much as a usual bundle.
    pub(super) fn set_prices(&mut self, mut rate: f64) {
        for goal in (0..self.prices.len()).rev() {
            self.prices[goal] = rate * USUAL_WEIGHT as f64 / self.usual_cost(self.jobs().goals[goal]);
            rate *= HELD_PRICE;
        }
    }

    /// Lifts a job, with its group or with some of its neighbours.
    fn seed_around(&mut self, number: usize) {
        let jobs = self.jobs();
        let (job, Some(spot)) = (&jobs.list[number], self.occupancy.spots[number].clone()) else { return };
        let random = &mut self.finder.random;
        let mut lifted = vec![number];
        if let Some(group) = job.group.filter(|_| random.u8(..4) > 0) {
            let is_beside =
                |other: usize| self.occupancy.spots[other].as_ref().is_some_and(|own| own.units == spot.units);
            let takes_all = random.bool();
            lifted.extend(jobs.of_group[group].iter().filter(|&&other| takes_all || is_beside(other)));
        } else if random.bool() {
            let margin = jobs.usual_length.saturating_mul(random.i64(1..4));
            let around =
                crate::Span { start: spot.start.saturating_sub(margin), end: spot.start.saturating_add(margin) };
            let neighbours = self.occupancy.classes[spot.class() as usize].during(around);
            lifted.extend(random.choose_multiple(neighbours.map(|own| own.job as usize), MOST_SEEDS));
        }
        let is_alone = lifted.len() == 1;
        for job in lifted {
            self.eject(job, is_alone);
        }
    }
}
