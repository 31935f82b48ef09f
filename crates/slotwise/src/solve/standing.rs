//! The best plan of a part and its bounds, which every worker reads and improves.
//!
//! A bound is kept as it was given, even if it passes the plan. [`Standing::verify`] then reports the fault.

use crate::model::{Instance, Plan, seating};
use crate::support::levels::{Costs, HARD, VALUE};
use crate::support::limits::{AT_THE_START, Watch};
use crate::{Method, Span, Value};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Place every row or prove that this cannot be done. Values must be 1, and no row required.
    All,
    /// The most value.
    Value,
    /// The least cost by the last goal, at no less value than the starting plan has.
    Cost,
}

/// The form in which a part is stated.
pub(crate) trait Form: Sync {
    type Plan: Clone + Send + Sync;
    type Notes: Notes;

    fn total_value(&self) -> Value;

    /// The level that is to be lowered.
    fn objective(&self, aim: Aim) -> usize;

    /// Up to that level.
    fn costs(&self, aim: Aim, plan: &Self::Plan) -> Costs;

    /// A plan that has the better pieces of two, if the form can join them.
    fn best_of_both(&self, _first: &Self::Plan, _second: &Self::Plan) -> Option<Self::Plan> {
        None
    }
}

/// What workers tell each other beside plans and bounds.
pub(crate) trait Notes: Clone + Default + Send + Sync {
    /// Takes over what is new in a copy.
    fn absorb(&mut self, _other: Self) {}
}

impl Notes for () {}

/// No plan costs less than `least`, as `worker` has proved.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub least: i64,
    pub worker: &'static str,
}

impl Bound {
    pub const NONE: Self = Self { least: 0, worker: AT_THE_START };

    fn raise(&mut self, other: Self) {
        if other.least > self.least {
            *self = other;
        }
    }
}

pub(crate) type StandingOf<F> = Standing<<F as Form>::Plan, <F as Form>::Notes>;

#[derive(Clone)]
pub(crate) struct Standing<P = Plan, N = ()> {
    pub aim: Aim,
    /// It is valid, unless there is [none yet](Self::has_plan).
    pub plan: P,
    pub finder: &'static str,
    /// Whether it is proved that no plan keeps every rule.
    pub is_impossible: bool,
    /// Where it was proved that not everything fits.
    pub trouble: Option<Span>,
    pub method: Method,
    pub notes: N,
    costs: Costs,
    objective: usize,
    total: Value,
    least_loss: Bound,
    /// It holds for the plans that are no worse than this one on any earlier level.
    least_cost: Bound,
    /// Whether a plan was taken that is better on one earlier level and worse on another.
    has_traded: bool,
    /// The worker that is credited with what comes next.
    worker: &'static str,
    /// A better plan whose finding depended on timing. No worker sees it, so that proved results repeat.
    spare: Option<Arc<Self>>,
}

impl<P: Clone, N: Notes> Standing<P, N> {
    pub fn new(form: &impl Form<Plan = P, Notes = N>, aim: Aim, plan: P) -> Self {
        Self::with_costs(form, aim, form.costs(aim, &plan), plan)
    }

    pub fn with_costs(form: &impl Form<Plan = P, Notes = N>, aim: Aim, costs: Costs, plan: P) -> Self {
        Self {
            aim,
            plan,
            finder: AT_THE_START,
            is_impossible: false,
            trouble: None,
            method: Method::Search,
            notes: N::default(),
            costs,
            objective: form.objective(aim),
            total: form.total_value(),
            least_loss: Bound::NONE,
            least_cost: Bound::NONE,
            has_traded: false,
            worker: AT_THE_START,
            spare: None,
        }
    }

    /// Credits the plans and bounds that follow to this worker.
    pub fn by(&mut self, worker: &'static str) -> &mut Self {
        self.worker = worker;
        self
    }

    pub fn worker(&self) -> &'static str {
        self.worker
    }

    pub fn has_plan(&self) -> bool {
        self.costs[HARD] == 0
    }

    pub fn costs(&self) -> Costs {
        self.costs
    }

    /// `None` while there is no plan.
    pub fn best_costs(&self) -> Option<Costs> {
        self.has_plan().then_some(self.costs)
    }

    pub fn value(&self) -> Value {
        self.total - self.costs[VALUE]
    }

    /// No plan is worth more.
    pub fn bound(&self) -> Value {
        self.total.saturating_sub(self.least_loss.least)
    }

    /// By the goal that is being lowered, if any is.
    pub fn cost(&self) -> i64 {
        if self.aim == Aim::Cost { self.costs[self.objective] } else { 0 }
    }

    pub fn least_cost(&self) -> i64 {
        self.least_cost.least
    }

    /// By the goals before that one.
    pub fn held_costs(&self) -> &[i64] {
        &self.costs[VALUE + 1..self.objective.max(VALUE + 1)]
    }

    /// The bound on the level that is being lowered.
    pub fn proof(&self) -> Bound {
        if self.aim == Aim::Cost { self.least_cost } else { self.least_loss }
    }

    pub fn least(&self) -> i64 {
        self.proof().least
    }

    pub fn is_closed(&self) -> bool {
        let lacks_room = self.aim == Aim::All && self.least() > 0;
        self.is_impossible || lacks_room || (self.has_plan() && self.costs[self.objective] <= self.least())
    }

    /// The least value that a plan must have to be of interest.
    pub fn wanted(&self) -> Value {
        match self.aim {
            Aim::All => self.total,
            Aim::Value => self.value() + 1,
            Aim::Cost => self.value(),
        }
    }

    /// Takes a plan if it is valid and no worse.
    pub fn offer(&mut self, form: &impl Form<Plan = P>, plan: P) {
        self.take(form.costs(self.aim, &plan), plan);
    }

    /// The same for a plan whose costs the form has counted.
    pub fn take(&mut self, costs: Costs, plan: P) {
        if costs[HARD] > 0 || costs > self.costs {
            return;
        }
        if self.has_plan() && !self.bounds_cost_of(&costs) {
            self.least_cost = Bound::NONE;
            self.has_traded = true;
        }
        if costs < self.costs {
            self.finder = self.worker;
        }
        self.plan = plan;
        self.costs = costs;
    }

    /// Whether the least cost holds for a plan with these costs.
    fn bounds_cost_of(&self, costs: &Costs) -> bool {
        (VALUE..self.objective).all(|level| costs[level] <= self.costs[level])
    }

    /// Reports a fault if the plan passes its bounds.
    pub fn verify(&self, watch: &Watch) {
        self.verify_against(self, watch);
    }

    /// Reports a fault if the plan of `other` passes these bounds.
    pub fn verify_against(&self, other: &Self, watch: &Watch) {
        if !other.has_plan() {
            return;
        } else if self.is_impossible {
            return watch.fail(format!("{} found a plan where none was to exist", other.finder));
        }
        watch.verify_value(other.value(), self.bound(), self.least_loss.worker);
        if self.bounds_cost_of(&other.costs) {
            watch.verify_cost(other.cost().into(), self.least_cost().into(), self.least_cost.worker);
        }
    }

    pub fn limit_value(&mut self, bound: Value) {
        self.least_loss.raise(Bound { least: self.total.saturating_sub(bound), worker: self.worker });
    }

    /// The bound must hold for the plans that are no worse than the present one on any earlier level.
    pub fn limit_cost(&mut self, least: i64) {
        self.least_cost.raise(Bound { least, worker: self.worker });
    }

    /// Bounds the level that is being lowered, for the plans that are no worse on any earlier level than some plan that
    /// this standing has had.
    pub fn raise(&mut self, least: i64) {
        if self.aim != Aim::Cost {
            self.limit_value(self.total.saturating_sub(least));
        } else if !self.has_traded {
            self.limit_cost(least);
        }
    }

    /// Takes the bounds of a copy that has proved that no plan of interest is better than this one.
    pub fn accept_as_best(&mut self, proof: &Self) {
        let least = if self.aim == Aim::All { 1 } else { self.costs[self.objective] };
        let bound = if self.aim == Aim::Cost { &mut self.least_cost } else { &mut self.least_loss };
        *bound = Bound { least, ..proof.proof() };
    }

    /// Whether this copy of `start` has no better plan that is of interest.
    pub fn only_proves(&self, start: &Self) -> bool {
        if self.aim == Aim::All { self.costs[VALUE] > 0 } else { self.has_plan() && self.costs == start.costs }
    }

    /// Whether this copy of `start` has a plan that the bounds of `start` prove best.
    pub fn meets_bound_of(&self, start: &Self) -> bool {
        self.has_plan() && self.costs[self.objective] <= start.least()
    }

    /// Takes over what a copy has learnt. Of two equal plans it takes the copy's, so that local search moves on.
    pub fn absorb(&mut self, form: &impl Form<Plan = P>, mut other: Self) {
        self.least_loss.raise(other.least_loss);
        self.trouble = self.trouble.or(other.trouble);
        self.notes.absorb(std::mem::take(&mut other.notes));
        self.spare = self.spare.take().into_iter().chain(other.spare.take()).min_by_key(|spare| spare.costs);
        self.join(form, &other);
        if other.bounds_cost_of(&self.costs) {
            self.least_cost.raise(other.least_cost);
        }
    }

    fn join(&mut self, form: &impl Form<Plan = P>, other: &Self) {
        self.by(other.finder);
        match form.best_of_both(&self.plan, &other.plan) {
            Some(plan) => self.offer(form, plan),
            None => self.take(other.costs, other.plan.clone()),
        }
    }

    pub fn keep_aside(&mut self, other: Self) {
        if other.costs < self.costs {
            self.spare = Some(Arc::new(other));
        }
    }

    pub fn take_spare(&mut self, form: &impl Form<Plan = P>) {
        if let Some(spare) = self.spare.take().filter(|spare| spare.costs < self.costs) {
            self.join(form, &spare);
        }
    }
}

impl Standing {
    /// Takes a plan that is proved best.
    pub fn close(&mut self, instance: &Instance, plan: Plan, method: Method) {
        let costs = instance.costs(self.aim, &plan);
        self.by(method.name()).take(costs, plan);
        self.limit_value(self.total - costs[VALUE]);
        self.limit_cost(if self.aim == Aim::Cost { costs[self.objective] } else { 0 });
        self.method = method;
    }

    /// Records a proof that some row must be left out.
    pub fn rule_out_all(&mut self, instance: &Instance, trouble: Option<Span>, method: Method) {
        let cheapest = instance.rows.iter().filter(|row| !row.required).map(|row| row.value).min();
        let bound = self.total - cheapest.unwrap_or(0);
        self.by(method.name()).limit_value(bound);
        self.trouble = self.trouble.or(trouble);
        if self.is_closed() {
            self.method = method;
        }
    }
}

impl Form for Instance {
    type Plan = Plan;
    type Notes = ();

    fn total_value(&self) -> Value {
        self.total_value()
    }

    fn objective(&self, aim: Aim) -> usize {
        if aim == Aim::Cost { VALUE + self.links.as_ref().map_or(1, |links| links.goals.len()) } else { VALUE }
    }

    fn costs(&self, aim: Aim, plan: &Plan) -> Costs {
        let mut costs = Costs::default();
        for (row, _) in self.rows.iter().zip(plan).filter(|(_, seat)| seat.is_none()) {
            costs[HARD] |= i64::from(row.required);
            costs[VALUE] += row.value;
        }
        match self.links.as_ref().filter(|_| aim == Aim::Cost) {
            Some(links) => {
                for (cost, &kind) in costs[VALUE + 1..].iter_mut().zip(&links.goals) {
                    *cost = self.cost_by(links, kind, plan);
                }
            }
            None if aim == Aim::Cost => costs[VALUE + 1] = self.cost(plan),
            None => {}
        }
        costs
    }

    fn best_of_both(&self, first: &Plan, second: &Plan) -> Option<Plan> {
        Some(seating::best_of_both(self, first, second.clone()))
    }
}
