//! Minimal sets of required rows that cannot all be placed.
//!
//! The solver's proof says where the trouble is. The rows there are widened until they fail on their own, and then
//! thinned until each is needed. They are set aside and the search goes on, in short stretches of time first, so
//! that a long timeline is not solved again for every trouble spot.

use super::cause;
use super::excerpt::Fit;
use super::thinning::Thinning;
use crate::model::Instance;
use crate::model::Model;
use crate::problem::request::Request;
use crate::search::{self, Attempt, Trouble};
use crate::support::limits::Watch;
use crate::{Cause, Conflict, Reason, Span};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The list ends here; nobody acts on more.
const MOST_CONFLICTS: usize = 1000;
/// The rows in a stretch at first, how much longer the next are, and how many are worked on at once.
const FIRST_STRETCH: usize = 2048;
const STRETCH_GROWTH: usize = 16;
const STRETCHES_AT_A_TIME: usize = 8;
/// The effort for questions whose answer only saves time.
const QUICK_ROUNDS: u32 = 4;
/// The share of the time for finding the rows, where the people to blame must be found after them.
const SHARE_BEFORE_PEOPLE: f64 = 0.8;

/// Its rows are jobs: each stands for its copies too.
struct Finder<'a> {
    instance: &'a Instance,
    watch: &'a Watch,
}

/// Rows that cannot all be placed, in order.
struct Core {
    rows: Vec<usize>,
    /// Whether each is proved to be needed.
    is_minimal: bool,
}

impl Finder<'_> {
    fn attempt(&self, rows: &[usize], rounds: u32) -> Attempt {
        search::place_all(self.instance.subset(self.with_copies(rows)), None, rounds, self.watch)
    }

    fn with_copies(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter().flat_map(|&row| self.instance.job(row)).collect()
    }

    /// The rows near `trouble`, if they fail without the others.
    fn narrow(&self, rows: Vec<usize>, mut trouble: Span) -> Vec<usize> {
        while !self.watch.is_over() {
            let touches = |&row: &usize| {
                self.instance.reach(row).start < trouble.end && self.instance.reach(row).end > trouble.start
            };
            let near: Vec<usize> = rows.iter().copied().filter(touches).collect();
            if near.len() == rows.len() {
                break;
            } else if matches!(self.attempt(&near, QUICK_ROUNDS), Attempt::Impossible(_)) {
                return near;
            }
            let shortest = near.iter().map(|&row| self.instance.rows[row].length).min().unwrap_or(1);
            let margin = trouble.end.saturating_sub(trouble.start).max(shortest);
            trouble = Span { start: trouble.start.saturating_sub(margin), end: trouble.end.saturating_add(margin) };
        }
        rows
    }

    fn thin(&self, mut rows: Vec<usize>) -> Core {
        // The rows with most freedom are tried first, so that those remain whose clash is easiest to see.
        let freedom = |&row: &usize| {
            let reach = self.instance.reach(row);
            (
                reach.end.abs_diff(reach.start) - self.instance.rows[row].length as u64,
                self.instance.windows(row).iter().map(|window| self.instance.classes(window).len()).sum::<usize>(),
                Reverse(row),
            )
        };
        rows.sort_by_cached_key(freedom);

        let mut thinning = Thinning::new(rows);
        for rounds in [QUICK_ROUNDS, u32::MAX] {
            thinning.pass(1, |kept| Fit::of(&self.attempt(kept, rounds)), self.watch);
        }
        let is_minimal = thinning.undecided.is_empty();
        let mut rows = thinning.into_members();
        rows.sort_unstable();
        Core { rows, is_minimal }
    }

    /// Takes conflicts out of `rows`. Returns them, and whether the rest are proved to fit.
    fn extract(&self, rows: &mut Vec<usize>, most: usize, rounds: u32) -> (Vec<Core>, bool) {
        let mut cores = Vec::new();
        loop {
            let Trouble { rows: part, span } = match self.attempt(rows, rounds) {
                Attempt::Impossible(answer) if cores.len() < most => {
                    answer.trouble.unwrap_or(Trouble { rows: (0..answer.plan.len()).collect(), span: None })
                }
                other => return (cores, matches!(other, Attempt::Found(_))),
            };
            let tried = self.with_copies(rows);
            let part: Vec<usize> =
                part.into_iter().map(|index| tried[index]).filter(|&row| !self.instance.is_copy(row)).collect();
            let core = self.thin(match span {
                Some(span) => self.narrow(part, span),
                None => part,
            });
            rows.retain(|row| core.rows.binary_search(row).is_err());
            cores.push(core);
            if self.watch.is_over() {
                return (cores, rows.is_empty());
            }
        }
    }
}

/// A conflict for each required row that has no place even alone. A series has one for each row that is to blame.
pub(super) fn alone(request: &impl Request, model: &Model) -> Vec<Conflict> {
    let (mut told_rows, mut told_series, mut conflicts) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for (row, reason) in model.unplaceable.iter().filter(|(row, _)| request.terms(*row).required) {
        let is_new = match *reason {
            Reason::Series { row: other } => !request.terms(other).required && told_rows.insert(other),
            Reason::NoCommonResource => told_series.insert(request.links_of(*row).series),
            _ => true,
        };
        let (starts, ends) = (request.openings(*row).map(|w| w.earliest), request.openings(*row).map(|w| w.deadline));
        conflicts.extend(is_new.then(|| Conflict {
            rows: vec![*row],
            rules: Vec::new(),
            minimal: true,
            span: Span { start: starts.min().unwrap_or(0), end: ends.max().unwrap_or(0) },
            resources: Vec::new(),
            people: if let Reason::Busy { people } = reason { people.clone() } else { Vec::new() },
            cause: Cause::Unplaceable(reason.clone()),
        }));
    }
    conflicts
}

/// The conflicts of a problem that is impossible, in order of time, and whether there may be more.
pub(crate) fn find(request: &impl Request, model: &Model, whole_watch: &Watch) -> (Vec<Conflict>, bool) {
    let (instance, mut conflicts) = (&model.instance, alone(request, model));
    let watch = &whole_watch.share_if(instance.links.is_some(), SHARE_BEFORE_PEOPLE);
    let required: Vec<usize> = instance.jobs().filter(|&row| instance.rows[row].required).collect();
    let mut rows = required.clone();
    rows.sort_by_cached_key(|&row| instance.reach(row).start);
    let (finder, mut cores, mut stretch) = (Finder { instance, watch }, Vec::new(), FIRST_STRETCH);
    while stretch < rows.len() {
        let mut stretches: Vec<Vec<usize>> = rows.chunks(stretch).map(<[usize]>::to_vec).collect();
        for batch in stretches.chunks_mut(STRETCHES_AT_A_TIME).take_while(|_| !watch.is_over()) {
            let most = MOST_CONFLICTS.saturating_sub(cores.len()) / batch.len();
            if most > 0 {
                cores.par_extend(batch.par_iter_mut().flat_map_iter(|rows| finder.extract(rows, most, QUICK_ROUNDS).0));
            }
        }
        rows = stretches.concat();
        stretch *= STRETCH_GROWTH;
    }
    let mut is_complete = false;
    if !watch.is_over() {
        let last;
        (last, is_complete) = finder.extract(&mut rows, MOST_CONFLICTS.saturating_sub(cores.len()), u32::MAX);
        cores.extend(last);
    }
    if cores.is_empty() && conflicts.is_empty() {
        cores.push(Core { rows: required, is_minimal: false });
    }
    let describe = |core: Core| cause::describe(request, model, &core.rows, core.is_minimal, whole_watch);
    conflicts.par_extend(cores.into_par_iter().map(describe));
    conflicts.sort_by_key(|conflict| (conflict.span, conflict.rows[0]));
    (conflicts, !is_complete)
}
