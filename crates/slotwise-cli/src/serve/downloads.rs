//! The files that the page can have of a plan.

use super::archive::{self, Names};
use super::reply::{self, Refusal, Reply};
use serde_json::Value;
use slotwise_io::{Format, Report};

/// The order has a `format`: one of the command's, `programme` or `calendars`. Those are `by` people or resources, and
/// with `only` there is just the one of that name.
pub(super) fn file(report: &Report, json: &[u8]) -> Result<Reply, Refusal> {
    let order: Value = serde_json::from_slice(json).map_err(|error| Refusal::bad_input(error.to_string()))?;
    match order["format"].as_str().unwrap_or_default() {
        "programme" => {
            // As a spreadsheet does, it needs a plan.
            report.check_format(Format::Csv)?;
            Ok(reply::content(reply::HTML, report.programme().unwrap_or_default()))
        }
        "calendars" => calendars(report, order["by"] == "people", order["only"].as_str()),
        format => reply::download(report, format.parse()?),
    }
}

fn calendars(report: &Report, is_by_person: bool, only: Option<&str>) -> Result<Reply, Refusal> {
    report.check_format(Format::Ics)?;
    let (mut calendars, mut names) = (report.calendars(is_by_person), Names::default());
    let Some(wanted) = only else {
        return archive::pack(calendars.map(|(name, calendar)| (names.give(&format!("{name}.ics")), calendar)));
    };
    let found = calendars.find(|(name, _)| *name == wanted);
    let (_, calendar) = found.ok_or_else(|| Refusal::bad_input(format!("{wanted} has nothing in this plan")))?;
    Ok(reply::content(reply::CALENDAR, calendar))
}
