//! The search for linked rows: ejection on one core, and on the other, relaxations and then the complete method.

use super::selecting::Selecting;
use super::{cores, reordering};
use crate::workers::linked::complete::TimeIndexed;
use crate::workers::linked::ejection::{self, Ejection};
use crate::workers::linked::jobs::Jobs;
use crate::workers::linked::occupancy::Occupancy;

use crate::Method;
use crate::model::Instance;
use crate::model::links::CostKind;
use crate::solve::driver::Effort;
use crate::solve::standing::{Aim, Standing};
use crate::solve::strands::side_by_side;
use crate::solve::worker::{Outlook, Recruit, Round, Worker};
use crate::support::limits::Watch;
use crate::workers::learning::Learning;
use crate::workers::linked::sequencing;

/// The share of local search that goes to one long episode, while everything may fit and once it cannot.
const LONG_SHARE_IF_ALL_MAY_FIT: f64 = 0.9;
const LONG_SHARE: f64 = 0.3;

/// The dynamic programme nearly always ends the search if it applies, so at first it gets this many rounds' work.
const FIRST_SHARE_FOR_SEQUENCING: u64 = 32;
/// Local search nearly always places all that fit before this round, and sooner than the plain search could.
const FIRST_ROUND_TO_RELAX: u32 = 4;
/// A plan that was made without a thought for the goal may be a worse start than none.
const ROUNDS_TO_REBUILD: [u32; 2] = [0, 3];
/// Branch and bound gets this many times a round's work, and more where it must keep a core busy while learning runs.
const BRANCHING_SHARE: u64 = 2;
const BRANCHING_BESIDE_LEARNING: u64 = 3;
/// Once the selection has its bound, and its choices find no resources, only branch and bound can lower that.
const BRANCHING_AFTER_SELECTION: u64 = 16;
/// The other strand's seeds.
const OTHER_SEEDS: u64 = 1 << 32;

pub(crate) struct LinkedSearch {
    jobs: Jobs,
    prover: LinkedProver,
}

pub(crate) struct LinkedProver {
    /// Whether the instance without its links has nothing more to tell.
    is_relaxed: bool,
    selecting: Option<Selecting>,
    whole: TimeIndexed,
}

impl LinkedSearch {
    pub fn for_part(instance: &Instance, _: &Standing) -> Recruit {
        Some(Box::new(Self { jobs: Jobs::new(instance, instance.links.as_ref()?), prover: LinkedProver::new() }))
    }
}

fn search_locally(instance: &Instance, jobs: &Jobs, standing: &mut Standing, mut work: u64, seed: u64, watch: &Watch) {
    if standing.is_closed() || watch.is_over() {
        return;
    }
    let reorder = || reordering::anneal(instance, jobs, &standing.plan, work / 2, seed, watch);
    if let Some(plan) = (standing.aim == Aim::Cost).then(reorder).flatten() {
        standing.by("reordering").offer(instance, plan);
        work /= 2;
    }
    let mut search = Ejection::new(Occupancy::of(instance, jobs, &standing.plan), standing.aim == Aim::Cost, seed);
    if standing.aim == Aim::Cost {
        search.lower_cost(standing.cost() - standing.least_cost(), work, watch);
    } else {
        let long_share = if standing.bound() < instance.total_value() { LONG_SHARE } else { LONG_SHARE_IF_ALL_MAY_FIT };
        search.raise_value(standing.bound(), work, long_share, watch);
    }
    standing.by("ejection").offer(instance, search.plan());
}

/// Plans from nothing with the goals in mind.
fn rebuild(instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) {
    let mut search = Ejection::new(Occupancy::empty(instance, jobs), true, round.seed);
    search.fill(watch);
    search.raise_value(standing.value(), 2 * round.work, 1.0, watch);
    standing.by("ejection").offer(instance, search.plan());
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

impl Worker<Instance> for LinkedSearch {
    fn name(&self) -> &'static str {
        "ejection"
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let Self { jobs, prover } = self;
        let jobs = &*jobs;
        if standing.aim == Aim::Cost && solve_delay(instance, jobs, standing, round, watch) {
            return Outlook::Open;
        }

        // Where learning runs too, the part is small, and local search has little left to find.
        let work = if Learning::is_due(instance, round) { round.work / 2 } else { round.work };
        let improve = |standing: &mut Standing, seed: u64, watch: &Watch| {
            search_locally(instance, jobs, standing, work, seed, watch)
        };
        let improver = |standing: &mut Standing, watch: &Watch| improve(standing, round.seed, watch);
        let prover = |standing: &mut Standing, watch: &Watch| {
            if !prover.round(instance, jobs, standing, round, watch) {
                search_locally(instance, jobs, standing, round.work / 2, round.seed.wrapping_add(OTHER_SEEDS), watch);
            }
        };
        side_by_side(instance, standing, watch, improver, prover, Some(&improve));
        Outlook::Open
    }
}

impl LinkedProver {
    pub fn new() -> Self {
        Self { is_relaxed: false, selecting: None, whole: TimeIndexed::default() }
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
        if standing.aim != Aim::Cost && self.selecting.is_none() && is_open(standing) {
            cores::of_people(instance, jobs, standing, round, watch);
        }
        let share = match &self.selecting {
            Some(selecting) if selecting.has_its_bound() => BRANCHING_AFTER_SELECTION,
            _ if Learning::is_due(instance, round) => BRANCHING_BESIDE_LEARNING,
            _ => BRANCHING_SHARE,
        };
        !is_open(standing) || self.whole.run(instance, standing, round.work.saturating_mul(share), watch)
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
        self.is_relaxed = answer.is_proved();
        standing.by("without links").limit_value(answer.totals.bound / scale);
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
        if standing.value() == instance.total_value() {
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
        if most.totals.bound > standing.value() * scale {
            self.is_relaxed = most.totals.value > standing.value() * scale;
            return;
        }
        let cheapest = round.toolbox.solve(&relaxed, Aim::Cost, standing.plan.clone(), effort, watch);
        self.is_relaxed = cheapest.is_proved();
        standing.by("without links").limit_cost(cheapest.totals.least_cost);
        let mut repair = Ejection::new(Occupancy::trimmed(instance, jobs, &cheapest.plan), true, round.seed);
        repair.raise_value(standing.value(), round.work / 4, 1.0, watch);
        standing.offer(instance, repair.plan());
    }

    fn select(&mut self, instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) {
        if round.number == 0 {
            self.selecting = Selecting::new(instance, jobs, standing.aim);
        }
        let is_promising = self.selecting.as_mut().is_some_and(|own| own.round(instance, jobs, standing, round, watch));
        if !is_promising && !standing.is_closed() {
            self.relax_value(instance, jobs, standing, round, watch);
        }
    }
}
