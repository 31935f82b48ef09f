//! A quick plan for rows at fixed times, however many classes pins and closures make. Takes O(n log n).
//!
//! Pinned rows and closures *claim* their units first. The others come in order of start, and each takes the free unit
//! whose next claim leaves the least room to spare, in the plainest kind that has one. A row that finds none takes the
//! place of the row that would hold a suitable unit longest, if that is worth no more.

use crate::model::kinds::Kinds;
use crate::model::{Instance, Plan, Seat};
use crate::{Span, Time};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// How many rows that end late are asked whether they could give way.
const MOST_ASKED: usize = 8;

struct Unit {
    class: u32,
    /// The pinned rows that are still to come, the next last.
    pinned: Vec<Span>,
    /// The row that holds it, unless a claim does.
    holder: Option<usize>,
}

/// The units of one kind.
#[derive(Default)]
struct Pool {
    /// By the time up to which a row may hold them.
    free: BTreeSet<(Time, u32)>,
    /// By the time at which they are free again.
    taken: BTreeSet<(Time, u32)>,
}

struct Sweep<'a> {
    instance: &'a Instance,
    units: Vec<Unit>,
    pools: Vec<Pool>,
    plan: Plan,
}

/// With `wanted`, only the rows that have a kind there are seated, and in that kind if it has room.
pub(crate) fn solve(instance: &Instance, kinds: &Kinds, wanted: Option<&Plan>) -> Plan {
    let timeline = instance.timeline();
    let rows = || {
        (0..instance.len())
            .map(|position| timeline.row(position))
            .filter(|&row| wanted.is_none_or(|plan| plan[row].is_some()))
    };
    let pin = |row: usize| match instance.windows(row) {
        [only] => kinds.pin(only),
        _ => None,
    };
    let mut sweep = Sweep::new(instance, kinds);
    sweep.seat_pinned(rows().filter_map(|row| Some((row, pin(row)?))));
    for row in rows().filter(|&row| pin(row).is_none()) {
        let own = instance
            .windows(row)
            .iter()
            .filter(|window| kinds.pin(window).is_none())
            .flat_map(|window| kinds.of(window));
        let first_choice =
            wanted.and_then(|plan| plan[row]).map(|seat| seat.class).filter(|kind| own.clone().any(|own| own == kind));
        if !first_choice.iter().chain(own.clone()).any(|&kind| sweep.take_free(row, kind)) {
            sweep.displace(row, own.copied());
        }
    }
    sweep.plan
}

impl<'a> Sweep<'a> {
    fn new(instance: &'a Instance, kinds: &Kinds) -> Self {
        let mut pools: Vec<Pool> = (0..kinds.len()).map(|_| Pool::default()).collect();
        let mut units = Vec::new();
        for (class, &capacity) in (0..).zip(&instance.capacity) {
            for _ in 0..instance.len().min(capacity as usize) {
                pools[kinds.of_class[class as usize] as usize].taken.insert((Time::MIN, units.len() as u32));
                units.push(Unit { class, pinned: Vec::new(), holder: None });
            }
        }
        Self { instance, units, pools, plan: vec![None; instance.len()] }
    }

    /// Of pinned rows that clash, the required ones win, and then those that end first.
    fn seat_pinned(&mut self, rows: impl Iterator<Item = (usize, u32)>) {
        let instance = self.instance;
        let mut rows: Vec<(usize, u32)> = rows.filter(|&(row, _)| instance.choices(row).next().is_some()).collect();
        rows.sort_by_key(|&(row, _)| (!instance.rows[row].required, instance.reach(row).end));
        let mut seated = BTreeSet::<(u32, Span)>::new();
        for (row, class) in rows {
            let span = instance.reach(row);
            let latest = seated.range(..(class, Span { start: span.end, end: Time::MIN })).next_back();
            if latest.is_none_or(|&(own, other)| own != class || other.end <= span.start) {
                seated.insert((class, span));
                self.plan[row] = Some(Seat { class, start: span.start });
            }
        }
        for (class, span) in seated.into_iter().rev() {
            let unit = self.units.partition_point(|unit| unit.class < class);
            self.units[unit].pinned.push(span);
        }
    }

    /// The next claim on a unit that has not ended by `now`. A row may hold it until the claim's start.
    fn next_claim(&mut self, unit: u32, now: Time) -> Span {
        let Unit { class, pinned, .. } = &mut self.units[unit as usize];
        while pinned.pop_if(|span| span.end <= now).is_some() {}
        let closure = self.instance.closures.as_ref().and_then(|closures| {
            let span = closures.calendar(*class).next_closure(now)?;
            Some(Span { start: span.start.saturating_add(closures.gap), ..span })
        });
        pinned.last().copied().into_iter().chain(closure).min().unwrap_or(Span { start: Time::MAX, end: Time::MAX })
    }

    /// Frees the units of a kind whose rows and claims have ended by `now`.
    fn catch_up(&mut self, kind: usize, now: Time) {
        let gap = self.instance.closures.as_ref().map_or(0, |closures| closures.gap);
        loop {
            let pool = &mut self.pools[kind];
            let is_due = |set: &BTreeSet<(Time, u32)>, by: Time| set.first().is_some_and(|&(time, _)| time <= by);
            let due = if is_due(&pool.taken, now) {
                pool.taken.pop_first()
            } else if is_due(&pool.free, now.saturating_add(gap)) {
                pool.free.pop_first()
            } else {
                None
            };
            let Some((_, unit)) = due else { return };
            let claim = self.next_claim(unit, now);
            self.units[unit as usize].holder = None;
            if claim.start <= now.saturating_add(gap) {
                self.pools[kind].taken.insert((claim.end, unit));
            } else {
                self.pools[kind].free.insert((claim.start, unit));
            }
        }
    }

    fn seat(&mut self, row: usize, kind: usize, unit: u32) {
        let Span { start, end } = self.instance.reach(row);
        self.pools[kind].taken.insert((end, unit));
        self.units[unit as usize].holder = Some(row);
        self.plan[row] = Some(Seat { class: self.units[unit as usize].class, start });
    }

    fn take_free(&mut self, row: usize, kind: u32) -> bool {
        let (span, kind) = (self.instance.reach(row), kind as usize);
        self.catch_up(kind, span.start);
        let Some(&(until, unit)) = self.pools[kind].free.range((span.end, 0)..).next() else { return false };
        self.pools[kind].free.remove(&(until, unit));
        self.seat(row, kind, unit);
        true
    }

    fn displace(&mut self, row: usize, kinds: impl Iterator<Item = u32>) {
        let (rows, end) = (&self.instance.rows, self.instance.reach(row).end);
        let worth = |row: usize| (rows[row].required, rows[row].value);
        let latest = kinds.flat_map(|kind| {
            self.pools[kind as usize].taken.iter().rev().take(MOST_ASKED).map(move |&taken| (taken, kind))
        });
        let gives_way = |((until, unit), kind): ((Time, u32), u32)| {
            let holder = self.units[unit as usize]
                .holder
                .filter(|&holder| until >= end && (worth(holder), end) < (worth(row), until))?;
            Some((worth(holder), Reverse(until), unit, kind, holder))
        };
        if let Some((_, Reverse(until), unit, kind, holder)) = latest.filter_map(gives_way).min() {
            self.pools[kind as usize].taken.remove(&(until, unit));
            self.plan[holder] = None;
            self.seat(row, kind as usize, unit);
        }
    }
}
