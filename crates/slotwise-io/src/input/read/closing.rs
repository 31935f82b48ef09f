//! Turns open times into the closures that they imply, and gives all closures and busy times to the stock.

use super::conventions::Surveyed;
use super::periods::{self, ByOwner, Owner, Periods, Setting};
use crate::cells::duration::{DAY, WEEK};
use crate::input::scale::{Scale, TimeKind};
use crate::notes::Notes;
use crate::{Error, limits};
use slotwise::{Closure, Repeating, Span, Stock, Time};

/// The first day of 1970 was a Thursday.
const FIRST_MONDAY: i64 = 4 * DAY;
/// Open times that repeat beside dated ones are spelled out for this many weeks beyond the last of those.
const WEEKS_SPELLED_OUT: i64 = 520;
/// A remedy may move deadlines beyond the horizon, so they are spelled out there too, up to this many.
const SPANS_FOR_A_REMEDY: usize = 200_000;

/// The tables of each list add up.
pub(crate) struct TimeTables<'a> {
    pub closures: &'a [Surveyed],
    pub openings: &'a [Surveyed],
    /// The stock, if it has opening hours. They hold beside the open times.
    pub hours: &'a [Surveyed],
    /// Those between slots that no row may run through.
    pub breaks: Periods,
}

fn added_up(files: &[Surveyed], setting: Setting, notes: &mut Notes) -> Result<ByOwner, Error> {
    let mut all = ByOwner::new();
    for file in files {
        for (owner, periods) in periods::read(file, setting, notes)? {
            all.entry(owner).or_default().extend(&periods);
        }
    }
    Ok(all)
}

/// Gives the stock its closures and its people their busy times.
pub(crate) fn read(stock: &mut Stock, tables: TimeTables, setting: Setting, notes: &mut Notes) -> Result<(), Error> {
    let mut closed = added_up(tables.closures, setting, notes)?;
    if tables.breaks.len() > 0 {
        closed.entry(Owner::AllResources).or_default().extend(&tables.breaks);
    }
    // A hall that is closed is closed in both halves. Its opening hours only say when it may be used as a whole.
    let wholes = closed.iter().filter_map(|(owner, periods)| match *owner {
        Owner::Resource(whole) if !stock.resources[whole].parts.is_empty() => Some((whole, periods.clone())),
        _ => None,
    });
    for (whole, periods) in wholes.collect::<Vec<_>>() {
        for part in stock.with_parts(whole).into_iter().skip(1) {
            closed.entry(Owner::Resource(part)).or_default().extend(&periods);
        }
    }
    for files in [tables.openings, tables.hours].into_iter().filter(|files| !files.is_empty()) {
        close_outside(added_up(files, setting, notes)?, setting, &files[0].table.name, &mut closed)?;
    }
    apply(closed, setting, stock);
    Ok(())
}

/// What lies in `whole` and in none of the spans.
fn outside(mut spans: Vec<Span>, whole: Span) -> Vec<Span> {
    spans.sort_unstable();
    let (mut gaps, mut from) = (Vec::new(), whole.start);
    for span in spans.into_iter().chain([Span { start: whole.end, ..whole }]) {
        gaps.extend((from < span.start.min(whole.end)).then_some(Span { start: from, end: span.start.min(whole.end) }));
        from = from.max(span.end);
    }
    gaps
}

/// The same for spans that come round after `period`.
fn outside_in_period(spans: &[Span], period: Time) -> Vec<Span> {
    let twice = |span: &Span| {
        let (start, length) = (span.start.rem_euclid(period), (span.end - span.start).min(period));
        [start - period, start].map(|start| Span { start, end: start + length })
    };
    outside(spans.iter().flat_map(twice).collect(), Span { start: 0, end: period })
}

/// The daily spans on each day of the week, and the weekly ones.
fn in_week(periods: &Periods, scale: &Scale) -> Vec<Span> {
    let on = |day: i64| {
        let shift = day * DAY * scale.per_second();
        periods.daily.iter().map(move |span| Span { start: span.start + shift, end: span.end + shift })
    };
    periods.weekly.iter().copied().chain((0..7).flat_map(on)).collect()
}

fn rule(period: i64, setting: Setting) -> Repeating {
    let mut rule = Repeating::new(period * setting.scale.per_second(), Vec::new());
    rule.clock_changes = setting.scale.clock_changes(setting.horizon.start);
    rule
}

/// The same in the ticks of the main table.
fn in_first_week(periods: &Periods, scale: &Scale) -> Vec<Span> {
    let monday = if scale.kind == TimeKind::Dated { FIRST_MONDAY * scale.per_second() } else { 0 };
    in_week(periods, scale)
        .into_iter()
        .map(|span| Span { start: span.start + monday, end: span.end + monday })
        .collect()
}

/// `weeks_beyond` is how far past the horizon the result must be right.
fn closed_outside(open: &Periods, setting: Setting, weeks_beyond: i64) -> Periods {
    let (scale, mut closed) = (setting.scale, Periods::default());
    if !open.once.is_empty() || open.len() == 0 {
        let mut spans = open.once.clone();
        let last_dated =
            spans.iter().map(|span| span.end).filter(|&end| end < Time::MAX).fold(setting.horizon.start, Time::max);
        let week = WEEK * scale.per_second();
        let end = setting
            .horizon
            .end
            .saturating_add(week.saturating_mul(weeks_beyond))
            .min(last_dated.saturating_add(week.saturating_mul(WEEKS_SPELLED_OUT)))
            .saturating_add(week);
        let repeating = in_first_week(open, scale);
        let rule = (!repeating.is_empty()).then(|| rule(WEEK, setting));
        for (rule, own) in rule.iter().flat_map(|rule| repeating.iter().map(move |own| (rule, own))) {
            let next = |start: Time| {
                rule.first_during(&Closure::new(own.start, own.end, None), Span { start, end }).filter(|_| start < end)
            };
            spans
                .extend(std::iter::successors(next(setting.horizon.start.saturating_sub(week)), |last| next(last.end)));
        }
        closed.once = outside(spans, Span { start: Time::MIN, end: Time::MAX });
    } else if open.weekly.is_empty() {
        closed.daily = outside_in_period(&open.daily, DAY * scale.per_second());
    } else {
        closed.weekly = outside_in_period(&in_week(open, scale), WEEK * scale.per_second());
    }
    closed
}

/// Closes each owner of open times at all other times. Times for all resources add to those of each.
fn close_outside(mut open: ByOwner, setting: Setting, name: &str, closed: &mut ByOwner) -> Result<(), Error> {
    let too_many = || {
        Error::new(
            name,
            "these open times make more than 5,000,000 closures",
            "list fewer, or write those that repeat without a date",
        )
    };
    let resources = setting.catalogue.names.len();
    if open.keys().any(|owner| matches!(owner, Owner::Resource(_)))
        && let Some(shared) = open.remove(&Owner::AllResources)
    {
        if shared.len().saturating_mul(resources) > limits::ROWS {
            return Err(too_many());
        }
        (0..resources).for_each(|resource| open.entry(Owner::Resource(resource)).or_default().extend(&shared));
    }
    let spans_a_week: usize =
        open.values().filter(|own| !own.once.is_empty()).map(|own| own.weekly.len() + 7 * own.daily.len()).sum();
    let weeks_beyond = if setting.looks_beyond { (SPANS_FOR_A_REMEDY / spans_a_week.max(1)) as i64 } else { 0 };
    let mut total = 0;
    for (owner, periods) in open {
        let own = closed_outside(&periods, setting, weeks_beyond);
        total += own.len();
        if total > limits::ROWS {
            return Err(too_many());
        }
        closed.entry(owner).or_default().extend(&own);
    }
    Ok(())
}

fn apply(closed: ByOwner, setting: Setting, stock: &mut Stock) {
    let is_weekly = closed.values().any(|own| !own.weekly.is_empty());
    let has_rule = is_weekly || closed.values().any(|own| !own.daily.is_empty());
    stock.repeating = has_rule.then(|| rule(if is_weekly { WEEK } else { DAY }, setting));
    for (owner, periods) in closed {
        let repeating = if is_weekly { in_first_week(&periods, setting.scale) } else { periods.daily };
        let resource = match owner {
            Owner::AllResources => None,
            Owner::Resource(resource) => Some(resource),
            Owner::Person(person) => {
                (stock.people[person].busy, stock.people[person].repeating) = (periods.once, repeating);
                continue;
            }
        };
        let closure = |span: &Span| Closure::new(span.start, span.end, resource);
        stock.closures.extend(periods.once.iter().map(closure));
        stock.repeating.iter_mut().for_each(|rule| rule.closures.extend(repeating.iter().map(closure)));
    }
}
