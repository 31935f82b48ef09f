//! How long and how large rows are.

use crate::cells::duration::{self, Length};
use crate::cells::stamp::NANOSECONDS;
use crate::cells::{mentions, yes_or_no};
use crate::error::Complaint;
use crate::input::columns::{Heading, PassedOver, Role, Shape};
use crate::input::opener::nanoseconds;
use crate::intake::list::{List, Lists, stated};
use crate::intake::looks::length_of;
use crate::intake::matching::step;
use crate::intake::settings::Settings;
use crate::notes::Notes;
use crate::table::Row;
use crate::text::count;
use crate::{Error, Request, limits};

/// A longer lesson is given in minutes.
const MOST_SLOTS_OF_A_ROW: usize = 12;
/// Where lengths may be minutes or hours, nothing takes fewer minutes than this, or as many hours.
const FEWEST_MINUTES: i128 = 10;

/// "4", "4.0" or "4 h".
fn whole_number(cell: &str) -> Result<usize, Complaint> {
    let digits = cell.trim_end_matches(|sign: char| sign.is_alphabetic() || sign == ' ');
    let number = digits.strip_suffix(".0").or(digits.strip_suffix(",0")).unwrap_or(digits).parse().ok();
    number
        .filter(|&own| own <= limits::REPEATS)
        .ok_or_else(|| Complaint::new("is no count", "give a whole number from 0 to 10000"))
}

/// So many slots as rows of which `doubles` take two, and the others `each`.
fn split(slots: usize, each: usize, doubles: usize) -> Vec<usize> {
    let rest = slots - 2 * doubles;
    [vec![2; doubles], vec![each; rest / each], Vec::from_iter(Some(rest % each).filter(|&own| own > 0))].concat()
}

/// From the periods a week and the doubles among them to the column `slots`, as in `2+1+1`.
pub(super) fn count_slots(rows: &mut List, notes: &mut Notes) -> Result<(), Error> {
    let is_in_minutes = |&column: &usize| {
        rows.rows().any(|row| whole_number(row.cell(column)).is_ok_and(|own| own > MOST_SLOTS_OF_A_ROW))
    };
    if rows.all_with(Role::Slots).any(|own| own.spec.header != "slots" && is_in_minutes(&own.column)) {
        rows.retire(Role::Slots);
    }
    let [periods, lessons, doubles] =
        [step::PERIODS, step::LESSONS, step::DOUBLES].map(|own| rows.for_step(own).next());
    if periods.or(lessons).or(doubles).is_none() {
        return Ok(());
    }
    let lengths = |row: Row| {
        let text = |column: Option<usize>| column.map(|own| (own, stated(row, own))).filter(|own| !own.1.is_empty());
        let number = |column: Option<usize>| {
            text(column).map(|(own, cell)| whole_number(cell).map_err(|why| (own, why))).transpose()
        };
        let columns = [rows.get(Role::Slots), doubles, periods, lessons];
        if let Some((_, spelled_out)) = columns.into_iter().filter_map(text).find(|own| own.1.contains('+')) {
            return Ok(spelled_out.to_owned());
        }
        let each = number(rows.get(Role::Slots))?.unwrap_or(1).max(1);
        let wants_all = text(doubles).is_some_and(|own| whole_number(own.1).is_err() && yes_or_no(own.1) == Ok(true));
        let (total, times) = (number(periods)?, number(lessons)?);
        let total =
            total.or(times.map(|times| times * each)).unwrap_or(if wants_all { 2 } else { each }).min(limits::REPEATS);
        let wanted = match text(doubles) {
            _ if wants_all => total / 2,
            Some((_, cell)) if yes_or_no(cell) == Ok(false) => 0,
            Some(_) => number(doubles)?.unwrap_or(0),
            None => {
                times.filter(|&times| each == 1 && times <= total).map_or(0, |times| (total - times).min(total / 2))
            }
        };
        if 2 * wanted > total {
            let message = format!("asks for more doubles than {} hold", count(total, "period"));
            return Err((doubles.unwrap_or(0), Complaint::new(message, "count the doubles, and not their periods")));
        }
        Ok(split(total, each, wanted).iter().map(usize::to_string).collect::<Vec<_>>().join("+"))
    };
    let cells = rows.cells(lengths)?;
    let is_uncounted = |row: Row| [periods, lessons].into_iter().flatten().all(|column| stated(row, column).is_empty());
    if let Some((column, first)) = periods.or(lessons).zip(rows.rows().find(|&row| is_uncounted(row))) {
        let (place, header) = (rows.table.place(first.line), rows.table.column_name(column));
        let all = count(rows.rows_where(is_uncounted).len(), "row");
        notes.warn(format!("{place}: {header} is empty in {all}, each of which takes place once; write 0 for none"));
    }
    let idle = rows.rows_where(|row| cells[row.index()].is_empty());
    if !idle.is_empty() {
        notes.note(format!("{}: passed over {} with no periods", rows.table.name, count(idle.len(), "row")));
    }
    rows.derive("slots", &cells);
    rows.pass_over(&idle, PassedOver::NothingToPlan);
    Ok(())
}

/// Adults and children.
pub(super) fn add_up_shares(rows: &mut List) -> Result<(), Error> {
    match rows.for_step(step::SHARE).filter(|_| rows.filled(Role::Size).is_none()).collect::<Vec<_>>()[..] {
        [] => {}
        [only] => rows.give_role(only, "size"),
        ref columns => {
            let sum = |row: Row| {
                let filled = columns.iter().filter(|&&column| !stated(row, column).is_empty());
                let numbers = filled.map(|&column| whole_number(row.cell(column)).map_err(|why| (column, why)));
                Ok(numbers.sum::<Result<usize, _>>()?.to_string())
            };
            rows.derive("size", &rows.cells(sum)?);
        }
    }
    Ok(())
}

/// Bare numbers have the unit that their header names, or else the trade's.
pub(super) fn choose_units(list: &mut List) {
    for own in list.fit.matches.clone().into_iter().filter(|own| !own.spec.units.is_empty()) {
        let is_small = |cell: &String| !matches!(length_of(cell), Some(Length::Bare(number)) if number.rounded(0).units >= FEWEST_MINUTES);
        let are_small = list.looks[own.column].sample.iter().all(is_small);
        let usual = own.spec.units.get(usize::from(are_small)).unwrap_or(&own.spec.units[0]);
        let named = Heading::new(&list.table.headers[own.column]).unit;
        let is_few = |cell: &str| matches!(length_of(cell), Some(Length::Bare(number)) if number.rounded(0).units < FEWEST_MINUTES);
        let has_few = !are_small && named.is_none() && list.looks[own.column].sample.iter().any(|cell| is_few(cell));
        if let Some(larger) = own.spec.units.get(1).filter(|_| has_few) {
            // "1.5" among lengths in minutes.
            list.table.respell(|row, column| {
                (column == own.column && is_few(row.cell(column))).then(|| format!("{} {larger}", row.cell(column)))
            });
        }
        list.known.units.extend(named.or(duration::unit(usual)).map(|unit| (own.column, unit)));
    }
}

/// Rows without lengths or ends may have them under any header with a unit, or within a label: "Workshop (90 min)".
pub(super) fn from_labels(rows: &mut List, notes: &mut Notes) {
    let is_said =
        [Role::Duration, Role::End, Role::EndDate, Role::Slots].iter().any(|&role| rows.filled(role).is_some());
    if is_said || rows.looks.iter().any(|look| look.shape == Some(Shape::Range)) {
        return;
    }
    let unit_of = |column: usize| {
        let heading = Heading::new(&rows.table.headers[column]);
        heading.unit.filter(|_| !heading.may_be_metres && rows.looks[column].shape == Some(Shape::Number))
    };
    let is_labelled = |&column: &usize| {
        rows.looks[column].shape == Some(Shape::Text)
            && rows.looks[column].mostly(|cell| mentions::length(cell).is_some())
    };
    let with_units: Vec<_> = rows.unmatched().filter_map(|column| Some((column, unit_of(column)?))).collect();
    let labelled = rows.unmatched().chain(rows.fit.harmless.iter().copied()).find(is_labelled);
    let column = if let [(column, unit)] = with_units[..] {
        rows.replace_role(column, "duration");
        rows.known.units.push((column, unit));
        column
    } else if let Some(column) = labelled {
        let length = |row: Row| {
            mentions::length(row.cell(column)).map(|own| format!("{}s", own / NANOSECONDS)).unwrap_or_default()
        };
        rows.derive("duration", &rows.plain_cells(length));
        rows.known.carried.push((column, Some("duration")));
        column
    } else {
        return;
    };
    notes.note(format!("{}: the lengths are taken from {}", rows.table.name, rows.table.column_name(column)));
}

/// In nanoseconds.
pub(super) fn of_row(list: &List, row: Row) -> Option<i64> {
    let column = list.get(Role::Duration)?;
    let seconds = match length_of(row.cell(column))? {
        Length::Seconds(seconds) => seconds,
        Length::Bare(number) => duration::in_seconds(number, list.known.units.iter().find(|own| own.0 == column)?.1)?,
    };
    seconds.rounded(0).scaled(0).ok()?.checked_mul(NANOSECONDS)
}

/// How long a slot is taken to be that has only a start, in nanoseconds.
pub(super) fn usual(lists: &Lists, settings: &Settings, request: &Request) -> Option<i64> {
    let rows = lists.rows();
    let longest = || rows.rows().take(limits::SLOTS).filter_map(|row| of_row(rows, row)).max();
    let given = request.duration.as_deref().and_then(nanoseconds);
    given.max(longest()).or(settings.titles.length).or_else(|| nanoseconds(lists.trade.usual_duration.as_deref()?))
}
