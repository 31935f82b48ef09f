//! Gives days to the times that have none: the one above their header, or each day of the period that is planned.

use crate::cells::stamp::{self, Day};
use crate::cells::weekday;
use crate::input::columns::{Role, Shape};
use crate::intake::list::{List, Lists};
use crate::intake::settings::Settings;
use crate::notes::Notes;
use crate::table::{Row, day_in};
use crate::trades::{Times, Use};
use crate::{Error, Request};
use jiff::ToSpan;
use jiff::civil::Date;

/// Titles that name days further apart speak of more than one thing.
const MOST_DAYS: i32 = 400;

fn has_only_clocks(list: &List) -> bool {
    list.has_shape(&[Shape::Clock, Shape::Range])
        && !list.has_shape(&[Shape::Date, Shape::DateTime, Shape::Weekdays])
        && list.get(Role::Date).is_none()
}

/// The day that stands above its header, or is the name of its sheet.
pub(super) fn with_own_day(list: List, settings: &Settings, request: &Request) -> List {
    let titles = list.table.above.iter().flatten().chain([&list.title]);
    let of_title = || titles.into_iter().map(|title| day_in(title)).find(|day| !day.is_empty());
    // "School day, Monday to Friday" names no single one.
    let names_several = list.table.above.iter().flatten().any(|title| {
        title
            .split(|sign: char| !sign.is_alphabetic())
            .filter(|word| word.len() > 2 && weekday::named(&word.to_lowercase()).is_some())
            .count()
            > 1
            || crate::cells::mentions::days(title).len() > 1
    });
    let day = settings
        .for_table("date", &list.table.name)
        .map(str::to_owned)
        .or_else(|| of_title().filter(|_| !names_several));
    with_day(list, day, request)
}

fn with_day(list: List, day: Option<String>, request: &Request) -> List {
    match day.filter(|_| has_only_clocks(&list) && list.used_as != Use::Resources) {
        Some(day) => {
            let mut table = list.table.clone();
            table.add_column("Date", &vec![day; table.len()]);
            list.with_table(table, list.spec, request)
        }
        None => list,
    }
}

/// If the slots or the free times are all on one day, so are the rows.
pub(super) fn share_only_day(lists: &mut Lists, request: &Request) {
    let of_times = lists.of(Use::Slots).chain(lists.of(Use::Open)).chain(lists.of(Use::Pool));
    let with_days = of_times.filter_map(|list| Some((list, list.days_beside_times()?)));
    let mut days: Vec<&str> =
        with_days.flat_map(|(list, column)| list.rows().map(move |row| row.cell(column))).collect();
    days.dedup();
    if let ([only], true) = (&days[..], has_only_clocks(lists.rows()))
        && stamp::parse(only).is_some()
    {
        *lists.rows_mut() = with_day(lists.rows().clone(), Some((*only).to_owned()), request);
    }
}

fn date_of(text: &str) -> Option<Date> {
    stamp::parse(text)?
        .day
        .filter(|day| {
            matches!(day, Day::Known { .. }) || day.date(Some(true)).is_none() || day.date(Some(false)).is_none()
        })?
        .date(None)
}

/// The first and last day by the options, the headers of a chart, or the titles. One date in a title begins a week.
fn period(lists: &Lists, settings: &Settings, request: &Request) -> Option<[Date; 2]> {
    let ends = |dates: &[Date]| Some([*dates.iter().min()?, *dates.iter().max()?]).filter(|[first, last]| first < last);
    let given: Vec<Date> =
        [&request.from, &request.to].into_iter().flatten().filter_map(|text| date_of(text)).collect();
    let headers = lists.all[1..].iter().flat_map(|list| &list.table.headers);
    let of_charts: Vec<Date> = headers.filter_map(|header| date_of(&day_in(header))).collect();
    let week = || {
        settings
            .titles
            .dates
            .first()
            .filter(|_| !has_only_clocks(lists.rows()))
            .map(|&first| [first, first.saturating_add(6.days())])
    };
    let found = ends(&given).or_else(|| ends(&of_charts)).or_else(|| ends(&settings.titles.dates)).or_else(week);
    found.filter(|[first, last]| (*last - *first).get_days() <= MOST_DAYS)
}

/// Shifts that have only hours, or weekdays, come round on each day of the period.
pub(super) fn spread(
    lists: &mut Lists,
    settings: &Settings,
    request: &Request,
    notes: &mut Notes,
) -> Result<(), Error> {
    let rows = lists.rows();
    let of_weekdays = rows.get(Role::Date).filter(|&column| rows.looks[column].shape == Some(Shape::Weekdays));
    let comes_round = rows.trade.times == Times::Fixed
        && rows.trade.tables.iter().any(|spec| spec.is_made_from_polls)
        && (of_weekdays.is_some() || has_only_clocks(rows))
        && !rows.has_shape(&[Shape::Date, Shape::DateTime]);
    let Some([first, last]) = comes_round.then(|| period(lists, settings, request)).flatten() else { return Ok(()) };
    let kept: Vec<usize> = (0..rows.table.headers.len()).filter(|&column| Some(column) != of_weekdays).collect();
    let is_on = |row: &Row, date: Date| {
        let weekdays = of_weekdays.and_then(|column| weekday::listed(row.cell(column)));
        weekdays.is_none_or(|days| days.contains(&(date.weekday().to_monday_zero_offset() as u8)))
    };
    if of_weekdays.is_some_and(|column| {
        rows.rows().any(|row| !row.cell(column).is_empty() && weekday::listed(row.cell(column)).is_none())
    }) {
        // The reader names the cell.
        return Ok(());
    }
    let dates = first.series(1.day()).take_while(|&date| date <= last);
    let dated = dates.flat_map(|date| rows.rows().filter(move |row| is_on(row, date)).map(move |row| (row, date)));
    let cells = |(row, date): (Row, Date)| {
        (
            row.line,
            [date.to_string()].into_iter().chain(kept.iter().map(|&column| row.cell(column).to_owned())).collect(),
        )
    };
    let headers: Vec<&str> =
        ["Date"].into_iter().chain(kept.iter().map(|&column| rows.table.headers[column].as_str())).collect();
    notes.note(format!(
        "{} has no dates, so its {}s come round from {first} to {last}",
        rows.table.name, rows.trade.row
    ));
    *lists.rows_mut() = rows.with_table(rows.table.relaid(&headers, dated.map(cells))?, rows.spec, request);
    Ok(())
}
