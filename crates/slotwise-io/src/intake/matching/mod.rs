//! How well a sheet fits one table of one trade: which of its columns is which, and a score to compare such readings by.

mod weighing;

use super::layouts::matrix::{self, Matrix};
use super::looks::Look;
use super::sheet::Sheet;
use crate::Request;
use crate::input::columns::{Kind, Role, Shape};
use crate::input::names::fold;
use crate::table::Sense;
use crate::text::{is_listed, plain_words};
use crate::trades::{self, ColumnSpec, Holds, TableSpec, Times, Trade, Use, runs};
use std::sync::LazyLock;

// The points that speak for a reading. Only their order matters much: a table's name says a little more than one header
// of the trade's own, which says twice as much as one that others have too.
pub(super) const OWN_TITLE: i32 = 6;
const COMMON_TITLE: i32 = 4;
pub(super) const OWN_HEADER: i32 = 4;
const COMMON_HEADER: i32 = 2;
const HINT: i32 = 1;

/// Every trade has these, under much the same names.
const COMMON_USES: [Use; 4] = [Use::Resources, Use::Closed, Use::Open, Use::Rules];

const FEWEST_OWN_NAMES: usize = 3;

/// A header with this many words is a question, which may have its key word anywhere.
const WORDS_OF_A_QUESTION: usize = 4;

/// The parts of a compound have at least so many letters. Shorter ones turn up by chance.
const SHORTEST_FRONT: usize = 4;
const SHORTEST_END: usize = 5;

/// The roles that only the steps of `layouts` and `completing` know.
pub(super) mod step {
    /// Slots a week; times a week; how many of those are doubles.
    pub const PERIODS: &str = "periods";
    pub const LESSONS: &str = "lessons";
    pub const DOUBLES: &str = "doubles";
    /// A part of the size.
    pub const SHARE: &str = "share";
    /// The size of a resource if it is shared.
    pub const BEDS: &str = "beds";
    /// The resource of a person's rows.
    pub const HOME: &str = "home";
    /// The resource that a row has now.
    pub const CURRENT: &str = "current";
    /// Both sides of a game.
    pub const PAIR: &str = "pair";
    /// The name of a slot, and lists of times. Their cells decide.
    pub const SLOT: &str = "slot";
    pub const TIMES: &str = "times";

    #[cfg(test)]
    pub const ALL: [&str; 11] = ["", PERIODS, LESSONS, DOUBLES, SHARE, BEDS, HOME, CURRENT, PAIR, SLOT, TIMES];
}

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub spec: &'static ColumnSpec,
    pub column: usize,
    /// What the reader is to take it for.
    pub role: Option<Role>,
}

#[derive(Clone, Default)]
pub(super) struct Fit {
    pub matches: Vec<Match>,
    pub harmless: Vec<usize>,
    /// Those that `--carry` names.
    pub carried: Vec<usize>,
    pub matrix: Option<Matrix>,
    /// The numbers of the user's `--column` that it has followed.
    pub choices: Vec<usize>,
    pub score: i32,
    pub is_complete: bool,
    /// Whether its name says so.
    pub is_called_so: bool,
}

/// A column for each of Slotwise's own names.
pub(super) fn own_columns() -> &'static [ColumnSpec] {
    static ALL: LazyLock<Vec<ColumnSpec>> = LazyLock::new(|| {
        let kinds = [Kind::Jobs, Kind::Bookings, Kind::Resources, Kind::People, Kind::Rules];
        let mut names: Vec<&str> = kinds.into_iter().flat_map(Kind::names).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(ColumnSpec::own).collect()
    });
    &ALL
}

/// The kind of table whose own names hold in one of this use.
pub(super) fn kind_of(used_as: Use) -> Kind {
    match used_as {
        Use::Rows | Use::Entries => Kind::Jobs,
        Use::Slots => Kind::Slots,
        Use::Resources | Use::Pool => Kind::Resources,
        Use::Teams | Use::People => Kind::People,
        Use::Closed => Kind::Closures,
        Use::Open => Kind::Openings,
        Use::Rules => Kind::Rules,
    }
}

/// Trades say `start`, `end` and `date` in every table.
pub(super) fn role_called(name: &str, used_as: Use) -> Option<Role> {
    let kind = kind_of(used_as);
    kind.role_called(name).or_else(|| Kind::Bookings.role_called(name).filter(|&role| kind.name_of(role).is_some()))
}

/// German and Dutch join their words, and the last says what the whole is: a "Heimhalle" is a "Halle".
fn ends_of_compound(words: &[String]) -> impl Iterator<Item = String> {
    let word = if let [only] = words { only.as_str() } else { "" };
    let cuts = SHORTEST_FRONT..=word.len().saturating_sub(SHORTEST_END);
    cuts.filter_map(move |cut| word.get(cut..)).map(str::to_owned)
}

struct Matcher<'a> {
    sheet: &'a Sheet,
    trade: &'static Trade,
    spec: &'static TableSpec,
    fit: Fit,
    /// Those that the user has ruled out.
    barred_roles: Vec<Role>,
}

/// `is_sure` says that the sheet is such a table, so that its cells may tell what its headers do not.
pub(super) fn fit(
    sheet: &Sheet,
    trade: &'static Trade,
    spec: &'static TableSpec,
    request: &Request,
    is_sure: bool,
) -> Fit {
    let is_named = plain_words(&sheet.title) == plain_words(&spec.name);
    let is_named_so = is_named && !COMMON_USES.contains(&spec.used_as);
    let title = is_named_so.then_some(true).or_else(|| spec.called.within(&sheet.title)).or(is_named.then_some(false));
    let fit = Fit { score: title.map_or(0, |is_own| if is_own { OWN_TITLE } else { COMMON_TITLE }), ..Fit::default() };
    let is_carried = |column: &usize| request.carry.iter().any(|own| fold(own) == fold(&sheet.table.headers[*column]));
    let fit = Fit { carried: (0..sheet.looks.len()).filter(is_carried).collect(), ..fit };
    let mut matcher = Matcher { sheet, trade, spec, fit, barred_roles: Vec::new() };
    matcher.fit.is_called_so = title.is_some();
    matcher.follow_choices(&request.columns);
    if sheet.is_exact {
        matcher.exactly()
    } else {
        matcher.by_any_means()
    }
    matcher.fit.is_complete =
        spec.needs.iter().all(|any| matcher.has_any(any) || matcher.by_cells(any, is_sure || title.is_some()));
    matcher.weigh_cells();
    matcher
        .fit
        .matches
        .sort_by_key(|own| (spec.columns.iter().position(|other| other.header == own.spec.header), own.column));
    matcher.fit
}

impl Matcher<'_> {
    /// The surest first.
    fn by_any_means(&mut self) {
        if self.is_written_for_slotwise() {
            self.by_own_names();
        }
        self.by_keys(0..1);
        self.by_own_names();
        self.find_matrix();
        self.by_keys(1..usize::MAX);
        self.find_harmless();
        self.by_phrases();
        self.by_names_elsewhere();
    }

    /// By Slotwise's own names and the trade's own headers, whatever the cells look like. Other columns are for rules.
    fn exactly(&mut self) {
        self.by_own_names();
        for column in self.free_columns() {
            match self.spec.column(&self.sheet.table.headers[column]).filter(|_| self.spec.used_as == Use::Rows) {
                Some(spec) => self.take(spec, column, OWN_HEADER),
                // The further columns of slots must stay free to name periods.
                None if self.spec.used_as == Use::Slots => {}
                None => self.fit.harmless.push(column),
            }
        }
    }

    fn is_free(&self, column: usize) -> bool {
        !(self.fit.matches.iter().any(|own| own.column == column)
            || self.fit.harmless.contains(&column)
            || self.fit.carried.contains(&column)
            || self.fit.matrix.as_ref().is_some_and(|matrix| matrix.columns.contains(&column)))
    }

    fn free_columns(&self) -> Vec<usize> {
        (0..self.sheet.looks.len()).filter(|&column| self.is_free(column)).collect()
    }

    fn is_open(&self, spec: &ColumnSpec) -> bool {
        let role = role_called(&spec.role, self.spec.used_as);
        let may_repeat = |role: Role| matches!(role, Role::Who | Role::Name);
        let is_taken = |own: &Match| {
            own.spec.header == spec.header || role.is_some_and(|role| own.role == Some(role) && !may_repeat(role))
        };
        !role.is_some_and(|role| self.barred_roles.contains(&role))
            && (spec.is_many == Some(true) || !self.fit.matches.iter().any(is_taken))
    }

    fn could_be(&self, column: usize, spec: &ColumnSpec) -> bool {
        // The names of slots and shifts look like times, once they are known.
        let names_times = spec.role == "name" && matches!(self.spec.used_as, Use::Slots | Use::Rows);
        let is_times = self.lists_times(column) && spec.holds != Some(Holds::Counts) && !names_times;
        !is_times && spec.role != step::TIMES && self.sheet.looks[column].fits(spec.holds)
    }

    fn take(&mut self, spec: &'static ColumnSpec, column: usize, points: i32) {
        let is_repeat = self.fit.matches.iter().any(|own| own.spec.header == spec.header);
        self.fit.score += if is_repeat { 0 } else { points };
        self.fit.matches.push(Match { spec, column, role: role_called(&spec.role, self.spec.used_as) });
    }

    /// `--column` takes the trade's headers too.
    fn follow_choices(&mut self, choices: &[(String, String)]) {
        let (used_as, headers) = (self.spec.used_as, &self.sheet.table.headers);
        for (number, (name, header)) in choices.iter().enumerate().filter(|_| used_as != Use::Rules) {
            let name = name.strip_prefix(kind_of(used_as).prefix()).unwrap_or(name);
            let own = own_columns().iter().find(|own| own.header == name && role_called(name, used_as).is_some());
            let of_trade = self.spec.columns.iter().find(|own| plain_words(&own.header) == plain_words(name));
            let Some(spec) = of_trade.filter(|of_trade| own.is_none() || of_trade.role == name).or(own) else {
                continue;
            };
            match headers.iter().position(|own| !header.is_empty() && fold(own) == fold(header)) {
                Some(column) if self.is_free(column) => {
                    // The trade's wishes and labels know the column by what it would have been.
                    let is_same = |other: &&ColumnSpec| {
                        other.role == spec.role && self.key_in(column, other, 0..usize::MAX).is_some()
                    };
                    let known = self.spec.columns.iter().find(is_same).filter(|_| of_trade.is_none());
                    self.take(known.unwrap_or(spec), column, COMMON_HEADER);
                    self.fit.choices.push(number);
                }
                Some(_) => {}
                None if header.is_empty() => self.barred_roles.extend(role_called(&spec.role, used_as)),
                None => {}
            }
        }
    }

    /// The place of the first of the column's keys that the trade's column knows, and whether that is a telling one.
    fn key_in(&self, column: usize, spec: &ColumnSpec, places: std::ops::Range<usize>) -> Option<(usize, bool)> {
        let keys = self.sheet.looks[column].keys.iter().enumerate().filter(|(place, _)| places.contains(place));
        keys.into_iter().find_map(|(place, key)| Some((place, spec.words.get(key)?)))
    }

    /// The surest pairs are made first: by the place of the key, a telling word, and the order of the trade.
    fn by_keys(&mut self, places: std::ops::Range<usize>) {
        let mut pairs = Vec::new();
        for column in self.free_columns() {
            for (order, spec) in self.spec.columns.iter().enumerate().filter(|(_, spec)| self.could_be(column, spec)) {
                let is_empty = self.sheet.looks[column].shape.is_none();
                // Under "Pupils", numbers say how many and not who.
                let is_unlike = spec.holds.is_none() && self.sheet.looks[column].shape == Some(Shape::Number);
                let found = self.key_in(column, spec, places.clone());
                pairs.extend(found.map(|(place, is_telling)| (is_empty, place, !is_telling, is_unlike, order, column)));
            }
        }
        pairs.sort_unstable();
        for (_, _, is_common, _, order, column) in pairs {
            let spec = &self.spec.columns[order];
            if self.is_free(column) && self.is_open(spec) {
                self.take(spec, column, if is_common { COMMON_HEADER } else { OWN_HEADER });
            }
        }
    }

    fn own_column(&self, column: usize) -> Option<&'static ColumnSpec> {
        let key = self.sheet.looks[column].keys.first().filter(|_| !self.lists_times(column))?;
        let own = own_columns().iter().find(|own| own.header.replace('-', "") == *key)?;
        role_called(&own.role, self.spec.used_as).map(|_| own)
    }

    /// In such a table, `grade` and `group` have Slotwise's meanings and not the trade's.
    fn is_written_for_slotwise(&self) -> bool {
        let is_own =
            |&column: &usize| self.own_column(column).is_some_and(|own| own.header == self.sheet.table.headers[column]);
        let own_names = (0..self.sheet.looks.len()).filter(is_own).count();
        own_names >= FEWEST_OWN_NAMES && 2 * own_names > self.sheet.looks.len()
    }

    fn by_own_names(&mut self) {
        for column in self.free_columns() {
            let Some(own) = self.own_column(column).filter(|own| self.is_open(own)) else { continue };
            // The trade's labels and wishes know a column of the same meaning.
            let is_same = |spec: &&ColumnSpec| {
                spec.role == own.role
                    && own.role != "who"
                    && self.key_in(column, spec, 0..1).is_some()
                    && self.could_be(column, spec)
            };
            self.take(
                self.spec.columns.iter().find(is_same).filter(|_| !self.sheet.is_exact).unwrap_or(own),
                column,
                COMMON_HEADER,
            );
        }
    }

    /// Rows at fixed times have no free ones.
    fn lists_times(&self, column: usize) -> bool {
        self.sheet.time_columns.contains(&column)
            && !(self.spec.used_as == Use::Rows && self.trade.times == Times::Fixed)
    }

    fn find_matrix(&mut self) {
        self.fit.matrix = matrix::find(self.sheet, self.spec, &self.fit.matches, &self.free_columns());
        self.fit.score +=
            self.fit.matrix.as_ref().map_or(0, |matrix| if matrix.is_telling { 2 * OWN_HEADER } else { COMMON_HEADER });
    }

    fn find_harmless(&mut self) {
        for column in self.free_columns().into_iter().filter(|column| !self.sheet.time_columns.contains(column)) {
            let header = &self.sheet.table.headers[column];
            // "Total periods" are periods, whatever other totals are.
            let is_telling =
                |spec: &ColumnSpec| self.is_open(spec) && self.phrase_in(column, spec).is_some_and(|own| own.0);
            let is_count = |spec: &&ColumnSpec| spec.holds == Some(Holds::Counts) && self.could_be(column, spec);
            let is_own = self.trade.harmless.is_within(header);
            if (is_own || trades::common().harmless.is_within(header) || self.sheet.looks[column].is_of_money(header))
                && !self.spec.columns.iter().filter(is_count).any(is_telling)
            {
                self.fit.score += if is_own && self.spec.used_as == Use::Rows { HINT } else { 0 };
                self.fit.harmless.push(column);
            }
        }
    }

    /// Whether a phrase that the trade's column knows is a telling one, and how long it is; if the header has one.
    fn phrase_in(&self, column: usize, spec: &ColumnSpec) -> Option<(bool, usize)> {
        let words = &self.sheet.looks[column].words;
        let telling: Vec<String> =
            words.iter().filter(|word| !is_listed(word, &trades::common().fillers)).cloned().collect();
        // "To" and "in" say what a column is only by themselves.
        let phrases = runs(words)
            .chain(runs(&telling))
            .chain(ends_of_compound(words).map(|end| (end, 1)))
            .filter(|(key, _)| key.len() > 2);
        phrases.filter_map(|(key, length)| Some((spec.words.get(&key)?, length))).max()
    }

    /// Whether the word that says what the column is, its first or its last by the language, is one of the trade's column's.
    fn is_head_word(&self, column: usize, spec: &ColumnSpec) -> bool {
        let (words, header) = (&self.sheet.looks[column].words, &self.sheet.table.headers[column]);
        let mut heads = words.first().into_iter().chain(words.last()).cloned().chain(ends_of_compound(words));
        let is_new = self.fit.matches.iter().all(|own| own.spec.header != spec.header);
        is_new
            && Sense::of(header).is_none()
            && !self.sheet.looks[column].is_of_ticks()
            && heads.any(|word| spec.words.get(&word).is_some())
    }

    /// A known word within a header counts where the cells agree, or the header is a question.
    fn by_phrases(&mut self) {
        let mut pairs = Vec::new();
        for column in self.free_columns() {
            let (look, header) = (&self.sheet.looks[column], &self.sheet.table.headers[column]);
            let is_question = look.words.len() >= WORDS_OF_A_QUESTION || header.contains('?');
            let is_other_thing = matches!(Sense::of(header), Some(Sense::Liked)) && !is_question;
            for (order, spec) in self.spec.columns.iter().enumerate().filter(|(_, spec)| self.could_be(column, spec)) {
                let Some((is_telling, length)) = self.phrase_in(column, spec).filter(|_| !is_other_thing) else {
                    continue;
                };
                let do_cells_agree = match spec.holds {
                    Some(Holds::Days | Holds::Times) => look.is_of_times(),
                    Some(Holds::Counts | Holds::Numbers | Holds::Lengths) => {
                        let is_size = spec.role == "size" && self.is_head_word(column, spec);
                        look.shape.is_some() && (is_telling || length > 1 || is_size || spec.role == "duration")
                    }
                    _ if look.shape != Some(Shape::Text) => false,
                    _ if is_telling => is_question || look.is_shared || self.is_head_word(column, spec),
                    _ if self.spec.used_as == Use::Slots || spec.holds == Some(Holds::Text) && spec.role == "who" => {
                        is_question || self.is_head_word(column, spec)
                    }
                    _ => is_question,
                };
                pairs.extend(do_cells_agree.then_some((usize::MAX - length, !is_telling, order, column)));
            }
        }
        pairs.sort_unstable();
        for (_, is_common, order, column) in pairs {
            let spec = &self.spec.columns[order];
            let is_time = matches!(spec.holds, Some(Holds::Days | Holds::Times));
            if self.is_free(column) && self.is_open(spec) && !(is_time && is_common) {
                self.take(spec, column, if is_common { HINT } else { COMMON_HEADER });
            }
        }
    }

    /// "First choice" and "Second choice" say nothing, but their cells are the teachers of another table.
    fn by_names_elsewhere(&mut self) {
        let is_lacking = |spec: &&ColumnSpec| {
            spec.is_one_row_each == Some(true) && !self.has_any(std::slice::from_ref(&spec.header))
        };
        let Some(spec) = self.spec.columns.iter().find(is_lacking) else { return };
        let is_of_names = |&column: &usize| {
            self.sheet.looks[column].is_shared
                && !self.sheet.looks[column].is_all_different
                && self.could_be(column, spec)
        };
        let columns: Vec<usize> = self.free_columns().into_iter().filter(is_of_names).collect();
        columns.iter().filter(|_| columns.len() > 1).for_each(|&column| self.take(spec, column, HINT));
    }

    fn has_any(&self, names: &[String]) -> bool {
        let has = |name: &String| {
            let role = role_called(name, self.spec.used_as);
            let is_it = |spec: &ColumnSpec| spec.header == *name || spec.role == *name;
            self.fit.matches.iter().any(|own| is_it(own.spec) || (role.is_some() && own.role == role))
                || self.fit.matrix.as_ref().is_some_and(|matrix| matrix.specs().any(is_it))
        };
        names.iter().any(has)
    }

    /// Whether the cells make up for a missing header. The reader finds times by itself.
    fn by_cells(&mut self, names: &[String], is_sure: bool) -> bool {
        let (looks, free) = (&self.sheet.looks, self.free_columns());
        let is_of_times = |look: &Look| look.is_of_times() || look.has_labelled_ranges();
        let times =
            (0..looks.len()).filter(|&column| is_of_times(&looks[column]) && !self.fit.harmless.contains(&column));
        let lists_times = matches!(self.spec.used_as, Use::Closed | Use::Open | Use::Slots);
        match names[0].as_str() {
            "start" if lists_times && !self.sheet.time_columns.is_empty() => return true,
            "start" => return times.filter(|column| !self.sheet.time_columns.contains(column)).count() > 0,
            "end" => return times.count() > 1 || looks.iter().any(|look| look.shape == Some(Shape::Range)),
            _ => {}
        }
        let Some(spec) = self.spec.column_called(&names[0]).filter(|spec| self.is_open(spec)) else { return false };
        let holds_names = |&column: &usize| {
            let look = &looks[column];
            let is_text = look.shape == Some(Shape::Text) || (column == 0 && look.shape == Some(Shape::Number));
            is_text && !self.sheet.time_columns.contains(&column) && (spec.role != "id" || look.is_all_different)
        };
        let is_owner_of_times = !self.sheet.time_columns.is_empty() && self.spec.is_made_from_polls;
        let found = free.into_iter().filter(holds_names).min_by_key(|&column| looks[column].shape != Some(Shape::Text));
        found.filter(|_| is_sure || is_owner_of_times).map(|column| self.take(spec, column, 0)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_role_is_known_to_the_reader_or_a_step() {
        for (trade, table) in
            trades::all().iter().flat_map(|trade| trade.tables.iter().map(move |table| (trade, table)))
        {
            for ColumnSpec { role, .. } in &table.columns {
                let is_known = role_called(role, table.used_as).is_some() || step::ALL.contains(&role.as_str());
                assert!(
                    is_known || ["status", "end-date"].contains(&role.as_str()),
                    "{}, {}: {role}",
                    trade.name,
                    table.name
                );
            }
        }
    }
}
