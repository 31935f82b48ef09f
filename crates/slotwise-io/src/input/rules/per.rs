//! The periods in each of which a rule holds.

use super::keys::Headers;
use crate::cells::duration::{self, DAY, Length};
use crate::error::Complaint;
use crate::input::Input;
use crate::input::columns::Kind;
use crate::input::scale::TimeKind;
use crate::text::{alternatives, nearest, quoted};

/// The library counts no longer run of days.
const MOST_DAYS: i64 = 366;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Per {
    #[default]
    Plan,
    Day,
    Week,
    Slot,
    /// The periods that a column of the slots names.
    Column(usize),
    /// Any so many days running.
    Days(i64),
}

pub(super) fn no_days() -> Complaint {
    Complaint::new("needs days, but the times are plain numbers", "give the rows dates or weekdays")
}

/// "5d", "any 5 days" or "2 weeks running", in days.
fn running_days(text: &str) -> Option<i64> {
    let text = text.trim_start_matches("any ").trim_end_matches(" running").trim_end_matches(" in a row");
    let Ok(Length::Seconds(seconds)) = duration::parse(text, None) else { return None };
    seconds.scaled(0).ok().filter(|seconds| seconds % DAY == 0).map(|seconds| seconds / DAY)
}

pub(super) fn read(cell: &str, input: &Input, headers: &mut Headers) -> Result<Per, Complaint> {
    let (lower, slots) = (cell.to_lowercase(), input.other_table(Kind::Slots));
    let text = lower.trim_start_matches("per ").trim_start_matches("a ").trim_start_matches("each ");
    let column = slots.and_then(|slots| slots.columns.find(text.trim_start_matches("slots."), &slots.headers));
    let per = match (text, column) {
        ("day" | "days" | "daily" | "date", _) => Per::Day,
        ("week" | "weeks" | "weekly", _) => Per::Week,
        ("plan" | "all", _) => Per::Plan,
        ("slot" | "slots", _) | ("period" | "periods", None) => Per::Slot,
        (_, Some(column)) => Per::Column(column),
        _ => Per::Days(running_days(text).ok_or_else(|| unknown(text, input))?),
    };
    match (per, input.scale.kind) {
        (Per::Slot, _) if slots.is_none() => {
            Err(Complaint::new("needs slots", "give --slots, or use the measure at once"))
        }
        (Per::Days(days), _) if !(1..=MOST_DAYS).contains(&days) => {
            Err(Complaint::new("is out of range", "give from 1 to 366 days"))
        }
        (Per::Week, TimeKind::Number | TimeKind::Clock) if column.is_some() => Ok(column.map_or(per, Per::Column)),
        (Per::Day | Per::Week | Per::Days(_), TimeKind::Number) => Err(no_days()),
        // A timetable of weekdays is one week, wherever it is taken to begin.
        (Per::Week, TimeKind::Weekly) if input.scale.weeks.is_empty() => Ok(Per::Plan),
        (Per::Column(column), _) => {
            headers.named_columns.push((Kind::Slots, column));
            Ok(per)
        }
        _ => Ok(per),
    }
}

fn unknown(text: &str, input: &Input) -> Complaint {
    let Some(slots) = input.other_table(Kind::Slots) else {
        return Complaint::new(
            "is no period",
            "write day, week or a number of days like 5d, or nothing for the whole plan",
        );
    };
    let is_label = |&column: &usize| matches!(slots.columns.roles_of(column)[..], [] | ["name"]);
    let labels: Vec<&str> = (0..slots.headers.len()).filter(is_label).map(|column| &*slots.headers[column]).collect();
    let choices = ["day", "week", "slot"].into_iter().chain(labels.iter().copied());
    let near = nearest(text, choices).map(|near| format!("did you mean {}? Otherwise, ", quoted(near)));
    let mut choices = ["day", "week", "slot", "a number of days like 5d"].map(str::to_owned).to_vec();
    choices.extend(labels.iter().take(8).map(|label| quoted(label)));
    let cure = format!("{}write {}, or nothing for the whole plan", near.unwrap_or_default(), alternatives(&choices));
    Complaint::new(format!("is no period, and no column of {}", slots.name), cure)
}
