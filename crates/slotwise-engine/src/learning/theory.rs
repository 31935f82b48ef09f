//! What the library's search asks after each decision: what follows from the sums and the relaxation, and why.

use super::literals::Literals;
use super::relaxation::{Finding, Grounds, Relaxation};
use super::sums::Sums;
use crate::Clock;
use crate::programme::Programme;
use batsat::{Callbacks, ClauseKind, Lit, Theory, TheoryArg};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// What the library does for each literal that becomes true, and for each turn that it gives the theory.
const WORK_PER_LITERAL: u64 = 70;
const WORK_PER_TURN: u64 = 200;
/// A literal also sends it through its share of the learnt clauses, at a step for so many of their literals.
const LEARNT_LITERALS_PER_WORK: u64 = 2;
/// The clock is checked after this much work.
const WORK_BETWEEN_CHECKS: u64 = 1 << 19;

/// What the library and the theory tell each other, beside the search.
#[derive(Default)]
pub(super) struct Signals {
    /// Whether the library is to return.
    halt: AtomicBool,
    /// The length of all the clauses that it has learnt and kept.
    learnt_literals: AtomicU64,
    #[cfg(test)]
    pub deleted_clauses: AtomicU64,
}

pub(super) struct Listener(pub Arc<Signals>);

impl Callbacks for Listener {
    fn stop(&self) -> bool {
        self.0.halt.load(Ordering::Relaxed)
    }

    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.0.learnt_literals.fetch_add(clause.len() as u64, Ordering::Relaxed);
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        let kept = self.0.learnt_literals.load(Ordering::Relaxed).saturating_sub(clause.len() as u64);
        self.0.learnt_literals.store(kept, Ordering::Relaxed);
        #[cfg(test)]
        self.0.deleted_clauses.fetch_add(1, Ordering::Relaxed);
    }
}

/// Why a literal was made true. The literals behind that are listed only if a conflict asks for them.
#[derive(Clone, Copy)]
enum Why {
    Sum { sum: usize, trail_length: usize },
    Certificate { grounds: usize, margin: i128 },
}

/// Where a decision was taken.
struct Level {
    trail_length: usize,
    grounds: usize,
}

pub(super) struct Arithmetic {
    pub programme: Programme,
    pub literals: Literals,
    pub sums: Sums,
    pub relaxation: Option<Relaxation>,
    /// Only solutions with at least this objective are of interest.
    pub wanted: i64,
    /// One that the relaxation came upon.
    pub solution: Option<Vec<i32>>,
    /// Whether it is proved that there is none.
    pub is_refuted: bool,
    pub signals: Arc<Signals>,
    /// The true literals that are counted, in order.
    trail: Vec<Lit>,
    levels: Vec<Level>,
    /// For each of the library's variables.
    whys: Vec<Why>,
    grounds: Vec<Grounds>,
    because: Vec<Lit>,
    library_work: u64,
    until: u64,
    next_check: u64,
}

impl Arithmetic {
    pub fn new(programme: Programme, relaxation: Option<Relaxation>) -> Self {
        Self {
            literals: Literals::new(&programme),
            programme,
            sums: Sums::default(),
            relaxation,
            wanted: i64::MIN,
            solution: None,
            is_refuted: false,
            signals: Arc::default(),
            trail: Vec::new(),
            levels: Vec::new(),
            whys: Vec::new(),
            grounds: Vec::new(),
            because: Vec::new(),
            library_work: 0,
            until: 0,
            next_check: 0,
        }
    }

    pub fn add_literal(&mut self) {
        self.sums.add_literal();
        self.whys.push(Why::Sum { sum: 0, trail_length: 0 });
    }

    pub fn work(&self) -> u64 {
        self.library_work + self.sums.work + self.relaxation.as_ref().map_or(0, Relaxation::work)
    }

    /// Lets the next search, which has this many assumptions, go on until the work reaches `until`.
    pub fn begin(&mut self, assumptions: usize, until: u64) {
        self.library_work += WORK_PER_TURN * (1 + assumptions as u64);
        self.until = until;
        self.set_halt(false);
    }

    fn set_halt(&self, is_due: bool) {
        self.signals.halt.store(is_due, Ordering::Relaxed);
    }

    fn is_over(&mut self, clock: &dyn Clock) -> bool {
        let work = self.work();
        if work < self.next_check {
            return work >= self.until;
        }
        self.next_check = work + WORK_BETWEEN_CHECKS;
        work >= self.until || clock.is_over()
    }

    /// How many literals of the trail hold whatever is decided.
    fn settled(&self) -> usize {
        self.levels.first().map_or(self.trail.len(), |level| level.trail_length)
    }

    fn count_new(&mut self, model: &[Lit]) {
        let learnt_each = self.signals.learnt_literals.load(Ordering::Relaxed) / self.whys.len().max(1) as u64;
        for &literal in &model[self.trail.len()..] {
            self.sums.count(literal, self.trail.len());
            self.trail.push(literal);
            self.library_work += WORK_PER_LITERAL + learnt_each / LEARNT_LITERALS_PER_WORK;
            if let (Some(relaxation), Some(meaning)) = (&mut self.relaxation, self.literals.meaning(literal)) {
                relaxation.narrow(meaning);
            }
        }
    }

    /// Reports that the literals of `because` cannot all hold.
    fn raise_conflict(&mut self, search: &mut TheoryArg) {
        if self.because.is_empty() {
            // The library takes no empty conflict.
            self.is_refuted = true;
            self.set_halt(true);
            return;
        }
        let clause: Vec<Lit> = self.because.iter().map(|&literal| !literal).collect();
        search.raise_conflict(&clause, false);
    }

    fn consult_relaxation(&mut self, search: &mut TheoryArg, clock: &dyn Clock) {
        let (decided, work) = (&self.trail[self.settled()..], self.until.saturating_sub(self.work()));
        let Some(relaxation) = &mut self.relaxation else { return };
        match relaxation.examine(&self.programme, &self.literals, decided, self.wanted, work, clock) {
            Finding::Nothing => {}
            Finding::Conflict(grounds, margin) => {
                grounds.explain(margin, &mut self.because);
                self.raise_conflict(search);
            }
            Finding::Implied(grounds, implied) => {
                for (literal, margin) in implied {
                    self.whys[literal.var().idx() as usize] = Why::Certificate { grounds: self.grounds.len(), margin };
                    search.propagate(literal);
                }
                self.grounds.push(grounds);
            }
            Finding::Solution(values) => {
                self.solution = Some(values);
                self.set_halt(true);
            }
        }
    }

    fn propagate(&mut self, search: &mut TheoryArg, clock: &dyn Clock) {
        self.library_work += WORK_PER_TURN;
        if self.is_over(clock) {
            self.set_halt(true);
        }
        self.count_new(search.model());
        self.because.clear();

        let (trail_length, whys) = (self.trail.len(), &mut self.whys);
        let note = |literal: Lit, sum: usize| whys[literal.var().idx() as usize] = Why::Sum { sum, trail_length };
        if let Err(exceeded) = self.sums.propagate(search, note) {
            self.sums.explain(exceeded, None, self.settled()..trail_length, &mut self.because);
            self.raise_conflict(search);
        } else if search.model().len() == trail_length {
            // The relaxation is slow, so it waits until nothing else has anything to add.
            self.consult_relaxation(search, clock);
        }
    }

    fn pop_levels(&mut self, count: usize) {
        let Some(first) = self.levels.drain(self.levels.len() - count..).next() else { return };
        self.grounds.truncate(first.grounds);
        for literal in self.trail.drain(first.trail_length..).rev() {
            self.sums.take_back(literal);
            if let (Some(relaxation), Some(_)) = (&mut self.relaxation, self.literals.meaning(literal)) {
                relaxation.widen();
            }
        }
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.because.clear();
        match self.whys[literal.var().idx() as usize] {
            Why::Sum { sum, trail_length } => {
                self.sums.explain(sum, Some(!literal), self.settled()..trail_length, &mut self.because);
            }
            Why::Certificate { grounds, margin } => self.grounds[grounds].explain(margin, &mut self.because),
        }
        &self.because
    }
}

/// The arithmetic for the length of one search, which has a clock.
pub(super) struct Timed<'a> {
    pub arithmetic: &'a mut Arithmetic,
    pub clock: &'a dyn Clock,
}

impl Theory for Timed<'_> {
    fn partial_check(&mut self, search: &mut TheoryArg) {
        self.arithmetic.propagate(search, self.clock);
    }

    /// Every literal has been through [`partial_check`](Self::partial_check) by then.
    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        let Arithmetic { levels, trail, grounds, .. } = self.arithmetic;
        levels.push(Level { trail_length: trail.len(), grounds: grounds.len() });
    }

    fn pop_levels(&mut self, count: usize) {
        self.arithmetic.pop_levels(count);
    }

    fn n_levels(&self) -> usize {
        self.arithmetic.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.arithmetic.explain_propagation(literal)
    }
}
