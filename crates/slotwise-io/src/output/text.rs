//! The report as text for people.

use super::Format;
use crate::input::columns::Role;
use crate::report::Answer;
use crate::text::{count, number, printable, shortened};
use crate::wording::{conflicts, moves, reasons, rules, wishes};
use crate::{Conclusion, Report};
use slotwise::{Outcome, Placement, Status};
use std::io::{self, Write};
use textwrap::core::display_width;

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
            let input = &report.input;
            let left_out = report.shown_left_out().map(|left| {
                let what_if = outcome
                    .what_if
                    .get(left.row)
                    .map(|answer| format!(" Best value with it: {}.", reasons::what_if(input, answer)));
                format!(
                    "{}: {}.{}",
                    shortened(&input.label(left.row), 60),
                    reasons::left_out(input, left),
                    what_if.unwrap_or_default()
                )
            });
            sections.extend([plan(report, outcome), section("Left out", left_out)]);
            sections.extend(findings(report, outcome));
        }
    }
    sections.push(broken_wishes(report, true));
    sections.push(closing(report));
    sections.retain(|section| !section.is_empty());
    writer.write_all(sections.join("\n").as_bytes())
}

/// What goes to standard error beside output in `format`.
pub(crate) fn remarks(report: &Report, format: Format) -> Option<String> {
    let outcome = report.outcome()?;
    let mut sections =
        if matches!(format, Format::Csv | Format::Xlsx | Format::Ics) { findings(report, outcome) } else { Vec::new() };
    sections.extend(matches!(format, Format::Csv | Format::Xlsx | Format::Ics).then(|| broken_wishes(report, false)));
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
            if report.input.rules.is_empty() {
                "No remedy was found.\n"
            } else {
                "No remedy was found. It may take two changes: make the one that --remedies gives without the rules first.\n"
            }
        }
        Some(outcome) if outcome.remedies.is_empty() => {
            "No remedy was found: more of the same resources or more time would not place these rows.\n"
        }
        _ => "",
    };
    format!("{}\n{hint}", report.summary())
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

/// "mic-1 to mic-12, mic-15": neighbours from one row of the stock are told by their ends.
fn resources(report: &Report, units: &[Placement]) -> String {
    let with_share =
        |unit: &Placement| Some(format!("{} ({})", report.input.catalogue.names[unit.resource], report.share(unit)?));
    if let Some(shares) = units.iter().map(with_share).collect::<Option<Vec<String>>>().filter(|own| own.len() > 1) {
        return shares.join(", ");
    }
    let (catalogue, mut resources) =
        (&report.input.catalogue, units.iter().map(|unit| unit.resource).collect::<Vec<_>>());
    resources.sort_unstable();
    let are_neighbours =
        |&a: &usize, &b: &usize| a + 1 == b && (!catalogue.is_given || catalogue.kinds[a] == catalogue.kinds[b]);
    let told = |run: &[usize]| match *run {
        [first, _, .., last] => format!("{} to {}", catalogue.names[first], catalogue.names[last]),
        _ => run.iter().map(|&resource| catalogue.names[resource].as_str()).collect::<Vec<_>>().join(", "),
    };
    resources.chunk_by(are_neighbours).map(told).collect::<Vec<_>>().join(", ")
}

fn plan(report: &Report, outcome: &Outcome) -> String {
    let (input, shown) = (&report.input, report.shown_plan().copied().collect::<Vec<_>>());
    // A row with a quantity has one line for all its resources.
    let column = |header: &str, cell: &dyn Fn(&[Placement]) -> String| {
        let lines = shown.chunk_by(|a, b| a.row == b.row);
        let cells: Vec<String> = lines.map(|units| printable(&shortened(&cell(units), 60)).into_owned()).collect();
        cells.iter().any(|cell| !cell.is_empty()).then(|| [vec![header.to_owned()], cells].concat())
    };
    let time = |time| input.scale.readable(time, report.as_dates);
    let people =
        |item: usize| input.who(item).iter().map(|&person| input.people.names[person].as_str()).collect::<Vec<_>>();
    let columns = [
        column("id", &|units| input.id(units[0].row).into_owned()),
        column("name", &|units| input.cell(units[0].row, Role::Name).to_owned()),
        column(input.resource_noun(), &|units| resources(report, units)),
        column("start", &|units| time(units[0].start)),
        column("end", &|units| time(report.end(&units[0]))),
        column("slot", &|units| input.slot_name(units[0].start, Some(units[0].resource)).to_owned()),
        column("who", &|units| people(units[0].row).join(if input.table.has_commas_in_names { "; " } else { ", " })),
        column("also", &|units| {
            report.names_of_members(units[0].row).join(if input.table.has_commas_in_names { "; " } else { ", " })
        }),
        column("what if", &|units| {
            outcome.what_if.get(units[0].row).map(|answer| reasons::what_if(input, answer)).unwrap_or_default()
        }),
        column("", &|units| {
            if units.iter().any(|placed| input.is_upgrade(placed)) { "upgrade" } else { "" }.to_owned()
        }),
    ];
    let columns: Vec<(usize, Vec<String>)> = columns
        .into_iter()
        .flatten()
        .map(|cells| (cells.iter().map(|cell| display_width(cell)).max().unwrap_or(0), cells))
        .collect();
    let mut text = String::new();
    for line in 0..columns.first().map_or(0, |column| column.1.len()) {
        for (width, cells) in &columns {
            text.push_str(&cells[line]);
            text.extend(std::iter::repeat_n(' ', width + 2 - display_width(&cells[line])));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}
