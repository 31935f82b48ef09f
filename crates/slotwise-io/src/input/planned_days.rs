//! The days on which something could start. Rules for everyone hold on each, and runs of days lie within them.

use super::{Input, Problem};
use crate::{Error, limits};
use slotwise::{Closure, Days, Per, Rule, Span, Stock};
use std::collections::{BTreeMap, BTreeSet};

/// Empty unless a rule needs them, since later deadlines are then no remedy.
pub(super) fn of(input: &Input, days: &Days, rules: &[Rule]) -> Result<Vec<i64>, Error> {
    let counts_empty_periods = rules.iter().any(|rule| rule.everyone && rule.per != Per::Plan);
    // A run that reaches beyond the plan has fewer rows, which only a most that must hold does not mind.
    let minds_the_ends = |rule: &Rule| rule.weight.is_some() || rule.groups.iter().any(|group| group.least.is_some());
    let counts_runs = rules.iter().any(|rule| rule.per == Per::RunningDays && minds_the_ends(rule));
    let reaches = reaches(input, days);
    let length =
        reaches.iter().map(|(first, last)| last.saturating_sub(*first).saturating_add(1)).fold(0, i64::saturating_add);
    if counts_empty_periods && length > limits::PLANNED_DAYS {
        let message = "a rule for everyone would hold on more than 3,660 days";
        return Err(Error::new("--rules", message, "end the plan sooner with --to"));
    } else if !(counts_empty_periods || counts_runs) || length > limits::PLANNED_DAYS {
        return Ok(Vec::new());
    }

    let slots = input.rulebook().and_then(|rulebook| rulebook.slots.as_ref());
    let closed = input.stock().map(Closed::new);
    let is_planned = |&day: &i64| {
        let whole = Span {
            start: days.midnight(day).max(input.horizon.start),
            end: days.midnight(day + 1).min(input.horizon.end),
        };
        let mut times = slots.map_or(vec![whole], |slots| slots.during(Some(days), whole));
        times.retain(|time| time.start >= whole.start);
        times.into_iter().any(|time| closed.as_ref().is_none_or(|closed| closed.leaves_room(time)))
    };
    Ok(reaches.into_iter().flat_map(|(first, last)| first..=last).filter(is_planned).collect())
}

/// The first and the last day of each stretch in which some row may start, in order.
fn reaches(input: &Input, days: &Days) -> Vec<(i64, i64)> {
    let is_fit = matches!(input.problem, Problem::Fit(_));
    let spans =
        (0..input.len()).flat_map(|item| input.windows(item)).map(|(span, _)| span).filter(|own| own.start < own.end);
    let of_span = |own: Span| (days.day_of(own.start), days.day_of(if is_fit { own.end - 1 } else { own.start }));
    let mut reaches = Vec::from_iter(spans.map(of_span).collect::<BTreeSet<_>>());
    reaches.dedup_by(|next, kept| (next.0 <= kept.1).then(|| kept.1 = kept.1.max(next.1)).is_some());
    reaches
}

/// The closures of all resources and of each, as those that occur once and those that come round.
struct Closed<'a> {
    stock: &'a Stock,
    of_resource: BTreeMap<Option<usize>, [Vec<&'a Closure>; 2]>,
}

impl<'a> Closed<'a> {
    fn new(stock: &'a Stock) -> Self {
        let mut of_resource = BTreeMap::<_, [Vec<&Closure>; 2]>::new();
        let repeating = stock.repeating.iter().flat_map(|rule| &rule.closures).map(|closure| (1, closure));
        for (kind, closure) in stock.closures.iter().map(|closure| (0, closure)).chain(repeating) {
            of_resource.entry(closure.resource).or_default()[kind].push(closure);
        }
        Self { stock, of_resource }
    }

    /// Whether some resource is open for some of the time.
    fn leaves_room(&self, time: Span) -> bool {
        let mut units = (0..self.stock.resources.len()).filter(|&own| self.stock.resources[own].pool.is_none());
        units.any(|resource| {
            let reopenings = std::iter::successors(Some(time.start), |&from| {
                self.reopening(resource, from).filter(|_| from < time.end)
            });
            reopenings.last() < Some(time.end)
        })
    }

    /// The end of a closure that holds at this moment.
    fn reopening(&self, resource: usize, start: i64) -> Option<i64> {
        let moment = Span { start, end: start.saturating_add(1) };
        [None, Some(resource)].iter().filter_map(|owner| self.of_resource.get(owner)).find_map(|[once, repeating]| {
            let once = once.iter().map(|closure| closure.span).find(|span| (span.start..span.end).contains(&start));
            let occurrence = |closure: &&Closure| self.stock.repeating.as_ref()?.first_during(closure, moment);
            once.or_else(|| repeating.iter().find_map(occurrence)).map(|span| span.end)
        })
    }
}
