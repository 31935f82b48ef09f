//! What is being planned. Each trade is one file of data in `trades/` at the top of this crate; nothing here knows any
//! trade by its name.

mod inheriting;
pub(crate) mod phrase;
mod vocabulary;

use serde::Deserialize;
use std::sync::LazyLock;
pub(crate) use vocabulary::{Phrases, Wording, runs};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/trades.rs"));

/// The file that is no trade, and holds what all share.
const COMMON: &str = "common";

/// The id of the row of a stock that stands for no resource at all.
pub(crate) const NOWHERE: &str = "no room";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Trade {
    #[serde(skip)]
    pub name: &'static str,
    /// "A school", to begin a sentence with.
    pub title: String,
    /// What the names and titles of its files often say.
    pub signs: Phrases,
    /// What goes into what.
    pub plans: String,
    /// The nouns, each with a plural in s.
    pub row: String,
    pub resource: String,
    pub slot: Option<String>,
    /// What a row is that has its place, if not "placed".
    pub placed: Option<String>,
    pub times: Times,
    /// What a row is called, and how it is said back; see [`phrase`].
    pub label: String,
    pub sentence: String,
    /// The columns that a list of the plan shows.
    pub shown: Vec<String>,
    /// The column by which a plan is first looked at, if not by time.
    pub view: Option<String>,
    pub hand_out: HandOutSpec,
    /// The days of slots that name none.
    pub days: Option<String>,
    pub usual_duration: Option<String>,
    /// No row of several slots runs through a break this long.
    pub long_break_minutes: Option<i64>,
    /// What a resource's name or grade says if rows share it.
    #[serde(default)]
    pub shared: Phrases,
    #[serde(default)]
    pub harmless: Phrases,
    #[serde(rename = "table")]
    pub tables: Vec<TableSpec>,
    #[serde(default, rename = "rule")]
    pub rules: Vec<RuleSpec>,
}

/// The defaults of `--title` and `--colour`, and what `--sheets` may well be, the usual one first.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct HandOutSpec {
    pub title: String,
    pub colour: Option<String>,
    pub sheets: Vec<String>,
    /// What a list says in place of the resource of a row that has none. Without this, it leaves the row out.
    pub vacant: Option<String>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Times {
    Fixed,
    Free,
    /// Free, and those that the rows have say where they are now.
    Current,
}

/// What a table is for.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Use {
    #[default]
    Rows,
    /// Who is in which row.
    Entries,
    /// People who, without rows, all meet each other.
    Teams,
    Slots,
    Resources,
    /// Resources of which a row takes any few.
    Pool,
    People,
    Closed,
    Open,
    Rules,
}

impl Use {
    /// The keyword under which the page sends such a table, unless another has it already.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Rows | Self::Entries | Self::Teams => "main",
            Self::Resources => "resources",
            Self::People | Self::Pool => "people",
            Self::Slots => "slots",
            Self::Closed => "closed",
            Self::Open => "open",
            Self::Rules => "rules",
        }
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TableSpec {
    pub name: String,
    pub about: String,
    #[serde(rename = "use")]
    pub used_as: Use,
    /// What files and sheets with such a table are called.
    pub called: Wording,
    /// It has one column of each list, given by its header or its role.
    pub needs: Vec<Vec<String>>,
    pub is_needed: bool,
    /// Whether it is what a table of times is that does not say whether they are free or busy.
    pub is_default: bool,
    /// Whether those who have free times stand for it.
    pub is_made_from_polls: bool,
    /// Whether a slot that is long enough holds several rows in turn.
    pub holds_several: bool,
    /// Whether slots without dates are likely a mistake.
    pub needs_dates: bool,
    /// Whether rows that ask for none of these resources may do without.
    pub is_for_some: bool,
    pub pool: String,
    /// What stands in a row for nobody, which is then no row.
    pub nobody: Phrases,
    pub matrix: Option<MatrixSpec>,
    #[serde(rename = "column")]
    pub columns: Vec<ColumnSpec>,
}

/// How the table may be written with the values of one column as headers.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct MatrixSpec {
    /// The headers are values of the first of these that the table lacks.
    pub across: Vec<String>,
    /// What a number in a cell is. Without it, cells are ticks.
    pub number: Option<String>,
    /// Other text in a cell is the first of these that is still lacking.
    pub text: Vec<String>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ColumnSpec {
    /// The column, of this trade or else of all, from which it has whatever it does not say itself.
    like: Option<String>,
    pub header: String,
    /// The own name of a column, or of a step that makes one. Without any, only rules and labels use it.
    pub role: String,
    pub holds: Option<Holds>,
    /// Headers that speak for this trade.
    pub words: Wording,
    /// Headers that others have too.
    weak_words: Phrases,
    is_telling: bool,
    /// Whether a table may have several such.
    pub is_many: Option<bool>,
    /// Whether a cell is one name, whatever signs it has.
    pub is_one_name: Option<bool>,
    /// Whether each name of its cells gets a row of its own.
    pub is_one_row_each: Option<bool>,
    /// Whether a row takes as many resources as this size needs.
    pub is_divisible: bool,
    /// The column in front of whose cells these belong.
    pub joins: Option<String>,
    pub only_if_repeated: bool,
    /// The unit of bare numbers; and a second for columns whose numbers are all small.
    pub units: Vec<String>,
    /// What a rule needs after a bare number of this column.
    pub suffix: Option<String>,
    pub note: String,
    /// Its cells in the template, which has only the columns with some.
    pub examples: Vec<String>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Holds {
    Text,
    Numbers,
    Counts,
    Days,
    Times,
    Lengths,
}

/// A row of a table of rules. One with a weight is a usual wish.
#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RuleSpec {
    pub name: String,
    measure: String,
    of: String,
    pub least: String,
    pub most: String,
    each: String,
    /// The columns of people that it is for, if not for all.
    pub among: Vec<String>,
    per: String,
    #[serde(rename = "where")]
    conditions: String,
    everyone: String,
    pub weight: String,
    /// What is said where it is broken, with `{who}` for the group.
    pub broken: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Common {
    /// Words that add nothing to a header.
    pub fillers: String,
    pub harmless: Phrases,
    /// Headers of free text, which is harmless unless it speaks of times.
    pub remarks: Phrases,
    /// What stands for every room or every skill.
    pub any: Phrases,
    /// The statuses of rows that need no place, beside the words for cancelled.
    pub dropped: Phrases,
    /// Headers under which a no takes a slot away.
    pub usable: Phrases,
    /// What slots are called that are none.
    pub breaks: Phrases,
    /// The words for coming round after so many days; under 0, those for any other pattern.
    pub repeats: std::collections::BTreeMap<String, Phrases>,
    pub settings: std::collections::BTreeMap<String, Phrases>,
    #[serde(rename = "column")]
    columns: Vec<ColumnSpec>,
    #[serde(rename = "table")]
    tables: Vec<TableSpec>,
}

fn parse<T: serde::de::DeserializeOwned>((name, text): (&str, &str)) -> T {
    toml::from_str(text).unwrap_or_else(|error| panic!("trades/{name}.toml, which a test reads too: {error}"))
}

pub(crate) fn common() -> &'static Common {
    static READ: LazyLock<Vec<Common>> =
        LazyLock::new(|| FILES.iter().copied().filter(|file| file.0 == COMMON).map(parse).collect());
    &READ[0]
}

pub(crate) fn all() -> &'static [Trade] {
    let read =
        |&(name, text): &(&'static str, &str)| inheriting::complete(Trade { name, ..parse((name, text)) }, common());
    static READ: std::sync::OnceLock<Vec<Trade>> = std::sync::OnceLock::new();
    READ.get_or_init(|| FILES.iter().filter(|file| file.0 != COMMON).map(read).collect())
}

/// The names of the trades, as `--as` takes them.
pub fn names() -> Vec<&'static str> {
    FILES.iter().map(|file| file.0).filter(|&name| name != COMMON).collect()
}

pub(crate) fn called(name: &str, place: &str) -> Result<&'static Trade, crate::Error> {
    all().iter().find(|trade| trade.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
        let cure = format!("choose {}", crate::text::alternatives(&names()));
        crate::error::Complaint::new("is no trade", cure).at(place, name).into()
    })
}

impl Trade {
    pub fn table(&self, used_as: Use) -> Option<&TableSpec> {
        self.tables.iter().find(|table| table.used_as == used_as)
    }

    /// Whether its rows run from one day's night to another's morning.
    pub fn counts_nights(&self) -> bool {
        self.table(Use::Rows)
            .and_then(|rows| rows.column_called("start"))
            .is_some_and(|start| start.holds == Some(Holds::Days))
    }

    pub fn rule(&self, name: &str) -> Option<&RuleSpec> {
        self.rules.iter().find(|rule| rule.name == name)
    }
}

impl TableSpec {
    pub fn column(&self, header: &str) -> Option<&ColumnSpec> {
        self.columns.iter().find(|column| column.header == header)
    }

    /// By its header, or else by its role.
    pub fn column_called(&self, name: &str) -> Option<&ColumnSpec> {
        self.column(name).or_else(|| self.columns.iter().find(|column| column.role == name))
    }

    /// The columns of its template.
    pub fn shown_columns(&self) -> impl Iterator<Item = &ColumnSpec> {
        self.columns.iter().filter(|column| !column.examples.is_empty())
    }
}

impl ColumnSpec {
    /// A column that goes by Slotwise's own name for it.
    pub fn own(name: &str) -> Self {
        Self { header: name.to_owned(), role: name.to_owned(), ..Self::default() }
    }
}

impl RuleSpec {
    pub const HEADERS: [&str; 10] =
        ["name", "measure", "of", "least", "most", "each", "per", "where", "everyone", "weight"];

    /// One whose limit stands in a column is the user's own.
    pub fn is_usual_wish(&self) -> bool {
        ![&self.least, &self.most].iter().any(|limit| limit.starts_with(char::is_alphabetic))
    }

    pub fn cells(&self) -> Vec<String> {
        let Self { name, measure, of, least, most, each, per, conditions, everyone, weight, .. } = self;
        [name, measure, of, least, most, each, per, conditions, everyone, weight].map(String::clone).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::plain_words;

    #[test]
    fn every_name_in_a_trade_is_one_of_its_columns() {
        for trade in all() {
            let has = |header: &str| trade.tables.iter().any(|table| table.column_called(header).is_some());
            let in_phrases = [&trade.label, &trade.sentence].into_iter().flat_map(|own| phrase::headers(own));
            let matrices = trade.tables.iter().flat_map(|table| &table.matrix);
            let in_matrices = matrices.flat_map(|own| own.across.iter().chain(&own.number).chain(&own.text));
            let joined = trade.tables.iter().flat_map(|table| &table.columns).flat_map(|column| &column.joins);
            for header in in_phrases.chain(
                trade.shown.iter().chain(&trade.hand_out.colour).chain(in_matrices).chain(joined).map(String::as_str),
            ) {
                assert!(has(header), "{}: {header}", trade.name);
            }
            assert!(trade.rules.iter().all(|rule| rule.weight.is_empty() == rule.broken.is_empty()), "{}", trade.name);
            assert!(
                trade.tables.iter().flat_map(|own| own.shown_columns()).all(|own| !own.note.is_empty()),
                "{}",
                trade.name
            );
        }
    }

    #[test]
    fn words_are_written_as_headers_are_compared() {
        let columns = all().iter().flat_map(|trade| &trade.tables).flat_map(|table| &table.columns);
        for key in columns.flat_map(|column| column.words.keys()) {
            assert_eq!(plain_words(key), [key]);
        }
    }
}
