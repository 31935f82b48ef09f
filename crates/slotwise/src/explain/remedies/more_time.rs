//! A set of people without whom everything fits that could, and in which each is needed.

use super::change;
use super::extra_resources::ROUNDS_UNDER_RULES;
use super::roomy::Roomy;
use crate::explain::excerpt;
use crate::explain::question::{self, Fit};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::support::limits::Watch;
use crate::{Change, Remedy};

/// The effort for whether everything still fits with one more person's rows. If that stays open, they count as short.
const ROUNDS: u32 = 6;

/// `ruled` is the user's problem, if `roomy` lacks rules that it has.
pub(super) fn find(ruled: Option<&Problem>, roomy: &Roomy, watch: &Watch) -> Option<Remedy> {
    let suspects = distinct(roomy.left_out().into_iter().flat_map(|row| &roomy.problem.links_of(row).who));
    let mut short = excerpt::people_who_matter(&roomy.problem);
    short.retain(|person| suspects.binary_search(&person).is_ok());
    (!short.is_empty()).then_some(())?;

    let start = roomy.model.placements(&roomy.problem, &roomy.plan);
    let without = |short: &[usize]| excerpt::with_people(&roomy.problem, |person| !short.contains(&person));
    let beyond_help = question::unplaceable(&without(&short), watch);
    let fit_without = |short: &[usize]| question::all_fit(without(short), &beyond_help, &start, ROUNDS, watch);
    (fit_without(&short) == Fit::Yes).then_some(())?;

    let mut least = roomy.is_most;
    let mut needed = 0;
    while needed < short.len() && !watch.is_over() {
        let person = short.remove(needed);
        let fit = fit_without(&short);
        if fit != Fit::Yes {
            short.insert(needed, person);
            least &= fit == Fit::No;
            needed += 1;
        }
    }
    (!short.is_empty()).then_some(())?;

    let change = Change::MoreTime(distinct(short.iter().map(|&person| roomy.people[person])));
    if let Some(problem) = ruled {
        let mut changed = change::applied(problem, &change)?;
        change::add_copies(&mut changed, &roomy.copies);
        (question::all_fit(changed, &beyond_help, &start, ROUNDS_UNDER_RULES, watch) == Fit::Yes).then_some(())?;
    }
    Some(Remedy { change, least: least && needed == short.len(), beyond_help })
}
