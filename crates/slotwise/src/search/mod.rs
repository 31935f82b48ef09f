//! Solves an instance: whole if a quick exact method applies, else part by part, in rounds of doubling effort.
//!
//! Effort is counted in steps, never in time, and results are merged only between rounds. So a run that ends with a
//! proof takes the same course on any machine with any number of cores.

mod cores;
pub(crate) mod fewest_resources;
mod fixed_search;
mod fixed_times;
mod free_search;
mod free_times;
mod learning;
mod linked_search;
mod pooling;
mod strands;

use crate::methods::fixed::best_fit;
use crate::methods::free::first_fit;
use crate::methods::linked::{ejection, jobs::Jobs, occupancy::Occupancy};
use crate::methods::standing::{Goal, Standing};
use crate::model::kinds::Kinds;
use crate::model::parts::{self, Part};
use crate::model::{Instance, Plan, Row, seating};
use crate::support::limits::Watch;
use crate::{Method, Span, Value};
use learning::Learning;
use rayon::prelude::*;

/// Effort stops doubling here, which is beyond any patience, so that it cannot overflow.
const LAST_DOUBLING: u32 = 24;
/// The work of a part's first round, in steps of about a nanosecond: this much for each row, and no less than this.
const FIRST_WORK_PER_ROW: u64 = 4000;
const LEAST_FIRST_WORK: u64 = 400_000;
/// Nor more than this, so that a very large part has several rounds.
const MOST_FIRST_WORK: u64 = 200_000_000;

#[derive(Clone, Copy)]
struct Round {
    number: u32,
    seed: u64,
    /// What each core is to do.
    work: u64,
}

impl Round {
    fn new(number: u32, rows: usize) -> Self {
        let (seed, number) = (number.into(), number.min(LAST_DOUBLING));
        Self {
            number,
            seed,
            work: (FIRST_WORK_PER_ROW * rows as u64).clamp(LEAST_FIRST_WORK, MOST_FIRST_WORK) << number,
        }
    }
}

/// An anytime method for one part.
trait Search: Send + Sync {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch);
}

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
    /// If the goal is the cost, no plan as good by the value and the earlier goals costs less.
    pub least_cost: i64,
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
    } else if instance.links.is_some() {
        // No method for linked rows does without search.
    } else if instance.is_fixed() {
        fixed_times::solve_directly(instance, standing, is_part, watch);
    } else {
        free_times::solve_directly(instance, standing, is_part, watch);
    }
}

/// A plan in about the time that sorting takes. It may leave out required rows.
pub(crate) fn quick_plan(instance: &Instance, watch: &Watch) -> Plan {
    if let Some(links) = &instance.links {
        ejection::filled(instance, &Jobs::new(instance, links), &vec![None; instance.len()], watch)
    } else if instance.is_fixed() && pooling::has_many_classes(instance) {
        best_fit::solve(instance, &Kinds::new(instance), None)
    } else {
        first_fit::solve(instance, watch)
    }
}

/// As much of a plan as is valid, with the seats of required rows dropped last.
pub(crate) fn trimmed(instance: &Instance, mut plan: Plan) -> Plan {
    if let Some(links) = &instance.links {
        return Occupancy::trimmed(instance, &Jobs::new(instance, links), &plan).plan();
    }
    seating::trim(instance, &mut plan);
    plan
}

/// `None` if the part is too large for any.
fn new_search(instance: &Instance, standing: &Standing) -> Option<Box<dyn Search>> {
    if let Some(links) = &instance.links {
        Some(Box::new(linked_search::LinkedSearch::new(instance, links)))
    } else if !instance.is_fixed() {
        free_search::new(instance, standing)
    } else if let Some(kinds) = pooling::kinds(instance).filter(|_| standing.goal != Goal::Cost) {
        Some(Box::new(pooling::Pooling::new(instance, kinds)))
    } else {
        (instance.closures.is_none() || instance.size() <= pooling::MOST_CHOICES)
            .then(|| fixed_search::new(instance, standing))
    }
}

struct Task {
    part: Part,
    standing: Standing,
    search: Option<Box<dyn Search>>,
    learning: Option<Learning>,
    /// Whether no search can take it on.
    is_given_up: bool,
}

impl Task {
    /// Tries what needs no search. `start` is a plan for the whole.
    fn new(part: Part, goal: Goal, start: &Plan, watch: &Watch) -> Self {
        let mut standing = Standing::new(&part.instance, goal, part.restrict(start));
        solve_directly(&part.instance, &mut standing, true, watch);
        if !standing.is_closed() && (goal != Goal::Cost || part.instance.links.is_none()) {
            standing.offer(&part.instance, quick_plan(&part.instance, watch));
        }
        standing.verify(watch);
        Self { part, standing, search: None, learning: None, is_given_up: false }
    }

    fn is_open(&self) -> bool {
        !self.standing.is_closed() && !self.is_given_up
    }

    fn round(&mut self, number: u32, watch: &Watch) {
        let instance = &self.part.instance;
        let round = Round::new(number, instance.len());
        self.search = self.search.take().or_else(|| new_search(instance, &self.standing));
        let Some(search) = &mut self.search else {
            self.is_given_up = true;
            return;
        };
        if Learning::is_due(instance, round) {
            let learning = self.learning.get_or_insert_with(|| Learning::new(instance));
            let learn = |standing: &mut Standing, watch: &Watch| learning.round(instance, standing, round, watch);
            let search = |standing: &mut Standing, watch: &Watch| search.round(instance, standing, round, watch);
            strands::side_by_side(instance, &mut self.standing, watch, learn, search, None);
        } else {
            search.round(instance, &mut self.standing, round, watch);
        }
        self.standing.verify(watch);
        if self.standing.is_closed() {
            (self.search, self.learning) = (None, None);
        }
    }
}

/// The search of an instance's parts, which can be taken up again.
struct Rounds {
    goal: Goal,
    /// The seats of the rows that need no thought, their value and their cost.
    settled: Plan,
    settled_value: Value,
    settled_cost: i64,
    /// What was proved of the instance before it was cut.
    bound: Value,
    tasks: Vec<Task>,
    next: u32,
}

impl Rounds {
    fn new(instance: &Instance, whole: &Standing, watch: &Watch) -> Self {
        let (settled, parts) = parts::cut(instance, &whole.plan);
        let tasks = parts.into_par_iter().map(|part| Task::new(part, whole.goal, &whole.plan, watch)).collect();
        let seated = (0..instance.len()).filter(|&row| whole.goal == Goal::Cost && settled[row].is_some());
        let settled_cost = seated.map(|row| instance.row_cost(row, settled[row])).sum();
        Self {
            goal: whole.goal,
            settled_cost,
            settled_value: instance.value(&settled),
            settled,
            bound: whole.bound,
            tasks,
            next: 0,
        }
    }

    fn value(&self) -> Value {
        self.settled_value + self.tasks.iter().map(|task| task.standing.value).sum::<Value>()
    }

    fn bound(&self) -> Value {
        self.bound.min(self.settled_value + self.tasks.iter().map(|task| task.standing.bound).sum::<Value>())
    }

    /// The cost, and its bound.
    fn costs(&self) -> [i64; 2] {
        let add = |[cost, least]: [i64; 2], own: &Standing| [cost + own.cost, least + own.least_cost];
        self.tasks.iter().map(|task| &task.standing).fold([self.settled_cost; 2], add)
    }

    /// Runs rounds up to the number that `effort` allows, or until its question is decided.
    fn run(&mut self, effort: Effort, watch: &Watch) {
        while self.next < effort.rounds {
            let (value, bound) = (self.value(), self.bound());
            watch.report(value, bound);
            if self.goal == Goal::Cost {
                let [cost, least] = self.costs();
                watch.report_cost(cost, least);
            }
            let is_decided = self.goal != Goal::Cost && (value >= effort.enough.min(bound) || bound < effort.needed);
            let open: Vec<&mut Task> = self.tasks.iter_mut().filter(|task| task.is_open()).collect();
            if is_decided || open.is_empty() {
                return;
            } else if watch.is_over() {
                break;
            }
            open.into_par_iter()
                .with_max_len(1)
                .filter(|_| !watch.is_over())
                .for_each(|task| task.round(self.next, watch));
            self.next += 1;
        }
        if watch.is_over() {
            for task in &mut self.tasks {
                task.standing.take_spare(&task.part.instance);
                task.standing.verify(watch);
            }
        }
    }

    fn answer(&self, instance: &Instance) -> Answer {
        let (value, bound, tasks) = (self.value(), self.bound(), &self.tasks);
        let is_open = |task: &&Task| !task.standing.is_closed() && (self.goal == Goal::Cost || value < bound);
        let open_rows: Vec<usize> =
            tasks.iter().filter(is_open).flat_map(|task| task.part.rows.iter().copied()).collect();
        let overfull = tasks.iter().find(|task| task.standing.bound < task.part.instance.total_value());
        let trouble = overfull.map(|task| (task.part.rows.clone(), task.standing.trouble));
        let mut methods: Vec<Method> = tasks.iter().map(|task| task.standing.method).collect();
        methods.extend(tasks.is_empty().then_some(Method::Sweep));
        methods.sort_unstable();
        methods.dedup();
        let mut plan = self.settled.clone();
        let lifted: Vec<Plan> =
            tasks.par_iter().map(|task| task.part.lift(instance, task.standing.plan.clone())).collect();
        for (task, seats) in tasks.iter().zip(lifted) {
            task.part.rows.iter().zip(seats).for_each(|(&row, seat)| plan[row] = seat);
        }
        let [_, least_cost] = self.costs();
        Answer { plan, value, bound, least_cost, proved: open_rows.is_empty(), methods, open_rows, trouble }
    }
}

/// `start` must be valid and hold the required rows.
pub(crate) fn solve(instance: &Instance, goal: Goal, start: Plan, mut effort: Effort, watch: &Watch) -> Answer {
    let mut whole = Standing::new(instance, goal, start);
    solve_directly(instance, &mut whole, false, watch);
    whole.verify(watch);
    if whole.is_closed() {
        let trouble = (whole.bound < instance.total_value()).then(|| ((0..instance.len()).collect(), whole.trouble));
        let Standing { plan, value, bound, cost: least_cost, method, .. } = whole;
        return Answer {
            plan,
            value,
            bound,
            least_cost,
            proved: true,
            methods: vec![method],
            open_rows: Vec::new(),
            trouble,
        };
    }
    if goal == Goal::All {
        effort.needed = instance.total_value();
    }
    let mut rounds = Rounds::new(instance, &whole, watch);
    rounds.run(effort, watch);
    let answer = rounds.answer(instance);
    watch.verify_value(answer.value, answer.bound);
    answer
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
        start = trimmed(instance, start);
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
        start = trimmed(instance, start);
    }
    Attempt::Found(solve(instance, Goal::Value, start, effort, watch))
}
