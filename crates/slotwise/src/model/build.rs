//! Turns a problem as the user states it into an [`Instance`].

use super::{Instance, Plan, Row, Seat, Window, parts, seating};
use crate::problem::request::{Opening, Request, Terms};
use crate::{Needs, Placement, Reason, Resource, Span, Stock, Time, Unmet};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An instance and the way back to the user's rows and resources.
pub(crate) struct Model {
    pub instance: Instance,
    /// The user's row for each row of the instance.
    pub origin: Vec<u32>,
    /// The rows that have no place even alone, which the instance leaves out.
    pub unplaceable: Vec<(usize, Reason)>,
    /// The resources of each class.
    pub members: Vec<Vec<u32>>,
}

impl Model {
    /// The request must be valid. With `keep_apart`, every resource is a class of its own.
    pub fn new(request: &impl Request, keep_apart: bool) -> Self {
        let stock = request.stock();
        let mut builder = Builder::new(stock, request.needs());
        let mut instance = Instance::default();
        instance.rows.reserve(request.len());
        instance.windows.reserve(request.len());
        let (mut origin, mut unplaceable) = (Vec::with_capacity(request.len()), Vec::new());
        for row in 0..request.len() {
            let terms = request.terms(row);
            match builder.windows(&terms, request.openings(row), &mut instance.windows) {
                Ok(()) => {
                    let length = terms.before + terms.duration + terms.after + stock.gap;
                    let windows_end = instance.windows.len() as u32;
                    instance.rows.push(Row {
                        length,
                        value: terms.value,
                        windows_end,
                        required: terms.required,
                        absent_cost: 0,
                    });
                    origin.push(row as u32);
                }
                Err(reason) => unplaceable.push((row, reason)),
            }
        }
        let Builder { order, mut sets, .. } = builder;
        let mut used = vec![false; sets.len()];
        instance.windows.iter().for_each(|window| used[window.set as usize] = true);
        sets.iter_mut().zip(used).filter(|(_, used)| !used).for_each(|(set, _)| set.clear());
        let grade = |class: u32| (keep_apart.then_some(class), &stock.resources[order[class as usize] as usize].grade);
        let mut members = parts::merge_classes(&mut sets, grade);
        members.iter_mut().flatten().for_each(|member| *member = order[*member as usize]);
        instance.sets = Arc::new(sets);
        instance.capacity = members.iter().map(|members| members.len() as u32).collect();
        Self { instance, origin, unplaceable, members }
    }

    /// Gives each seat a resource of its class.
    pub fn placements(&self, request: &impl Request, plan: &Plan) -> Vec<Placement> {
        let mut placements = Vec::with_capacity(plan.len());
        for ((seat, unit), &row) in plan.iter().zip(seating::units(&self.instance, plan)).zip(&self.origin) {
            if let Some(Seat { class, start }) = *seat {
                // A unit beyond the class would be a fault; the checker refuses the index.
                let resource =
                    self.members[class as usize].get(unit as usize).map_or(usize::MAX, |&resource| resource as usize);
                placements.push(Placement::new(row as usize, resource, start + request.terms(row as usize).before));
            }
        }
        placements
    }
}

/// Spans sorted by start, with the latest end so far, for finding those that overlap a span.
struct Closures {
    spans: Vec<(Span, Option<u32>)>,
    latest_end: Vec<Time>,
}

impl Closures {
    fn overlapping(&self, start: Time, end: Time) -> impl Iterator<Item = &(Span, Option<u32>)> {
        let from = self.latest_end.partition_point(|&latest| latest <= start);
        self.spans[from..]
            .iter()
            .take_while(move |(span, _)| span.start < end)
            .filter(move |(span, _)| span.end > start)
    }
}

/// Here a resource is known by its rank, from the plainest to the most precious.
struct Builder<'a> {
    stock: &'a Stock,
    needs: &'a [Needs],
    order: Vec<u32>,
    rank: Vec<u32>,
    closures: Closures,
    sets: Vec<Vec<u32>>,
    set_ids: FxHashMap<Vec<u32>, u32>,
    /// For no needs and then for each set of needs, the resources that serve it, once known.
    served: Vec<Option<Result<u32, Unmet>>>,
    /// For a list of sets, the groups of resources that belong to the same ones, and which those are.
    groups: FxHashMap<Vec<u32>, Vec<(u32, Vec<u32>)>>,
    without: FxHashMap<(u32, Vec<u32>), u32>,
}

impl<'a> Builder<'a> {
    fn new(stock: &'a Stock, needs: &'a [Needs]) -> Self {
        let mut order: Vec<u32> = (0..stock.resources.len() as u32).collect();
        order.sort_by_key(|&resource| {
            let Resource { grade, size, features } = &stock.resources[resource as usize];
            (
                stock.grades.iter().position(|listed| Some(listed) == grade.as_ref()),
                size.unwrap_or(i64::MAX),
                features.len(),
            )
        });
        let mut rank = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &resource)| rank[resource as usize] = position as u32);
        let real = stock.closures.iter().filter(|closure| closure.span.start < closure.span.end);
        let mut spans: Vec<_> =
            real.map(|closure| (closure.span, closure.resource.map(|resource| rank[resource]))).collect();
        spans.sort_unstable();
        let latest = |latest: &mut Time, (span, _): &(Span, _)| {
            *latest = span.end.max(*latest);
            Some(*latest)
        };
        let closures = Closures { latest_end: spans.iter().scan(Time::MIN, latest).collect(), spans };
        let (sets, set_ids, groups, without) = Default::default();
        Self {
            stock,
            needs,
            order,
            rank,
            closures,
            sets,
            set_ids,
            served: vec![None; needs.len() + 1],
            groups,
            without,
        }
    }

    fn intern(&mut self, set: Vec<u32>) -> u32 {
        *self.set_ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    #[inline]
    fn serving(&mut self, needs: Option<usize>) -> Result<u32, Unmet> {
        let slot = needs.map_or(0, |index| index + 1);
        if let Some(known) = &self.served[slot] {
            return known.clone();
        }
        let found =
            self.filter(needs.map_or(&Needs::default(), |index| &self.needs[index])).map(|set| self.intern(set));
        self.served[slot].insert(found).clone()
    }

    fn filter(&self, needs: &Needs) -> Result<Vec<u32>, Unmet> {
        let mut set: Vec<u32> = match &needs.allowed {
            Some(allowed) => allowed.iter().map(|&resource| self.rank[resource]).collect(),
            None => (0..self.order.len() as u32).collect(),
        };
        set.sort_unstable();
        set.dedup();
        let mut keep = |unmet: Unmet, meets: &dyn Fn(&Resource) -> bool| {
            set.retain(|&rank| meets(&self.stock.resources[self.order[rank as usize] as usize]));
            if set.is_empty() { Err(unmet) } else { Ok(()) }
        };
        keep(Unmet::Allowed, &|_| true)?;
        if needs.grade.is_some() {
            keep(Unmet::Grade, &|resource| resource.grade == needs.grade || self.stock.is_upgrade(needs, resource))?;
        }
        keep(Unmet::Size, &|resource| resource.size.is_none() || resource.size >= needs.size)?;
        for feature in &needs.features {
            keep(Unmet::Feature(feature.clone()), &|resource| resource.features.contains(feature))?;
        }
        Ok(set)
    }

    /// Appends the row's windows, or says why it has none.
    #[inline]
    fn windows(
        &mut self,
        terms: &Terms,
        mut openings: impl ExactSizeIterator<Item = Opening>,
        windows: &mut Vec<Window>,
    ) -> Result<(), Reason> {
        let (known, mut longest) = (windows.len(), 0);
        let mut add = |builder: &mut Self, set: u32, span: Span| {
            longest = span.end.saturating_sub(span.start).max(longest);
            if span.end.saturating_sub(span.start) >= terms.duration {
                let (first, last) = (span.start - terms.before, span.end - terms.duration - terms.before);
                builder.add_open_parts(
                    Window { first, last, set, cost: 0 },
                    terms.before + terms.duration + terms.after,
                    windows,
                );
            }
        };
        if openings.len() == 1
            && let Some(only) = openings.next()
        {
            let set = self.serving(only.needs).map_err(Reason::NoResource)?;
            add(self, set, Span { start: only.earliest, end: only.deadline });
        } else {
            self.joined(openings)?.into_iter().for_each(|(set, span)| add(self, set, span));
        }
        match windows.len() > known {
            true => Ok(()),
            false if longest < terms.duration => Err(Reason::WindowTooShort { longest }),
            false => Err(Reason::Closed),
        }
    }

    /// Joins the windows that touch on a resource.
    fn joined(&mut self, openings: impl Iterator<Item = Opening>) -> Result<Vec<(u32, Span)>, Reason> {
        let (mut served, mut unmet) = (Vec::new(), None);
        for opening in openings {
            match self.serving(opening.needs) {
                Ok(set) => served.push((Span { start: opening.earliest, end: opening.deadline }, set)),
                Err(why) => unmet = unmet.or(Some(why)),
            }
        }
        if let Some(unmet) = unmet.filter(|_| served.is_empty()) {
            return Err(Reason::NoResource(unmet));
        }
        served.sort_unstable();
        let mut key: Vec<u32> = served.iter().map(|window| window.1).collect();
        key.sort_unstable();
        key.dedup();
        if !self.groups.contains_key(&key) {
            let mut sets: Vec<Vec<u32>> = key.iter().map(|&set| self.sets[set as usize].clone()).collect();
            let members = parts::merge_classes(&mut sets, |_| ()).into_iter().zip(0..);
            let belongs =
                |group| key.iter().zip(&sets).filter(|(_, set)| set.contains(&group)).map(|(&id, _)| id).collect();
            let groups = members.map(|(members, group)| (self.intern(members), belongs(group))).collect();
            self.groups.insert(key.clone(), groups);
        }
        let mut joined: Vec<(u32, Span)> = Vec::new();
        for (group, sets) in &self.groups[&key] {
            for &(span, _) in served.iter().filter(|(_, set)| sets.contains(set)) {
                match joined.last_mut() {
                    Some((own, last)) if own == group && span.start <= last.end => last.end = last.end.max(span.end),
                    _ => joined.push((*group, span)),
                }
            }
        }
        Ok(joined)
    }

    /// Appends what closures leave of a window. A resource with a closure of its own gets windows of its own.
    #[inline]
    fn add_open_parts(&mut self, window: Window, held: Time, windows: &mut Vec<Window>) {
        if self.closures.spans.is_empty() {
            return windows.push(window);
        }
        let closures: Vec<_> = self.closures.overlapping(window.first, window.last + held).copied().collect();
        let members = &self.sets[window.set as usize];
        let mut affected: Vec<u32> = closures
            .iter()
            .filter_map(|closure| closure.1)
            .filter(|rank| members.binary_search(rank).is_ok())
            .collect();
        affected.sort_unstable();
        affected.dedup();
        let key = (window.set, affected);
        let others = self.without.get(&key).copied().unwrap_or_else(|| {
            let rest = self.sets[key.0 as usize].iter().copied().filter(|rank| key.1.binary_search(rank).is_err());
            let others = self.intern(rest.collect());
            self.without.insert(key.clone(), others);
            others
        });
        let unaffected = (!self.sets[others as usize].is_empty()).then_some(None);
        for owner in unaffected.into_iter().chain(key.1.into_iter().map(Some)) {
            let mut first = window.first;
            let mut open = |first: Time, last: Time| {
                if first <= last {
                    windows.push(Window {
                        first,
                        last,
                        set: owner.map_or(others, |rank| self.intern(vec![rank])),
                        cost: 0,
                    });
                }
            };
            for (span, _) in closures.iter().filter(|closure| closure.1.is_none() || closure.1 == owner) {
                if let Some(last) = span.start.checked_sub(held) {
                    open(first, last.min(window.last));
                }
                first = first.max(span.end);
            }
            open(first, window.last);
        }
    }
}
