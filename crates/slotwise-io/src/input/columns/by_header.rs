//! Gives out roles by the headers alone: first as the user chose, then by their own names, then by synonyms.

use super::heading::Heading;
use super::roles::{Entry, Kind, Role};
use super::{Columns, Grounds, Known};
use crate::table::Merit;

/// Whether these cells name the needed columns, and how many columns they name.
pub(crate) fn merit(kind: Kind, choices: &[(String, String)], cells: &[&str]) -> Merit {
    let mut columns = assign(kind, choices, cells, Known::default());
    // Rows of data have phrases too, but seldom one for each column that is needed, and no digit.
    if columns.missing().is_some() && cells.iter().all(|cell| !cell.contains(|sign: char| sign.is_ascii_digit())) {
        let mut with_phrases = columns.clone();
        for role in [Role::Start, Role::End, Role::Duration] {
            let named = with_phrases.unused().find(|&column| with_phrases.is_about(column, role));
            if let Some(column) = named.filter(|_| with_phrases.is_open(role)) {
                with_phrases.guess(role, column);
            }
        }
        if with_phrases.missing().is_none() {
            columns = with_phrases;
        }
    }
    Merit { is_complete: columns.missing().is_none(), named: columns.index.iter().flatten().count() }
}

pub(super) fn assign(kind: Kind, choices: &[(String, String)], headers: &[&str], known: Known) -> Columns {
    let mut columns = Columns::new(kind, headers.iter().map(|header| Heading::new(header)).collect());
    columns.take_known(known);
    let entries = kind.entries();
    for (number, choice) in choices.iter().enumerate() {
        if columns.take_choice(choice, &entries, headers) {
            columns.applied_choices.push(number);
        }
    }
    // "End date" is the end unless there is an "End time" beside it, so it waits for the synonyms.
    for &(role, name, _) in entries.iter().filter(|entry| !entry.0.needs_evidence(kind)) {
        let name = name.replace('-', "");
        columns.take_first(role, Grounds::OwnName, |own| own == name);
    }
    let has_chosen_duration =
        columns.get(Role::Duration).is_some() && columns.grounds(Role::Duration) == Grounds::Choice;
    for entry in entries.iter().filter(|entry| !entry.0.needs_evidence(kind)) {
        match entry.0 {
            Role::End if has_chosen_duration && kind != Kind::Jobs => {}
            Role::Start | Role::End => columns.guess_time(entry),
            role => columns.take_first(role, Grounds::Guess, |own| is_word_for(entry, own)),
        }
    }
    // "Date" and "Nights" alone: the date is the start.
    if columns.get(Role::Start).is_none()
        && !matches!(kind, Kind::Plan | Kind::Pins | Kind::Resources | Kind::People)
        && let Some(date) = columns.release(Role::Date)
    {
        columns.guess(Role::Start, date);
    }
    columns
}

fn is_word_for((_, name, synonyms): &Entry, text: &str) -> bool {
    text == *name || (!text.is_empty() && synonyms.split(' ').any(|synonym| synonym == text))
}

fn has_stem(entry: &Entry, text: &str, endings: &[&str]) -> bool {
    endings.iter().any(|ending| text.strip_suffix(ending).is_some_and(|stem| is_word_for(entry, stem)))
}

/// Whether a header is one for the time of day of a start or an end.
pub(super) fn names_time(entry: &Entry, text: &str) -> bool {
    is_word_for(entry, text) || has_stem(entry, text, &["time", "datetime", "at"])
}

impl Columns {
    /// Whether the header is a phrase about the role, as "Planned start time" is about the start.
    pub(super) fn is_about(&self, column: usize, role: Role) -> bool {
        self.kind.words_for(role).is_some_and(|words| self.headings[column].is_about(&words))
    }

    /// Whether any word of the header is one for the role.
    pub(super) fn mentions(&self, column: usize, role: Role) -> bool {
        self.is_about(column, role)
            || self.kind.words_for(role).is_some_and(|words| self.headings[column].mentions(&words))
    }

    /// Returns whether the choice applies to this table.
    fn take_choice(&mut self, (name, header): &(String, String), entries: &[Entry], headers: &[&str]) -> bool {
        let own = name.strip_prefix(self.kind.prefix());
        let wanted = Heading::new(own.unwrap_or(name)).name;
        let Some(&(role, ..)) = entries.iter().find(|entry| entry.1.replace('-', "") == wanted) else { return false };
        // A plan has Slotwise's own columns, whatever the input called them. Only its dates are the input's.
        let is_carried_date = self.kind == Kind::Plan && matches!(role, Role::Date | Role::EndDate);
        let column = self.find(header, headers).filter(|_| !header.is_empty());
        let applies = match column {
            None => header.is_empty() && (own.is_some() || is_carried_date),
            Some(_) => own.is_some() || is_carried_date || !(self.kind.names_rows() || self.kind == Kind::Rules),
        };
        match column.filter(|_| role == Role::Who) {
            _ if !applies => {}
            Some(people) => self.add_who(people, Grounds::Choice),
            None => self.set(role, column, Grounds::Choice),
        }
        applies
    }

    /// The column with this header: as written, or else regardless of case and punctuation.
    pub fn find(&self, header: &str, headers: &[impl AsRef<str>]) -> Option<usize> {
        let name = Heading::new(header).name;
        let by_name = || self.headings.iter().position(|heading| heading.name == name);
        headers.iter().position(|text| text.as_ref() == header).or_else(by_name)
    }

    /// Gives an open role to the first unused column whose name matches. Further ones are its rivals.
    fn take_first(&mut self, role: Role, grounds: Grounds, matches: impl Fn(&str) -> bool) {
        if !self.is_open(role) {
            return;
        }
        let found: Vec<usize> = self.unused().filter(|&column| matches(&self.headings[column].name)).collect();
        if let Some((&first, rivals)) = found.split_first() {
            self.set(role, Some(first), grounds);
            self.rivals.extend(rivals.iter().filter(|_| role != Role::Name).map(|&rival| (role, rival)));
        }
    }

    /// "Start date" is the start, unless there is a "Start time" beside it.
    fn guess_time(&mut self, entry: &Entry) {
        let (role, is_date) = (entry.0, |text: &str| has_stem(entry, text, &["date", "day"]));
        self.take_first(role, Grounds::Guess, |text| names_time(entry, text));
        if role == Role::Start {
            self.take_first(role, Grounds::Guess, |text| text == "time");
        }
        self.take_first(role, Grounds::Guess, is_date);
        let date = self.unused().find(|&column| is_date(&self.headings[column].name));
        if let Some(date) = date.filter(|_| self.is_open(role.date())) {
            self.guess(role.date(), date);
        }
    }
}
