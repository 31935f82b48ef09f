//! The fewest resources that keep a plan's value, for `fewest-resources` and for remedies.
//!
//! Taking units away one class at a time gives the plan. Pooling all classes into one gives a bound, which is exact
//! if there is only one. Where these do not meet, idle units become rows and the general search closes the gap.

use super::{Attempt, Effort, round};
use crate::methods::fixed::hall;
use crate::methods::standing::Aim;
use crate::model::{Instance, Plan, Seat, marking, parts, seating};
use crate::support::limits::Watch;
use rayon::prelude::*;

/// With few classes of fixed rows, the engine is quicker than trying stocks one by one.
const MOST_CLASSES_FOR_THE_ENGINE: usize = 24;

/// A plan of no less value that uses the fewest units beyond `free` in each class, and a bound on that number.
pub(crate) fn solve(instance: &Instance, free: &[u32], mut plan: Plan, watch: &Watch) -> (Plan, u32) {
    let groups = parts::by_class(instance);
    // Only one that stands for the whole can report on it.
    let (whole_watch, watch) = (if groups.len() == 1 { watch } else { &watch.silent() }, &watch.silent());
    let solve_group = |rows: Vec<usize>| {
        let mut group = instance.subset(rows.iter().copied());
        let (mut capacity, mut own_free) = (vec![0; free.len()], vec![0; free.len()]);
        for class in group.classes_of(0..group.len()).into_iter().map(|class| class as usize) {
            (capacity[class], own_free[class]) = (instance.capacity[class], free[class]);
        }
        group.capacity = capacity;
        let plan: Plan = rows.iter().map(|&row| plan[row]).collect();
        // Copies have no value, so only this tells the relaxations that they must be placed.
        if group.links.is_some() && group.value(&plan) == group.total_value() {
            group.require_bundles_of_value();
        }
        let mut reduction =
            Reduction { used: Vec::new(), least: 0, instance: group, free: own_free, plan: Vec::new(), watch };
        reduction.take(plan);
        reduction.run(whole_watch);
        watch.verify_cost(reduction.total().into(), reduction.least.into());
        (reduction.least - reduction.free.iter().sum::<u32>(), rows, reduction.plan)
    };
    let mut least = 0;
    for (own_least, rows, seats) in groups.into_par_iter().map(solve_group).collect::<Vec<_>>() {
        for (row, seat) in rows.into_iter().zip(seats) {
            plan[row] = seat;
        }
        least += own_least;
    }
    (plan, least)
}

/// Whether a stock allows a plan of the same value.
enum Trial {
    Enough(Plan),
    TooFew,
    Unknown,
}

struct Reduction<'a> {
    instance: Instance,
    free: Vec<u32>,
    plan: Plan,
    /// The units of each class that the plan uses, the free ones included.
    used: Vec<u32>,
    /// No plan does with fewer in all.
    least: u32,
    watch: &'a Watch,
}

impl Reduction<'_> {
    fn total(&self) -> u32 {
        self.used.iter().sum()
    }

    fn is_proved(&self) -> bool {
        self.total() <= self.least
    }

    fn is_done(&self) -> bool {
        self.is_proved() || self.watch.is_over()
    }

    fn take(&mut self, plan: Plan) {
        self.used = seating::peaks(&self.instance, &plan)
            .into_iter()
            .zip(&self.free)
            .map(|(peak, &free)| peak.max(free))
            .collect();
        self.plan = plan;
    }

    fn run(&mut self, listening: &Watch) {
        let free: u32 = self.free.iter().sum();
        self.least = free;
        let classes = self.instance.capacity.iter().filter(|&&capacity| capacity > 0).count();
        for rounds in (1..).take_while(|_| !self.watch.is_over()) {
            self.raise_bound(rounds + 1);
            let suits_engine = (2..=MOST_CLASSES_FOR_THE_ENGINE).contains(&classes)
                && self.instance.is_fixed()
                && self.instance.links.is_none();
            if suits_engine {
                self.follow_relaxation(rounds, free);
                self.search(2 * rounds + 1);
            }
            self.take_units_away(rounds + 1);
            if !suits_engine {
                self.search(rounds);
            }
            if self.is_done() {
                return;
            }
            listening.report_cost(self.total().into(), self.least.into());
        }
    }

    /// The instance in which every unit in use costs 1, and the plan for it; unless the work is done.
    fn with_idle_rows(&self) -> Option<(Instance, Plan)> {
        let mut plan = (!self.is_done()).then(|| self.plan.clone())?;
        Some((marking::resources(&self.instance, &self.free, &self.used, &mut plan, 1)?, plan))
    }

    fn search(&mut self, rounds: u32) {
        let Some((with_idle_rows, plan)) = self.with_idle_rows() else { return };
        let mut answer = super::solve(&with_idle_rows, Aim::Cost, plan, Effort::rounds(rounds), self.watch);
        answer.plan.truncate(self.instance.len());
        self.take(answer.plan);
        self.least = self.least.max(self.free.iter().sum::<u32>() + answer.least_cost as u32);
    }

    fn attempt(&self, instance: &Instance, hint: Plan, rounds: u32) -> Trial {
        let value = self.instance.value(&self.plan);
        match super::best_plan(instance, Some(hint), Effort { rounds, enough: value, needed: value }, self.watch) {
            Attempt::Found(answer) if answer.value >= value => Trial::Enough(answer.plan),
            Attempt::Found(answer) if answer.bound < value => Trial::TooFew,
            Attempt::Impossible(_) => Trial::TooFew,
            Attempt::Found(_) | Attempt::Unknown(_) => Trial::Unknown,
        }
    }

    fn try_stock(&mut self, capacity: Vec<u32>, rounds: u32) -> bool {
        let whole = std::mem::replace(&mut self.instance.capacity, capacity);
        let trial = self.attempt(&self.instance, self.plan.clone(), rounds);
        let tried: u32 = std::mem::replace(&mut self.instance.capacity, whole).iter().sum();
        let classes = self.instance.capacity.iter().filter(|&&units| units > 0).count();
        let is_only_of_its_size = classes == 1 || tried == self.free.iter().sum();
        match trial {
            Trial::Enough(plan) => {
                self.take(plan);
                return true;
            }
            Trial::TooFew if is_only_of_its_size => self.least = self.least.max(tried + 1),
            Trial::TooFew | Trial::Unknown => {}
        }
        false
    }

    fn raise_bound(&mut self, rounds: u32) {
        let mut pooled = self.instance.pooled(0);
        let hint: Plan = self.plan.iter().map(|seat| seat.map(|seat| Seat { class: 0, ..seat })).collect();
        let mut may_do = self.total();
        while self.least < may_do && !self.watch.is_over() {
            // The plan's own number is the likeliest answer, so the one below it is tried first.
            let size = if may_do == self.total() { may_do - 1 } else { self.least.midpoint(may_do) };
            pooled.capacity[0] = size;
            match self.attempt(&pooled, hint.clone(), rounds) {
                Trial::TooFew => self.least = size + 1,
                _ => may_do = size,
            }
        }
    }

    /// Lets rows change resource midway. That gives a bound and a stock, which nearly always does for real.
    fn follow_relaxation(&mut self, rounds: u32, free: u32) {
        let Some((with_idle_rows, plan)) = self.with_idle_rows() else { return };
        let Some((least, placed)) =
            hall::cheapest(&with_idle_rows, &plan, 4 * round::work_of(rounds, with_idle_rows.len()), self.watch)
        else {
            return;
        };
        self.least = self.least.max(free + least as u32);
        let mut capacity = self.instance.capacity.clone();
        for idle in (self.instance.len()..with_idle_rows.len()).filter(|&row| placed[row]) {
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
        let (mut served, mut windows_of_set) = (vec![0; self.used.len()], vec![0; self.instance.sets.len()]);
        for window in self.instance.windows.iter() {
            windows_of_set[window.set as usize] += 1;
        }
        for (set, windows) in self.instance.sets.iter().zip(windows_of_set) {
            for &class in set.iter() {
                served[class as usize] += windows;
            }
        }
        let mut classes: Vec<usize> = (0..served.len()).collect();
        classes.sort_by_key(|&class| served[class]);
        // The bound is usually within reach, and one bold try is quicker than many small ones.
        let (mut capacity, mut surplus) =
            (self.instance.capacity.clone(), self.instance.capacity.iter().sum::<u32>().saturating_sub(self.least));
        for &class in &classes {
            let taken = surplus.min(capacity[class] - self.free[class]);
            (capacity[class], surplus) = (capacity[class] - taken, surplus - taken);
        }
        if self.try_stock(capacity, rounds + 2) {
            return;
        }
        for class in classes {
            let mut step = u32::MAX;
            loop {
                step = step.min(self.used[class] - self.free[class]).min(self.total().saturating_sub(self.least));
                if step == 0 || self.watch.is_over() {
                    break;
                }
                let mut capacity = self.used.clone();
                capacity[class] -= step;
                if !self.try_stock(capacity, rounds) {
                    step /= 2;
                }
            }
        }
    }
}
