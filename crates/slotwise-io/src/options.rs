//! What to solve, as a user states it.

use crate::Source;
use slotwise::Preference;
use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// What Slotwise is to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verb {
    /// A resource for each booking.
    Assign,
    /// A start and a machine for each job.
    Fit,
    /// A venue for each event.
    Split,
    /// Whatever the files call for. It finds the trade and the use of each table, and then is one of the others.
    Plan,
}

/// A split of this many events stays below 1 GB and takes a few seconds.
const USUAL_MOST_EVENTS: usize = 20_000;

/// Files and options. Each field is the command-line option of the same name, and text is written as it is there;
/// `docs/reference.md` describes them. An option that the verb does not have is an error.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the documented options")]
pub struct Request {
    pub verb: Verb,
    /// The bookings, jobs or events; or for [`Verb::Plan`], the first of the files.
    pub table: Source,
    /// The other files of [`Verb::Plan`].
    pub files: Vec<Source>,
    /// The trade of `--as`.
    pub trade: Option<String>,
    pub resources: Option<Source>,
    pub people: Option<Source>,
    pub closed: Option<Source>,
    pub open: Option<Source>,
    pub rules: Option<Source>,
    /// The tables of `--closed`, `--open` and `--rules` after the first of each.
    pub further_closed: Vec<Source>,
    pub further_open: Vec<Source>,
    pub further_rules: Vec<Source>,
    pub slots: Option<Source>,
    pub add: Option<Source>,
    pub more: Option<Source>,
    pub more_closed: Option<Source>,
    pub edits: Option<Source>,
    pub pins: Option<Source>,
    pub previous: Option<Source>,
    pub check: Option<Source>,
    pub grades: Vec<String>,
    pub machines: Option<usize>,
    /// `--machines any`.
    pub any_machines: bool,
    pub step: Option<String>,
    pub duration: Option<String>,
    pub gap: Option<String>,
    pub all: bool,
    pub require: Vec<String>,
    pub release: Vec<String>,
    pub cancel: Vec<String>,
    pub prefer: Option<Preference>,
    /// The goals of `--prefer` after the first.
    pub then_prefer: Vec<Preference>,
    /// Whether `--prefer` was given more than once, which draws a note.
    #[doc(hidden)]
    pub repeats_prefer: bool,
    pub keep: bool,
    pub what_if: bool,
    pub remedies: bool,
    pub one_handover: bool,
    pub tradeoff: bool,
    pub time_limit: Option<String>,
    pub seed: u64,
    pub verbose: bool,
    /// A longer time limit is cut to this, with a note.
    #[doc(hidden)]
    pub longest_time: Option<Duration>,
    /// The most events that `split` takes. The command and Python raise it to [`slotwise::split::MOST_EVENTS`], which
    /// needs some 2 GB; a program that serves others may not have that for each request.
    #[doc(hidden)]
    pub most_events: usize,
    /// Whether the previous plan is known to be one of this very table, so that the numbers of its rows still hold.
    #[doc(hidden)]
    pub has_same_rows: bool,
    /// Whether the report is for the page, whose readers know no methods and no options.
    #[doc(hidden)]
    pub is_for_page: bool,
    /// Pairs of a column's name and the header that it has in the file.
    pub columns: Vec<(String, String)>,
    /// The conditions of `--where`, such as `Status!=Draft`.
    pub conditions: Vec<String>,
    /// The units of `--unit`, such as `min` or `Length=min`.
    pub units: Vec<String>,
    /// The headers of `--carry`.
    pub carry: Vec<String>,
    /// The headers of `--new-column`.
    pub new_columns: Vec<String>,
    pub skip_faulty: bool,
    pub sheet: Option<String>,
    pub more_sheet: Option<String>,
    pub resources_sheet: Option<String>,
    pub people_sheet: Option<String>,
    pub closed_sheet: Option<String>,
    pub open_sheet: Option<String>,
    pub rules_sheet: Option<String>,
    pub slots_sheet: Option<String>,
    pub encoding: Option<String>,
    pub date_order: Option<String>,
    pub decimal_mark: Option<String>,
    pub timezone: Option<String>,
    pub from: Option<String>,
    pub to: Option<String>,
    pub now: Option<String>,
    /// The name of `--for`.
    pub only_for: Option<String>,
    pub title: Option<String>,
    pub label: Option<String>,
    pub colour: Option<String>,
    pub sheets: Option<String>,
    pub term: Option<String>,
    /// Another program's file as its importer has read it, so that the plan can be written back into it.
    pub(crate) original: Option<Arc<dyn Original>>,
}

/// What an importer keeps of a file. The importers lie above the options, so their types are not known here.
pub(crate) trait Original: Any + Debug + Send + Sync + RefUnwindSafe {}

impl<T: Any + Debug + Send + Sync + RefUnwindSafe> Original for T {}

impl Request {
    /// The file that the tables were imported from, if it is of this kind.
    pub(crate) fn original<T: Any>(&self) -> Option<&T> {
        let original: &dyn Any = self.original.as_deref()?;
        original.downcast_ref()
    }

    /// A request with no options.
    pub fn new(verb: Verb, table: Source) -> Self {
        Self {
            verb,
            table,
            files: Vec::new(),
            trade: None,
            resources: None,
            people: None,
            closed: None,
            open: None,
            rules: None,
            further_closed: Vec::new(),
            further_open: Vec::new(),
            further_rules: Vec::new(),
            slots: None,
            add: None,
            more: None,
            more_closed: None,
            edits: None,
            pins: None,
            previous: None,
            check: None,
            grades: Vec::new(),
            machines: None,
            any_machines: false,
            step: None,
            duration: None,
            gap: None,
            all: false,
            require: Vec::new(),
            release: Vec::new(),
            cancel: Vec::new(),
            prefer: None,
            then_prefer: Vec::new(),
            repeats_prefer: false,
            keep: false,
            what_if: false,
            remedies: false,
            one_handover: false,
            tradeoff: false,
            time_limit: None,
            seed: 0,
            verbose: false,
            longest_time: None,
            most_events: USUAL_MOST_EVENTS,
            has_same_rows: false,
            is_for_page: false,
            columns: Vec::new(),
            conditions: Vec::new(),
            units: Vec::new(),
            carry: Vec::new(),
            new_columns: Vec::new(),
            skip_faulty: false,
            sheet: None,
            more_sheet: None,
            resources_sheet: None,
            people_sheet: None,
            closed_sheet: None,
            open_sheet: None,
            rules_sheet: None,
            slots_sheet: None,
            encoding: None,
            date_order: None,
            decimal_mark: None,
            timezone: None,
            from: None,
            to: None,
            now: None,
            only_for: None,
            title: None,
            label: None,
            colour: None,
            sheets: None,
            term: None,
            original: None,
        }
    }

    pub(crate) fn goals(&self) -> Vec<Preference> {
        self.prefer.iter().chain(&self.then_prefer).copied().collect()
    }

    /// The headers that `--column` and `--where` name.
    pub(crate) fn named_headers(&self) -> Vec<&str> {
        let in_conditions = self.conditions.iter().filter_map(|condition| condition.split(['!', '=']).next());
        self.columns.iter().map(|(_, header)| header.as_str()).chain(in_conditions.map(str::trim)).collect()
    }

    /// The options that are times.
    pub(crate) fn times(&self) -> impl Iterator<Item = &String> {
        [&self.from, &self.to, &self.now].into_iter().flatten()
    }

    /// With links resolved, and those within folders.
    #[doc(hidden)]
    pub fn input_files(&self) -> Vec<PathBuf> {
        let within = self.sources().flat_map(|source| source.files_within().unwrap_or_else(|| vec![source.clone()]));
        within.filter_map(|source| source.real_path()).collect()
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        let further = [&self.people, &self.add, &self.more, &self.more_closed, &self.edits];
        [&self.resources, &self.closed, &self.open, &self.rules, &self.slots, &self.pins, &self.previous, &self.check]
            .into_iter()
            .chain(further)
            .flatten()
            .chain([&self.files, &self.further_closed, &self.further_open, &self.further_rules].into_iter().flatten())
            .chain([&self.table])
    }
}
