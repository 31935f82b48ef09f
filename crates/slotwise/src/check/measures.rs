//! Each measure straight from its definition, for the rows of one group in one period.

use super::sequences;
use super::uses::{Finding, Use, hull};
use crate::problem::periods::Division;
use crate::support::{self, max_tree::MaxTree};
use crate::{Closure, Group, Measure, Rule, Rulebook, Span, Stock, Time};
use std::collections::BTreeSet;

/// Beyond so many broken pairs in one group and period, one finding stands for all.
const MOST_PAIRS_LISTED: usize = 20;

/// The closures of one owner: those that happen once, and one occurrence of each that repeats.
#[derive(Clone, Default)]
struct Owned {
    once: Vec<Span>,
    repeating: Vec<Span>,
}

pub(super) struct Closed {
    for_all: Owned,
    /// With those of its parts, and of the person that it is.
    of_resource: Vec<Owned>,
    resources_of_people: Vec<Option<usize>>,
    slots_overlap: bool,
}

impl Closed {
    pub fn new(stock: &Stock, rulebook: &Rulebook) -> Self {
        let of_resource = vec![Owned::default(); stock.resources.len()];
        let mut closed = Self {
            for_all: Owned::default(),
            of_resource,
            resources_of_people: stock.resources_of_people(),
            slots_overlap: rulebook.slots_overlap(),
        };
        for closure in &stock.closures {
            closed.of(closure).once.push(closure.span);
        }
        for closure in stock.repeating.iter().flat_map(|repeating| &repeating.closures) {
            closed.of(closure).repeating.push(closure.span);
        }
        let given = closed.of_resource.clone();
        for (whole, (resource, owned)) in stock.resources.iter().zip(&mut closed.of_resource).enumerate() {
            let parts = if resource.parts.is_empty() { Vec::new() } else { stock.with_parts(whole) };
            let of_parts = parts.iter().skip(1).map(|&part| (&given[part].once, &given[part].repeating));
            let person = resource.person.map(|person| &stock.people[person]);
            for (once, repeating) in of_parts.chain(person.map(|person| (&person.busy, &person.repeating))) {
                owned.once.extend(once);
                owned.repeating.extend(repeating);
            }
        }
        closed
    }

    fn of(&mut self, closure: &Closure) -> &mut Owned {
        closure.resource.map_or(&mut self.for_all, |resource| &mut self.of_resource[resource])
    }
}

/// What `spans` leave of `whole`.
fn outside(spans: Vec<Span>, whole: Span) -> Vec<Span> {
    let (mut rest, mut from) = (Vec::new(), whole.start);
    for span in Span::joined(spans).into_iter().chain([Span { start: whole.end, ..whole }]) {
        rest.extend(Some(Span { start: from, end: span.start.min(whole.end) }).filter(|own| own.start < own.end));
        from = from.max(span.end);
    }
    rest
}

fn distinct<T: Ord>(keys: impl Iterator<Item = T>) -> i64 {
    keys.collect::<BTreeSet<_>>().len() as i64
}

fn total(amounts: impl Iterator<Item = i64>) -> i64 {
    amounts.fold(0, i64::saturating_add)
}

pub(super) struct Reckoner<'a> {
    pub rulebook: &'a Rulebook,
    pub stock: &'a Stock,
    pub closed: &'a Closed,
    pub rule: &'a Rule,
    pub group: &'a Group,
    pub division: Division,
}

impl Reckoner<'_> {
    /// `uses` are in order of time, and there is at least one.
    pub fn findings(&self, uses: &[Use]) -> Vec<Finding> {
        let days = || uses.chunk_by(|a, b| a.day == b.day);
        let measured = match self.rule.measure {
            Measure::Rows | Measure::Time | Measure::Spread | Measure::SpreadOfTime => self.load(uses),
            Measure::Days => days().count() as i64,
            Measure::Starts => distinct(uses.iter().map(|own| own.held.start)),
            Measure::Resources => distinct(uses.iter().flat_map(|own| own.resources)),
            Measure::AtOnce => most_at_once(uses),
            Measure::Idle => total(days().map(|on_day| self.idle(on_day))),
            Measure::LateStart => total(days().map(|on_day| {
                let Use { held: Span { start: first, .. }, venue, .. } = on_day[0];
                self.free(Span { start: self.rulebook.beginning(self.division, first, venue), end: first })
            })),
            Measure::Stretch => {
                return self
                    .runs(uses)
                    .into_iter()
                    .filter_map(|run| self.finding(run, self.length(hull(run))))
                    .collect();
            }
            Measure::Pause => return self.pauses(uses),
            Measure::Apart => {
                return self.pairs(
                    uses,
                    |a, b| self.length(Span { start: a.held.end, end: b.held.start }),
                    |a, b| self.length(Span { start: b.held.end, end: a.held.start }),
                );
            }
            Measure::DaysApart => return self.pairs(uses, |a, b| b.day.saturating_sub(a.day), |_, _| 0),
            Measure::BackToBack => return self.touching_pairs(uses),
            Measure::OutOfOrder => return self.disorder(uses).into_iter().collect(),
            Measure::Spare => return uses.iter().flat_map(|own| self.spare(own)).collect(),
            Measure::Different => distinct(uses.iter().filter_map(|own| own.value)),
            Measure::Changes => sequences::runs_of_values(uses).len().saturating_sub(1) as i64,
            Measure::InARow => {
                let runs = sequences::runs(uses, self.rule.of.is_some()).into_iter();
                let broken = runs.filter(|&(_, length)| self.excess(length) > 0);
                return broken.map(|(run, length)| Finding::of(&run, length, self.excess(length))).collect();
            }
            Measure::Span => self.length(hull(uses)),
            Measure::DailyChanges => {
                total(days().map(|on_day| sequences::runs_of_values(on_day).len().saturating_sub(1) as i64))
            }
            Measure::Gaps => self.idle(uses),
            Measure::TimeInUse => total(
                Span::joined(uses.iter().map(|own| own.held).collect())
                    .into_iter()
                    .map(|span| self.length_during(span)),
            ),
        };
        self.finding(uses, measured).into_iter().collect()
    }

    /// For a period without rows, which has no run, pause or pair.
    pub fn of_nothing(&self, span: Span) -> Option<Finding> {
        use Measure::{Apart, BackToBack, DaysApart, InARow, Pause, Spare, Stretch};
        let has_a_figure =
            !matches!(self.rule.measure, Stretch | Pause | Apart | DaysApart | BackToBack | Spare | InARow);
        (has_a_figure && self.units(0) > 0).then(|| Finding {
            rows: Vec::new(),
            span,
            measured: Some(0),
            units: self.units(0),
            values: Vec::new(),
        })
    }

    /// Their number, or their time if the measure is one.
    pub fn load(&self, uses: &[Use]) -> i64 {
        match self.rule.measure {
            Measure::Time | Measure::SpreadOfTime => total(uses.iter().map(|own| self.time_counted(own))),
            _ => uses.len() as i64,
        }
    }

    fn excess(&self, measured: i64) -> i64 {
        let below = self.group.least.map_or(0, |least| least.saturating_sub(measured));
        self.group.most.map_or(0, |most| measured.saturating_sub(most)).max(below).max(0)
    }

    fn units(&self, measured: i64) -> i64 {
        self.excess(measured).unsigned_abs().div_ceil(self.rule.unit as u64) as i64
    }

    pub fn finding(&self, uses: &[Use], measured: i64) -> Option<Finding> {
        (self.units(measured) > 0).then(|| Finding::of(uses, measured, self.units(measured)))
    }

    fn slots_from(&self, span: Span) -> Vec<Span> {
        let slots = self.rulebook.slots.iter().flat_map(|slots| slots.during(self.rulebook.days.as_ref(), span));
        slots.filter(|slot| slot.start >= span.start).collect()
    }

    /// In ticks, or in the slots that begin within it. It is below 0 if the span ends before it starts.
    fn length(&self, span: Span) -> i64 {
        if !self.rule.is_in_slots {
            span.end.saturating_sub(span.start)
        } else if span.start <= span.end {
            self.slots_from(span).len() as i64
        } else {
            -(self.slots_from(Span { start: span.end, end: span.start }).len() as i64)
        }
    }

    fn time_counted(&self, own: &Use) -> i64 {
        let span = Span { start: own.held.start, end: if self.rule.is_in_slots { own.held.end } else { own.end } };
        self.length_during(span)
    }

    fn length_during(&self, span: Span) -> i64 {
        let Some(during) = &self.rule.during else { return self.length(span) };
        let parts = Span::joined(during.during(self.rulebook.days.as_ref(), span));
        total(parts.into_iter().map(|part| self.length(part.overlap(span))))
    }

    fn spelled_out(&self, once: &[Span], repeating: &[Span], span: Span) -> Vec<Span> {
        let mut spans: Vec<Span> =
            once.iter().copied().filter(|own| own.start < span.end && own.end > span.start).collect();
        for (rule, own) in self.stock.repeating.iter().flat_map(|rule| repeating.iter().map(move |own| (rule, own))) {
            let next = |start: Time| {
                (start < span.end)
                    .then(|| rule.first_during(&Closure::new(own.start, own.end, None), Span { start, ..span }))?
            };
            spans.extend(std::iter::successors(next(span.start), |last| next(last.end)));
        }
        spans
    }

    /// The times around `span` at which no resource is open, but for the members of pools.
    fn closed_for_all(&self, span: Span) -> Vec<Span> {
        let of = |owned: &Owned| self.spelled_out(&owned.once, &owned.repeating, span);
        let mut somewhere_open = Vec::new();
        let all = self.closed.of_resource.iter().zip(&self.stock.resources);
        for (owned, _) in all.filter(|(_, resource)| resource.pool.is_none()) {
            let closed = of(owned);
            if closed.is_empty() {
                return of(&self.closed.for_all);
            }
            somewhere_open.extend(outside(closed, span));
        }
        [of(&self.closed.for_all), outside(somewhere_open, span)].concat()
    }

    fn closed_for_group(&self, span: Span) -> Vec<Span> {
        let of_people = self.group.people.iter().filter_map(|&person| self.closed.resources_of_people[person]);
        let resources = of_people.chain(self.group.resource).map(|resource| &self.closed.of_resource[resource]);
        let mut closed = self.closed_for_all(span);
        closed.extend(resources.flat_map(|owned| self.spelled_out(&owned.once, &owned.repeating, span)));
        for person in self.group.people.iter().map(|&person| &self.stock.people[person]) {
            closed.extend(self.spelled_out(&person.busy, &person.repeating, span));
        }
        closed
    }

    /// How much of a span is somebody's loss.
    fn free(&self, span: Span) -> i64 {
        if span.start >= span.end {
            return 0;
        } else if self.rule.is_in_slots {
            return self
                .slots_from(span)
                .into_iter()
                .filter(|&slot| outside(self.closed_for_group(slot), slot) == [slot])
                .count() as i64;
        }
        let mut not_free = self.closed_for_group(span);
        if let Some(slots) = &self.rulebook.slots {
            not_free.extend(outside(slots.during(self.rulebook.days.as_ref(), span), span));
        }
        let lost = Span::joined(not_free).into_iter().map(|part| self.length(part.overlap(span)).max(0));
        self.length(span) - total(lost)
    }

    fn idle(&self, uses: &[Use]) -> i64 {
        let taken = uses.iter().map(|own| Span { end: own.held.end.saturating_add(self.stock.gap), ..own.held });
        total(outside(taken.collect(), hull(uses)).into_iter().map(|between| self.free(between)))
    }

    fn is_unbroken(&self, between: Span) -> bool {
        let is_changeover = || {
            let last_slot = self.rulebook.slots.as_ref().and_then(|slots| {
                slots.during(self.rulebook.days.as_ref(), Span { start: between.start - 1, end: between.start }).pop()
            });
            !self.closed.slots_overlap
                && last_slot.is_some_and(|slot| self.rulebook.day_of(slot.start) == self.rulebook.day_of(between.end))
                && self.slots_from(between).is_empty()
                && outside(self.closed_for_all(between), between) == [between]
        };
        between.end <= between.start.saturating_add(self.stock.gap) || is_changeover()
    }

    fn runs<'u, 'r>(&self, uses: &'u [Use<'r>]) -> Vec<&'u [Use<'r>]> {
        let (mut runs, mut first, mut end) = (Vec::new(), 0, uses[0].held.end);
        for (index, own) in uses.iter().enumerate().skip(1) {
            if !self.is_unbroken(Span { start: end, end: own.held.start }) {
                runs.push(&uses[first..index]);
                first = index;
            }
            end = end.max(own.held.end);
        }
        runs.push(&uses[first..]);
        runs
    }

    fn pauses(&self, uses: &[Use]) -> Vec<Finding> {
        let finding = |runs: &[&[Use]]| {
            let last = runs[0].iter().max_by_key(|own| own.held.end)?;
            let span = Span { start: last.held.end, end: runs[1][0].held.start };
            let measured = self.length(span);
            (self.excess(measured) > 0).then(|| Finding {
                rows: vec![last.row, runs[1][0].row],
                span,
                measured: Some(measured),
                units: 1,
                values: Vec::new(),
            })
        };
        self.runs(uses).windows(2).filter_map(finding).collect()
    }

    /// The measure of a pair is the greater of two. The first never falls as the later row gets later, and the second
    /// is never above 0. So the rows that are too close come first, and those that are too far last.
    fn pairs(
        &self,
        uses: &[Use],
        forwards: impl Fn(&Use, &Use) -> i64,
        backwards: impl Fn(&Use, &Use) -> i64,
    ) -> Vec<Finding> {
        let (mut listed, mut units, mut is_involved) = (Vec::new(), 0, vec![false; uses.len()]);
        let (mut too_close_until, mut first_too_far) = (0, uses.len());
        let judges_every_pair = self.rule.of.is_none() && !self.rule.counts_each_resource(self.group);
        for (first, a) in uses.iter().enumerate() {
            let (measure, later) = (|b: &Use| forwards(a, b).max(backwards(a, b)), &uses[first + 1..]);
            let close = later.partition_point(|b| self.group.least.is_some_and(|least| measure(b) < least));
            let near = later.partition_point(|b| self.group.most.is_none_or(|most| measure(b) <= most));
            let mut broken = (first + 1..first + 1 + close).chain(first + 1 + near..uses.len());
            let paired = broken.clone().filter(|&second| self.is_pair(a, &uses[second]));
            if judges_every_pair {
                units += (close + later.len() - near) as i64;
                is_involved[first] = broken.next().is_some() || first < too_close_until || first >= first_too_far;
                too_close_until = too_close_until.max(first + 1 + close);
                first_too_far = first_too_far.min(first + 1 + near);
            } else {
                for second in paired.clone() {
                    units += 1;
                    is_involved[first] = true;
                    is_involved[second] = true;
                }
            }

            let finding = |b: &Use| Finding::of_pair(a, b, measure(b));
            let room = MOST_PAIRS_LISTED - listed.len();
            listed.extend(paired.take(room).map(|second| finding(&uses[second])));
        }
        if units == listed.len() as i64 { listed } else { vec![summed_up(uses, &is_involved, None, units)] }
    }

    fn is_pair(&self, a: &Use, b: &Use) -> bool {
        a.row != b.row && (self.rule.of.is_none() || a.value.zip(b.value).is_some_and(|(a, b)| a != b))
    }

    fn touching_pairs(&self, uses: &[Use]) -> Vec<Finding> {
        let (mut listed, mut units, mut is_involved) = (Vec::new(), 0, vec![false; uses.len()]);
        for (first, a) in uses.iter().enumerate() {
            for (second, b) in uses.iter().enumerate().skip(first + 1).filter(|(_, b)| self.is_pair(a, b)) {
                let touches = i64::from(a.held.end == b.held.start || b.held.end == a.held.start);
                if self.excess(touches) == 0 {
                    continue;
                }
                units += 1;
                (is_involved[first], is_involved[second]) = (true, true);
                listed.extend((listed.len() < MOST_PAIRS_LISTED).then(|| Finding::of_pair(a, b, touches)));
            }
        }
        if units == listed.len() as i64 { listed } else { vec![summed_up(uses, &is_involved, None, units)] }
    }

    /// A pair is out of order if the row of higher rank starts before the other has ended.
    fn disorder(&self, uses: &[Use]) -> Option<Finding> {
        let ranks = support::distinct(uses.iter().map(|used| used.rank));
        let position = |used: &Use| ranks.partition_point(|&rank| rank < used.rank);
        let mut by_end: Vec<usize> = (0..uses.len()).collect();
        by_end.sort_by_key(|&index| uses[index].held.end);

        // For each rank, how many rows of a higher one have begun.
        let mut higher_begun = MaxTree::new(ranks.iter().map(|_| 0));
        let mut is_involved = vec![false; uses.len()];
        let mut measured = 0;
        let mut to_begin = uses.iter().peekable();
        for &index in &by_end {
            while let Some(begun) = to_begin.next_if(|next| next.held.start < uses[index].held.end) {
                higher_begun.add_to_prefix(position(begun), 1);
            }
            let overtaking = higher_begun.get(position(&uses[index]));
            measured += overtaking;
            is_involved[index] = overtaking > 0;
        }

        let mut lowest_unfinished = i64::MAX;
        let mut from_the_last = by_end.iter().rev().map(|&index| &uses[index]).peekable();
        for (used, is_involved) in uses.iter().zip(&mut is_involved).rev() {
            while let Some(unfinished) = from_the_last.next_if(|next| next.held.end > used.held.start) {
                lowest_unfinished = lowest_unfinished.min(unfinished.rank);
            }
            *is_involved |= lowest_unfinished < used.rank;
        }
        let finding = self.finding(uses, measured)?;
        Some(if measured == 0 { finding } else { summed_up(uses, &is_involved, Some(measured), finding.units) })
    }

    fn spare(&self, own: &Use) -> Vec<Finding> {
        let spare = |&resource: &usize| Some(self.stock.resources[resource].size?.saturating_sub(own.size?));
        own.resources
            .iter()
            .filter_map(spare)
            .filter_map(|measured| self.finding(std::slice::from_ref(own), measured))
            .collect()
    }
}

fn summed_up(uses: &[Use], is_involved: &[bool], measured: Option<i64>, units: i64) -> Finding {
    let involved = || uses.iter().zip(is_involved).filter(|(_, is_involved)| **is_involved).map(|(own, _)| own);
    let span = involved().map(|own| own.held).reduce(Span::hull).unwrap_or(uses[0].held);
    Finding { rows: involved().map(|own| own.row).collect(), span, measured, units, values: Vec::new() }
}

fn most_at_once(uses: &[Use]) -> i64 {
    let mut ends: Vec<Time> = uses.iter().map(|own| own.held.end).collect();
    ends.sort_unstable();
    let running = |(begun, own): (usize, &Use)| begun + 1 - ends.partition_point(|&end| end <= own.held.start);
    uses.iter().enumerate().map(running).max().unwrap_or(0) as i64
}
