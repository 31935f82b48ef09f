//! For fixed times: chooses the bundles as if rows could change resource midway, and seeks real resources for them.

use crate::model::{Instance, Plan};
use crate::solve::driver::Effort;
use crate::solve::standing::{Aim, Standing};
use crate::solve::worker::Round;
use crate::support::limits::Watch;
use crate::workers::linked::ejection::{self, Ejection};
use crate::workers::linked::jobs::Jobs;
use crate::workers::linked::occupancy::Occupancy;
use crate::workers::linked::selection::Selection;
use crate::{MOST_VALUE, Value};

/// The plain search gets this many more rounds than this one has had, since its steps are cheaper.
const ROUNDS_AHEAD: u32 = 2;

pub(super) struct Selecting {
    selection: Selection,
    /// For each bundle, whether the best choice so far has it.
    is_chosen: Option<Vec<bool>>,
    /// Whether more work could get no more out of that choice.
    is_spent: bool,
}

impl Selecting {
    /// `None` if the instance is too large.
    pub fn new(instance: &Instance, jobs: &Jobs, aim: Aim) -> Option<Self> {
        let is_chosen = (aim == Aim::All).then(|| vec![true; jobs.bundles.len()]);
        Some(Self { selection: Selection::new(instance, jobs)?, is_chosen, is_spent: false })
    }

    pub fn has_its_bound(&self) -> bool {
        self.selection.is_finished()
    }

    /// Returns whether it has a choice that may still lead to a better plan.
    pub fn round(
        &mut self,
        instance: &Instance,
        jobs: &Jobs,
        standing: &mut Standing,
        round: Round,
        watch: &Watch,
    ) -> bool {
        if self.is_spent && self.selection.is_finished() && standing.aim == Aim::Value {
            self.selection.vary(round.seed);
        }
        if round.number == 0 || !self.selection.is_finished() {
            let (bound, left_out) = self.selection.run(standing.wanted(), 2 * round.work, watch);
            standing.by("selection").limit_value(bound);
            if let Some(left_out) = left_out {
                let is_chosen = (0..jobs.bundles.len()).map(|bundle| left_out.binary_search(&bundle).is_err());
                (self.is_chosen, self.is_spent) = (Some(is_chosen.collect()), false);
            }
        }

        let is_due = !self.is_spent && !standing.is_closed() && !watch.is_over();
        let Some(is_chosen) = self.is_chosen.as_ref().filter(|_| is_due) else { return false };
        let plan = if jobs.bundles.len() < jobs.list.len() {
            seat_by_ejection(instance, jobs, is_chosen, &standing.plan, round, watch)
        } else {
            let (plan, is_best) = seat_by_plain_search(instance, jobs, is_chosen, standing, round, watch);
            self.is_spent = is_best;
            plan
        };
        standing.by("selection").offer(instance, ejection::filled(instance, jobs, &plan, watch));
        !self.is_spent
    }
}

fn rows_of(jobs: &Jobs, has_job: impl Fn(usize) -> bool) -> Vec<usize> {
    jobs.rows(&(0..jobs.list.len()).filter(|&job| has_job(job)).collect::<Vec<_>>())
}

/// The seats of some rows as a plan for all.
fn spread(instance: &Instance, rows: &[usize], seats: Plan) -> Plan {
    let mut plan = vec![None; instance.len()];
    for (&row, seat) in rows.iter().zip(seats) {
        plan[row] = seat;
    }
    plan
}

fn seat_by_ejection(
    instance: &Instance,
    jobs: &Jobs,
    is_chosen: &[bool],
    start: &Plan,
    round: Round,
    watch: &Watch,
) -> Plan {
    let rows = rows_of(jobs, |job| is_chosen[jobs.list[job].bundle]);
    let chosen = instance.subset(rows.iter().copied());
    let Some(links) = &chosen.links else { return start.clone() };
    let (own_jobs, own_start) = (Jobs::new(&chosen, links), rows.iter().map(|&row| start[row]).collect());
    let mut search = Ejection::new(Occupancy::of(&chosen, &own_jobs, &own_start), false, round.seed);
    search.raise_value(chosen.total_value(), round.work, 1.0, watch);
    spread(instance, &rows, search.plan())
}

/// Without series, the chosen jobs need no links: their people are seen to, and each unit just needs a resource. Jobs
/// of one unit and no people need none in any case, so all of those take part, and can stand in for chosen ones that do
/// not fit. Returns the plan, and whether it is the best of this kind.
fn seat_by_plain_search(
    instance: &Instance,
    jobs: &Jobs,
    is_chosen: &[bool],
    standing: &Standing,
    round: Round,
    watch: &Watch,
) -> (Plan, bool) {
    let is_loose = |job: usize| jobs.list[job].quantity() == 1 && jobs.list[job].people.is_empty();
    let has_job = |job: usize| is_chosen[jobs.list[job].bundle] || is_loose(job);
    let rows = rows_of(jobs, has_job);
    let mut plain = instance.subset(rows.iter().copied());
    plain.links = None;

    // A job is lost with any one of its units, so each stands for its whole value.
    let (most_value, mut own_rows, mut wanted) = (MOST_VALUE / rows.len().max(1) as Value, plain.rows.iter_mut(), 0);
    for job in (0..jobs.list.len()).filter(|&job| has_job(job)).map(|job| &jobs.list[job]) {
        for row in own_rows.by_ref().take(job.rows.len()) {
            row.value = if standing.aim == Aim::All { 1 } else { jobs.bundles[job.bundle].value.min(most_value) };
            wanted += if is_chosen[job.bundle] { row.value } else { 0 };
        }
    }

    let effort = Effort { enough: wanted, needed: wanted, ..Effort::rounds(round.number + ROUNDS_AHEAD) };
    let start = rows.iter().map(|&row| standing.plan[row]).collect();
    let answer = round.toolbox.solve(&plain, standing.aim, start, effort, &watch.silent());
    (spread(instance, &rows, answer.plan), answer.totals.value >= wanted || answer.totals.bound < wanted)
}
