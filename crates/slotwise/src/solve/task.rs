//! A problem as the user states it, with the goals that are to be lowered.

use super::search::Trouble;
use super::standing::{self, Aim, Form, Standing};
use crate::check::Checkable;
use crate::goals::{self, Given};
use crate::model::{Detail, Model};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::support::levels::{Costs, HARD, VALUE};
use crate::timetable::board::brief::Brief;
use crate::timetable::domains::{grain, plain::without_rules};
use crate::{Method, Placement, Preference, Time, Value, Verdict, measures};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// A valid problem, and the same without its rules.
pub(crate) struct Prepared<'a> {
    pub request: &'a dyn Checkable,
    /// `None` if no rule, block, step, slot or load can make a difference.
    ruled: Option<Ruled<'a>>,
    /// Its step, if all its times are on that. A best plan then stays one when its starts are rounded down to it.
    pub step_of_all_times: Option<Time>,
    model: OnceLock<Model>,
}

struct Ruled<'a> {
    jobs: Cow<'a, fit::Problem>,
    plain: fit::Problem,
}

impl<'a> Prepared<'a> {
    /// `previous` is a plan that a goal may stay near.
    pub fn new(request: &'a dyn Checkable, previous: &[Placement]) -> Self {
        let rulebook = request.rulebook();
        let is_on_step = |&step: &Time| {
            let targets = (0..request.len()).filter_map(|row| request.target(row));
            grain::common_unit(&request.as_jobs(), targets.chain(previous.iter().map(|old| old.start))) % step == 0
        };
        let step_of_all_times = rulebook.step.filter(|step| !request.has_fixed_times() && is_on_step(step));
        let is_plain = !request.has_loads()
            && !request.has_blocks()
            && !rulebook.rules.iter().any(measures::can_bind)
            && (request.has_fixed_times() || rulebook.slots.is_none() && rulebook.step == step_of_all_times);
        let ruled = (!is_plain).then(|| request.as_jobs()).map(|jobs| Ruled { plain: without_rules(&jobs), jobs });
        Self { request, ruled, step_of_all_times, model: OnceLock::new() }
    }

    /// Whether nothing is lost by dropping its rules.
    pub fn is_plain(&self) -> bool {
        self.ruled.is_none()
    }

    pub fn is_off_step(&self) -> bool {
        self.ruled.as_ref().is_some_and(|ruled| ruled.jobs.rulebook.step != self.step_of_all_times)
    }

    /// Whether it has neither slots nor loads, so that a plan without its rules may well keep them.
    pub fn has_only_rules(&self) -> bool {
        self.ruled.as_ref().is_none_or(|Ruled { jobs, .. }| jobs.rulebook.slots.is_none() && !jobs.has_loads())
    }

    /// The problem without its rules. Unless a resource is shared, that is a relaxation.
    pub fn relaxed(&self) -> &dyn Request {
        self.ruled.as_ref().map_or(self.request as &dyn Request, |ruled| &ruled.plain)
    }

    /// That of the relaxed problem, without any goal.
    pub fn model(&self) -> &Model {
        // Built outside the lock: a thread that waits for parallel work may pick up a task that asks for it too.
        self.model.get().unwrap_or_else(|| {
            let built = Model::new(self.relaxed(), Detail::default());
            self.model.get_or_init(|| built)
        })
    }

    /// What a board is built from, unless the problem is plain.
    pub fn brief<'b>(&'b self, goals: &'b [Preference], previous: &'b [Placement]) -> Option<Brief<'b>> {
        self.ruled.as_ref().map(|Ruled { jobs, plain }| Brief { problem: jobs, plain, goals, previous })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: &'a Prepared<'a>,
    /// The last is to be lowered, and with none the value that is left out.
    pub goals: &'a [Preference],
    /// In order, and at the rows' own times.
    pub previous: &'a [Placement],
}

/// How the search of a task is to begin, beside its standing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Start<'a> {
    /// While there is no plan, it begins near this one, which may break any rule.
    pub hint: &'a [Placement],
    /// Whether the plan is proved best on the earlier levels.
    pub is_proved: bool,
    /// Whether needless upgrades are to be taken back, since people may see the plan.
    pub downgrades: bool,
    pub onlooker: Option<Onlooker<'a>>,
}

/// Is told between rounds that there is a better plan or bound. It asks for the standing only if it has time for it.
pub(crate) type Onlooker<'a> = &'a (dyn Fn(&mut dyn FnMut() -> TaskStanding) + Sync);

pub(crate) type TaskStanding = Standing<Vec<Placement>, Notes>;

impl<'a> Task<'a> {
    pub fn for_value(problem: &'a Prepared<'a>) -> Self {
        Self { problem, goals: &[], previous: &[] }
    }

    pub fn level(&self) -> usize {
        VALUE + self.goals.len()
    }

    pub fn brief(&self) -> Option<Brief<'a>> {
        self.problem.brief(self.goals, self.previous)
    }

    /// The same; but a plain timetable gets boards too, since their searches are the best at fitting all rows in.
    pub fn brief_to_search(&self) -> Option<Brief<'a>> {
        self.brief().or_else(|| {
            let may_be_timetable = self.goals.is_empty() && !self.problem.request.has_fixed_times();
            let Cow::Borrowed(problem) = may_be_timetable.then(|| self.problem.request.as_jobs())? else { return None };
            let brief = Brief { problem, plain: problem, goals: self.goals, previous: self.previous };
            grain::is_timetable(problem, self.previous).then_some(brief)
        })
    }

    pub fn given(&self) -> Given<'a> {
        Given { request: self.problem.request, previous: self.previous }
    }

    /// A standing that has this plan if it is valid, and else none.
    pub fn standing(&self, plan: Option<Vec<Placement>>) -> TaskStanding {
        let aim = if self.goals.is_empty() { Aim::Value } else { Aim::Cost };
        let mut no_plan = Costs::default();
        no_plan[HARD] = 1;
        no_plan[VALUE] = self.total_value();
        let mut standing = Standing::with_costs(self, aim, no_plan, Vec::new());
        if let Some(plan) = plan {
            standing.offer(self, plan);
        }
        standing
    }

    /// `None` if the plan names a row or a resource that does not exist.
    pub fn verdict(&self, plan: &[Placement]) -> Option<Verdict> {
        self.problem.request.check(plan).ok()
    }

    /// What the plan costs, given what the checker has said of it.
    pub fn costs_by(&self, verdict: Option<&Verdict>, plan: &[Placement]) -> Costs {
        let mut costs = self.costs_if_valid(plan, verdict.map_or(0, |verdict| verdict.penalty));
        costs[HARD] |= i64::from(verdict.is_none_or(|verdict| !verdict.violations.is_empty()));
        costs
    }

    /// A penalty beyond 64 bits counts as a broken rule, and any other cost as the greatest there is.
    pub fn costs_if_valid(&self, plan: &[Placement], penalty: i128) -> Costs {
        let request = self.problem.request;
        let placed: Value = plan.chunk_by(|a, b| a.row == b.row).map(|units| request.terms(units[0].row).value).sum();
        let mut costs = Costs::default();
        costs[VALUE] = self.total_value() - placed;
        for (level, &goal) in (VALUE + 1..).zip(self.goals) {
            let cost = i64::try_from(goals::cost(goal, &self.given(), plan, penalty));
            costs[HARD] |= i64::from(cost.is_err() && goals::of(goal).counts_wishes());
            costs[level] = cost.unwrap_or(i64::MAX);
        }
        costs
    }
}

impl Form for Task<'_> {
    type Plan = Vec<Placement>;
    type Notes = Notes;

    fn total_value(&self) -> Value {
        (0..self.problem.request.len()).map(|row| self.problem.request.terms(row).value).sum()
    }

    fn objective(&self, _: Aim) -> usize {
        self.level()
    }

    /// The plans of a plain problem are valid as they are made, and only the last is checked.
    fn costs(&self, _: Aim, plan: &Vec<Placement>) -> Costs {
        if self.problem.is_plain() {
            self.costs_if_valid(plan, 0)
        } else {
            self.costs_by(self.verdict(plan).as_ref(), plan)
        }
    }
}

/// Something that a worker has left for the others. Of two, that of the later round counts.
#[derive(Clone, Default)]
pub(crate) struct Note<T> {
    /// 0 for none.
    pub stamp: u32,
    pub content: Arc<T>,
}

impl<T> Note<T> {
    pub fn new(round: u32, content: T) -> Self {
        Self { stamp: round + 1, content: Arc::new(content) }
    }

    fn absorb(&mut self, other: Self) {
        if other.stamp > self.stamp {
            *self = other;
        }
    }
}

/// A plan that a worker says has these costs, and that the checker has yet to see.
#[derive(Clone)]
pub(crate) struct Claim {
    pub costs: Costs,
    pub plan: Arc<Vec<Placement>>,
    pub worker: &'static str,
}

/// What a search finds hardest, while there is no plan. It proves nothing.
#[derive(Clone, Default)]
pub(crate) struct Suspects {
    pub rows: Vec<usize>,
    /// The rows, in order, of ever more of the people who are most in trouble.
    pub circles: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// If the task is impossible, rows that show it without the others, if any are known.
    pub culprits: Trouble,
    pub suspects: Note<Suspects>,
    /// Rows and their starts, in order: a good plan but for the resources, which may not exist.
    pub relaxed_plan: Note<Vec<(usize, Time)>>,
    /// A plan that is better than the best, but breaks a few rules.
    pub near_miss: Note<Vec<Placement>>,
    pub claim: Option<Claim>,
    /// Whether the search without rules is likely to end the matter by itself.
    pub relaxation_leads: bool,
    /// Whether a board was searched, or was too large for that.
    pub has_had_board: bool,
    pub is_too_large: bool,
    pub methods: Vec<Method>,
    /// The rows of the parts that are not proved, if only some are not.
    pub open_rows: Option<Vec<usize>>,
}

impl standing::Notes for Notes {
    fn absorb(&mut self, other: Self) {
        self.suspects.absorb(other.suspects);
        self.relaxed_plan.absorb(other.relaxed_plan);
        self.near_miss.absorb(other.near_miss);
        self.claim = self.claim.take().into_iter().chain(other.claim).min_by_key(|claim| claim.costs);
        self.relaxation_leads &= other.relaxation_leads;
    }
}

impl TaskStanding {
    /// Records a proof that no plan keeps every rule.
    pub fn refute(&mut self, culprits: Trouble) {
        self.is_impossible = true;
        self.notes.culprits = culprits;
    }

    /// Keeps a plan for the checker if it is said to be the best so far.
    pub fn claim(&mut self, costs: Costs, plan: Vec<Placement>) {
        if costs < self.costs() && self.notes.claim.as_ref().is_none_or(|known| costs < known.costs) {
            self.notes.claim = Some(Claim { costs, plan: Arc::new(plan), worker: self.worker() });
        }
    }
}
