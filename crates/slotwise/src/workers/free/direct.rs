//! The exact methods and the quick plans for rows that have a choice of time, which need no search.

use crate::model::{Instance, Plan, Seat};
use crate::solve::standing::{Aim, Standing};
use crate::support::limits::Watch;
use crate::support::sort::Sorted;
use crate::workers::free::{barriers, carlier, dispatching, first_fit, fluid, regions, reseating, unit};
use crate::{Method, Span, Time};
use std::collections::VecDeque;

/// The work that a replan gets before any search is set up: some tenths of a second at most.
const WORK_FOR_FEW_CHANGES: u64 = 1 << 28;
/// Carlier's method may look at this many jobs in the first round, over all its nodes.
const JOBS_IN_NODES: u64 = 5_000;
/// Dispatching keeps each choice in a queue.
const MOST_CHOICES_TO_DISPATCH: usize = 1 << 22;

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
    if standing.aim == Aim::Cost {
        if is_part && reseating::applies(instance) {
            reseating::solve(instance, standing, WORK_FOR_FEW_CHANGES.min(300 * instance.size() as u64), watch);
        }
        return;
    } else if is_part && watch.is_over() {
        compare_totals(instance, standing);
    } else if is_part {
        follow_fluid(instance, standing);
    }
    if standing.is_closed() || !is_plain(instance) {
        return;
    }
    if instance.rows.iter().all(|row| row.length == instance.rows[0].length) {
        for_equal_lengths(instance, standing, is_part, watch);
    } else if is_part {
        branch_and_bound(instance, standing, 0, watch);
    }
}

/// The instance must be [plain](is_plain).
pub(crate) fn for_equal_lengths(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    let (length, machines) = (instance.rows[0].length, instance.len().min(instance.capacity[0] as usize));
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
            standing.by(Method::FirstCome.name()).limit_value(instance.value(&plan));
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
        standing.by("first fit").offer(instance, first_fit::solve(instance, watch));
        if standing.is_closed() {
            standing.method = Method::EarliestDeadline;
            return;
        }
        let windows: Vec<[Time; 2]> = instance.windows.iter().map(|window| [window.first, window.last]).collect();
        record(instance, standing, barriers::solve(&windows, length, machines, watch), Method::Barriers);
    }
}

/// All that there is time for once it is up: whether the work exceeds what the machines can do from first to last.
pub(crate) fn compare_totals(instance: &Instance, standing: &mut Standing) {
    let reaches = (0..instance.len()).map(|row| instance.reach(row));
    let Some(whole) = reaches.reduce(Span::hull) else { return };
    let work: i128 = instance.rows.iter().map(|row| i128::from(row.length)).sum();
    let machines: i128 = instance.capacity.iter().map(|&units| i128::from(units)).sum();
    if work > machines * i128::from(whole.end.abs_diff(whole.start)) {
        standing.rule_out_all(instance, Some(whole), Method::Sweep);
    }
}

/// Bounds the value by the fluid relaxation, and dispatches the jobs that it keeps.
pub(crate) fn follow_fluid(instance: &Instance, standing: &mut Standing) {
    let Some(fluid) = fluid::solve(instance) else { return };
    if fluid.overload.is_some() {
        standing.by("fluid bound").limit_value(fluid.bound);
        standing.rule_out_all(instance, fluid.overload, Method::Sweep);
    }
    if !standing.is_closed() && instance.closures.is_none() && instance.size() <= MOST_CHOICES_TO_DISPATCH {
        standing.by("dispatching").offer(instance, dispatching::solve(instance, &fluid.is_kept));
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
    for ties in order.chunk_by_mut(|&a, &b| windows[a].first == windows[b].first) {
        ties.sort_by_key(|&row| windows[row].last);
    }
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
pub(crate) fn branch_and_bound(instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
    if standing.aim != Aim::Cost && standing.trouble.is_none() && instance.capacity == [1] && is_plain(instance) {
        let jobs = (0..instance.len()).map(|row| (instance.reach(row), instance.rows[row].length));
        let nodes = ((JOBS_IN_NODES << round) / instance.len() as u64).max(1);
        record(instance, standing, carlier::solve(jobs, nodes, watch), Method::BranchAndBound);
    }
}
