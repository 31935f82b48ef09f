//! The fewest resources that keep a plan's value, for `fewest-resources` and for remedies.
//!
//! Taking units away one class at a time gives the plan. Pooling all classes into one gives a bound, which is exact
//! if there is only one. Where these do not meet, idle units become rows and the general search closes the gap.

use super::fixed::hall;
use super::instances::TOOLBOX;
use crate::Value;
use crate::model::{Instance, Plan, Seat, marking, parts, seating};
use crate::solve::driver::{Driver, Effort, Part, Team};
use crate::solve::search::{Attempt, work_of};
use crate::solve::standing::{Aim, Form, Standing};
use crate::solve::worker::{Outlook, Round, Worker, Workers};
use crate::support::levels::{Costs, VALUE};
use crate::support::limits::{Totals, Watch};

/// With few classes of fixed rows, the engine is quicker than trying stocks one by one.
const MOST_CLASSES_FOR_THE_ENGINE: usize = 24;

/// Seeks a plan of no less value that uses the fewest units beyond the free ones of each class.
pub(crate) struct FewestUnits(pub Driver<'static, Family>);

impl FewestUnits {
    pub fn new(instance: &Instance, free: &[u32], plan: &Plan) -> Self {
        let team = |rows: Vec<usize>| {
            let plan: Plan = rows.iter().map(|&row| plan[row]).collect();
            let family = Family::new(instance, free, rows, &plan);
            let standing = Standing::new(&family, Aim::Cost, plan);
            Team::new(family, standing)
        };
        Self(Driver::new(&TOOLBOX, parts::by_class(instance).into_iter().map(team).collect(), Totals::NOTHING))
    }

    pub fn plan(&self) -> Plan {
        let mut plan = vec![None; self.0.teams.iter().map(|team| team.part.rows.len()).sum()];
        for Team { part, standing, .. } in &self.0.teams {
            for (&row, &seat) in part.rows.iter().zip(&standing.plan) {
                plan[row] = seat;
            }
        }
        plan
    }
}

/// Rows that share no class with any others. Its cost is the number of units in use beyond the free ones.
pub(crate) struct Family {
    rows: Vec<usize>,
    instance: Instance,
    free: Vec<u32>,
}

impl Family {
    fn new(whole: &Instance, all_free: &[u32], rows: Vec<usize>, plan: &Plan) -> Self {
        let mut instance = whole.subset(rows.iter().copied());
        let mut free = vec![0; all_free.len()];
        let classes = instance.classes_of(0..instance.len());
        instance.capacity.fill(0);
        for class in classes.into_iter().map(|class| class as usize) {
            instance.capacity[class] = whole.capacity[class];
            free[class] = all_free[class];
        }
        // Copies have no value, so only this tells the relaxations that they must be placed.
        if instance.links.is_some() && instance.value(plan) == instance.total_value() {
            instance.require_bundles_of_value();
        }
        Self { rows, instance, free }
    }
}

impl Form for Family {
    type Plan = Plan;
    type Notes = ();

    fn total_value(&self) -> Value {
        self.instance.total_value()
    }

    fn objective(&self, _: Aim) -> usize {
        VALUE + 1
    }

    fn costs(&self, _: Aim, plan: &Plan) -> Costs {
        let mut costs = self.instance.costs(Aim::Value, plan);
        costs[VALUE + 1] = seating::units_beyond(&self.instance, plan, &self.free).into_iter().map(i64::from).sum();
        costs
    }
}

impl Part<'static> for Family {
    type Form = Self;

    fn form(&self) -> &Self {
        self
    }

    /// Each of its trials runs this many rounds more than it has had itself.
    fn work(&self, round: u32) -> u64 {
        work_of(round + 3, self.instance.len())
    }

    fn recruit(&mut self, _: &mut Standing, round: u32, _: bool, _: &Watch) -> Workers<'static, Self> {
        if round == 0 { vec![Box::new(Reducer)] } else { Vec::new() }
    }
}

struct Reducer;

impl Worker<Family> for Reducer {
    fn name(&self) -> &'static str {
        "smaller stocks"
    }

    fn run(&mut self, family: &Family, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let instance = &family.instance;
        let classes = instance.capacity.iter().filter(|&&capacity| capacity > 0).count();
        let suits_engine =
            (2..=MOST_CLASSES_FOR_THE_ENGINE).contains(&classes) && instance.is_fixed() && instance.links.is_none();
        let mut reduction = Reduction { family, standing, free: family.free.iter().sum(), watch: &watch.silent() };
        let rounds = round.number + 1;

        reduction.raise_bound(rounds + 1);
        if suits_engine {
            reduction.follow_relaxation(rounds);
            reduction.search(2 * rounds + 1);
        }
        reduction.take_units_away(rounds + 1);
        if !suits_engine {
            reduction.search(rounds);
        }
        Outlook::Open
    }
}

/// Whether a stock allows a plan of the same value.
enum Trial {
    Enough(Plan),
    TooFew,
    Unknown,
}

/// One round. Its numbers of units include the free ones.
struct Reduction<'a> {
    family: &'a Family,
    standing: &'a mut Standing,
    free: u32,
    watch: &'a Watch,
}

impl Reduction<'_> {
    /// For each class.
    fn used(&self) -> Vec<u32> {
        let peaks = seating::peaks(&self.family.instance, &self.standing.plan);
        peaks.into_iter().zip(&self.family.free).map(|(peak, &free)| peak.max(free)).collect()
    }

    fn total(&self) -> u32 {
        self.free + self.standing.cost() as u32
    }

    fn least(&self) -> u32 {
        self.free + self.standing.least_cost() as u32
    }

    fn rule_out(&mut self, units: u32, worker: &'static str) {
        self.standing.by(worker).limit_cost(i64::from(units) + 1 - i64::from(self.free));
    }

    fn is_done(&self) -> bool {
        self.standing.is_closed() || self.watch.is_over()
    }

    /// The instance in which every unit in use costs 1, and the plan for it; unless the work is done.
    fn with_idle_rows(&self) -> Option<(Instance, Plan)> {
        let mut plan = (!self.is_done()).then(|| self.standing.plan.clone())?;
        Some((marking::resources(&self.family.instance, &self.family.free, &self.used(), &mut plan, 1)?, plan))
    }

    fn search(&mut self, rounds: u32) {
        let Some((with_idle_rows, plan)) = self.with_idle_rows() else { return };
        let mut answer = TOOLBOX.solve(&with_idle_rows, Aim::Cost, plan, Effort::rounds(rounds), self.watch);
        answer.plan.truncate(self.family.instance.len());
        self.standing.by(answer.totals.plan_by).offer(self.family, answer.plan);
        self.standing.by(answer.totals.bound_by).limit_cost(answer.totals.least_cost);
    }

    fn attempt(&self, instance: &Instance, hint: Plan, rounds: u32) -> Trial {
        let value = self.standing.value();
        match TOOLBOX.best_plan(instance, Some(hint), Effort { rounds, enough: value, needed: value }, self.watch) {
            Attempt::Found(answer) if answer.totals.value >= value => Trial::Enough(answer.plan),
            Attempt::Found(answer) if answer.totals.bound < value => Trial::TooFew,
            Attempt::Impossible(_) => Trial::TooFew,
            Attempt::Found(_) | Attempt::Unknown(_) => Trial::Unknown,
        }
    }

    /// Returns whether it was enough.
    fn try_stock(&mut self, capacity: Vec<u32>, rounds: u32) -> bool {
        let mut instance = self.family.instance.clone();
        let units: u32 = capacity.iter().sum();
        let is_only_of_its_size =
            instance.capacity.iter().filter(|&&units| units > 0).count() == 1 || units == self.free;
        instance.capacity = capacity;
        match self.attempt(&instance, self.standing.plan.clone(), rounds) {
            Trial::Enough(plan) => {
                self.standing.by(Reducer.name()).offer(self.family, plan);
                return true;
            }
            Trial::TooFew if is_only_of_its_size => self.rule_out(units, Reducer.name()),
            Trial::TooFew | Trial::Unknown => {}
        }
        false
    }

    fn raise_bound(&mut self, rounds: u32) {
        let mut pooled = self.family.instance.pooled(0);
        let hint: Plan = self.standing.plan.iter().map(|seat| seat.map(|seat| Seat { class: 0, ..seat })).collect();
        let mut may_do = self.total();
        while self.least() < may_do && !self.watch.is_over() {
            // The plan's own number is the likeliest answer, so the one below it is tried first.
            let size = if may_do == self.total() { may_do - 1 } else { self.least().midpoint(may_do) };
            pooled.capacity[0] = size;
            match self.attempt(&pooled, hint.clone(), rounds) {
                Trial::TooFew => self.rule_out(size, "pooled stock"),
                _ => may_do = size,
            }
        }
    }

    /// Lets rows change resource midway. That gives a bound and a stock, which nearly always does for real.
    fn follow_relaxation(&mut self, rounds: u32) {
        let Some((with_idle_rows, plan)) = self.with_idle_rows() else { return };
        let work = 4 * work_of(rounds, with_idle_rows.len());
        let Some((least, placed)) = hall::cheapest(&with_idle_rows, &plan, work, self.watch) else { return };
        self.standing.by(hall::NAME).limit_cost(least);
        let mut capacity = self.family.instance.capacity.clone();
        for idle in (self.family.instance.len()..with_idle_rows.len()).filter(|&row| placed[row]) {
            for (class, _) in with_idle_rows.choices(idle) {
                capacity[class as usize] -= 1;
            }
        }
        if capacity.iter().sum::<u32>() < self.total() {
            self.try_stock(capacity, rounds + 2);
        }
    }

    fn take_units_away(&mut self, rounds: u32) {
        if self.is_done() {
            return;
        }
        let Family { instance, free, .. } = self.family;
        let classes = least_wanted_first(instance);
        // The bound is usually within reach, and one bold try is quicker than many small ones.
        let mut capacity = instance.capacity.clone();
        let mut surplus = capacity.iter().sum::<u32>().saturating_sub(self.least());
        for &class in &classes {
            let taken = surplus.min(capacity[class] - free[class]);
            capacity[class] -= taken;
            surplus -= taken;
        }
        if self.try_stock(capacity, rounds + 2) {
            return;
        }
        let mut used = self.used();
        for class in classes {
            let mut step = u32::MAX;
            loop {
                step = step.min(used[class] - free[class]).min(self.total().saturating_sub(self.least()));
                if step == 0 || self.watch.is_over() {
                    break;
                }
                let mut capacity = used.clone();
                capacity[class] -= step;
                if self.try_stock(capacity, rounds) { used = self.used() } else { step /= 2 }
            }
        }
    }
}

/// The classes by the number of windows that they serve.
fn least_wanted_first(instance: &Instance) -> Vec<usize> {
    let mut windows_of_set = vec![0; instance.sets.len()];
    for window in &instance.windows {
        windows_of_set[window.set as usize] += 1;
    }
    let mut served = vec![0; instance.capacity.len()];
    for (set, windows) in instance.sets.iter().zip(windows_of_set) {
        for &class in set {
            served[class as usize] += windows;
        }
    }
    let mut classes: Vec<usize> = (0..served.len()).collect();
    classes.sort_by_key(|&class| served[class]);
    classes
}
