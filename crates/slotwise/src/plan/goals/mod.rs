//! Decides among the plans of the best value, one goal after another.
//!
//! The search lowers the cost of the last goal while it holds the value and the costs before it. A new goal is one file
//! here, and a line in [`definition`].

mod changes;
mod definition;
mod delay;
mod penalty;
mod preferred;
mod resources;
mod switches;
mod upgrades;

use super::hand_out::{self, hand_out};
use crate::methods::standing::Aim;
use crate::model::{Detail, Model, Plan, linking, seating};
use crate::problem::request::Request;
use crate::search::{self, Answer, Effort};
use crate::support::limits::Watch;
use crate::{Goal, Options, Placement, Preference};
use definition::{Definition, Given, Stated, Traits};

/// The rounds that go to staying near a previous plan when no goal asks for that.
const ROUNDS_TO_STAY_NEAR: u32 = 2;

fn definition<'a, R: Request + 'a>(preference: Preference) -> &'a dyn Definition<R> {
    match preference {
        Preference::FewestUpgrades => &upgrades::Upgrades,
        Preference::FewestResources => &resources::Resources,
        Preference::FewestChanges => &changes::Changes,
        Preference::LeastDelay => &delay::Delay,
        Preference::FewestSwitches => &switches::Switches,
        Preference::Preferred => &preferred::Preferred,
        Preference::LeastPenalty => &penalty::Penalty,
    }
}

/// What a plan costs by a goal other than the penalty, which is the checker's to say.
pub(super) fn cost(goal: Preference, request: &impl Request, previous: &[Placement], plan: &[Placement]) -> i128 {
    let units: Vec<Placement> = plan.iter().copied().filter(|placed| request.is_unit(placed)).collect();
    let definition = definition(goal);
    definition.cost(&Given { request, previous }, if definition.traits().counts_extras { plan } else { &units })
}

fn any<R: Request>(goals: &[Preference], has: impl Fn(Traits) -> bool) -> bool {
    goals.iter().any(|&goal| has(definition::<R>(goal).traits()))
}

/// The best plan so far, and what each goal that has had its turn costs at least.
pub(super) struct Pursuit<'a, R> {
    given: Given<'a, R>,
    /// The model without any goal.
    plain: &'a Model,
    pub placements: Vec<Placement>,
    is_value_proved: bool,
    bounds: Vec<(Preference, i128)>,
}

impl<'a, R: Request> Pursuit<'a, R> {
    /// Ends with a plan that is worth no less than that of `best`.
    /// `is_as_good` says whether another plan keeps every rule and is worth as much.
    pub fn run(
        request: &'a R,
        model: &'a Model,
        best: &Answer,
        options: &'a Options,
        is_as_good: impl Fn(&[Placement]) -> bool,
        watch: &Watch,
    ) -> Self {
        let (given, mut goals) = (Given { request, previous: &options.previous }, options.goals());
        let downgrading = (goals.is_empty() && given.previous.is_empty()).then_some(watch);
        let placements =
            hand_out(request, model, best.plan.clone(), &model.instance.capacity, given.previous, downgrading);
        let mut pursuit = Self { given, plain: model, placements, is_value_proved: best.proved, bounds: Vec::new() };

        pursuit.resume_from_previous(&goals, is_as_good);
        pursuit.lower_in_turn(&goals, watch);
        if let Some(goal) = changes::unasked(options) {
            goals.push(goal);
            pursuit.lower(&goals, Effort::rounds(ROUNDS_TO_STAY_NEAR), &watch.silent());
        }
        if !R::HAS_FIXED_TIMES && !any::<R>(&goals, |traits| traits.minds_start) {
            hand_out::start_early(request, model, &mut pursuit.placements);
        }
        pursuit
    }

    pub fn has_goals(&self) -> bool {
        !self.bounds.is_empty()
    }

    /// What the plan now costs by each goal, with its bound.
    pub fn results(&self, watch: &Watch) -> Vec<Goal> {
        let (mut goals, mut is_all_proved) = (Vec::new(), self.is_value_proved);
        for &(preference, bound) in &self.bounds {
            let value = self.cost(preference);
            if is_all_proved {
                watch.verify_cost(value, bound);
            }
            // A plan that is not best by what comes before may rightly cost less than the best can. The bound is of no
            // use then.
            goals.push(Goal { preference, value, bound: if bound > value { 0 } else { bound } });
            is_all_proved &= bound == value;
        }
        goals
    }

    /// What an earlier search has gained is not given up, however little time this one has.
    fn resume_from_previous(&mut self, goals: &[Preference], is_as_good: impl Fn(&[Placement]) -> bool) {
        let Given { request, previous } = self.given;
        if previous.is_empty() {
            return;
        }
        let mut old: Vec<Placement> = previous.iter().map(|&placed| request.at_own_time(placed)).collect();
        old.sort_unstable_by_key(|placed| (placed.row, placed.resource));
        let costs =
            |plan: &[Placement]| goals.iter().map(|&goal| definition(goal).cost(&self.given, plan)).collect::<Vec<_>>();
        if is_as_good(&old) && costs(&old) <= costs(&self.placements) {
            self.placements = old;
        }
    }

    fn cost(&self, goal: Preference) -> i128 {
        definition(goal).cost(&self.given, &self.placements)
    }

    fn lower_in_turn(&mut self, goals: &[Preference], watch: &Watch) {
        // The best plan may differ from this one in what is not proved. It is still among those that are searched if
        // that is only the step just before.
        let (mut is_best_searched, mut is_last_proved) = (true, self.is_value_proved);
        for (index, &goal) in goals.iter().enumerate() {
            let share = 1.0 / (goals.len() - index) as f64;
            let least = self.lower(&goals[..=index], Effort::FULL, &watch.share(share));
            let least = if is_best_searched { least.max(0) } else { 0 };
            self.bounds.push((goal, least));

            is_best_searched &= is_last_proved;
            is_last_proved = least >= self.cost(goal);
        }
    }

    /// Lowers the cost by the last of the `goals`, and holds the others. Returns a bound.
    fn lower(&mut self, goals: &[Preference], effort: Effort, watch: &Watch) -> i128 {
        let goal = goals[goals.len() - 1];
        if goals.len() == 1
            && let Some((plan, least)) =
                definition(goal).lower_alone(&self.given, self.plain, &self.placements, &watch.for_goal(goal, 0))
        {
            self.take(goals, self.plain, plan, watch);
            return least;
        }
        if self.cost(goal) == 0 {
            return 0;
        }
        let Some(Stated { model, instance, plan }) = self.state(goals) else { return 0 };

        let constant = definition(goal).constant(&self.given, &model);
        let mut cheapest = search::solve(&instance, Aim::Cost, plan, effort, &watch.for_goal(goal, constant));
        cheapest.plan.truncate(model.instance.len());
        self.take(goals, &model, cheapest.plan, watch);
        i128::from(cheapest.least_cost) + constant
    }

    /// Gives out the resources of a plan in a way that none of the goals minds.
    fn take(&mut self, goals: &[Preference], model: &Model, plan: Plan, watch: &Watch) {
        let capacity = if any::<R>(goals, |traits| traits.keeps_units_idle) {
            seating::peaks(&model.instance, &plan)
        } else {
            model.instance.capacity.clone()
        };
        let downgrading = (!any::<R>(goals, |traits| traits.minds_downgrading)).then_some(watch);
        self.placements = hand_out(self.given.request, model, plan, &capacity, self.given.previous, downgrading);
    }

    fn state(&self, goals: &[Preference]) -> Option<Stated> {
        let (request, mut detail) = (self.given.request, Detail::default());
        for &goal in goals {
            definition(goal).detail(&self.given, &mut detail);
        }
        let model = Model::new(request, detail);
        let plan = model.seats(request, self.placements.iter().copied());
        let mut stated = Stated { instance: model.instance.clone(), model, plan };
        let is_plain = goals.len() == 1 && any::<R>(goals, |traits| traits.is_plain);
        if !is_plain && stated.instance.links.is_none() {
            stated.instance.links = Some(linking::loose(request, &stated.model));
        }

        let mut order: Vec<usize> = (0..goals.len()).collect();
        order.sort_by_key(|&index| definition::<R>(goals[index]).traits().turn);
        let mut kinds = vec![None; goals.len()];
        for (place, index) in order.into_iter().enumerate() {
            kinds[index] = Some(definition(goals[index]).state(&self.given, &mut stated, 1 << place)?);
        }
        if let Some(links) = &mut stated.instance.links {
            links.goals = kinds.into_iter().flatten().collect();
        }
        Some(stated)
    }
}
