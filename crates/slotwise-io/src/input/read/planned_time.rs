//! The time that is planned, which bounds the jobs that lack an earliest start or a deadline.

use super::cells::Cells;
use super::conventions::Surveyed;
use super::spans::{self, Recurs, Spans};
use super::values::END_OF_TIME;
use crate::Error;
use crate::cells::duration::{DAY, WEEK};
use crate::error::{Complaint, Fault};
use crate::input::columns::{Labelled, Role};
use crate::input::scale::{Scale, TimeKind};
use crate::table::Row;
use crate::text::{list, quoted};
use slotwise::{Span, Time};

/// Stands for "no deadline" where no date can. It leaves room to add lengths.
const FAR_OFF: Time = 1 << 53;

#[derive(Clone, Copy, Default)]
pub(crate) struct PlannedTime {
    pub start: Option<Time>,
    pub end: Option<Time>,
}

impl PlannedTime {
    /// `given` is what the options say. What they leave open, the open times bound.
    pub fn new(given: Self, open_times: &[&Surveyed], scale: &Scale, gap: Time) -> Result<Self, Error> {
        let mut all: Option<Span> = None;
        for file in open_times {
            all = all.into_iter().chain(extent(file, scale)?).reduce(hull);
        }
        let start = given.start.or(all.map(|all| all.start).filter(|&start| start > Time::MIN));
        let end = given.end.or(all.map(|all| all.end).filter(|&end| end < Time::MAX));
        let end = end.or(start.map(|start| open_end(start, scale)));
        // A week comes round, so its last job must leave the gap before its first.
        let is_weekly = scale.kind == TimeKind::Weekly;
        let last_end = start
            .filter(|_| is_weekly)
            .map_or(Time::MAX, |start| start.saturating_add(WEEK * scale.per_second() - gap));
        Ok(Self { start, end: end.map(|end| end.min(last_end)) })
    }

    /// Fails if a whole column is missing and nothing stands in for it.
    pub fn check(&self, table: &Labelled) -> Result<(), Error> {
        let lacks = |role: Role| table.columns.get(role).is_none() && table.len() > 0;
        let (name, cure) = if lacks(Role::Start) && self.start.is_none() {
            (
                "earliest",
                "give --from and --to, as in --from 9:00 --to 17:00, or name a column with --column earliest=HEADER",
            )
        } else if lacks(Role::End) && self.end.is_none() {
            ("deadline", "give --to, or --from to plan without an end, or name a column with --column deadline=HEADER")
        } else {
            return Ok(());
        };
        let headers: Vec<String> = table.headers.iter().map(|header| quoted(header)).collect();
        let message =
            format!("there is no {name} column among {}, and nothing else says when to plan", list(&headers, 12));
        Err(table.with_likeliest_span(Complaint::new(message, cure)).at(&table.header_place, "").into())
    }

    /// A window that lies wholly outside the planned time has no length.
    #[inline(always)]
    pub fn window(&self, cells: &Cells, row: Row) -> Result<[Time; 2], Box<Fault>> {
        let empty = |role: Role, option: &str| {
            cells.fault(
                row,
                role,
                Complaint::new("the cell is empty", format!("fill it in, or give {option} for all rows without one")),
            )
        };
        Ok(match cells.window(row)? {
            [Some(start), Some(end)] => [start, end],
            [Some(start), None] => [start, self.end.ok_or_else(|| empty(Role::End, "--to"))?.max(start)],
            [None, own_end] => {
                let start = self.start.ok_or_else(|| empty(Role::Start, "--from"))?;
                let end = own_end.or(self.end).unwrap_or(start);
                [start.min(end), end]
            }
        })
    }

    /// In words, for a note.
    pub fn describe(&self, scale: &Scale) -> String {
        let has_end = |&end: &Time| end < far_off(scale);
        if !scale.weeks.is_empty() {
            return format!("{} in each week", self.describe(&Scale { weeks: Vec::new(), ..scale.clone() }));
        }
        let ends = [("from", self.start), ("to", self.end.filter(has_end))];
        let words: Vec<String> = ends
            .iter()
            .filter_map(|(word, time)| Some(format!("{word} {}", scale.readable((*time)?, false))))
            .collect();
        words.join(" ")
    }
}

fn hull(one: Span, other: Span) -> Span {
    Span { start: one.start.min(other.start), end: one.end.max(other.end) }
}

fn far_off(scale: &Scale) -> Time {
    let end_of_calendar = END_OF_TIME.checked_mul(scale.per_second()).unwrap_or(Time::MAX / 8 * 7);
    if scale.kind == TimeKind::Dated { end_of_calendar } else { FAR_OFF }
}

/// Clock times alone make one day, and weekdays one week.
fn open_end(start: Time, scale: &Scale) -> Time {
    let end_of = |period: i64| (start.div_euclid(period * scale.per_second()) + 1) * period * scale.per_second();
    match scale.kind {
        TimeKind::Clock => end_of(DAY),
        TimeKind::Weekly => end_of(WEEK),
        TimeKind::Number => far_off(scale).saturating_add(start.max(0)),
        TimeKind::Dated => far_off(scale),
    }
}

/// From the first opening to the last closing, unless some of the file's times come round for ever.
fn extent(file: &Surveyed, scale: &Scale) -> Result<Option<Span>, Error> {
    let scales = spans::scales(scale);
    let (times, mut all, mut error) = (Spans::new(file, &scales), None, Error::default());
    let own_way = if scale.kind == TimeKind::Weekly { Recurs::Weekly } else { Recurs::Never };
    for row in file.table.kept_rows() {
        match times.read(row) {
            Ok((_, spans)) if spans == [Span { start: Time::MIN, end: Time::MAX }] => {}
            Ok((recurs, spans)) if recurs == own_way => all = all.into_iter().chain(spans).reduce(hull),
            Ok(_) => return Ok(None),
            Err(fault) => error.push(*fault),
        }
    }
    error.or(all)
}
