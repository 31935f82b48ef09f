//! Weekdays between a first and a last date, as a course has them: the row becomes a series with a row for each date.

use super::patterns::days_and_times;
use super::shape::Shape;
use super::{Grounds, Labelled, Role};
use crate::Error;
use crate::cells::{range, stamp};
use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::quoted;
use jiff::civil::Date;

/// Ten years. A last date beyond that stands for "no end".
const LONGEST_TERM_IN_DAYS: i64 = 3660;
const TIME_ROLES: [Role; 5] = [Role::Start, Role::End, Role::Date, Role::EndDate, Role::Duration];

/// The columns of a term. The first and the last date share one that holds ranges.
#[derive(Clone, Copy)]
struct Term {
    weekdays: usize,
    dates: [usize; 2],
    day_first: Option<bool>,
}

impl Term {
    fn ends(&self, row: Row) -> [String; 2] {
        let cells = self.dates.map(|column| row.cell(column).to_owned());
        range::split(&cells[0]).filter(|_| self.dates[0] == self.dates[1]).unwrap_or(cells)
    }

    fn dates(&self, row: Row) -> [Option<Date>; 2] {
        self.ends(row).map(|text| stamp::parse(&text)?.day?.date(self.day_first))
    }

    /// Whether the weekdays say more than on which one the first date falls.
    fn is_series(&self, table: &Labelled) -> bool {
        let (mut has_long_row, mut has_short_row) = (false, false);
        for row in table.sampled_rows(self.weekdays) {
            let (Some((days, _)), [Some(first), Some(last)]) =
                (days_and_times(row.cell(self.weekdays)), self.dates(row))
            else {
                continue;
            };
            let length = days_between(first, last);
            if length > 1 && days != [weekday_of(first)] {
                return true;
            }
            has_long_row |= length >= 7;
            has_short_row |= (1..7).contains(&length);
        }
        has_long_row && !has_short_row
    }

    fn each_day(&self, table: &Labelled, row: Row) -> Result<Vec<(String, String)>, Box<Fault>> {
        let fault = |column: usize, message: &str, cure: &str| {
            Box::new(table.fault(row, column, Complaint::new(message, cure)))
        };
        let not_a_date = |end: usize| fault(self.dates[end], "is not a date", "write it like 2027-03-01");
        let [first, last] = self.dates(row);
        let first = first.ok_or_else(|| not_a_date(0))?;
        let last = last.or(self.ends(row)[1].is_empty().then_some(first)).ok_or_else(|| not_a_date(1))?;
        if !(0..=LONGEST_TERM_IN_DAYS).contains(&days_between(first, last)) {
            return Err(fault(
                self.dates[1],
                "is before the first date, or over ten years after it",
                "correct one of the two",
            ));
        }
        let (weekdays, times) = match days_and_times(row.cell(self.weekdays)) {
            Some(listed) => listed,
            None if first == last && row.cell(self.weekdays).is_empty() => (vec![weekday_of(first)], ""),
            None => return Err(fault(self.weekdays, "is no list of weekdays", "write it like Mon, Wed or MW")),
        };
        let dates = std::iter::successors(Some(first), |date| date.tomorrow().ok()).take_while(|&date| date <= last);
        let days: Vec<_> = dates
            .filter(|&date| weekdays.contains(&weekday_of(date)))
            .map(|date| (date.to_string(), times.to_owned()))
            .collect();
        if days.is_empty() {
            return Err(fault(
                self.weekdays,
                "names no day between the first and the last date",
                "correct the days or the dates",
            ));
        }
        Ok(days)
    }
}

fn weekday_of(date: Date) -> u8 {
    date.weekday().to_monday_zero_offset() as u8
}

fn days_between(first: Date, last: Date) -> i64 {
    last.duration_since(first).as_hours() / 24
}

impl Labelled {
    /// The columns that are unused, or only guessed to be times.
    fn free_columns(&self) -> Vec<usize> {
        let is_guess = |role: Role| self.columns.grounds(role) != Grounds::Choice;
        let guessed = TIME_ROLES.into_iter().filter(|&role| is_guess(role)).filter_map(|role| self.columns.get(role));
        self.columns.unused().chain(guessed).collect()
    }

    fn first_and_last_date(&self, free: &[usize]) -> Option<[usize; 2]> {
        if [Role::FirstDate, Role::LastDate].iter().any(|&role| !self.columns.is_open(role)) {
            return Some([self.columns.get(Role::FirstDate)?, self.columns.get(Role::LastDate)?]);
        }
        let is_range_of_dates = |cell: &str| {
            range::split(cell).is_some_and(|[first, _]| stamp::parse(&first).is_some_and(|own| own.clock.is_none()))
        };
        let mut dates: Vec<usize> = free.iter().copied().filter(|&column| self.shape(column) == Shape::Date).collect();
        if dates.len() > 2 {
            dates.retain(|&column| {
                [Role::Start, Role::End].iter().any(|&role| self.columns.mentions(column, role))
                    || self.columns.headings[column].mentions("first last")
            });
        }
        match dates[..] {
            [one, other] if self.precedes(one, other) => Some([one, other]),
            [one, other] if self.precedes(other, one) => Some([other, one]),
            _ => free.iter().find(|&&column| self.mostly(column, is_range_of_dates)).map(|&column| [column; 2]),
        }
    }

    fn term(&self, day_first: Option<bool>) -> Option<Term> {
        let free = self.free_columns();
        let has_times =
            |column: usize| self.mostly(column, |cell| days_and_times(cell).is_some_and(|own| !own.1.is_empty()));
        let weekdays =
            free.iter().copied().find(|&column| self.shape(column) == Shape::Weekdays || has_times(column))?;
        let dates = self.first_and_last_date(&free)?;
        let mut clocks: Vec<usize> = (0..self.headers.len())
            .filter(|column| !dates.contains(column) && matches!(self.shape(*column), Shape::Clock | Shape::Range))
            .collect();
        clocks.retain(|&column| self.columns.get(Role::Duration) != Some(column) || self.shape(column) == Shape::Range);
        clocks.sort_by_key(|&column| self.columns.mentions(column, Role::End));
        // A stay that is left earlier in the day than it was begun is one stay.
        let is_within_day = match clocks[..] {
            [] => has_times(weekdays),
            [one, other] if self.shape(one) == Shape::Clock => self.precedes(one, other),
            _ => true,
        };
        let term = Term { weekdays, dates, day_first };
        let term = Term { day_first: day_first.or_else(|| self.order_of_dates(&term)), ..term };
        let is_chosen = self.columns.grounds(Role::FirstDate) == Grounds::Choice;
        let has_own_dates = self.shape_of(Role::Start) == Some(Shape::DateTime);
        (is_chosen || (is_within_day && !has_own_dates && term.is_series(self))).then_some(term)
    }

    /// Whether the day comes first, if some date of the term or its header tells.
    fn order_of_dates(&self, term: &Term) -> Option<bool> {
        let tells = |text: String| match stamp::parse(&text)?.day? {
            stamp::Day::Either { first: 13.., .. } | stamp::Day::Either { is_dotted: true, .. } => Some(true),
            stamp::Day::Either { second: 13.., .. } => Some(false),
            _ => None,
        };
        self.rows()
            .flat_map(|row| term.ends(row))
            .find_map(tells)
            .or_else(|| self.columns.headings[term.dates[0]].day_first())
    }
}

/// `day_first` is what `--date-order` says.
pub(crate) fn spread(table: &mut Labelled, day_first: Option<bool>, notes: &mut Notes) -> Result<(), Error> {
    let may_have_terms = table.columns.kind.name_of(Role::FirstDate).is_some() && !table.is_grid;
    let Some(term) = may_have_terms.then(|| table.term(day_first)).flatten() else { return Ok(()) };
    let is_in_doubt = |row: &Row| {
        [true, false]
            .map(|order| Term { day_first: Some(order), ..term }.dates(*row))
            .windows(2)
            .any(|both| both[0] != both[1])
    };
    if let Some(row) = table.kept_rows().find(|row| term.day_first.is_none() && is_in_doubt(row)) {
        let complaint = Complaint::new(
            "may have the day or the month first, and no other date tells",
            "give --date-order dmy or --date-order mdy",
        );
        return Err(table.fault(row, term.dates[0], complaint).into());
    }

    let first_row = table.sampled_rows(term.weekdays)[0];
    let (example, has_times) = (
        quoted(first_row.cell(term.weekdays)),
        first_row.cell(term.weekdays).contains(|sign: char| sign.is_ascii_digit()),
    );
    let (name, prefix) = (&table.name, table.columns.kind.prefix());
    let series = if table.columns.kind.lists_times() { "" } else { "as a series " };
    notes.note(format!("{name}: read weekdays such as {example} {series}on each such day from the first date to the last; --column {prefix}first-date= changes that"));
    table.spread_over(term.weekdays, |table, row| term.each_day(table, row))?;

    for role in TIME_ROLES {
        if table.columns.get(role).is_some_and(|column| column == term.weekdays || term.dates.contains(&column)) {
            table.columns.release(role);
        }
    }
    table.columns.guess(Role::FirstDate, term.dates[0]);
    table.columns.guess(Role::LastDate, term.dates[1]);
    table.columns.guess(if has_times { Role::Start } else { Role::Date }, term.weekdays);
    super::span::by_phrase(table);
    table.guess_only(Role::Start, |table, column| table.shape(column) == Shape::Clock);
    table.has_implied_times = true;
    Ok(())
}
