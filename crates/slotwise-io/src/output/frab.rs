//! The plan as a conference's schedule: in the user's own file if there is one.

use crate::foreign::frab::{Changes, Schedule, Talk};
use crate::input::columns::Role;
use crate::table::clock_text;
use crate::{Error, Report};
use slotwise::Placement;

fn talk(report: &Report, placed: &Placement) -> Talk {
    let (input, item, end) = (&report.input, placed.row, report.end(placed));
    let speaker = |&person: &usize| (input.people.names[person].clone(), (person + 1).to_string());
    Talk {
        id: input.id(item).into_owned(),
        title: Some(input.cell(item, Role::Name))
            .filter(|name| !name.is_empty())
            .map_or_else(|| input.label(item).into_owned(), str::to_owned),
        speakers: input.who(item).iter().filter(|&&person| !input.is_row_itself(person, item)).map(speaker).collect(),
        track: input
            .table
            .column_headed("Track")
            .map_or("", |column| input.table.row(input.first_row(item)).cell(column))
            .to_owned(),
        room: input.catalogue.names[placed.resource].clone(),
        start: input.scale.exact(placed.start, false),
        end: input.scale.exact(end, false),
        duration: clock_text((end - placed.start).saturating_mul(10i64.pow(9 - input.scale.digits))),
    }
}

pub(super) fn text(report: &Report) -> Result<String, Error> {
    let placed =
        report.plan().chunk_by(|one, other| one.row == other.row).map(|units| talk(report, &units[0])).collect();
    let left_out = report.outcome().into_iter().flat_map(|outcome| &outcome.left_out);
    let changes = Changes { placed, left_out: left_out.map(|left| report.input.id(left.row).into_owned()).collect() };
    match report.request.original::<Schedule>() {
        Some(schedule) => schedule.with(&changes),
        None => {
            Schedule::for_talks(&changes.placed, report.input.scale.zone.as_ref().and_then(|zone| zone.iana_name()))?
                .with(&changes)
        }
    }
}
