//! The search for linked rows: ejection on one core, and on the other, relaxations and then the complete method.

use super::cores;
use crate::methods::linked::complete::{BranchAndBound, Complete};
use crate::methods::linked::ejection::{self, Ejection};
use crate::methods::linked::jobs::Jobs;
use crate::methods::linked::occupancy::Occupancy;
use crate::methods::linked::selection::Selection;
use crate::methods::linked::sequencing;
use crate::methods::standing::{Aim, Standing};
use crate::model::links::{CostKind, Linkage};
use crate::model::{Instance, Plan};
use crate::search::answer::{Attempt, Effort};
use crate::search::learning::Learning;
use crate::search::round::{Round, Search};
use crate::search::strands::side_by_side;
use crate::support::limits::Watch;
use crate::{Method, Span};

/// The share of local search that goes to one long episode, while everything may fit and once it cannot.
const LONG_SHARES: [f64; 2] = [0.9, 0.3];
/// A relaxation gets this many more rounds than this search has had, since its steps are cheaper.
const ROUNDS_AHEAD: u32 = 2;
/// The dynamic programme nearly always ends the search if it applies, so at first it gets this many rounds' work.
const FIRST_SHARE_FOR_SEQUENCING: u64 = 32;
/// Local search nearly always places all that fit before this round, and sooner than the plain search could.
const FIRST_ROUND_TO_RELAX: u32 = 4;
/// A plan that was made without a thought for the goal may be a worse start than none.
const ROUNDS_TO_REBUILD: [u32; 2] = [0, 3];
/// The other strand's seeds.
const OTHER_SEEDS: u64 = 1 << 32;

pub(in crate::search) struct LinkedSearch {
    jobs: Jobs,
    prover: LinkedProver,
}

pub(in crate::search) struct LinkedProver {
    /// Whether the instance without its links has nothing more to tell.
    is_relaxed: bool,
    selection: Option<Selection>,
    /// The best selection, while the plan falls short of it.
    selected: Option<Selected>,
    whole: Complete<BranchAndBound>,
}

struct Selected {
    /// For each bundle.
    is_chosen: Vec<bool>,
    /// Whether more work could give no more of them resources.
    is_settled: bool,
}

impl Selected {
    fn all_but(left_out: &[usize], jobs: &Jobs) -> Self {
        let mut is_chosen = vec![true; jobs.bundles.len()];
        for &bundle in left_out {
            is_chosen[bundle] = false;
        }
        Self { is_chosen, is_settled: false }
    }
}

impl LinkedSearch {
    pub fn new(instance: &Instance, links: &Linkage) -> Self {
        Self { jobs: Jobs::new(instance, links), prover: LinkedProver::new() }
    }
}

fn search_locally(instance: &Instance, jobs: &Jobs, standing: &mut Standing, work: u64, seed: u64, watch: &Watch) {
    if standing.is_closed() || watch.is_over() {
        return;
    }
    let mut search = Ejection::new(Occupancy::of(instance, jobs, &standing.plan), standing.aim == Aim::Cost, seed);
    if standing.aim == Aim::Cost {
        search.lower_cost(standing.cost - standing.least_cost, work, watch);
    } else {
        let long_share = LONG_SHARES[usize::from(standing.bound < instance.total_value())];
        search.raise_value(standing.bound, work, long_share, watch);
    }
    standing.offer(instance, search.plan());
}

/// Plans from nothing with the goals in mind.
fn rebuild(instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) {
    let mut search = Ejection::new(Occupancy::empty(instance, jobs), true, round.seed);
    search.fill(watch);
    search.raise_value(standing.value, 2 * round.work, 1.0, watch);
    standing.offer(instance, search.plan());
}

/// Tries the exact methods for delay. Returns whether one has solved the part.
fn solve_delay(instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) -> bool {
    if let Some(plan) = (round.number == 0).then(|| sequencing::in_turn(instance, jobs)).flatten() {
        standing.close(instance, plan, Method::FirstCome);
    } else if let Some(plan) = sequencing::on_one_machine(
        instance,
        jobs,
        round.work.saturating_mul(FIRST_SHARE_FOR_SEQUENCING) >> round.number.min(6),
        watch,
    ) {
        standing.close(instance, plan, Method::DynamicProgramme);
    }
    standing.is_closed()
}

impl Search for LinkedSearch {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) {
        let Self { jobs, prover } = self;
        let jobs = &*jobs;
        if standing.aim == Aim::Cost && solve_delay(instance, jobs, standing, round, watch) {
            return;
        }
        let improve = |standing: &mut Standing, seed: u64, watch: &Watch| {
            search_locally(
                instance,
                jobs,
                standing,
                if Learning::is_due(instance, round) { round.work / 2 } else { round.work },
                seed,
                watch,
            )
        };
        let prove = |standing: &mut Standing, watch: &Watch| {
            if !prover.round(instance, jobs, standing, round, watch) {
                search_locally(instance, jobs, standing, round.work / 2, round.seed + OTHER_SEEDS, watch);
            }
        };
        side_by_side(
            instance,
            standing,
            watch,
            |standing, watch| improve(standing, round.seed, watch),
            prove,
            Some(&improve),
        );
    }
}

impl LinkedProver {
    pub fn new() -> Self {
        Self { is_relaxed: false, selection: None, selected: None, whole: Complete::by_branching() }
    }

    /// Returns whether the complete method had its turn.
    fn round(
        &mut self,
        instance: &Instance,
        jobs: &Jobs,
        standing: &mut Standing,
        round: Round,
        watch: &Watch,
    ) -> bool {
        if standing.aim == Aim::Cost {
            if ROUNDS_TO_REBUILD.contains(&round.number) {
                rebuild(instance, jobs, standing, round, watch);
            }
            self.relax_cost(instance, jobs, standing, round, watch);
        } else if instance.is_fixed() {
            self.select(instance, jobs, standing, round, watch);
        } else if round.number == 0 {
            cores::of_classes(instance, jobs, standing, round, watch);
        } else if round.number >= FIRST_ROUND_TO_RELAX {
            self.relax_value(instance, jobs, standing, round, watch);
        }
        // Where rows are only just left out, a relaxation is likelier to prove it than the whole model.
        let is_open = |standing: &Standing| !standing.is_closed() && !watch.is_over();
        if standing.aim != Aim::Cost && self.selection.is_none() && is_open(standing) {
            cores::of_people(instance, jobs, standing, round, watch);
        }
        if !is_open(standing)
            || self.whole.run(
                instance,
                jobs,
                standing,
                if Learning::is_due(instance, round) { 3 } else { 2 } * round.work,
                watch,
            )
        {
            return true;
        }
        cores::of_neighbours(instance, jobs, standing, round, watch);
        false
    }

    /// Solves the instance without its links, and keeps what it can of that plan.
    pub fn relax_value(
        &mut self,
        instance: &Instance,
        jobs: &Jobs,
        standing: &mut Standing,
        round: Round,
        watch: &Watch,
    ) {
        if self.is_relaxed || watch.is_over() {
            return;
        }
        let (relaxed, scale) = instance.unlinked();
        let effort = Effort::rounds(round.number + 1);
        let answer = round.toolbox.solve(&relaxed, standing.aim, standing.plan.clone(), effort, &watch.silent());
        self.is_relaxed = answer.proved;
        standing.limit_value(answer.bound / scale);
        standing.trouble = standing.trouble.or(answer.trouble.and_then(|trouble| trouble.span));
        if !standing.is_closed() && !watch.is_over() {
            standing.offer(instance, ejection::filled(instance, jobs, &answer.plan, watch));
        }
    }

    /// Without links and earlier goals, marks are the costs that the plain search knows. Its bound holds only if no
    /// part of it could place more, and so trade value with another.
    pub fn relax_cost(
        &mut self,
        instance: &Instance,
        jobs: &Jobs,
        standing: &mut Standing,
        round: Round,
        watch: &Watch,
    ) {
        let (Some(&CostKind::Marks(bit)), false) = (jobs.goals.last(), self.is_relaxed) else { return };
        let mut whole = instance.clone();
        if standing.value == instance.total_value() {
            whole.require_bundles_of_value();
        }
        let (mut relaxed, scale) = whole.unlinked();
        for window in relaxed.windows.iter_mut() {
            window.cost = (window.cost & bit != 0).into();
        }
        for row in relaxed.rows.iter_mut() {
            row.absent_cost = (row.absent_cost & bit != 0).into();
        }
        let (effort, watch) = (Effort::rounds(round.number + 1), &watch.silent());
        let most = round.toolbox.solve(&relaxed, Aim::Value, standing.plan.clone(), effort, watch);
        if most.bound > standing.value * scale {
            self.is_relaxed = most.value > standing.value * scale;
            return;
        }
        let cheapest = round.toolbox.solve(&relaxed, Aim::Cost, standing.plan.clone(), effort, watch);
        self.is_relaxed = cheapest.proved;
        standing.limit_cost(cheapest.least_cost);
        let mut repair = Ejection::new(Occupancy::trimmed(instance, jobs, &cheapest.plan), true, round.seed);
        repair.raise_value(standing.value, round.work / 4, 1.0, watch);
        standing.offer(instance, repair.plan());
    }

    /// Chooses the bundles as if rows could change resource midway, and then seeks real resources for that choice.
    fn select(&mut self, instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) {
        if round.number == 0 {
            self.selection = Selection::new(instance, jobs);
            // The first choice is wanted even if it is no better than the plan's: it may simply be all rows.
            self.selected = (standing.aim == Aim::All).then(|| Selected::all_but(&[], jobs));
        }
        let Some(selection) = &mut self.selection else {
            return self.relax_value(instance, jobs, standing, round, watch);
        };
        let has_failed = self.selected.as_ref().is_some_and(|selected| selected.is_settled);
        if has_failed && selection.is_finished() && standing.aim == Aim::Value {
            selection.vary(round.seed);
        }
        if round.number == 0 || !selection.is_finished() {
            let (bound, choice) = selection.run(standing.wanted(), 2 * round.work, watch);
            standing.limit_value(bound);
            self.selected = choice.map(|left_out| Selected::all_but(&left_out, jobs)).or(self.selected.take());
        }
        if standing.is_closed() || watch.is_over() {
            return;
        }
        let Some(selected) = &mut self.selected else {
            return self.relax_value(instance, jobs, standing, round, watch);
        };
        if !selected.is_settled {
            let plan;
            (plan, selected.is_settled) = seat_selection(instance, jobs, standing, &selected.is_chosen, round, watch);
            standing.offer(instance, plan);
        }
        make_up_shortfall(instance, jobs, standing, &selected.is_chosen, round, watch);
        if has_failed && !standing.is_closed() {
            self.relax_value(instance, jobs, standing, round, watch);
        }
    }
}

/// Searches locally, but only in those stretches of time where the plan loses more than the selection does.
fn make_up_shortfall(
    instance: &Instance,
    jobs: &Jobs,
    standing: &mut Standing,
    is_chosen: &[bool],
    round: Round,
    watch: &Watch,
) {
    if standing.is_closed() || watch.is_over() {
        return;
    }
    let is_placed = |bundle: usize| jobs.is_placed(&standing.plan, jobs.bundles[bundle].jobs[0]);
    let reach = |bundle: usize| jobs.list[jobs.bundles[bundle].jobs[0]].reach;
    let lost: Vec<usize> = (0..jobs.bundles.len()).filter(|&bundle| !is_chosen[bundle] || !is_placed(bundle)).collect();
    let stretches = Span::joined(lost.iter().map(|&bundle| reach(bundle)).collect());
    let stretch_of = |bundle: usize| stretches.partition_point(|stretch| stretch.end <= reach(bundle).start);
    let mut shortfalls = vec![0; stretches.len() + 1];
    for &bundle in &lost {
        shortfalls[stretch_of(bundle)] +=
            jobs.bundles[bundle].value * (i64::from(is_chosen[bundle]) - i64::from(is_placed(bundle)));
    }

    let mut search = Ejection::new(Occupancy::of(instance, jobs, &standing.plan), false, round.seed);
    search.raise_value_among(
        |bundle| shortfalls[stretch_of(bundle)] > 0,
        standing.bound,
        round.work,
        LONG_SHARES[1],
        watch,
    );
    standing.offer(instance, search.plan());
}

/// A plan with as many of the selected bundles as can be found, and whether more work could find no more.
fn seat_selection(
    instance: &Instance,
    jobs: &Jobs,
    standing: &Standing,
    is_chosen: &[bool],
    round: Round,
    watch: &Watch,
) -> (Plan, bool) {
    let rows = jobs.rows(&(0..jobs.list.len()).filter(|&job| is_chosen[jobs.list[job].bundle]).collect::<Vec<_>>());
    let (mut chosen, mut plan) = (instance.subset(rows.iter().copied()), vec![None; instance.len()]);
    let own_start: Plan = rows.iter().map(|&row| standing.plan[row]).collect();
    let (seats, is_settled) =
        match chosen.links.take().filter(|links| links.of_row.iter().any(|link| link.series.is_some())) {
            // The people are seen to, and at fixed times the units of a job need no more than each a resource.
            None => {
                match round.toolbox.place_all(chosen, Some(own_start), round.number + ROUNDS_AHEAD, &watch.silent()) {
                    Attempt::Found(answer) | Attempt::Impossible(answer) => (answer.plan, true),
                    Attempt::Unknown(answer) => (answer.plan, false),
                }
            }
            Some(links) => {
                let own_jobs = Jobs::new(&chosen, &links);
                let mut search = Ejection::new(Occupancy::of(&chosen, &own_jobs, &own_start), false, round.seed);
                search.raise_value(chosen.total_value(), round.work, 1.0, watch);
                (search.plan(), false)
            }
        };
    for (&row, seat) in rows.iter().zip(seats) {
        plan[row] = seat;
    }
    (ejection::filled(instance, jobs, &plan, watch), is_settled)
}
