//! The one step from any files to named tables: it finds the trade and the use of each table, and reads them as that.
//!
//! ```text
//! files → gathering → dating → sheets → choosing (by matching) → layouts
//!       → lists → completing → handing over → the reader
//! ```
//!
//! *Layouts* turn what planners keep into lists that are still theirs, which `slotwise import` writes. *Completing* adds the
//! columns and tables that the reader needs and a planner would not think of. Every step is told what to do by the
//! trade's file, and none knows a trade by name.

mod asking;
mod choosing;
mod completing;
mod dating;
mod footnotes;
mod gathering;
mod handing_over;
mod layouts;
mod list;
mod looks;
mod lookups;
mod matching;
mod settings;
mod sheet;
pub(crate) mod sorting;
mod titles;
pub(crate) mod zips;

use crate::input::Shelf;
use crate::notes::Notes;
use crate::table::{SlotNames, Table};
use crate::trades::{self, Times, Trade, Use};
use crate::{Error, Request, Verb};
use list::{List, Lists};
use settings::Settings;
use std::sync::atomic::AtomicBool;

/// The files as lists of one trade.
pub(crate) struct Intake {
    lists: Lists,
    settings: Settings,
    /// The request, with what the files say where it says nothing.
    request: Request,
}

impl Intake {
    pub fn of(request: &Request, cancel: &AtomicBool, notes: &mut Notes) -> Result<Self, Error> {
        let mut request = request.clone();
        let mut gathered = gathering::gather(&mut request, cancel)?;
        gathered.follow_choices_of_times(&mut request);
        dating::complete(&mut gathered.tables, &mut request, notes);
        let no_names = SlotNames::default();
        let sheets = gathered.sheets(&request, &no_names, cancel)?;
        let (sheets, mut settings) = Settings::take_from(sheets, &mut gathered, notes);
        let asked =
            request.trade.as_deref().or(settings.get("as")).map(|name| trades::called(name, "--as")).transpose()?;
        settings.read_titles(&sheets, &request);
        settings.apply(&mut request)?;

        let (mut sheets, choice) = choosing::choose_with_names(sheets, &gathered, asked, &request, cancel)?;
        let choice =
            choice.ok_or_else(|| gathered.refusal().unwrap_or_else(|| asking::for_rows(&sheets, asked, &request)))?;
        asking::for_empty_file(&sheets, &choice)?;
        let choice = lookups::join(&mut sheets, choice, &request, notes);
        gathered.tell_unread(notes);
        choice.tell(&sheets, notes);
        let lists = layouts::lay_out(choice, sheets, &settings, &request, cancel, notes)?;
        Ok(Self { lists, settings, request })
    }

    pub fn trade(&self) -> &'static Trade {
        self.lists.trade
    }

    /// Each list with a name for its sheet, and then the settings if there are any.
    pub fn tables(&self) -> Result<Vec<(String, Table)>, Error> {
        let lists = self.lists.all.iter().map(|list| (list.sheet_name(), list.with_chosen_headers(&self.request)));
        Ok(lists.chain([("Settings".to_owned(), self.settings.as_table(self.trade(), &self.request)?)]).collect())
    }

    pub fn has_own_rules(&self) -> bool {
        self.lists.first(Use::Rules).is_some()
    }

    /// Puts the lists on the shelf as the user has them, and returns a request that names them.
    pub fn show(mut self, shelf: &mut Shelf) -> Request {
        self.lists.all.iter_mut().for_each(List::match_lists_of_times);
        let verb = if self.trade().times == Times::Fixed { Verb::Assign } else { Verb::Fit };
        let mut request = Request { verb, columns: Vec::new(), ..self.request };
        handing_over::stock_first_lists(&self.lists, &mut request, shelf);
        request
    }

    /// Puts the tables on the shelf, and returns the request of `assign` or `fit` that reads them.
    pub fn hand_over(mut self, shelf: &mut Shelf, notes: &mut Notes) -> Result<Request, Error> {
        handing_over::apply_edits(&mut self.lists, &self.request, shelf.cancel, notes)?;
        completing::complete(&mut self.lists, &self.settings, &mut self.request, shelf.cancel, notes)?;
        handing_over::stock(self.lists, &mut self.request, shelf, notes)?;
        Ok(self.request)
    }
}
