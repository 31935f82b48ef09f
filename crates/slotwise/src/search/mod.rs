//! Solves an instance: whole if a quick exact method applies, else part by part, in rounds of doubling effort.
//!
//! Effort is counted in steps, never in time, and results are merged only between rounds. So a run that ends with a
//! proof takes the same course on any machine with any number of cores.

pub(crate) mod fewest_resources;
mod fixed_times;
mod free_times;
mod pooling;

use crate::methods::Search;
use crate::methods::fixed::best_fit;
use crate::methods::free::first_fit;
use crate::methods::standing::{Goal, Standing};
use crate::model::kinds::Kinds;
use crate::model::parts::{self, Part};
use crate::model::{Instance, Plan, Row, seating};
use crate::support::limits::Watch;
use crate::{Method, Span, Value, engine};
use rayon::prelude::*;

/// Effort stops doubling here, which is beyond any patience, so that it cannot overflow.
const LAST_DOUBLING: u32 = 36;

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

pub(crate) struct Answer {
    pub plan: Plan,
    pub value: Value,
    pub bound: Value,
    pub proved: bool,
    pub methods: Vec<Method>,
    /// The rows of the parts that are not proved.
    pub open_rows: Vec<usize>,
    /// The rows of a part that was proved not to fit whole, and where the proof points.
    pub trouble: Option<(Vec<usize>, Option<Span>)>,
}

/// Whether the rows that must be placed can be.
pub(crate) enum Attempt {
    Found(Answer),
    Impossible(Answer),
    Unknown(Answer),
}

/// Tries the exact methods that need no search. `is_part` admits those that are too slow for an uncut instance.
fn solve_directly(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    if standing.is_closed() {
        standing.method = Method::Sweep;
    } else if instance.is_fixed() {
        fixed_times::solve_directly(instance, standing, is_part, watch);
    } else {
        free_times::solve_directly(instance, standing, is_part, watch);
    }
}

/// A plan in about the time that sorting takes. It may leave out required rows.
pub(crate) fn quick_plan(instance: &Instance, watch: &Watch) -> Plan {
    if instance.is_fixed() && pooling::applies(instance) {
        best_fit::solve(instance, &Kinds::new(instance), None)
    } else {
        first_fit::solve(instance, watch)
    }
}

fn new_search(instance: &Instance, standing: &Standing) -> Box<dyn Search> {
    if instance.is_fixed() && standing.goal != Goal::Cost && pooling::applies(instance) {
        return Box::new(pooling::Pooling::new(instance));
    }
    // The engine cannot tell very large values apart; the dynamic programme can, if the part is small.
    if instance.is_fixed() && (instance.len() > 60 || instance.total_value() < engine::EXACT_UP_TO) {
        fixed_times::new_search(instance, standing)
    } else {
        free_times::new_search(instance, standing)
    }
}

struct Task {
    part: Part,
    standing: Standing,
    search: Option<Box<dyn Search>>,
}

/// `start` must be valid and hold the required rows.
pub(crate) fn solve(instance: &Instance, goal: Goal, start: Plan, effort: Effort, watch: &Watch) -> Answer {
    let mut whole = Standing::new(instance, goal, start);
    solve_directly(instance, &mut whole, false, watch);
    if whole.is_closed() {
        let trouble = (whole.bound < instance.total_value()).then(|| ((0..instance.len()).collect(), whole.trouble));
        let Standing { plan, value, bound, method, .. } = whole;
        return Answer { plan, value, bound, proved: true, methods: vec![method], open_rows: Vec::new(), trouble };
    }
    let (mut plan, parts) = parts::cut(instance);
    let prepare = |part: Part| {
        let mut standing = Standing::new(&part.instance, goal, part.restrict(&whole.plan));
        solve_directly(&part.instance, &mut standing, true, watch);
        if !standing.is_closed() {
            standing.offer(&part.instance, quick_plan(&part.instance, watch));
        }
        Task { part, standing, search: None }
    };
    let mut tasks: Vec<Task> = parts.into_par_iter().map(prepare).collect();
    let settled = instance.value(&plan);
    let totals = |tasks: &[Task]| {
        let sums = tasks
            .iter()
            .fold((settled, settled), |sums, task| (sums.0 + task.standing.value, sums.1 + task.standing.bound));
        (sums.0, sums.1.min(whole.bound))
    };
    let needed = if goal == Goal::All { instance.total_value() } else { effort.needed };
    for round in 0..effort.rounds {
        let (value, bound) = totals(&tasks);
        watch.report(value, bound);
        let is_decided = goal != Goal::Cost && (value >= effort.enough.min(bound) || bound < needed);
        if is_decided || watch.is_over() || tasks.iter().all(|task| task.standing.is_closed()) {
            break;
        }
        let open: Vec<&mut Task> = tasks.iter_mut().filter(|task| !task.standing.is_closed()).collect();
        open.into_par_iter().with_max_len(1).filter(|_| !watch.is_over()).for_each(
            |Task { part, standing, search }| {
                let running = search.get_or_insert_with(|| new_search(&part.instance, standing));
                running.round(&part.instance, standing, round.min(LAST_DOUBLING), watch);
                search.take_if(|_| standing.is_closed());
            },
        );
    }

    let (value, bound) = totals(&tasks);
    let is_open = |task: &&Task| !task.standing.is_closed() && (goal == Goal::Cost || value < bound);
    let open_rows: Vec<usize> = tasks.iter().filter(is_open).flat_map(|task| task.part.rows.iter().copied()).collect();
    let overfull = tasks.iter().find(|task| task.standing.bound < task.part.instance.total_value());
    let trouble = overfull.map(|task| (task.part.rows.clone(), task.standing.trouble));
    let mut methods: Vec<Method> = tasks.iter().map(|task| task.standing.method).collect();
    methods.extend(tasks.is_empty().then_some(Method::Sweep));
    methods.sort_unstable();
    methods.dedup();
    let lift = |Task { part, standing, .. }| (part.lift(instance, standing.plan), part.rows);
    for (seats, rows) in tasks.into_par_iter().map(lift).collect::<Vec<_>>() {
        rows.into_iter().zip(seats).for_each(|(row, seat)| plan[row] = seat);
    }
    Answer { plan, value, bound, proved: open_rows.is_empty(), methods, open_rows, trouble }
}

/// Places every row of the instance, starting from a valid plan.
pub(crate) fn place_all(mut instance: Instance, start: Option<Plan>, rounds: u32, watch: &Watch) -> Attempt {
    instance.rows.iter_mut().for_each(|row| (row.value, row.required) = (1, false));
    let start = start.unwrap_or_else(|| vec![None; instance.len()]);
    match solve(&instance, Goal::All, start, Effort::rounds(rounds), watch) {
        answer if answer.value == instance.len() as Value => Attempt::Found(answer),
        answer if answer.bound < instance.len() as Value => Attempt::Impossible(answer),
        answer => Attempt::Unknown(answer),
    }
}

/// The most value with every required row placed. `hint` may break the limits of capacity.
pub(crate) fn best_plan(instance: &Instance, hint: Option<Plan>, effort: Effort, watch: &Watch) -> Attempt {
    let has_hint = hint.is_some();
    let mut start = hint.unwrap_or_else(|| vec![None; instance.len()]);
    if has_hint {
        seating::trim(instance, &mut start);
    }
    let total = instance.total_value();
    let is_needed = |row: &Row| row.required || row.value > total - effort.needed;
    if instance.rows.iter().all(is_needed) {
        return match place_all(instance.clone(), Some(start), effort.rounds, watch) {
            Attempt::Found(answer) => Attempt::Found(Answer { value: total, bound: total, ..answer }),
            other => other,
        };
    }
    if !instance.has_required(&start) {
        let required = || (0..instance.len()).filter(|&row| instance.rows[row].required);
        let own_start = required().map(|row| start[row]).collect();
        let found = match place_all(instance.subset(required()), Some(own_start), effort.rounds, &watch.silent()) {
            Attempt::Found(found) => found,
            other => return other,
        };
        if !has_hint {
            start = quick_plan(instance, watch);
        }
        required().zip(found.plan).for_each(|(row, seat)| start[row] = seat);
        seating::trim(instance, &mut start);
    }
    Attempt::Found(solve(instance, Goal::Value, start, effort, watch))
}
