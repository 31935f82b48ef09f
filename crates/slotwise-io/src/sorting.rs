//! Guesses which of some files and sheets is which table, and so which verb is meant. The page shows the guess in menus.

use crate::input::Shelf;
use crate::input::columns::{Heading, Kind, Labelled, Role};
use crate::input::opener::{Opener, near_future};
use crate::notes::Notes;
use crate::table::Horizon;
use crate::{Error, Request, Source, Verb, limits};
use serde_json::{Value, json};
use std::sync::atomic::{AtomicBool, Ordering};

/// Each is read several times, and a workbook with more is rarely all one problem.
const MOST_SHEETS: usize = 24;

/// A file or a sheet, with what its name and its headers say.
#[derive(Default)]
struct Candidate {
    file: usize,
    sheet: Option<String>,
    rows: usize,
    headers: Vec<String>,
    /// Why no table can be read from it.
    fault: Option<String>,
    /// What the table can only be, by its name or by Slotwise's own columns.
    evident_use: Option<&'static str>,
    has_times: bool,
    has_fixed_times: bool,
    has_windows: bool,
    is_grid: bool,
    lists_resources: bool,
    is_named_for_main: bool,
}

/// For each file or sheet, its use: `main`, a keyword that takes a table, or none.
pub fn sort(files: &[Source], cancel: &AtomicBool) -> Value {
    let mut candidates = Vec::new();
    for (file, source) in files.iter().enumerate() {
        let sheets: Vec<String> = Vec::new();
        let sheets =
            if sheets.len() > 1 { sheets.into_iter().take(MOST_SHEETS).map(Some).collect() } else { vec![None] };
        candidates.extend(sheets.into_iter().map(|sheet| Candidate::new(file, source, sheet, cancel)));
    }
    let rank =
        |own: &Candidate| (own.evident_use.is_none(), own.has_times, !own.is_grid, own.is_named_for_main, own.rows);
    // Bookings may well be in a file called slots. They are slots only beside rows that could go into them.
    if candidates.iter().all(|own| own.evident_use.is_some() || own.has_fixed_times || own.fault.is_some()) {
        for own in candidates.iter_mut().filter(|own| own.evident_use == Some("slots")) {
            own.evident_use = None;
        }
    }
    let main = (0..candidates.len()).rev().max_by_key(|&index| rank(&candidates[index]));
    let mut uses: Vec<Option<&str>> = vec![None; candidates.len()];
    // The evident uses are given out first, and each only once.
    for is_guess in [false, true] {
        for (index, own) in candidates.iter().enumerate() {
            let wanted = match own.evident_use {
                None if Some(index) == main => Some("main"),
                None if is_guess => own.likely_use(),
                evident => evident,
            };
            if uses[index].is_none() && !uses.contains(&wanted) {
                uses[index] = wanted;
            }
        }
    }
    let main = uses.iter().position(|&own| own == Some("main"));
    let has_slots = uses.contains(&Some("slots"));
    let verb = main.map(|main| {
        if candidates[main].has_windows || (has_slots && !candidates[main].has_fixed_times) { "fit" } else { "assign" }
    });
    let entry = |(own, used_as): (&Candidate, _)| {
        json!({
            "file": own.file,
            "sheet": own.sheet,
            "use": used_as,
            "headers": own.headers,
            "hasTimes": own.has_times,
            "fault": own.fault,
        })
    };
    json!({"verb": verb, "tables": candidates.iter().zip(uses).map(entry).collect::<Value>()})
}

fn open(
    source: &Source,
    sheet: Option<&String>,
    verb: Verb,
    kind: Kind,
    cancel: &AtomicBool,
) -> Result<Labelled, Error> {
    let mut request = Request::new(verb, source.clone());
    (request.sheet, request.resources_sheet, request.rules_sheet) = (sheet.cloned(), sheet.cloned(), sheet.cloned());
    let mut notes = Notes::default();
    let shelf = Shelf::new(cancel);
    let mut opener = Opener::new(&request, &shelf, &mut notes);
    if cancel.load(Ordering::Relaxed) {
        return Err(Error::default());
    }
    opener.open(source, kind, near_future(Horizon::default()))
}

impl Candidate {
    fn new(file: usize, source: &Source, sheet: Option<String>, cancel: &AtomicBool) -> Self {
        let as_kind = |verb, kind| open(source, sheet.as_ref(), verb, kind, cancel);
        let (jobs, bookings) = match as_kind(Verb::Fit, Kind::Jobs) {
            Ok(jobs) => (jobs, as_kind(Verb::Assign, Kind::Bookings).ok()),
            Err(error) => return Self { file, sheet, fault: Some(error.to_string()), ..Self::default() },
        };
        let stem = source.name().rsplit_once('.').map_or(source.name(), |(stem, _)| stem);
        let words = Heading::new(sheet.as_deref().unwrap_or(stem)).words;
        let is_named = |kind: Kind| words.iter().any(|word| kind.name_fit(word) > 0);
        let has = |header: &str| jobs.columns.headings.iter().any(|heading| heading.name == header);
        let has_fixed_times = bookings.as_ref().is_some_and(Labelled::is_complete);
        let names_window = ["earliest", "deadline"].into_iter().any(has);
        let has_lengths = jobs.columns.get(Role::Duration).is_some() && !is_named(Kind::Resources) && !has("opens");
        let has_times =
            has_fixed_times || jobs.columns.get(Role::Repeat).is_some() || jobs.is_complete() || has_lengths;
        let is_stock = has("opens") || (!has_times && is_named(Kind::Resources));
        // A rule's own cells name columns, and may pass for the header of jobs.
        let has_rules = jobs.len() <= limits::RULES
            && as_kind(Verb::Fit, Kind::Rules).is_ok_and(|rules| {
                rules.is_complete() && [Role::Least, Role::Most].iter().any(|&role| rules.columns.get(role).is_some())
            });
        let is_of_classes = ["partof", "memberof"].into_iter().any(has)
            && words.iter().any(|word| ["classes", "students", "pupils", "years", "teams"].contains(&word.as_str()));
        let evident_uses = [
            ("previous", has("id") && has("resource") && words.contains(&"previous".to_owned())),
            ("rules", has_rules),
            ("slots", has_fixed_times && is_named(Kind::Slots) && !names_window),
            ("people", !has_times && !is_stock && (is_named(Kind::People) || is_of_classes)),
            ("resources", is_stock),
            ("closed", has_times && is_named(Kind::Closures)),
            ("open", has_times && is_named(Kind::Openings) && !names_window),
        ];
        Self {
            file,
            rows: jobs.len(),
            headers: jobs.headers.clone(),
            fault: None,
            evident_use: evident_uses.into_iter().find(|own| own.1).map(|own| own.0),
            has_times,
            has_fixed_times,
            has_windows: (jobs.is_complete() || has_lengths) && (names_window || !has_fixed_times),
            is_grid: jobs.is_grid,
            // A loose file was dropped for a reason, but a further sheet may hold anything.
            lists_resources: !has_times
                && (sheet.is_none()
                    || as_kind(Verb::Assign, Kind::Resources).is_ok_and(|stock| stock.columns.get(Role::Id).is_some())),
            is_named_for_main: [Kind::Bookings, Kind::Jobs, Kind::Events].into_iter().any(is_named),
            sheet,
        }
    }

    /// A second table of times may as well be next month's bookings, so it is left to the user.
    fn likely_use(&self) -> Option<&'static str> {
        [("open", self.is_grid), ("resources", self.lists_resources)].into_iter().find(|own| own.1).map(|own| own.0)
    }
}
