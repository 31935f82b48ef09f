//! The complete method: the programme of a whole part, with or without links, in the hands of one of the engine's
//! solvers.

use super::jobs::Jobs;
use super::programme::{self, Form, Key, Size};
use crate::Value;
use crate::model::Instance;
use crate::solve::standing::{Aim, Standing};
use crate::support::limits::Watch;
use slotwise_engine::{Branching, Learner, Programme, Solver, Style};

/// A programme is stated once a round's work is a fair part of what solving its relaxation takes: this much for each
/// choice and each entry, and 1 for this many pairs of a variable and a constraint.
const WORK_PER_CHOICE: u64 = 300;
const WORK_PER_ENTRY: u64 = 8;
const PAIRS_PER_WORK: usize = 4;

/// How one of the engine's solvers takes a programme.
pub(crate) trait Engine {
    type Solver: Solver;

    fn name(&self) -> &'static str;
    fn form(&self) -> Form;
    fn solves_relaxations(&self) -> bool;
    fn solver(&self, programme: Programme) -> Option<Self::Solver>;
}

pub(crate) struct BranchAndBound;

impl Engine for BranchAndBound {
    type Solver = Branching;

    fn name(&self) -> &'static str {
        "branch and bound"
    }

    fn form(&self) -> Form {
        Form::Lean
    }

    fn solves_relaxations(&self) -> bool {
        true
    }

    fn solver(&self, programme: Programme) -> Option<Branching> {
        Some(Branching::new(programme))
    }
}

impl Engine for Style {
    type Solver = Learner;

    fn name(&self) -> &'static str {
        Style::name(*self)
    }

    fn form(&self) -> Form {
        if *self == Style::Cores { Form::InSteps } else { Form::WithStarts }
    }

    fn solves_relaxations(&self) -> bool {
        *self == Style::Relaxed
    }

    fn solver(&self, programme: Programme) -> Option<Learner> {
        Learner::new(programme, *self)
    }
}

pub(crate) struct Complete<E: Engine> {
    engine: E,
    largest: Size,
    stated: Option<Posed<E::Solver>>,
    /// It needs more work than this.
    too_large_for: u64,
}

struct Posed<S> {
    solver: S,
    key: Key,
    /// What a programme for the cost holds.
    value: Value,
    held_costs: Vec<i64>,
}

/// Branch and bound on a whole part, once that is affordable.
#[derive(Default)]
pub(crate) struct TimeIndexed(Option<(Jobs, Complete<BranchAndBound>)>);

impl TimeIndexed {
    /// As [`Complete::run`].
    pub fn run(&mut self, instance: &Instance, standing: &mut Standing, work: u64, watch: &Watch) -> bool {
        /// Beyond this, no relaxation would be solved in anybody's patience.
        const LARGEST: Size = Size { choices: 400_000, entries: 20_000_000 };
        if instance.links.is_none() && instance.size() > (work / WORK_PER_CHOICE).min(LARGEST.choices as u64) as usize {
            return false;
        }
        let (jobs, search) = self.0.get_or_insert_with(|| (Jobs::of(instance), Complete::new(BranchAndBound, LARGEST)));
        search.run(instance, jobs, standing, work, watch)
    }
}

impl<E: Engine> Complete<E> {
    pub fn new(engine: E, largest: Size) -> Self {
        Self { engine, largest, stated: None, too_large_for: 0 }
    }

    /// Searches with about this much work, if that is enough to begin. Returns whether it was.
    pub fn run(&mut self, instance: &Instance, jobs: &Jobs, standing: &mut Standing, work: u64, watch: &Watch) -> bool {
        let is_cost = standing.aim == Aim::Cost;
        self.stated
            .take_if(|own| is_cost && (own.value != standing.value() || own.held_costs != standing.held_costs()));
        if self.stated.is_none() && work > self.too_large_for && !watch.is_over() {
            match self.state(instance, jobs, standing, work) {
                Ok(stated) => self.stated = Some(stated),
                Err(needed) => self.too_large_for = needed,
            }
        }
        let Some(Posed { solver, key, .. }) = &mut self.stated else { return false };

        let to_beat = if is_cost { -standing.cost() } else { standing.wanted() - 1 };
        solver.beat(to_beat - key.constant);
        solver.run(work, watch);

        let bound = solver.bound().saturating_add(key.constant);
        standing.by(self.engine.name());
        if is_cost {
            standing.limit_cost(bound.saturating_neg());
        } else {
            standing.limit_value(bound);
        }
        if let Some(values) = solver.take_solution() {
            standing.offer(instance, key.plan(jobs, &values));
        }
        true
    }

    /// Fails with the least work that might be enough.
    fn state(&self, instance: &Instance, jobs: &Jobs, standing: &Standing, work: u64) -> Result<Posed<E::Solver>, u64> {
        let largest = self.largest;
        let affordable = Size {
            choices: (work / WORK_PER_CHOICE).min(largest.choices as u64) as usize,
            entries: (work / WORK_PER_ENTRY).min(largest.entries as u64) as usize,
        };
        let could_afford_more = affordable.choices < largest.choices || affordable.entries < largest.entries;
        let (programme, key) = programme::state(instance, jobs, standing, affordable, self.engine.form())
            .ok_or(if could_afford_more { work } else { u64::MAX })?;

        let for_relaxation =
            programme.variables.len() as u64 * programme.constraints.len() as u64 / PAIRS_PER_WORK as u64;
        if self.engine.solves_relaxations() && for_relaxation > work {
            return Err(for_relaxation);
        }
        let solver = self.engine.solver(programme).ok_or(u64::MAX)?;
        Ok(Posed { solver, key, value: standing.value(), held_costs: standing.held_costs().to_vec() })
    }
}
