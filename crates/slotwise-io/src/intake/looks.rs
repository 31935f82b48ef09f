//! What a column's header says and its cells look like, before it is known what the table is.

use crate::cells::duration::{self, Length};
use crate::cells::number::Mark;
use crate::input::columns::{Kind, Known, Labelled, Shape, with_spaces};
use crate::table::{Answer, Table, answer, labelled_range};
use crate::text::{is_listed, plain_words};
use crate::trades::{self, Holds};

#[derive(Clone)]
pub(super) struct Look {
    /// Those of the header, without what stands in brackets.
    pub words: Vec<String>,
    /// The header as a whole and without its fillers, each perhaps also without a plural s; the surest first.
    pub keys: Vec<String>,
    /// `None` if it has no cells.
    pub shape: Option<Shape>,
    pub sample: Vec<String>,
    pub is_all_different: bool,
    /// Whether another table has its values too.
    pub is_shared: bool,
    /// The value of another table that its header names, as "Nurses" does above numbers.
    pub kind_counted: Option<String>,
}

/// The words of a header, and the keys under which it is looked up.
pub(super) fn words_and_keys(header: &str) -> (Vec<String>, Vec<String>) {
    let name = Some(header.split(['(', '[']).next().unwrap_or_default()).filter(|name| !name.trim().is_empty());
    let words = plain_words(&with_spaces(name.unwrap_or(header).chars().take(200)));
    let is_filler = |word: &&String| is_listed(word, &trades::common().fillers) || word.parse::<u8>().is_ok();
    let telling: Vec<&String> = words.iter().filter(|word| !is_filler(word)).collect();
    // Of "What is your name?", no word would be left.
    let last = words.iter().rfind(|word| word.parse::<u8>().is_err()).filter(|_| telling.is_empty());
    let bare: String = telling.into_iter().chain(last).map(String::as_str).collect();
    let mut keys = vec![words.concat(), bare.trim_end_matches(|sign: char| sign.is_ascii_digit()).to_owned()];
    keys.extend(keys[1].strip_suffix('s').filter(|stem| stem.len() > 2).map(str::to_owned));
    keys.retain(|key| !key.is_empty());
    (words, keys)
}

pub(super) fn of(table: &Table) -> Vec<Look> {
    let table = Labelled::by_header(table.clone(), Kind::Rules, &[], Known::default());
    let look = |column: usize| {
        let (words, keys) = words_and_keys(&table.headers[column]);
        let sample: Vec<String> = table.sample(column).into_iter().map(str::to_owned).collect();
        let is_all_different = sample.iter().collect::<rustc_hash::FxHashSet<_>>().len() == sample.len();
        let shape = (!sample.is_empty()).then(|| table.shape(column));
        Look { words, keys, shape, sample, is_all_different, is_shared: false, kind_counted: None }
    };
    (0..table.headers.len()).map(look).collect()
}

impl Look {
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.sample.iter().filter(|cell| test(cell)).count() > self.sample.len()
    }

    pub fn is_of_ticks(&self) -> bool {
        let is_tick = |cell: &String| matches!(answer(cell), Some(Answer::Yes | Answer::No));
        self.shape.is_some() && self.sample.iter().all(is_tick)
    }

    pub fn is_of_names(&self) -> bool {
        self.shape == Some(Shape::Text) && !self.is_of_ticks()
    }

    pub fn is_of_money(&self, header: &str) -> bool {
        const SIGNS: [char; 4] = ['£', '€', '$', '¥'];
        header.contains(SIGNS) || self.mostly(|cell| cell.contains(SIGNS))
    }

    pub fn is_of_times(&self) -> bool {
        matches!(self.shape, Some(Shape::Date | Shape::DateTime | Shape::Clock | Shape::Range | Shape::Weekdays))
    }

    pub fn has_clocks(&self) -> bool {
        self.is_of_times()
            && self.shape != Some(Shape::Date)
            && self.mostly(|cell| cell.contains([':', 'h']) || cell.ends_with(['m', 'M']))
    }

    /// "Early (08:00-13:00)".
    pub fn has_labelled_ranges(&self) -> bool {
        self.shape == Some(Shape::Text) && self.mostly(|cell| labelled_range(cell).is_some())
    }

    /// Whether the cells could be what a trade's column holds. Without saying what, it holds names.
    pub fn fits(&self, holds: Option<Holds>) -> bool {
        let Some(shape) = self.shape else { return true };
        let has_digit = |cell: &str| cell.contains(|sign: char| sign.is_ascii_digit());
        match holds {
            None => {
                matches!(shape, Shape::Text | Shape::Number | Shape::Weekdays) || !self.mostly(|cell| cell.len() > 4)
            }
            Some(Holds::Text) => shape == Shape::Text || (shape == Shape::Weekdays && !self.mostly(has_digit)),
            Some(Holds::Numbers) => shape == Shape::Number,
            Some(Holds::Counts) => self
                .mostly(|cell| cell.starts_with(|sign: char| sign.is_ascii_digit()) && !cell.contains([':', '/', '-'])),
            Some(Holds::Days) => matches!(shape, Shape::Date | Shape::Weekdays | Shape::DateTime | Shape::Range),
            Some(Holds::Times) => self.is_of_times() || (shape == Shape::Number && self.mostly(|cell| cell.len() > 2)),
            Some(Holds::Lengths) => self.mostly(|cell| length_of(cell).is_some()),
        }
    }
}

pub(super) fn length_of(cell: &str) -> Option<Length> {
    duration::parse(cell, Some(Mark::Point)).or_else(|_| duration::parse(cell, Some(Mark::Comma))).ok()
}
