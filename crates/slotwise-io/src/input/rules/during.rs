//! The times that a rule is about, written as those of closures are.

use crate::cells::duration::{DAY, WEEK};
use crate::cells::range;
use crate::cells::stamp::{self, Day};
use crate::error::Complaint;
use crate::input::columns::patterns::days_and_times;
use crate::input::read::periods::Periods;
use crate::input::read::slots::Slots;
use crate::input::read::values::Values;
use crate::input::scale::{Scale, TimeKind};
use crate::text::quoted;
use slotwise::{Span, Time};

pub(super) fn read(cell: &str, values: &Values, slots: Option<&Slots>) -> Result<Periods, Complaint> {
    let mut periods = Periods::default();
    for text in cell.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty()) {
        let named = slots.map(|slots| slots.called(text)).filter(|named| named.len() > 0);
        let own = named.map_or_else(|| one(text, values), Ok).map_err(|why| {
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

fn unreadable(kind: TimeKind) -> Complaint {
    let examples = match kind {
        TimeKind::Number => "3-5",
        TimeKind::Clock => "12:00-13:00",
        TimeKind::Weekly => "12:00-13:00, Fri or Mon-Wed 14:00-18:00",
        TimeKind::Dated => "12:00-13:00, Fri 14:00-18:00 or 2027-03-01",
    };
    Complaint::new("is no stretch of time", format!("write it like {examples}, with semicolons between several"))
}

fn one(text: &str, values: &Values) -> Result<Periods, Complaint> {
    let (scale, mut periods) = (values.scale, Periods::default());
    let (day, has_days) = (DAY * scale.per_second(), matches!(scale.kind, TimeKind::Dated | TimeKind::Weekly));
    let repeating = |kind: TimeKind, ends: &[String; 2], period: Time| {
        let own = span(ends, &Values { scale: &Scale { kind, zone: None, ..scale.clone() }, habits: values.habits })?;
        Ok::<_, Complaint>(Span { end: own.end + if own.end <= own.start { period } else { 0 }, ..own })
    };

    if scale.kind == TimeKind::Number {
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
