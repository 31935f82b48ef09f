//! Bookings that come round: "weekly until 28 September", "fortnightly x 6".

use crate::cells::mentions::{self, Mentioned};
use crate::cells::stamp;
use crate::input::columns::{Role, Shape};
use crate::intake::list::{List, stated};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, plain_words, quoted};
use crate::trades::{self, Times};
use crate::{Error, Request, limits};
use jiff::ToSpan;
use jiff::civil::Date;

/// The days from one time to the next, if a cell says so; 0 if it speaks of repeats in a way that is not known.
fn interval(cell: &str) -> Option<i64> {
    let known = trades::common().repeats.iter().filter(|(_, words)| words.is_within(cell));
    let days: Vec<i64> = known.filter_map(|(days, _)| days.parse().ok()).collect();
    // "Every other week" has the words of "every week" too.
    days.iter().copied().min().filter(|&own| own == 0).or(days.into_iter().max())
}

/// `None` if the cell has no end, or the row no date.
fn dates(cell: &str, first: &str, request: &Request) -> Option<Vec<Date>> {
    let day_first = request.date_order.as_deref().map(|order| order.eq_ignore_ascii_case("dmy"));
    let date_of = |text: &str| {
        let whole =
            |own: mentions::Mention| if let Mentioned::Whole(day) = own.day { day.date(day_first) } else { None };
        mentions::days(text).into_iter().filter_map(whole).collect::<Vec<Date>>()
    };
    let (first, days) = (stamp::parse(first)?.day?.date(day_first)?, interval(cell).filter(|&own| own > 0)?);
    let all = first.series(days.days()).take(limits::REPEATS);
    let words = plain_words(&cell.replace(['x', '×'], " x "));
    let times = words.windows(2).find_map(|pair| match [pair[0].as_str(), pair[1].as_str()] {
        ["x", number] | [number, "x" | "times" | "sessions"] => number.parse().ok(),
        [number, "weeks"] if days == 7 => number.parse().ok(),
        _ => None,
    });
    match (&date_of(cell)[..], times) {
        (&[last], _) => Some(all.take_while(|&date| date <= last).collect()),
        ([], Some(times)) => Some(all.take(times).collect()),
        ([], None) => {
            let last = date_of(request.to.as_deref()?).pop()?;
            Some(all.take_while(|&date| date <= last).collect())
        }
        _ => None,
    }
    .filter(|dates: &Vec<Date>| !dates.is_empty())
}

pub(super) fn spell_out(rows: &mut List, request: &Request, notes: &mut Notes) -> Result<(), Error> {
    let says_so = |&column: &usize| {
        rows.looks[column].shape == Some(Shape::Text)
            && rows.looks[column].mostly(|cell| interval(cell).is_some() || crate::table::answer(cell).is_some())
            && rows.looks[column].sample.iter().any(|cell| interval(cell).is_some())
    };
    let Some(column) = rows.unmatched().filter(|_| rows.trade.times == Times::Fixed).find(says_so) else {
        return Ok(());
    };
    let of_dates = rows.get(Role::Date).filter(|_| rows.get(Role::EndDate).is_none());
    let dates_of = |row: Row| dates(row.cell(column), row.cell(of_dates?), request);
    let open_ended = rows.rows_where(|row| interval(stated(row, column)).is_some() && dates_of(row).is_none());
    if let Some(first) = open_ended.first().map(|&row| rows.table.row(row)) {
        notes.warn(format!(
            "{}: {} planned only once, such as {}; write it like weekly until 2027-09-28, or give --to",
            rows.table.place(first.line),
            count(open_ended.len(), "repeating row"),
            quoted(first.cell(column))
        ));
    }
    let cells = |row: Row, date: Option<Date>| {
        let cell = |own: usize| match date {
            Some(date) if Some(own) == of_dates => date.to_string(),
            Some(date) if Some(own) == rows.get(Role::Id) => format!("{} {date}", row.cell(own)),
            _ if own == column => String::new(),
            _ => row.cell(own).to_owned(),
        };
        (row.line, (0..rows.table.headers.len()).map(cell).collect())
    };
    let each_time = |row: Row| {
        dates_of(row).map_or(vec![cells(row, None)], |all| all.into_iter().map(|date| cells(row, Some(date))).collect())
    };
    let table = rows.table.relaid(&rows.table.headers, rows.rows().flat_map(each_time))?;
    if table.len() > rows.table.len() {
        let (name, header) = (&rows.table.name, rows.table.column_name(column));
        notes.note(format!("{name}: with {header} spelled out, there are {}", count(table.len(), &rows.trade.row)));
        *rows = rows.with_table(table, rows.spec, request);
    }
    Ok(())
}
