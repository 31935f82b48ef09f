//! Simulated annealing among the plans that keep every rule, or if it is lenient also through those that break a few.

use super::cooling::{Cooling, between};
use super::round_robin::RoundRobin;
use crate::Placement;
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::{Costs, HARD, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;
use crate::timetable::moves::chains::{Manner, Mover, chance_of_class};
use crate::timetable::moves::hand_out::{placements, places_of};
use crate::timetable::moves::reseating::Reseater;
use crate::timetable::moves::state::State;

/// About how many nanoseconds a try takes beside its move.
const EFFORT_OF_A_TRY: u64 = 30;
/// And for each game, to draw a round robin.
const EFFORT_OF_DRAWING: u64 = 40_000;
const TRIES_AT_ONE_TEMPERATURE: u32 = 256;
/// The first cooling gets this much work for each item.
const FIRST_WORK_PER_ITEM: u64 = 20_000;
/// The temperatures follow from the rises in cost of so many tries.
const TRIES_SAMPLED: usize = 2000;
/// One in so many rises is below the median, and below a small one.
const MEDIAN: usize = 2;
const SMALL: usize = 50;

/// Many moves are a plain swap, which is cheap. Exams hardly move but in long chains.
const SHORT_CHAIN: usize = 2;
const LONG_CHAIN: usize = 40;
const CHANCE_OF_A_LONG_CHAIN: f32 = 0.45;

/// On a board with loads, so many moves reseat those in the way. Each goes on from a missing row to one in its way with
/// the second chance, again and again.
const CHANCE_OF_RESEATING: f32 = 0.7;
const CHANCE_OF_A_RIVAL: f32 = 0.5;

/// A lenient cooling allows ever less to be broken, and from this part of it on nothing.
const END_OF_LENIENCY: f64 = 0.95;
/// The fine rises while more is broken, and else falls: over a whole cooling by e to this power at most. A quicker rise
/// would tear up a good plan for the sake of one rule.
const PACE_OF_THE_FINE: f64 = 40.0;
/// It stays between so many times the temperature, and so many times the first temperature.
const LEAST_FINE: f64 = 2.0;
const GREATEST_FINE: f64 = 1000.0;

/// How a search anneals. Neither hot nor cool suits all problems, so both run.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Temper {
    /// The first temperature as a part of the median rise in cost, and the last as a part of a small rise.
    hottest: f64,
    coldest: f64,
    /// If it is lenient: by how much the rules may be broken at first, for each item.
    leniency: Option<f64>,
}

impl Temper {
    /// For problems with many clashes, where good plans lie far apart.
    pub const HOT: Self = Self { hottest: 3.0, coldest: 0.5, leniency: None };
    /// Where rules that must hold bar most moves. Breaking them for a while does what heat would do.
    pub const LENIENT: Self = Self { hottest: 0.18, coldest: 0.22, leniency: Some(0.2) };
    /// For a plan that has a good order but breaks a few rules.
    pub const MENDING: Self = Self { hottest: 0.06, coldest: 0.15, leniency: Some(0.05) };
    /// For the value on a board with loads, where most rises are the loss of one row.
    pub const PACKING: Self = Self { hottest: 0.15, coldest: 0.04, leniency: None };
    /// For large ones, where the time only allows for going downhill.
    pub const COOL: Self = Self { hottest: 0.3, coldest: 0.03, leniency: None };
}

/// A cooling with its temperatures.
struct Schedule {
    cooling: Cooling,
    /// The part of it that was over at the last look.
    done: f64,
    hottest: f64,
    coldest: f64,
}

pub(super) struct Anneal<'b> {
    state: State<'b>,
    mover: Mover,
    reseater: Reseater,
    previous: &'b [Placement],
    schedule: Option<Schedule>,
    /// The best costs that it knows of, and the places if it has found them itself in this turn.
    record: Costs,
    found: Option<Vec<Place>>,
    /// Whether the plan at hand has those costs, and is not yet copied.
    is_at_record: bool,
    share: f64,
    temper: Temper,
    /// What it feels for each unit by which a rule is broken. `None` if it breaks none.
    fine: Option<f64>,
    /// If there is one, each cooling begins with a new draw, and not with the best plan.
    round_robin: Option<RoundRobin<'b>>,
}

impl<'b> Anneal<'b> {
    pub fn new(board: &'b Board, previous: &'b [Placement], temper: Temper, seed: u64, share: f64) -> Self {
        let state = State::new(board);

        Self {
            mover: Mover::new(&state, seed),
            reseater: Reseater::default(),
            state,
            previous,
            schedule: None,
            record: Costs::default(),
            found: None,
            is_at_record: false,
            share,
            temper,
            round_robin: None,
            fine: None,
        }
    }

    pub fn of_draws(self, round_robin: RoundRobin<'b>) -> Self {
        Self { round_robin: Some(round_robin), ..self }
    }

    /// Those in the way of a random item move on in a chain.
    #[inline]
    fn push(&mut self) -> Option<()> {
        let board = self.state.board;
        let item = self.mover.random.u32(..board.items.len() as u32);

        if let Some(is_made) = self.mover.perhaps_exchange(&mut self.state, item) {
            return is_made.then_some(());
        }
        let is_placed = self.state.place(item).is_somewhere();
        let chance_of_class = chance_of_class(board.item(item).minds_class || !is_placed || board.has_loads);
        let aim = self.mover.random_aim(&self.state, item, chance_of_class)?;
        let is_long = self.mover.random.f32() < CHANCE_OF_A_LONG_CHAIN;
        let longest_chain = if is_long { LONG_CHAIN } else { SHORT_CHAIN };
        self.mover.shift(&mut self.state, item, aim, Manner { longest_chain, may_drop: !is_placed }).then_some(())
    }

    /// Works on a missing row, or on one in its way, or in the way of that.
    fn reseat(&mut self) -> Option<()> {
        let Self { state, mover, reseater, .. } = self;
        let missing =
            reseater.pick_missing(state, mover).filter(|_| state.board.objective == VALUE || mover.random.bool());
        let mut item = missing.unwrap_or_else(|| mover.random.u32(..state.board.items.len() as u32));
        while missing.is_some() && mover.random.f32() < CHANCE_OF_A_RIVAL {
            item = Reseater::pick_rival(state, mover, item).unwrap_or(item);
        }

        let aim = mover.random_aim(state, item, 1.0)?;
        reseater.shift(state, mover, item, aim).then_some(())
    }

    /// Makes a random move, and returns its rise in cost if it keeps the rules and the earlier levels.
    #[inline]
    fn try_move(&mut self) -> Option<i64> {
        let board = self.state.board;
        self.state.work += EFFORT_OF_A_TRY;
        if board.has_loads && self.mover.random.f32() < CHANCE_OF_RESEATING {
            self.reseat()?
        } else {
            self.push()?
        }
        let (costs, old) = (self.state.costs(), self.state.old_costs());
        let kept = usize::from(self.fine.is_some())..board.objective;
        if costs[kept.clone()] > old[kept.clone()] {
            self.state.take_back();
            return None;
        }
        Some(if costs[kept.clone()] < old[kept] { 0 } else { costs[board.objective] - old[board.objective] })
    }

    fn run_at(&mut self, temperature: f64) {
        let began = self.state.work;
        for _ in 0..TRIES_AT_ONE_TEMPERATURE {
            if self.state.is_clock_due(began) {
                return;
            }
            let Some(rise) = self.try_move() else { continue };
            let broken = self.state.costs()[HARD] - self.state.old_costs()[HARD];
            let felt = rise as f64 + self.state.ledger.tilt + self.fine.map_or(0.0, |fine| fine * broken as f64);
            if felt > 0.0 && felt > -temperature * self.mover.random.f64().ln() {
                self.state.take_back();
                continue;
            }
            if (rise > 0 || broken > 0) && std::mem::take(&mut self.is_at_record) {
                self.found = Some(self.state.old_places());
            }
            self.state.keep();
            if self.state.board.has_loads {
                self.reseater.note_ejected(&self.state, &self.mover);
            }
            if *self.state.costs() < self.record {
                (self.record, self.is_at_record) = (*self.state.costs(), true);
            }
        }
    }

    /// Begins the next cooling from the best plan. `None` if that is not on its board.
    fn next_cooling(&mut self, standing: &TaskStanding, watch: &Watch) -> Option<Schedule> {
        let board = self.state.board;
        let best = self.found.clone().or_else(|| standing.has_plan().then(|| places_of(board, &standing.plan)))?;
        let own = self.state.places.clone();
        self.state.load(&best, watch)?;
        if self.state.costs()[HARD] > 0 {
            self.schedule.as_ref()?;
            self.state.load(&own, watch)?;
        }
        if let Some(round_robin) = &self.round_robin {
            self.state.load(&round_robin.places(&mut self.mover, watch), watch)?;
            self.state.work += EFFORT_OF_DRAWING * board.items.len() as u64;
        }
        let is_lenient = self.temper.leniency.is_some();
        self.fine = is_lenient.then_some(0.0);

        self.reseater.take_stock(&self.state);
        let mut rises = Vec::new();
        let began = self.state.work;
        for _ in 0..TRIES_SAMPLED {
            (!self.state.is_late(began, watch)).then_some(())?;
            rises.extend(self.try_move().filter(|&rise| rise > 0));
            self.state.take_back();
        }
        rises.sort_unstable();
        let least_value = || {
            board
                .items
                .iter()
                .flat_map(|item| &item.absence)
                .filter(|price| price.level == VALUE)
                .map(|price| price.each)
                .min()
        };
        let rise_at = |part: usize| rises.get(rises.len() / part).copied().or_else(least_value).unwrap_or(1) as f64;
        let (hottest, coldest) = (self.temper.hottest * rise_at(MEDIAN), self.temper.coldest * rise_at(SMALL));

        self.fine = is_lenient.then_some(hottest);
        let last = self.schedule.as_ref().map(|last| &last.cooling);
        let cooling =
            Cooling::after(last, FIRST_WORK_PER_ITEM * board.items.len() as u64, self.state.work, watch.remaining());
        Some(Schedule { cooling, done: 0.0, hottest: hottest.max(coldest), coldest })
    }

    /// Makes some tries at the temperature of the moment. `None` once the cooling is over.
    fn cool(&mut self) -> Option<()> {
        let schedule = self.schedule.as_mut()?;
        let done = schedule.cooling.done(self.state.work)?;
        let temperature = between(schedule.hottest, schedule.coldest, done);
        let step = done - std::mem::replace(&mut schedule.done, done);
        if let Some((fine, leniency)) = self.fine.zip(self.temper.leniency) {
            let allowed = leniency * self.state.places.len() as f64 * (1.0 - done / END_OF_LENIENCY).max(0.0);
            let direction = if self.state.costs()[HARD] as f64 > allowed { 1.0 } else { -1.0 };
            let fine = fine * (direction * PACE_OF_THE_FINE * step).exp();
            self.fine = Some(fine.min(GREATEST_FINE * schedule.hottest).max(LEAST_FINE * temperature));
        }
        self.run_at(temperature);
        Some(())
    }

    fn save_record(&mut self) {
        if std::mem::take(&mut self.is_at_record) {
            self.found = Some(self.state.places.clone());
        }
    }
}

impl Worker<Task<'_>> for Anneal<'_> {
    fn name(&self) -> &'static str {
        "annealing"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        if standing.has_plan() && !self.state.places.is_empty() { self.share } else { 0.0 }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        let (board, until) = (self.state.board, self.state.work + work);
        self.record = standing.costs();

        while self.state.work < until && self.record[board.objective] > standing.least() && !watch.is_over() {
            if self.cool().is_some() {
                continue;
            }
            self.save_record();
            let Some(schedule) = self.next_cooling(standing, watch) else { break };
            self.schedule = Some(schedule);
        }
        self.save_record();
        if let Some(places) = self.found.take() {
            standing.claim(self.record, placements(board, &places, self.previous));
        }
        Outlook::Open
    }
}
