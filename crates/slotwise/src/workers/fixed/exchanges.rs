//! Local search on single units, for plans in which pins and closures leave room only in pieces.
//!
//! Two units can exchange a chain of rows that overlap each other, which moves their idle time about and keeps the plan
//! valid. A row that is left out gets a unit, and exchanges gather idle time there until it fits. Where none helps, a
//! random one changes what the next can do, or the row takes the place of one that is worth no more.

use crate::model::{Instance, Plan, Seat, seating};
use crate::support::limits::Watch;
use crate::{Span, Time};
use fastrand::Rng;
use std::ops::Range;

/// Longer chains nearly always hold a row that cannot move.
const LONGEST_CHAIN: usize = 40;
/// How many units are looked at in one step.
const MOST_UNITS: usize = 256;
/// The steps that a row gets before it is another's turn: to find room, and to take another row's.
const STEPS_PER_ROW: usize = 24;
const STEPS_PER_TRADE: usize = 4;
/// The work of looking at one row of a unit.
const WORK_PER_ROW: u64 = 40;

pub(crate) struct Exchanges<'a> {
    instance: &'a Instance,
    class_of: Vec<u32>,
    first_unit: Vec<usize>,
    /// The rows of each unit, in order.
    uses: Vec<Vec<(Span, usize)>>,
    /// The exchanges that would take back those that were made, in the same order.
    journal: Vec<([usize; 2], ExchangeChain)>,
    random: Rng,
    work: u64,
}

/// The rows that two units exchange.
type ExchangeChain = [Range<usize>; 2];

fn shared(first: Span, second: Span) -> Time {
    first.end.min(second.end).saturating_sub(first.start.max(second.start)).max(0)
}

impl<'a> Exchanges<'a> {
    pub fn new(instance: &'a Instance, plan: &Plan, seed: u64) -> Self {
        let (mut class_of, mut first_unit) = (Vec::new(), vec![0]);
        for (class, &units) in (0..).zip(&instance.capacity) {
            class_of.extend((0..instance.len().min(units as usize)).map(|_| class));
            first_unit.push(class_of.len());
        }
        let (mut uses, units, timeline) =
            (vec![Vec::new(); class_of.len()], seating::units(instance, plan), instance.timeline());
        for row in (0..instance.len()).map(|position| timeline.row(position)) {
            if let Some(seat) = plan[row] {
                uses[first_unit[seat.class as usize] + units[row] as usize].push((instance.reach(row), row));
            }
        }
        Self { instance, class_of, first_unit, uses, journal: Vec::new(), random: Rng::with_seed(seed), work: 0 }
    }

    /// Tries to bring in the `waiting` rows, in turn, until `wanted` value is gained or the work is done.
    pub fn run(mut self, waiting: Vec<usize>, mut wanted: i64, work: u64, watch: &Watch) -> Plan {
        let mut waiting = std::collections::VecDeque::from(waiting);
        while wanted > 0 && self.work < work && !watch.is_over() {
            let Some(row) = waiting.pop_front() else { break };
            let left_out = self.bring_in(row);
            wanted -= self.instance.rows[row].value - left_out.map_or(0, |other| self.instance.rows[other].value);
            waiting.extend(left_out);
        }
        let mut plan = vec![None; self.instance.len()];
        for (uses, &class) in self.uses.iter().zip(&self.class_of) {
            for &(span, row) in uses.iter() {
                plan[row] = Some(Seat { class, start: span.start });
            }
        }
        plan
    }

    fn during(&self, unit: usize, span: Span) -> Range<usize> {
        let uses = &self.uses[unit];
        let first = uses.partition_point(|(own, _)| own.end <= span.start);
        first..first + uses[first..].iter().take_while(|(own, _)| own.start < span.end).count()
    }

    /// How much of the span these rows of a unit take.
    fn taken(&self, unit: usize, rows: Range<usize>, span: Span) -> Time {
        self.uses[unit][rows].iter().map(|&(own, _)| shared(own, span)).sum()
    }

    fn suits(&self, row: usize, start: Time, unit: usize) -> bool {
        self.instance.window_of(row, Seat { class: self.class_of[unit], start }).is_some()
    }

    /// Returns the row that is left out afterwards, if any: this one, or one whose place it took.
    fn bring_in(&mut self, row: usize) -> Option<usize> {
        let span = self.instance.reach(row);
        let classes = self.instance.choices(row).map(|(class, _)| class as usize);
        let own: Vec<usize> = classes.flat_map(|class| self.first_unit[class]..self.first_unit[class + 1]).collect();
        // Where all its units are taken, only a row that leaves for another can make room, which one step finds.
        let full = self.full_during(span, &own);
        if self.insert(row, &own, if full.is_some() { 1 } else { STEPS_PER_ROW }) {
            return None;
        }
        let Some((unit, at)) = self.rival(row, &own, full) else { return Some(row) };
        self.journal.clear();
        let rival = self.uses[unit].remove(at);
        if self.insert(row, &own, STEPS_PER_TRADE) {
            return Some(rival.1);
        }
        for (units, chain) in std::mem::take(&mut self.journal).into_iter().rev() {
            self.exchange(units, chain);
        }
        self.uses[unit].insert(at, rival);
        Some(row)
    }

    /// From the first to the last time in the span at which all these units are taken.
    fn full_during(&mut self, span: Span, units: &[usize]) -> Option<Span> {
        let mut idle = Vec::new();
        for &unit in units {
            let mut from = span.start;
            for &(own, _) in &self.uses[unit][self.during(unit, span)] {
                idle.extend((from < own.start).then_some((from, own.start)));
                from = own.end;
            }
            idle.extend((from < span.end).then_some((from, span.end)));
        }
        self.work += 2 * WORK_PER_ROW * units.len() as u64;
        idle.sort_unstable();
        let (mut idle_until, mut full) = (span.start, None::<Span>);
        for (start, end) in idle.into_iter().chain([(span.end, span.end)]) {
            if idle_until < start {
                full = Some(Span { start: full.map_or(idle_until, |full| full.start), end: start });
            }
            idle_until = idle_until.max(end);
        }
        full
    }

    /// A row on these units that is worth no more and covers the `full` time; by chance, but the longer the likelier.
    fn rival(&mut self, row: usize, units: &[usize], full: Option<Span>) -> Option<(usize, usize)> {
        let (rows, span) = (&self.instance.rows, self.instance.reach(row));
        let mut best = None;
        for &unit in units {
            for at in self.during(unit, full.unwrap_or(span)) {
                let (own, rival) = self.uses[unit][at];
                let covers = full.is_none_or(|full| own.start <= full.start && full.end <= own.end);
                if covers && !rows[rival].required && rows[rival].value <= rows[row].value {
                    let chance = rows[rival].length as f64 * self.random.f64().powi(2);
                    best = best.max(Some((chance.to_bits(), unit, at)));
                }
            }
        }
        self.work += WORK_PER_ROW * units.len() as u64;
        best.map(|(_, unit, at)| (unit, at))
    }

    /// Tries to make room for the row on one of its `own` units.
    fn insert(&mut self, row: usize, own: &[usize], steps: usize) -> bool {
        let span = self.instance.reach(row);
        for step in 1..=steps {
            let taken: Vec<Time> =
                (0..self.uses.len()).map(|unit| self.taken(unit, self.during(unit, span), span)).collect();
            self.work += WORK_PER_ROW * taken.len() as u64;
            let mut with_room: Vec<usize> =
                (0..taken.len()).filter(|&unit| taken[unit] < span.end - span.start).collect();
            self.random.shuffle(&mut with_room);
            with_room.truncate(MOST_UNITS);
            let noisy = |&&unit: &&usize| (taken[unit] as f64 * (1.0 + self.random.f64())).to_bits();
            let Some(&unit) = own.iter().min_by_key(noisy).filter(|_| !with_room.is_empty()) else { break };
            if self.gather(unit, span, &with_room) {
                let place = self.during(unit, span).start;
                self.uses[unit].insert(place, (span, row));
                return true;
            }
            with_room.retain(|unit| own.contains(unit));
            if step < steps && !with_room.is_empty() {
                self.shake(span, own, &with_room);
            }
        }
        false
    }

    /// Brings idle time from other units to this one for as long as that helps. Returns whether the span is free.
    fn gather(&mut self, unit: usize, span: Span, with_room: &[usize]) -> bool {
        loop {
            let blocking = self.during(unit, span);
            if blocking.is_empty() {
                return true;
            }
            let mut pairs = with_room
                .iter()
                .filter(|&&other| other != unit)
                .flat_map(|&other| blocking.clone().map(move |at| (other, at)));
            let helpful = pairs.find_map(|(other, at)| {
                let chain = self.chain([unit, other], at)?;
                (self.taken(other, chain[1].clone(), span) < self.taken(unit, chain[0].clone(), span))
                    .then_some((other, chain))
            });
            let Some((other, chain)) = helpful else { return false };
            self.exchange([unit, other], chain);
        }
    }

    /// Makes a few random exchanges near the span with units that have idle time there.
    fn shake(&mut self, span: Span, own: &[usize], with_room: &[usize]) {
        const TRIES: usize = 48;
        for _ in 0..TRIES {
            let units = [own[self.random.usize(..own.len())], with_room[self.random.usize(..with_room.len())]];
            let near = self.during(units[0], span);
            let near = near.start.saturating_sub(2)..self.uses[units[0]].len().min(near.end + 2);
            if units[0] != units[1] && !near.is_empty() {
                let at = self.random.usize(near);
                if let Some(chain) = self.chain(units, at) {
                    self.exchange(units, chain);
                }
            }
        }
    }

    /// The rows that must change sides together with the first unit's row `at`, if all of them may.
    fn chain(&mut self, units: [usize; 2], at: usize) -> Option<ExchangeChain> {
        let mut span = self.uses[units[0]][at].0;
        let empty = self.during(units[1], span).start;
        let mut chain = [at..at, empty..empty];
        loop {
            let known = chain[0].len() + chain[1].len();
            for side in 0..2 {
                let rows = self.during(units[side], span);
                for (index, &(own, row)) in self.uses[units[side]].iter().enumerate().take(rows.end).skip(rows.start) {
                    self.work += WORK_PER_ROW;
                    if !chain[side].contains(&index) && !self.suits(row, own.start, units[1 - side]) {
                        return None;
                    }
                    span = Span { start: span.start.min(own.start), end: span.end.max(own.end) };
                }
                chain[side] = rows;
            }
            match chain[0].len() + chain[1].len() {
                length if length == known => return Some(chain),
                length if length > LONGEST_CHAIN => return None,
                _ => {}
            }
        }
    }

    fn exchange(&mut self, units: [usize; 2], [first, second]: ExchangeChain) {
        self.journal.push((units, [first.start..first.start + second.len(), second.start..second.start + first.len()]));
        let coming = self.uses[units[1]][second.clone()].to_vec();
        let going: Vec<_> = self.uses[units[0]].splice(first, coming).collect();
        self.uses[units[1]].splice(second, going);
    }
}
