//! A timetable that comes round only after several weeks, such as A and B. They lie one after the other on the line of
//! time, and whatever names no week holds in each.

use super::cells::Cells;
use super::conventions::Surveyed;
use super::periods::means_all;
use crate::cells::{is_placeholder, list::items};
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::input::names::fold;
use crate::input::scale::{Scale, TimeKind};
use crate::table::Row;
use crate::text::{alternatives, quoted};
use crate::{Error, limits};
use slotwise::{Span, Time, fit};

fn listed(cell: &str) -> impl Iterator<Item = &str> {
    let means_each = |name: &str| means_all(name) || ["both", "each", "every"].contains(&fold(name).as_str());
    let names = items(cell).flat_map(|item| item.split(['/', '+', '&'])).map(str::trim);
    names.filter(move |name| !(name.is_empty() || is_placeholder(name) || means_each(name)))
}

/// The names of the weeks in the table of slots, or none if it has no cycle. Beside dates they only name periods.
pub(crate) fn weeks(slots: &Surveyed, kind: TimeKind) -> Result<Vec<String>, Error> {
    let table = &slots.table;
    let Some(column) = table.columns.get(Role::Week).filter(|_| slots.survey.weekdays > 0 && slots.survey.dates == 0)
    else {
        return Ok(Vec::new());
    };
    let mut weeks: Vec<String> = Vec::new();
    for row in table.kept_rows() {
        for name in listed(row.cell(column)) {
            weeks.extend(weeks.iter().all(|known| fold(known) != fold(name)).then(|| name.to_owned()));
            let complaint = match weeks.len() {
                2.. if kind != TimeKind::Weekly => Complaint::new(
                    "makes a cycle of weeks, but the other times have dates",
                    "give the slots dates too, or give all times as weekdays",
                ),
                count if count > limits::WEEKS => {
                    Complaint::new("brings the cycle beyond 53 weeks", "give the slots dates instead of weekdays")
                }
                _ => continue,
            };
            return Err(table.fault(row, column, complaint).into());
        }
    }
    if weeks.iter().all(|name| name.chars().count() == 1 || name.parse::<u32>().is_ok()) {
        weeks.sort_by_key(|name| (name.parse::<u32>().ok(), fold(name)));
    }
    Ok(if weeks.len() > 1 { weeks } else { Vec::new() })
}

/// How far from the beginning of the cycle each of the row's weeks begins. Empty if it names none.
pub(crate) fn shifts(cells: &Cells, row: Row) -> Result<Vec<Time>, Box<Fault>> {
    let scale = cells.values.scale;
    let shift = |name: &str| {
        let is_meant = |&week: &usize| [fold(&scale.weeks[week]), fold(&scale.week_called(week))].contains(&fold(name));
        let week = (0..scale.weeks.len()).find(is_meant).ok_or_else(|| {
            let names: Vec<String> = scale.weeks.iter().map(|name| quoted(name)).collect();
            let cure = format!("write {}, or nothing for every week", alternatives(&names));
            cells.fault(row, Role::Week, Complaint::new("is no week of the slots", cure).or_without("week"))
        })?;
        Ok(week as Time * scale.week_length())
    };
    listed(cells.text(row, Role::Week)).filter(|_| !scale.weeks.is_empty()).map(shift).collect()
}

/// The same for all weeks.
pub(crate) fn all_shifts(scale: &Scale) -> Vec<Time> {
    (0..scale.weeks.len().max(1) as Time).map(|week| week * scale.week_length()).collect()
}

pub(crate) fn shifted(span: Span, by: Time) -> Span {
    Span { start: span.start.saturating_add(by), end: span.end.saturating_add(by) }
}

/// Gives the jobs their windows in each week that their rows allow. The copies come after those of all rows.
pub(crate) fn repeat_windows(cells: &Cells, jobs: &mut [fit::Job], job_of: &[u32]) -> Result<(), Error> {
    let (scale, mut rows_seen, mut error) = (cells.values.scale, vec![0; jobs.len()], Error::default());
    for (row, job) in cells.table.kept_rows().zip(job_of.iter().map(|&job| job as usize)) {
        let (windows, own) = (&mut jobs[job].windows, rows_seen[job]);
        rows_seen[job] += 1;
        if scale.split_week(cells.text(row, Role::Start)).is_some() {
            continue;
        }
        let stated = shifts(cells, row).map_err(|fault| error.push(*fault)).unwrap_or_default();
        let shifts = if stated.is_empty() { all_shifts(scale) } else { stated };
        let in_week = |&by: &Time| {
            let mut window = windows[own].clone();
            (window.earliest, window.deadline) = (window.earliest + by, window.deadline + by);
            window
        };
        let mut copies: Vec<fit::Window> = shifts.iter().map(in_week).collect();
        windows[own] = copies.remove(0);
        windows.extend(copies);
    }
    error.or(())
}
