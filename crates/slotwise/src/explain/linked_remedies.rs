//! Remedies for linked rows. More resources do not help where a person is the limit, so the rows are first solved with
//! resources to spare. The fewest of those are one remedy, and the people who keep the rest out are another.

use super::excerpt;
use crate::model::build::{Detail, Model};
use crate::model::seating;
use crate::problem::fit;
use crate::problem::request::Request;
use crate::search::{self, Attempt, Effort, fewest_resources};
use crate::support::limits::Watch;
use crate::{Change, Error, Placement, Remedy, check};
use std::collections::{BTreeMap, BTreeSet};

/// No more copies are tried than this in all, and where each must be a class of its own, than this.
const MOST_COPIES: [usize; 2] = [200_000, 4_000];
/// Placing a row may send others to times that are full, so each resource is copied this many times more often than
/// the rows that are left out have units.
const SPARE_COPIES: usize = 2;
/// A problem of up to this many rows gets its remedies even when the time is up.
const MOST_ROWS_IN_OVERTIME: usize = 5_000;
/// The share of the time for each step that others follow.
const SHARE: f64 = 0.4;
/// The effort for whether everything still fits with one more person's rows. If that stays open, they count as short.
const ROUNDS: u32 = 6;

/// `best` is a plan to start from.
pub(super) fn find(request: &impl Request, best: &[Placement], watch: &Watch) -> Result<Vec<Remedy>, Error> {
    // Each step builds a model, which on a large problem takes long enough to notice.
    let is_too_late = || request.len() > MOST_ROWS_IN_OVERTIME && watch.is_over();
    if is_too_late() {
        return Ok(Vec::new());
    }
    let (mut roomy, people) = excerpt::of(request, 0..request.len());
    let (stocked, (originals, copies_each)) = (roomy.stock.resources.len(), spare_copies(&roomy, best));
    excerpt::add_copies(&mut roomy, &originals);
    let model = Model::new(&roomy, Detail::default());
    let hint = model.seats(&roomy, best.iter().copied());
    let Attempt::Found(most) = search::best_plan(&model.instance, Some(hint), Effort::FULL, &watch.share(SHARE)) else {
        return Ok(Vec::new());
    };
    if is_too_late() {
        return Ok(Vec::new());
    }

    let is_stocked = |member: &&u32| (**member as usize) < stocked;
    let free: Vec<u32> = model.members.iter().map(|members| members.iter().filter(is_stocked).count() as u32).collect();
    let has_all = most.plan.len() == most.plan.iter().flatten().count() && model.unplaceable.is_empty();
    let (plan, fewest) = fewest_resources::solve(&model.instance, &free, most.plan, &watch.share_if(!has_all, SHARE));
    let placements = model.placements(&roomy, &plan);
    check::fit::check(&roomy, &placements)?.accepted()?;
    let mut copies = BTreeMap::<usize, usize>::new();
    for ((members, peak), free) in model.members.iter().zip(seating::peaks(&model.instance, &plan)).zip(free) {
        for &copy in members.iter().filter(|member| !is_stocked(member)).take(peak.saturating_sub(free) as usize) {
            *copies.entry(originals[copy as usize - stocked]).or_default() += 1;
        }
    }
    let beyond_help = missing(&roomy, &placements);

    let mut remedies = Vec::new();
    if !copies.is_empty() {
        let least = copies.values().sum::<usize>() <= (fewest as usize).min(copies_each + 1);
        remedies.push(Remedy {
            change: Change::ExtraResources(copies.into_iter().collect()),
            least,
            beyond_help: beyond_help.clone(),
        });
    }
    if !is_too_late()
        && let Some(mut remedy) = short_of_time(&roomy, &placements, &beyond_help, watch)?
    {
        if let Change::MoreTime(short) = &mut remedy.change {
            short.iter_mut().for_each(|person| *person = people[*person]);
            short.sort_unstable();
        }
        remedy.least &= most.proved;
        remedies.push(remedy);
    }
    Ok(remedies)
}

fn missing(problem: &fit::Problem, plan: &[Placement]) -> Vec<usize> {
    (0..problem.jobs.len()).filter(|row| plan.binary_search_by_key(row, |placed| placed.row).is_err()).collect()
}

/// The resources to copy, each as often as it is copied, and how often that is.
fn spare_copies(problem: &fit::Problem, best: &[Placement]) -> (Vec<usize>, usize) {
    let unlinked = fit::Problem { links: Vec::new(), ..problem.clone() };
    let kinds = Model::new(&unlinked, Detail::default()).members;
    let bundle = |row: usize| (problem.links_of(row).series.ok_or(row), problem.links_of(row).quantity);
    let left_out: BTreeSet<_> = missing(problem, best).into_iter().map(bundle).collect();
    let units = left_out.iter().fold(0usize, |units, own| units.saturating_add(own.1));
    let most = MOST_COPIES[usize::from(problem.links.iter().any(|links| links.series.is_some()))];
    let each = units.saturating_mul(SPARE_COPIES).min(most.div_ceil(kinds.len().max(1)));
    (kinds.iter().flat_map(|members| std::iter::repeat_n(members[0] as usize, each)).collect(), each)
}

/// A set of people without whom everything fits that could, and in which each is needed.
fn short_of_time(
    roomy: &fit::Problem,
    plan: &[Placement],
    left_out: &[usize],
    watch: &Watch,
) -> Result<Option<Remedy>, Error> {
    let suspects: BTreeSet<usize> = left_out.iter().flat_map(|&row| &roomy.links_of(row).who).copied().collect();
    let mut short: Vec<usize> = excerpt::people_who_matter(roomy);
    short.retain(|person| suspects.contains(person));
    let solve = |short: &[usize]| {
        let problem = excerpt::with_people(roomy, |person| !short.contains(&person));
        let model = Model::new(&problem, Detail::default());
        let start = search::trimmed(&model.instance, model.seats(&problem, plan.iter().copied()));
        let attempt = search::place_all(model.instance.clone(), Some(start), ROUNDS, watch);
        let beyond_help: Vec<usize> = model.unplaceable.iter().map(|entry| entry.0).collect();
        match attempt {
            Attempt::Found(answer) => {
                check::fit::check(&problem, &model.placements(&problem, &answer.plan))?.accepted()?;
                Ok((Some(true), beyond_help))
            }
            other => Ok::<_, Error>((matches!(other, Attempt::Impossible(_)).then_some(false), beyond_help)),
        }
    };
    let (Some(true), beyond_help) = (if short.is_empty() { (None, Vec::new()) } else { solve(&short)? }) else {
        return Ok(None);
    };
    let (mut least, mut next) = (true, 0);
    while next < short.len() && !watch.is_over() {
        let person = short.remove(next);
        let (fits, unplaceable) = solve(&short)?;
        if fits != Some(true) || unplaceable.len() > beyond_help.len() {
            short.insert(next, person);
            least &= fits.is_some() || unplaceable.len() > beyond_help.len();
            next += 1;
        }
    }
    let least = least && next == short.len();
    Ok((!short.is_empty()).then_some(Remedy { change: Change::MoreTime(short), least, beyond_help }))
}
