//! Solves an instance: whole if a quick exact method applies, else part by part, in rounds of doubling effort.
//!
//! Effort is counted in steps, never in time, and results are merged only between rounds. So a run that ends with a
//! proof takes the same course on any machine with any number of cores.

use super::answer::{Answer, Attempt, Effort, Trouble};
use super::learning::Learning;
use super::round::{Round, Search, Toolbox};
use super::strands::side_by_side;
use crate::methods::standing::{Aim, Standing};
use crate::model::parts::{self, Part};
use crate::model::{Instance, Plan};
use crate::support::limits::Watch;
use crate::{Method, Value};
use rayon::prelude::*;

impl Toolbox {
    /// `start` must be valid and hold the required rows.
    pub fn solve(
        &'static self,
        instance: &Instance,
        aim: Aim,
        start: Plan,
        mut effort: Effort,
        watch: &Watch,
    ) -> Answer {
        let mut whole = Standing::new(instance, aim, start);
        (self.solve_directly)(instance, &mut whole, false, watch);
        whole.verify(watch);
        if whole.is_closed() {
            return answer_of_whole(instance, whole);
        }

        if aim == Aim::All {
            effort.needed = instance.total_value();
        }
        let mut driver = Driver::new(self, instance, &whole, watch);
        driver.run(effort, watch);
        let answer = driver.answer(instance);
        watch.verify_value(answer.value, answer.bound);
        answer
    }

    /// Places every row of the instance, starting from a valid plan.
    pub fn place_all(
        &'static self,
        mut instance: Instance,
        start: Option<Plan>,
        rounds: u32,
        watch: &Watch,
    ) -> Attempt {
        for row in &mut instance.rows {
            (row.value, row.required) = (1, false);
        }
        let start = start.unwrap_or_else(|| vec![None; instance.len()]);
        match self.solve(&instance, Aim::All, start, Effort::rounds(rounds), watch) {
            answer if answer.value == instance.len() as Value => Attempt::Found(answer),
            answer if answer.bound < instance.len() as Value => Attempt::Impossible(answer),
            answer => Attempt::Unknown(answer),
        }
    }
}

fn answer_of_whole(instance: &Instance, whole: Standing) -> Answer {
    let Standing { plan, value, bound, least_cost, method, trouble: span, .. } = whole;
    let trouble = (bound < instance.total_value()).then(|| Trouble { rows: (0..instance.len()).collect(), span });
    Answer { plan, value, bound, least_cost, proved: true, methods: vec![method], open_rows: Vec::new(), trouble }
}

/// A part, and how far its search has come.
struct Task {
    part: Part,
    standing: Standing,
    search: Option<Box<dyn Search>>,
    learning: Option<Learning>,
    /// Whether no search can take it on.
    is_given_up: bool,
}

impl Task {
    /// Tries what needs no search. `whole` is the standing of the instance that the part is of.
    fn new(toolbox: &Toolbox, part: Part, whole: &Standing, watch: &Watch) -> Self {
        let mut standing = Standing::new(&part.instance, whole.aim, part.restrict(&whole.plan));
        (toolbox.solve_directly)(&part.instance, &mut standing, true, watch);
        if !standing.is_closed() && (whole.aim != Aim::Cost || part.instance.links.is_none()) {
            standing.offer(&part.instance, (toolbox.quick_plan)(&part.instance, watch));
        }
        standing.verify(watch);
        Self { part, standing, search: None, learning: None, is_given_up: false }
    }

    fn is_open(&self) -> bool {
        !self.standing.is_closed() && !self.is_given_up
    }

    fn round(&mut self, toolbox: &'static Toolbox, number: u32, watch: &Watch) {
        let instance = &self.part.instance;
        let round = Round::new(number, instance.len(), toolbox);
        self.search = self.search.take().or_else(|| (toolbox.new_search)(instance, &self.standing));
        let Some(search) = &mut self.search else {
            self.is_given_up = true;
            return;
        };

        if Learning::is_due(instance, round) {
            let learning = self.learning.get_or_insert_with(|| Learning::new(instance));
            let learn = |standing: &mut Standing, watch: &Watch| learning.round(instance, standing, round, watch);
            let search = |standing: &mut Standing, watch: &Watch| search.round(instance, standing, round, watch);
            side_by_side(instance, &mut self.standing, watch, learn, search, None);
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
pub(super) struct Driver {
    toolbox: &'static Toolbox,
    aim: Aim,
    /// The seats of the rows that need no thought, their value and their cost.
    settled: Plan,
    settled_value: Value,
    settled_cost: i64,
    /// What was proved of the instance before it was cut.
    bound: Value,
    tasks: Vec<Task>,
    next_round: u32,
}

impl Driver {
    pub fn new(toolbox: &'static Toolbox, instance: &Instance, whole: &Standing, watch: &Watch) -> Self {
        let (settled, parts) = parts::cut(instance, &whole.plan);
        let tasks = parts.into_par_iter().map(|part| Task::new(toolbox, part, whole, watch)).collect();
        let seated = (0..instance.len()).filter(|&row| whole.aim == Aim::Cost && settled[row].is_some());
        let settled_cost = seated.map(|row| instance.row_cost(row, settled[row])).sum();
        let settled_value = instance.value(&settled);
        Self { toolbox, aim: whole.aim, settled, settled_value, settled_cost, bound: whole.bound, tasks, next_round: 0 }
    }

    fn sum(&self, of_part: impl Fn(&Standing) -> i64) -> i64 {
        self.tasks.iter().map(|task| of_part(&task.standing)).sum()
    }

    pub fn value(&self) -> Value {
        self.settled_value + self.sum(|standing| standing.value)
    }

    pub fn bound(&self) -> Value {
        self.bound.min(self.settled_value + self.sum(|standing| standing.bound))
    }

    fn least_cost(&self) -> i64 {
        self.settled_cost + self.sum(|standing| standing.least_cost)
    }

    /// Runs rounds up to the number that `effort` allows, or until its question is decided.
    pub fn run(&mut self, effort: Effort, watch: &Watch) {
        while self.next_round < effort.rounds {
            let (value, bound) = (self.value(), self.bound());
            watch.report(value, bound);
            if self.aim == Aim::Cost {
                watch.report_cost(self.settled_cost + self.sum(|standing| standing.cost), self.least_cost());
            }

            let is_decided = self.aim != Aim::Cost && (value >= effort.enough.min(bound) || bound < effort.needed);
            let open: Vec<&mut Task> = self.tasks.iter_mut().filter(|task| task.is_open()).collect();
            if is_decided || open.is_empty() {
                return;
            } else if watch.is_over() {
                break;
            }
            let in_time = open.into_par_iter().with_max_len(1).filter(|_| !watch.is_over());
            in_time.for_each(|task| task.round(self.toolbox, self.next_round, watch));
            self.next_round += 1;
        }
        if watch.is_over() {
            for task in &mut self.tasks {
                task.standing.take_spare(&task.part.instance);
                task.standing.verify(watch);
            }
        }
    }

    pub fn answer(&self, instance: &Instance) -> Answer {
        let (value, bound, tasks) = (self.value(), self.bound(), &self.tasks);
        let is_open = |task: &&Task| !task.standing.is_closed() && (self.aim == Aim::Cost || value < bound);
        let open_rows: Vec<usize> =
            tasks.iter().filter(is_open).flat_map(|task| task.part.rows.iter().copied()).collect();
        let overfull = tasks.iter().find(|task| task.standing.bound < task.part.instance.total_value());
        let trouble = overfull.map(|task| Trouble { rows: task.part.rows.clone(), span: task.standing.trouble });

        let mut methods: Vec<Method> = tasks.iter().map(|task| task.standing.method).collect();
        methods.extend(tasks.is_empty().then_some(Method::Sweep));
        methods.sort_unstable();
        methods.dedup();

        let (plan, least_cost) = (self.plan(instance), self.least_cost());
        Answer { plan, value, bound, least_cost, proved: open_rows.is_empty(), methods, open_rows, trouble }
    }

    fn plan(&self, instance: &Instance) -> Plan {
        let mut plan = self.settled.clone();
        let lifted: Vec<Plan> =
            self.tasks.par_iter().map(|task| task.part.lift(instance, task.standing.plan.clone())).collect();
        for (task, seats) in self.tasks.iter().zip(lifted) {
            for (&row, seat) in task.part.rows.iter().zip(seats) {
                plan[row] = seat;
            }
        }
        plan
    }
}
