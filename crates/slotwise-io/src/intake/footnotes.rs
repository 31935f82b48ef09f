//! Text below a table: remarks for whoever reads it, and legends such as "X = cannot work".

use crate::notes::Notes;
use crate::table::{Answer, Form, Row, Sense, Table, answer};
use crate::text::quoted;

/// Only so many last rows can be footnotes.
const MOST_ROWS: usize = 12;
/// Right below the table, fewer words are a name.
const WORDS_OF_A_SENTENCE: usize = 7;
/// After an empty row, these suffice.
const WORDS_OF_A_REMARK: usize = 3;

/// The codes that a legend explains as being away. In "AL = annual leave  X = off", each is the last word before a sign.
fn busy_codes(legend: &str) -> Vec<&str> {
    let pieces: Vec<&str> = legend.split('=').map(str::trim).collect();
    let code_and_meaning = |at: usize| {
        let code = pieces[at - 1].rsplit([' ', ',', ';']).next()?;
        let meaning = if at + 1 == pieces.len() { pieces[at] } else { pieces[at].rsplit_once(' ')?.0 };
        (Sense::of(meaning) == Some(Sense::Busy) || answer(meaning) == Some(Answer::No)).then_some(code)
    };
    (1..pieces.len()).filter_map(code_and_meaning).filter(|code| !code.is_empty()).collect()
}

/// Takes them off the table, and returns their cells.
fn take_footnotes(table: &mut Table, notes: &mut Notes) -> Vec<String> {
    if table.headers.len() < 2 || !matches!(table.form, Form::Workbook | Form::Delimited(_)) {
        return Vec::new();
    }
    let filled = |row: Row<'_>| row.cells().filter(|cell| !cell.is_empty()).map(str::to_owned).collect::<Vec<_>>();
    let is_text = |&index: &usize| {
        let cells = filled(table.row(index));
        cells.len() == 1 || cells.iter().all(|cell| cell.contains('=') || cell.ends_with(':'))
    };
    let texts = (1..table.len()).rev().take(MOST_ROWS).take_while(is_text);
    let begins_footnotes = |&index: &usize| {
        let (text, follows_gap) =
            (filled(table.row(index)).join(" "), table.row(index).line > table.row(index - 1).line + 1);
        let (words, ends_sentence) = (text.split(' ').count(), text.ends_with(['.', ':', '!']));
        let is_among_fuller_rows = filled(table.row(index - 1)).len() > 1;
        let is_prose = (follows_gap && (words >= WORDS_OF_A_REMARK || ends_sentence))
            || (words >= WORDS_OF_A_SENTENCE && ends_sentence);
        (is_among_fuller_rows || (follows_gap && ends_sentence)) && (is_prose || text.contains(" = "))
    };
    let Some(first) = texts.filter(begins_footnotes).last() else { return Vec::new() };
    let footnotes: Vec<String> = (first..table.len()).flat_map(|index| filled(table.row(index))).collect();
    notes.note(format!(
        "{} and below: {} is taken for a remark, and not planned",
        table.place(table.row(first).line),
        quoted(&footnotes[0])
    ));
    table.truncate(first);
    footnotes
}

/// A legend may stand above the table too.
pub(super) fn set_apart(table: &mut Table, notes: &mut Notes) {
    let footnotes = take_footnotes(table, notes);
    let legends = footnotes.iter().chain(table.above.iter().flatten());
    let codes: Vec<String> = legends.flat_map(|legend| busy_codes(legend)).map(str::to_owned).collect();
    let is_of_time: Vec<bool> = table.headers.iter().map(|header| !crate::table::day_in(header).is_empty()).collect();
    if !codes.is_empty() {
        let is_code = |cell: &str| codes.iter().any(|code| code.eq_ignore_ascii_case(cell));
        table.respell(|row, column| {
            (is_of_time.get(column) == Some(&true) && is_code(row.cell(column))).then(|| "away".to_owned())
        });
    }
}
