//! When resources are closed. Closures stay here, with the resource, and repeating ones stay a rule.

use crate::{Closure, Repeating, Span, Stock, Time};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Closures that happen once.
#[derive(Default)]
pub(crate) struct Single {
    spans: Vec<Span>,
    longest_opening: u64,
}

impl Single {
    pub fn new(spans: Vec<Span>) -> Self {
        let spans = Span::joined(spans);
        let longest_opening = spans.windows(2).map(|pair| pair[1].start.abs_diff(pair[0].end)).max().unwrap_or(0);
        Self { spans, longest_opening }
    }

    /// A span that covers the closures which `held` meets, and that nothing so long fits into. Takes O(log n).
    #[inline]
    pub fn obstacle(&self, held: Span) -> Option<Span> {
        let later = &self.spans[self.spans.partition_point(|span| span.end <= held.start)..];
        later.first().filter(|first| first.start < held.end)?;
        let is_too_long = held.end.abs_diff(held.start) > self.longest_opening;
        let met = if is_too_long { &self.spans } else { &later[..later.partition_point(|span| span.start < held.end)] };
        Some(Span::hull(met[0], met[met.len() - 1]))
    }
}

/// The wall clock that repeating closures follow.
struct Clock {
    changes: Vec<(Time, Time)>,
    least_offset: Time,
    most_offset: Time,
}

impl Clock {
    fn new(repeating: &Repeating) -> Self {
        let mut changes = repeating.clock_changes.clone();
        changes.sort_unstable();
        if changes.first().is_none_or(|&(from, _)| from > Time::MIN) {
            changes.insert(0, (Time::MIN, 0));
        }
        let offsets = || changes.iter().map(|&(_, ahead)| ahead);
        Self { least_offset: offsets().min().unwrap_or(0), most_offset: offsets().max().unwrap_or(0), changes }
    }

    /// The change that is in force at a time on the wall.
    fn change_at(&self, wall: Time) -> usize {
        self.changes.partition_point(|&(from, _)| from <= wall) - 1
    }

    fn instant(&self, wall: Time) -> Time {
        wall.saturating_sub(self.changes[self.change_at(wall)].1)
    }
}

/// Closures that repeat.
struct Pattern {
    period: Time,
    /// Each starts within the first period. The last may end in the second.
    spans: Vec<Span>,
    longest_opening: Time,
    /// The same where the clock changes.
    longest_ever: Time,
    clock: Arc<Clock>,
}

impl Pattern {
    fn new(period: Time, spans: impl Iterator<Item = Span>, clock: Arc<Clock>) -> Option<Self> {
        let in_first_period = |span: Span| {
            let (start, length) = (span.start.rem_euclid(period), span.end.saturating_sub(span.start).min(period));
            Span { start, end: start + length }
        };
        let mut spans = Span::joined(spans.map(in_first_period).collect());
        let mut last = spans.pop()?;
        let swallowed = spans.iter().take_while(|span| span.start + period <= last.end).count();
        last.end = spans.drain(..swallowed).fold(last.end, |end, span| end.max(span.end + period));
        spans.push(last);
        let openings = spans.windows(2).map(|pair| pair[1].start - pair[0].end);
        let longest_opening = openings.fold(spans[0].start + period - last.end, Time::max).max(0);
        // A change stretches an opening, or joins two by skipping the closure between them.
        let shift = clock.most_offset.saturating_sub(clock.least_offset);
        let may_be_skipped = spans.iter().any(|span| span.end - span.start <= shift);
        let longest_ever = match longest_opening {
            0 => 0,
            _ if may_be_skipped => Time::MAX,
            _ => longest_opening.saturating_add(shift),
        };
        Some(Self { period, spans, longest_opening, longest_ever, clock })
    }

    /// The occurrences in order, from the first that might end after `from`. Some may be empty.
    fn occurrences(&self, from: Time) -> impl Iterator<Item = Span> {
        let wall = from.saturating_add(self.clock.least_offset);
        let into_period = wall.rem_euclid(self.period);
        let mut base = i128::from(wall) - i128::from(into_period);
        let mut index = self.spans.partition_point(|span| span.end <= into_period);
        // The last of the period before may reach into this one.
        if self.spans[self.spans.len() - 1].end - self.period > into_period {
            (base, index) = (base - i128::from(self.period), self.spans.len() - 1);
        }
        std::iter::from_fn(move || {
            if index == self.spans.len() {
                (base, index) = (base + i128::from(self.period), 0);
            }
            let (start, end) = (base + i128::from(self.spans[index].start), base + i128::from(self.spans[index].end));
            let instant = |wall: i128| self.clock.instant(wall.clamp(Time::MIN.into(), Time::MAX.into()) as Time);
            index += 1;
            (start < Time::MAX.into()).then(|| Span { start: instant(start), end: instant(end) })
        })
    }

    /// As [`Single::obstacle`].
    fn obstacle(&self, held: Span) -> Option<Span> {
        let length = held.end.saturating_sub(held.start);
        if length > self.longest_ever {
            return Some(Span { start: Time::MIN, end: Time::MAX });
        }
        let shift = self.clock.most_offset.saturating_sub(self.clock.least_offset);
        let near = self.occurrences(held.start).take_while(|span| span.start < held.end.saturating_add(shift));
        let met = near.filter(|span| span.start.max(held.start) < span.end.min(held.end)).reduce(Span::hull)?;
        if length <= self.longest_opening {
            return Some(met);
        }
        // So long a row can fit only around a change of the clock.
        let (changes, margin) = (&self.clock.changes, length.saturating_add(self.period).saturating_add(shift));
        let change = self.clock.change_at(held.start.saturating_add(self.clock.least_offset));
        let after = if change == 0 { Time::MIN } else { self.clock.instant(changes[change].0).saturating_add(margin) };
        let before =
            changes.get(change + 1).map_or(Time::MAX, |&(next, _)| self.clock.instant(next).saturating_sub(margin));
        Some(if (after..before).contains(&held.start) {
            Span::hull(met, Span { start: after, end: before })
        } else {
            met
        })
    }
}

/// The closures of one or more resources.
pub(crate) struct Calendar {
    shared: Arc<Single>,
    own: Single,
    pattern: Option<Pattern>,
}

impl Calendar {
    /// The distinct calendars of a stock, and which of them each resource has.
    pub fn of_stock(stock: &Stock) -> (Vec<Self>, Vec<u32>) {
        let repeating = stock.repeating.as_ref().map_or(&[][..], |repeating| &repeating.closures);
        let mut own = vec![[Vec::new(), Vec::new()]; stock.resources.len()];
        let mut shared = [Vec::new(), Vec::new()];
        for (list, closures) in [&stock.closures[..], repeating].into_iter().enumerate() {
            for &Closure { span, resource } in closures {
                resource.map_or(&mut shared, |resource| &mut own[resource])[list].push(span);
            }
        }
        let [shared, shared_repeating] = shared;
        let shared = Arc::new(Single::new(shared));
        let rule = stock.repeating.as_ref().map(|repeating| (repeating.period, Arc::new(Clock::new(repeating))));
        let (mut calendars, mut numbers) = (Vec::new(), FxHashMap::default());
        let number = |lists: [Vec<Span>; 2]| {
            *numbers.entry(lists.map(Span::joined)).or_insert_with_key(|[single, repeating]| {
                let repeating = repeating.iter().chain(&shared_repeating).copied();
                let pattern = rule.clone().and_then(|(period, clock)| Pattern::new(period, repeating, clock));
                calendars.push(Self { shared: shared.clone(), own: Single::new(single.clone()), pattern });
                calendars.len() as u32 - 1
            })
        };
        let calendar_of = own.into_iter().map(number).collect();
        (calendars, calendar_of)
    }

    #[inline]
    fn obstacle(&self, start: Time, held: Time) -> Option<Span> {
        let held = Span { start, end: start.saturating_add(held) };
        self.own.obstacle(held).or_else(|| self.shared.obstacle(held)).or_else(|| self.pattern.as_ref()?.obstacle(held))
    }

    /// The first start in `first..=last` from which the resource is open for `held`.
    #[inline]
    pub fn first_start(&self, mut first: Time, last: Time, held: Time) -> Option<Time> {
        while first <= last {
            let Some(obstacle) = self.obstacle(first, held) else { return Some(first) };
            first = Some(obstacle.end).filter(|&end| end < Time::MAX)?;
        }
        None
    }

    /// The last such start.
    pub fn last_start(&self, first: Time, mut last: Time, held: Time) -> Option<Time> {
        while first <= last {
            let Some(obstacle) = self.obstacle(last, held) else { return Some(last) };
            last = obstacle.start.checked_sub(held)?;
        }
        None
    }

    /// The first closure of each kind that ends after `from`; the earliest of them.
    pub fn next_closure(&self, from: Time) -> Option<Span> {
        let single = |list: &Single| list.spans.get(list.spans.partition_point(|span| span.end <= from)).copied();
        let repeating = self.pattern.as_ref().and_then(|pattern| match pattern.longest_opening {
            0 => Some(Span { start: Time::MIN, end: Time::MAX }),
            _ => pattern.occurrences(from).find(|span| span.end > from.max(span.start)),
        });
        [single(&self.own), single(&self.shared), repeating].into_iter().flatten().min()
    }

    /// The stretches within a span in which the resource is closed, in order. They may touch.
    pub fn closed_during(&self, span: Span) -> impl Iterator<Item = Span> {
        let mut from = span.start;
        std::iter::from_fn(move || {
            let next = self.next_closure(from).filter(|next| next.start < span.end && from < span.end)?;
            let within = Span { start: next.start.max(from), end: next.end.min(span.end) };
            from = next.end;
            Some(within)
        })
    }
}
