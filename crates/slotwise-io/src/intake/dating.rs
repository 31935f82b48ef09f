//! Completes the dates that planners leave half said, before anything else reads them: "Mon 9 Mar", "Viernes 16", a row
//! of day numbers under "March 2027", and whether 3/4/2027 has the day first. All files together tell what one cannot.

use super::gathering::Unread;
use super::settings::key_of;
use crate::Request;
use crate::cells::mentions::{self, Mention, Mentioned};
use crate::cells::stamp::{self, Day};
use crate::cells::weekday;
use crate::notes::Notes;
use crate::table::{Form, Row, Table};
use jiff::ToSpan;
use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

/// A table is judged by this many rows, and so many of its different cells with digits.
const ROWS_SEEN: usize = 300;
const CELLS_SEEN: usize = 2000;
/// Titles and headers lie within this many rows from the top.
const TOP_ROWS: usize = 6;
/// Without any hint, a date lies in the year that has its middle so many months from now.
const MONTHS_AHEAD: i8 = 5;
/// A row of consecutive numbers could be periods, unless it is this long or has weekdays or a setting beside it.
const DAYS_OF_A_CHART: usize = 14;
/// Day and month are in the order under which the dates lie this many times closer together.
const CLOSER: i32 = 4;

/// What the files say in full.
struct Almanac {
    dates: Vec<Date>,
    day_first: Option<bool>,
    /// A date without a year is the nearest to this.
    middle: Date,
}

fn weekday_of(date: Date) -> u8 {
    date.weekday().to_monday_zero_offset() as u8
}

/// The days in each of a table's different cells.
fn mentions_in(table: &Table) -> Vec<Mention> {
    let mut seen = FxHashSet::default();
    let cells = table.top(ROWS_SEEN).into_iter().flat_map(|row| row.cells());
    let could_have_days = |cell: &&str| cell.len() > 4 && cell.contains(|sign: char| sign.is_ascii_digit());
    let of_cell = |cell: &str| match stamp::parse(cell).and_then(|own| own.day) {
        Some(Day::Weekday(_)) | None => mentions::days(cell),
        Some(_) if cell.starts_with(char::is_alphabetic) => mentions::days(cell),
        Some(day) => vec![Mention { place: 0..cell.len(), weekday: None, day: Mentioned::Whole(day) }],
    };
    cells.filter(could_have_days).filter(|&cell| seen.insert(cell)).take(CELLS_SEEN).flat_map(of_cell).collect()
}

/// The two readings of a day that has its month as a number, the one with the day first in front.
fn both_orders(mention: &Mention) -> Option<[Option<Date>; 2]> {
    let (Mentioned::Whole(day) | Mentioned::WithoutYear(day)) = mention.day else { return None };
    let agrees = |date: &Date| {
        mention.day != Mentioned::Whole(day) || mention.weekday.is_none_or(|own| own == weekday_of(*date))
    };
    matches!(day, Day::Either { is_dotted: false, .. })
        .then(|| [true, false].map(|order| day.date(Some(order)).filter(agrees)))
}

/// Whether the day comes first, if only one order can be.
fn shown_order<'a>(mentions: impl IntoIterator<Item = &'a Mention>) -> Option<bool> {
    let all: Vec<[Option<Date>; 2]> = mentions.into_iter().filter_map(both_orders).collect();
    let [can_be_day_first, can_be_month_first] = [0, 1].map(|order| all.iter().all(|own| own[order].is_some()));
    (can_be_day_first != can_be_month_first).then_some(can_be_day_first)
}

fn closer_order<'a>(mentions: impl IntoIterator<Item = &'a Mention>) -> Option<bool> {
    let all: Vec<[Option<Date>; 2]> = mentions.into_iter().filter_map(both_orders).collect();
    let days_spanned = |order: usize| {
        let dates: Vec<Date> = all.iter().map(|own| own[order]).collect::<Option<_>>()?;
        Some((*dates.iter().max()? - *dates.iter().min()?).get_days())
    };
    let (day_first, month_first) = (days_spanned(0)?, days_spanned(1)?);
    (day_first.min(month_first) * CLOSER < day_first.max(month_first)).then_some(day_first < month_first)
}

/// One of the two is a slip.
fn warn_of_wrong_weekday(table: &Table, mentions: &[Mention], day_first: Option<bool>, notes: &mut Notes) {
    let slip = |own: &Mention| {
        let Mentioned::Whole(day) = own.day else { return None };
        Some((own.weekday?, day.date(day_first)?)).filter(|&(weekday, date)| weekday != weekday_of(date))
    };
    if let Some((weekday, date)) = mentions.iter().find_map(slip) {
        let [said, real] = [weekday, weekday_of(date)].map(|own| weekday::FULL_NAMES[usize::from(own)]);
        notes.warn(format!(
            "{}: {date} is called a {said}, but is a {real}; the date counts, so correct it if it is wrong",
            table.name
        ));
    }
}

fn titles(unread: &Unread) -> Vec<&str> {
    let is_title = |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count() <= 2;
    let above = unread.table.top(TOP_ROWS).into_iter().take_while(is_title).flat_map(|row| row.cells());
    above.chain(unread.table.sheet.as_deref()).chain(unread.source.name().rsplit(['/', '\\']).next()).collect()
}

/// The middle of the year that a title names, or of a season such as 2027/28.
fn middle_of_year(title: &str) -> Option<Date> {
    let numbers: Vec<i16> =
        title.split(|sign: char| !sign.is_ascii_digit()).filter_map(|run| run.parse().ok()).collect();
    let at = numbers.iter().position(|own| (1990..2100).contains(own))?;
    let is_season = numbers.get(at + 1).is_some_and(|next| next % 100 == (numbers[at] + 1) % 100);
    if is_season { Date::new(numbers[at] + 1, 1, 31).ok() } else { Date::new(numbers[at], 7, 2).ok() }
}

impl Almanac {
    fn date_of(&self, mention: &Mention) -> Option<Date> {
        let has_its_weekday = |date: &Date| mention.weekday.is_none_or(|own| own == weekday_of(*date));
        let distance = |date: &Date| (*date - self.middle).get_days().abs();
        match mention.day {
            Mentioned::Whole(_) => None,
            Mentioned::WithoutMonth(day) => {
                self.dates.iter().copied().filter(|date| date.day() == day).filter(has_its_weekday).min_by_key(distance)
            }
            Mentioned::WithoutYear(day) => {
                let model = day.date(self.day_first)?;
                let years = (-1..=1).filter_map(|later| model.with().year(self.middle.year() + later).build().ok());
                years.filter(has_its_weekday).min_by_key(distance)
            }
        }
    }

    /// The text with whole dates; and whether it has nothing but dates and times.
    fn complete(&self, text: &str, takes_bare_days: bool, made: &mut Vec<Date>) -> Option<(String, bool)> {
        let expanded = mentions::with_both_months(text);
        let whole = expanded.as_deref().unwrap_or(text);
        let (mut completed, mut rest, mut done) = (String::new(), String::new(), 0);
        for mention in mentions::days(whole) {
            let date = self
                .date_of(&mention)
                .filter(|_| takes_bare_days || !matches!(mention.day, Mentioned::WithoutMonth(_)));
            made.extend(date);
            completed += &whole[done..mention.place.start];
            rest += &whole[done..mention.place.start];
            completed += &date.map_or(whole[mention.place.clone()].to_owned(), |date| date.to_string());
            done = mention.place.end;
        }
        completed += &whole[done..];
        rest += &whole[done..];
        (completed != text)
            .then(|| (completed, rest.split(|sign: char| !sign.is_alphabetic()).all(|word| word.len() < 4)))
    }

    /// Among other words, a date is completed only in titles, headers and columns that have dates throughout; a talk may be
    /// called "5 May". Returns the dates that it has made.
    fn complete_table(&self, table: &mut Table, mentions: &[Mention]) -> Vec<Date> {
        // "Mon 1" and "Wed 10" are periods and hours, unless all such are days that the files know.
        let mut bare_days = mentions.iter().filter(|own| matches!(own.day, Mentioned::WithoutMonth(_))).peekable();
        let takes_bare_days = bare_days.peek().is_some() && bare_days.all(|own| self.date_of(own).is_some());
        let top = table.top(ROWS_SEEN);
        let has_ranges = top.iter().flat_map(|row| row.cells()).any(|cell| mentions::with_both_months(cell).is_some());
        if !takes_bare_days && !has_ranges && !mentions.iter().any(|own| matches!(own.day, Mentioned::WithoutYear(_))) {
            return Vec::new();
        }
        let mut balance = FxHashMap::<usize, i32>::default();
        for (column, cell) in top.iter().flat_map(|row| row.cells().enumerate()).filter(|own| !own.1.is_empty()) {
            *balance.entry(column).or_default() += if mentions::days(cell).is_empty() { -1 } else { 2 };
        }
        let is_heading = |row: &&Row| {
            let filled: Vec<&str> = row.cells().filter(|cell| !cell.is_empty()).collect();
            filled.len() == 1 || filled.iter().filter(|cell| !mentions::days(cell).is_empty()).count() > 1
        };
        let headings: Vec<u32> = top.iter().take(TOP_ROWS).filter(is_heading).map(|row| row.line).collect();
        let mut made = Vec::new();
        table.respell(|row, column| {
            let mut dates = Vec::new();
            let (text, has_only_times) = self.complete(row.cell(column), takes_bare_days, &mut dates)?;
            let is_meant = has_only_times || headings.contains(&row.line) || balance.get(&column) >= Some(&0);
            is_meant.then(|| made.extend(dates)).map(|()| text)
        });
        made
    }

    /// The first of the month that a chart is for, and whether a setting says so.
    fn month_of(&self, unread: &Unread) -> Option<(Date, bool)> {
        let titles = titles(unread);
        let of_setting = titles.windows(2).find(|pair| key_of(pair[0]) == Some("month")).map(|pair| pair[1]);
        let words = titles.iter().flat_map(|title| title.split(|sign: char| !sign.is_alphabetic()));
        let named = || words.into_iter().find_map(|word| stamp::month_named(&word.to_lowercase()));
        let month = of_setting.and_then(|own| own.parse().ok()).or_else(named)?;
        let middle = titles.iter().find_map(|title| middle_of_year(title)).unwrap_or(self.middle);
        let years = (-1..=1).filter_map(|later| Date::new(middle.year() + later, month, 15).ok());
        Some((years.min_by_key(|date| (*date - middle).get_days().abs())?.first_of_month(), of_setting.is_some()))
    }

    /// A row of the days of a month. A row of weekdays beside it becomes needless.
    fn complete_chart(&self, unread: &mut Unread) -> Option<Vec<Date>> {
        let top = unread.table.top(TOP_ROWS);
        let numbers = |row: &Row| -> Vec<(usize, i8)> {
            row.cells()
                .enumerate()
                .filter_map(|(column, cell)| Some((column, cell.trim_end_matches('.').parse().ok()?)))
                .collect()
        };
        let counts_up = |own: &[(usize, i8)]| {
            own.len() > 2
                && own
                    .windows(2)
                    .all(|pair| pair[1].1.checked_sub(1) == Some(pair[0].1) || (pair[0].1 >= 28 && pair[1].1 == 1))
        };
        let (line, days) = top.iter().map(|row| (row.line, numbers(row))).find(|own| counts_up(&own.1))?;
        let (month, is_set) = self.month_of(unread)?;
        let is_weekday = |cell: &str| {
            weekday::named(&cell.to_lowercase()).is_some() || (cell.len() <= 2 && cell.contains(char::is_alphabetic))
        };
        let names_weekdays = |row: &&Row| {
            let cells: Vec<&str> = days.iter().map(|own| row.cell(own.0)).collect();
            let comes_round = cells.iter().zip(cells.iter().skip(7)).all(|(one, other)| one == other);
            let kinds = cells.iter().collect::<FxHashSet<_>>().len();
            row.line.abs_diff(line) == 1 && cells.iter().all(|cell| is_weekday(cell)) && comes_round && kinds >= 4
        };
        let of_weekdays = top.iter().find(names_weekdays).map(|row| row.line);
        let first = month
            .with()
            .day(days[0].1)
            .build()
            .ok()
            .filter(|_| is_set || of_weekdays.is_some() || days.len() >= DAYS_OF_A_CHART)?;
        let dates: FxHashMap<usize, Date> = days.iter().map(|own| own.0).zip(first.series(1.day())).collect();
        let labels: Vec<String> = top
            .iter()
            .filter(|row| Some(row.line) == of_weekdays)
            .flat_map(|row| row.cells())
            .map(str::to_owned)
            .collect();
        unread.table.respell(|row, column| match dates.get(&column) {
            _ if Some(row.line) == of_weekdays => Some(String::new()),
            Some(date) if row.line == line => Some(date.to_string()),
            None if row.line == line && row.cell(column).is_empty() => labels.get(column).cloned(),
            _ => None,
        });
        Some(dates.into_values().collect())
    }
}

pub(super) fn complete(tables: &mut [Unread], request: &mut Request, notes: &mut Notes) {
    let mut tables: Vec<&mut Unread> =
        tables.iter_mut().filter(|own| !own.is_imported && own.table.form != Form::Calendar).collect();
    let mentions: Vec<Vec<Mention>> = tables.iter().map(|own| mentions_in(&own.table)).collect();
    let all = || mentions.iter().flatten();
    let given_order = request.date_order.as_deref().map(|order| order.eq_ignore_ascii_case("dmy"));
    // The reader sees all rows of a long table, and some may tell.
    let are_all_seen = tables.iter().all(|own| own.table.top(ROWS_SEEN + 1).len() <= ROWS_SEEN);
    let guessed_order = closer_order(all()).filter(|_| are_all_seen);
    let day_first = given_order.or(shown_order(all())).or(guessed_order);
    let is_open = |own: &Vec<Mention>| {
        shown_order(own).is_none() && own.iter().filter_map(both_orders).any(|own| own[0] != own[1])
    };
    if let Some(day_first) = day_first.filter(|_| given_order.is_none() && are_all_seen && mentions.iter().any(is_open))
    {
        request.date_order = Some(if day_first { "dmy" } else { "mdy" }.to_owned());
        if shown_order(all()).is_none() {
            let first = if day_first { "day" } else { "month" };
            notes.note(format!(
                "dates are read with the {first} first, which keeps them close together; --date-order changes that"
            ));
        }
    }

    let whole = all().filter_map(|own| if let Mentioned::Whole(day) = own.day { day.date(day_first) } else { None });
    let mut dates: Vec<Date> = whole.collect();
    dates.sort_unstable();
    // The latest, since dates of birth are in the past.
    let of_files = dates.last().copied().or_else(|| tables.iter().flat_map(|own| titles(own)).find_map(middle_of_year));
    let today = jiff::tz::TimeZone::UTC.to_datetime(jiff::Timestamp::now()).date();
    let mut almanac =
        Almanac { dates, day_first, middle: of_files.unwrap_or(today.saturating_add(MONTHS_AHEAD.months())) };
    let without_year = all().filter(|own| matches!(own.day, Mentioned::WithoutYear(_)));
    almanac.dates.extend(without_year.filter_map(|own| almanac.date_of(own)).collect::<Vec<_>>());

    let mut made = Vec::new();
    for (unread, mentions) in tables.iter_mut().zip(&mentions) {
        warn_of_wrong_weekday(&unread.table, mentions, day_first, notes);
        made.extend(almanac.complete_chart(unread).into_iter().flatten());
        made.extend(almanac.complete_table(&mut unread.table, mentions));
    }
    if let Some((first, last)) = made.iter().min().zip(made.iter().max()) {
        let text =
            format!("dates without a year are taken to lie between {first} and {last}; a year in a title changes that");
        if of_files.is_some() { notes.routine(text) } else { notes.note(text) }
    }
}
