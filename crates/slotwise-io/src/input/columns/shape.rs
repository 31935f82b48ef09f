//! What the cells of a column look like, judged by a sample.

use super::Labelled;
use crate::cells::number::{self, Mark};
use crate::cells::stamp::{self, Day};
use crate::cells::{is_placeholder, range, weekday};
use crate::table::Row;
use rustc_hash::{FxHashMap, FxHashSet};

/// A column is judged by this many cells from its top, and as many spread over the rest.
pub(crate) const SAMPLE: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Date,
    DateTime,
    Clock,
    Weekdays,
    Range,
    Number,
    Text,
}

impl Labelled {
    /// Some rows that count and have something in the column.
    pub fn sampled_rows(&self, column: usize) -> Vec<Row<'_>> {
        let is_telling = |row: &Row| {
            self.passed_over(row.index()).is_none() && !row.cell(column).is_empty() && !is_placeholder(row.cell(column))
        };
        let mut rows: Vec<Row> = self.rows().filter(is_telling).take(SAMPLE).collect();
        if let Some(last) = rows.get(SAMPLE - 1).map(Row::index) {
            let rest = (last + 1..self.len()).step_by((self.len() - last).div_ceil(SAMPLE));
            rows.extend(rest.map(|index| self.row(index)).filter(is_telling));
        }
        rows
    }

    pub fn sample(&self, column: usize) -> Vec<&str> {
        self.sampled_rows(column).iter().map(|row| row.cell(column)).collect()
    }

    /// Whether no two cells are the same.
    pub fn is_all_different(&self, column: usize) -> bool {
        let sample = self.sample(column);
        !sample.is_empty() && sample.iter().collect::<FxHashSet<_>>().len() == sample.len()
    }

    /// Whether more than half of the column's cells pass a test. The others are faults, to be named when they are read.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let sample = self.sample(column);
        2 * sample.iter().filter(|text| test(text)).count() > sample.len()
    }

    /// The shape of more than half of the cells.
    pub fn shape<'t>(&'t self, column: usize) -> Shape {
        let rows = self.sampled_rows(column);
        let may_be_letters = self.columns.headings[column].mentions("day days weekday weekdays dow meets pattern");
        // To try every way of writing a time is slow. So each text is judged once, and only until a shape has won.
        let (mut of_text, mut counts) = (FxHashMap::default(), FxHashMap::<Shape, usize>::default());
        let shape_of = |row: &Row<'t>| {
            let text = row.cell(column);
            match *of_text.entry(text).or_insert_with(|| shape_of(text, may_be_letters)) {
                Shape::DateTime | Shape::Date if self.hides_date(*row, column) => Shape::Clock,
                shape => shape,
            }
        };
        let has_won = |shape: &Shape| {
            let count = counts.entry(*shape).or_default();
            *count += 1;
            2 * *count > rows.len()
        };
        match rows.iter().map(shape_of).find(has_won) {
            Some(Shape::Range) if self.holds_offsets(column) => {
                let is_dated = stamp::parse(rows[0].cell(column)).is_some_and(|stamp| stamp.day.is_some());
                if is_dated { Shape::DateTime } else { Shape::Clock }
            }
            shape => shape.unwrap_or(Shape::Text),
        }
    }

    /// Whether the cell is a time of day whose date is only there because its program needs one.
    pub(super) fn hides_date(&self, row: Row, column: usize) -> bool {
        let has_day_zero =
            ["1899-12-3", "1900-01-01 ", "1970-01-01 "].iter().any(|day| row.cell(column).starts_with(day));
        has_day_zero || self.type_of(row, column).hides_date()
    }

    /// Whether the `-05:00` of `09:00-05:00` is an offset: a place has two at most, and no row ends before it starts.
    fn holds_offsets(&self, column: usize) -> bool {
        let behind = |text: &&str| stamp::parse(text).and_then(|stamp| Some((-stamp.offset?, stamp.clock?)));
        let Some(mut stamps) = self.sample(column).iter().map(behind).collect::<Option<Vec<_>>>() else { return false };
        let any_backwards = stamps.iter().any(|&(behind, clock)| i64::from(behind) * stamp::NANOSECONDS <= clock);
        let has_end = self.columns.get(super::Role::End).is_some();
        stamps.sort_unstable();
        stamps.dedup_by_key(|stamp| stamp.0);
        let is_western_offset =
            |&(behind, _): &(i32, i64)| (3 * 3600..=10 * 3600).contains(&behind) && behind % 1800 == 0;
        has_end || (any_backwards && stamps.len() <= 2 && stamps.iter().all(is_western_offset))
    }
}

/// `may_be_letters` admits weekdays such as `M` and `TR`, which under most headers are something else.
fn shape_of(text: &str, may_be_letters: bool) -> Shape {
    if number::parse(text, Some(Mark::Point)).is_ok() {
        return Shape::Number;
    }
    let is_spelled_out =
        || text.split(|sign: char| !sign.is_alphabetic()).any(|word| weekday::named(&word.to_lowercase()).is_some());
    if weekday::listed(text).is_some_and(|days| may_be_letters || days.len() > 2 || is_spelled_out()) {
        return Shape::Weekdays;
    } else if !text.contains(|sign: char| sign.is_ascii_digit()) && !text.eq_ignore_ascii_case("noon") {
        return Shape::Text;
    }
    let (stamp, is_range) = (stamp::parse(text), range::split(text).is_some());
    let has_month_name = text.contains(char::is_alphabetic);
    match stamp.map(|stamp| (stamp.day, stamp.clock)) {
        _ if is_range => Shape::Range,
        Some((None, _)) => Shape::Clock,
        Some((Some(Day::Weekday(_)), None)) => Shape::Weekdays,
        Some((Some(_), None)) => Shape::Date,
        Some((Some(_), Some(_))) => Shape::DateTime,
        None if (has_month_name || text.contains('/')) && stamp::lacks_year(text) => Shape::Date,
        None => Shape::Text,
    }
}
