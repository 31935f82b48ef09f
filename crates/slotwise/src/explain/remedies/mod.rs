//! The least change of each kind that places everything. Each is [made](change), and the changed problem is solved.
//!
//! More resources do not help where a person is the limit, so the rows are first solved without rules and with
//! resources to spare. The fewest of those are one remedy, and the people who keep the rest out are another, if they
//! hold under the rules too. Every other change is a *dial*, which is turned until everything fits.

mod change;
mod copies;
mod dials;
mod extra_resources;
mod more_time;
mod roomy;

use crate::problem::fit::Problem;
use crate::solve::task::Prepared;
use crate::support::limits::Watch;
use crate::workers::instances::quick_plan;
use crate::{Change, Placement, Remedy};
use dials::Trials;
use roomy::Roomy;

/// The share of the time for each step that others follow.
const SHARE_OF_A_STEP: f64 = 0.4;
const SHARE_BEFORE_DIALS: f64 = 0.7;
/// A linked problem of up to this many rows gets its remedies even when the time is up. Each step builds a model.
const MOST_ROWS_IN_OVERTIME: usize = 5_000;

/// `plan` is one to start from.
pub(crate) fn find(problem: &Prepared, plan: Option<&[Placement]>, watch: &Watch) -> Vec<Remedy> {
    let jobs = problem.request.as_jobs();
    let trials = Trials { problem: &jobs, hint: plan.unwrap_or_default(), is_plain: problem.is_plain() };
    let mut dials = dials::of(problem, &jobs);
    let mut remedies = Vec::new();
    if problem.has_only_rules() {
        remedies = without_rules(problem, &jobs, plan, &watch.share_if(!dials.is_empty(), SHARE_BEFORE_DIALS));
    }
    let lacks_copies = !problem.is_plain() && remedies.iter().all(|remedy| !is_of_copies(remedy));
    let kinds = lacks_copies.then(|| copies::Kinds::new(&jobs));
    dials.extend(kinds.iter().flat_map(copies::Kinds::dials));

    let turned = trials.turn(dials, &watch.share_if(lacks_copies, SHARE_BEFORE_DIALS));
    let (of_copies, others): (Vec<Remedy>, Vec<Remedy>) = turned.into_iter().partition(is_of_copies);
    remedies.extend(others);
    if let Some(kinds) = kinds {
        remedies.extend(kinds.fewest(&trials, of_copies, remedies.is_empty(), watch));
    }
    // Of several resources to enlarge, the one that needs the least is told.
    remedies.sort_by_key(|remedy| match remedy.change {
        Change::LooserRule { .. } => (0, 0),
        Change::LargerResource { by, .. } => (1, by),
        Change::ExtraResources(_) => (2, 0),
        Change::MoreTime(_) => (3, 0),
        Change::LaterDeadlines(_) => (4, 0),
    });
    let is_enlargement = |remedy: &Remedy| matches!(remedy.change, Change::LargerResource { .. });
    remedies.dedup_by(|next, kept| is_enlargement(next) && is_enlargement(kept));
    remedies
}

fn is_of_copies(remedy: &Remedy) -> bool {
    matches!(remedy.change, Change::ExtraResources(_))
}

/// What is least without the rules is least with them, if it does at all.
fn without_rules(problem: &Prepared, jobs: &Problem, plan: Option<&[Placement]>, watch: &Watch) -> Vec<Remedy> {
    let request = problem.relaxed();
    let model = problem.model();
    let is_too_late = || request.is_linked() && request.len() > MOST_ROWS_IN_OVERTIME && watch.is_over();
    if is_too_late() {
        return Vec::new();
    }
    let seats =
        plan.map_or_else(|| quick_plan(&model.instance, watch), |plan| model.seats(request, plan.iter().copied()));
    let Some(roomy) = Roomy::new(request, model, seats, &watch.share(SHARE_OF_A_STEP)).filter(|_| !is_too_late())
    else {
        return Vec::new();
    };

    let may_lack_time = request.is_linked() && !roomy.left_out().is_empty();
    let mut remedies =
        Vec::from_iter(extra_resources::find(jobs, &roomy, &watch.share_if(may_lack_time, SHARE_OF_A_STEP)));
    if may_lack_time && !is_too_late() {
        remedies.extend(more_time::find((!problem.is_plain()).then_some(jobs), &roomy, watch));
    }
    remedies
}
