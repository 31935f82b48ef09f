//! One level of a problem without rules: states it as an instance, searches that, and hands out the resources.

use super::hand_out::hand_out;
use crate::goals::{self, Given, Stated};
use crate::model::{Model, Plan, seating};
use crate::solve::driver::Effort;
use crate::solve::search::{Answer, Attempt, Search, Trouble, ValueSearch};
use crate::solve::standing::Aim;
use crate::support::limits::{Totals, Watch};
use crate::workers::fewest_resources::FewestUnits;
use crate::workers::instances::TOOLBOX;
use crate::{Method, Placement, Preference, Time, Value};

/// If all rows of a timetable may fit, and are not in after so many rounds, a board is likely to be sooner.
pub(super) const ROUNDS_TO_FIT_ALL: u32 = 4;

/// A problem without rules, and what is sought of it.
pub(super) struct Relaxed<'a> {
    pub given: Given<'a>,
    pub model: &'a Model,
    /// The last is to be lowered, and with none the value that is left out. None of them counts wishes.
    pub goals: Vec<Preference>,
    /// Whether needless upgrades are to be taken back, where no goal minds.
    pub downgrades: bool,
    /// All its times are multiples of this, and so must its starts be.
    pub step: Option<Time>,
}

/// The goals that cost something without rules.
pub(super) fn goals_without_wishes(goals: &[Preference]) -> Vec<Preference> {
    goals.iter().copied().filter(|&goal| !goals::of(goal).counts_wishes()).collect()
}

pub(super) enum Level {
    Value(Box<ValueSearch>),
    /// A required row has no place even alone.
    Hopeless,
    Resources(FewestUnits),
    Goal {
        stated: Box<Stated>,
        search: Box<Search>,
        constant: i64,
    },
}

/// What is known of a level. Its rows are the user's.
pub(super) struct Finding {
    pub plan: Option<Vec<Placement>>,
    /// No plan that is as good on the earlier levels costs less on this one. `Err` if there is no plan at all.
    pub least: Result<i64, Trouble>,
    pub plan_by: &'static str,
    pub bound_by: &'static str,
    pub methods: Vec<Method>,
    pub open_rows: Vec<usize>,
    /// That of the rounds just run. `None` if further ones would bring nothing.
    pub work: Option<u64>,
}

impl Finding {
    fn new(plan: Option<Vec<Placement>>, least: Result<i64, Trouble>, totals: Totals, work: Option<u64>) -> Self {
        let Totals { plan_by, bound_by, .. } = totals;
        Self { plan, least, plan_by, bound_by, methods: Vec::new(), open_rows: Vec::new(), work }
    }
}

impl Level {
    /// For a goal, `start` must be valid; for the value it is a hint. `None` if the goal cannot be stated.
    pub fn new(relaxed: &Relaxed, start: &[Placement], watch: &Watch) -> Option<Self> {
        let Relaxed { given: Given { request, .. }, model, .. } = *relaxed;
        let seats = || model.seats(request, start.iter().copied());
        Some(match relaxed.goals[..] {
            [] if model.unplaceable.iter().any(|&(row, _)| request.terms(row).required) => Self::Hopeless,
            [] => Self::Value(Box::new(ValueSearch::new(
                &TOOLBOX,
                &model.instance,
                (!start.is_empty()).then(seats),
                0,
                watch,
            ))),
            [only] if goals::of(only).counts_resources => {
                Self::Resources(FewestUnits::new(&model.instance, &vec![0; model.members.len()], &seats()))
            }
            _ => {
                let (mut stated, constant) = goals::state(&relaxed.goals, &relaxed.given, start)?;
                let search =
                    Search::new(&TOOLBOX, &stated.instance, Aim::Cost, std::mem::take(&mut stated.plan), watch);
                Self::Goal { stated: Box::new(stated), search: Box::new(search), constant: constant.try_into().ok()? }
            }
        })
    }

    /// Runs the rounds that `effort` allows beyond those that it has had.
    pub fn run(&mut self, relaxed: &Relaxed, effort: Effort, watch: &Watch) -> Finding {
        match self {
            Self::Value(search) => {
                let (attempt, work) = search.run(&relaxed.model.instance, effort, watch);
                relaxed.of_value(attempt, work, watch)
            }
            Self::Hopeless => Finding::new(None, Err(Trouble::default()), Totals::NOTHING, None),
            Self::Resources(search) => {
                let work = search.0.run(effort, watch);
                let totals = search.0.totals();
                let plan = relaxed.placements(relaxed.model, search.plan(), watch);
                Finding::new(Some(plan), Ok(totals.least_cost), totals, work)
            }
            Self::Goal { stated, search, constant } => {
                let work = search.run(effort, &watch.beyond(*constant));
                let Answer { mut plan, totals, .. } = search.answer(&stated.instance);
                plan.truncate(stated.model.instance.len());
                let plan = relaxed.placements(&stated.model, plan, watch);
                Finding::new(Some(plan), Ok(totals.least_cost + *constant), totals, work)
            }
        }
    }
}

impl Relaxed<'_> {
    fn of_value(&self, attempt: Attempt, work: Option<u64>, watch: &Watch) -> Finding {
        let Self { given: Given { request, .. }, model, .. } = *self;
        let originals = |rows: Vec<usize>| rows.into_iter().map(|row| model.origin[row] as usize).collect();
        let unplaceable: Value = model.unplaceable.iter().map(|&(row, _)| request.terms(row).value).sum();
        match attempt {
            Attempt::Found(Answer { plan, totals, methods, open_rows, .. }) => {
                let least = unplaceable + model.instance.total_value() - totals.bound;
                let plan = self.placements(model, plan, watch);
                Finding {
                    methods,
                    open_rows: originals(open_rows),
                    ..Finding::new(Some(plan), Ok(least), totals, work)
                }
            }
            Attempt::Unknown(Answer { totals, methods, .. }) => {
                Finding { methods, ..Finding::new(None, Ok(unplaceable), totals, work) }
            }
            Attempt::Impossible(Answer { totals, methods, trouble, .. }) => {
                let Trouble { rows, span } = trouble.unwrap_or_default();
                Finding { methods, ..Finding::new(None, Err(Trouble { rows: originals(rows), span }), totals, None) }
            }
        }
    }

    /// Gives out the resources of a plan in a way that none of the goals minds.
    fn placements(&self, model: &Model, plan: Plan, watch: &Watch) -> Vec<Placement> {
        let capacity = if goals::any(&self.goals, |goal| goal.counts_resources) {
            seating::peaks(&model.instance, &plan)
        } else {
            model.instance.capacity.clone()
        };
        let downgrades = self.downgrades && !goals::any(&self.goals, |goal| goal.minds_downgrading);
        let mut placements = hand_out(&self.given, model, plan, &capacity, downgrades.then_some(watch));
        if let Some(step) = self.step {
            for placed in &mut placements {
                placed.start -= placed.start.rem_euclid(step);
            }
        }
        placements
    }
}
