//! Warnings about what was not read, each with a cure that has been tried.
//!
//! An unused column is judged twice: by its header and cells before planning (`unused`), and against the plan afterwards
//! (`against_plan`). One that is left must be shown `harmless`. `trial` tries options on the tables.

mod absurd;
mod against_plan;
mod harmless;
mod people;
mod trial;
mod unused;

use crate::cure::{Cure, Setting};
use crate::input::{Input, Shelf};
use crate::notes::{Doubt, Notes};
use crate::text::count;
use crate::{Error, Request};
use slotwise::Placement;
use std::borrow::Cow;
use trial::{Trial, Trials};

pub(crate) use absurd::warn_if_absurd;

pub(crate) struct Adviser<'a> {
    request: &'a Request,
    shelf: &'a Shelf<'a>,
    trials: Trials<'a>,
}

impl<'a> Adviser<'a> {
    pub fn new(request: &'a Request, shelf: &'a Shelf<'a>) -> Self {
        Self { request, shelf, trials: Trials::new(request, shelf) }
    }

    /// Reads the tables and accounts for their columns. After an error, `notes` hold what was found out before it.
    pub fn read(&self, notes: &mut Notes) -> Result<Input, Error> {
        let mut input = self.shelf.read(self.request, notes).map_err(|error| self.with_offers(error))?;
        let mut notes = std::mem::take(&mut input.notes);
        unused::account(&input, &mut notes);
        self.resolve(&mut notes);
        input.notes = notes;
        Ok(input)
    }

    /// Warns of the unused columns that look like a rule which this plan breaks.
    pub fn hold_against_plan(&self, input: &mut Input, plan: &[Placement]) {
        let units: Cow<[Placement]> = if input.catalogue.pools.is_empty() {
            plan.into()
        } else {
            plan.iter().copied().filter(|placed| input.pool_of(placed.resource).is_none()).collect()
        };
        input.notes.doubts = against_plan::doubts(input, &units);
        self.resolve(&mut input.notes);
        input.notes.warnings.extend(harmless::warning(input));
    }

    /// Turns doubts into warnings. Those that an option settles come first.
    fn resolve(&self, notes: &mut Notes) {
        let mut curable = Vec::new();
        for Doubt { text, cures, needs_cure } in std::mem::take(&mut notes.doubts) {
            let worth = |cure: &Cure| if let Trial::Places(worth) = self.trials.run(cure) { Some(worth) } else { None };
            let tried = cures.iter().rev().filter_map(|cure| Some((worth(cure)?, cure)));
            match tried.max_by_key(|(worth, _)| *worth) {
                Some((_, cure)) => curable.push(format!("{text}; {cure}")),
                None if needs_cure => {}
                None => {
                    let empty = cures.iter().find(|cure| matches!(self.trials.run(cure), Trial::PlacesNothing));
                    let readings = empty.map(Cure::readings).filter(|readings| !readings.is_empty());
                    notes.warn(readings.map_or(text.clone(), |own| format!("{text}; read as {own}, no row would fit")));
                }
            }
        }
        let offers_option = |warning: &String| warning.contains(" --column ");
        let first_without = notes.warnings.iter().take_while(|warning| offers_option(warning)).count();
        notes.warnings.splice(first_without..first_without, curable);
    }

    /// A fault's offer stands if the tables can be planned with it, or fail only in another column.
    fn with_offers(&self, mut error: Error) -> Error {
        for fault in error.faults_mut() {
            let Some(offer) = fault.offer.take() else { continue };
            let works = match self.trials.run(&offer) {
                Trial::Places(_) => true,
                Trial::Fails(cells) => {
                    cells.iter().all(|cell| cell.is_some() && fault.cell.is_some() && *cell != fault.cell)
                }
                Trial::PlacesNothing | Trial::NotTried => false,
            };
            if works {
                fault.cure = offer.to_string();
            }
        }
        let rows = error.faulty_lines().len();
        let skipping = Cure::new(format!("to plan without these {}, give", count(rows, "row")), [Setting::SkipFaulty]);
        let may_skip = rows > 1 && !self.request.skip_faulty && self.shelf.can_skip(self.request, &error);
        let helps = may_skip && matches!(self.trials.run(&skipping), Trial::Places(_));
        error.with_help(helps.then(|| skipping.to_string()))
    }
}
