//! From files to tables whose headers are yet to be found: folders and zip files are opened, workbooks give their sheets,
//! and importers the tables that a foreign file stands for.

use super::matching::step;
use super::sheet::{self, Sheet};
use super::zips::unpacked;
use crate::foreign::{fet, frab};
use crate::input::names::fold;
use crate::input::opener::{asked_horizon, near_future};
use crate::notes::Notes;
use crate::table::{SlotNames, Sought, Table, TimeLists, foreign};
use crate::text::quoted;
use crate::trades::{self, Use};
use crate::{Error, Request, Source, limits};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Each is matched against every table of every trade. A school with a sheet for each class has some dozens.
pub(super) const MOST_SHEETS: usize = 200;

/// So many rows from the top may be a header.
const HEADER_DEPTH: usize = 10;

#[derive(Clone)]
pub(super) struct Unread {
    pub source: Source,
    pub table: Table,
    /// What an option or an importer says that it is.
    pub given_use: Option<Use>,
    /// Whether its header is taken already.
    pub is_imported: bool,
    /// Whether its file is a result in JSON.
    is_result: bool,
    pub notes: Notes,
}

#[derive(Default)]
pub(super) struct Gathered {
    pub tables: Vec<Unread>,
    /// Why each file that holds no table was not read.
    foreign: Vec<Error>,
    /// The name of the file that is taken as `--previous`.
    earlier_plan: Option<String>,
}

fn is_result(bytes: &[u8]) -> bool {
    #[derive(serde::Deserialize)]
    struct Outline {
        #[serde(rename = "version")]
        _version: u64,
        #[serde(rename = "plan")]
        _plan: serde::de::IgnoredAny,
    }
    bytes.trim_ascii_start().starts_with(b"{") && serde_json::from_slice::<Outline>(bytes).is_ok()
}

/// The options that name tables, each with its use and its sheet. They are taken out of the request.
fn given_tables(request: &mut Request) -> Vec<(Use, Option<Source>, Option<String>)> {
    let mut given = vec![
        (Use::Rows, None, request.sheet.take()),
        (Use::Rows, request.more.take(), request.more_sheet.take()),
        (Use::Resources, request.resources.take(), request.resources_sheet.take()),
        (Use::People, request.people.take(), request.people_sheet.take()),
        (Use::Slots, request.slots.take(), request.slots_sheet.take()),
        (Use::Closed, request.closed.take(), request.closed_sheet.take()),
        (Use::Open, request.open.take(), request.open_sheet.take()),
        (Use::Rules, request.rules.take(), request.rules_sheet.take()),
    ];
    let further = [
        (Use::Closed, &mut request.further_closed),
        (Use::Open, &mut request.further_open),
        (Use::Rules, &mut request.further_rules),
    ];
    given.extend(
        further.into_iter().flat_map(|(used_as, own)| own.drain(..).map(move |own| (used_as, Some(own), None))),
    );
    given.retain(|(_, source, sheet)| source.is_some() || sheet.is_some());
    given
}

/// Afterwards the request's `files` are all that were read, and it names no other tables.
pub(super) fn gather(request: &mut Request, cancel: &AtomicBool) -> Result<Gathered, Error> {
    let given = given_tables(request);
    let loose = [request.table.clone()].into_iter().chain(std::mem::take(&mut request.files));
    let loose: Vec<Source> = loose.flat_map(|source| source.files_within().unwrap_or_else(|| vec![source])).collect();
    let (mut gathered, is_only_file) = (Gathered::default(), loose.len() == 1);
    for source in loose.into_iter().chain(given.iter().filter_map(|own| own.1.clone())) {
        let has_other_use =
            [&request.previous, &request.check, &request.pins, &request.add, &request.edits, &request.more_closed];
        let is_used_otherwise = has_other_use.into_iter().flatten().any(|known| known.is_same_file(&source));
        if !request.files.iter().any(|known| known.is_same_file(&source)) && (is_only_file || !is_used_otherwise) {
            gathered.add(&source, request, cancel, true)?;
            request.files.push(source);
        }
    }
    gathered.set_plan_apart(request);
    for (used_as, source, sheet) in given {
        gathered.give_use(used_as, source.as_ref(), sheet.as_deref())?;
    }
    Ok(gathered)
}

impl Gathered {
    fn add(
        &mut self,
        source: &Source,
        request: &mut Request,
        cancel: &AtomicBool,
        may_be_zip: bool,
    ) -> Result<(), Error> {
        let (name, bytes) = (source.name(), source.bytes(Some(cancel))?);
        if let Some(files) =
            may_be_zip.then(|| unpacked(name, &bytes, limits::UNPACKED_BYTES as usize)).transpose()?.flatten()
        {
            let within = |(name, content)| Source::from_bytes(name, content);
            return files.into_iter().map(within).try_for_each(|own| self.add(&own, request, cancel, false));
        }
        let mut notes = Notes::default();
        let is_result = is_result(&bytes);
        let unread = |table: Table, given_use: Option<Use>, notes: &Notes| {
            let is_imported = given_use.is_some();
            Unread { source: source.clone(), table, given_use, is_imported, is_result, notes: notes.clone() }
        };
        if let Some(schedule) = frab::Schedule::read(name, &bytes, &mut notes)? {
            self.tables.extend(
                schedule.tables(name)?.into_iter().map(|(used_as, table)| unread(table, Some(used_as), &notes)),
            );
            request.trade.get_or_insert_with(|| frab::TRADE.to_owned());
            request.timezone = request.timezone.take().or(schedule.zone.clone());
            request.original = Some(Arc::new(schedule));
            return Ok(());
        } else if let Some(fet::Import { tables, document }) = fet::read(name, &bytes, request.skip_faulty, &mut notes)?
        {
            if request.original.replace(Arc::new(document)).is_some() {
                return Err(Error::new(
                    name,
                    "a FET file is a whole school, and another timetable is given already",
                    "plan them one at a time",
                ));
            }
            self.tables.extend(
                tables.into_iter().map(|(used_as, table)| unread(table, Some(used_as), &std::mem::take(&mut notes))),
            );
            request.trade.get_or_insert_with(|| fet::TRADE.to_owned());
            return Ok(());
        } else if let Err(refusal) = foreign::refuse(name, &bytes) {
            self.foreign.push(refusal);
            return Ok(());
        }
        let lists = TimeLists { names: &SlotNames::default(), length: None };
        let sought = Sought::any(&sheet::merit, lists, near_future(asked_horizon(request)), cancel);
        let tables =
            Table::all(source, &bytes, &Sought { encoding: request.encoding.as_deref(), ..sought }, &mut notes)?;
        self.tables.extend(tables.into_iter().map(|table| unread(table, None, &std::mem::take(&mut notes))));
        if self.tables.len() > MOST_SHEETS {
            return Err(Error::new(
                name,
                "there are more than 200 sheets and files",
                "give only those that are to be planned",
            ));
        }
        Ok(())
    }

    /// An earlier result beside other tables is the plan to stay near. By itself it is the rows.
    fn set_plan_apart(&mut self, request: &mut Request) {
        let is_plan = |unread: &&Unread| {
            let has = |name: &str| unread.table.first_row_has(name);
            has("id") && has("resource") && (has("reason") || unread.is_result)
        };
        let plans: Vec<Source> =
            self.tables.iter().filter(|own| !own.is_imported).filter(is_plan).map(|own| own.source.clone()).collect();
        let is_in_plan = |unread: &Unread| plans.iter().any(|plan| plan.is_same_file(&unread.source));
        if let Some(plan) = plans.last().filter(|_| !self.tables.iter().all(is_in_plan)) {
            self.tables.retain(|unread| !is_in_plan(unread));
            if request.previous.is_none() && request.check.is_none() {
                self.earlier_plan = Some(plan.name().to_owned());
                request.previous = Some(plan.clone());
            }
        }
    }

    /// Without a sheet, an option speaks for a file only if that has a single table.
    fn give_use(&mut self, used_as: Use, source: Option<&Source>, sheet: Option<&str>) -> Result<(), Error> {
        let is_in_file = |own: &Unread| source.is_none_or(|source| own.source.is_same_file(source));
        let in_file: Vec<usize> = (0..self.tables.len()).filter(|&index| is_in_file(&self.tables[index])).collect();
        let sheet_of = |index: usize| self.tables[index].table.sheet.as_deref();
        let sheets: Vec<usize> = in_file.iter().copied().filter(|&index| sheet_of(index).is_some()).collect();
        let index = match (sheet, &in_file[..]) {
            (Some(wanted), _) if !sheets.is_empty() => {
                let is_named = |&&index: &&usize| {
                    sheet_of(index).is_some_and(|own| own.trim().eq_ignore_ascii_case(wanted.trim()))
                };
                let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
                *sheets.iter().find(is_named).or_else(by_number).ok_or_else(|| {
                    let names: Vec<String> = sheets.iter().filter_map(|&index| sheet_of(index)).map(quoted).collect();
                    let cure = format!("give one of {}", crate::text::list(&names, 8));
                    Error::new(
                        self.tables[sheets[0]].source.name(),
                        format!("there is no sheet {}", quoted(wanted)),
                        cure,
                    )
                })?
            }
            (_, &[only]) if source.is_some() => only,
            _ => return Ok(()),
        };
        match self.tables[index].given_use {
            // A form is both the people and their times, whichever it is given as.
            Some(Use::Resources) if used_as == Use::Open => {}
            _ => self.tables[index].given_use = Some(used_as),
        }
        Ok(())
    }

    /// Free and busy times are told by their headers, so `--column Available=HEADER` gives such a column a telling one.
    pub fn follow_choices_of_times(&mut self, request: &mut Request) {
        let specs = || trades::all().iter().flat_map(|trade| &trade.tables).flat_map(|table| &table.columns);
        let is_of_times = |name: &str| specs().any(|own| own.role == step::TIMES && fold(&own.header) == fold(name));
        request.columns.retain(|(name, header)| {
            let has_it = |own: &&mut Unread| {
                own.table.top(HEADER_DEPTH).iter().flat_map(|row| row.cells()).any(|cell| fold(cell) == fold(header))
            };
            let tables: Vec<&mut Unread> =
                self.tables.iter_mut().filter(|_| is_of_times(name)).filter(has_it).collect();
            let is_followed = !tables.is_empty();
            for unread in tables {
                unread.table.respell(|row, column| (fold(row.cell(column)) == fold(header)).then(|| name.clone()));
            }
            !is_followed
        });
    }

    pub fn sheets(&self, request: &Request, names: &SlotNames, cancel: &AtomicBool) -> Result<Vec<Sheet>, Error> {
        sheet::sheets_of(&self.tables, request, names, cancel)
    }

    /// What to say first if nothing could be planned.
    pub fn refusal(&self) -> Option<Error> {
        self.foreign.iter().cloned().reduce(|mut all, next| {
            all.append(next);
            all
        })
    }

    pub fn tell_unread(&self, notes: &mut Notes) {
        notes.notes.extend(
            self.earlier_plan.iter().map(|name| format!("{name} is an earlier plan, and this one stays near it")),
        );
        for fault in self.foreign.iter().flat_map(Error::faults) {
            notes.warn(format!("{} is not used: {}; {}", fault.place, fault.message, fault.cure));
        }
    }
}
