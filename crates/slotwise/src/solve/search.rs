//! Searches an instance: whole if a quick exact method applies, else part by part, in rounds of doubling effort.

use super::driver::{Driver, Effort, Part, Team};
use super::standing::{Aim, Standing};
use super::worker::{LAST_DOUBLING, Toolbox, Workers};
use crate::model::{Instance, Plan, Row, parts};
use crate::support::distinct;
use crate::support::limits::{Totals, Watch};
use crate::{Method, Span, Value};
use rayon::prelude::*;

/// The work of a part's first round: this much for each row, and no less than this.
const FIRST_WORK_PER_ROW: u64 = 4000;
const LEAST_FIRST_WORK: u64 = 400_000;
/// Nor more than this, so that a very large part has several rounds.
const MOST_FIRST_WORK: u64 = 200_000_000;

pub(crate) fn work_of(round: u32, rows: usize) -> u64 {
    (FIRST_WORK_PER_ROW * rows as u64).clamp(LEAST_FIRST_WORK, MOST_FIRST_WORK) << round.min(LAST_DOUBLING)
}

pub(crate) struct Answer {
    pub plan: Plan,
    pub totals: Totals,
    pub methods: Vec<Method>,
    /// The rows of the parts that are not proved.
    pub open_rows: Vec<usize>,
    pub trouble: Option<Trouble>,
}

impl Answer {
    pub fn is_proved(&self) -> bool {
        self.open_rows.is_empty()
    }
}

/// Whether the rows that must be placed can be.
pub(crate) enum Attempt {
    Found(Answer),
    Impossible(Answer),
    Unknown(Answer),
}

/// Rows that were proved not to fit together.
#[derive(Clone, Default)]
pub(crate) struct Trouble {
    pub rows: Vec<usize>,
    /// Where the proof points.
    pub span: Option<Span>,
}

struct InstancePart {
    part: parts::Part,
    toolbox: &'static Toolbox,
}

impl Part<'static> for InstancePart {
    type Form = Instance;

    fn form(&self) -> &Instance {
        &self.part.instance
    }

    fn work(&self, round: u32) -> u64 {
        work_of(round, self.part.instance.len())
    }

    fn recruit(&mut self, standing: &mut Standing, round: u32, _: bool, _: &Watch) -> Workers<'static, Instance> {
        (self.toolbox.recruit)(&self.part.instance, standing, round)
    }
}

/// The search of one instance, which can be taken up again.
pub(crate) struct Search {
    whole: Standing,
    /// Unless the whole needed no search. The plan of `whole` then has only the rows that are in no part.
    driver: Option<Driver<'static, InstancePart>>,
}

impl Search {
    /// `start` must be valid and hold the required rows.
    pub fn new(toolbox: &'static Toolbox, instance: &Instance, aim: Aim, start: Plan, watch: &Watch) -> Self {
        let mut whole = Standing::new(instance, aim, start);
        (toolbox.solve_directly)(instance, &mut whole, false, watch);
        whole.verify(watch);
        if whole.is_closed() {
            return Self { whole, driver: None };
        }

        let team = |part: parts::Part| {
            let instance = &part.instance;
            let mut standing = Standing::new(instance, aim, part.restrict(&whole.plan));
            (toolbox.solve_directly)(instance, &mut standing, true, watch);
            if !standing.is_closed() && (aim != Aim::Cost || instance.links.is_none()) {
                standing.by("first fit").offer(instance, (toolbox.quick_plan)(instance, watch));
            }
            standing.verify(watch);
            Team::new(InstancePart { part, toolbox }, standing)
        };
        let (settled, parts) = parts::cut(instance, &whole.plan);
        let teams = parts.into_par_iter().map(team).collect();
        let seated = (0..instance.len()).filter(|&row| aim == Aim::Cost && settled[row].is_some());
        let cost = seated.map(|row| instance.row_cost(row, settled[row])).sum();
        let plan_by = Method::Sweep.name();
        let beside = Totals { value: instance.value(&settled), cost, least_cost: cost, plan_by, ..totals_of(&whole) };
        whole.plan = settled;
        Self { whole, driver: Some(Driver::new(toolbox, teams, beside)) }
    }

    pub fn totals(&self) -> Totals {
        self.driver.as_ref().map_or_else(|| totals_of(&self.whole), Driver::totals)
    }

    /// Runs rounds up to the number that `effort` allows. Returns the work that they took, or `None` if it is done.
    pub fn run(&mut self, mut effort: Effort, watch: &Watch) -> Option<u64> {
        let Some(driver) = &mut self.driver else {
            watch.report(self.totals());
            return None;
        };
        if self.whole.aim == Aim::All {
            effort.needed = self.whole.wanted();
        }
        let work = driver.run(effort, watch);
        let totals = driver.totals();
        watch.verify_value(totals.value, totals.bound, totals.bound_by);
        work
    }

    pub fn answer(&self, instance: &Instance) -> Answer {
        let totals = self.totals();
        let mut plan = self.whole.plan.clone();
        let Some(Driver { teams, .. }) = &self.driver else {
            let lacks_room = totals.bound < instance.total_value();
            let trouble = lacks_room.then(|| Trouble { rows: (0..instance.len()).collect(), span: self.whole.trouble });
            return Answer { plan, totals, methods: vec![self.whole.method], open_rows: Vec::new(), trouble };
        };
        let lift = |team: &Team<'static, InstancePart>| team.part.part.lift(instance, team.standing.plan.clone());
        for (team, seats) in teams.iter().zip(teams.par_iter().map(lift).collect::<Vec<Plan>>()) {
            for (&row, seat) in team.part.part.rows.iter().zip(seats) {
                plan[row] = seat;
            }
        }

        let has_gap = self.whole.aim == Aim::Cost || totals.value < totals.bound;
        let open = teams.iter().filter(|team| has_gap && !team.standing.is_closed());
        let open_rows = open.flat_map(|team| team.part.part.rows.iter().copied()).collect();
        let overfull = teams.iter().find(|team| team.standing.bound() < team.part.form().total_value());
        let trouble = overfull.map(|team| Trouble { rows: team.part.part.rows.clone(), span: team.standing.trouble });
        let methods = teams.iter().map(|team| team.standing.method).chain(teams.is_empty().then_some(Method::Sweep));
        Answer { plan, totals, methods: distinct(methods), open_rows, trouble }
    }
}

fn totals_of(standing: &Standing) -> Totals {
    Totals {
        value: standing.value(),
        bound: standing.bound(),
        cost: standing.cost(),
        least_cost: standing.least_cost(),
        plan_by: standing.finder,
        bound_by: standing.proof().worker,
    }
}

/// The search for the most value with every required row placed: first for those alone, unless the hint has them.
pub(crate) struct ValueSearch {
    toolbox: &'static Toolbox,
    start: Plan,
    has_hint: bool,
    /// The rows that must be placed, as an instance of their own, until they have been.
    required: Option<(Vec<usize>, Instance, Search)>,

    of_all: Option<Search>,
}

impl ValueSearch {
    /// The `hint` may break the limits of capacity. A plan that is worth less than `needed` is of no interest.
    pub fn new(
        toolbox: &'static Toolbox,
        instance: &Instance,
        hint: Option<Plan>,
        needed: Value,
        watch: &Watch,
    ) -> Self {
        let has_hint = hint.is_some();
        let start = hint.map_or_else(|| vec![None; instance.len()], |hint| (toolbox.trimmed)(instance, hint));
        let total = instance.total_value();
        let are_all_needed = instance.rows.iter().all(|row: &Row| row.required || row.value > total - needed);
        let required = (are_all_needed || !instance.has_required(&start)).then(|| {
            let rows: Vec<usize> =
                (0..instance.len()).filter(|&row| are_all_needed || instance.rows[row].required).collect();
            let subset = counting_rows(if are_all_needed { instance.clone() } else { instance.subset(rows.clone()) });
            let search = Search::new(toolbox, &subset, Aim::All, rows.iter().map(|&row| start[row]).collect(), watch);
            (rows, subset, search)
        });
        Self { toolbox, start, has_hint, required, of_all: None }
    }

    /// Returns what is known after the rounds that `effort` allows, and their work as [`Search::run`] does.
    pub fn run(&mut self, instance: &Instance, effort: Effort, watch: &Watch) -> (Attempt, Option<u64>) {
        if let Some((rows, subset, search)) = &mut self.required {
            let work = search.run(Effort::rounds(effort.rounds), &watch.silent());
            let mut answer = search.answer(subset);
            for row in answer.trouble.iter_mut().flat_map(|trouble| &mut trouble.rows) {
                *row = rows[*row];
            }
            let found = match Attempt::at_placing_all(answer) {
                Attempt::Found(found) if rows.len() == instance.len() => {
                    let totals =
                        Totals { value: instance.total_value(), bound: instance.total_value(), ..found.totals };
                    watch.report(totals);
                    return (Attempt::Found(Answer { totals, ..found }), None);
                }
                Attempt::Found(found) => found,
                other => return (other, work),
            };
            if !self.has_hint {
                self.start = (self.toolbox.quick_plan)(instance, watch);
            }
            for (&row, seat) in rows.iter().zip(found.plan) {
                self.start[row] = seat;
            }
            self.start = (self.toolbox.trimmed)(instance, std::mem::take(&mut self.start));
            self.required = None;
        }
        let begin = || Search::new(self.toolbox, instance, Aim::Value, std::mem::take(&mut self.start), watch);
        let search = self.of_all.get_or_insert_with(begin);
        let work = search.run(effort, watch);
        (Attempt::Found(search.answer(instance)), work)
    }
}

/// The same rows for [`Aim::All`].
fn counting_rows(mut instance: Instance) -> Instance {
    for row in &mut instance.rows {
        row.value = 1;
        row.required = false;
    }
    instance
}

impl Attempt {
    fn at_placing_all(answer: Answer) -> Self {
        match answer.plan.len() as Value {
            rows if answer.totals.value == rows => Self::Found(answer),
            rows if answer.totals.bound < rows => Self::Impossible(answer),
            _ => Self::Unknown(answer),
        }
    }
}

/// Searches that are not taken up again.
impl Toolbox {
    /// `start` must be valid and hold the required rows.
    pub fn solve(&'static self, instance: &Instance, aim: Aim, start: Plan, effort: Effort, watch: &Watch) -> Answer {
        let mut search = Search::new(self, instance, aim, start, watch);
        search.run(effort, watch);
        search.answer(instance)
    }

    /// Places every row of the instance, starting from a valid plan.
    pub fn place_all(&'static self, instance: Instance, start: Option<Plan>, rounds: u32, watch: &Watch) -> Attempt {
        let start = start.unwrap_or_else(|| vec![None; instance.len()]);
        Attempt::at_placing_all(self.solve(&counting_rows(instance), Aim::All, start, Effort::rounds(rounds), watch))
    }

    pub fn best_plan(&'static self, instance: &Instance, hint: Option<Plan>, effort: Effort, watch: &Watch) -> Attempt {
        ValueSearch::new(self, instance, hint, effort.needed, watch).run(instance, effort, watch).0
    }
}
