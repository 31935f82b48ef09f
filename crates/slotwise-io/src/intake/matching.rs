//! How well a sheet fits one table of one trade: which of its columns is which, and a score to compare such readings by.

use super::layouts::matrix::{self, Matrix};
use super::looks::Look;
use super::sheet::Sheet;
use crate::Request;
use crate::input::columns::{Kind, Role, Shape};
use crate::input::names::fold;
use crate::table::{Form, Sense};
use crate::text::plain_words;
use crate::trades::{self, ColumnSpec, Holds, TableSpec, Times, Trade, Use, runs};
use std::sync::LazyLock;

// The points that speak for a reading. Only their order matters much: a table's name says a little more than one header
// of the trade's own, which says twice as much as one that others have too.
const OWN_TITLE: i32 = 6;
const COMMON_TITLE: i32 = 4;
const OWN_HEADER: i32 = 4;
const COMMON_HEADER: i32 = 2;
const HINT: i32 = 1;

/// Every trade has these, under much the same names.
const COMMON_USES: [Use; 4] = [Use::Resources, Use::Closed, Use::Open, Use::Rules];

const FEWEST_OWN_NAMES: usize = 3;

/// A header with this many words is a question, which may have its key word anywhere.
const WORDS_OF_A_QUESTION: usize = 4;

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

struct Matcher<'a> {
    sheet: &'a Sheet,
    trade: &'static Trade,
    spec: &'static TableSpec,
    fit: Fit,
    /// The columns and roles that the user has ruled out.
    barred_columns: Vec<usize>,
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
    let barred_columns = (0..sheet.looks.len()).filter(is_carried).collect();
    let mut matcher = Matcher { sheet, trade, spec, fit, barred_columns, barred_roles: Vec::new() };
    matcher.fit.is_called_so = title.is_some();
    matcher.follow_choices(&request.columns);
    if matcher.is_written_for_slotwise() {
        matcher.by_own_names();
    }
    matcher.by_keys(0..1);
    matcher.by_own_names();
    matcher.find_matrix();
    matcher.by_keys(1..usize::MAX);
    matcher.find_harmless();
    matcher.by_phrases();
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
    fn is_free(&self, column: usize) -> bool {
        !(self.fit.matches.iter().any(|own| own.column == column)
            || self.fit.harmless.contains(&column)
            || self.barred_columns.contains(&column)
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
                let found = self.key_in(column, spec, places.clone());
                pairs.extend(found.map(|(place, is_telling)| (is_empty, place, !is_telling, order, column)));
            }
        }
        pairs.sort_unstable();
        for (_, _, is_common, order, column) in pairs {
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
            self.take(self.spec.columns.iter().find(is_same).unwrap_or(own), column, COMMON_HEADER);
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
            if (is_own || trades::common().harmless.is_within(header))
                && !self.spec.columns.iter().filter(is_count).any(is_telling)
            {
                self.fit.score += if is_own && self.spec.used_as == Use::Rows { HINT } else { 0 };
                self.fit.harmless.push(column);
            }
        }
    }

    /// Whether a phrase that the trade's column knows is a telling one, and how long it is; if the header has one.
    fn phrase_in(&self, column: usize, spec: &ColumnSpec) -> Option<(bool, usize)> {
        // "To" and "in" say what a column is only by themselves.
        let phrases = runs(&self.sheet.looks[column].words).filter(|(key, _)| key.len() > 2);
        phrases.filter_map(|(key, length)| Some((spec.words.get(&key)?, length))).max()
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
                        look.shape.is_some() && (is_telling || length > 1 || spec.role == "duration")
                    }
                    _ => look.shape == Some(Shape::Text) && (is_question || (is_telling && look.is_shared)),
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

    /// What the cells say for and against the table's use, beside its headers.
    fn weigh_cells(&mut self) {
        let (sheet, used_as) = (self.sheet, self.spec.used_as);
        let lists_times = matches!(used_as, Use::Closed | Use::Open);
        let free: Vec<usize> =
            self.free_columns().into_iter().filter(|column| !sheet.time_columns.contains(column)).collect();
        let has_place_for_times = self.spec.columns.iter().any(|spec| spec.role == "start" && self.is_open(spec));
        let stray_times =
            free.iter().filter(|&&column| sheet.looks[column].is_of_times() && !has_place_for_times).count();
        let mut points = -COMMON_HEADER * stray_times as i32;

        let owner =
            free.iter().copied().find(|&column| sheet.looks[column].is_shared || (column == 0 && sheet.table.is_grid));
        let has_owner = |fit: &Fit| fit.matches.iter().any(|own| matches!(own.role, Some(Role::Who | Role::Resource)));
        if let Some((column, who)) = owner.zip(self.spec.column("Who")).filter(|_| lists_times && !has_owner(&self.fit))
        {
            self.take(who, column, 0);
        }
        let names_others =
            |own: &Match| sheet.looks[own.column].is_shared && matches!(own.role, Some(Role::Who | Role::Resource));
        let id = self
            .fit
            .matches
            .iter()
            .find(|own| own.role == Some(Role::Id) && self.fit.matches.iter().all(|own| own.spec.joins.is_none()));
        let repeats_ids =
            id.is_some_and(|id| !sheet.looks[id.column].is_all_different) && sheet.time_columns.is_empty();
        let has_times = self.fit.matches.iter().any(|own| matches!(own.role, Some(Role::Start | Role::Date)));
        points += match (used_as, sheet.sense) {
            (Use::Closed, Some(Sense::Busy)) | (Use::Open, Some(Sense::Free)) if sheet.time_columns.is_empty() => {
                OWN_HEADER
            }
            (Use::Closed, Some(Sense::Busy)) | (Use::Open, Some(Sense::Free)) => COMMON_HEADER,
            (Use::Closed, Some(Sense::Free)) | (Use::Open | Use::Slots, Some(Sense::Busy)) => -OWN_TITLE,
            (Use::Closed, _) if sheet.table.form == Form::Calendar => OWN_HEADER,
            (Use::Open, _) if sheet.table.is_grid => COMMON_HEADER,
            (Use::Closed | Use::Open, _) if has_owner(&self.fit) => i32::from(self.spec.is_default),
            (Use::Closed | Use::Open, _) => -HINT,
            // A number for each row is how many have entered, and not who.
            (Use::Entries, _) if !repeats_ids && self.has_numbers_as(Role::Who) => -OWN_TITLE,
            (Use::Entries, _) => OWN_HEADER - HINT,
            _ if self.spec.is_made_from_polls && !sheet.time_columns.is_empty() => COMMON_HEADER,
            (Use::Slots, _)
                if sheet.looks.iter().enumerate().any(|(column, look)| look.is_shared && !self.is_place(column)) =>
            {
                -HINT
            }
            (Use::Rows | Use::Resources | Use::People | Use::Teams | Use::Pool, _) if repeats_ids => -OWN_HEADER,
            _ => 0,
        };
        // A trade of nights has no clock times, and one of hours has.
        let of_starts =
            self.spec.column_called("start").filter(|_| used_as == Use::Rows && self.trade.times == Times::Fixed);
        let has_clocks = sheet
            .looks
            .iter()
            .enumerate()
            .any(|(column, look)| !self.fit.harmless.contains(&column) && look.has_clocks());
        points -= i32::from(of_starts.is_some_and(|spec| (spec.holds == Some(Holds::Days)) == has_clocks)) * HINT;
        // Any list of things with times would pass for a stock with opening hours.
        points -= i32::from(used_as == Use::Resources && has_times && !self.fit.is_called_so) * OWN_HEADER;
        points += if lists_times && self.fit.matches.iter().any(names_others) { HINT } else { 0 };
        // Slots are told by their times, and a name alone is any list.
        let has_any_times = has_times
            || self.fit.matrix.is_some()
            || sheet.looks.iter().any(Look::is_of_times)
            || !sheet.time_columns.is_empty();
        self.fit.is_complete &= used_as != Use::Slots || has_any_times || self.fit.is_called_so;
        self.fit.score += points;
    }

    fn has_numbers_as(&self, role: Role) -> bool {
        self.fit
            .matches
            .iter()
            .any(|own| own.role == Some(role) && self.sheet.looks[own.column].shape == Some(Shape::Number))
    }

    fn is_place(&self, column: usize) -> bool {
        self.fit
            .matches
            .iter()
            .any(|own| own.column == column && (own.role == Some(Role::Resource) || own.spec.joins.is_some()))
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
