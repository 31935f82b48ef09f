//! Optimises by asking for a better solution until there is none.
//!
//! The objective is a ceiling less a sum of weighted *losses*. In the style of cores, the search assumes that no loss
//! occurs. Each refutation names a *core*, of which one loss must: the ceiling falls by the lightest, and a counter of
//! any further ones becomes a loss of its own (the OLL method). Heavy losses go first.

use super::clauses::{Clauses, Reply};
use super::relaxation::Relaxation;
use super::sums::Weighted;
use crate::Clock;
use crate::programme::{Programme, Solver, Term};
use batsat::Lit;

/// A core of up to this many losses is thinned, with this much work for each.
const LARGEST_CORE_TO_THIN: usize = 100;
const WORK_TO_SPARE_A_LOSS: u64 = 2_000_000;

/// A search that is left begins again at its first decision, so with less work than this it might never reach a
/// conflict.
const LEAST_WORK: u64 = 100_000;

/// Neither proves all that the other does, so they run side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Quick steps, and bounds from cores: for costs that come from many small clashes.
    Cores,
    /// Slow steps that each solve the relaxation: for costs that come from counting.
    Relaxed,
}

impl Style {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cores => "learning from cores",
            Self::Relaxed => "learning from the relaxation",
        }
    }
}

pub struct Learner {
    clauses: Clauses,
    style: Style,
    /// The objective where nothing is lost, and the sum that keeps the losses within what is wanted.
    first_ceiling: i64,
    objective: Option<usize>,
    /// The same ceiling less what the cores have proved, and the losses that remain beyond that.
    ceiling: i64,
    losses: Vec<Weighted>,
    /// Only losses that weigh more than this are assumed away.
    stratum: i64,
    best: Option<Vec<i32>>,
    /// The least objective that any values could have.
    floor: i64,
}

impl Learner {
    /// `None` if some sum could overflow.
    pub fn new(mut programme: Programme, style: Style) -> Option<Self> {
        let bounds = programme.tidy();
        if !programme.has_small_sums() {
            return None;
        }
        let gains = (0..).zip(&programme.variables).map(|(variable, own)| Term { variable, factor: own.gain });
        let gains: Vec<Term> = gains.collect();
        let relaxation = (style == Style::Relaxed).then(|| Relaxation::new(&programme, bounds));
        let mut clauses = Clauses::new(programme, relaxation);

        let negated = clauses.expression(&gains, -1);
        let (losses, ceiling) = (negated.terms, -negated.constant);
        let all_losses: i64 = losses.iter().map(|loss| loss.weight).sum();
        clauses.arithmetic.wanted = ceiling - all_losses;
        let objective = (all_losses > 0).then(|| clauses.arithmetic.sums.add(losses.clone(), all_losses));
        let mut learner = Self {
            clauses,
            style,
            first_ceiling: ceiling,
            objective,
            ceiling,
            losses,
            stratum: i64::MAX,
            best: None,
            floor: ceiling - all_losses,
        };
        learner.lower_stratum();
        Some(learner)
    }

    /// Whether it has found a solution, or been told of one. If not and it is finished, there is none.
    fn has_had_solution(&self) -> bool {
        self.wanted() > self.floor
    }

    fn wanted(&self) -> i64 {
        self.clauses.arithmetic.wanted
    }

    pub fn work(&self) -> u64 {
        self.clauses.arithmetic.work()
    }

    #[cfg(test)]
    pub(crate) fn deleted_clauses(&self) -> u64 {
        self.clauses.arithmetic.signals.deleted_clauses.load(std::sync::atomic::Ordering::Relaxed)
    }

    /// Takes in the losses down to half of the heaviest that was left aside.
    fn lower_stratum(&mut self) {
        let left_aside = self.losses.iter().map(|loss| loss.weight).filter(|&weight| weight <= self.stratum);
        self.stratum = left_aside.max().unwrap_or(0) / 2;
    }

    fn refused(&self) -> Vec<Lit> {
        match self.style {
            Style::Cores => {
                self.losses.iter().filter(|loss| loss.weight > self.stratum).map(|loss| loss.literal).collect()
            }
            Style::Relaxed => Vec::new(),
        }
    }

    fn take(&mut self, values: Vec<i32>) {
        self.beat(self.clauses.arithmetic.programme.objective(&values));
        self.best = Some(values);
    }

    /// Drops the losses without which the others are quickly shown to be a core too.
    fn thinned(&mut self, mut core: Vec<Lit>, clock: &dyn Clock) -> Vec<Lit> {
        let mut needed = 0;
        while needed < core.len() && (2..=LARGEST_CORE_TO_THIN).contains(&core.len()) && !clock.is_over() {
            let others = [&core[..needed], &core[needed + 1..]].concat();
            match self.clauses.solve(&others, self.work() + WORK_TO_SPARE_A_LOSS, clock) {
                Reply::Core(smaller) => core.retain(|loss| smaller.contains(loss)),
                Reply::Solution(_) | Reply::OutOfWork => needed += 1,
            }
        }
        core
    }

    fn take_core(&mut self, mut core: Vec<Lit>) {
        if core.is_empty() {
            self.clauses.arithmetic.is_refuted = true;
            return;
        }
        core.sort_unstable();
        let is_in_core = |loss: &Weighted| core.binary_search(&loss.literal).is_ok();
        let weights = self.losses.iter().filter(|loss| is_in_core(loss)).map(|loss| loss.weight);
        let weight = weights.min().expect("a core is made of the losses that were refused");
        self.ceiling -= weight;
        for loss in self.losses.iter_mut().filter(|loss| is_in_core(loss)) {
            loss.weight -= weight;
        }
        self.losses.retain(|loss| loss.weight > 0);

        // No solution that is wanted can afford more further losses than this.
        let most_further = ((self.ceiling - self.wanted()) / weight).clamp(0, core.len() as i64 - 1);
        let further = self.clauses.new_counter(most_further as usize);
        let counted = core.iter().copied().chain(further.iter().map(|&unit| !unit));
        self.clauses.limit(counted.map(|literal| Weighted { literal, weight: 1 }).collect(), 1 + most_further);
        self.clauses.require_one(core);
        self.losses.extend(further.into_iter().map(|literal| Weighted { literal, weight }));
    }
}

impl Solver for Learner {
    fn beat(&mut self, objective: i64) {
        let arithmetic = &mut self.clauses.arithmetic;
        if objective < arithmetic.wanted {
            return;
        }
        arithmetic.wanted = objective + 1;
        if let Some(sum) = self.objective {
            arithmetic.sums.tighten(sum, self.first_ceiling - arithmetic.wanted);
        }
    }

    fn run(&mut self, work: u64, clock: &dyn Clock) {
        let until = self.work().saturating_add(work.max(LEAST_WORK));
        while self.work() < until && !self.is_finished() && !clock.is_over() {
            match self.clauses.solve(&self.refused(), until, clock) {
                Reply::Solution(values) => {
                    self.take(values);
                    self.lower_stratum();
                }
                Reply::Core(core) => {
                    let core = self.thinned(core, clock);
                    self.take_core(core);
                }
                Reply::OutOfWork => {}
            }
        }
    }

    fn take_solution(&mut self) -> Option<Vec<i32>> {
        self.best.take()
    }

    fn bound(&self) -> i64 {
        let arithmetic = &self.clauses.arithmetic;
        let relaxed = arithmetic.relaxation.as_ref().map_or(i64::MAX, |relaxation| relaxation.bound);
        let of_wanted = if arithmetic.is_refuted { i64::MIN } else { self.ceiling.min(relaxed) };
        of_wanted.max(self.wanted() - 1)
    }

    fn is_refuted(&self) -> bool {
        self.is_finished() && !self.has_had_solution()
    }

    fn is_finished(&self) -> bool {
        self.bound() < self.wanted()
    }
}
