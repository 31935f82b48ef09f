//! The files that the page can have of a plan.

use super::archive::{self, Names};
use super::reply::{self, Refusal, Reply};
use serde_json::{Value, json};
use slotwise_io::page::{HandOut, Programme};
use slotwise_io::{Format, Report};

/// The order has a `format`: one of the command's; `sheets`, which is a programme for the page to show; or `calendars`,
/// `by` people or resources. Its `handOut` has the options for these.
pub(crate) fn file(report: &Report, json: &[u8]) -> Result<Reply, Refusal> {
    let unreadable = |error: serde_json::Error| Refusal::bad_input(error.to_string());
    let order: Value = serde_json::from_slice(json).map_err(unreadable)?;
    let options: Option<HandOut> = serde_json::from_value(order["handOut"].clone()).map_err(unreadable)?;
    let options = options.unwrap_or_default();
    let programme = || report.check_format(Format::Programme).and_then(|()| report.programme(&options));
    match order["format"].as_str().unwrap_or_default() {
        "programme" => Ok(reply::content(reply::HTML, programme()?.into_page())),
        "sheets" => {
            let Programme { style, body, title } = programme()?;
            Ok(reply::json(&json!({"style": style, "body": body, "title": title})))
        }
        "ics" => {
            let mut calendar = Vec::new();
            report.check_format(Format::Ics)?;
            report.write_calendar(&options, &mut calendar)?;
            Ok(reply::content(reply::CALENDAR, calendar))
        }
        "calendars" => calendars(report, order["by"] == "people", &options),
        format => reply::download(report, format.parse()?),
    }
}

fn calendars(report: &Report, is_by_person: bool, options: &HandOut) -> Result<Reply, Refusal> {
    report.check_format(Format::Ics)?;
    let (mut calendars, mut names) = (report.calendars(is_by_person, options)?.into_iter(), Names::default());
    let Some(wanted) = &options.only else {
        return archive::pack(calendars.map(|(name, calendar)| (names.give(&format!("{name}.ics")), calendar)));
    };
    let nothing = || Refusal::bad_input(format!("{wanted} has nothing in this plan"));
    Ok(reply::content(reply::CALENDAR, calendars.next().ok_or_else(nothing)?.1))
}
