//! A search that works on what is broken, and minds it more the longer it stays so.
//!
//! Each try takes a broken concern, moves one of its items, and is kept unless the weighted costs rise. A try that fails
//! adds to the concern's weight, so no dead end lasts.

use super::worker::{Report, Standing, Worker};
use crate::Placement;
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Board, Concern, Worry};
use crate::timetable::ground::spots::Place;
use crate::timetable::play::hand_out::{placements, places_of};
use crate::timetable::play::moves::{Manner, Mover};
use crate::timetable::play::settle;
use crate::timetable::play::state::State;
use crate::timetable::terms::ledger::{Costs, HARD, VALUE};

pub(super) fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

/// About how many nanoseconds a try takes beside its move.
const EFFORT_OF_A_TRY: u64 = 60;
const TRIES_BETWEEN_CHECKS: u64 = 256;
/// How many suspects it names.
const SUSPECTS: usize = 4;

pub(super) struct Repair<'b> {
    state: State<'b>,
    mover: Mover,
    previous: &'b [Placement],
    /// The plan to begin with, until the first turn.
    start: Option<&'b [Placement]>,
    /// For each level, the concerns that may be broken; and for each concern, a bit for each level that lists it.
    broken: Vec<Vec<u32>>,
    listed: Vec<u16>,
    /// The best costs that it knows of, and the places if it has found them itself in this turn.
    record: Option<Costs>,
    found: Option<Vec<Place>>,
    added_weight: f32,
    share: f64,
    k: [f32; 8],
}

impl<'b> Repair<'b> {
    pub fn new(board: &'b Board, start: &'b [Placement], previous: &'b [Placement], seed: u64, share: f64) -> Self {
        let state = State::new(board);
        let (broken, listed) = (vec![Vec::new(); board.objective + 1], vec![0; board.concerns]);
        let k = [
            knob("BUMP", 0.01),
            knob("FADE", 0.9),
            knob("EVERY", 50.0),
            knob("SOFT", 0.3),
            knob("CHAIN", 12.0),
            knob("DROP", 0.5),
            knob("ABS", 1.0),
            knob("TEMP", 0.0),
        ];
        Self {
            mover: Mover::new(&state, seed),
            state,
            previous,
            start: Some(start),
            broken,
            listed,
            record: None,
            found: None,
            added_weight: 0.0,
            share,
            k,
        }
    }

    fn begin(&mut self, start: &[Placement], watch: &Watch) {
        let board = self.state.board;
        self.state.load(&places_of(board, start));
        if start.is_empty() || self.state.costs()[HARD] > 0 {
            settle::fill(&mut self.state, &mut self.mover, false, watch);
        }
        self.state.ledger.weights = vec![1.0; board.concerns];
        for level in HARD..=board.objective {
            let broken = self.state.broken(level);
            let costs = broken.iter().map(|&number| self.state.cost_of(board.concern(number), level) as f32);
            let usual = if broken.is_empty() { 1.0 } else { costs.sum::<f32>() / broken.len() as f32 };
            self.state.ledger.scales[level] = match level {
                HARD => 1.0,
                VALUE => 1.0 / usual_value(board),
                _ if level < board.objective => 1.0 / usual,
                _ => self.k[3] / usual,
            };
            for number in broken {
                self.list(number, level);
            }
        }
        self.note_if_best();
    }

    #[inline]
    fn list(&mut self, number: u32, level: usize) {
        if self.listed[number as usize] & 1 << level == 0 {
            self.listed[number as usize] |= 1 << level;
            self.broken[level].push(number);
        }
    }

    fn note_if_best(&mut self) {
        let costs = self.state.costs();
        if costs[HARD] == 0 && self.record.is_none_or(|record| *costs < record) {
            (self.record, self.found) = (Some(*costs), Some(self.state.places.clone()));
            self.state.work += self.state.places.len() as u64 / 4;
        }
    }

    /// The first level that is worse than in the best plan, or else the last.
    fn pressing_level(&self) -> usize {
        let (costs, objective) = (self.state.costs(), self.state.board.objective);
        (HARD..objective)
            .find(|&level| costs[level] > self.record.map_or(0, |record| record[level]))
            .unwrap_or(objective)
    }

    fn pick_broken(&mut self, level: usize) -> Option<(u32, Concern)> {
        while !self.broken[level].is_empty() {
            let index = self.mover.random.usize(..self.broken[level].len());
            let number = self.broken[level][index];
            let concern = self.state.board.concern(number);
            if self.state.cost_of(concern, level) > 0 {
                return Some((number, concern));
            }
            self.broken[level].swap_remove(index);
            self.listed[number as usize] &= !(1 << level);
        }
        None
    }

    /// An item whose move could help: mostly one that is counted, or else any of the term.
    fn pick_item(&mut self, concern: Concern) -> Option<u32> {
        match concern {
            Concern::Item(item, _) => Some(item),
            Concern::Term(term, period) => {
                let own = &self.state.board.terms[term as usize];
                let (first, mut item) = (own.is_below_least(period, &self.state.memory), self.mover.pick(&own.items)?);
                if self.mover.random.f32() < if first { 0.5 } else { 0.2 } {
                    return Some(item);
                }
                for _ in 0..own.items.len() {
                    self.state.work += 4;
                    if self.state.counts(term, period, item) {
                        break;
                    }
                    item = self.mover.pick(&own.items)?;
                }
                Some(item)
            }
        }
    }

    /// Returns whether there was anything to work on.
    fn try_once(&mut self) -> bool {
        self.state.work += EFFORT_OF_A_TRY;
        let level = self.pressing_level();
        let Some((number, concern)) = self.pick_broken(level) else { return false };
        let has_moved = self.pick_item(concern).is_some_and(|item| self.move_item(item, level));

        let strain = self.state.ledger.strain;
        if has_moved && (strain <= 1e-4 || (self.k[7] > 0.0 && strain < -self.k[7] * self.mover.random.f32().ln())) {
            for index in 0..self.state.ledger.raised.len() {
                let (number, level) = self.state.ledger.raised[index];
                self.list(number, level);
            }
            self.state.keep();
            self.note_if_best();
        } else {
            self.state.take_back();
        }
        if !has_moved || strain > -1e-4 {
            self.add_weight(number, concern);
        }
        true
    }

    fn move_item(&mut self, item: u32, level: usize) -> bool {
        let (own, is_placed) = (self.state.board.item(item), self.state.place(item).is_somewhere());
        let may_leave = is_placed && level != VALUE && own.absence.iter().all(|price| price.level != HARD);
        if may_leave && self.mover.random.f32() < 0.05 {
            return self.mover.drop_out(&mut self.state, item);
        }
        let chance_of_class = if own.minds_class || !is_placed { 0.5 } else { 0.1 };
        let Some(aim) = self.mover.random_aim(&self.state, item, chance_of_class) else { return false };
        let may_drop = !is_placed || self.mover.random.f32() < self.k[5];
        let longest_chain = if may_drop { 1 << self.mover.random.u32(..3) } else { self.k[4] as usize };
        let longest_chain = if !is_placed && self.mover.random.bool() { self.k[4] as usize } else { longest_chain };
        self.mover.shift(&mut self.state, item, aim, Manner { longest_chain, may_drop })
    }

    fn add_weight(&mut self, number: u32, concern: Concern) {
        let bump = self.k[0] * if matches!(concern, Concern::Item(_, Worry::Absence)) { self.k[6] } else { 1.0 };
        let weights = &mut self.state.ledger.weights;
        weights[number as usize] += bump;
        self.added_weight += bump;
        if self.added_weight > self.k[2] {
            self.added_weight = 0.0;
            self.state.work += weights.len() as u64 / 4;
            for weight in weights {
                *weight = 1.0 + (*weight - 1.0) * self.k[1];
            }
        }
    }

    /// Where rules stay broken, leaving rows out may give a plan.
    fn salvage(&mut self, watch: &Watch) {
        let mut state = self.state.clone();
        state.ledger.weights = Vec::new();
        if settle::shed(&mut state, &mut self.mover) {
            settle::fill(&mut state, &mut self.mover, true, watch);
            if self.record.is_none_or(|record| *state.costs() < record) {
                (self.record, self.found) = (Some(*state.costs()), Some(state.places));
            }
        }
    }

    /// Rows of the heaviest concerns.
    fn suspects(&self) -> Vec<usize> {
        let (board, weights) = (self.state.board, &self.state.ledger.weights);
        let mut heaviest = self.broken[HARD].clone();
        heaviest.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
        let item = |&number: &u32| match board.concern(number) {
            Concern::Item(item, _) => item,
            Concern::Term(term, _) => board.terms[term as usize].items[0],
        };
        heaviest.iter().take(SUSPECTS).map(|number| board.item(item(number)).row).collect()
    }
}

fn usual_value(board: &Board) -> f32 {
    let values = || board.items.iter().flat_map(|item| &item.absence).filter(|price| price.level == VALUE);
    (values().map(|price| price.each as f32).sum::<f32>() / values().count().max(1) as f32).max(1.0)
}

impl Worker for Repair<'_> {
    fn share(&self, _: &Standing) -> f64 {
        self.share
    }

    fn run(&mut self, standing: &Standing, work: u64, watch: &Watch) -> Report {
        let (board, until) = (self.state.board, self.state.work + work);
        self.record = self.record.into_iter().chain(standing.best.as_ref().map(|best| best.costs)).min();
        if let Some(start) = self.start.take() {
            self.begin(start, watch);
        }
        let (mut tries, mut has_work) = (0, true);
        let is_done = |repair: &Self| {
            repair.found.is_some() && repair.record.is_some_and(|record| record[board.objective] <= standing.least)
        };
        while has_work
            && self.state.work < until
            && !is_done(self)
            && (tries % TRIES_BETWEEN_CHECKS != 0 || !watch.is_over())
        {
            has_work = self.try_once();
            tries += 1;
        }
        let may_leave_out = || board.items.iter().any(|item| item.absence.iter().all(|price| price.level != HARD));
        if board.objective == VALUE && self.state.costs()[HARD] > 0 && !is_done(self) && may_leave_out() {
            self.salvage(watch);
        }
        let plan = self.found.take().map(|places| (placements(board, &places, self.previous), self.record));
        Report { plan, rows: self.suspects(), is_spent: !has_work, ..Report::default() }
    }
}
