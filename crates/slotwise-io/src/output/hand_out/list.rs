//! A sheet as a list, day by day.

use super::captions::{Captions, Field};
use super::paper::{PORTRAIT, Printer, Type};
use super::sheets::Sheet;
use crate::foreign::xml::escaped;
use crate::input::Problem;
use crate::input::scale::TimeKind;
use crate::text::capitalised;
use slotwise::Span;

/// A day with at most so many lines is not parted by the end of a page.
const SHORT_DAY: usize = 12;
/// In letters. Longer cells are wrapped, so they need not make the type small.
const WIDEST_CELL: usize = 28;
/// The columns begin with the day, the slot, the time and the label, and end with the place.
const LABEL: usize = 3;

struct Line {
    cells: Vec<String>,
    hue: Option<usize>,
}

/// "09:00–09:45", or for a stay the day of its end.
fn time(captions: &Captions, Span { start, end }: Span) -> String {
    let (report, input) = (captions.report, &captions.report.input);
    let is_within_day = input.day(start) == input.day(end - 1);
    let counts_nights = !matches!(input.problem, Problem::Fit(_)) && input.trade.is_none_or(|own| own.counts_nights());
    match (input.clock(start), input.clock(end)) {
        _ if report.as_dates && is_within_day && !counts_nights => String::new(),
        _ if report.as_dates => input.day(end - i64::from(!counts_nights)).unwrap_or_default(),
        (Some(from), Some(_)) if input.is_day_or_longer(end - start) => format!("{from} to {}", input.when(end)),
        (Some(from), Some(to)) => format!("{from}–{to}"),
        _ => {
            let last = input.names_at(end - 1).filter(|&last| Some(last) != input.names_at(start));
            last.map(|[_, slot]| format!("through {slot}")).unwrap_or_default()
        }
    }
}

/// The headers and the lines. Rows that differ only in their place, as the people of one shift do, share a line.
fn table(sheet: &Sheet, captions: &Captions) -> (Vec<String>, Vec<Line>) {
    let (report, input) = (captions.report, &captions.report.input);
    let day = if input.scale.kind == TimeKind::Dated && !input.has_named_days() { "date" } else { "day" };
    let mut headers = [day, input.slot_noun(), if report.as_dates { "until" } else { "time" }, input.item_noun()]
        .map(capitalised)
        .to_vec();
    headers.extend(captions.particulars.iter().map(|own| own.0.clone()));
    headers.push(capitalised(input.resource_noun()));

    let mut lines = Vec::<Line>::new();
    let vacant = input.trade.and_then(|trade| trade.hand_out.vacant.clone()).unwrap_or_default();
    for &item in &sheet.items {
        let (span, placed, label) = (report.time_of(item), report.placement(item), captions.label(item));
        let day = input.day(span.start).filter(|_| input.day_in_full(span.start) != sheet.owner);
        let slot = input.slot_name(span.start, placed.map(|own| own.resource)).to_owned();
        let mut cells = vec![day.unwrap_or_default(), slot, time(captions, span), label.clone()];
        cells.extend(captions.particulars.iter().map(|own| captions.particular(&own.1, item, &label, &sheet.owner)));
        let place =
            placed.map_or_else(|| vacant.clone(), |_| captions.particular(&Field::Place, item, "", &sheet.owner));
        match lines.last_mut().filter(|last| last.cells.starts_with(&cells) && !place.is_empty()) {
            Some(last) => last.cells[cells.len()] += &format!(", {place}"),
            None => {
                cells.push(place);
                lines.push(Line { cells, hue: captions.hue(item) });
            }
        }
    }
    (headers, lines)
}

fn fitting_type(lines: &[Line], columns: &[usize]) -> Type {
    let longest = |&column: &usize| {
        let letters = lines.iter().map(|line| line.cells[column].chars().count()).max().unwrap_or(0);
        "n".repeat(if column < LABEL { letters } else { letters.min(WIDEST_CELL) })
    };
    let widest: Vec<String> = columns.iter().map(longest).collect();
    let fits_across = |size: Type| widest.iter().map(|text| size.width(text)).sum::<f64>() <= PORTRAIT[0];
    let wrapped = |line: &Line| line.cells.iter().map(|own| own.chars().count().div_ceil(WIDEST_CELL)).max();
    let fits_down = |size: Type| {
        let heights = lines.iter().map(|line| size.height(wrapped(line).unwrap_or(1)));
        size.height(1) + heights.sum::<f64>() <= PORTRAIT[1]
    };
    let on_one_page = Type::largest_where(|size| fits_across(size) && fits_down(size));
    on_one_page.filter(|&size| size >= Type::READING).unwrap_or(Type::READING)
}

pub(super) fn print(sheet: &Sheet, captions: &Captions, printer: &mut Printer) {
    let (headers, lines) = table(sheet, captions);
    let is_filled = |&column: &usize| lines.iter().any(|line| !line.cells[column].is_empty());
    let columns: Vec<usize> = (0..headers.len()).filter(is_filled).collect();
    let heading = |&column: &usize| format!("<th scope=\"col\">{}</th>", escaped(&headers[column]));
    let mut html = format!("<thead><tr>{}</tr></thead>\n", columns.iter().map(heading).collect::<String>());
    // Rounds that have no dates are told apart as days are.
    let leading = columns[0];
    for day in lines.chunk_by(|one, other| leading < LABEL && one.cells[leading] == other.cells[leading]) {
        html += if day.len() <= SHORT_DAY { "<tbody class=\"short\">\n" } else { "<tbody>\n" };
        for (number, line) in day.iter().enumerate() {
            html += "<tr>";
            for &column in &columns {
                let text = escaped(&line.cells[column]);
                html += &match column {
                    LABEL => format!("<td dir=\"auto\"{}><b>{text}</b></td>", printer.hue(line.hue)),
                    // A long day is named again, in case a new page has begun.
                    _ if column == leading && number % SHORT_DAY > 0 => "<th></th>".to_owned(),
                    _ if column == leading => format!("<th scope=\"row\" class=\"whole\" dir=\"auto\">{text}</th>"),
                    ..LABEL => format!("<td class=\"whole\" dir=\"auto\">{text}</td>"),
                    _ => format!("<td dir=\"auto\">{text}</td>"),
                };
            }
            html += "</tr>\n";
        }
        html += "</tbody>\n";
    }
    printer.sheet(&sheet.owner, "list", fitting_type(&lines, &columns), &html);
}
