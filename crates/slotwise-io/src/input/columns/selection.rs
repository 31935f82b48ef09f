//! The rows that are passed over before their cells are judged: by `--where`, as cancelled, or as no rows at all.

use super::{Grounds, Kind, Labelled, Role};
use crate::Error;
use crate::cells::{stamp, yes_or_no};
use crate::error::Complaint;
use crate::input::names::fold;
use crate::notes::Notes;
use crate::table::{Form, Row};
use crate::text::{count, list, list_of, quoted};
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PassedOver {
    Condition,
    Cancelled,
    Total,
    RepeatedHeader,
    OutsideRange,
    /// By `--skip-faulty`.
    Faulty,
    /// It only adds people to the row with this index.
    Enrolment(u32),
    /// A row of a plan that has no resource.
    Unplaced,
    /// A bye, a break, or a subject without periods.
    NothingToPlan,
}

/// How the words for "cancelled" begin, in English, German, French, Spanish, Italian, Dutch and Portuguese.
const CANCELLED: [&str; 8] =
    ["cancelled", "canceled", "storniert", "abgesagt", "annul", "anulad", "cancelad", "geannuleerd"];
pub(crate) const TOTALS: [&str; 11] = [
    "total",
    "totals",
    "subtotal",
    "sub-total",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "totaal",
    "average",
];

pub(crate) fn says_cancelled(cell: &str) -> bool {
    let begins = |word: &&str| {
        cell.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    (CANCELLED.iter().any(begins) && !cell.contains('?'))
        || cell.eq_ignore_ascii_case("cxl")
        || cell.eq_ignore_ascii_case("cancel")
}

impl Labelled {
    /// The rows that count so far and pass the test.
    pub(crate) fn rows_where(&self, test: impl Fn(Row) -> bool + Sync) -> Vec<usize> {
        let passes = |row: &Row| self.passed_over(row.index()).is_none() && test(*row);
        self.runs().into_par_iter().flat_map_iter(|run| run.filter(passes).map(|row| row.index())).collect()
    }
}

/// `conditions` are those of `--where`.
pub(crate) fn select(table: &mut Labelled, conditions: &[String], notes: &mut Notes) -> Result<(), Error> {
    if table.columns.kind == Kind::Plan {
        let unplaced =
            table.rows_where(|row| table.columns.get(Role::Resource).is_some_and(|column| row.cell(column).is_empty()));
        table.pass_over(&unplaced, PassedOver::Unplaced);
    }
    if table.columns.kind.names_rows() {
        return Ok(());
    }
    if table.form != Form::Calendar {
        pass_over_furniture(table, notes);
    }
    let conditions = conditions.iter().filter(|_| table.len() > 0).map(|text| Condition::parse(text, table));
    let conditions: Vec<Condition> = conditions.collect::<Result<_, _>>()?;
    if !conditions.is_empty() {
        conditions.iter().for_each(|condition| condition.check_values(table, notes));
        let failing = table.rows_where(|row| !conditions.iter().all(|condition| condition.holds(row)));
        notes.note(format!("{}: --where passed over {}", table.name, count(failing.len(), "row")));
        table.pass_over(&failing, PassedOver::Condition);
        table.filters = conditions.iter().map(|condition| condition.column).collect();
    }
    // Whoever lists the statuses to keep has said all that there is to say about them.
    let listed: Vec<usize> =
        conditions.iter().filter(|condition| condition.keeps_listed).map(|condition| condition.column).collect();
    pass_over_cancelled(table, &listed, notes);
    Ok(())
}

/// `--cancel`, once rows have the ids of their days and repeats.
pub(crate) fn cancel(table: &mut Labelled, ids: &[String], notes: &mut Notes) {
    for id in ids.iter().map(|id| id.trim()) {
        let rows = table.rows_where(|row| table.id(row.index()) == id || table.id_as_found(row.index()) == id);
        if rows.is_empty() {
            notes.warn(format!("--cancel has no effect for {}, which is no id in {}", quoted(id), table.name));
        }
        table.pass_over(&rows, PassedOver::Cancelled);
    }
}

/// Totals, and the header again as printed reports repeat it.
fn pass_over_furniture(table: &mut Labelled, notes: &mut Notes) {
    let is_total = |row: Row| {
        let label = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default().trim_end_matches([':', ' ']);
        let is_word = |word: &str| TOTALS.iter().any(|total| word.eq_ignore_ascii_case(total));
        match table.columns.kind {
            Kind::Resources => is_word(label),
            _ => {
                let mut words = label.split(' ');
                let start = table.text(row, Role::Start);
                let has_no_start = || start.is_empty() || (start.starts_with(label) && stamp::parse(start).is_none());
                (words.next().is_some_and(is_word) || words.next_back().is_some_and(is_word)) && has_no_start()
            }
        }
    };
    let is_header = |row: Row| {
        table.headers.len() > 1 && table.headers.iter().enumerate().all(|(column, header)| row.cell(column) == header)
    };
    let (headers, totals): (Vec<usize>, Vec<usize>) =
        table.rows_where(|row| is_total(row) || is_header(row)).into_iter().partition(|&row| is_header(table.row(row)));
    if !totals.is_empty() {
        let described = totals.iter().map(|&row| table.row(row)).map(|row| {
            format!(
                "{} at {}",
                quoted(row.cells().find(|cell| !cell.is_empty()).unwrap_or_default()),
                table.line_name(row.line)
            )
        });
        notes.note(format!("{}: passed over as totals: {}", table.name, list_of(described, totals.len(), 3)));
    }
    if !headers.is_empty() {
        notes.note(format!("{}: passed over {}", table.name, count(headers.len(), "repeated header")));
    }
    table.pass_over(&totals, PassedOver::Total);
    table.pass_over(&headers, PassedOver::RepeatedHeader);
}

fn pass_over_cancelled(table: &mut Labelled, listed: &[usize], notes: &mut Notes) {
    let is_flag = |column: usize| {
        let words = &table.columns.headings[column].words;
        words.iter().any(|word| says_cancelled(word)) && words.iter().all(|word| says_cancelled(word) || word == "is")
    };
    let is_status = |&column: &usize| {
        let heading = &table.columns.headings[column];
        let names_status =
            ["status", "state", "statut", "estado", "stato"].iter().any(|word| heading.name.ends_with(word));
        is_flag(column) || (names_status && !heading.mentions("payment invoice deposit previous old refund catering"))
    };
    let candidates: Vec<usize> = match table.columns.grounds(Role::Status) {
        Grounds::Choice => table.columns.get(Role::Status).into_iter().collect(),
        _ if table.columns.is_open(Role::Status) => table.columns.unused().filter(is_status).collect(),
        _ => Vec::new(),
    };
    let cancelled_by = |column: usize| {
        let is_flag = is_flag(column);
        let rows = table
            .rows_where(|row| says_cancelled(row.cell(column)) || (is_flag && yes_or_no(row.cell(column)) == Ok(true)));
        (!rows.is_empty()).then_some((column, rows))
    };
    let found = candidates.into_iter().filter(|column| !listed.contains(column)).find_map(cancelled_by);
    let Some((column, rows)) = found else { return };
    let (prefix, number) = (table.columns.kind.prefix(), count(rows.len(), "row"));
    notes.note(format!(
        "{}: passed over {number} that {} marks as cancelled; --column {prefix}status= keeps them",
        table.name,
        table.column_name(column)
    ));
    table.columns.guess(Role::Status, column);
    table.pass_over(&rows, PassedOver::Cancelled);
}

struct Condition<'a> {
    text: &'a str,
    column: usize,
    /// Whether it is `=`, and not `!=`.
    keeps_listed: bool,
    /// Folded. The last is all that was written, since a cell may hold commas itself.
    values: Vec<String>,
}

impl<'a> Condition<'a> {
    fn parse(text: &'a str, table: &Labelled) -> Result<Self, Error> {
        let fault = |message: &str, cure: String| Error::from(Complaint::new(message, cure).at("--where", text));
        let Some((header, values)) = text.split_once('=') else {
            return Err(fault("is not a condition", "write it like Site=North,East or \"Status!=Draft\"".to_owned()));
        };
        let (header, keeps_listed) = header.strip_suffix('!').map_or((header, true), |header| (header, false));
        let Some(column) = table.column_called(header.trim()) else {
            let headers: Vec<String> = table.headers.iter().map(|header| quoted(header)).collect();
            return Err(fault(
                &format!("names no column of {}", table.name),
                format!("begin with one of {}", list(&headers, 12)),
            ));
        };
        Ok(Self { text, column, keeps_listed, values: values.split(',').chain([values]).map(fold).collect() })
    }

    fn holds(&self, row: Row) -> bool {
        self.values.contains(&fold(row.cell(self.column))) == self.keeps_listed
    }

    /// A value that no row has is probably misspelt.
    fn check_values(&self, table: &Labelled, notes: &mut Notes) {
        let occurs = |value: &String| table.rows().any(|row| fold(row.cell(self.column)) == *value);
        let Some((whole, each)) = self.values.split_last() else { return };
        let absent: Vec<String> = each.iter().filter(|value| !occurs(value)).map(|value| quoted(value)).collect();
        if !absent.is_empty() && !occurs(whole) {
            let (column, absent) = (table.column_name(self.column), list(&absent, 5));
            notes.warn(format!("--where {}: no row has {absent} under {column}", quoted(self.text)));
        }
    }
}
