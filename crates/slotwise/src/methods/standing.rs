//! The best plan of a part and its bounds, which every method reads and improves.
//!
//! A bound is kept as it was given, even if it passes the plan. [`Standing::verify`] then reports the fault.

use crate::model::{Instance, Plan, seating};
use crate::support::limits::Watch;
use crate::{Method, Span, Value};
use std::cmp::Reverse;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Place every row or prove that this cannot be done. Values must be 1, and no row required.
    All,
    /// The most value.
    Value,
    /// The least cost, at no less value than the starting plan has.
    Cost,
}

/// The greater is the better, field by field.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    value: Value,
    held_costs: Reverse<Vec<i64>>,
    cost: Reverse<i64>,
}

/// A better plan whose finding depended on timing. No method sees it, so that proved results repeat.
#[derive(Clone)]
struct Spare {
    merit: Merit,
    plan: Arc<Plan>,
}

#[derive(Clone)]
pub(crate) struct Standing {
    pub aim: Aim,
    /// Valid, and with every required row.
    pub plan: Plan,
    pub value: Value,
    pub cost: i64,
    /// By the goals that come before the cost.
    pub held_costs: Vec<i64>,
    pub bound: Value,
    /// It holds for the plans that have no less value than this one, and no higher cost by any goal that is held.
    pub least_cost: i64,
    /// Where it was proved that not everything fits.
    pub trouble: Option<Span>,
    pub method: Method,
    total: Value,
    spare: Option<Spare>,
}

fn costs(instance: &Instance, aim: Aim, plan: &Plan) -> (Vec<i64>, i64) {
    if aim == Aim::Cost { (instance.held_costs(plan), instance.cost(plan)) } else { (Vec::new(), 0) }
}

impl Standing {
    pub fn new(instance: &Instance, aim: Aim, plan: Plan) -> Self {
        let (value, total) = (instance.value(&plan), instance.total_value());
        let (held_costs, cost) = costs(instance, aim, &plan);
        Self {
            aim,
            plan,
            value,
            cost,
            held_costs,
            bound: total,
            least_cost: 0,
            trouble: None,
            method: Method::Search,
            total,
            spare: None,
        }
    }

    fn merit(&self) -> Merit {
        Merit { value: self.value, held_costs: Reverse(self.held_costs.clone()), cost: Reverse(self.cost) }
    }

    pub fn is_closed(&self) -> bool {
        match self.aim {
            Aim::All => self.value == self.total || self.bound < self.total,
            Aim::Value => self.value >= self.bound,
            Aim::Cost => self.cost <= self.least_cost,
        }
    }

    /// The least value that a plan must have to be of interest.
    pub fn wanted(&self) -> Value {
        match self.aim {
            Aim::All => self.total,
            Aim::Value => self.value + 1,
            Aim::Cost => self.value,
        }
    }

    /// Takes a valid plan if it has the required rows and is no worse.
    pub fn offer(&mut self, instance: &Instance, plan: Plan) {
        let value = instance.value(&plan);
        let (held_costs, cost) = costs(instance, self.aim, &plan);
        let merit = Merit { value, held_costs: Reverse(held_costs.clone()), cost: Reverse(cost) };
        if merit >= self.merit() && instance.has_required(&plan) {
            if !self.bounds_cost_of(value, &held_costs) {
                self.least_cost = 0;
            }
            (self.plan, self.value, self.held_costs, self.cost) = (plan, value, held_costs, cost);
        }
    }

    /// Whether [`least_cost`](Self::least_cost) holds for a plan of this value and these held costs.
    fn bounds_cost_of(&self, value: Value, held_costs: &[i64]) -> bool {
        value >= self.value && held_costs.iter().zip(&self.held_costs).all(|(other, own)| other <= own)
    }

    /// Reports a fault if the plan passes its bounds.
    pub fn verify(&self, watch: &Watch) {
        self.verify_against(self, watch);
    }

    /// Reports a fault if the plan of `other` passes these bounds.
    pub fn verify_against(&self, other: &Self, watch: &Watch) {
        watch.verify_value(other.value, self.bound);
        if self.bounds_cost_of(other.value, &other.held_costs) {
            watch.verify_cost(other.cost.into(), self.least_cost.into());
        }
    }

    /// Takes a plan that is proved best.
    pub fn close(&mut self, instance: &Instance, plan: Plan, method: Method) {
        let (value, cost) = (instance.value(&plan), if self.aim == Aim::Cost { instance.cost(&plan) } else { 0 });
        self.offer(instance, plan);
        self.limit_value(value);
        self.limit_cost(cost);
        self.method = method;
    }

    /// Records that no plan of interest is better than this one.
    pub fn accept_as_best(&mut self) {
        match self.aim {
            Aim::All => self.bound = self.total - 1,
            Aim::Value => self.bound = self.value,
            Aim::Cost => self.least_cost = self.cost,
        }
    }

    pub fn limit_value(&mut self, bound: Value) {
        self.bound = self.bound.min(bound);
    }

    pub fn limit_cost(&mut self, least: i64) {
        self.least_cost = self.least_cost.max(least);
    }

    /// Records a proof that some row must be left out.
    pub fn rule_out_all(&mut self, instance: &Instance, trouble: Option<Span>, method: Method) {
        let cheapest = instance.rows.iter().filter(|row| !row.required).map(|row| row.value).min();
        self.limit_value(self.total - cheapest.unwrap_or(0));
        self.trouble = self.trouble.or(trouble);
        if self.is_closed() {
            self.method = method;
        }
    }

    /// Whether this copy of `start` has no better plan that is of interest.
    pub fn only_proves(&self, start: &Self) -> bool {
        if self.aim == Aim::All { self.value < self.total } else { self.merit() == start.merit() }
    }

    /// Whether this copy of `start` has a plan that the bounds of `start` prove best.
    pub fn meets_bound_of(&self, start: &Self) -> bool {
        if self.aim == Aim::Cost { self.cost <= start.least_cost } else { self.value >= start.bound }
    }

    /// Takes over what a copy has learnt. Of two equal plans it takes the copy's, so that local search moves on.
    pub fn absorb(&mut self, instance: &Instance, mut other: Self) {
        self.limit_value(other.bound);

        self.trouble = self.trouble.or(other.trouble);
        self.spare = self.spare.take().into_iter().chain(other.spare.take()).max_by(|a, b| a.merit.cmp(&b.merit));
        self.offer(instance, seating::best_of_both(instance, &self.plan, std::mem::take(&mut other.plan)));
        if other.bounds_cost_of(self.value, &self.held_costs) {
            self.limit_cost(other.least_cost);
        }
    }

    pub fn keep_aside(&mut self, other: Self) {
        if other.merit() > self.merit() {
            self.spare = Some(Spare { merit: other.merit(), plan: Arc::new(other.plan) });
        }
    }

    pub fn take_spare(&mut self, instance: &Instance) {
        if let Some(Spare { plan, .. }) = self.spare.take().filter(|spare| spare.merit > self.merit()) {
            self.offer(instance, seating::best_of_both(instance, &self.plan, Arc::unwrap_or_clone(plan)));
        }
    }
}
