//! Tries a cure: reads the tables again with its options, and sees whether anything can be placed.

use crate::Request;
use crate::cure::{Cure, Setting};
use crate::input::{Problem, Shelf};
use crate::notes::Notes;
use slotwise::{Limits, Options, Value, assign, fit};
use std::cell::RefCell;
use std::time::Duration;

/// A trial takes about as long as reading does. All of a run together may read this many rows, or make the fewest trials.
const ROWS_OF_ALL_TRIALS: usize = 2_000_000;
const FEWEST_TRIALS: usize = 3;
const MOST_TRIALS: usize = 40;

#[derive(Clone)]
pub(super) enum Trial {
    /// With a bound on the value of the plan.
    Places(Value),
    PlacesNothing,
    /// With the table and the column of each fault that has them.
    Fails(Vec<Option<(String, usize)>>),
    NotTried,
}

pub(super) struct Trials<'a> {
    request: &'a Request,
    shelf: &'a Shelf<'a>,
    done: RefCell<Vec<(Vec<Setting>, Trial)>>,
}

impl<'a> Trials<'a> {
    pub fn new(request: &'a Request, shelf: &'a Shelf<'a>) -> Self {
        Self { request, shelf, done: RefCell::default() }
    }

    pub fn run(&self, cure: &Cure) -> Trial {
        let mut done = self.done.borrow_mut();
        if let Some((_, trial)) = done.iter().find(|(settings, _)| *settings == cure.settings) {
            return trial.clone();
        } else if done.len() >= (ROWS_OF_ALL_TRIALS / self.shelf.rows().max(1)).clamp(FEWEST_TRIALS, MOST_TRIALS) {
            return Trial::NotTried;
        }
        let trial = match self.shelf.read(&cured(self.request, cure), &mut Notes::default()) {
            Ok(input) => first_look(input.problem),
            Err(error) => Trial::Fails(error.faults().iter().map(|fault| fault.cell.clone()).collect()),
        };
        done.push((cure.settings.clone(), trial.clone()));
        trial
    }
}

fn cured(request: &Request, cure: &Cure) -> Request {
    let mut request = request.clone();
    for setting in cure.settings.iter().cloned() {
        match setting {
            Setting::Column { name, header } => request.columns.push((name, header)),
            Setting::Where(condition) => request.conditions.push(condition),
            Setting::SkipFaulty => request.skip_faulty = true,
        }
    }
    request
}

/// What the methods find that need no search. No row is required, since a cure may well show that not all fit.
fn first_look(problem: Problem) -> Trial {
    let mut options = Options::default();
    options.limits = Limits::default().time(Duration::ZERO);
    let outcome = match problem {
        Problem::Assign(mut problem) => {
            problem.rulebook = Default::default();
            for booking in &mut problem.bookings {
                booking.required = false;
            }
            assign::solve(&problem, &options)
        }
        Problem::Fit(mut problem) => {
            // Rules take a search, and whether a cure reads well does not depend on them.
            problem.rulebook.rules.retain(|rule| rule.measure == slotwise::Measure::Spare);
            for job in &mut problem.jobs {
                job.required = false;
            }
            fit::solve(&problem, &options)
        }
        Problem::Split(problem) if problem.events.is_empty() => return Trial::PlacesNothing,
        Problem::Split(_) => return Trial::Places(0),
    };
    match outcome {
        Ok(outcome) if outcome.bound > 0 || outcome.plan.as_ref().is_some_and(|plan| !plan.is_empty()) => {
            Trial::Places(outcome.bound)
        }
        _ => Trial::PlacesNothing,
    }
}
