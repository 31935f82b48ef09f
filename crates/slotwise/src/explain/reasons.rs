//! A true reason for each row that a plan leaves out.

use super::linked_reasons;
use crate::model::Window;
use crate::model::build::Model;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::{LeftOut, Placement, Reason, Span, Time};
use rayon::prelude::*;

/// How many rivals are named.
pub(super) const NAMED: usize = 4;
/// How many spans in which every suitable resource is taken are followed up.
const MOST_SPANS: usize = 16;
/// Once the time is up, this many resources are still looked at for rows that are not proved: some tenths of a second.
const RESOURCES_IN_OVERTIME: usize = 1 << 21;

/// The times that a plan holds, with buffers and the gap.
pub(super) struct Occupancy<'a> {
    model: &'a Model,
    /// For each resource, its uses in order with their rows.
    uses: Vec<Vec<(Span, usize)>>,
    /// For each class: its starts and ends in order, and the spans in which all its units are taken.
    starts: Vec<Vec<Time>>,
    ends: Vec<Vec<Time>>,
    full: Vec<Vec<Span>>,
}

pub(super) fn overlapping<T>(items: &[T], span: Span, of: impl Fn(&T) -> Span) -> &[T] {
    let items = &items[items.partition_point(|item| of(item).end <= span.start)..];
    &items[..items.partition_point(|item| of(item).start < span.end)]
}

impl<'a> Occupancy<'a> {
    pub(super) fn new(request: &impl Request, model: &'a Model, plan: &[Placement]) -> Self {
        let mut uses = vec![Vec::new(); request.stock().resources.len()];
        for placed in plan {
            let terms = request.terms(placed.row);
            let end = placed.start + terms.duration + terms.after + request.stock().gap;
            if let Some(uses) = uses.get_mut(placed.resource) {
                uses.push((Span { start: placed.start - terms.before, end }, placed.row));
            }
        }
        uses.iter_mut().for_each(|uses| uses.sort_unstable());
        Self { model, uses, starts: Vec::new(), ends: Vec::new(), full: Vec::new() }
    }

    pub(super) fn count_classes(&mut self) {
        for members in &self.model.members {
            let spans = members.iter().flat_map(|&member| &self.uses[member as usize]);
            let (mut starts, mut ends): (Vec<Time>, Vec<Time>) = spans.map(|(span, _)| (span.start, span.end)).unzip();
            starts.sort_unstable();
            ends.sort_unstable();
            // All units are taken from the k-th start until the end that leaves fewer than that many open.
            let full = starts.iter().skip(members.len() - 1).zip(&ends).map(|(&start, &end)| Span { start, end });
            let mut full: Vec<Span> = full.filter(|span| span.start < span.end).collect();
            full.dedup_by(|next, kept| (next.start <= kept.end).then(|| kept.end = next.end).is_some());
            self.starts.push(starts);
            self.ends.push(ends);
            self.full.push(full);
        }
    }

    /// The first start from `from` on, within a window, at which the row fits on a resource without moving another.
    fn first_free(&self, row: usize, (class, window): (u32, &Window), resource: u32, from: Time) -> Option<Time> {
        let (instance, length) = (&self.model.instance, self.model.instance.rows[row].length);
        let mut start = instance.first_start(row, window, class, from, window.last)?;
        for (span, _) in
            overlapping(&self.uses[resource as usize], Span { start, end: window.last + length }, |used| used.0)
        {
            if start + length <= span.start {
                break;
            }
            start = instance.first_start(row, window, class, start.max(span.end), window.last)?;
        }
        Some(start)
    }

    /// A resource and a start at which the row fits without moving another.
    fn room(&self, row: usize) -> Option<(usize, Time)> {
        self.model.instance.choices(row).find_map(|choice| {
            let mut members = self.model.members[choice.0 as usize].iter();
            members.find_map(|&member| Some((member as usize, self.first_free(row, choice, member, Time::MIN)?)))
        })
    }

    /// The first time from `from` on by which enough resources for the job have each had a start. Without `heeds_uses`,
    /// a resource need only be open.
    pub(super) fn enough_from(&self, row: usize, from: Time, heeds_uses: bool) -> Option<Time> {
        let (instance, mut starts) = (&self.model.instance, Vec::new());
        for (class, window) in instance.choices(row).filter(|choice| choice.1.last >= from) {
            for &member in &self.model.members[class as usize] {
                let start = match heeds_uses {
                    true => self.first_free(row, (class, window), member, from),
                    false => instance.first_start(row, window, class, from, window.last),
                };
                starts.extend(start.map(|start| (member, start)));
            }
        }
        starts.sort_unstable();
        starts.dedup_by_key(|entry| entry.0);
        starts.sort_unstable_by_key(|entry| entry.1);
        starts.get(instance.job(row).len() - 1).map(|entry| entry.1)
    }

    pub(super) fn rivals(&self, row: usize, gap: Time) -> Reason {
        let (instance, classes) = (&self.model.instance, self.model.instance.classes_of([row]));
        let reach = instance.reach(row);
        let narrow = |spans: Vec<Span>, &class: &u32| {
            let within = |span: Span| {
                let full = overlapping(&self.full[class as usize], span, |full| *full).iter().take(MOST_SPANS);
                full.map(move |full| Span { start: full.start.max(span.start), end: full.end.min(span.end) })
            };
            spans.into_iter().flat_map(within).take(MOST_SPANS).collect()
        };
        // A full span is the reason only if the row cannot get around it.
        let is_unavoidable = |span: &Span| {
            instance.windows(row).iter().all(|w| w.last < span.end && w.first + instance.rows[row].length > span.start)
        };
        let full = classes.iter().fold(vec![reach], narrow).into_iter().find(is_unavoidable);
        let span = full.unwrap_or(reach);
        let count = |&class: &u32| {
            self.starts[class as usize].partition_point(|&start| start < span.end)
                - self.ends[class as usize].partition_point(|&end| end <= span.start)
        };
        let resources = classes.iter().flat_map(|&class| &self.model.members[class as usize]);
        let rivals = resources.flat_map(|&member| overlapping(&self.uses[member as usize], span, |used| used.0));
        let (mut rivals, mut rival_count) = (rivals.map(|used| used.1), classes.iter().map(count).sum());
        let mut named: Vec<usize> = rivals.by_ref().take(NAMED).collect();
        if instance.links.is_some() {
            // A row with a quantity is met on each of its resources.
            named.extend(rivals);
            named.sort_unstable();
            named.dedup();
            rival_count = named.len();
            named.truncate(NAMED);
        }
        Reason::Competes {
            span: span.without(gap),
            all_taken: full.is_some(),
            resources: classes.iter().map(|&class| self.model.members[class as usize].len()).sum(),
            rivals: named,
            rival_count,
        }
    }
}

/// The rows that `plan` leaves out, with their reasons. `open_rows` are those of the model that are not proved.
/// Those that have room are placed here: a stopped search may have missed them, and no solver cares for rows of value 0.
/// The latter are placed only with `may_add`.
pub(crate) fn complete(
    request: &impl Request,
    model: &Model,
    plan: &mut Vec<Placement>,
    open_rows: &[usize],
    may_add: bool,
    watch: &Watch,
) -> Vec<LeftOut> {
    let unplaceable =
        model.unplaceable.iter().map(|(row, reason)| LeftOut { row: *row, reason: reason.clone(), proved: true });
    let (instance, mut left_out) = (&model.instance, unplaceable.collect::<Vec<_>>());
    if plan.len() == instance.len() {
        return left_out;
    }
    let mut is_open = vec![false; instance.len()];
    open_rows.iter().for_each(|&row| is_open[row] = true);
    if instance.links.is_some() {
        left_out.extend(linked_reasons::complete(request, model, plan, &is_open, may_add, watch));
        left_out.sort_by_key(|left| left.row);
        return left_out;
    }
    let mut occupancy = Occupancy::new(request, model, plan);
    let mut placed = plan.iter().map(|placed| placed.row).peekable();
    let missing: Vec<usize> =
        (0..instance.len()).filter(|&row| placed.next_if_eq(&(model.origin[row] as usize)).is_none()).collect();
    let resources_of_set: Vec<usize> =
        instance.sets.iter().map(|set| set.iter().map(|&class| model.members[class as usize].len()).sum()).collect();
    let (mut without_room, mut looked_at) = (Vec::new(), 0);
    for row in missing {
        let (original, terms) = (model.origin[row] as usize, instance.rows[row]);
        if is_open[row] && looked_at > RESOURCES_IN_OVERTIME && watch.is_over() {
            left_out.push(LeftOut { row: original, reason: Reason::NotReached, proved: false });
            continue;
        }
        looked_at += instance.windows(row).iter().map(|window| resources_of_set[window.set as usize]).sum::<usize>();
        match (terms.value == 0 || is_open[row]).then(|| occupancy.room(row)).flatten() {
            None => without_room.push(row),
            Some(_) if terms.value == 0 && !may_add => {
                left_out.push(LeftOut { row: original, reason: Reason::NoValue, proved: true })
            }
            Some((resource, start)) => {
                let (uses, span) = (&mut occupancy.uses[resource], Span { start, end: start + terms.length });
                uses.insert(uses.partition_point(|used| used.0 < span), (span, original));
                plan.push(Placement::new(original, resource, start + request.terms(original).before));
            }
        }
    }
    plan.sort_by_key(|placed| placed.row);
    occupancy.count_classes();
    left_out.par_extend(without_room.into_par_iter().with_min_len(256).map(|row| LeftOut {
        row: model.origin[row] as usize,
        reason: occupancy.rivals(row, request.stock().gap),
        proved: !is_open[row],
    }));
    left_out.sort_by_key(|left| left.row);
    left_out
}
