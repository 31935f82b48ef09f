//! The plan as aligned columns of text.

use crate::Report;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::text::{capitalised, printable, shortened};
use crate::trades::{Trade, Use};
use crate::wording::reasons;
use slotwise::{Outcome, Placement};
use textwrap::core::display_width;

/// Of a longer cell, only the beginning is shown.
const WIDEST: usize = 60;

/// A header, and the cell for a row's placements.
type Column<'a> = (String, Box<dyn Fn(&[Placement]) -> String + 'a>);

fn column<'a>(header: &str, cell: impl Fn(&[Placement]) -> String + 'a) -> Column<'a> {
    (header.to_owned(), Box::new(cell))
}

/// "mic-1 to mic-12, mic-15": neighbours from one row of the stock are told by their ends.
fn resources(report: &Report, units: &[Placement]) -> String {
    if report.input.nowhere.contains(&units[0].resource) {
        return String::new();
    }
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

fn listed(report: &Report, names: &[&str]) -> String {
    names.join(if report.input.table.has_commas_in_names { "; " } else { ", " })
}

fn people(report: &Report, item: usize) -> String {
    let input = &report.input;
    listed(report, &input.who(item).iter().map(|&person| input.people.names[person].as_str()).collect::<Vec<_>>())
}

/// In Slotwise's own words.
fn plain_columns(report: &Report) -> Vec<Column<'_>> {
    let input = &report.input;
    let time = move |time| input.scale.readable(time, report.as_dates);
    vec![
        column("id", |units| input.id(units[0].row).into_owned()),
        column("name", |units| input.cell(units[0].row, Role::Name).to_owned()),
        column(input.resource_noun(), move |units| resources(report, units)),
        column("start", move |units| time(units[0].start)),
        column("end", move |units| time(report.end(&units[0]))),
        column("slot", |units| input.slot_name(units[0].start, Some(units[0].resource)).to_owned()),
        column("who", move |units| people(report, units[0].row)),
        column("also", move |units| listed(report, &report.names_of_members(units[0].row))),
    ]
}

/// The user's own columns, after the times.
fn columns_of_trade<'a>(report: &'a Report, trade: &'a Trade) -> Vec<Column<'a>> {
    let input = &report.input;
    let are_rounds =
        input.scale.kind == TimeKind::Number && input.slots.as_ref().is_some_and(|slots| slots.have_names());
    let is_one_day = move |placed: &Placement| {
        report.as_dates
            && input.scale.local(report.end(placed) - 1).0.date() == input.scale.local(placed.start).0.date()
    };
    let are_days = report.plan().iter().all(is_one_day) && trade.times != crate::trades::Times::Fixed;
    let end = move |placed: &Placement| {
        let [start, end] = [placed.start, report.end(placed)].map(|time| input.scale.readable(time, report.as_dates));
        match (start.rsplit_once(' '), end.rsplit_once(' ')) {
            (Some((day, _)), Some((same_day, clock))) if day == same_day => clock.to_owned(),
            _ => end,
        }
    };
    let mut columns = vec![column(&capitalised(input.slot_noun()), |units| {
        input.slot_name(units[0].start, Some(units[0].resource)).to_owned()
    })];
    if report.plan().iter().all(|placed| input.names_at(placed.start).is_some()) {
        let last = move |placed: &Placement| {
            input.names_at(report.end(placed) - 1).filter(|&own| Some(own) != input.names_at(placed.start))
        };
        columns.insert(0, column("Day", |units| input.day(units[0].start).unwrap_or_default()));
        columns.push(column("Through", move |units| last(&units[0]).map_or("", |[_, slot]| slot).to_owned()));
    } else if !are_rounds {
        columns.insert(
            0,
            column(if are_days { "Date" } else { "From" }, move |units| {
                input.scale.readable(units[0].start, report.as_dates)
            }),
        );
        columns.splice(1..1, (!are_days).then(|| column("To", move |units| end(&units[0]))));
    }
    let shown = trade.shown.iter().filter_map(|header| Some((header, input.table.columns.known.alias(header)?)));
    let before = columns.len();
    columns.extend(
        shown.map(|(header, own)| column(&input.table.headers[own], move |units| input.under(header, units[0].row))),
    );
    if input.filled(&trade.label, 0).is_empty() {
        columns.insert(before, column(&capitalised(&trade.row), |units| input.label(units[0].row).into_owned()));
    }
    if input
        .table
        .columns
        .who()
        .any(|own| !input.table.columns.known.derived.contains(&own) && input.table.columns.headings[own].name == "who")
    {
        columns.push(column("Who", move |units| people(report, units[0].row)));
    }
    let pool = trade.table(Use::Pool).map_or("Also", |spec| &spec.name);
    columns.push(column(&capitalised(input.resource_noun()), move |units| resources(report, units)));
    columns.push(column(pool, move |units| listed(report, &report.names_of_members(units[0].row))));
    columns
}

pub(super) fn text(report: &Report, outcome: &Outcome) -> String {
    let (input, shown) = (&report.input, report.shown_plan().copied().collect::<Vec<_>>());
    // A row with a quantity has one line for all its resources.
    let mut lines: Vec<&[Placement]> = shown.chunk_by(|one, other| one.row == other.row).collect();
    if lines.is_empty() {
        return String::new();
    }
    let mut columns = input.trade.map_or_else(|| plain_columns(report), |trade| columns_of_trade(report, trade));
    columns.push(column("what if", |units| {
        outcome.what_if.get(units[0].row).map(|own| reasons::what_if(input, own)).unwrap_or_default()
    }));
    columns.push(column("", |units| {
        if units.iter().any(|placed| input.is_upgrade(placed)) { "upgrade" } else { "" }.to_owned()
    }));
    if let Some(trade) = input.trade {
        let view = |item: usize| {
            trade.view.as_ref().filter(|_| input.audience.is_none()).map(|header| input.under(header, item))
        };
        lines.sort_by_cached_key(|units| (view(units[0].row), units[0].start));
    }

    let cells_of = |(header, cell): &Column| {
        let cells = lines.iter().map(|units| printable(&shortened(&cell(units), WIDEST)).into_owned());
        Some([printable(header).into_owned()].into_iter().chain(cells).collect::<Vec<_>>())
            .filter(|own| own[1..].iter().any(|cell| !cell.is_empty()))
    };
    let with_width = |cells: Vec<String>| (cells.iter().map(|cell| display_width(cell)).max().unwrap_or(0), cells);
    let columns: Vec<(usize, Vec<String>)> = columns.iter().filter_map(cells_of).map(with_width).collect();
    let mut text = String::new();
    for line in 0..=lines.len() {
        for (width, cells) in &columns {
            text.push_str(&cells[line]);
            text.extend(std::iter::repeat_n(' ', width + 2 - display_width(&cells[line])));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}
