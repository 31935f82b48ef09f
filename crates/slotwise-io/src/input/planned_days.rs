//! The days on which something could start. Rules for everyone hold on each, and runs of days lie within them.

use super::Input;
use crate::{Error, limits};
use slotwise::{Closure, Days, Measure, Per, Rule, Span, Stock, Times};
use std::collections::{BTreeMap, BTreeSet};

/// Empty unless a rule needs them, since later deadlines are then no remedy. Rules for everyone in each slot or named
/// period are kept to the slots that can be used.
pub(super) fn of(input: &Input, days: &Days, rules: &mut [Rule]) -> Result<Vec<i64>, Error> {
    let counts_empty_periods = rules.iter().any(|rule| rule.everyone && rule.per != Per::Plan);
    // A run that reaches beyond the plan has fewer rows, which only a plain most that must hold does not mind.
    let minds_the_ends = |rule: &Rule| {
        rule.weight.is_some()
            || matches!(rule.measure, Measure::Spread | Measure::SpreadOfTime)
            || rule.groups.iter().any(|group| group.least.is_some())
    };
    if !counts_empty_periods && !rules.iter().any(|rule| rule.per == Per::RunningDays && minds_the_ends(rule)) {
        return Ok(Vec::new());
    }
    // Tables that are read as they stand have no period that does not count.
    let listed_time = input.time_of_named_days();
    let starts = listed_time.map_or_else(|| possible_starts(input), |whole| vec![whole]);
    let mut reaches = Vec::from_iter(starts.iter().map(|own| [own.start, own.end - 1].map(|time| days.day_of(time))));
    reaches.dedup_by(|next, kept| (next[0] <= kept[1]).then(|| kept[1] = next[1]).is_some());
    let length = reaches.iter().map(|[first, last]| i128::from(*last) - i128::from(*first) + 1).sum::<i128>();
    if length > i128::from(limits::PLANNED_DAYS) {
        let message = "a rule for everyone would hold on more than 3,660 days";
        let ends = vec![reaches[0][0], reaches[reaches.len() - 1][1]];
        return Some(ends)
            .filter(|_| !counts_empty_periods)
            .ok_or_else(|| Error::new("--rules", message, "end the plan sooner with --to"));
    }

    let slots = input.rulebook().and_then(|rulebook| rulebook.slots.as_ref());
    let closed = input.stock().filter(|_| listed_time.is_none()).map(Closed::new);
    let (mut planned, mut usable_slots, mut has_idle_slots) = (Vec::new(), Vec::new(), false);
    for day in reaches.into_iter().flat_map(|[first, last]| first..=last) {
        let whole = Span { start: days.midnight(day), end: days.midnight(day + 1) };
        let later = &starts[starts.partition_point(|own| own.end <= whole.start)..];
        let own_starts = || later.iter().take_while(|own| own.start < whole.end);
        let is_open = |time: Span| closed.as_ref().is_none_or(|closed| closed.leaves_room(time));
        let is_planned = if let Some(slots) = slots {
            let is_usable =
                |slot: &Span| own_starts().any(|own| (own.start..own.end).contains(&slot.start)) && is_open(*slot);
            let (usable, idle): (Vec<Span>, Vec<Span>) = slots
                .during(Some(days), whole)
                .into_iter()
                .filter(|slot| slot.start >= whole.start)
                .partition(is_usable);
            has_idle_slots |= !idle.is_empty();
            usable_slots.extend(&usable);
            !usable.is_empty()
        } else {
            own_starts().any(|own| is_open(Span { start: own.start.max(whole.start), end: own.end.min(whole.end) }))
        };
        planned.extend(is_planned.then_some(day));
    }
    let is_by_slots = |rule: &&mut Rule| has_idle_slots && rule.everyone && matches!(rule.per, Per::Slot | Per::Period);
    for rule in rules.iter_mut().filter(is_by_slots) {
        let within = |&slot: &Span| {
            let own = rule.during.as_ref().map_or(vec![slot], |during| during.during(Some(days), slot));
            own.into_iter().map(move |own| Span { start: own.start.max(slot.start), end: own.end.min(slot.end) })
        };
        rule.during = Some(Times::new(usable_slots.iter().flat_map(within).collect(), Vec::new(), Vec::new()));
    }
    Ok(planned)
}

/// The stretches of time in which the windows let some row start, in order and apart.
fn possible_starts(input: &Input) -> Vec<Span> {
    let of_item = |item: usize| {
        let starts =
            move |(window, _): (Span, _)| Span { end: window.end.saturating_sub(input.duration(item) - 1), ..window };
        input.windows(item).into_iter().map(starts).filter(|own| own.start < own.end)
    };
    let mut starts = Vec::from_iter((0..input.len()).flat_map(of_item).collect::<BTreeSet<Span>>());
    starts.dedup_by(|next, kept| (next.start <= kept.end).then(|| kept.end = kept.end.max(next.end)).is_some());
    starts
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
