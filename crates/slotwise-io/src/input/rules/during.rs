//! The times that a rule is about, written as those of closures are.

use crate::cells::duration::{DAY, WEEK};
use crate::cells::list::items;
use crate::cells::stamp::{self, Day};
use crate::cells::{range, weekday};
use crate::error::Complaint;
use crate::input::columns::Kind;
use crate::input::columns::patterns::days_and_times;
use crate::input::read::cycle::shifted;
use crate::input::read::named_periods::{Index, NamedPeriods};
use crate::input::read::periods::Periods;
use crate::input::read::values::Values;
use crate::input::scale::{Scale, TimeKind};
use crate::input::{Habits, Input};
use crate::text::quoted;
use slotwise::{Span, Time};

/// Reads days, times and the names of slots.
pub(super) struct TimesReader<'a> {
    values: Values<'a>,
    index: Option<Index<'a>>,
    /// Whether a time alone stands for that moment.
    pub takes_moments: bool,
    /// The columns of the slots whose names have been met.
    pub named_columns: Vec<(Kind, usize)>,
}

impl<'a> TimesReader<'a> {
    pub fn new(input: &'a Input, habits: Habits) -> Self {
        let (values, index) = (Values { scale: &input.scale, habits }, input.named_periods().map(NamedPeriods::index));
        Self { values, index, takes_moments: false, named_columns: Vec::new() }
    }

    pub fn read(&mut self, cell: &str) -> Result<Periods, Complaint> {
        let mut periods = Periods::default();
        for text in cell.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty()) {
            let own = self.item(text).or_else(|why| self.list(text).ok_or(why)).map_err(|why| {
                if text == cell {
                    why
                } else {
                    Complaint { message: format!("has {}, which {}", quoted(text), why.message), ..why }
                }
            })?;
            periods.extend(&own);
        }
        Ok(periods)
    }

    /// Commas may be part of one item, so they part items only if nothing else works.
    fn list(&mut self, text: &str) -> Option<Periods> {
        let mut periods = Periods::default();
        for item in items(text) {
            periods.extend(&self.item(item).ok()?);
        }
        Some(periods)
    }

    /// A slot's own name comes before a time that is written the same way, and the names in other columns after it.
    fn item(&mut self, text: &str) -> Result<Periods, Complaint> {
        let is_own_name = self.index.as_ref().is_some_and(|index| index.is_own_name(text));
        match one(text, &self.values) {
            Ok(periods) if !is_own_name => Ok(periods),
            read => self.named(text).or_else(|| self.moment(text)).map_or(read, Ok),
        }
    }

    /// "Morning", or "Tue, Thu morning".
    fn named(&mut self, text: &str) -> Option<Periods> {
        let index = self.index.as_ref()?;
        let after_weekdays = text
            .match_indices(' ')
            .filter_map(|(at, _)| Some((text[at..].trim(), Some(weekday::listed(&text[..at])?))));
        let mut readings = [(text, None)].into_iter().chain(after_weekdays);
        let (column, name, weekdays) = readings.find_map(|(name, days)| Some((index.column_of(name)?, name, days)))?;
        self.named_columns.push((Kind::Slots, column));
        Some(index.called(name, weekdays.as_deref()))
    }

    fn moment(&self, text: &str) -> Option<Periods> {
        let (scale, mut periods) = (self.values.scale, Periods::default());
        let (kind, spans) = match stamp::parse(text).map(|stamp| stamp.day) {
            _ if !self.takes_moments => return None,
            _ if matches!(scale.kind, TimeKind::Number | TimeKind::Clock) => (scale.kind, &mut periods.once),
            Some(None) => (TimeKind::Clock, &mut periods.daily),
            Some(Some(Day::Weekday(_))) => (TimeKind::Weekly, &mut periods.weekly),
            _ => (scale.kind, &mut periods.once),
        };
        let zone = scale.zone.clone().filter(|_| kind == TimeKind::Dated);
        let values = Values { scale: &Scale { kind, zone, ..scale.clone() }, habits: self.values.habits };
        let start = values.time(text, None, false).ok()?.ticks;
        spans.push(Span { start, end: start.checked_add(1)? });
        Some(periods)
    }
}

fn unreadable(kind: TimeKind) -> Complaint {
    let examples = match kind {
        TimeKind::Number => "3-5",
        TimeKind::Clock => "12:00-13:00",
        TimeKind::Weekly => "12:00-13:00, Fri or Mon-Wed 14:00-18:00",
        TimeKind::Dated => "12:00-13:00, Fri 14:00-18:00 or 2027-03-01",
    };
    let cure = format!("write it like {examples}, or as a name in the slots, with semicolons between several");
    Complaint::new("is no stretch of time", cure)
}

fn one(text: &str, values: &Values) -> Result<Periods, Complaint> {
    let (scale, mut periods) = (values.scale, Periods::default());
    let (day, has_days) = (DAY * scale.per_second(), matches!(scale.kind, TimeKind::Dated | TimeKind::Weekly));
    let repeating = |kind: TimeKind, ends: &[String; 2], period: Time| {
        let own = span(ends, &Values { scale: &Scale { kind, zone: None, ..scale.clone() }, habits: values.habits })?;
        Ok::<_, Complaint>(Span { end: own.end + if own.end <= own.start { period } else { 0 }, ..own })
    };

    if let Some((week, rest)) = scale.split_week(text) {
        let Periods { daily, weekly, .. } = one(rest, values)?;
        let each_day = (0..7).flat_map(|weekday| daily.iter().map(move |&span| shifted(span, weekday * day)));
        periods.once.extend(each_day.chain(weekly).map(|span| shifted(span, week as Time * scale.week_length())));
    } else if scale.kind == TimeKind::Number {
        let cut =
            ["–", " to ", "..", "-"].into_iter().find_map(|mark| text.match_indices(mark).find(|(at, _)| *at > 0));
        let (at, mark) = cut.ok_or_else(|| unreadable(scale.kind))?;
        periods.once.push(span(&[&text[..at], &text[at + mark.len()..]].map(|end| end.trim().to_owned()), values)?);
    } else if let Some((weekdays, times)) = days_and_times(text).filter(|_| has_days) {
        let ends = || range::split(times).ok_or_else(|| unreadable(scale.kind));
        let own =
            if times.is_empty() { Span { start: 0, end: day } } else { repeating(TimeKind::Clock, &ends()?, day)? };
        let on = |weekday: u8| Span {
            start: own.start + Time::from(weekday) * day,
            end: own.end + Time::from(weekday) * day,
        };
        periods.weekly.extend(weekdays.into_iter().map(on));
    } else {
        let is_date = stamp::parse(text).is_some_and(|own| own.clock.is_none());
        let ends = if is_date {
            [text.to_owned(), text.to_owned()]
        } else {
            range::split(text).ok_or_else(|| unreadable(scale.kind))?
        };
        match stamp::parse(&ends[0]).and_then(|start| start.day) {
            None => periods.daily.push(repeating(TimeKind::Clock, &ends, day)?),
            Some(_) if !has_days => {
                return Err(Complaint::new("has a day, but the rows have only clock times", "leave the day out"));
            }
            Some(Day::Weekday(_)) => {
                periods.weekly.push(repeating(TimeKind::Weekly, &ends, WEEK * scale.per_second())?)
            }
            Some(_) => periods.once.push(span(&ends, values)?),
        }
    }
    let is_in_range =
        periods.once.iter().all(|own| own.start < own.end) && periods.daily.iter().all(|own| own.end <= 2 * day);
    is_in_range
        .then_some(periods)
        .ok_or_else(|| Complaint::new("does not end after it starts", "correct one of the two"))
}

/// A day alone includes that day as an end.
fn span([start, end]: &[String; 2], values: &Values) -> Result<Span, Complaint> {
    let start = values.time(start, None, false)?;
    let (same_day, next_day) = (values.time(end, start.day, true)?.ticks, start.day.map(|day| day + DAY));
    let end =
        if same_day <= start.ticks && next_day.is_some() { values.time(end, next_day, true)?.ticks } else { same_day };
    Ok(Span { start: start.ticks, end })
}
