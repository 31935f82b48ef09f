//! Gives the workers of each open part their rounds, some at a time, until the parts together answer the question.
//!
//! Effort is counted in steps, never in time, and results are merged only between rounds. So a run that ends with a
//! proof takes the same course on any machine with as many threads.

use super::standing::{Aim, Form, StandingOf};
use super::strands::side_by_side;
use super::worker::{Outlook, Round, Toolbox, Worker, Workers};
use crate::Value;
use crate::support::limits::{AT_THE_START, Totals, Watch};
use rayon::prelude::*;

/// So many workers of a part run at a time even on one core.
pub(crate) const PAIR: usize = 2;

/// When to stop short of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub rounds: u32,
    /// A plan of this value will do.
    pub enough: Value,
    /// Nothing below this value is of interest.
    pub needed: Value,
}

impl Effort {
    pub const FULL: Self = Self::rounds(u32::MAX);

    pub const fn rounds(rounds: u32) -> Self {
        Self { rounds, enough: Value::MAX, needed: 0 }
    }
}

/// Rows that no others can affect. It knows which workers apply to it, and they may borrow for `'w`.
pub(crate) trait Part<'w>: Send + Sync {
    type Form: Form;

    fn form(&self) -> &Self::Form;

    /// What each core is to do in the round with this number.
    fn work(&self, round: u32) -> u64;

    /// How many of its workers run side by side in that round.
    fn width(&self, _round: u32) -> usize {
        PAIR
    }

    /// The workers that join in this round. If those that it has are idle and none join, it is given up.
    fn recruit(
        &mut self,
        standing: &mut StandingOf<Self::Form>,
        round: u32,
        are_idle: bool,
        watch: &Watch,
    ) -> Workers<'w, Self::Form>;

    /// Whether it gets another round when the time is up, because it would else have no fair plan.
    fn is_owed_a_round(&self, _standing: &StandingOf<Self::Form>) -> bool {
        false
    }

    /// Looks at what a round of so much work has brought. With `None`, the driver is about to return.
    fn review(&mut self, _standing: &mut StandingOf<Self::Form>, _work: Option<u64>, _watch: &Watch) {}
}

struct Member<'w, F> {
    worker: Box<dyn Worker<F> + 'w>,
    /// Its rounds so far, each divided by its share.
    served: f64,
    outlook: Outlook,
}

impl<F: Form> Member<'_, F> {
    /// The least is next. It is endless for one that waits.
    fn due(&self, standing: &StandingOf<F>) -> f64 {
        self.served + 1.0 / self.worker.share(standing)
    }
}

/// A part, its standing and its workers.
pub(crate) struct Team<'w, P: Part<'w>> {
    pub part: P,
    pub standing: StandingOf<P::Form>,
    members: Vec<Member<'w, P::Form>>,
    is_given_up: bool,
    /// Whether its plan and its bound have changed since the last report.
    has_new_plan: bool,
    has_new_bound: bool,
}

impl<'w, P: Part<'w>> Team<'w, P> {
    pub fn new(part: P, standing: StandingOf<P::Form>) -> Self {
        let has_new_plan = standing.finder != AT_THE_START;
        let has_new_bound = standing.least() > 0;
        Self { part, standing, members: Vec::new(), is_given_up: false, has_new_plan, has_new_bound }
    }

    fn is_open(&self) -> bool {
        !self.standing.is_closed() && !self.is_given_up
    }

    /// Runs a step, and notes what it has changed.
    fn noting(&mut self, watch: &Watch, step: impl FnOnce(&mut Self)) {
        let costs = self.standing.costs();
        let least = self.standing.least();
        step(self);
        self.standing.verify(watch);
        self.has_new_plan |= self.standing.costs() != costs;
        self.has_new_bound |= self.standing.least() != least;
    }

    fn run_round(&mut self, round: Round, watch: &Watch) {
        // One that joins, or has had nothing to do, has saved up no rounds.
        let is_active = |member: &&Member<P::Form>| member.due(&self.standing).is_finite();
        let now = self.members.iter().filter(is_active).map(|member| member.served).reduce(f64::min);
        let recruits = self.part.recruit(&mut self.standing, round.number, now.is_none(), watch);
        self.is_given_up = now.is_none() && recruits.is_empty();
        let member = |worker| Member { worker, served: now.unwrap_or(0.0), outlook: Outlook::Open };
        self.members.extend(recruits.into_iter().map(member));

        if !self.standing.is_closed() {
            self.run_those_due(round, watch);
            self.part.review(&mut self.standing, Some(round.work), watch);
        }
        if self.standing.is_closed() {
            self.members.clear();
        }
    }

    fn run_those_due(&mut self, round: Round, watch: &Watch) {
        let dues: Vec<f64> = self.members.iter().map(|member| member.due(&self.standing)).collect();
        let mut chosen: Vec<usize> = (0..dues.len()).filter(|&index| dues[index].is_finite()).collect();
        chosen.sort_by(|&a, &b| dues[a].total_cmp(&dues[b]));
        // Where there is room for all, a turn costs nobody anything.
        let is_contested = chosen.len() > self.part.width(round.number);
        chosen.truncate(self.part.width(round.number));
        chosen.sort_unstable();
        let now = chosen.iter().map(|&index| self.members[index].served).reduce(f64::min).unwrap_or(0.0);

        let mut running = Vec::new();
        for (index, member) in self.members.iter_mut().enumerate() {
            if chosen.contains(&index) {
                member.served = if is_contested { dues[index] } else { member.served };
                running.push(member);
            } else if !dues[index].is_finite() {
                member.served = member.served.max(now);
            }
        }

        run_together(&mut running, self.part.form(), &mut self.standing, round, watch);
        self.members.retain(|member| member.outlook != Outlook::Spent);
    }
}

/// Each half is a strand, so which result counts never depends on which was quicker.
fn run_together<F: Form>(
    members: &mut [&mut Member<F>],
    form: &F,
    standing: &mut StandingOf<F>,
    round: Round,
    watch: &Watch,
) {
    match members {
        [] => {}
        [only] => only.outlook = only.worker.run(form, standing.by(only.worker.name()), round, watch),
        _ => {
            let (earlier, later) = members.split_at_mut(members.len() / 2);
            side_by_side(
                form,
                standing,
                watch,
                |standing, watch| run_together(later, form, standing, round, watch),
                |standing, watch| run_together(earlier, form, standing, round, watch),
                None,
            );
        }
    }
}

/// The search of some parts, which can be taken up again.
pub(crate) struct Driver<'w, P: Part<'w>> {
    pub teams: Vec<Team<'w, P>>,
    toolbox: &'static Toolbox,
    /// What the rows in no part add, with the bound that was proved before the parts were cut, and who was last
    /// credited.
    beside: Totals,
    next_round: u32,
}

impl<'w, P: Part<'w>> Driver<'w, P> {
    pub fn new(toolbox: &'static Toolbox, teams: Vec<Team<'w, P>>, beside: Totals) -> Self {
        Self { teams, toolbox, beside, next_round: 0 }
    }

    pub fn totals(&self) -> Totals {
        let mut totals = Totals { bound: self.beside.value, ..self.beside };
        for Team { standing, has_new_plan, has_new_bound, .. } in &self.teams {
            totals.value += standing.value();
            totals.bound = totals.bound.saturating_add(standing.bound());
            totals.cost = totals.cost.saturating_add(standing.cost());
            totals.least_cost = totals.least_cost.saturating_add(standing.least_cost());
            totals.plan_by = if *has_new_plan { standing.finder } else { totals.plan_by };
            totals.bound_by = if *has_new_bound { standing.proof().worker } else { totals.bound_by };
        }
        Totals { bound: totals.bound.min(self.beside.bound), ..totals }
    }

    fn has_plan(&self) -> bool {
        self.teams.iter().all(|team| team.standing.has_plan())
    }

    /// Whether further rounds would bring nothing that `effort` asks for.
    fn is_done(&self, effort: Effort) -> bool {
        let Totals { value, bound, .. } = self.totals();
        let seeks_value = self.teams.iter().all(|team| team.standing.aim != Aim::Cost);
        let has_enough = self.has_plan() && value >= effort.enough.min(bound);
        (seeks_value && (has_enough || bound < effort.needed))
            || self.teams.iter().any(|team| team.standing.is_impossible)
            || !self.teams.iter().any(Team::is_open)
    }

    /// Runs rounds up to the number that `effort` allows, or until its question is decided. Returns their work, or
    /// `None` if it is done.
    pub fn run(&mut self, effort: Effort, watch: &Watch) -> Option<u64> {
        self.run_looking(effort, watch, |_| {})
    }

    /// The same, with a `look` between rounds once every part has a plan.
    pub fn run_looking(&mut self, effort: Effort, watch: &Watch, mut look: impl FnMut(&Self)) -> Option<u64> {
        let mut work = 0;
        let takes_part =
            |team: &&mut Team<'w, P>| team.is_open() && (!watch.is_over() || team.part.is_owed_a_round(&team.standing));
        while self.next_round < effort.rounds && !self.is_done(effort) {
            self.report(watch);
            if self.has_plan() && !watch.is_over() {
                look(self);
            }
            let open: Vec<&mut Team<P>> = self.teams.iter_mut().filter(takes_part).collect();
            if open.is_empty() {
                break;
            }
            let number = self.next_round;
            work = open.iter().map(|team| team.part.work(number)).fold(work, u64::saturating_add);
            open.into_par_iter().with_max_len(1).filter(takes_part).for_each(|team| {
                let seed = watch.seed(number.into());
                let round = Round { number, seed, work: team.part.work(number), toolbox: self.toolbox };
                team.noting(watch, |team| team.run_round(round, watch));
            });
            self.next_round += 1;
        }

        let is_cut_short = watch.is_over() && !self.is_done(effort);
        for team in &mut self.teams {
            team.noting(watch, |Team { part, standing, .. }| {
                if is_cut_short {
                    standing.take_spare(part.form());
                }
                part.review(standing, None, watch);
            });
        }
        self.report(watch);
        (!self.is_done(effort)).then_some(work)
    }

    fn report(&mut self, watch: &Watch) {
        let totals = self.totals();
        self.beside = Totals { plan_by: totals.plan_by, bound_by: totals.bound_by, ..self.beside };
        for team in &mut self.teams {
            team.has_new_plan = false;
            team.has_new_bound = false;
        }
        if self.has_plan() {
            watch.report(totals);
        }
    }
}
