//! Runs a request: checks its options, reads its files, and solves or checks.

use crate::advice::{self, Adviser};
use crate::cells::duration::{self, Length};
use crate::cells::number::Mark;
use crate::history::History;
use crate::input::{Input, Problem, Shelf};
use crate::intake::Intake;
use crate::notes::Notes;
use crate::output::{file, tables};
use crate::report::Answer;
use crate::solving::Solved;
use crate::table::Table;
use crate::text::printable;
use crate::trades::RuleSpec;
use crate::wording::{saying_back, summary};
use crate::{Error, Report, Request, Verb};
use slotwise::{Limits, Preference, Progress, assign, fit, split};
use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, Mutex, atomic::AtomicBool};
use std::time::Duration;
use web_time::Instant;

impl Request {
    /// Reads the files and solves the problem, or checks the plan. The time limit counts from this call.
    ///
    /// # Errors
    ///
    /// Fails if a file cannot be read, or it or an option makes no sense.
    pub fn run(&self) -> Result<Report, Error> {
        self.run_watched(Arc::default(), |_| {})
    }

    /// As [`run`](Self::run), but stops with the best plan so far once `cancel` is true, and calls `progress` with
    /// the value and the bound in words; or if it is `verbose`, with a line for each new plan and bound.
    ///
    /// # Errors
    ///
    /// Fails as [`run`](Self::run) does.
    pub fn run_watched(
        &self,
        cancel: Arc<AtomicBool>,
        progress: impl Fn(String) + Send + Sync + 'static,
    ) -> Result<Report, Error> {
        self.run_by(cancel, progress, |request, input, limits| request.solve(input, limits, None))
    }

    /// The same, and while it takes long, `better_plan` now and then gets the report that a stop would bring.
    ///
    /// # Errors
    ///
    /// Fails as [`run`](Self::run) does.
    #[doc(hidden)]
    pub fn run_showing(
        &self,
        cancel: Arc<AtomicBool>,
        progress: impl Fn(String) + Send + Sync + 'static,
        better_plan: impl Fn(Report) + Send + Sync + 'static,
    ) -> Result<Report, Error> {
        let own = self.clone();
        // A report owns its tables, and the search has yet to give up its own. So they are read again.
        let report =
            move |outcome| own.run_by(Arc::default(), |_| {}, |_, _, _| Ok(outcome)).into_iter().for_each(&better_plan);
        self.run_by(cancel, progress, |request, input, limits| request.solve(input, limits, Some(Box::new(report))))
    }

    fn run_by(
        &self,
        cancel: Arc<AtomicBool>,
        progress: impl Fn(String) + Send + Sync + 'static,
        solve: impl FnOnce(&Self, &Input, Limits) -> Solved,
    ) -> Result<Report, Error> {
        let began = Instant::now();
        let (mut shelf, mut notes) = (Shelf::new(&cancel), Notes::default());
        let settled = self.settled(&mut shelf, &mut notes);
        // A fault in a cell may well be one in what its table is taken for.
        let uses = notes.uses.take().map(|uses| printable(&format!("the files were read as {uses}")).into_owned());
        let report = settled.and_then(|request| request.run_on(&shelf, notes, began, cancel.clone(), progress, solve));
        report.map_err(|error| error.with_help(uses))
    }

    /// The request of one of the exact verbs. For [`Verb::Plan`], its tables are then on the shelf.
    pub(crate) fn settled(&self, shelf: &mut Shelf, notes: &mut Notes) -> Result<Cow<'_, Self>, Error> {
        if self.sources().filter(|source| source.is_standard_input()).count() > 1 {
            return Err(Error::new("standard input", "two tables are to come from it", "name a file for one"));
        } else if self.verb == Verb::Plan {
            return Intake::of(self, shelf.cancel, notes)?.hand_over(shelf, notes).map(Cow::Owned);
        } else if self.trade.is_some() || !self.files.is_empty() {
            return Err(Error::new("--as, further files", "these are for plan only", "leave them out"));
        }
        Ok(Cow::Borrowed(self))
    }

    /// The ordinary tables that the files stand for, as a workbook; and what is to be said about them.
    ///
    /// # Errors
    ///
    /// Fails if the files cannot be read as tables of some trade.
    #[doc(hidden)]
    pub fn import(&self) -> Result<(Vec<u8>, Vec<String>), Error> {
        let (cancel, mut notes) = (AtomicBool::new(false), Notes::default());
        let intake = Intake::of(self, &cancel, &mut notes)?;
        let (mut tables, has_own_rules) = (intake.tables()?, intake.has_own_rules());
        // Which of the usual wishes apply is only known once the tables are read. Tables that lack something get none.
        let (mut shelf, mut unheard) = (Shelf::new(&cancel), Notes::default());
        let input = intake.hand_over(&mut shelf, &mut unheard).and_then(|request| shelf.read(&request, &mut unheard));
        let wishes = input.iter().flat_map(Input::usual_wishes);
        let wishes = Table::made("rules", &RuleSpec::HEADERS, wishes.map(RuleSpec::cells))?;
        tables.extend((wishes.len() > 0 && !has_own_rules).then(|| ("Rules".to_owned(), wishes)));
        let told = notes.told().map(|note| format!("note: {}", printable(note)));
        let warnings = notes.warnings.iter().map(|warning| format!("warning: {}", printable(warning)));
        Ok((tables::workbook(&tables)?, told.chain(warnings).collect()))
    }

    fn run_on(
        &self,
        shelf: &Shelf,
        mut notes: Notes,
        began: Instant,
        cancel: Arc<AtomicBool>,
        progress: impl Fn(String) + Send + Sync + 'static,
        solve: impl FnOnce(&Self, &Input, Limits) -> Solved,
    ) -> Result<Report, Error> {
        self.check_options()?;
        let mut time_limit = self.time_limit()?;
        if let Some(longest) = self.longest_time.filter(|&longest| longest < time_limit) {
            notes.note(format!("the time limit is cut to {} s, the longest that is allowed here", longest.as_secs()));
            time_limit = longest;
        }
        let adviser = Adviser::new(self, shelf);
        let mut input = adviser.read(&mut notes)?;
        self.hand_out().check(&input)?;
        let understood = saying_back::of(&input);
        input.notes.notes.extend(understood);

        let (scale, is_for_page) = (input.scale.clone(), self.is_for_page || input.trade.is_some());
        let history = self.verbose.then(Arc::<Mutex<History>>::default);
        let noted = history.clone();
        let tell = move |now: Progress| match noted.as_ref().and_then(|history| history.lock().ok()) {
            Some(mut history) => {
                history.note(now).iter().map(|event| summary::event(&scale, event)).for_each(&progress)
            }
            None => progress(summary::standing(&scale, now, is_for_page)),
        };
        let limits =
            Limits::default().time(time_limit.saturating_sub(began.elapsed())).cancel_on(cancel).on_progress(tell);
        let answer = match &input.plan {
            Some(plan) if self.check.is_some() => match &input.problem {
                Problem::Assign(problem) => assign::check(problem, &plan.placements),
                Problem::Fit(problem) => fit::check(problem, &plan.placements),
                Problem::Split(problem) => split::check(problem, &plan.placements),
            }
            .map(Answer::Checked),
            _ => solve(self, &input, limits).map(|outcome| Answer::Solved(Box::new(outcome))),
        };
        let answer = answer.map_err(|error| input.refusal(&error))?;
        match &answer {
            Answer::Solved(outcome) => {
                adviser.hold_against_plan(&mut input, outcome.plan.as_deref().unwrap_or_default());
                advice::warn_if_absurd(&mut input, outcome);
            }
            Answer::Checked(verdict) if verdict.violations.is_empty() => {
                let checked = input.plan.as_ref().map_or(Vec::new(), |plan| plan.placements.clone());
                adviser.hold_against_plan(&mut input, &checked);
            }
            Answer::Checked(_) => {}
        }
        let mut report = Report::new(self, input, answer);
        report.history = history.and_then(|history| Some(history.lock().ok()?.events.clone()));
        Ok(report)
    }

    /// Finds out before any long work whether a report could be saved to `path`.
    ///
    /// # Errors
    ///
    /// Fails if it could not.
    #[doc(hidden)]
    pub fn check_destination(&self, path: &Path) -> Result<(), Error> {
        file::check(path, &self.input_files())
    }

    fn time_limit(&self) -> Result<Duration, Error> {
        let text = self.time_limit.as_deref().unwrap_or("30s");
        let (Length::Bare(seconds) | Length::Seconds(seconds)) =
            duration::parse(text, Some(Mark::Point)).map_err(|why| why.at("--time-limit", text))?;
        Ok(Duration::from_secs_f64((seconds.units as f64 / 10f64.powi(seconds.digits as i32)).min(1e9)))
    }

    fn check_options(&self) -> Result<(), Error> {
        let (is_fit, is_split) = (self.verb == Verb::Fit, self.verb == Verb::Split);
        let for_stock = self.resources.is_some()
            || self.people.is_some()
            || self.closed.is_some()
            || self.more_closed.is_some()
            || self.open.is_some()
            || self.rules.is_some()
            || self.pins.is_some()
            || self.previous.is_some()
            || self.now.is_some()
            || !self.grades.is_empty();
        let faults = [
            (
                is_split && (for_stock || self.all || self.remedies || !self.goals().is_empty()),
                "split",
                "it takes no options about resources",
                "leave them out",
            ),
            (
                !is_fit && (self.machines.is_some() || self.any_machines),
                "--machines",
                "it is for fit only",
                "leave it out",
            ),
            (is_split && self.duration.is_some(), "--duration", "it is for assign and fit only", "leave it out"),
            (
                !is_fit && (self.step.is_some() || self.slots.is_some()),
                "--step, --slots",
                "these are for fit only",
                "leave them out",
            ),
            (
                !is_split && (self.one_handover || self.tradeoff),
                "--one-handover, --tradeoff",
                "these are for split only",
                "leave them out",
            ),
            (
                (self.machines.is_some() || self.any_machines) && self.resources.is_some(),
                "--machines",
                "--resources names the machines already",
                "give one of the two",
            ),
            (
                !is_fit && self.goals().contains(&Preference::LeastDelay),
                "--prefer least-delay",
                "bookings have fixed times",
                "leave it out, or give the rows windows and use fit",
            ),
            (
                self.check.is_some()
                    && (self.previous.is_some()
                        || self.now.is_some()
                        || self.what_if
                        || self.remedies
                        || self.tradeoff
                        || self.only_for.is_some()),
                "--check",
                "it solves nothing",
                "leave out --previous, --now, --what-if, --remedies, --tradeoff and --for",
            ),
        ];
        faults
            .into_iter()
            .find(|fault| fault.0)
            .map_or(Ok(()), |(_, place, message, cure)| Err(Error::new(place, message, cure)))
    }
}
