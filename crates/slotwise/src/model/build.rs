//! Turns a problem as the user states it into an [`Instance`].

use super::calendar::{Calendar, Single};
use super::closures::Closures;
use super::origin::Model;
use super::{Instance, Row, SetTable, StartWindow, classes, linking};
use crate::problem::request::{Opening, Request, Terms};
use crate::{Needs, Reason, Resource, Span, Stock, Time, Unmet};
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;

/// What a model is built for, where the best value is not all.
#[derive(Default)]
pub(crate) struct Detail {
    /// Every resource is a class of its own.
    pub keeps_resources_apart: bool,
    /// A window costs 1 where the row is on a higher grade than it asks for.
    pub marks_upgrades: bool,
    /// Resources with different labels are in different classes. It may be empty.
    pub labels: Vec<u32>,
}

impl Detail {
    /// Tells resources apart by these labels too.
    pub fn add_labels(&mut self, labels: impl IntoIterator<Item = impl Eq + Hash>) {
        let mut numbers = FxHashMap::default();
        let number = |(resource, label)| {
            let next = numbers.len() as u32;
            *numbers.entry((self.labels.get(resource), label)).or_insert(next)
        };
        self.labels = labels.into_iter().enumerate().map(number).collect();
    }
}

impl Model {
    /// The request must be valid.
    pub fn new(request: &dyn Request, detail: Detail) -> Self {
        let stock = request.stock();
        let mut builder = ModelBuilder::new(stock, request.needs());
        let mut instance = Instance::default();
        instance.rows.reserve(request.len());
        instance.windows.reserve(request.len());
        let (mut origin, mut unplaceable) = (Vec::with_capacity(request.len()), Vec::new());
        for row in 0..request.len() {
            let (terms, known) = (request.terms(row), instance.windows.len());
            if let Err(reason) =
                builder.windows(&terms, request.openings(row), Grades::AnyThatSuit, &mut instance.windows)
            {
                unplaceable.push((row, reason));
                continue;
            }
            if detail.marks_upgrades {
                let first_needs = request.openings(row).next().and_then(|opening| opening.needs);
                let grades =
                    if request.grades_by_window() { Grades::NoHigher } else { Grades::NoHigherThan(first_needs) };
                builder.mark_upgrades(&terms, request.openings(row), grades, known, &mut instance.windows);
            }
            instance.rows.push(Row {
                length: terms.before + terms.duration + terms.after + stock.gap,
                value: terms.value,
                windows_end: instance.windows.len() as u32,
                required: terms.required,
                is_idle: false,
                absent_cost: 0,
            });
            origin.push(row as u32);
        }
        let ModelBuilder { order, sets, closures, .. } = builder;
        instance.sets = Arc::new(sets.into_sets());
        instance.capacity = vec![1; order.len()];
        instance.closures = closures.filter(|_| instance.windows.iter().any(|window| window.meets_closures));
        let mut model = Self { instance, origin, unplaceable, members: Vec::new() };
        if request.is_linked() {
            model = linking::link(request, model);
        }
        let kind = |rank: u32| {
            let resource = order[rank as usize] as usize;
            (
                detail.keeps_resources_apart.then_some(rank),
                &stock.resources[resource].grade,
                detail.labels.get(resource),
            )
        };
        let (instance, mut members) = classes::simplified(model.instance, kind);
        for member in members.iter_mut().flatten() {
            *member = order[*member as usize];
        }
        Self { instance, members, ..model }
    }
}

/// Which resources serve a window.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Grades {
    AnyThatSuit,
    /// No higher than the window asks for.
    NoHigher,
    /// No higher than this set of needs asks for.
    NoHigherThan(Option<usize>),
}

/// The set of resources that serve some needs, or why there is none, once that is known.
type Served = Option<Result<u32, Unmet>>;

/// Here a resource is known by its rank, from the plainest to the most precious.
struct ModelBuilder<'a> {
    stock: &'a Stock,
    needs: &'a [Needs],
    order: Vec<u32>,
    rank: Vec<u32>,
    closures: Option<Closures>,
    /// The single closures of all resources together, to tell at once that a window meets none.
    any_closure: Single,
    sets: SetTable,
    /// For no needs and then for each set of needs, the resources that serve it, once known.
    served: Vec<Served>,
    served_without_upgrade: FxHashMap<(Option<usize>, Grades), Served>,
    /// For two sets, what the first has beyond the second.
    differences: FxHashMap<(u32, u32), u32>,
    /// For a list of sets, the groups of resources that belong to the same ones, and which those are.
    groups: FxHashMap<Vec<u32>, Vec<(u32, Vec<u32>)>>,
}

impl<'a> ModelBuilder<'a> {
    fn new(stock: &'a Stock, needs: &'a [Needs]) -> Self {
        let mut order: Vec<u32> = (0..stock.resources.len() as u32).collect();
        order.sort_by_key(|&resource| stock.fineness(resource as usize));
        let mut rank = vec![0; order.len()];
        for (position, &resource) in order.iter().enumerate() {
            rank[resource as usize] = position as u32;
        }
        let closures = stock.all_closures().next().map(|_| {
            let (calendars, calendar_of) = Calendar::of_stock(stock);
            let of_class = order.iter().map(|&resource| calendar_of[resource as usize]).collect();
            Closures { calendars: Arc::new(calendars), of_class, gap: stock.gap }
        });
        let any_closure = Single::new(stock.closures.iter().map(|closure| closure.span).collect());
        let served = vec![None; needs.len() + 1];
        let (sets, served_without_upgrade, differences, groups) = Default::default();
        Self {
            stock,
            needs,
            order,
            rank,
            closures,
            any_closure,
            sets,
            served,
            served_without_upgrade,
            differences,
            groups,
        }
    }

    #[inline]
    fn serving(&mut self, needs: Option<usize>, grades: Grades) -> Result<u32, Unmet> {
        if let Some(known) = self.known(needs, grades) {
            return known.clone();
        }
        let own = needs.map_or(&Needs::default(), |index| &self.needs[index]).clone();
        let ceiling = match grades {
            Grades::AnyThatSuit => None,
            Grades::NoHigher => needs,
            Grades::NoHigherThan(other) => other,
        };
        let found = self.filter(&own, ceiling.map(|index| &self.needs[index])).map(|set| self.sets.number(set));
        self.known(needs, grades).insert(found).clone()
    }

    #[inline]
    fn known(&mut self, needs: Option<usize>, grades: Grades) -> &mut Served {
        match grades {
            Grades::AnyThatSuit => &mut self.served[needs.map_or(0, |index| index + 1)],
            _ => self.served_without_upgrade.entry((needs, grades)).or_default(),
        }
    }

    /// The resources that meet `needs` and are no upgrade for `ceiling`.
    fn filter(&self, needs: &Needs, ceiling: Option<&Needs>) -> Result<Vec<u32>, Unmet> {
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
        keep(Unmet::Allowed, &|resource| resource.pool.is_none())?;
        if needs.grade.is_some() {
            keep(Unmet::Grade, &|resource| resource.grade == needs.grade || self.stock.is_upgrade(needs, resource))?;
        }
        if let Some(ceiling) = ceiling {
            keep(Unmet::Grade, &|resource| !self.stock.is_upgrade(ceiling, resource))?;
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
        grades: Grades,
        windows: &mut Vec<StartWindow>,
    ) -> Result<(), Reason> {
        let (known, mut longest) = (windows.len(), 0);
        let mut add = |builder: &mut Self, set: u32, span: Span| {
            longest = span.end.saturating_sub(span.start).max(longest);
            if span.end.saturating_sub(span.start) >= terms.duration {
                let (first, last) = (span.start - terms.before, span.end - terms.duration - terms.before);
                windows.extend(
                    builder
                        .unless_closed(StartWindow::new(first, last, set), terms.before + terms.duration + terms.after),
                );
            }
        };
        if openings.len() == 1
            && let Some(only) = openings.next()
        {
            let set = self.serving(only.needs, grades).map_err(Reason::NoResource)?;
            add(self, set, Span { start: only.earliest, end: only.deadline });
        } else {
            for (set, span) in self.joined(openings, grades)? {
                add(self, set, span);
            }
        }
        if windows.len() > known {
            Ok(())
        } else if longest < terms.duration {
            Err(Reason::WindowTooShort { longest })
        } else {
            Err(Reason::Closed)
        }
    }

    /// Makes the row's windows, which begin at `first`, cost 1, and adds free ones where it needs no upgrade.
    fn mark_upgrades(
        &mut self,
        terms: &Terms,
        openings: impl ExactSizeIterator<Item = Opening>,
        free_grades: Grades,
        first: usize,
        windows: &mut Vec<StartWindow>,
    ) {
        let marked: Vec<StartWindow> = windows.drain(first..).collect();
        // A row that has no place without an upgrade simply gets no free window.
        let _ = self.windows(terms, openings, free_grades, windows);
        let free = first..windows.len();
        for mut window in marked {
            for twin in
                windows[free.clone()].iter().filter(|free| (free.first, free.last) == (window.first, window.last))
            {
                window.set = *self.differences.entry((window.set, twin.set)).or_insert_with(|| {
                    let is_higher = |rank: &u32| self.sets.get(twin.set).binary_search(rank).is_err();
                    self.sets.number(self.sets.get(window.set).iter().copied().filter(is_higher).collect())
                });
            }
            windows.extend((!self.sets.get(window.set).is_empty()).then_some(StartWindow { cost: 1, ..window }));
        }
    }

    /// Joins the windows that touch on a resource.
    fn joined(&mut self, openings: impl Iterator<Item = Opening>, grades: Grades) -> Result<Vec<(u32, Span)>, Reason> {
        let (mut served, mut unmet) = (Vec::new(), None);
        for opening in openings {
            match self.serving(opening.needs, grades) {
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
            let mut sets: Vec<Vec<u32>> = key.iter().map(|&set| self.sets.get(set).to_vec()).collect();
            let members = classes::merge_classes(&mut sets, |_| ()).into_iter().zip(0..);
            let belongs =
                |group| key.iter().zip(&sets).filter(|(_, set)| set.contains(&group)).map(|(&id, _)| id).collect();
            let groups = members.map(|(members, group)| (self.sets.number(members), belongs(group))).collect();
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

    /// The window, marked if closures may rule out some of it; or `None` if they leave nothing.
    #[inline]
    fn unless_closed(&self, window: StartWindow, held: Time) -> Option<StartWindow> {
        let Some(closures) = &self.closures else { return Some(window) };
        let reach = Span { start: window.first, end: window.last + held };
        if self.stock.repeating.is_none() && self.any_closure.obstacle(reach).is_none() {
            return Some(window);
        }
        let ranks = self.sets.get(window.set);
        let mut distinct = ranks.chunk_by(|&a, &b| closures.of_class[a as usize] == closures.of_class[b as usize]);
        let first_start = |rank: u32| closures.calendar(rank).first_start(window.first, window.last, held);
        if closures.calendars.len() == 1 {
            let first = first_start(ranks[0])?;
            return Some(StartWindow { first, meets_closures: window.first < window.last, ..window });
        }
        distinct.any(|ranks| first_start(ranks[0]).is_some()).then_some(StartWindow { meets_closures: true, ..window })
    }
}
