//! A matrix: the values of one column stand as headers, such as classes or days, and each cell is a row of the list.

use crate::Error;
use crate::cells::is_placeholder;
use crate::cells::list::items;
use crate::error::Complaint;
use crate::input::columns::{Role, Shape, TOTALS};
use crate::intake::list::List;
use crate::intake::matching::{Match, step};
use crate::intake::sheet::Sheet;
use crate::table::{Answer, Sense, Table, answer, days_of};
use crate::text::{is_listed, plain_words};
use crate::trades::{self, ColumnSpec, TableSpec, Use};

/// What may follow a count in a cell.
const UNITS: &str = "h x p hr hrs std periods lessons";

#[derive(Clone)]
pub(in crate::intake) struct Matrix {
    pub columns: Vec<usize>,
    pub(super) across: &'static ColumnSpec,
    /// What its columns stand for, if not their headers.
    pub(super) values: Vec<String>,
    /// Whether it is a grid to be filled, in which an empty cell is a yes and any text a no.
    pub(super) is_to_be_filled: bool,
    /// What the numbers in its cells are, and what the words; as far as it has any.
    pub(super) number: Option<&'static ColumnSpec>,
    pub(super) text: Option<&'static ColumnSpec>,
    /// Whether hardly any other table could look so.
    pub is_telling: bool,
}

fn is_total(text: &str) -> bool {
    plain_words(text).first().is_some_and(|word| TOTALS.contains(&word.as_str()))
}

/// "4", "4h" or "2+1+1".
fn as_count(word: &str) -> Option<&str> {
    let (count, unit) =
        word.split_at(word.find(|sign: char| !sign.is_ascii_digit() && !"+.".contains(sign)).unwrap_or(word.len()));
    (count.starts_with(|sign: char| sign.is_ascii_digit()) && (unit.is_empty() || is_listed(unit, UNITS)))
        .then_some(count)
}

/// The count and the rest of "4 Smith", "Smith (4)", "Smith x4" or "4/Smith".
fn count_and_text(cell: &str) -> (&str, &str) {
    const BETWEEN: [char; 9] = [' ', '(', ')', '/', ':', '-', '–', '\n', '×'];
    let cell = cell.trim_matches(BETWEEN);
    let in_front = cell.split_once(BETWEEN).unwrap_or((cell, ""));
    let behind = cell.rsplit_once(BETWEEN).map(|(rest, last)| (last.trim_start_matches('x'), rest));
    let found = [Some(in_front), behind].into_iter().flatten().find_map(|(word, rest)| Some((as_count(word)?, rest)));
    found.map_or(("", cell), |(count, rest)| {
        (count, rest.trim_matches(BETWEEN).trim_end_matches(',').trim_start_matches("x "))
    })
}

/// A cell may hold several rows, each with its count: "2 Ames; 1 Boll".
fn entries(cell: &str) -> Vec<(&str, &str)> {
    let all: Vec<(&str, &str)> = cell.split([';', '\n', ',']).map(count_and_text).collect();
    let are_whole = all.iter().all(|(count, text)| !count.is_empty() && !text.is_empty());
    if are_whole { all } else { vec![count_and_text(cell)] }
}

/// The columns of a matrix are alike: if some have ticks or counts, those with other things are ordinary columns.
fn drop_unlike(columns: &mut Vec<usize>, sheet: &Sheet, has_counts: bool) {
    let is_usual = |column: &usize| {
        let look = &sheet.looks[*column];
        look.shape.is_none()
            || look.is_of_ticks()
            || (has_counts && look.mostly(|cell| !count_and_text(cell).0.is_empty()))
    };
    if columns.iter().any(|column| sheet.looks[*column].shape.is_some() && is_usual(column)) {
        columns.retain(is_usual);
    }
    columns.retain(|&column| Sense::of(&sheet.table.headers[column]).is_none());
}

/// `matches` are the columns whose headers are known, and `free` the others.
pub(in crate::intake) fn find(
    sheet: &Sheet,
    spec: &'static TableSpec,
    matches: &[Match],
    free: &[usize],
) -> Option<Matrix> {
    of_trade(sheet, spec, matches, free).or_else(|| super::matrix_kinds::find(sheet, spec, matches, free))
}

/// As the trade's file describes it.
fn of_trade(sheet: &Sheet, spec: &'static TableSpec, matches: &[Match], free: &[usize]) -> Option<Matrix> {
    let layout = spec.matrix.as_ref()?;
    let matches: Vec<Match> =
        matches.iter().copied().filter(|own| !is_total(&sheet.table.headers[own.column])).collect();
    let lacking = |name: &String| {
        spec.column_called(name).filter(|own| matches.iter().all(|other| other.spec.header != own.header))
    };
    let across = layout.across.iter().find_map(lacking)?;
    let (headers, is_by_days) = (&sheet.table.headers, across.role == "date");
    let is_value = |&column: &usize| match is_by_days {
        true => days_of(&headers[column]).is_some(),
        false => {
            let is_other = headers[column].is_empty()
                || is_total(&headers[column])
                || trades::common().harmless.has(&headers[column]);
            column > 0 && !is_other && !sheet.time_columns.contains(&column) && !sheet.looks[column].is_of_times()
        }
    };
    let mut columns: Vec<usize> = free.iter().copied().filter(is_value).collect();
    if !is_by_days {
        drop_unlike(&mut columns, sheet, layout.number.is_some());
    }
    let cells: Vec<&str> = columns.iter().flat_map(|&column| &sheet.looks[column].sample).map(String::as_str).collect();
    let mostly = |test: &dyn Fn(&str) -> bool| 2 * cells.iter().filter(|cell| test(cell)).count() > cells.len();
    let number = layout.number.iter().find_map(lacking).filter(|_| mostly(&|cell| !count_and_text(cell).0.is_empty()));
    let has_words = |cell: &str| answer(cell).is_none() && (number.is_none() || !count_and_text(cell).1.is_empty());
    let text = layout
        .text
        .iter()
        .filter_map(lacking)
        .find(|own| own.header != across.header)
        .filter(|_| cells.iter().any(|cell| has_words(cell)));
    let are_ticks = cells.iter().all(|cell| answer(cell).is_some());

    let has_own_times = || {
        let is_time = |own: &Match| {
            own.role == Some(Role::Start)
                || own.spec.role == step::SLOT
                || (own.role == Some(Role::Name) && spec.used_as == Use::Slots)
        };
        let has_times_in_cells = spec.used_as == Use::Slots
            && matches.is_empty()
            && columns.iter().all(|&column| sheet.looks[column].has_clocks());
        matches.iter().any(is_time)
            || has_times_in_cells
            || sheet.looks.iter().enumerate().any(|(column, look)| {
                !columns.contains(&column) && matches!(look.shape, Some(Shape::Clock | Shape::Range))
            })
    };
    // Otherwise it is a poll, or a list with two more columns.
    let is_matrix = match (is_by_days, spec.used_as) {
        (true, Use::Rows) => {
            (number.is_some() || are_ticks)
                && (has_own_times()
                    || matches.iter().any(|own| {
                        own.role == Some(Role::Name) && own.spec.words.within(&headers[own.column]) == Some(true)
                    }))
        }
        (true, _) => has_own_times() && (are_ticks || text.is_some()),
        (false, _) if layout.number.is_none() => are_ticks,
        (false, _) => matches.len() < columns.len() + 1 && (number.is_some() || text.is_some()),
    };
    let has_left_column = !matches.is_empty()
        || (is_by_days && has_own_times())
        || (headers[0].is_empty() && number.is_some() && text.is_some());
    let is_telling = number.is_some() && (text.is_some() || is_by_days || !matches.is_empty());
    (columns.len() > 1 && !cells.is_empty() && is_matrix && has_left_column).then_some(Matrix {
        columns,
        values: Vec::new(),
        is_to_be_filled: false,
        across,
        number,
        text,
        is_telling,
    })
}

impl Matrix {
    /// The columns that it stands for.
    pub fn specs(&self) -> impl Iterator<Item = &'static ColumnSpec> + use<> {
        [Some(self.across), self.number, self.text].into_iter().flatten()
    }

    /// Whether a cell stands for any row.
    fn counts(&self, cell: &str) -> bool {
        let is_of_times = self.text.is_some_and(|own| own.role == "start");
        match answer(cell) {
            given if self.is_to_be_filled => cell.is_empty() || given == Some(Answer::Yes),
            // "Closed" or "Games" in place of a time.
            None if is_of_times => cell.contains(|sign: char| sign.is_ascii_digit()),
            given => !is_placeholder(cell) && given != Some(Answer::No),
        }
    }

    pub fn unfold(&self, list: &List) -> Result<Table, Error> {
        let table = &list.table;
        if let Some(flaw) = table.flaws.iter().find(|flaw| self.columns.contains(&flaw.column)) {
            return Err(table.fault_on(flaw.line, flaw.column, "", flaw.complaint.clone()).into());
        }
        let others: Vec<usize> = (0..table.headers.len())
            .filter(|&column| !self.columns.contains(&column) && !is_total(&table.headers[column]))
            .collect();
        let (mut rows, mut error) = (Vec::new(), Error::default());
        for row in table.rows().filter(|row| !is_total(row.cell(0))) {
            for (index, &column) in self.columns.iter().enumerate().filter(|(_, own)| self.counts(row.cell(**own))) {
                let cell = row.cell(column);
                let is_tick = answer(cell).is_some() && (self.number.is_none() || as_count(cell).is_none());
                let found = if is_tick {
                    vec![("1", "")]
                } else if self.number.is_some() {
                    entries(cell)
                } else if self.text.is_some_and(|own| own.role == "start") {
                    items(cell).map(|start| ("", start)).collect()
                } else {
                    vec![("", cell)]
                };
                for (count, text) in found {
                    if (self.number.is_some() && count.is_empty()) || (self.text.is_none() && !text.is_empty()) {
                        let cure = if self.text.is_some() {
                            "write it like 4 Smith"
                        } else {
                            "write a number or an x, or leave the cell empty"
                        };
                        error.push(table.fault(
                            row,
                            column,
                            Complaint::new("is not like the other cells of this matrix", cure),
                        ));
                    }
                    let own = [
                        Some(self.values.get(index).unwrap_or(&table.headers[column]).as_str()),
                        self.number.map(|_| count),
                        self.text.map(|_| text),
                    ];
                    let cells = others.iter().map(|&other| row.cell(other)).chain(own.into_iter().flatten());
                    rows.push((row.line, cells.map(str::to_owned).collect()));
                }
            }
        }
        let kept = others.iter().map(|&column| match table.headers[column].as_str() {
            "" if column == 0 && list.used_as == Use::Slots && !list.looks[0].is_of_times() => "name",
            "" if column == 0 => list.fit.matches.iter().find(|own| own.column == 0).map_or("", |own| &own.spec.header),
            header => header,
        });
        error.or(table.relaid(&kept.chain(self.specs().map(|spec| spec.header.as_str())).collect::<Vec<_>>(), rows)?)
    }
}

#[cfg(test)]
mod tests {
    use super::entries;

    #[test]
    fn a_count_may_stand_before_or_after_the_name() {
        for cell in
            ["4 Smith", "Smith (4)", "Smith 4", "4h Smith", "Smith x4", "4 x Smith", "4/Smith", "Smith\n4", "4 (Smith)"]
        {
            assert_eq!(entries(cell), [("4", "Smith")], "{cell}");
        }
        assert_eq!(entries("2 Ames, Boll"), [("2", "Ames, Boll")]);
        assert_eq!(entries("2 Ames; 1 Boll"), [("2", "Ames"), ("1", "Boll")]);
        assert_eq!(entries("2+1 Lloyd-Ames"), [("2+1", "Lloyd-Ames")]);
    }
}
