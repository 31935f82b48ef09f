//! A sheet as a timetable: times run down, and days or resources across.

use super::captions::{Captions, Field};
use super::paper::{LANDSCAPE, Printer, Type};
use super::sheets::Sheet;
use crate::foreign::xml::escaped;
use crate::input::Input;
use slotwise::{Span, Time};
use std::collections::BTreeMap;
use std::ops::Range;

/// More columns than these leave no room for names, so they go on a further sheet.
const MOST_DAYS: usize = 7;
const MOST_RESOURCES: usize = 6;

struct Column {
    heading: String,
    /// In order of time.
    items: Vec<usize>,
    slots: Vec<Span>,
}

/// A time of day at which some slot or row begins.
struct Row {
    /// Counted from midnight. It has an end only if it is a slot with the same one in each column.
    start: Time,
    end: Option<Time>,
    heading: Vec<String>,
}

/// The lines that are said of one item. The first is its label.
struct Entry {
    lines: Vec<String>,
    hue: Option<usize>,
}

/// The items that run at once in a column.
struct Cell {
    rows: Range<usize>,
    entries: Vec<Entry>,
}

pub(super) fn print_week(sheet: &Sheet, captions: &Captions, printer: &mut Printer) {
    let (report, input) = (captions.report, &captions.report.input);
    let midnight = |time: Time| time - input.since_midnight(time);
    let mut days = BTreeMap::<Time, Column>::new();
    let empty = |time: Time| Column { heading: input.day(time).unwrap_or_default(), items: vec![], slots: vec![] };
    for slot in input.all_slots() {
        days.entry(midnight(slot.start)).or_insert_with(|| empty(slot.start)).slots.push(slot);
    }
    for placed in report.plan() {
        days.entry(midnight(placed.start)).or_insert_with(|| empty(placed.start));
    }
    for placed in sheet.items.iter().filter_map(|&item| report.placement(item)) {
        days.entry(midnight(placed.start)).and_modify(|day| day.items.push(placed.row));
    }
    let (midnights, mut columns): (Vec<Time>, Vec<Column>) = days.into_iter().unzip();
    for week in midnights.chunk_by(|&one, &other| input.scale.week_at(one) == input.scale.week_at(other)) {
        let own: Vec<Column> = columns.drain(..week.len()).collect();
        print_in_even_parts(&sheet.owner, &own, MOST_DAYS, captions, printer);
    }
}

pub(super) fn print_day(sheet: &Sheet, captions: &Captions, printer: &mut Printer) {
    let (report, input) = (captions.report, &captions.report.input);
    let mut items = BTreeMap::<Option<usize>, Vec<usize>>::new();
    for placed in sheet.items.iter().flat_map(|&item| report.placements(item)) {
        items.entry(Some(placed.resource).filter(|&own| input.is_given(own))).or_default().push(placed.row);
    }
    let starts: Vec<Time> = sheet.items.iter().filter_map(|&item| Some(report.placement(item)?.start)).collect();
    let mut slots = input.all_slots();
    slots.retain(|slot| starts.binary_search(&slot.start).is_ok());
    let column = |(resource, items): (Option<usize>, Vec<usize>)| Column {
        heading: resource.map(|own| input.resource(own)).unwrap_or_default(),
        items,
        slots: slots.clone(),
    };
    let columns: Vec<Column> = items.into_iter().map(column).collect();
    print_in_even_parts(&sheet.owner, &columns, MOST_RESOURCES, captions, printer);
}

fn print_in_even_parts(owner: &str, columns: &[Column], most: usize, captions: &Captions, printer: &mut Printer) {
    for part in columns.chunks(columns.len().div_ceil(columns.len().div_ceil(most))) {
        let rows = rows_of(part, captions);
        let cells = part.iter().map(|column| cells_of(column, owner, &rows, captions)).collect();
        if !rows.is_empty() {
            Grid { columns: part, rows, cells }.print(owner, printer);
        }
    }
}

fn from_midnight(input: &Input, Span { start, end }: Span) -> Span {
    let since = input.since_midnight(start);
    Span { start: since, end: since + (end - start) }
}

fn times(input: &Input, span: Span) -> Option<String> {
    Some(format!("{}–{}", input.clock(span.start)?, input.clock(span.end)?))
}

fn span_of(captions: &Captions, item: usize) -> Option<Span> {
    captions.report.placement(item).map(|placed| Span { start: placed.start, end: captions.report.end(placed) })
}

fn rows_of(columns: &[Column], captions: &Captions) -> Vec<Row> {
    let input = &captions.report.input;
    let mut rows = BTreeMap::<Time, Row>::new();
    for &slot in columns.iter().flat_map(|column| &column.slots) {
        let Span { start, end } = from_midnight(input, slot);
        let name = input.slot_name(slot.start, None).to_owned();
        let heading = vec![name.clone(), times(input, slot).unwrap_or_default()];
        let row = rows.entry(start).or_insert(Row { start, end: Some(end), heading });
        if row.end != Some(end) {
            (row.end, row.heading[1]) = (None, input.clock(slot.start).unwrap_or_default());
        }
        if row.heading[0] != name {
            row.heading[0].clear();
        }
    }
    for span in columns.iter().flat_map(|column| &column.items).filter_map(|&item| span_of(captions, item)) {
        let (start, heading) = (input.since_midnight(span.start), Vec::from_iter(input.clock(span.start)));
        rows.entry(start).or_insert(Row { start, end: None, heading });
    }
    rows.values_mut().for_each(|row| row.heading.retain(|line| !line.is_empty()));
    rows.into_values().collect()
}

fn entry(item: usize, owner: &str, column: &Column, captions: &Captions) -> Entry {
    let label = captions.label_for(item, owner);
    let particular = |(header, field): &(String, Field)| match captions.particular(field, item, &label, owner) {
        // A bare number says nothing without its header.
        text if text.parse::<f64>().is_ok() && *field != Field::People => format!("{header} {text}"),
        text => text,
    };
    let place = Some(captions.particular(&Field::Place, item, &column.heading, owner));
    let mut lines: Vec<String> = captions.particulars.iter().map(particular).chain(place).collect();
    lines.retain(|line| !line.is_empty());
    lines.insert(0, label);
    Entry { lines, hue: captions.hue(item) }
}

fn cells_of(column: &Column, owner: &str, rows: &[Row], captions: &Captions) -> Vec<Cell> {
    let input = &captions.report.input;
    let mut groups = Vec::<(Range<usize>, Vec<(usize, Span)>)>::new();
    for (item, span) in column.items.iter().filter_map(|&item| Some((item, span_of(captions, item)?))) {
        let Span { start, end } = from_midnight(input, span);
        let first = rows.partition_point(|row| row.start < start);
        let beyond = rows.partition_point(|row| row.start < end).max(first + 1);
        match groups.last_mut().filter(|group| first < group.0.end) {
            Some(group) => {
                group.0.end = group.0.end.max(beyond);
                group.1.push((item, span));
            }
            None => groups.push((first..beyond, vec![(item, span)])),
        }
    }
    let cell = |(own, items): (Range<usize>, Vec<(usize, Span)>)| {
        let whole = rows[own.end - 1].end.map(|end| Span { start: rows[own.start].start, end });
        let with_times = |(item, span): (usize, Span)| {
            let mut entry = entry(item, owner, column, captions);
            if whole != Some(from_midnight(input, span)) {
                let slot = || format!("at {}", input.slot_name(span.start, None));
                entry.lines.push(times(input, span).unwrap_or_else(slot));
            }
            entry
        };
        Cell { entries: items.into_iter().map(with_times).collect(), rows: own }
    };
    groups.into_iter().map(cell).collect()
}

struct Grid<'a> {
    columns: &'a [Column],
    rows: Vec<Row>,
    /// For each column, from the top.
    cells: Vec<Vec<Cell>>,
}

impl Grid<'_> {
    fn margin(&self, size: Type) -> f64 {
        let widest = self.rows.iter().flat_map(|row| &row.heading).map(|line| size.width(line)).fold(0.0, f64::max);
        widest.min(LANDSCAPE[0] / 4.0).ceil()
    }

    fn column_width(&self, size: Type) -> f64 {
        (LANDSCAPE[0] - self.margin(size)) / self.columns.len() as f64
    }

    fn height_for_rows(&self, size: Type) -> f64 {
        let lines = self.columns.iter().map(|column| size.lines(&column.heading, self.column_width(size))).max();
        LANDSCAPE[1] - size.height(lines.unwrap_or(1))
    }

    /// What each row needs for its text.
    fn heights(&self, size: Type) -> Vec<f64> {
        let (margin, width) = (self.margin(size), self.column_width(size));
        let of_heading = |row: &Row| size.height(row.heading.iter().map(|line| size.lines(line, margin)).sum());
        let mut heights: Vec<f64> = self.rows.iter().map(of_heading).collect();
        for cell in self.cells.iter().flatten() {
            let of_entry = |entry: &Entry| size.height(entry.lines.iter().map(|line| size.lines(line, width)).sum());
            let share = cell.entries.iter().map(of_entry).sum::<f64>() / cell.rows.len() as f64;
            heights[cell.rows.clone()].iter_mut().for_each(|height| *height = height.max(share));
        }
        heights
    }

    fn fits(&self, size: Type) -> bool {
        let lines = self.cells.iter().flatten().flat_map(|cell| &cell.entries).flat_map(|entry| &entry.lines);
        let mut words = lines.chain(self.columns.iter().map(|own| &own.heading)).flat_map(|line| line.split(' '));
        let width = self.column_width(size);
        // To break a long word is better than to make all others hard to read.
        (size <= Type::READING || words.all(|word| size.width(word) <= width))
            && self.heights(size).iter().sum::<f64>() <= self.height_for_rows(size)
    }

    /// The height that low rows are raised to, so that the table fills its page.
    fn filling_height(&self, size: Type) -> u32 {
        let (heights, room) = (self.heights(size), self.height_for_rows(size));
        let fits = |&least: &u32| heights.iter().map(|height| height.max(least.into())).sum::<f64>() <= room;
        (0..=room as u32).take_while(fits).last().unwrap_or(0)
    }

    fn print(&self, owner: &str, printer: &mut Printer) {
        let heading = |column: &Column| format!("<th scope=\"col\" dir=\"auto\">{}</th>", escaped(&column.heading));
        let headings: String = self.columns.iter().map(heading).collect();
        let mut html = format!("<thead><tr><td></td>{headings}</tr></thead>\n<tbody>\n");
        let pause_before = |number: usize| Some(self.rows[number].start - self.rows[number.checked_sub(1)?].end?);
        // The few minutes between any two periods are no break.
        let usual_pause = (0..self.rows.len()).filter_map(pause_before).min();
        for (number, row) in self.rows.iter().enumerate() {
            let class = if pause_before(number) > usual_pause { " class=\"after-break\"" } else { "" };
            html += &format!("<tr{class}><th scope=\"row\" dir=\"auto\">{}</th>", lines_in_html(&row.heading));
            for cells in &self.cells {
                match cells.get(cells.partition_point(|cell| cell.rows.end <= number)) {
                    Some(cell) if cell.rows.start == number => html += &cell_in_html(cell, printer),
                    Some(cell) if cell.rows.start < number => {}
                    _ => html += "<td></td>",
                }
            }
            html += "</tr>\n";
        }
        html += "</tbody>\n";
        let size = Type::largest_where(|size| self.fits(size)).unwrap_or(Type::SMALLEST);
        let (rows, margin) = (printer.rows_of(self.filling_height(size)), printer.margin_of(self.margin(size) as u32));
        printer.sheet(owner, &format!("timetable {rows} {margin}"), size, &html);
    }
}

/// The first is in bold.
fn lines_in_html(lines: &[String]) -> String {
    let line = |(number, text): (usize, &String)| {
        let tag = if number == 0 { "b" } else { "span" };
        format!("<{tag}>{}</{tag}> ", escaped(text))
    };
    lines.iter().enumerate().map(line).collect()
}

fn cell_in_html(cell: &Cell, printer: &mut Printer) -> String {
    let rows = if cell.rows.len() > 1 { format!(" rowspan=\"{}\"", cell.rows.len()) } else { String::new() };
    if let [entry] = &cell.entries[..] {
        return format!("<td dir=\"auto\"{rows}{}>{}</td>", printer.hue(entry.hue), lines_in_html(&entry.lines));
    }
    let part =
        |entry: &Entry| format!("<div dir=\"auto\"{}>{}</div>", printer.hue(entry.hue), lines_in_html(&entry.lines));
    format!("<td{rows}>{}</td>", cell.entries.iter().map(part).collect::<String>())
}
