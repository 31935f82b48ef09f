//! A set of people without whom everything fits that could, and in which each is needed.

use super::roomy::Roomy;
use crate::explain::excerpt::{self, Fit};
use crate::model::{Detail, Model};
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::{Change, Error, Remedy};
use std::collections::BTreeSet;

/// The effort for whether everything still fits with one more person's rows. If that stays open, they count as short.
const ROUNDS: u32 = 6;

pub(super) fn find(roomy: &Roomy, watch: &Watch) -> Result<Option<Remedy>, Error> {
    let left_out = roomy.left_out();
    let suspects: BTreeSet<&usize> = left_out.iter().flat_map(|&row| &roomy.problem.links_of(row).who).collect();
    let mut short = excerpt::people_who_matter(&roomy.problem);
    short.retain(|person| suspects.contains(person));
    if short.is_empty() {
        return Ok(None);
    }

    let start = roomy.model.placements(&roomy.problem, &roomy.plan);
    let without = |short: &[usize]| excerpt::with_people(&roomy.problem, |person| !short.contains(&person));
    let unplaceable = Model::new(&without(&short), Detail::default()).unplaceable;
    let beyond_help: Vec<usize> = unplaceable.into_iter().map(|(row, _)| row).collect();
    let fit_without = |short: &[usize]| excerpt::fit_all_but(&without(short), beyond_help.len(), &start, ROUNDS, watch);
    if fit_without(&short)? != Fit::Yes {
        return Ok(None);
    }

    let (mut least, mut needed) = (roomy.is_most, 0);
    while needed < short.len() && !watch.is_over() {
        let person = short.remove(needed);
        let fit = fit_without(&short)?;
        if fit != Fit::Yes {
            short.insert(needed, person);
            least &= fit == Fit::No;
            needed += 1;
        }
    }
    least &= needed == short.len();

    let mut people: Vec<usize> = short.into_iter().map(|person| roomy.people[person]).collect();
    people.sort_unstable();
    Ok((!people.is_empty()).then_some(Remedy { change: Change::MoreTime(people), least, beyond_help }))
}
