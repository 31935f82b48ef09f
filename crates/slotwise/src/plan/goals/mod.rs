//! Decides among the plans of the best value, one goal after another.
//!
//! A goal says what a plan costs, twice: in the user's terms, and as a charge on an instance. The search then lowers the
//! last charge while it holds the value and the charges before it. A new goal is one file here, and a line in [`of`].

mod changes;
mod delay;
mod preferred;
mod resources;
mod switches;
mod upgrades;

use super::hand_out::{self, hand_out};
use crate::methods::standing::Aim;
use crate::model::links::CostKind;
use crate::model::{Cost, Instance, Plan, linking, seating};
use crate::model::{Detail, Model};
use crate::problem::request::Request;
use crate::search::{self, Effort, fewest_resources};
use crate::support::limits::Watch;
use crate::{Goal, Options, Placement, Preference};

/// The rounds that go to staying near a previous plan when no goal asks for that.
const ROUNDS_TO_STAY_NEAR: u32 = 2;

struct Given<'a, R> {
    request: &'a R,
    previous: &'a [Placement],
}

/// A model with the charges of some goals, and a plan for it.
struct Charged {
    model: Model,
    /// It has the model's rows, and perhaps more after them.
    instance: Instance,
    plan: Plan,
}

trait Rule<R: Request> {
    /// What a plan costs.
    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128;

    /// Says what the model must tell apart.
    fn detail(&self, _given: &Given<R>, _detail: &mut Detail) {}

    /// What every plan costs beyond what the instance counts.
    fn constant(&self, _given: &Given<R>, _model: &Model) -> i128 {
        0
    }

    /// Makes the instance count the cost, up to that constant. A goal that marks seats uses `bit`.
    fn charge(&self, given: &Given<R>, charged: &mut Charged, bit: Cost) -> Option<CostKind>;
}

fn of<'a, R: Request + 'a>(preference: Preference) -> &'a dyn Rule<R> {
    match preference {
        Preference::FewestUpgrades => &upgrades::Upgrades,
        Preference::FewestResources => &resources::Resources,
        Preference::FewestChanges => &changes::Changes,
        Preference::LeastDelay => &delay::Delay,
        Preference::FewestSwitches => &switches::Switches,
        Preference::Preferred => &preferred::Preferred,
    }
}

/// A plan that is worth no less than `plan`, and the least that each goal can cost.
pub(super) fn pursue<R: Request>(
    request: &R,
    model: &Model,
    plan: Plan,
    is_value_proved: bool,
    options: &Options,
    watch: &Watch,
) -> (Vec<Placement>, Vec<i128>) {
    let (given, mut goals) = (Given { request, previous: &options.previous }, options.goals());
    let may_downgrade = goals.is_empty() && options.previous.is_empty();
    let mut placements =
        hand_out(request, model, plan, &model.instance.capacity, given.previous, may_downgrade.then_some(watch));
    let (mut bounds, mut unproved) = (Vec::new(), usize::from(!is_value_proved));
    for count in 1..=goals.len() {
        let (goal, share) = (goals[count - 1], 1.0 / (goals.len() + 1 - count) as f64);
        let least;
        (placements, least) = lower(&given, model, &goals[..count], placements, Effort::FULL, &watch.share(share));
        // The best plan may differ from this one in what is not proved. It is still among those that were searched if
        // that is only the step just before.
        let is_last_unproved = bounds.last().map_or(!is_value_proved, |&(_, is_proved): &(i128, bool)| !is_proved);
        let least = if unproved > usize::from(is_last_unproved) { 0 } else { least };
        let is_proved = least >= of(goal).cost(&given, &placements);
        unproved += usize::from(!is_proved);
        bounds.push((least, is_proved));
    }
    if !options.previous.is_empty() && !goals.contains(&Preference::FewestChanges) {
        goals.push(Preference::FewestChanges);
        placements = lower(&given, model, &goals, placements, Effort::rounds(ROUNDS_TO_STAY_NEAR), &watch.silent()).0;
    }
    let minds_time = |goal: &Preference| {
        matches!(goal, Preference::FewestChanges | Preference::LeastDelay | Preference::FewestUpgrades)
    };
    if !R::HAS_FIXED_TIMES && !goals.iter().any(minds_time) {
        hand_out::start_early(request, model, &mut placements);
    }
    (placements, bounds.into_iter().map(|bound| bound.0).collect())
}

/// What a plan costs by each goal, with the bounds that [`pursue`] found.
pub(super) fn results(
    request: &impl Request,
    options: &Options,
    plan: &[Placement],
    bounds: &[i128],
    is_value_proved: bool,
    watch: &Watch,
) -> Vec<Goal> {
    let given = Given { request, previous: &options.previous };
    let (mut goals, mut is_all_proved) = (Vec::new(), is_value_proved);
    for (preference, &bound) in options.goals().into_iter().zip(bounds) {
        let (value, bound) = (of(preference).cost(&given, plan), bound.max(0));
        if is_all_proved {
            watch.verify_cost(value, bound);
        }
        // A plan that is not best by what comes before may rightly cost less than the best can. The bound is of no use then.
        goals.push(Goal { preference, value, bound: if bound > value { 0 } else { bound } });
        is_all_proved &= bound == value;
    }
    goals
}

/// Lowers the cost by the last of the `goals`, and holds the others. Returns the plan and a bound.
fn lower<R: Request>(
    given: &Given<R>,
    plain: &Model,
    goals: &[Preference],
    placements: Vec<Placement>,
    effort: Effort,
    watch: &Watch,
) -> (Vec<Placement>, i128) {
    let (request, goal) = (given.request, goals[goals.len() - 1]);
    let cost = of(goal).cost(given, &placements);
    let may_downgrade =
        goals.iter().all(|goal| matches!(goal, Preference::FewestUpgrades | Preference::FewestResources));
    let finish = |model: &Model, plan: Plan| {
        let capacity = match goals.contains(&Preference::FewestResources) {
            true => seating::peaks(&model.instance, &plan),
            false => model.instance.capacity.clone(),
        };
        hand_out(request, model, plan, &capacity, given.previous, may_downgrade.then_some(watch))
    };
    if goals == [Preference::FewestResources] {
        let (start, free) = (plain.seats(request, placements.into_iter()), vec![0; plain.members.len()]);
        let (plan, least) = fewest_resources::solve(&plain.instance, &free, start, &watch.for_goal(goal, 0));
        return (finish(plain, plan), least.into());
    }
    let Some(Charged { model, instance, plan }) = charge(given, goals, &placements).filter(|_| cost > 0) else {
        return (placements, 0);
    };
    let constant = of(goal).constant(given, &model);
    let mut cheapest = search::solve(&instance, Aim::Cost, plan, effort, &watch.for_goal(goal, constant));
    cheapest.plan.truncate(model.instance.len());
    (finish(&model, cheapest.plan), i128::from(cheapest.least_cost) + constant)
}

/// `None` if some goal cannot be stated, which happens only with times that span more than 63 bits.
fn charge<R: Request>(given: &Given<R>, goals: &[Preference], placements: &[Placement]) -> Option<Charged> {
    let mut detail = Detail::default();
    goals.iter().for_each(|&goal| of(goal).detail(given, &mut detail));
    let model = Model::new(given.request, detail);
    let plan = model.seats(given.request, placements.iter().copied());
    let mut charged = Charged { instance: model.instance.clone(), model, plan };
    let is_plain = matches!(goals, [Preference::FewestUpgrades | Preference::FewestChanges | Preference::Preferred]);
    if !is_plain && charged.instance.links.is_none() {
        charged.instance.links = Some(linking::loose(given.request, &charged.model));
    }
    // The model itself marks upgrades, with the first bit. Idle resources come last, as rows after all others.
    let mut order: Vec<usize> = (0..goals.len()).collect();
    order.sort_by_key(|&index| {
        (goals[index] != Preference::FewestUpgrades, goals[index] == Preference::FewestResources)
    });
    let mut kinds = vec![CostKind::Delay; goals.len()];
    for (place, index) in order.into_iter().enumerate() {
        kinds[index] = of(goals[index]).charge(given, &mut charged, 1 << place)?;
    }
    if let Some(links) = &mut charged.instance.links {
        links.goals = kinds;
    }
    Some(charged)
}
