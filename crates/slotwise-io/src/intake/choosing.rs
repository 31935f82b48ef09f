//! Which trade the sheets are of, and what each is for: the reading under which they fit best, all together.

use super::completing;
use super::gathering::Gathered;
use super::layouts;
use super::matching::{self, Fit, OWN_HEADER, OWN_TITLE, step};
use super::sheet::Sheet;
use crate::input::columns::{Role, Shape};
use crate::notes::Notes;
use crate::table::{Form, SlotNames};
use crate::text::{alternatives, is_listed, list, plain_words};
use crate::trades::{self, TableSpec, Times, Trade, Use};
use crate::{Error, Request};
use std::sync::atomic::AtomicBool;

/// What sheets are called that hold no table.
const PROSE: &str = "about readme help instructions info notes legend key cover hinweise anleitung aide ayuda";

/// Exams have all the columns of lessons, so that they do not come round weekly must outweigh all of those.
const NOT_WEEKLY: i32 = 8 * OWN_HEADER;

#[derive(Clone)]
pub(super) struct Reading {
    pub spec: &'static TableSpec,
    pub fit: Fit,
}

pub(super) struct Choice {
    pub trade: &'static Trade,
    /// One for each sheet.
    pub readings: Vec<Option<Reading>>,
    pub score: i32,
    /// The other trades that fit as well.
    pub rivals: Vec<&'static Trade>,
}

/// Whether a table of this use says what is to be planned.
pub(super) fn leads(used_as: Use) -> bool {
    matches!(used_as, Use::Rows | Use::Entries | Use::Teams)
}

/// An option names a use as the reader has it, and a trade has more.
fn serves(used_as: Use, given: Use) -> bool {
    used_as == given
        || matches!(
            (used_as, given),
            (Use::Entries | Use::Teams, Use::Rows | Use::People) | (Use::Pool, Use::Resources | Use::People)
        )
}

fn is_prose(sheet: &Sheet) -> bool {
    sheet.given_use.is_none()
        && sheet.table.headers.len() <= 2
        && plain_words(&sheet.title).iter().any(|word| is_listed(word, PROSE))
}

/// Every way to read the sheet in this trade, whether it has all the columns for it or not.
pub(super) fn readings(sheet: &Sheet, trade: &'static Trade, request: &Request, is_trade_sure: bool) -> Vec<Reading> {
    let specs = trade.tables.iter().filter(|spec| sheet.given_use.is_none_or(|given| serves(spec.used_as, given)));
    let read = |spec: &'static TableSpec| {
        let is_sure = sheet.given_use == Some(spec.used_as) || (is_trade_sure && spec.is_needed && leads(spec.used_as));
        Reading { spec, fit: matching::fit(sheet, trade, spec, request, is_sure) }
    };
    // A table of rules without rows still takes the place of the usual wishes.
    specs.filter(|spec| (sheet.table.len() > 0 || spec.used_as == Use::Rules) && !is_prose(sheet)).map(read).collect()
}

/// Whether a sheet's rows are more of the leading sheet's.
fn continues(own: &Reading, lead: &Reading) -> bool {
    let headers = |reading: &Reading| -> Vec<&'static str> {
        let of_matrix = reading.fit.matrix.iter().flat_map(|matrix| matrix.specs());
        reading.fit.matches.iter().map(|own| own.spec).chain(of_matrix).map(|spec| spec.header.as_str()).collect()
    };
    let (own_headers, wanted) = (headers(own), headers(lead));
    let are_matrices = own.fit.matrix.is_some() && lead.fit.matrix.is_some();
    own.spec.used_as != Use::Rows
        || lead.spec.used_as != Use::Rows
        || (own.fit.is_called_so
            && 2 * wanted.iter().filter(|header| own_headers.contains(header)).count() > wanted.len())
        || are_matrices
        || (wanted.len() > 1 && wanted.iter().all(|header| own_headers.contains(header)))
}

/// Beside a list of the same people, a poll has only their times.
fn prefer_lists_to_polls(sheets: &[Sheet], all: &mut [Vec<Reading>]) {
    let is_rows = |own: &Reading| own.spec.used_as == Use::Rows && own.spec.is_made_from_polls;
    let is_list = |index: usize| {
        !sheets[index].table.is_grid && all[index].iter().any(|own| is_rows(own) && own.fit.is_called_so)
    };
    if (0..sheets.len()).any(is_list) {
        let polls = sheets
            .iter()
            .zip(all)
            .filter(|(sheet, _)| sheet.table.is_grid && sheet.looks[0].is_shared && sheet.given_use.is_none());
        polls.for_each(|(_, readings)| readings.retain(|own| !is_rows(own)));
    }
}

/// What speaks for or against a trade, whatever each sheet is for.
fn points_of_signs(sheets: &[Sheet], all: &[Vec<Reading>], trade: &Trade) -> i32 {
    let names_trade = |sheet: &Sheet| {
        let file = sheet.source.name().rsplit(['/', '\\']).next();
        sheet.table.above.iter().flatten().map(String::as_str).chain(file).any(|title| trade.signs.is_within(title))
    };
    // Such as "Exam seats".
    let has_sign =
        |sheet: &Sheet| sheet.table.headers.iter().any(|header| header.contains(' ') && trade.signs.is_within(header));
    let has_dated_slots = |(sheet, readings): (&Sheet, &Vec<Reading>)| {
        readings.iter().any(|own| own.spec.used_as == Use::Slots && own.fit.is_called_so)
            && sheet.looks.iter().any(|look| matches!(look.shape, Some(Shape::Date | Shape::DateTime)))
    };
    let of_words =
        if sheets.iter().any(names_trade) { OWN_TITLE } else { i32::from(sheets.iter().any(has_sign)) * OWN_HEADER };
    let counts_periods = |own: &Reading| {
        own.fit.matrix.is_some()
            || own.fit.matches.iter().any(|own| [step::PERIODS, step::LESSONS].contains(&own.spec.role.as_str()))
    };
    let comes_round = all.iter().flatten().filter(|own| own.spec.used_as == Use::Rows).any(counts_periods);
    of_words
        - i32::from(trade.days.is_some() && !comes_round && sheets.iter().zip(all).any(has_dated_slots)) * NOT_WEEKLY
}

fn in_trade(sheets: &[Sheet], trade: &'static Trade, request: &Request, is_sure: bool) -> Option<Choice> {
    let complete = |sheet: &Sheet| {
        let mut all = readings(sheet, trade, request, is_sure);
        // The reader says better what a table lacks that was given as such.
        all.retain(|own| own.fit.is_complete || sheet.given_use == Some(own.spec.used_as));
        all
    };
    let mut all: Vec<Vec<Reading>> = sheets.iter().map(complete).collect();
    prefer_lists_to_polls(sheets, &mut all);
    let of_signs = points_of_signs(sheets, &all, trade);
    let led_by = |leader: usize, lead: &Reading| {
        let best = |index: usize| {
            let is_given = sheets[index].given_use.is_some();
            let possible =
                all[index].iter().rev().filter(|own| is_given || (own.fit.score > 0 && continues(own, lead)));
            if index == leader { Some(lead) } else { possible.max_by_key(|own| own.fit.score) }
        };
        let readings = (0..sheets.len()).map(|index| best(index).cloned()).collect();
        let mut choice = Choice { trade, readings, score: 0, rivals: Vec::new() };
        choice.find_slots(sheets, &all);
        choice.score = choice.readings.iter().flatten().map(|own| own.fit.score).sum::<i32>() + of_signs;
        choice
    };
    let leading = all.iter().enumerate().flat_map(|(index, own)| own.iter().map(move |reading| (index, reading)));
    let choices =
        leading.filter(|(_, own)| leads(own.spec.used_as)).map(|(index, lead)| (led_by(index, lead), lead.fit.score));
    choices.rev().max_by_key(|(choice, of_lead)| (choice.score, *of_lead)).map(|own| own.0)
}

/// Some tables can only be told once it is known what the slots are called, so the sheets may be read a second time.
pub(super) fn choose_with_names(
    sheets: Vec<Sheet>,
    gathered: &Gathered,
    asked: Option<&'static Trade>,
    request: &Request,
    cancel: &AtomicBool,
) -> Result<(Vec<Sheet>, Option<Choice>), Error> {
    let choice = choose(&sheets, asked, request);
    let names = choice.as_ref().map(|choice| choice.slot_names(&sheets, request, cancel)).unwrap_or_default();
    if names.is_empty() || sheets.iter().all(|sheet| sheet.is_exact) {
        return Ok((sheets, choice));
    }
    let sheets = gathered.sheets(request, &names, cancel)?;
    let choice = choose(&sheets, asked, request);
    Ok((sheets, choice))
}

/// `None` if no trade finds anything to plan.
pub(super) fn choose(sheets: &[Sheet], asked: Option<&'static Trade>, request: &Request) -> Option<Choice> {
    if let Some(trade) = asked {
        return in_trade(sheets, trade, request, false).or_else(|| in_trade(sheets, trade, request, true));
    }
    let mut choices: Vec<Choice> =
        trades::all().iter().filter_map(|trade| in_trade(sheets, trade, request, false)).collect();
    // Among equals, one that lacks nothing is of more use.
    choices.sort_by_key(|choice| (-choice.score, choice.lacking()));
    let mut choices = choices.into_iter();
    let mut best = choices.next()?;
    let is_equal = |other: &Choice| (other.score, other.lacking()) == (best.score, best.lacking());
    best.rivals = choices.filter(is_equal).map(|other| other.trade).collect();
    Some(best)
}

impl Choice {
    fn has(&self, used_as: Use) -> bool {
        self.readings.iter().flatten().any(|own| own.spec.used_as == used_as)
    }

    /// Where the slots are lacking, they are a table of times that says neither whose they are nor that they are busy.
    fn find_slots(&mut self, sheets: &[Sheet], all: &[Vec<Reading>]) {
        if self.has(Use::Slots) || !self.trade.table(Use::Slots).is_some_and(|spec| spec.is_needed) {
            return;
        }
        let is_unsaid = |index: usize| {
            let is_of_nobody = |own: &Reading| {
                own.fit.matches.iter().all(|own| own.role != Some(Role::Who) && own.spec.header != "Reason")
            };
            let is_guess =
                |own: &Reading| own.spec.used_as == Use::Closed && !own.fit.is_called_so && is_of_nobody(own);
            let sheet = &sheets[index];
            sheet.given_use.is_none()
                && sheet.sense.is_none()
                && sheet.table.form != Form::Calendar
                && self.readings[index].as_ref().is_some_and(is_guess)
        };
        let as_slots = |index: usize| Some((index, all[index].iter().find(|own| own.spec.used_as == Use::Slots)?));
        if let Some((index, reading)) = (0..sheets.len()).filter(|&index| is_unsaid(index)).find_map(as_slots) {
            self.readings[index] = Some(reading.clone());
        }
    }

    fn lacking(&self) -> usize {
        self.trade
            .tables
            .iter()
            .filter(|spec| spec.is_needed && !leads(spec.used_as) && !self.has(spec.used_as))
            .count()
    }

    /// Free times may stand in for slots, and the rows may name their resources.
    pub fn lacks_nothing(&self) -> bool {
        self.lacking() == 0
            || self.has(Use::Open)
            || self.has(Use::Teams)
            || self.trade.times == Times::Current && self.has(Use::Slots)
    }

    fn slot_names(&self, sheets: &[Sheet], request: &Request, cancel: &AtomicBool) -> SlotNames {
        let used_as = completing::use_that_names_times(self.trade, self.has(Use::Slots));
        let readings = sheets.iter().zip(&self.readings).filter_map(|(sheet, own)| Some((sheet, own.as_ref()?)));
        let naming = readings.filter(|(_, own)| Some(own.spec.used_as) == used_as);
        let lists =
            naming.filter_map(|(sheet, own)| layouts::as_list(sheet.clone(), own.clone(), self.trade, request).ok());
        completing::slot_names(lists.collect(), request, cancel)
    }

    /// Says what each sheet is taken for.
    pub fn tell(&self, sheets: &[Sheet], notes: &mut Notes) {
        let mut uses = Vec::new();
        for (sheet, reading) in sheets.iter().zip(&self.readings) {
            let name = &sheet.table.name;
            match reading {
                Some(Reading { spec, .. }) => {
                    notes.extend(&sheet.notes);
                    uses.push((meaning(spec), sheet.short_name()));
                }
                None if sheet.table.len() == 0 && (sheet.given_use.is_some() || sheet.table.sheet.is_none()) => {
                    notes.note(format!("{name} has no rows"))
                }
                None if sheet.table.len() == 0 || is_prose(sheet) => notes.routine(format!("{name} holds no table")),
                None => notes.warn(format!(
                    "{name} is not used, since it looks like no table of {}; if it is one, give it with an option \
                    such as --resources, --slots, --closed or --open",
                    self.trade.title.to_lowercase()
                )),
            }
        }
        let of_file = |own: &[(String, String)]| {
            format!("{} from {}", list(&own.iter().map(|own| &own.0).collect::<Vec<_>>(), 8), own[0].1)
        };
        let uses: Vec<String> = uses.chunk_by(|one, other| one.1 == other.1).map(of_file).collect();
        let uses = format!("{}: {}", self.trade.title.to_lowercase(), list(&uses, 8));
        notes.note(format!("This is planned as {uses}."));
        notes.uses = Some(uses);
        if !self.rivals.is_empty() {
            let options: Vec<String> = self.rivals.iter().map(|trade| format!("--as {}", trade.name)).collect();
            let (own, others) = (self.trade.name, alternatives(&options));
            notes.warn(format!(
                "the files do not say what is being planned; give --as {own} if this is right, or else {others}"
            ));
        }
    }
}

fn meaning(spec: &TableSpec) -> String {
    match spec.used_as {
        Use::Closed => "closed and busy times".to_owned(),
        Use::Open => "free times".to_owned(),
        _ => spec.name.to_lowercase(),
    }
}
