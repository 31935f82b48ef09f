//! Picks the method for rows that have a choice of time.

use crate::methods::Search;
use crate::methods::free::beam::{Beam, Guide};
use crate::methods::free::energy::{self, Energy};
use crate::methods::free::prices::Prices;
use crate::methods::free::sequences::{Sequences, Steering};
use crate::methods::free::workload::Workload;
use crate::methods::free::{barriers, carlier, overload, regions, unit};
use crate::methods::standing::{Goal, Standing};
use crate::model::{Instance, Plan, Seat};
use crate::support::limits::Watch;
use crate::support::sort::Sorted;
use crate::{Method, Span, Time};
use std::collections::VecDeque;

/// Whether there is one class, and every row has one window on it.
fn is_plain(instance: &Instance) -> bool {
    matches!(instance.capacity[..], [(1..)])
        && instance.closures.is_none()
        && instance.windows.len() == instance.len()
        && instance.windows.iter().all(|window| !instance.classes(window).is_empty())
}

fn seated(starts: impl IntoIterator<Item = Option<Time>>) -> Plan {
    starts.into_iter().map(|start| Some(Seat { class: 0, start: start? })).collect()
}

/// Records what a method for placing everything has found.
fn record(instance: &Instance, standing: &mut Standing, found: Option<Result<Vec<Time>, Span>>, method: Method) {
    match found {
        Some(Ok(starts)) => standing.close(instance, seated(starts.into_iter().map(Some)), method),
        Some(Err(trouble)) => standing.rule_out_all(instance, Some(trouble), method),
        None => {}
    }
}

pub(crate) fn solve_directly(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    if standing.goal == Goal::Cost {
        return;
    }
    if let Some(trouble) = is_part.then(|| overload::find(instance)).flatten() {
        standing.rule_out_all(instance, Some(trouble), Method::Sweep);
    }
    if standing.is_closed() || !is_plain(instance) {
        return;
    }
    let (length, machines) = (instance.rows[0].length, instance.len().min(instance.capacity[0] as usize));
    if instance.rows.iter().any(|row| row.length != length) {
        if is_part {
            branch_and_bound(instance, standing, 0, watch);
        }
        return;
    }
    let phase = instance.windows[0].first.rem_euclid(length);
    if instance.windows.iter().all(|window| window.first.rem_euclid(length) == phase) {
        return on_grid(instance, standing, length, machines);
    }
    if let Some(plan) = first_come(instance, length, machines) {
        let dropped = plan.iter().position(Option::is_none);
        if dropped.is_some() {
            standing.rule_out_all(instance, dropped.map(|row| instance.reach(row)), Method::FirstCome);
        }
        let has_one_value = instance.rows.iter().all(|row| row.value == instance.rows[0].value);
        if has_one_value {
            standing.limit_value(instance.value(&plan));
        }
        if (has_one_value || dropped.is_none()) && instance.has_required(&plan) {
            standing.close(instance, plan, Method::FirstCome);
        }
    } else if machines == 1 {
        let windows: Vec<[Time; 2]> =
            instance.windows.iter().map(|window| [window.first, window.last + length]).collect();
        let found = regions::find(&windows, length).map(|regions| regions.starts(&windows, length));
        record(instance, standing, Some(found), Method::ForbiddenRegions);
    } else if is_part && standing.trouble.is_none() {
        // Barriers can take long, and are needed only where the quick plan leaves a row out.
        standing.offer(instance, super::quick_plan(instance, watch));
        if standing.is_closed() {
            standing.method = Method::EarliestDeadline;
            return;
        }
        let windows: Vec<[Time; 2]> = instance.windows.iter().map(|window| [window.first, window.last]).collect();
        record(instance, standing, barriers::solve(&windows, length, machines, watch), Method::Barriers);
    }
}

/// Equal lengths with every release on one grid of that length: unit jobs.
fn on_grid(instance: &Instance, standing: &mut Standing, length: Time, machines: usize) {
    let phase = i128::from(instance.windows[0].first.rem_euclid(length));
    let step = |time: Time| (i128::from(time) - phase).div_euclid(length.into()) as Time;
    let windows: Vec<[Time; 2]> =
        instance.windows.iter().map(|window| [step(window.first), step(window.last) + 1]).collect();
    let schedule = |rows: &[usize]| {
        let (mut starts, windows): (_, Vec<_>) =
            (vec![None; windows.len()], rows.iter().map(|&row| windows[row]).collect());
        unit::schedule(&windows, machines, |job, step| {
            starts[rows[job]] = Some((i128::from(step) * i128::from(length) + phase) as Time)
        });
        seated(starts)
    };
    let plan = schedule(&(0..instance.len()).collect::<Vec<_>>());
    let dropped = (0..instance.len()).filter(|&row| plan[row].is_none()).min_by_key(|&row| windows[row][1]);
    standing.trouble = dropped.map(|row| instance.reach(row));
    if dropped.is_none() || instance.rows.iter().all(|row| !row.required && row.value == instance.rows[0].value) {
        return standing.close(instance, plan, Method::EarliestDeadline);
    }
    let weight =
        |row: usize| if instance.rows[row].required { crate::MOST_VALUE + 1 } else { instance.rows[row].value };
    standing.close(instance, schedule(&unit::heaviest(&windows, machines, weight)), Method::Matroid);
}

/// Equal lengths where a later release never has an earlier deadline: serving in turn places the most.
fn first_come(instance: &Instance, length: Time, machines: usize) -> Option<Plan> {
    let windows = &instance.windows;
    let mut order: Vec<usize> = Sorted::by_key(windows.len(), |row| windows[row].first).iter().collect();
    order
        .chunk_by_mut(|&a, &b| windows[a].first == windows[b].first)
        .for_each(|ties| ties.sort_by_key(|&row| windows[row].last));
    if !order.is_sorted_by_key(|&row| windows[row].last) {
        return None;
    }
    let (mut starts, mut free_from) = (vec![None; windows.len()], VecDeque::from(vec![Time::MIN; machines]));
    for row in order {
        let start = windows[row].first.max(free_from[0]);
        if start <= windows[row].last {
            free_from.pop_front();
            free_from.push_back(start + length);
            starts[row] = Some(start);
        }
    }
    Some(seated(starts))
}

/// On one machine, finds out whether everything fits, if that is not known yet.
fn branch_and_bound(instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
    if standing.goal != Goal::Cost && standing.trouble.is_none() && instance.capacity == [1] && is_plain(instance) {
        let jobs = (0..instance.len()).map(|row| (instance.reach(row), instance.rows[row].length));
        let nodes = ((5_000 << round) / instance.len() as u64).max(1);
        record(instance, standing, carlier::solve(jobs, nodes, watch), Method::BranchAndBound);
    }
}

pub(crate) fn new_search(instance: &Instance, standing: &Standing) -> Box<dyn Search> {
    let workload = Workload::new(instance);
    // If no row can be spared, all are as good as required.
    let all_required = standing.goal == Goal::All
        || (standing.goal == Goal::Cost
            && instance.rows.iter().zip(&standing.plan).all(|(row, seat)| seat.is_some() && row.value > 0));
    let mut prices = vec![Prices::new(&workload, 1.0, 0.0, all_required)];
    if standing.goal == Goal::Cost {
        prices.push(Prices::new(
            &workload,
            if all_required { 0.0 } else { 4.0 / workload.mean_value },
            1.0,
            all_required,
        ));
    }
    Box::new(Scheduling {
        workload,
        energy: Energy::default(),
        exact: Exact { prices, all_required, is_out_of_memory: false },
    })
}

struct Scheduling {
    workload: Workload,
    energy: Energy,
    exact: Exact,
}

struct Exact {
    /// For the value, and if there are costs, then for value and saving together.
    prices: Vec<Prices>,
    all_required: bool,
    is_out_of_memory: bool,
}

impl Exact {
    fn round(&mut self, workload: &Workload, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        standing.limit_value(self.prices[0].knapsack_bound(workload));
        let (value, saving) = (standing.wanted(), workload.full_cost - standing.cost);
        let wanted = |prices: &Prices| prices.per_value * value as f64 + prices.per_saving * (saving + 1) as f64;
        for prices in &mut self.prices {
            let reached = prices.per_value * standing.value as f64 + prices.per_saving * saving as f64;
            prices.tighten(workload, reached, wanted(prices), 50 << round, watch);
        }
        let Some(ranking) = self.prices.last().filter(|_| self.prices.iter().all(|prices| prices.bound < f64::MAX))
        else {
            return;
        };
        // What a bound on the last objective says, for schedules that are of interest.
        let conclude = |standing: &mut Standing, bound: f64| match standing.goal {
            Goal::Cost => {
                let most_saving = (bound + ranking.slack(workload) - ranking.per_value * value as f64)
                    .floor()
                    .clamp(-1e15, 1e15) as i64;
                standing.least_cost = standing.least_cost.max((workload.full_cost - most_saving).min(standing.cost));
            }
            _ => standing
                .limit_value(((bound + ranking.slack(workload)).floor() as i64).max(standing.value).max(value - 1)),
        };
        conclude(standing, ranking.bound);
        if standing.is_closed() {
            return;
        }
        if self.is_out_of_memory {
            return improve(workload, instance, standing, Steering::Annealing, round, 1, watch);
        }
        let guides: Vec<Guide> = self
            .prices
            .iter()
            .map(|prices| Guide { prices, wanted: wanted(prices) - prices.slack(workload) })
            .collect();
        let to_beat = if standing.goal == Goal::Cost { (value, saving as i32) } else { (value - 1, i32::MAX) };
        let run = Beam::new(workload, &guides, self.all_required, 2 << round).run(to_beat, watch);
        if let Some(schedule) = &run.schedule {
            standing.offer(instance, workload.plan(schedule));
        }
        conclude(standing, run.cut.unwrap_or(f64::MIN));
        self.is_out_of_memory = run.is_out_of_memory;
    }
}

fn improve(
    workload: &Workload,
    instance: &Instance,
    standing: &mut Standing,
    steering: Steering,
    round: u32,
    strand: u64,
    watch: &Watch,
) {
    let enough = match standing.goal {
        Goal::Cost => (standing.value, workload.full_cost - standing.least_cost),
        _ => (standing.bound, i64::MIN),
    };
    let sequences = Sequences::new(workload, workload.schedule(&standing.plan), 2 * u64::from(round) + strand);
    if let Some(schedule) =
        sequences.improve(steering, (4 * workload.jobs.len() as u64).saturating_mul(1 << round), enough, watch)
    {
        standing.offer(instance, workload.plan(&schedule));
    }
}

impl Search for Scheduling {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        let Self { workload, energy, exact } = self;
        let steering = if standing.goal == Goal::All || round.is_multiple_of(2) {
            Steering::Pressure
        } else {
            Steering::Annealing
        };
        // Small parts often need no more than this, which saves setting up the prices.
        if round == 0 && workload.jobs.len() <= 2000 {
            improve(workload, instance, standing, steering, round, 1, watch);
        } else {
            branch_and_bound(instance, standing, round, watch);
        }
        if standing.is_closed() {
            return;
        }
        let mut local = standing.clone();
        let beside = || {
            // The engine's turn comes once the quick methods have had theirs.
            if round >= 4
                && local.goal == Goal::Value
                && !energy.is_spent
                && workload.jobs.len() <= energy::MOST_JOBS.min(16 << round)
            {
                local.limit_value(energy.bound(workload, &local.plan, 10 << round, watch).unwrap_or(local.bound));
            }
            improve(workload, instance, &mut local, steering, round, 0, watch);
        };
        rayon::join(|| exact.round(workload, instance, standing, round, watch), beside);
        standing.absorb(instance, local);
    }
}
