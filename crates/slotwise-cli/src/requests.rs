//! From the options of a command to a request.

use crate::arguments::{Arguments, Command, Common, Files, Machines, Output, StartOptions, StockOptions};
use clap::Parser;
use slotwise_io::page::COMMAND_FILE;
use slotwise_io::{Request, Source, Verb, list};
use std::cell::RefCell;
use std::path::PathBuf;

/// More than the page can have taken.
const MOST_SAVED_BYTES: usize = 256 << 20;

/// Turns the name of a file into a source.
type Open<'a> = &'a dyn Fn(PathBuf) -> Source;

fn grades(lists: &[String]) -> Vec<String> {
    let items = lists.iter().flat_map(|text| list::in_brackets(text).unwrap_or_else(|| text.split(',').collect()));
    items.map(str::to_owned).collect()
}

/// An option that is not given leaves what the request has.
fn set<T>(field: &mut Option<T>, given: Option<T>) {
    *field = given.or(field.take());
}

fn add(first: &mut Option<Source>, further: &mut Vec<Source>, given: Vec<PathBuf>, open: Open) {
    let mut all = first.take().into_iter().chain(std::mem::take(further)).chain(given.into_iter().map(open));
    (*first, *further) = (all.next(), all.collect());
}

impl Files {
    pub fn request(self, open: Open) -> Option<Request> {
        let mut files = self.files.into_iter().map(open);
        let mut request = Request::new(Verb::Plan, files.next()?);
        (request.files, request.trade) = (files.collect(), self.trade);
        Some(request)
    }
}

impl StartOptions {
    fn apply(self, request: &mut Request, open: Open) {
        match self.machines {
            Some(Machines::Count(count)) => (request.machines, request.any_machines) = (Some(count), false),
            Some(Machines::Any) => (request.machines, request.any_machines) = (None, true),
            None => {}
        }
        set(&mut request.step, self.step);
        set(&mut request.slots, self.slots.map(open));
        set(&mut request.slots_sheet, self.slots_sheet);
    }
}

impl StockOptions {
    fn apply(self, request: &mut Request, open: Open) {
        set(&mut request.resources, self.resources.map(open));
        set(&mut request.people, self.people.map(open));
        set(&mut request.more_closed, self.more_closed.map(open));
        set(&mut request.previous, self.previous.map(open));
        set(&mut request.pins, self.pins.map(open));
        add(&mut request.closed, &mut request.further_closed, self.closed, open);
        add(&mut request.open, &mut request.further_open, self.open, open);
        add(&mut request.rules, &mut request.further_rules, self.rules, open);
        set(&mut request.resources_sheet, self.resources_sheet);
        set(&mut request.people_sheet, self.people_sheet);
        set(&mut request.closed_sheet, self.closed_sheet);
        set(&mut request.open_sheet, self.open_sheet);
        set(&mut request.rules_sheet, self.rules_sheet);
        set(&mut request.duration, self.duration);
        set(&mut request.now, self.now);
        request.release.extend(self.release);
        request.all |= self.all;
        request.keep |= self.keep;
        request.remedies |= self.remedies;
        request.seed = self.seed.unwrap_or(request.seed);
        if !self.grades.is_empty() {
            request.grades = grades(&self.grades);
        }
        if let Some(last) = self.prefer.last() {
            let mut goals = last.0.iter().copied();
            (request.prefer, request.then_prefer) = (goals.next(), goals.collect());
        }
        request.repeats_prefer = self.prefer.len() > 1;
    }
}

impl Common {
    fn apply(self, request: &mut Request, open: Open) -> Output {
        set(&mut request.add, self.add.map(open));
        set(&mut request.more, self.more.map(open));
        set(&mut request.edits, self.edits.map(open));
        set(&mut request.check, self.check.map(open));
        set(&mut request.gap, self.gap);
        set(&mut request.time_limit, self.time_limit);
        set(&mut request.sheet, self.sheet);
        set(&mut request.more_sheet, self.more_sheet);
        set(&mut request.encoding, self.encoding);
        set(&mut request.date_order, self.date_order);
        set(&mut request.decimal_mark, self.decimal_mark);
        set(&mut request.timezone, self.timezone);
        set(&mut request.from, self.from);
        set(&mut request.to, self.to);
        set(&mut request.only_for, self.only_for);
        set(&mut request.title, self.title);
        set(&mut request.label, self.label);
        set(&mut request.colour, self.colour);
        set(&mut request.sheets, self.sheets);
        set(&mut request.term, self.term);
        request.require.extend(self.require);
        request.cancel.extend(self.cancel);
        request.new_columns.extend(self.new_column);
        request.columns.extend(self.column);
        request.conditions.extend(self.conditions);
        request.units.extend(self.unit);
        request.carry.extend(self.carry);
        request.what_if |= self.what_if;
        request.skip_faulty |= self.skip_faulty;
        request.verbose |= self.verbose;
        self.output
    }
}

/// The request that the page saved, if that is what `plan` is given. Its command reaches only the files beside it.
fn saved_work(request: &Request) -> Result<Option<Request>, String> {
    let files = request.table.unpacked(MOST_SAVED_BYTES).map_err(|error| error.to_string())?.unwrap_or_default();
    let content = |name: &str| files.iter().find(|file| file.0 == name).map(|file| file.1.clone());
    let Some(line) = content(COMMAND_FILE) else { return Ok(None) };
    if !request.files.is_empty() {
        return Err(
            "the page's saved work is planned by itself\n  help: give further tables with options such as --closed"
                .to_owned(),
        );
    }
    let damaged = || {
        format!("{COMMAND_FILE} in the saved work is no command to plan\n  help: unpack it, and give the tables in it")
    };
    let words = shlex::split(&String::from_utf8_lossy(&line)).ok_or_else(damaged)?;
    let lacking = RefCell::new(None);
    let open = |path: PathBuf| {
        let name = path.display().to_string();
        let content = content(&name).unwrap_or_else(|| {
            lacking.replace(Some(name.clone()));
            Vec::new()
        });
        Source::from_bytes(name, content)
    };
    let saved = Arguments::try_parse_from(words).ok().and_then(|own| own.command.request_from(None, &open));
    if let Some(name) = lacking.take() {
        return Err(format!("the saved work lacks {name:?}\n  help: download it from the page again"));
    }
    saved.map(|(request, _)| Some(request)).ok_or_else(damaged)
}

impl Command {
    /// The request of a command that plans.
    pub fn request(self, open: Open) -> Result<(Request, Output), String> {
        let given = if let Self::Plan { files, .. } = &self { files.clone().request(open) } else { None };
        let saved = given.as_ref().map(saved_work).transpose()?.flatten();
        self.request_from(saved.or(given), open).ok_or_else(|| "this makes no plan".to_owned())
    }

    /// `of_files` is the request for the files of `plan`, if they have been opened already.
    fn request_from(self, of_files: Option<Request>, open: Open) -> Option<(Request, Output)> {
        let (mut request, starts, stock, common) = match self {
            Self::Plan { files, starts, stock, common } => {
                (of_files.or_else(|| files.request(open))?, Some(starts), Some(stock), common)
            }
            Self::Assign { bookings, stock, common } => {
                (Request::new(Verb::Assign, open(bookings)), None, Some(stock), common)
            }
            Self::Fit { jobs, starts, stock, common } => {
                (Request::new(Verb::Fit, open(jobs)), Some(starts), Some(stock), common)
            }
            Self::Split { events, one_handover, tradeoff, common } => {
                let mut request = Request::new(Verb::Split, open(events));
                (request.one_handover, request.tradeoff) = (one_handover, tradeoff);
                request.most_events = slotwise::split::MOST_EVENTS;
                (request, None, None, common)
            }
            _ => return None,
        };
        starts.into_iter().for_each(|own| own.apply(&mut request, open));
        stock.into_iter().for_each(|own| own.apply(&mut request, open));
        let output = common.apply(&mut request, open);
        Some((request, output))
    }
}
