//! The least change that places everything. Each remedy is applied, and its plan passes the checker.
//!
//! More resources do not help where a person is the limit, so the rows are first solved with resources to spare. The
//! fewest of those are one remedy, and the people who keep the rest out are another.

mod extra_resources;
pub(crate) mod later_deadlines;
mod more_time;
mod roomy;

use crate::model::Model;
use crate::model::Plan;
use crate::problem::request::Request;
use crate::search;
use crate::support::limits::Watch;
use crate::{Error, Remedy};
use roomy::Roomy;

/// The share of the time for each step that others follow.
const SHARE_OF_A_STEP: f64 = 0.4;
/// A linked problem of up to this many rows gets its remedies even when the time is up. Each step builds a model.
const MOST_ROWS_IN_OVERTIME: usize = 5_000;

/// The remedies that both verbs have. `best` is a plan to start from.
pub(crate) fn find(
    request: &impl Request,
    model: &Model,
    best: Option<Plan>,
    watch: &Watch,
) -> Result<Vec<Remedy>, Error> {
    let is_too_late = || request.is_linked() && request.len() > MOST_ROWS_IN_OVERTIME && watch.is_over();
    if is_too_late() {
        return Ok(Vec::new());
    }
    let plan = best.unwrap_or_else(|| search::quick_plan(&model.instance, watch));
    let Some(roomy) = Roomy::new(request, model, plan, &watch.share(SHARE_OF_A_STEP)).filter(|_| !is_too_late()) else {
        return Ok(Vec::new());
    };

    let may_lack_time = request.is_linked() && !roomy.left_out().is_empty();
    let mut remedies =
        Vec::from_iter(extra_resources::find(request, &roomy, &watch.share_if(may_lack_time, SHARE_OF_A_STEP))?);
    if may_lack_time && !is_too_late() {
        remedies.extend(more_time::find(&roomy, watch)?);
    }
    Ok(remedies)
}
