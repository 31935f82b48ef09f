//! The people of a problem: who goes together, and when they are busy.

use super::calendar::Calendar;
use crate::{Closure, Repeating, Span, Stock, Time};
use rustc_hash::FxHashMap;

/// Calendars that repeat may never be open together. The search for such a time goes through this many changes of the
/// clock, which for a real zone is over 30 years, and then gives up.
const CLOCK_CHANGES_TRIED: usize = 64;

/// The people of a row.
#[derive(Default)]
pub(crate) struct Crew {
    pub people: Vec<u32>,
    /// The distinct calendars of those who are ever busy.
    calendars: Vec<u32>,
}

pub(crate) struct People {
    crews: Vec<Crew>,
    numbers: FxHashMap<Vec<u32>, u32>,
    calendars: Vec<Calendar>,
    calendar_of: Vec<Option<u32>>,
    pub gap: Time,
    cycle: Option<Cycle>,
}

/// From when on, and how, all calendars only repeat.
struct Cycle {
    from: Time,
    period: Time,
    clock_changes: Vec<Time>,
}

impl People {
    pub fn new(stock: &Stock) -> Self {
        // A person's busy times are the closures of a resource that stands for them.
        let mut stand_in = Stock::like(stock.people.len());
        stand_in.repeating = stock.repeating.as_ref().map(|rule| Repeating {
            clock_changes: rule.clock_changes.clone(),
            ..Repeating::new(rule.period, Vec::new())
        });
        for (index, person) in stock.people.iter().enumerate() {
            let closure = |span: &Span| Closure::new(span.start, span.end, Some(index));
            stand_in.closures.extend(person.busy.iter().map(closure));
            if let Some(rule) = &mut stand_in.repeating {
                rule.closures.extend(person.repeating.iter().map(closure));
            }
        }
        let (calendars, numbers) = Calendar::of_stock(&stand_in);
        let is_ever_busy = stock.people.iter().map(|person| person.busy.len() + person.repeating.len() > 0);
        let ends = stock.closures.iter().chain(&stand_in.closures).map(|closure| closure.span.end);
        let from = ends.filter(|&end| end < Time::MAX).max().unwrap_or(Time::MIN);
        Self {
            crews: vec![Crew::default()],
            numbers: FxHashMap::from_iter([(Vec::new(), 0)]),
            calendars,
            calendar_of: is_ever_busy.zip(numbers).map(|(is_busy, number)| is_busy.then_some(number)).collect(),
            gap: stock.gap,
            cycle: stock.repeating.as_ref().map(|rule| Cycle {
                from,
                period: rule.period,
                clock_changes: rule.clock_changes.iter().map(|change| change.0).collect(),
            }),
        }
    }

    /// The number of the crew with these people.
    pub fn number(&mut self, who: &[usize]) -> u32 {
        let mut people: Vec<u32> = who.iter().map(|&person| person as u32).collect();
        people.sort_unstable();
        people.dedup();
        *self.numbers.entry(people).or_insert_with_key(|people| {
            let mut calendars: Vec<u32> =
                people.iter().filter_map(|&person| self.calendar_of[person as usize]).collect();
            calendars.sort_unstable();
            calendars.dedup();
            self.crews.push(Crew { people: people.clone(), calendars });
            self.crews.len() as u32 - 1
        })
    }

    pub fn crew(&self, number: u32) -> &Crew {
        &self.crews[number as usize]
    }

    pub fn has_busy_times(&self, crew: u32) -> bool {
        !self.crew(crew).calendars.is_empty()
    }

    pub fn calendars(&self, crew: u32) -> impl Iterator<Item = &Calendar> + Clone {
        self.crew(crew).calendars.iter().map(|&number| &self.calendars[number as usize])
    }

    pub fn calendar(&self, person: u32) -> Option<&Calendar> {
        self.calendar_of[person as usize].map(|number| &self.calendars[number as usize])
    }

    /// The first start in `first..=last` that `open_from` allows, and from which all `calendars` are free for
    /// `duration` after `lead`. `open_from` gives its own first start between two times.
    pub fn first_start<'a>(
        &self,
        calendars: impl Iterator<Item = &'a Calendar> + Clone,
        [lead, duration]: [Time; 2],
        [mut first, last]: [Time; 2],
        open_from: impl Fn(Time, Time) -> Option<Time>,
    ) -> Option<Time> {
        let last = self.cycle.as_ref().map_or(last, |cycle| last.min(cycle.has_come_round(first)));
        loop {
            let open = open_from(first, last)?;
            first = open;
            for calendar in calendars.clone() {
                first = calendar.first_start(first + lead, last + lead, duration)? - lead;
            }
            if first == open {
                return Some(first);
            }
        }
    }
}

impl Cycle {
    /// A time by which every pattern of open times that will ever occur after `from` has begun once.
    fn has_come_round(&self, from: Time) -> Time {
        let from = from.max(self.from);
        let later = &self.clock_changes[self.clock_changes.partition_point(|&change| change <= from)..];
        let last_change = later.iter().take(CLOCK_CHANGES_TRIED).next_back().copied().unwrap_or(from);
        last_change.saturating_add(self.period.saturating_mul(3))
    }
}
