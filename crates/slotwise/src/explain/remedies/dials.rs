//! Changes that can be made more or less: a looser limit, a larger resource, more of one, or later deadlines.

use super::change::{self, NO_LIMIT};
use crate::explain::question::{self, Fit};
use crate::measures::{self, Minds};
use crate::problem::fit::Problem;
use crate::problem::loads::LARGEST_SHARED_SIZE;
use crate::problem::request::Request;
use crate::solve::task::Prepared;
use crate::support::limits::Watch;
use crate::timetable::domains::grain;
use crate::{Change, Group, Limit, Placement, Remedy, Rule, Span, Time, Times};
use std::cmp::Reverse;
use std::rc::Rc;

/// The effort for whether a change helps at all.
const ROUNDS_FOR_AMPLE: u32 = 4;
/// Every dial gets a pass before any gets the next. Those of a plain problem go on until the time is up.
const ROUNDS_PER_PASS_IF_PLAIN: usize = 2;
pub(super) const ROUNDS_OF_PASSES: [u32; 2] = [4, 10];
/// No more resources are tried, the finest first.
pub(super) const MOST_RESOURCES: usize = 4;
/// Where more may be too much, each amount up to this is tried in turn.
const MOST_TRIED_IN_TURN: i64 = 64;

pub(super) struct Dial {
    change: Rc<dyn Fn(i64) -> Change>,
    /// No greater amount could do more.
    ample: i64,
    /// Whether everything still fits with a greater amount than one that will do.
    is_monotone: bool,
    /// Every smaller amount is proved too little.
    least: i64,
    enough: Option<i64>,
}

impl Dial {
    pub fn new(ample: i64, change: impl Fn(i64) -> Change + 'static) -> Self {
        Self { change: Rc::new(change), ample, is_monotone: true, least: 0, enough: None }
    }

    /// Unless more is never too much, it tries each of the first amounts.
    pub fn in_turn_unless(self, is_monotone: bool) -> Self {
        Self { is_monotone, ample: if is_monotone { self.ample } else { self.ample.min(MOST_TRIED_IN_TURN) }, ..self }
    }

    fn is_open(&self) -> bool {
        self.least < self.enough.unwrap_or(self.ample + 1)
    }

    fn narrow(&mut self, rounds: u32, fit: impl Fn(i64, u32) -> Fit, watch: &Watch) {
        if !self.is_monotone {
            for amount in (self.least..self.enough.unwrap_or(self.ample + 1)).take_while(|_| !watch.is_over()) {
                match fit(amount, rounds) {
                    Fit::Yes => return self.enough = Some(amount),
                    Fit::No if amount == self.least => self.least += 1,
                    Fit::No | Fit::Unknown => {}
                }
            }
            return;
        }
        match self.enough.map_or_else(|| fit(self.ample, rounds.max(ROUNDS_FOR_AMPLE)), |_| Fit::Yes) {
            Fit::Yes => self.enough = self.enough.or(Some(self.ample)),
            Fit::No => return self.least = self.ample + 1,
            Fit::Unknown => return,
        }
        // Bisects once taking "unknown" for no, which lowers the answer, and once for yes, which raises the bound.
        for unknown_fits in [false, true] {
            let mut low = self.least;
            let mut high = self.enough.unwrap_or(self.ample);
            while low < high && !watch.is_over() {
                // The least is mostly small, so it doubles from below until something fits.
                let amount = if high == self.ample { low.saturating_mul(2) } else { i64::MAX }.min(low.midpoint(high));
                match fit(amount, rounds) {
                    Fit::Yes => (self.enough, high) = (Some(amount), amount),
                    Fit::No => (self.least, low) = (amount + 1, amount + 1),
                    Fit::Unknown if unknown_fits => high = amount,
                    Fit::Unknown => low = amount + 1,
                }
            }
        }
    }
}

/// A problem, and a plan that the search of any changed one may start from.
#[derive(Clone, Copy)]
pub(super) struct Trials<'a> {
    pub problem: &'a Problem,
    pub hint: &'a [Placement],
    pub is_plain: bool,
}

impl Trials<'_> {
    pub fn fit(&self, change: &Change, beyond_help: &[usize], rounds: u32, watch: &Watch) -> Fit {
        let changed = change::applied(self.problem, change);
        changed.map_or(Fit::Unknown, |changed| question::all_fit(changed, beyond_help, self.hint, rounds, watch))
    }

    /// The rows that have no place even alone after a change.
    pub fn beyond_help(&self, change: &Change, watch: &Watch) -> Option<Vec<usize>> {
        change::applied(self.problem, change).map(|changed| question::unplaceable(&changed, watch))
    }

    /// Gives a dial one pass. Returns the least amount that is known to do.
    pub fn least_amount(&self, dial: &mut Dial, beyond_help: &[usize], rounds: u32, watch: &Watch) -> Option<i64> {
        let change = dial.change.clone();
        dial.narrow(rounds, |amount, rounds| self.fit(&change(amount), beyond_help, rounds, watch), watch);
        dial.enough
    }

    /// The remedy of each dial that has one.
    pub fn turn(&self, dials: Vec<Dial>, watch: &Watch) -> Vec<Remedy> {
        let with_rows = |dial: Dial| Some((self.beyond_help(&(dial.change)(dial.ample), watch)?, dial));
        // A plain problem gets a first try even when the time is up.
        let in_time = dials.into_iter().take_while(|_| self.is_plain || !watch.is_over());
        let mut dials: Vec<(Vec<usize>, Dial)> = in_time.filter_map(with_rows).collect();
        let passes: Box<dyn Iterator<Item = u32>> = if self.is_plain {
            Box::new((0..).step_by(ROUNDS_PER_PASS_IF_PLAIN))
        } else {
            Box::new(ROUNDS_OF_PASSES.into_iter())
        };
        for rounds in passes {
            let mut open: Vec<_> = dials.iter_mut().filter(|(_, dial)| dial.is_open()).collect();
            let count = open.len();
            for (index, (beyond_help, dial)) in
                open.iter_mut().enumerate().take_while(|_| rounds == 0 || !watch.is_over())
            {
                self.least_amount(dial, beyond_help, rounds, &watch.share(2.0 / (count - index + 1) as f64));
            }
            let may_settle = |(_, dial): &(_, Dial)| dial.is_open() && (dial.enough.is_some() || !self.is_plain);
            if !dials.iter().any(may_settle) || watch.is_over() {
                break;
            }
        }
        let remedy = |(beyond_help, dial): (Vec<usize>, Dial)| {
            let least = !dial.is_open();
            let enough = dial.enough.filter(|&enough| enough > 0 && (least || enough < dial.ample))?;
            Some(Remedy { change: (dial.change)(enough), least, beyond_help })
        };
        dials.into_iter().filter_map(remedy).collect()
    }
}

/// All but those for copies. `jobs` is the same problem.
pub(super) fn of(problem: &Prepared, jobs: &Problem) -> Vec<Dial> {
    let musts =
        jobs.rulebook.rules.iter().enumerate().filter(|(_, rule)| rule.weight.is_none() && measures::can_bind(rule));
    let mut dials: Vec<Dial> = musts.flat_map(|(number, rule)| looser(jobs, number, rule)).collect();
    dials.extend(larger(jobs));
    // More days would be more periods for the rules that count the planned ones.
    let may_be_later = !problem.request.has_fixed_times() && jobs.rulebook.planned_days.is_empty();
    dials.extend(may_be_later.then(|| later(jobs, problem.is_plain())));
    dials
}

fn looser(problem: &Problem, number: usize, rule: &Rule) -> impl Iterator<Item = Dial> {
    let has_most = rule.groups.iter().any(|group| group.most.is_some());
    let has_least = rule.groups.iter().any(|group| group.least.is_some());
    let limits = rule.groups.iter().flat_map(|group| [group.least, group.most]).flatten();
    let is_in_ticks = measures::of(rule.measure).figure.is_time() && !rule.is_in_slots;
    let unit = if is_in_ticks { grain::of_every_plan(problem, limits) } else { 1 };
    let dial = move |limit| {
        Dial::new(NO_LIMIT / unit, move |amount| Change::LooserRule { rule: number, limit, by: amount * unit })
    };
    [has_most.then_some(Limit::Most), has_least.then_some(Limit::Least)].into_iter().flatten().map(dial)
}

/// More room in each of the largest shared resources.
fn larger(problem: &Problem) -> impl Iterator<Item = Dial> {
    let resources = &problem.stock.resources;
    let on_sizes = problem
        .rulebook
        .rules
        .iter()
        .filter(|rule| rule.weight.is_none() && measures::of(rule.measure).minds == Minds::Size);
    let groups = on_sizes.flat_map(|rule| &rule.groups);
    // A divisible row may have to give up a resource that a rule wants it to have.
    let may_spare = problem.links.iter().any(|links| links.is_divisible) && !problem.rulebook.rules.is_empty();
    let is_monotone = !may_spare && groups.clone().all(|group| group.most.is_none());
    let to_spare = groups.filter_map(|group| group.least).fold(0, i64::max);
    let all_loads = (0..problem.len()).map(|row| problem.load(row)).fold(to_spare, i64::saturating_add);

    let mut shared: Vec<usize> = (0..resources.len()).filter(|&resource| resources[resource].shared).collect();
    shared.sort_by_key(|&resource| Reverse(resources[resource].size));
    shared.into_iter().take(MOST_RESOURCES).map(move |resource| {
        let most = all_loads.min(LARGEST_SHARED_SIZE - resources[resource].capacity());
        Dial::new(most, move |by| Change::LargerResource { resource, by }).in_turn_unless(is_monotone)
    })
}

fn later(problem: &Problem, is_plain: bool) -> Dial {
    let windows = || problem.jobs.iter().flat_map(|job| &job.windows);
    // A pinned start hides the ends of its windows.
    let ends = windows()
        .flat_map(|window| [window.earliest, window.deadline])
        .filter(|end| ![Time::MIN, Time::MAX].contains(end));
    let pins = problem.jobs.iter().filter_map(|job| job.pinned_start);
    // Later deadlines give a choice even to jobs that have none now, and rules may then ask for any start.
    let step = problem.rulebook.step.or(problem.rulebook.slots.is_none().then_some(1));
    let unit = if is_plain {
        grain::common_unit(problem, ends.chain(pins))
    } else {
        grain::of_every_plan(problem, ends.chain(pins).chain(step))
    };

    // There is then time to run all jobs one after the other once every window and resource has opened.
    let stock = &problem.stock;
    let busy = stock.people.iter().flat_map(|person| &person.busy);
    let reopenings = stock.closures.iter().map(|closure| &closure.span).chain(busy).map(|span| span.end);
    let releases =
        problem.jobs.iter().flat_map(|job| job.windows.iter().map(|window| window.earliest).chain(job.pinned_start));
    let all_open = releases.chain(reopenings.filter(|&end| end < Time::MAX)).max();
    let until_open = all_open
        .zip(windows().map(|window| window.deadline).min())
        .map_or(0, |(open, first)| open.saturating_sub(first));
    let lengths = problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, stock.gap]);
    let work = lengths.fold(0, Time::saturating_add).saturating_mul(2);
    let ample = until_open.max(0).saturating_add(work).saturating_add(waiting(problem, is_plain));
    Dial::new((ample / unit).min(NO_LIMIT) + 1, move |amount| Change::LaterDeadlines(amount.saturating_mul(unit)))
}

/// Without rules, each job may have to wait for the repeating closures to come round. A board for that long would be
/// too large, so under rules it is as long again as the plan with its slots, a week, a step for each job, and the least
/// that rules ask for.
fn waiting(problem: &Problem, is_plain: bool) -> Time {
    if is_plain {
        return problem
            .stock
            .repeating
            .as_ref()
            .map_or(0, |rule| rule.period.saturating_mul(2 * problem.len() as Time));
    }
    let windows = (0..problem.len()).flat_map(|row| problem.openings(row));
    let whole = windows.map(|window| Span { start: window.earliest, end: window.deadline }).reduce(Span::hull);
    let rulebook = &problem.rulebook;
    let slots =
        rulebook.slots.iter().flat_map(|slots| slots.given()).filter(|_| !rulebook.slots.iter().any(Times::repeats));
    let whole = whole.map(|whole| slots.fold(whole, Span::hull));
    let day = rulebook.days.as_ref().map_or(0, |days| days.length);
    let asked = |rule: &Rule| {
        let is_in_ticks = measures::of(rule.measure).figure.is_time() && !rule.is_in_slots;
        let unit = if is_in_ticks { 1 } else { day };
        let of_group = |group: &Group| Some(group.least?.saturating_mul(unit).saturating_mul(group.rows.len() as Time));
        rule.groups.iter().filter_map(of_group).max()
    };
    let waits = [
        whole.map_or(0, |whole| whole.end.saturating_sub(whole.start)),
        day.saturating_mul(7),
        grain::step(problem).saturating_mul(problem.len() as Time),
        rulebook.rules.iter().filter(|rule| rule.weight.is_none()).filter_map(asked).fold(0, Time::max),
    ];
    waits.into_iter().fold(0, Time::saturating_add)
}
