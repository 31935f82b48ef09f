//! The report as text for people.

use super::{Format, plan_table};
use crate::foreign::fet::Document;
use crate::report::Answer;
use crate::text::{count, number, printable, shortened, times};
use crate::wording::{conflicts, moves, reasons, rules, wishes};
use crate::{Conclusion, Report};
use slotwise::{LeftOut, Outcome, Status};
use std::io::{self, Write};

const WIDTH: usize = 100;
/// Conflicts are told until they have taken this many lines, so that they fit on one screen.
const CONFLICT_LINES: usize = 14;
/// More cases of one broken wish would push the others off the screen.
const CASES_OF_A_WISH: usize = 10;

pub(super) fn write(report: &Report, writer: &mut dyn Write) -> io::Result<()> {
    let mut sections = Vec::new();
    match &report.answer {
        Answer::Checked(verdict) => sections.push(section(
            "Broken rules",
            rules::broken(&report.input, verdict).into_iter().map(|broken| broken.message),
        )),
        Answer::Solved(outcome) => {
            sections.extend([
                plan_table::text(report, outcome),
                section("Left out", left_out(report, outcome).into_iter()),
            ]);
            sections.extend(findings(report, outcome));
        }
    }
    sections.push(broken_wishes(report, true));
    sections.push(closing(report));
    sections.retain(|section| !section.is_empty());
    writer.write_all(sections.join("\n").as_bytes())
}

/// In a trade, the repeats of a row have one name, and share a line if they have one reason.
fn left_out(report: &Report, outcome: &Outcome) -> Vec<String> {
    let input = &report.input;
    let told = |left: &LeftOut| {
        let what_if = outcome
            .what_if
            .get(left.row)
            .map(|answer| format!(" Best value with it: {}.", reasons::what_if(input, answer)));
        (
            shortened(&input.label(left.row), 60).into_owned(),
            format!("{}.{}", reasons::left_out(input, left), what_if.unwrap_or_default()),
        )
    };
    let all: Vec<(String, String)> = report.shown_left_out().map(told).collect();
    let line = |same: &[(String, String)]| match same {
        [(name, reason)] => format!("{name}: {reason}"),
        _ => format!("{}, {}: {}", same[0].0, times(same.len()), same[0].1),
    };
    all.chunk_by(|one, other| input.trade.is_some() && one == other).map(line).collect()
}

/// What goes to standard error beside output in `format`.
pub(crate) fn remarks(report: &Report, format: Format) -> Option<String> {
    let outcome = report.outcome()?;
    let is_only_rows = !matches!(format, Format::Table | Format::Json | Format::Html);
    let mut sections = if is_only_rows { findings(report, outcome) } else { Vec::new() };
    sections.extend(is_only_rows.then(|| broken_wishes(report, false)));
    // These have no place for a row without a time.
    sections.extend(
        matches!(format, Format::Frab | Format::Programme)
            .then(|| section("Left out", left_out(report, outcome).into_iter())),
    );
    if report.request.original::<Document>().is_some() && matches!(format, Format::Csv | Format::Xlsx | Format::Ics) {
        sections.push("FET's days and hours have no times, so the dates and times in this file are made up.\n".into());
    }
    sections.retain(|section| !section.is_empty());
    let is_notable = !sections.is_empty() || outcome.status != Status::Optimal || !outcome.left_out.is_empty();
    is_notable.then(|| [sections, vec![closing(report)]].concat().join("\n").trim_end().to_owned())
}

fn closing(report: &Report) -> String {
    let lacks_rows = report.conclusion() == Conclusion::Impossible
        || report.outcome().is_some_and(|outcome| !outcome.left_out.is_empty());
    let hint = match report.outcome().filter(|_| lacks_rows && !report.is_split()) {
        Some(_) if !report.request.remedies => "Add --remedies to see what would make everything fit.\n",
        Some(outcome) if outcome.remedies.is_empty() && (outcome.status == Status::Stopped || !is_plain(report)) => {
            if report.input.rules.is_empty() || report.input.has_named_days() {
                "No remedy was found. A longer --time-limit may find one, unless it takes several changes.\n"
            } else {
                "No remedy was found. A longer --time-limit may find one. Or it takes two changes: make the one that\n\
                --remedies gives without the rules first.\n"
            }
        }
        Some(outcome) if outcome.remedies.is_empty() => {
            "No remedy was found: more of the same resources or more time would not place these rows.\n"
        }
        _ => "",
    };
    let summary =
        if report.trade().is_some() { textwrap::fill(&printable(&report.summary()), WIDTH) } else { report.summary() };
    format!("{summary}\n{hint}")
}

/// Only then is the search for a remedy complete.
fn is_plain(report: &Report) -> bool {
    let input = &report.input;
    let has_grid = input.rulebook().is_some_and(|rulebook| rulebook.step.is_some() || rulebook.slots.is_some());
    let has_loads = input.stock().is_some_and(|stock| stock.has_loads());
    input.links().is_empty() && input.rules.is_empty() && !has_grid && !has_loads
}

fn item(text: &str) -> String {
    textwrap::fill(
        &printable(text),
        textwrap::Options::new(WIDTH)
            .initial_indent("- ")
            .subsequent_indent("  ")
            .word_splitter(textwrap::WordSplitter::NoHyphenation),
    ) + "\n"
}

fn section(title: &str, items: impl Iterator<Item = String>) -> String {
    let body: String = items.map(|text| item(&text)).collect();
    if body.is_empty() { body } else { format!("{title}:\n{body}") }
}

/// Each with its sum, and if it `has_details` with the first of its cases.
fn broken_wishes(report: &Report, has_details: bool) -> String {
    let mut text = String::new();
    for wish in wishes::broken(report) {
        text += &item(&wish.summary());
        let told =
            wish.breaches.iter().take(CASES_OF_A_WISH).map(|breach| report.input.rule(breach.rule).breach(breach));
        let untold = wish
            .breaches
            .len()
            .checked_sub(CASES_OF_A_WISH)
            .filter(|&more| more > 0)
            .map(|more| format!("… and {} more; the format json lists them all.", number(more)));
        for case in told.chain(untold).filter(|_| has_details) {
            text += &textwrap::indent(&item(&case), "  ");
        }
    }
    if text.is_empty() { text } else { format!("Broken wishes:\n{text}") }
}

/// What a list of rows does not show: conflicts, moves, remedies and the trade-off.
fn findings(report: &Report, outcome: &Outcome) -> Vec<String> {
    let input = &report.input;
    let (mut told, mut lines) = (Vec::new(), 0);
    for conflict in outcome.conflicts.iter().map(|conflict| conflicts::conflict(input, conflict)) {
        lines += item(&conflict).lines().count();
        if lines > CONFLICT_LINES && !told.is_empty() {
            told.push(format!(
                "… and {}; the formats json and html list them all.",
                count(outcome.conflicts.len() - told.len(), "more conflict")
            ));
            break;
        }
        told.push(conflict);
    }
    let pairs = outcome
        .tradeoff
        .iter()
        .filter(|pair| pair.0 <= pair.1)
        .map(|pair| format!("{}+{}", number(pair.0), number(pair.1)));
    let pairs = Some(pairs.collect::<Vec<_>>().join("  ")).filter(|pairs| !pairs.is_empty());
    vec![
        section("Conflicts", told.into_iter()),
        section(
            "Changes",
            moves::moves(report)
                .iter()
                .filter(|moved| report.shows_item(moved.item))
                .map(|moved| moves::message(report, moved)),
        ),
        section("Remedies", outcome.remedies.iter().map(|remedy| conflicts::remedy(input, remedy))),
        section("Unbeaten sizes of the two programmes, either way round", pairs.into_iter()),
    ]
}
