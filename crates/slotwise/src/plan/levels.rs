//! Seeks the best value, and then lowers one goal after another while it holds the value and the costs before it.

use super::relay::Relay;
use super::{finish, moves};
use crate::goals;
use crate::solve::driver::Effort;
use crate::solve::task::{Prepared, Start, Task, TaskStanding};
use crate::support::limits::Watch;
use crate::workers::tasks::lower;
use crate::{Error, Goal, Method, Options, Outcome, Placement, Preference, Reason, Status, Value, Verdict};
use web_time::Instant;

/// The share of the time that the value gets if there is a goal, or a previous plan to stay near.
const SHARE_BEFORE_GOALS: f64 = 0.7;
/// The rounds that go to staying near a previous plan when no goal asks for that.
const ROUNDS_TO_STAY_NEAR: u32 = 2;
/// The plan is checked so often once the search has stopped. Under thousands of rules that takes a second.
const CHECKS_AFTER_THE_SEARCH: u32 = 3;

pub(super) struct Levels<'a> {
    problem: &'a Prepared<'a>,
    /// Those that the outcome tells of come first.
    goals: Vec<Preference>,
    told: usize,
    previous: &'a [Placement],
    /// What the checker says of the previous plan, if that is still valid.
    of_previous: Option<Verdict>,
    /// The previous plan as it was given.
    as_given: &'a [Placement],
    relay: Option<&'a Relay<'a>>,
}

/// What the search for the value has found out, beside its plan.
struct OfValue {
    bound: Value,
    is_proved: bool,
    /// Those of the parts that are not proved.
    open_rows: Vec<usize>,
    methods: Vec<Method>,
}

impl<'a> Levels<'a> {
    /// With any wish, the least penalty comes last unless it is named; and after it, with a previous plan, the fewest
    /// changes.
    pub fn new(
        problem: &'a Prepared<'a>,
        options: &'a Options,
        previous: &'a [Placement],
        relay: Option<&'a Relay<'a>>,
    ) -> Self {
        let mut goals = options.goals();
        let has_wishes = problem.request.rulebook().rules.iter().any(|rule| rule.weight.is_some());
        goals.extend(Some(Preference::LeastPenalty).filter(|goal| has_wishes && !goals.contains(goal)));
        let told = goals.len();
        goals.extend(Some(Preference::FewestChanges).filter(|goal| !previous.is_empty() && !goals.contains(goal)));
        let verdict = (!previous.is_empty()).then(|| problem.request.check(previous).ok()).flatten();
        let of_previous = verdict.filter(|verdict| verdict.violations.is_empty());
        Self { problem, goals, told, previous, of_previous, as_given: &options.previous, relay }
    }

    fn task(&self, goals: usize) -> Task<'_> {
        Task { problem: self.problem, goals: &self.goals[..goals], previous: self.previous }
    }

    /// What an earlier search has gained is not given up, however little time this one has.
    fn standing(&self, task: Task, plan: Option<Vec<Placement>>) -> TaskStanding {
        let mut standing = task.standing(plan);
        if let Some(verdict) = &self.of_previous {
            standing.by("previous plan").take(task.costs_by(Some(verdict), self.previous), self.previous.to_vec());
        }
        standing
    }

    pub fn best_value(&self, watch: &Watch) -> Result<TaskStanding, Error> {
        let task = self.task(0);
        let look = |standing: &mut dyn FnMut() -> TaskStanding| {
            self.offer(|| {
                let standing = standing();
                self.if_stopped(&self.of_value(&standing), standing, Vec::new(), watch)
            })
        };
        let onlooker = self.relay.map(|_| &look as _);
        let start = Start { hint: self.previous, is_proved: true, downgrades: self.goals.is_empty(), onlooker };
        let search = |watch: &Watch| lower(task, self.standing(task, None), start, Effort::FULL, watch);
        let mut standing = search(&watch.share_if(self.could_trade_value_for_time(), SHARE_BEFORE_GOALS));
        if !standing.has_plan() && !standing.is_closed() && !standing.notes.is_too_large && !watch.is_over() {
            // With no plan, the goals have no use for their time.
            standing = search(watch);
        }
        let has_nothing = standing.plan.is_empty() || !self.problem.has_only_rules();
        if standing.notes.is_too_large && has_nothing && !standing.is_closed() {
            Err(Error::TimetableTooLarge)
        } else {
            Ok(standing)
        }
    }

    /// Where every row must be placed, the first plan ends the search for the value, and no goal can begin sooner.
    fn could_trade_value_for_time(&self) -> bool {
        let request = self.problem.request;
        !self.goals.is_empty() && (0..request.len()).any(|row| !request.terms(row).required)
    }

    pub fn methods(&self, of_value: &TaskStanding) -> Vec<Method> {
        match &of_value.notes.methods[..] {
            _ if !self.problem.is_plain() => vec![Method::Search],
            [] if of_value.has_plan() => vec![Method::Sweep],
            methods => methods.to_vec(),
        }
    }

    fn of_value(&self, standing: &TaskStanding) -> OfValue {
        let open_rows = match &standing.notes.open_rows {
            _ if standing.is_closed() => Vec::new(),
            Some(rows) => rows.clone(),
            None => (0..self.problem.request.len()).collect(),
        };
        OfValue { bound: standing.bound(), is_proved: standing.is_closed(), open_rows, methods: self.methods(standing) }
    }

    fn offer(&self, outcome: impl FnOnce() -> Option<Outcome>) {
        if let Some(relay) = self.relay {
            relay.offer(outcome);
        }
    }

    /// The outcome of a stop at this standing. The goals after those that have `bounds` have not been pursued.
    fn if_stopped(
        &self,
        of_value: &OfValue,
        so_far: TaskStanding,
        mut bounds: Vec<i128>,
        watch: &Watch,
    ) -> Option<Outcome> {
        let mut standing = self.task(self.goals.len()).standing(Some(so_far.plan));
        standing.notes.has_had_board = so_far.notes.has_had_board;
        bounds.resize(self.told, 0);
        standing.has_plan().then(|| self.outcome(of_value, standing, bounds, &watch.stopped().silent()).ok())?
    }

    /// All that the outcome says of the plan.
    pub fn pursue_goals(&self, standing: TaskStanding, watch: &Watch) -> Result<Outcome, Error> {
        let (of_value, watch) = (self.of_value(&standing), watch.after_value(standing.value(), standing.bound()));
        let (standing, bounds) = self.lower_in_turn(&of_value, standing, &watch)?;
        self.outcome(&of_value, standing, bounds, &watch)
    }

    fn outcome(
        &self,
        of_value: &OfValue,
        standing: TaskStanding,
        bounds: Vec<i128>,
        watch: &Watch,
    ) -> Result<Outcome, Error> {
        let mut outcome =
            Outcome { bound: of_value.bound, methods: of_value.methods.clone(), ..Outcome::new(Status::Stopped) };
        let task = self.task(self.goals.len());
        let (plan, left_out) = finish::finished(task, standing, &of_value.open_rows, self.told == 0, watch);
        let verdict = self.problem.request.check(&plan)?;
        outcome.value = verdict.accepted()?;
        watch.verify_value(outcome.value, outcome.bound, "the search for the value");

        let mut is_all_proved = outcome.value == outcome.bound;
        for (&preference, bound) in self.goals.iter().zip(bounds) {
            let value = goals::cost(preference, &task.given(), &plan, verdict.penalty);
            if is_all_proved && of_value.is_proved {
                watch.verify_cost(value, bound, preference.name());
            }
            // A plan that is not best by what comes before may rightly cost less than the best can. The bound is of no
            // use then.
            outcome.goals.push(Goal { preference, value, bound: if bound > value { 0 } else { bound } });
            is_all_proved &= bound == value;
        }
        outcome.status = if is_all_proved { Status::Optimal } else { Status::Stopped };

        // A plan may meet its bound only after the search for the value has stopped, in a later step that finds room.
        outcome.left_out = left_out;
        for left in &mut outcome.left_out {
            left.proved |= outcome.value == outcome.bound && left.reason != Reason::NotReached;
        }
        outcome.broken_wishes = verdict.broken_wishes;
        outcome.moves = moves::between(self.problem.request, self.as_given, &plan);
        outcome.plan = Some(plan);
        Ok(outcome)
    }

    /// Returns the last standing, and the bound of each goal that is told of.
    fn lower_in_turn(
        &self,
        of_value: &OfValue,
        mut standing: TaskStanding,
        watch: &Watch,
    ) -> Result<(TaskStanding, Vec<i128>), Error> {
        let mut bounds = Vec::<i128>::new();
        // The best plan may differ from this one in what is not proved. It is still among those that are searched if
        // that is only the level just before.
        let mut is_best_searched = true;
        for (index, &goal) in self.goals.iter().enumerate() {
            let task = self.task(index + 1);
            let start = Start {
                hint: &[],
                is_proved: is_best_searched && standing.is_closed(),
                downgrades: true,
                onlooker: None,
            };
            let had_board = standing.notes.has_had_board;
            let began = Instant::now();
            standing = self.standing(task, Some(standing.plan));
            let watch = watch.keeping_back(CHECKS_AFTER_THE_SEARCH * began.elapsed());
            if !standing.has_plan() {
                return Err(Error::TimetableTooLarge);
            } else if index < self.told {
                let watch = watch.share(1.0 / (self.told - index) as f64).for_goal(goal);
                let with_own = |standing: &TaskStanding| {
                    [&bounds[..], &[if is_best_searched { standing.least().into() } else { 0 }]].concat()
                };
                let look = |standing: &mut dyn FnMut() -> TaskStanding| {
                    self.offer(|| {
                        let standing = standing();
                        let bounds = with_own(&standing);
                        self.if_stopped(of_value, standing, bounds, &watch)
                    })
                };
                let start = Start { onlooker: self.relay.map(|_| &look as _), ..start };
                standing = lower(task, standing, start, Effort::FULL, &watch);
                bounds = with_own(&standing);
            } else {
                standing = lower(task, standing, start, Effort::rounds(ROUNDS_TO_STAY_NEAR), &watch.silent());
            }
            standing.notes.has_had_board |= had_board;
            is_best_searched = start.is_proved;
        }
        Ok((standing, bounds))
    }
}
