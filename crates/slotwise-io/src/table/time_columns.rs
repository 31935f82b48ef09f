//! The columns that say when each row's owner is free or busy: those of a grid, and those whose cells list times.
//!
//! Such a table becomes an ordinary one with a row for each stretch, so that nothing after this step knows of them.

use super::answers::{Answer, Marking, Sense, answer};
use super::block::{Block, Row};
use super::grid::Heading;
use super::slot_names::{PERIOD_WORDS, on_day};
use super::time_lists::{
    HOUR, Item, Spelling, TimeLists, day_in, days_of, is_whole_day, lasting, negated, says_only, whole_day,
};
use super::{Form, Purpose, Sought, Table, too_many_rows};
use crate::Error;
use crate::cells::stamp::{self, NANOSECONDS};
use crate::cells::{is_placeholder, list};
use crate::error::{Complaint, Fault};
use crate::notes::Notes;
use crate::text::{self, count, is_listed, plain_words};
use std::collections::BTreeSet;

/// A column is judged by this many of its cells.
const SAMPLE: usize = 200;

/// A chart has at least a working week, and its codes are short.
const DAYS_OF_A_CHART: usize = 5;
const LONGEST_CODE: usize = 20;

/// Headers under which one day or time is a bound, and no list.
const BOUNDS: &str = "from until till to since by after before ab bis";

pub(crate) struct Stretch {
    pub ends: [String; 2],
    /// What it costs to use: more than 0 for answers such as "if need be".
    pub cost: u32,
}

#[derive(Clone)]
struct TimeColumn {
    column: usize,
    sense: Option<Sense>,
    /// What a yes stands for.
    heading: Vec<[String; 2]>,
    /// The day that its header names, if any.
    days: Vec<String>,
    /// The least sure among its cells.
    spelling: Spelling,
    has_names: bool,
    /// Whether it stands for the cells that begin with "not". The others have an entry of their own.
    is_negated: bool,
}

pub(crate) struct TimeColumns<'a> {
    table: &'a Table,
    lists: TimeLists<'a>,
    columns: Vec<TimeColumn>,
    /// The one that says on which days each row's slots are.
    day_column: Option<usize>,
    marking: Marking,
    /// Whether it has a column for each day, in which a word that is no time says why somebody is away.
    is_chart: bool,
    is_free_time: bool,
    /// That of a grid's slots, in nanoseconds, if they have only starts.
    pub guessed_length: Option<i64>,
}

fn is_blank(cell: &str) -> bool {
    is_placeholder(cell) || answer(cell) == Some(Answer::No)
}

/// A time that, as both ends of a slot, leaves it no length. A day alone would be the whole day.
pub(crate) fn as_instant(time: &str) -> String {
    if stamp::parse(time).is_some_and(|own| own.clock.is_some()) { time.to_owned() } else { format!("{time} 00:00") }
}

fn sample(table: &Table, column: usize) -> Vec<&str> {
    table.rows().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).take(SAMPLE).collect()
}

pub(super) fn lists_times(table: &Table, column: usize) -> bool {
    /// Most columns are words, and each cell takes many tries.
    const TRIED: usize = 9;
    let (lists, cells) = (TimeLists { names: &super::SlotNames::default(), length: None }, sample(table, column));
    let has_clock = |cell: &str| {
        cell.contains(|sign: char| sign.is_ascii_digit())
            && cell.contains(|sign: char| sign == ':' || sign.is_alphabetic())
    };
    let listed = cells.iter().take(TRIED).filter(|cell| has_clock(cell) && lists.items(cell, &[], true).is_some());
    2 * listed.count() > cells.len().min(TRIED)
}

impl<'a> TimeColumns<'a> {
    /// Where a header says free or busy, one stretch or whole days will do if `takes_any` is set; otherwise those are
    /// ordinary columns of times. Under other headers, times are free ones if `is_free_time` is set.
    pub fn find(table: &'a Table, lists: TimeLists<'a>, takes_any: bool, is_free_time: bool) -> Self {
        let mut found = Self {
            table,
            lists,
            columns: Vec::new(),
            day_column: None,
            marking: Marking::default(),
            guessed_length: None,
            is_chart: takes_any
                && table.headers.iter().filter(|header| days_of(header).is_some()).count() >= DAYS_OF_A_CHART,
            is_free_time,
        };
        if table.is_grid {
            found.add_slots_of_grid(is_free_time);
        }
        let holds_days = |&column: &usize| {
            let sample = sample(table, column);
            Sense::of(&table.headers[column]).is_none()
                && 2 * sample.iter().filter(|cell| days_of(cell).is_some()).count() > sample.len()
        };
        let day_column = (0..table.headers.len()).find(holds_days);
        for column in (0..table.headers.len()).filter(|&column| Some(column) != day_column) {
            if !found.has(column) && (takes_any || !table.is_grid) {
                found.columns.extend(found.listing(column, takes_any, day_column.is_some()));
            }
        }
        let has_negations = |own: &&TimeColumn| {
            takes_any
                && own.sense == Some(Sense::Free)
                && own.heading.is_empty()
                && table.rows().any(|row| negated(row.cell(own.column)).is_some())
        };
        let as_busy = |own: &TimeColumn| TimeColumn { sense: Some(Sense::Busy), is_negated: true, ..own.clone() };
        found.columns.extend(found.columns.iter().filter(has_negations).map(as_busy).collect::<Vec<_>>());
        found.day_column = day_column.filter(|_| takes_any || found.columns.iter().any(|own| own.has_names));
        let headed = found.columns.iter().filter(|own| !own.heading.is_empty());
        let cells = headed.flat_map(|own| table.rows().map(|row| row.cell(own.column)));
        found.marking = Marking::of(cells, |cell| is_free_time && found.is_code(cell));
        found
    }

    /// "U" or "Course" in a chart.
    fn is_code(&self, cell: &str) -> bool {
        let is_word = cell.len() <= LONGEST_CODE
            && cell.contains(char::is_alphabetic)
            && !cell.contains(|sign: char| sign.is_ascii_digit());
        self.is_chart
            && is_word
            && !is_placeholder(cell)
            && answer(cell).is_none()
            && self.lists.items(cell, &[], true).is_none()
    }

    /// Whether the row says only when its owner cannot come, under a header that asks when they can.
    pub fn is_negated_in(&self, row: Row) -> bool {
        self.columns.iter().any(|own| own.is_negated && negated(row.cell(own.column)).is_some())
    }

    /// A slot with only a start lasts until the next, if that is within an hour or the usual length.
    fn add_slots_of_grid(&mut self, is_free_time: bool) {
        let headers = self.table.headers.iter().enumerate();
        let headings: Vec<(usize, Heading)> = headers
            .filter_map(|(column, text)| Some((column, Heading::new(text, Some(self.lists), is_free_time)?)))
            .collect();
        let clock = |heading: &Heading| match heading {
            Heading::Start(start) => stamp::parse(start)?.clock,
            Heading::Stretches(all) => stamp::parse(&all.first()?[0])?.clock,
        };
        let steps = headings.windows(2).filter_map(|pair| Some(clock(&pair[1].1)? - clock(&pair[0].1)?));
        let longest = HOUR.max(self.lists.length.unwrap_or(0));
        let step = steps.filter(|&step| step > 0).min().filter(|&step| step <= longest);
        let length = step.or(self.lists.length).unwrap_or(HOUR);
        for (column, heading) in headings {
            let heading = match heading {
                Heading::Stretches(all) => all,
                Heading::Start(start) => {
                    self.guessed_length = Some(length);
                    Vec::from_iter(lasting(&start, length))
                }
            };
            let header = &self.table.headers[column];
            let days = Vec::from_iter(Some(day_in(header)).filter(|day| !day.is_empty()));
            let sense = header.split_once('[').and_then(|(question, _)| Sense::of(question));
            self.columns.push(TimeColumn {
                column,
                sense,
                heading,
                days,
                spelling: Spelling::Range,
                has_names: false,
                is_negated: false,
            });
        }
    }

    /// The column, if its cells list times and could hardly be anything else.
    fn listing(&self, column: usize, takes_any: bool, has_day_column: bool) -> Option<TimeColumn> {
        let header = &self.table.headers[column];
        let days = Vec::from_iter(Some(day_in(header)).filter(|day| !day.is_empty()));
        let is_time = |cell: &&str| {
            !is_blank(cell) && (days.is_empty() || (answer(cell) != Some(Answer::Yes) && !self.is_code(cell)))
        };
        let filled: Vec<&str> = sample(self.table, column).into_iter().filter(is_time).collect();
        let heading: Vec<[String; 2]> = days.iter().map(|day| whole_day(day)).collect();
        if filled.is_empty() && self.is_chart && !days.is_empty() {
            return Some(TimeColumn {
                column,
                sense: None,
                heading,
                days,
                spelling: Spelling::Day,
                has_names: false,
                is_negated: false,
            });
        }
        let items = |cell: &str| self.lists.items(negated(cell).filter(|_| takes_any).unwrap_or(cell), &days, true);
        let listed: Vec<Vec<Item>> = filled.iter().filter_map(|cell| items(cell)).collect();
        if 2 * listed.len() <= filled.len() {
            return None;
        }
        let spellings = || listed.iter().flatten().map(|item| item.spelling);
        let (words, sense) = (plain_words(header), Sense::of(header));
        let mentions = |list: &str| words.iter().any(|word| is_listed(word, list));
        // "5-7, 8-10" may as well be ages.
        let is_timelike = filled.iter().any(|cell| cell.contains(|sign: char| sign == ':' || sign.is_alphabetic()));
        let has_several = || {
            let cells = self.table.rows().map(|row| row.cell(column));
            let lists = cells.filter(|cell| cell.contains(list::SEPARATORS) || cell.contains(" and "));
            lists.take(SAMPLE).any(|cell| items(cell).is_some_and(|own| own.len() > 1))
        };
        let is_said = sense.is_some() && !mentions(BOUNDS);
        let is_sure = match spellings().min()? {
            _ if !days.is_empty() => true,
            Spelling::Day => takes_any && is_said,
            Spelling::Name if is_timelike => is_said || has_day_column || has_several(),
            Spelling::Name => (is_said || mentions(PERIOD_WORDS)) && has_day_column,
            Spelling::Range | Spelling::Start => (takes_any && is_said) || (is_timelike && has_several()),
        };
        let has_names = spellings().any(|own| own == Spelling::Name);
        is_sure.then_some(TimeColumn {
            column,
            sense,
            heading,
            days,
            spelling: spellings().max()?,
            has_names,
            is_negated: false,
        })
    }

    pub fn columns_of_times(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(|own| !own.is_negated).map(|own| own.column)
    }

    /// With the one that says on which days those are.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns_of_times().chain(self.day_column.filter(|_| !self.columns.is_empty()))
    }

    fn has(&self, column: usize) -> bool {
        self.columns.iter().any(|own| own.column == column)
    }

    pub fn retain(&mut self, keeps: impl Fn(usize, Option<Sense>) -> bool) {
        self.columns.retain(|own| keeps(own.column, own.sense));
        self.day_column = self.day_column.filter(|&column| keeps(column, None));
    }

    /// What the headers or the cells say that the times are. One for each column.
    pub fn senses(&self) -> impl Iterator<Item = Option<Sense>> {
        let of_cells = |own: &TimeColumn| self.marking.has_own_sense && !own.heading.is_empty();
        self.columns.iter().map(move |own| if of_cells(own) { Some(Sense::Free) } else { own.sense })
    }

    /// Whether the headers are times, so that an empty cell is an answer too.
    pub fn are_headed_by_times(&self) -> bool {
        self.columns.iter().any(|own| !own.heading.is_empty())
    }

    /// Whether some times are only starts, whose length is a guess.
    pub fn has_starts(&self) -> bool {
        self.columns.iter().any(|own| own.spelling == Spelling::Start)
    }

    /// Any of the times, so that a row with none can have one of no length.
    pub fn some_time(&self) -> Option<String> {
        let of_heading = self.columns.iter().find_map(|own| Some(own.heading.first()?[0].clone()));
        let of_row = |row: Row| Some(self.of_row(row, |_| true, true).ok()?.pop()?.ends[0].clone());
        of_heading.or_else(|| self.table.rows().find_map(of_row)).map(|time| as_instant(&time))
    }

    /// The row's times in the columns whose sense is `wanted`. Free times that are not among its liked ones cost more.
    pub fn of_row(
        &self,
        row: Row,
        wanted: impl Fn(Option<Sense>) -> bool,
        is_free_time: bool,
    ) -> Result<Vec<Stretch>, Box<Fault>> {
        let (mut stretches, mut liked) = (Vec::new(), Vec::new());
        for (own, sense) in self.columns.iter().zip(self.senses()) {
            if sense == Some(Sense::Liked) {
                liked.extend(self.of_cell(row, own, is_free_time)?.into_iter().map(|own| own.ends));
            } else if wanted(sense) {
                stretches.extend(self.of_cell(row, own, is_free_time)?);
            }
        }
        for stretch in
            stretches.iter_mut().filter(|own| is_free_time && !liked.is_empty() && !liked.contains(&own.ends))
        {
            stretch.cost += 1;
        }
        Ok(stretches)
    }

    fn of_cell(&self, row: Row, own: &TimeColumn, is_free_time: bool) -> Result<Vec<Stretch>, Box<Fault>> {
        let has_twin = self.columns.iter().any(|other| other.is_negated && other.column == own.column);
        let cell = match (negated(row.cell(own.column)).filter(|_| has_twin), own.is_negated) {
            (Some(times), true) => times,
            (None, false) => row.cell(own.column),
            _ => return Ok(Vec::new()),
        };
        let fault = |column: usize, message: &str, cure: &str| {
            Box::new(self.table.fault(row, column, Complaint::new(message, cure)))
        };
        if own.sense == Some(Sense::Busy) && !own.is_negated && says_only(cell) {
            let cure = "write just the times that are not possible, or put those that are under a column Available";
            return Err(fault(own.column, "could be when they can come, or when they cannot", cure));
        }
        let days = match self.day_column.filter(|&column| own.days.is_empty() && !row.cell(column).is_empty()) {
            Some(column) => days_of(row.cell(column))
                .ok_or_else(|| fault(column, "is no day", "write it like Mon, Mon-Wed or 2027-03-01"))?,
            None => own.days.clone(),
        };
        // The header may have the hours, and the row the day.
        let on_row_days = || match &days[..] {
            [_, ..] if own.days.is_empty() => days
                .iter()
                .flat_map(|day| own.heading.iter().map(move |[start, end]| [on_day(day, start), end.clone()]))
                .collect(),
            _ => own.heading.clone(),
        };
        let names_periods = own.has_names && !is_placeholder(cell) && !cell.is_empty();
        let (all, cost) = match answer(cell).filter(|_| !own.heading.is_empty() && !names_periods) {
            Some(given) => self.marking.cost(cell, given).map_or((Vec::new(), 0), |cost| (on_row_days(), cost)),
            // A day without periods is the whole of it.
            None if cell.is_empty() && own.has_names => (days.iter().map(|day| whole_day(day)).collect(), 0),
            None if !own.heading.is_empty() && is_whole_day(cell) => (own.heading.clone(), 0),
            None if !own.heading.is_empty() && self.is_code(cell) => {
                (if self.is_free_time { Vec::new() } else { own.heading.clone() }, 0)
            }
            None if is_blank(cell) && !is_whole_day(cell) && !self.lists.names.has(cell) => (Vec::new(), 0),
            None => match self.lists.items(cell, &days, is_free_time) {
                Some(items) => (items.into_iter().flat_map(|item| item.stretches).collect(), 0),
                None if self.table.is_grid && !own.heading.is_empty() => {
                    return Err(fault(own.column, "is neither yes nor no", "write yes or no, or leave the cell empty"));
                }
                None => {
                    let cure = "write it like 9:00-10:00, 14:00-15:30, or use the names of the slots";
                    return Err(fault(own.column, "is no list of times", cure));
                }
            },
        };
        Ok(all.into_iter().map(|ends| Stretch { ends, cost }).collect())
    }

    /// Says how the columns were read.
    pub fn tell(&self, notes: &mut Notes) {
        let (name, minutes) = (&self.table.name, |length: i64| length / NANOSECONDS / 60);
        if let Some(numbers) = self.marking.numbers_in_words() {
            notes.warn(format!("{name}: {numbers}"));
        }
        let headed = self.columns.iter().filter(|own| !own.heading.is_empty());
        let cells: BTreeSet<&str> = headed.flat_map(|own| self.table.rows().map(|row| row.cell(own.column))).collect();
        let codes: Vec<String> = cells.into_iter().filter(|cell| self.is_code(cell)).map(text::quoted).collect();
        if !codes.is_empty() {
            let codes = text::list(&codes, 6);
            let cure = "for anything else, write the hours or the shift";
            notes.warn(format!("{name}: whoever has {codes} on a day is taken to be away; {cure}"));
        }
        if self.table.is_grid {
            let lengths = self.guessed_length.map(|own| format!(" of {} minutes", minutes(own))).unwrap_or_default();
            let slots = count(self.columns.len(), "slot");
            return notes.routine(format!("{name}: read as an availability grid with {slots}{lengths}"));
        }
        let headers: Vec<String> =
            self.columns.iter().filter(|own| !own.is_negated).map(|own| self.table.column_name(own.column)).collect();
        notes.routine(format!("{name}: read {} as lists of times", text::list(&headers, 8)));
        if self.has_starts() && self.lists.length.is_none() {
            notes.note(format!("{name}: a time without an end is taken to last an hour; --duration changes that"));
        }
    }
}

/// Replaces the rows. It does nothing to a table that names its times, or lists none.
pub(super) fn unfold(table: &mut Table, sought: &Sought, notes: &mut Notes) -> Result<(), Error> {
    let headers: Vec<&str> = table.headers.iter().map(String::as_str).collect();
    if table.form == Form::Calendar || (!table.is_grid && (sought.merit)(&headers).is_complete) {
        return Ok(());
    }
    let is_free_time = sought.purpose != Purpose::Closures;
    let mut found = TimeColumns::find(table, sought.lists, false, is_free_time);
    let opposite = if is_free_time { Sense::Busy } else { Sense::Free };
    let has_others = found.columns.iter().any(|own| ![Some(opposite), Some(Sense::Liked)].contains(&own.sense));
    if !table.is_grid && (is_free_time || has_others) {
        found.retain(|_, sense| has_others && sense != Some(opposite));
    }
    let Some(instant) = found.some_time().filter(|_| !found.columns.is_empty()) else { return Ok(()) };
    let others: Vec<usize> = (0..headers.len()).filter(|&column| found.columns().all(|own| own != column)).collect();

    let (mut block, mut error, mut costs) = (Block::default(), Error::default(), super::Costs::default());
    for row in table.rows() {
        let mut stretches =
            found.of_row(row, |_| true, is_free_time).map_err(|fault| error.push(*fault)).unwrap_or_default();
        // A row without a yes gets a stretch of no length, so that it is not lost.
        if stretches.is_empty() {
            stretches.push(Stretch { ends: [instant.clone(), instant.clone()], cost: 0 });
        }
        for Stretch { ends, cost } in stretches {
            block.push(row.line, others.iter().map(|&column| row.cell(column)).chain(ends.iter().map(String::as_str)));
            costs.add(row.line, &ends[0], cost);
        }
        if block.is_over_limit() {
            return Err(too_many_rows(&table.name));
        }
    }
    found.tell(notes);
    costs.tell(&table.name, notes);
    let new_headers = others.iter().map(|&column| headers[column]).chain(sought.bare_header[..2].iter().copied());
    table.headers = new_headers.map(str::to_owned).collect();
    table.flaws.retain_mut(|flaw| others.binary_search(&flaw.column).map(|column| flaw.column = column).is_ok());
    table.is_grid = true;
    table.set_costs(costs, others.len());
    table.faults.append(error);
    table.replace_rows(block);
    Ok(())
}
