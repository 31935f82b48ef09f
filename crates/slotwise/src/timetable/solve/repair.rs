//! A search that works on what is broken, and minds it more the longer it stays so.
//!
//! A missing item takes the place where those who must leave, and the rules that it breaks, weigh least. For a broken
//! rule some moves are tried; if none helps, one of its items is taken out. Each concern that is worked on grows heavier,
//! so no dead end lasts.

use super::worker::{Report, Standing, Worker};
use crate::Placement;
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Board, Concern, Worry};
use crate::timetable::ground::spots::Place;
use crate::timetable::play::hand_out::{placements, places_of};
use crate::timetable::play::moves::{Aim, Manner, Mover};
use crate::timetable::play::scout::Scout;
use crate::timetable::play::settle;
use crate::timetable::play::state::State;
use crate::timetable::terms::ledger::{Costs, HARD, Ledger, VALUE};

pub(super) fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

/// About how many nanoseconds a try takes beside its move.
const EFFORT_OF_A_TRY: u64 = 40;
const STEPS_BETWEEN_CHECKS: u64 = 32;
/// How many suspects it names.
const SUSPECTS: usize = 4;
/// Weights are sums of floats, so a smaller change is none.
const ROUNDING: f32 = 1e-3;
/// Those in the way are left out.
const EJECTING: Manner = Manner { longest_chain: 0, may_drop: true };

#[derive(Clone, Copy)]
struct K {
    bump: f32,
    tbump: f32,
    fade: f32,
    every: f32,
    soft: f32,
    chain: f32,
    tries: f32,
    eject: f32,
    rated: f32,
    force: f32,
    absent: f32,
    noise: f32,
    side: f32,
    kempe: f32,
    w0: f32,
    drop: f32,
    size: f32,
}

pub(super) struct Repair<'b> {
    state: State<'b>,
    mover: Mover,
    scout: Scout,
    previous: &'b [Placement],
    /// The plan to begin with, until the first turn.
    start: Option<&'b [Placement]>,
    /// For each level, the concerns that may be broken; and for each concern, a bit for each level that lists it.
    broken: Vec<Vec<u32>>,
    listed: Vec<u16>,
    /// The best costs that it knows of, and the places if it has found them itself in this turn.
    record: Option<Costs>,
    found: Option<Vec<Place>>,
    steps: u64,
    share: f64,
    k: K,
}

impl<'b> Repair<'b> {
    pub fn new(board: &'b Board, start: &'b [Placement], previous: &'b [Placement], seed: u64, share: f64) -> Self {
        let state = State::new(board);
        let (broken, listed) = (vec![Vec::new(); board.objective + 1], vec![0; board.concerns]);
        let k = K {
            bump: knob("BUMP", 1.0),
            tbump: knob("TBUMP", 1.0),
            fade: knob("FADE", 0.9),
            every: knob("EVERY", 5.0),
            soft: knob("SOFT", 0.3),
            chain: knob("CHAIN", 30.0),
            tries: knob("TRIES", 20.0),
            eject: knob("EJECT", 0.3),
            rated: knob("RATED", 8.0),
            force: knob("FORCE", 1.0),
            absent: knob("ABSENT", 2.0),
            noise: knob("NOISE", 0.1),
            side: knob("SIDE", 1.0),
            kempe: knob("KEMPE", 0.0),
            w0: knob("W0", 1.0),
            drop: knob("DROP", 0.0),
            size: knob("SIZE", 0.0),
        };
        let (mover, scout) = (Mover::new(&state, seed), Scout::new(&state));
        Self {
            mover,
            scout,
            state,
            previous,
            start: Some(start),
            broken,
            listed,
            record: None,
            found: None,
            steps: 0,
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
        let mut scales = Ledger::SAME_SCALES;
        for level in HARD..=board.objective {
            let broken = self.state.broken(level);
            let costs = broken.iter().map(|&number| self.state.cost_of(board.concern(number), level) as f32);
            let usual = if broken.is_empty() { 1.0 } else { costs.sum::<f32>() / broken.len() as f32 };
            scales[level] = match level {
                HARD => 1.0,
                VALUE => 1.0 / usual_value(board),
                _ if level < board.objective => 1.0 / usual,
                _ => self.k.soft / usual,
            };
            for number in broken {
                self.list(number, level);
            }
        }
        self.state.begin_weighing(scales);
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

    fn keep_move(&mut self) {
        for index in 0..self.state.ledger.raised.len() {
            let (number, level) = self.state.ledger.raised[index];
            self.list(number, level);
        }
        self.state.keep();
        self.note_if_best();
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
            self.state.work += EFFORT_OF_A_TRY;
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
    fn step(&mut self) -> bool {
        let level = self.pressing_level();
        let Some(mut picked) = self.pick_broken(level) else { return false };
        for _ in 0..self.k.absent as usize {
            if !matches!(picked.1, Concern::Item(_, Worry::Absence)) {
                picked = self.pick_broken(level).unwrap_or(picked);
            }
        }
        match picked {
            (number, Concern::Item(item, Worry::Absence)) => {
                self.state.ledger.weights[number as usize] += self.k.bump
                    * if self.k.size > 0.0 {
                        (self.state.board.item(item).crews.len() as f32).powf(self.k.size)
                    } else {
                        1.0
                    };
                self.insert(item, level);
            }
            (number, concern) => {
                if !self.mend(concern) {
                    self.state.ledger.weights[number as usize] += self.k.tbump;
                    if self.mover.random.f32() < self.k.eject
                        && let Some(item) = self.pick_item(concern)
                    {
                        self.mover.drop_out(&mut self.state, item);
                        self.keep_move();
                    }
                }
            }
        }
        self.steps += 1;
        if self.steps % (1 + (self.k.every * self.state.places.len() as f32) as u64) == 0 {
            self.state.work += self.state.ledger.weights.len() as u64 / 4;
            for weight in &mut self.state.ledger.weights {
                *weight = self.k.w0 + (*weight - self.k.w0) * self.k.fade;
            }
        }
        true
    }

    fn insert(&mut self, item: u32, level: usize) {
        for _ in 0..self.k.kempe as usize {
            if self.try_shift(item, Manner { longest_chain: self.k.chain as usize, may_drop: false }) == Some(true) {
                return;
            }
        }
        self.scout.rate(&mut self.state, item, &mut self.mover.random);
        for (weight, _) in &mut self.scout.rated {
            *weight = *weight * (1.0 + self.k.noise * self.mover.random.f32()) + 0.01 * self.mover.random.f32();
        }
        let gain =
            self.state.ledger.weights[Worry::Absence.of(item) as usize] * self.state.usual_absences[item as usize];
        let mut best: Option<(f32, Aim)> = None;
        for _ in 0..self.k.rated as usize {
            let rated = &mut self.scout.rated;
            self.state.work += rated.len() as u64;
            let Some(lightest) = (0..rated.len()).min_by(|&a, &b| rated[a].0.total_cmp(&rated[b].0)) else { break };
            let (weight, aim) = rated.swap_remove(lightest);
            if best.is_some_and(|(strain, _)| weight - gain >= strain) {
                break;
            } else if self.mover.shift(&mut self.state, item, aim, EJECTING) {
                let strain = self.state.ledger.strain;
                let is_best = best.is_none_or(|(known, _)| strain < known);
                if is_best && strain <= weight - gain && (strain < 0.0 || (level == HARD && self.k.force > 0.0)) {
                    return self.keep_move();
                }
                self.state.take_back();
                best = if is_best { Some((strain, aim)) } else { best };
            }
        }
        if best.is_some_and(|(strain, aim)| {
            (strain < 0.0 || (level == HARD && self.k.force > 0.0))
                && self.mover.shift(&mut self.state, item, aim, EJECTING)
        }) {
            self.keep_move();
        }
    }

    /// Keeps a random move of the item unless it weighs more. Returns whether it weighed less, if it was kept.
    #[inline]
    fn try_shift(&mut self, item: u32, manner: Manner) -> Option<bool> {
        self.state.work += EFFORT_OF_A_TRY;
        let chance_of_class = if self.state.board.item(item).minds_class { 0.5 } else { 0.1 };
        let aim = self.mover.random_aim(&self.state, item, chance_of_class)?;
        self.mover.shift(&mut self.state, item, aim, manner).then_some(())?;
        let strain = self.state.ledger.strain;
        if strain > if self.k.side > 0.0 { ROUNDING } else { -ROUNDING } {
            self.state.take_back();
            return None;
        }
        self.keep_move();
        Some(strain < -ROUNDING)
    }

    /// Returns whether some move helped.
    fn mend(&mut self, concern: Concern) -> bool {
        for _ in 0..self.k.tries as usize {
            let Some(item) = self.pick_item(concern) else { break };
            let manner = if self.mover.random.f32() < self.k.drop {
                Manner { longest_chain: 2, may_drop: true }
            } else {
                Manner { longest_chain: self.k.chain as usize, may_drop: false }
            };
            if self.try_shift(item, manner) == Some(true) {
                return true;
            }
        }
        false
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
        let mut heaviest: Vec<u32> = (0..weights.len() as u32)
            .filter(|&number| self.record.is_none() && weights[number as usize] > 2.0)
            .collect();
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
        let mut has_work = true;
        let is_done = |repair: &Self| {
            repair.found.is_some() && repair.record.is_some_and(|record| record[board.objective] <= standing.least)
        };
        while has_work
            && self.state.work < until
            && !is_done(self)
            && (self.steps % STEPS_BETWEEN_CHECKS != 0 || !watch.is_over())
        {
            has_work = self.step();
        }
        if std::env::var("TRACE").is_ok_and(|own| own == "2") {
            eprintln!(
                "  repair steps {} costs {:?} absent {}",
                self.steps,
                &self.state.costs()[..3],
                self.state.places.iter().filter(|own| !own.is_somewhere()).count()
            );
        }
        let may_leave_out = || board.items.iter().any(|item| item.absence.iter().all(|price| price.level != HARD));
        if board.objective == VALUE && self.state.costs()[HARD] > 0 && !is_done(self) && may_leave_out() {
            self.salvage(watch);
        }
        let plan = self.found.take().map(|places| (placements(board, &places, self.previous), self.record));
        Report { plan, rows: self.suspects(), is_spent: !has_work, ..Report::default() }
    }
}
