//! The search for rows that have a choice of time.
//!
//! The prover tightens prices and runs the dynamic programme, twice as wide each time. The improver gets as much work:
//! for local search, and once that has had its chance, for the engine.

use super::direct;
use crate::Method;
use crate::solve::standing::{Aim, Standing};
use crate::workers::free::beam::{Beam, Guide};
use crate::workers::free::knapsack::{self, Knapsack};
use crate::workers::free::prices::Prices;
use crate::workers::free::reseating;
use crate::workers::free::sequences::{Sequences, Steering};
use crate::workers::free::workload::Workload;

use crate::model::{Instance, StartWindow};
use crate::solve::search::Attempt;
use crate::solve::strands::side_by_side;
use crate::solve::worker::{Outlook, Recruit, Round, Worker};
use crate::support::limits::Watch;
use crate::workers::linked::complete::TimeIndexed;

/// Parts of up to this many jobs often need no more than one local search, which saves setting up the prices.
const MOST_JOBS_FOR_A_FIRST_TRY: usize = 2000;
/// The steps of the prices, and the width of the dynamic programme, in the first round.
const FIRST_STEPS: u64 = 50;
const FIRST_WIDTH: usize = 2;
const WORK_TO_SET_UP_A_SLOT: u64 = 100;
/// The engine's turn comes in this round, once the quick methods have had theirs.
const FIRST_ROUND_FOR_THE_ENGINE: u32 = 4;
/// The programme of the whole part gets this many thirds of what the knapsack leaves.
const THIRDS_FOR_THE_WHOLE: u64 = 2;
/// The knapsack gets a sixth of the improver's work, or this many while the bound is its own.
const SIXTHS_IF_LEADING: u64 = 4;
/// The search for few changes ends soon or never, so it gets one part in this many on top.
const PARTS_FOR_RESEATING: u64 = 4;
/// With costs, prices also weigh the value, at this many units of cost for a job of mean value.
const COSTS_PER_JOB: f64 = 4.0;
/// How many of the stiffest jobs are tried alone in the first round, and for how many rounds of their own.
const FIRST_STIFFEST: usize = 4;
const ROUNDS_FOR_STIFFEST: u32 = 2;
/// Beyond this many slots, the search would take more memory and time to set up than it could repay.
const MOST_SLOTS: usize = 1 << 23;

pub(crate) fn for_part(instance: &Instance, standing: &Standing) -> Recruit {
    if instance.is_fixed() || instance.size() > MOST_SLOTS {
        return None;
    }

    Some(Box::new(Scheduling {
        workload: Workload::new(instance),
        knapsack: KnapsackTurns::default(),
        whole: TimeIndexed::default(),

        prover: PriceProver::new(instance, standing),
    }))
}

struct Scheduling {
    workload: Workload,
    knapsack: KnapsackTurns,
    whole: TimeIndexed,
    prover: PriceProver,
}

/// The knapsack earns a larger share of the improver's work by having the better bound.
#[derive(Default)]
struct KnapsackTurns {
    knapsack: Knapsack,
    /// Whether the bound is the knapsack's, and what it was after its last turn.
    is_leading: bool,
    last_bound: i64,
}

impl KnapsackTurns {
    fn are_due(workload: &Workload, standing: &Standing, round: Round) -> bool {
        round.number >= FIRST_ROUND_FOR_THE_ENGINE
            && standing.aim == Aim::Value
            && workload.jobs.len() <= knapsack::MOST_JOBS
    }

    /// Returns its share of the work.
    fn take_turn(
        &mut self,
        workload: &Workload,
        instance: &Instance,
        standing: &mut Standing,
        work: u64,
        watch: &Watch,
    ) -> u64 {
        let sixths = if self.is_leading && !self.knapsack.is_spent { SIXTHS_IF_LEADING } else { 1 };
        let (share, bound) = (work * sixths / 6, standing.bound());
        self.knapsack.run(workload, instance, standing, share, watch);
        self.is_leading = standing.bound() < bound || (self.is_leading && self.last_bound == bound);
        self.last_bound = standing.bound();
        share
    }
}

impl Worker<Instance> for Scheduling {
    fn name(&self) -> &'static str {
        "prices"
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let Self { workload, knapsack, whole, prover } = self;
        let workload = &*workload;
        if round.number == 0 && workload.jobs.len() <= MOST_JOBS_FOR_A_FIRST_TRY {
            improve(workload, instance, standing, Round { seed: !round.seed, work: round.work / 2, ..round }, watch);
        } else {
            direct::branch_and_bound(instance, standing, round.doublings(), watch);
        }
        if standing.aim == Aim::All && !standing.is_closed() {
            try_stiffest(instance, standing, round, watch);
        }
        if standing.is_closed() {
            return Outlook::Open;
        }

        let longer = Round { work: (2 * prover.work).clamp(round.work, 4 * round.work), ..round };
        let improver = |standing: &mut Standing, watch: &Watch| {
            let mut work = longer.work;
            if standing.aim == Aim::Cost && reseating::applies(instance) {
                reseating::solve(instance, standing, work / PARTS_FOR_RESEATING, watch);
            } else if KnapsackTurns::are_due(workload, standing, round) {
                work -= knapsack.take_turn(workload, instance, standing, work, watch);
            }
            let for_whole = work / 3 * THIRDS_FOR_THE_WHOLE;
            if round.number >= FIRST_ROUND_FOR_THE_ENGINE
                && !standing.is_closed()
                && whole.run(instance, standing, for_whole, watch)
            {
                work -= for_whole;
            }
            improve(workload, instance, standing, Round { work, ..round }, watch);
        };
        let prove = |standing: &mut Standing, watch: &Watch| prover.round(workload, instance, standing, round, watch);
        let overtime = |standing: &mut Standing, seed: u64, watch: &Watch| {
            improve(workload, instance, standing, Round { seed, ..longer }, watch)
        };
        side_by_side(instance, standing, watch, improver, prove, Some(&overtime));
        Outlook::Open
    }
}

/// Looks whether the jobs with the fewest starts fail by themselves. Among many free jobs, prices take seconds to
/// notice that two pinned ones clash.
pub(crate) fn try_stiffest(instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) {
    let starts = |window: &StartWindow| {
        (u128::from(window.last.abs_diff(window.first)) + 1) * instance.classes(window).len() as u128
    };
    let freedom: Vec<u128> = (0..instance.len()).map(|row| instance.windows(row).iter().map(starts).sum()).collect();
    let mut ranked = freedom.clone();
    let Some(rank) = Some(FIRST_STIFFEST << round.doublings()).filter(|&rank| rank < instance.len() / 2) else {
        return;
    };
    let most_freedom = *ranked.select_nth_unstable(rank).1;
    // Ties come along, so that all pins are there from the first round on.
    let mut rows: Vec<usize> = (0..instance.len()).filter(|&row| freedom[row] <= most_freedom).collect();
    if rows.len() > instance.len() / 2 {
        rows.retain(|&row| freedom[row] < most_freedom || freedom[row] == 1);
    }
    if rows.len() == instance.len() {
        return;
    }
    let start = rows.iter().map(|&row| standing.plan[row]).collect();
    let attempt = round.toolbox.place_all(
        instance.subset(rows.iter().copied()),
        Some(start),
        ROUNDS_FOR_STIFFEST,
        &watch.silent(),
    );
    if let Attempt::Impossible(answer) = attempt {
        standing.rule_out_all(instance, answer.trouble.and_then(|trouble| trouble.span), Method::Search);
    }
}

fn improve(workload: &Workload, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) {
    if standing.is_closed() || watch.is_over() {
        return;
    }
    // Among equal values, annealing settles which jobs belong out sooner than pressure does.
    let must_choose = standing.bound() < instance.total_value() && workload.has_equal_values();
    let steering = if standing.aim != Aim::All && (must_choose || !round.number.is_multiple_of(2)) {
        Steering::Annealing
    } else if standing.bound() < instance.total_value() {
        Steering::Pressure
    } else {
        Steering::Insisting
    };
    let enough = match standing.aim {
        Aim::Cost => (standing.value(), workload.full_cost - standing.least_cost()),
        _ => (standing.bound(), i64::MIN),
    };
    let sequences = Sequences::new(workload, workload.schedule(&standing.plan), round.seed);
    if let Some(schedule) = sequences.improve(steering, round.work, enough, watch) {
        standing.by("ruin and refill").offer(instance, workload.plan(&schedule));
    }
}

pub(crate) struct PriceProver {
    /// For the value, and if there are costs, then for value and saving together.
    prices: Vec<Prices>,
    all_required: bool,
    /// Of the next dynamic programme.
    width: usize,
    is_out_of_memory: bool,
    /// What the last round took.
    work: u64,
}

impl PriceProver {
    pub fn new(instance: &Instance, standing: &Standing) -> Self {
        // If no row can be spared, all are as good as required.
        let none_spared = instance.rows.iter().zip(&standing.plan).all(|(row, seat)| seat.is_some() && row.value > 0);
        let all_required = standing.aim == Aim::All || (standing.aim == Aim::Cost && none_spared);
        Self { prices: Vec::new(), all_required, width: FIRST_WIDTH, is_out_of_memory: false, work: 0 }
    }

    fn round(
        &mut self,
        workload: &Workload,
        instance: &Instance,
        standing: &mut Standing,
        round: Round,
        watch: &Watch,
    ) {
        self.work = 0;
        let has_prices = self.tighten_prices(workload, standing, FIRST_STEPS << round.doublings(), watch);
        if !has_prices || standing.is_closed() {
            return;
        }
        if self.is_out_of_memory {
            return improve(workload, instance, standing, Round { number: 1, seed: !round.seed, ..round }, watch);
        }
        // Each run takes about as long as all before it, so the round's work is used up by the one that passes half.
        loop {
            self.run_beam(workload, instance, standing, watch);

            if self.work >= round.work / 2 || self.is_out_of_memory || standing.is_closed() || watch.is_over() {
                return;
            }
        }
    }

    fn set_up(&mut self, workload: &Workload, standing: &mut Standing) {
        let for_value = Prices::new(workload, 1.0, 0.0, self.all_required);
        standing.limit_value(for_value.knapsack_bound(workload));
        self.prices.push(for_value);
        if standing.aim == Aim::Cost {
            let per_value = if self.all_required { 0.0 } else { COSTS_PER_JOB / workload.mean_value };
            self.prices.push(Prices::new(workload, per_value, 1.0, self.all_required));
        }
    }

    /// Returns whether there was time for all prices to get a bound.
    pub fn tighten_prices(&mut self, workload: &Workload, standing: &mut Standing, steps: u64, watch: &Watch) -> bool {
        standing.by("prices");
        if self.prices.is_empty() {
            self.set_up(workload, standing);
        }
        let saving = workload.full_cost - standing.cost();
        for prices in &mut self.prices {
            let (reached, wanted) = (prices.objective(standing.value(), saving), wanted(prices, workload, standing));
            self.work += prices.tighten(workload, reached, wanted, steps, watch);
        }
        if self.prices.iter().any(|prices| prices.bound == f64::MAX) {
            return false;
        }

        let ranking = &self.prices[self.prices.len() - 1];
        let bound = bound_from(ranking, ranking.bound, workload, standing);
        match standing.aim {
            // These prices say nothing of the schedules that leave a row out.
            Aim::All => standing.limit_value(bound.max(standing.wanted() - 1)),
            Aim::Value => standing.limit_value(bound),
            Aim::Cost => standing.limit_cost(bound),
        }
        true
    }

    pub fn run_beam(&mut self, workload: &Workload, instance: &Instance, standing: &mut Standing, watch: &Watch) {
        let guide = |prices| Guide { prices, wanted: wanted(prices, workload, standing) - prices.slack(workload) };
        let guides: Vec<Guide> = self.prices.iter().map(guide).collect();
        let (value_to_beat, cost_to_beat) = (standing.wanted() - 1, standing.cost());
        let to_beat = if standing.aim == Aim::Cost {
            (standing.value(), (workload.full_cost - cost_to_beat) as i32)
        } else {
            (value_to_beat, i32::MAX)
        };
        let run = Beam::new(workload, &guides, self.all_required, self.width).run(to_beat, watch);
        self.width = self.width.saturating_mul(2);
        self.is_out_of_memory = run.is_out_of_memory;
        self.work += run.work + WORK_TO_SET_UP_A_SLOT * workload.slots.len() as u64;

        standing.by("beam search");
        // A schedule was cut, or is no better than the one to beat, or than the one that was found.
        let found = run.schedule.map(|schedule| workload.plan(&schedule));
        let found_value = found.as_ref().map_or(value_to_beat, |plan| instance.value(plan));
        let found_cost = found.as_ref().map_or(cost_to_beat, |plan| instance.cost(plan));
        if let Some(plan) = found {
            standing.offer(instance, plan);
        }
        let of_cut = bound_from(&self.prices[self.prices.len() - 1], run.cut.unwrap_or(f64::MIN), workload, standing);
        if standing.aim == Aim::Cost {
            standing.limit_cost(of_cut.min(cost_to_beat).min(found_cost));
        } else {
            standing.limit_value(of_cut.max(found_value));
        }
    }
}

/// The objective that a schedule must reach under these prices to be of interest.
fn wanted(prices: &Prices, workload: &Workload, standing: &Standing) -> f64 {
    prices.objective(standing.wanted(), workload.full_cost - standing.cost() + 1)
}

/// The bound on the value, or on the cost, that follows from one on the objective of `prices`.
fn bound_from(prices: &Prices, objective: f64, workload: &Workload, standing: &Standing) -> i64 {
    /// Beyond any saving, and far from overflow.
    const LARGEST_SAVING: f64 = 1e15;
    let widened = objective + prices.slack(workload);
    if standing.aim != Aim::Cost {
        return widened.floor() as i64;
    }
    let most_saving = (widened - prices.objective(standing.value(), 0)).floor();
    workload.full_cost - most_saving.clamp(-LARGEST_SAVING, LARGEST_SAVING) as i64
}
