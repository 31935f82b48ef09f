//! A search that works on what is broken, and minds it more the longer it stays so.
//!
//! Each step gets a missing item in (`inserting`), or works on a broken rule (`mending`). A concern that resists grows
//! heavier, so no dead end lasts. For a penalty it is `calming`, and for the fewest changes `homing`.

mod calming;
mod homing;
mod inserting;
mod mending;
mod suspects;

use crate::Placement;
use crate::solve::task::{Note, Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::{Costs, HARD, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Aspect, Board, Concern};
use crate::timetable::domains::spots::Place;
use crate::timetable::moves::chains::{Manner, Mover};
use crate::timetable::moves::frequency::Frequency;
use crate::timetable::moves::hand_out::{placements, places_of};
use crate::timetable::moves::scout::Scout;
use crate::timetable::moves::settle;
use crate::timetable::moves::state::State;
use crate::timetable::terms::ledger::Ledger;
use calming::Calming;
pub(super) use calming::Mood;
use std::sync::Arc;

/// About how many nanoseconds a try takes beside its move.
const EFFORT_OF_A_TRY: u64 = 40;
const WEIGHTS_PER_NANOSECOND: u64 = 2;
/// The usual cost on a level is the mean of so many.
const COSTS_SAMPLED: usize = 200;
/// Hardly any other worker can bring the first plan.
const SHARE_WITHOUT_PLAN: f64 = 1.5;
/// Those in the way move on, in chains that may reach across a whole school.
const PUSHING: Manner = Manner { longest_chain: 30, may_drop: false };

// These and the numbers of the two kinds of step were tuned on half of FET's example schools, by varying all at once at
// random. Anything from half to twice as much does about as well.
/// What a missing item gains in weight, times the root of the number of its cliques; and a rule that could not be mended.
/// Rules gain less, so that items get in by breaking them, and are then moved on.
const GAIN_OF_AN_ABSENCE: f32 = 1.2;
const GAIN_OF_A_RULE: f32 = 0.2;
/// After so many steps for each item, what the weights have gained shrinks to this part.
const STEPS_BEFORE_FADING: usize = 100;
const FADING: f32 = 0.9;
/// A usual cost on the last level weighs this much beside a broken rule, which has to come first.
const WEIGHT_OF_THE_GOAL: f32 = 0.3;
/// Missing items come first: a concern that is none is drawn again this often.
const REDRAWS: usize = 2;
/// Until there is a plan, a warm search also takes moves that weigh about this much more. That helps on the hardest
/// schools, and hinders on some easy ones.
const WARMTH: f32 = 1.5;

/// The plan that a homing repair returns to.
struct Home {
    places: Arc<[Place]>,
    /// For each level, the concerns that are broken there.
    broken: Vec<Vec<u32>>,
    /// On the last level.
    cost: i64,
    trips: u64,
    steps_left: u64,
}

pub(super) struct Repair<'b> {
    state: State<'b>,
    mover: Mover,
    scout: Scout,
    /// How often a chain gets a missing item in. In a school that is common; among exams, slow and rare.
    pushes: Frequency,
    /// Whether it seeks the value, and only people and whole resources can be in the way.
    has_only_clashes: bool,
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
    /// If it follows relaxed plans: the number of the last, and for each item whether that leaves it out.
    relaxed_plan: Option<u32>,
    is_barred: Vec<bool>,
    /// Whether its last turn found nothing to work on.
    is_idle: bool,
    share: f64,
    weight_of_the_goal: f32,
    warmth: f32,
    /// Whether it takes every row for one that must be placed.
    wants_all: bool,
    /// If it is to keep near the plan that it begins with; and that plan, from its first turn on.
    is_homing: bool,
    home: Option<Home>,
    calming: Option<Calming>,
}

impl<'b> Repair<'b> {
    pub fn new(board: &'b Board, start: &'b [Placement], previous: &'b [Placement], seed: u64, share: f64) -> Self {
        let state = State::new(board);
        let (broken, listed) = (vec![Vec::new(); board.objective + 1], vec![0; board.concerns]);

        let (mover, scout) = (Mover::new(&state, seed), Scout::new(&state));
        Self {
            mover,
            scout,
            pushes: Frequency::AT_FIRST,
            has_only_clashes: board.objective == VALUE && !board.has_loads && !board.has_rules_that_must_hold(),
            state,
            previous,
            start: Some(start),
            broken,
            listed,
            record: None,
            found: None,

            steps: 0,
            relaxed_plan: None,
            is_barred: Vec::new(),
            is_idle: false,
            share,
            weight_of_the_goal: WEIGHT_OF_THE_GOAL,
            warmth: 0.0,
            wants_all: false,
            is_homing: false,
            home: None,
            calming: None,
        }
    }

    pub fn calming(self, mood: Mood) -> Self {
        Self { calming: Some(Calming::new(mood)), weight_of_the_goal: mood.weight_of_the_goal, ..self }
    }

    pub fn homing(self) -> Self {
        Self { is_homing: true, ..self }
    }

    pub fn warm(self) -> Self {
        Self { warmth: WARMTH, ..self }
    }

    /// It then searches as if no row could be left out, and only while all may fit. The last few rows seldom get in
    /// unless rules may be broken for them.
    pub fn wanting_all(self) -> Self {
        Self { wants_all: true, ..self }
    }

    /// It then waits for a relaxed plan, and seeks resources for just the rows of that.
    pub fn following_relaxed_plans(self) -> Self {
        Self { relaxed_plan: Some(0), ..self }
    }

    /// Keeps the places that the relaxed plan has too, and fills in the rest at its starts where they have room.
    fn follow(&mut self, standing: &TaskStanding, watch: &Watch) {
        let (board, mut places) = (self.state.board, self.state.places.clone());
        let Note { stamp, content: starts } = &standing.notes.relaxed_plan;
        let start_of = |row: usize| Some(starts[starts.binary_search_by_key(&row, |own| own.0).ok()?].1);
        self.is_barred = board.items.iter().map(|item| start_of(item.row).is_none()).collect();
        for (item, place) in board.items.iter().zip(&mut places) {
            if place.is_somewhere() && start_of(item.row) != Some(board.spots.get(place.spot).start) {
                *place = Place::NOWHERE;
            }
        }
        self.state.load(&places, watch);
        settle::fill_at(&mut self.state, &mut self.mover, starts, watch);
        for level in HARD..=board.objective {
            for number in self.state.broken(level, watch) {
                self.list(number, level);
            }
        }
        self.relaxed_plan = Some(*stamp);
        self.note_if_best();
    }

    fn begin(&mut self, start: &[Placement], watch: &Watch) {
        let board = self.state.board;
        self.state.load(&places_of(board, start), watch);
        if start.is_empty() || self.state.costs()[HARD] > 0 {
            settle::fill(&mut self.state, &mut self.mover, false, watch);
        }
        let mut scales = Ledger::SAME_SCALES;
        for (level, scale) in scales.iter_mut().enumerate().take(board.objective + 1) {
            let broken = self.state.broken(level, watch);
            let sample = || broken.iter().step_by(broken.len().div_ceil(COSTS_SAMPLED).max(1));
            let costs = sample().map(|&number| self.state.cost_of(board.concern(number), level) as f32);
            let usual = if broken.is_empty() { 1.0 } else { costs.sum::<f32>() / sample().count() as f32 };
            *scale = match level {
                HARD => 1.0,
                VALUE => 1.0 / usual_value(board),
                _ if level < board.objective => 1.0 / usual,
                _ => self.weight_of_the_goal / usual,
            };
            for number in broken {
                self.list(number, level);
            }
        }
        self.state.begin_weighing(scales);
        if self.is_homing {
            self.settle_home();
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

    /// One that wants all rows draws from the missing ones and the broken rules alike.
    fn pick_broken(&mut self, pressing: usize) -> Option<(u32, Concern)> {
        loop {
            let others = if self.wants_all && pressing == HARD { self.broken[VALUE].len() } else { 0 };
            let own = self.broken[pressing].len();
            let drawn = (own + others > 0).then(|| self.mover.random.usize(..own + others))?;
            let (level, index) = if drawn < own { (pressing, drawn) } else { (VALUE, drawn - own) };
            self.state.work += EFFORT_OF_A_TRY;
            let number = self.broken[level][index];
            let concern = self.state.board.concern(number);
            let is_barred = matches!(concern, Concern::Item(item, Aspect::Absence) if self.is_barred.get(item as usize) == Some(&true));
            if !is_barred && self.state.cost_of(concern, level) > 0 {
                return Some((number, concern));
            }
            self.broken[level].swap_remove(index);
            self.listed[number as usize] &= !(1 << level);
        }
    }

    /// Returns whether there was anything to work on.
    fn step(&mut self) -> bool {
        let level = self.pressing_level();
        let is_at_goal = level == self.state.board.objective;
        // It calms down only while all rules hold, so that those which resist can still grow as heavy as need be.
        if is_at_goal && self.calming.as_mut().is_some_and(|own| own.goes_on(self.steps, &self.state)) {
            self.fade(FADING);
        }
        let Some(mut picked) = self.pick_broken(level) else { return false };
        for _ in 0..REDRAWS {
            if !matches!(picked.1, Concern::Item(_, Aspect::Absence)) {
                picked = self.pick_broken(level).unwrap_or(picked);
            }
        }
        match picked {
            (number, Concern::Item(item, Aspect::Absence)) if !self.state.board.is_reserve(item) => {
                let cliques = self.state.board.item(item).cliques.len().max(1);
                self.state.ledger.weights[number as usize] += GAIN_OF_AN_ABSENCE * (cliques as f32).sqrt();
                self.bring_in(item, level);
            }
            (number, concern) => {
                if !self.mend(concern) {
                    let calming = self.calming.as_ref().filter(|_| is_at_goal);
                    self.state.ledger.weights[number as usize] += calming.map_or(GAIN_OF_A_RULE, |own| own.gain);
                    self.perhaps_eject(concern);
                }
            }
        }
        self.steps += 1;
        if self.steps.is_multiple_of((STEPS_BEFORE_FADING * self.state.places.len()) as u64) {
            self.fade(FADING);
        }
        true
    }

    /// Keeps this part of what the weights have gained.
    fn fade(&mut self, part: f32) {
        self.state.work += self.state.ledger.weights.len() as u64 / WEIGHTS_PER_NANOSECOND;
        for weight in &mut self.state.ledger.weights {
            *weight = 1.0 + (*weight - 1.0) * part;
        }
        self.scout.grudges.fade(part);
    }

    /// Where rules stay broken, leaving rows out may give a plan.
    fn salvage(&mut self, watch: &Watch) {
        let mut state = self.state.clone();
        state.ledger.weights = Vec::new();
        if settle::shed(&mut state, &mut self.mover, watch) {
            settle::fill(&mut state, &mut self.mover, true, watch);
            if self.record.is_none_or(|record| *state.costs() < record) {
                (self.record, self.found) = (Some(*state.costs()), Some(state.places));
            }
        }
    }
}

fn usual_value(board: &Board) -> f32 {
    let values = || board.items.iter().flat_map(|item| &item.absence).filter(|price| price.level == VALUE);
    (values().map(|price| price.each as f32).sum::<f32>() / values().count().max(1) as f32).max(1.0)
}

impl Worker<Task<'_>> for Repair<'_> {
    fn name(&self) -> &'static str {
        "repair"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        let is_waiting = self.relaxed_plan.is_some_and(|own| {
            standing.notes.relaxed_plan.stamp == 0 || own == standing.notes.relaxed_plan.stamp && self.is_idle
        });
        let objective = self.state.board.objective;
        match standing.best_costs() {
            _ if is_waiting || (self.wants_all && standing.least() > 0) => 0.0,
            None => self.share.max(SHARE_WITHOUT_PLAN),
            Some(best) if self.is_homing && objective > VALUE => self.share * homing::need(best[objective]),
            _ => self.share,
        }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        let (board, until) = (self.state.board, self.state.work + round.work);
        self.record = self.record.into_iter().chain(standing.best_costs()).min();
        if let Some(start) = self.start.take() {
            self.begin(start, watch);
        }
        if self.relaxed_plan.is_some_and(|own| own != standing.notes.relaxed_plan.stamp) {
            self.follow(standing, watch);
        }
        let mut has_work = true;
        let least = standing.least();
        let is_done = |repair: &Self| {
            repair.found.is_some() && repair.record.is_some_and(|record| record[board.objective] <= least)
        };
        let mut looked = self.state.work;
        while has_work && self.state.work < until && !is_done(self) {
            has_work = self.step();
            self.perhaps_return(watch);
            if self.state.is_clock_due(looked) {
                if watch.is_over() {
                    break;
                }
                looked = self.state.work;
            }
        }

        let may_leave_out = || board.items.iter().any(|item| item.absence.iter().all(|price| price.level != HARD));
        if board.objective == VALUE && self.state.costs()[HARD] > 0 && !is_done(self) && may_leave_out() {
            self.salvage(watch);
        }
        if let Some((places, costs)) = self.found.take().zip(self.record) {
            standing.claim(costs, placements(board, &places, self.previous));
        }
        if let Some(suspects) = self.record.is_none().then(|| suspects::of(&self.state)).flatten() {
            standing.notes.suspects = Note::new(round.number, suspects);
        }
        self.is_idle = !has_work;
        Outlook::spent_if(!has_work && self.relaxed_plan.is_none())
    }
}
