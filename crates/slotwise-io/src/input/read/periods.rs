//! The tables that list times of resources and people: closures, open times, and opening hours in the stock.

use super::catalogue::Catalogue;
use super::cells::Cells;
use super::conventions::Surveyed;
use super::links::WhoColumns;
use super::people::People;
use super::spans::{self, Recurs, Spans};
use super::values::Values;
use crate::cells::is_dash;
use crate::error::{Complaint, Fault};
use crate::input::columns::{Kind, Role};
use crate::input::names::fold;
use crate::input::scale::{Scale, TimeKind};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, list, quoted};
use crate::{Error, limits};
use jiff::civil::Date;
use slotwise::{Span, Time, Times};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    AllResources,
    Resource(usize),
    Person(usize),
}

/// Days count from midnight, and weeks from Monday.
#[derive(Clone, Default)]
pub(crate) struct Periods {
    pub once: Vec<Span>,
    pub daily: Vec<Span>,
    pub weekly: Vec<Span>,
}

impl Periods {
    pub fn len(&self) -> usize {
        self.once.len() + self.daily.len() + self.weekly.len()
    }

    pub(super) fn of_mut(&mut self, recurs: Recurs) -> &mut Vec<Span> {
        match recurs {
            Recurs::Never => &mut self.once,
            Recurs::Daily => &mut self.daily,
            Recurs::Weekly => &mut self.weekly,
        }
    }

    pub fn times(self) -> Times {
        Times::new(self.once, self.daily, self.weekly)
    }

    pub fn extend(&mut self, other: &Self) {
        self.once.extend(&other.once);
        self.daily.extend(&other.daily);
        self.weekly.extend(&other.weekly);
    }
}

pub(crate) type ByOwner = BTreeMap<Owner, Periods>;

/// What all such tables are read against.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub scale: &'a Scale,
    pub catalogue: &'a Catalogue,
    pub people: &'a People,
    /// From the first start to the last end of the main table.
    pub horizon: Span,
    /// The last day up to which a calendar's series were followed.
    pub followed_until: Date,
    /// Whether times after the horizon may matter, as they do to a remedy.
    pub looks_beyond: bool,
}

struct Reader<'a> {
    file: &'a Surveyed,
    setting: Setting<'a>,
    /// Whether the table lists when things are open, and not when they are closed.
    is_open: bool,
    who: WhoColumns,
    unknown_names: BTreeMap<String, String>,
}

/// Whoever a row names has an entry, even if the row has no length.
pub(crate) fn read(file: &Surveyed, setting: Setting, notes: &mut Notes) -> Result<ByOwner, Error> {
    let (table, scales) = (&file.table, spans::scales(setting.scale));
    let (times, is_open) = (Spans::new(file, &scales), table.columns.kind != Kind::Closures);
    let mut reader = Reader { file, setting, is_open, who: WhoColumns::of(table), unknown_names: BTreeMap::new() };
    let cells = times.cells(Recurs::Never);
    let has_row_of_one_day = !is_open && times.last_days_count && !table.columns.known.includes_last_days;
    let (mut periods, mut error, mut empty, mut total) = (ByOwner::new(), Error::default(), 0, 0);
    for row in table.kept_rows() {
        let read = times.read_in_cycle(row).and_then(|own| Ok((own, reader.owners(cells, row)?)));
        let Ok(((recurs, spans), owners)) = read.map_err(|fault| error.push(*fault)) else { continue };
        empty += usize::from(spans.is_empty());
        total = spans.len().saturating_mul(owners.len()).saturating_add(total);
        if total > limits::ROWS {
            let complaint = Complaint::new("brings the listed times beyond 5,000,000", "name fewer in each row");
            return Err((*cells.fault(row, Role::Start, complaint)).into());
        }
        for owner in owners {
            periods.entry(owner).or_default().of_mut(recurs).extend(&spans);
        }
    }
    error.or(())?;
    reader.tell(&periods, has_row_of_one_day, empty, notes);
    notes.notes.extend(cells.doubt());
    if !is_open {
        reader.close_after_series(cells, &mut periods, notes);
    }
    Ok(periods)
}

/// Those of the open times that suit only if need be, by their cost. The tables must have been read without a fault.
pub(crate) fn reluctant(files: &[Surveyed], setting: Setting) -> BTreeMap<u32, ByOwner> {
    let (scales, mut by_cost) = (spans::scales(setting.scale), BTreeMap::<u32, ByOwner>::new());
    for file in files.iter().filter(|file| file.table.has_reluctant_rows()) {
        let (table, times) = (&file.table, Spans::new(file, &scales));
        let mut reader =
            Reader { file, setting, is_open: true, who: WhoColumns::of(table), unknown_names: BTreeMap::new() };
        for (row, cost) in table.kept_rows().filter_map(|row| Some((row, table.reluctance(row)?))) {
            let Ok((recurs, spans)) = times.read_in_cycle(row) else { continue };
            for owner in reader.owners(times.cells(Recurs::Never), row).unwrap_or_default() {
                by_cost.entry(cost).or_default().entry(owner).or_default().of_mut(recurs).extend(&spans);
            }
        }
    }
    by_cost
}

pub(super) fn means_all(cell: &str) -> bool {
    let first_word = cell.split(' ').next().unwrap_or_default().to_lowercase();
    ["*", "all", "everyone", "everybody"].contains(&first_word.as_str())
}

impl Reader<'_> {
    /// A row that names people speaks of no resource. One column may hold both, as a poll does.
    fn owners(&mut self, cells: &Cells, row: Row) -> Result<Vec<Owner>, Box<Fault>> {
        let (Setting { catalogue, people, .. }, kind) = (self.setting, self.file.table.columns.kind);
        // The item of a real list may be "Bath and Wells".
        if let Some(person) =
            people.get(cells.text(row, Role::Who)).filter(|_| self.file.table.columns.who().count() == 1)
        {
            return Ok(vec![Owner::Person(person)]);
        }
        let mut owners = Vec::new();
        for name in self.who.names(row) {
            match (people.get(name), catalogue.by_name.get(name).filter(|_| catalogue.is_given)) {
                (Some(person), _) => owners.push(Owner::Person(person)),
                (_, Some(resources)) => owners.extend(resources.clone().map(Owner::Resource)),
                _ if means_all(name) && people.names.is_empty() => owners.push(Owner::AllResources),
                _ if means_all(name) => owners.extend((0..people.names.len()).map(Owner::Person)),
                _ => drop(self.unknown_names.entry(fold(name)).or_insert_with(|| quoted(name))),
            }
        }
        let (who, role) = (cells.text(row, Role::Who), if kind == Kind::Resources { Role::Id } else { Role::Resource });
        match cells.text(row, role) {
            _ if self.who.names(row).next().is_some() => Ok(owners),
            // Somebody who is yet to be named is busy, which is no reason to close everything.
            "" if !who.is_empty() && !is_dash(who) => Ok(Vec::new()),
            "" => Ok(vec![Owner::AllResources]),
            cell => match catalogue.listed(cell, &format!("{}resource", kind.prefix())) {
                Ok(listed) => Ok(listed.into_iter().map(Owner::Resource).collect()),
                Err(_) if is_dash(cell) || means_all(cell) => Ok(vec![Owner::AllResources]),
                Err(complaint) => match people.get(cell) {
                    Some(person) => Ok(vec![Owner::Person(person)]),
                    None => Err(cells.fault(row, role, complaint)),
                },
            },
        }
    }

    fn tell(&self, periods: &ByOwner, has_row_of_one_day: bool, empty: usize, notes: &mut Notes) {
        let (table, Setting { scale, horizon, .. }) = (&self.file.table, self.setting);
        let (name, noun) = (&table.name, if self.is_open { "open times" } else { "closures" });
        let is_outside = |span: &Span| span.end <= horizon.start || span.start >= horizon.end;
        let is_idle = periods.values().any(|own| !own.once.is_empty())
            && periods.values().all(|own| own.len() == own.once.len() && own.once.iter().all(is_outside))
            && horizon.start < horizon.end;
        if periods.values().any(|own| !own.daily.is_empty()) {
            notes.routine(format!("{name}: {noun} without a day repeat every day"));
        }
        if periods.values().any(|own| !own.weekly.is_empty()) && scale.kind == TimeKind::Dated {
            notes.routine(format!("{name}: {noun} on a weekday repeat every week"));
        }
        let told = [
            (
                has_row_of_one_day,
                "some closures start and end on one day, so each is read as including its last day".to_owned(),
            ),
            (empty > 0 && !self.is_open, format!("passed over {} of no length", count(empty, "closure"))),
            (is_idle, format!("no {} falls within the time that is planned", &noun[..noun.len() - 1])),
        ];
        notes.notes.extend(told.into_iter().filter(|note| note.0).map(|note| format!("{name}: {}", note.1)));
        let unknown: Vec<&String> = self.unknown_names.values().collect();
        if !unknown.is_empty() {
            let (verb, whose) = if unknown.len() == 1 { ("is", "these") } else { ("are", "their") };
            let has_nobody = self.setting.people.names.is_empty() && !self.setting.catalogue.is_given;
            let cure = if has_nobody { "no column of the rows is read as people" } else { "check the spelling" };
            notes.warn(format!(
                "{name}: {} {verb} in no row, so {whose} times have no effect; {cure}",
                list(&unknown, 8)
            ));
        }
    }

    /// What a series closes is not known beyond the days that were followed, so nothing may be planned there.
    fn close_after_series(&mut self, cells: &Cells, periods: &mut ByOwner, notes: &mut Notes) {
        let (table, Setting { scale, followed_until, horizon, looks_beyond, .. }) = (&self.file.table, self.setting);
        let Ok(last) = (Values { scale, habits: self.file.habits }).time(&followed_until.to_string(), None, true)
        else {
            return;
        };
        let unfinished = table.rows().filter(|row| table.unfinished_series.contains(&row.line));
        let owners: BTreeSet<Owner> = unfinished.flat_map(|row| self.owners(cells, row).unwrap_or_default()).collect();
        if !owners.is_empty() && (horizon.end > last.ticks || looks_beyond) {
            let name = &table.name;
            notes.note(format!("{name}: its series are followed up to {followed_until}, and what they close counts as closed after that"));
        }
        for owner in owners {
            periods.entry(owner).or_default().once.push(Span { start: last.ticks, end: Time::MAX });
        }
    }
}
