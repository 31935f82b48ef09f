//! Measures time as rules do: in ticks or in slots, and all of it or only what is free.

use crate::model::calendar::Calendar;
use crate::model::people::People;
use crate::problem::fit::Problem;
use crate::support::distinct;
use crate::{Group, Span, Stock, Time};

/// Counts the time that lies in some spans.
pub(crate) struct Gauge {
    spans: Vec<Span>,
    /// For each span, the length of those before it.
    before: Vec<i64>,
}

impl Gauge {
    fn new(spans: Vec<Span>) -> Self {
        let mut total = 0;
        let before = spans.iter().map(|span| {
            total += span.end - span.start;
            total - (span.end - span.start)
        });
        Self { before: before.collect(), spans }
    }

    /// Each slot counts 1, when it begins.
    fn of_slots(slots: impl Iterator<Item = Span>) -> Self {
        Self::new(slots.map(|slot| Span { end: slot.start + 1, ..slot }).collect())
    }

    /// How much lies before this time.
    pub fn reading(&self, time: Time) -> i64 {
        let last = self.spans.partition_point(|span| span.start < time).checked_sub(1);
        last.map_or(0, |last| self.before[last] + time.min(self.spans[last].end) - self.spans[last].start)
    }

    pub fn length(&self, span: Span) -> i64 {
        self.reading(span.end) - self.reading(span.start)
    }
}

/// The calendars of a problem, within the time that its rows could take.
pub(crate) struct Gauges<'a> {
    problem: &'a Problem,
    horizon: Span,
    calendars: Vec<Calendar>,
    calendar_of: Vec<u32>,
    people: People,
    slots: Vec<Span>,
    has_changeovers: bool,
    closed_for_all: Vec<Span>,
    in_ticks: Gauge,
    in_slots: Gauge,
}

impl<'a> Gauges<'a> {
    /// In `stock`, wholes have the closures of their parts, and people and the members that they are have each other's.
    pub fn new(problem: &'a Problem, stock: &Stock, horizon: Span) -> Self {
        let rulebook = &problem.rulebook;
        let (calendars, calendar_of) = Calendar::of_stock(stock);
        let of_units = stock.resources.iter().zip(&calendar_of).filter(|(resource, _)| resource.pool.is_none());
        let closed = distinct(of_units.map(|(_, &number)| number))
            .into_iter()
            .map(|number| calendars[number as usize].closed_during(horizon));
        let open = closed.flat_map(|closed| horizon.outside(closed.collect()));
        let closed_for_all = horizon.outside(open.collect());
        let slots = rulebook.slots.as_ref().map_or(Vec::new(), |slots| slots.during(rulebook.days.as_ref(), horizon));
        let (in_ticks, in_slots) = (Gauge::new(vec![horizon]), Gauge::of_slots(slots.iter().copied()));
        let people = People::new(stock);
        Self {
            problem,
            horizon,
            calendars,
            calendar_of,
            people,
            slots,
            has_changeovers: !rulebook.slots_overlap(),
            closed_for_all,
            in_ticks,
            in_slots,
        }
    }

    pub fn of_all_time(&self, is_in_slots: bool) -> &Gauge {
        if is_in_slots { &self.in_slots } else { &self.in_ticks }
    }

    /// The times that are closed for a group alone, in order.
    pub fn closed_for(&self, group: &Group) -> Vec<Span> {
        let of_resource = group.resource.map(|resource| &self.calendars[self.calendar_of[resource] as usize]);
        let of_people = group.people.iter().filter_map(|&person| self.people.calendar(person as u32));
        Span::joined(of_people.chain(of_resource).flat_map(|own| own.closed_during(self.horizon)).collect())
    }

    /// Counts neither what is closed for all, nor `closed`, nor what lies between slots.
    pub fn of_free_time(&self, closed: &[Span], is_in_slots: bool) -> Gauge {
        let mut not_free = [&self.closed_for_all, closed].concat();
        if self.problem.rulebook.slots.is_some() {
            not_free.extend(self.horizon.outside(self.slots.clone()));
        }
        let free = Gauge::new(self.horizon.outside(not_free));
        if !is_in_slots {
            return free;
        }
        Gauge::of_slots(self.slots.iter().copied().filter(|&slot| free.length(slot) == slot.end - slot.start))
    }

    /// Until when a row that starts would carry on the run of one that is held until `end`.
    pub fn run_goes_on_until(&self, end: Time) -> Time {
        let (rulebook, after_gap) = (&self.problem.rulebook, end + self.problem.stock.gap);
        let next = self.slots.partition_point(|slot| slot.start < end);
        let Some((last, next)) = next.checked_sub(1).map(|last| self.slots[last]).zip(self.slots.get(next)) else {
            return after_gap;
        };
        let closure = self.closed_for_all.get(self.closed_for_all.partition_point(|closed| closed.end <= end));
        let is_changeover = self.has_changeovers
            && rulebook.day_of(last.start) == rulebook.day_of(next.start)
            && closure.is_none_or(|closed| closed.start >= next.start);
        if is_changeover { after_gap.max(next.start) } else { after_gap }
    }
}
