//! When a finished plan holds each resource and each person, and so where there is room and who is in the way.

use crate::model::Model;
use crate::model::StartWindow;
use crate::problem::request::Request;
use crate::{Placement, Span, Time};

/// A row of the user's, and when it holds a resource or a person, with the gap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub span: Span,
    pub row: usize,
}

/// Entries that do not overlap, in order.
#[derive(Clone, Default)]
pub(super) struct Diary(Vec<Entry>);

pub(super) fn overlapping<T>(items: &[T], span: Span, span_of: impl Fn(&T) -> Span) -> &[T] {
    let items = &items[items.partition_point(|item| span_of(item).end <= span.start)..];
    &items[..items.partition_point(|item| span_of(item).start < span.end)]
}

impl Diary {
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub fn during(&self, span: Span) -> &[Entry] {
        overlapping(&self.0, span, |entry| entry.span)
    }
}

/// What a start must leave free, beside the people that are named.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resources {
    /// Enough must be open.
    Open,
    /// Enough must be open, and held by no other row.
    Free,
}

pub(super) struct Diaries<'a> {
    pub model: &'a Model,
    pub resources: Vec<Diary>,
    pub people: Vec<Diary>,
}

impl<'a> Diaries<'a> {
    pub fn new(request: &dyn Request, model: &'a Model, plan: &[Placement]) -> Self {
        let stock = request.stock();
        let [resources, people] =
            [stock.resources.len(), stock.people.len()].map(|count| vec![Diary::default(); count]);
        let mut diaries = Self { model, resources, people };
        diaries.enter(request, plan, |entries, entry| entries.push(entry));
        for diary in diaries.resources.iter_mut().chain(&mut diaries.people) {
            diary.0.sort_unstable();
        }
        diaries
    }

    pub fn add(&mut self, request: &dyn Request, placements: &[Placement]) {
        self.enter(request, placements, |entries, entry| {
            entries.insert(entries.partition_point(|own| *own < entry), entry)
        });
    }

    fn enter(&mut self, request: &dyn Request, placements: &[Placement], write: impl Fn(&mut Vec<Entry>, Entry)) {
        for units in placements.chunk_by(|a, b| a.row == b.row) {
            let Placement { row, start, .. } = units[0];
            let terms = request.terms(row);
            let attended = Span { start, end: start + terms.duration + request.stock().gap };
            let held = Span { start: start - terms.before, end: attended.end + terms.after };
            for unit in units {
                // An unknown resource is a fault, which the checker reports.
                if let Some(diary) = self.resources.get_mut(unit.resource) {
                    write(&mut diary.0, Entry { span: held, row });
                }
            }
            for &person in &request.links_of(row).who {
                write(&mut self.people[person].0, Entry { span: attended, row });
            }
        }
    }

    /// The people of a row of the model.
    pub fn people_of(&self, row: usize) -> &[u32] {
        self.model.instance.links.as_ref().map_or(&[], |links| links.people_of(row))
    }

    /// Each resource that the row may take, the plainest first within each window.
    fn choices(&self, row: usize) -> impl Iterator<Item = Alternative<'_>> {
        self.model.instance.choices(row).flat_map(|(class, window)| {
            self.model.members[class as usize].iter().map(move |&resource| Alternative { class, window, resource })
        })
    }

    /// The row's first start from `from` on, on one resource and in one window.
    fn first_start(&self, row: usize, choice: Alternative, from: Time, resources: Resources) -> Option<Time> {
        let (instance, length) = (&self.model.instance, self.model.instance.rows[row].length);
        let first_open = |from: Time| instance.first_start(row, choice.window, choice.class, from, choice.window.last);
        let mut start = first_open(from)?;
        if resources == Resources::Open {
            return Some(start);
        }
        for entry in self.resources[choice.resource as usize].during(Span { start, end: choice.window.last + length }) {
            if start + length <= entry.span.start {
                break;
            }
            start = first_open(start.max(entry.span.end))?;
        }
        Some(start)
    }

    /// The first start from `from` on of each resource that has one: the earliest first, and of those the plainest.
    fn first_starts(&self, row: usize, from: Time, resources: Resources) -> Vec<(Time, usize)> {
        let choices = self.choices(row).filter(|choice| choice.window.last >= from);
        let mut starts: Vec<(u32, Time, u32)> = choices
            .filter_map(|choice| Some((choice.resource, self.first_start(row, choice, from, resources)?, choice.class)))
            .collect();
        starts.sort_unstable();
        starts.dedup_by_key(|&mut (resource, ..)| resource);
        starts.sort_by_key(|&(_, start, class)| (start, class));
        starts.into_iter().map(|(resource, start, _)| (start, resource as usize)).collect()
    }

    /// The resources on which the row has room at some time, if nothing else is asked.
    pub fn resources_with_room(&self, row: usize) -> Vec<usize> {
        self.first_starts(row, Time::MIN, Resources::Free).into_iter().map(|(_, resource)| resource).collect()
    }

    /// A start at which these people are free and the job has enough resources, and those resources.
    pub fn room(&self, row: usize, people: &[u32], resources: Resources) -> Option<(Time, Vec<usize>)> {
        let quantity = self.model.instance.job(row).len();
        let Some(links) = self.model.instance.links.as_ref().filter(|_| quantity > 1 || !people.is_empty()) else {
            let first_start = |choice: Alternative| self.first_start(row, choice, Time::MIN, resources);
            let resource = self.choices(row).find(|&choice| first_start(choice).is_some())?.resource;
            let start = self.choices(row).filter(|choice| choice.resource == resource).filter_map(first_start).min()?;
            return Some((start, vec![resource as usize]));
        };

        let (link, mut start) = (links.of_row[row], Time::MIN);
        loop {
            let starts = self.first_starts(row, start, resources);
            let &(enough_from, _) = starts.get(quantity - 1)?;
            let arrival = enough_from + link.lead;
            let attended = Span { start: arrival, end: arrival + link.duration + links.people.gap };
            let met = people.iter().filter_map(|&person| self.people[person as usize].during(attended).last());
            let next = met.map(|entry| entry.span.end.saturating_sub(link.lead)).fold(enough_from, Time::max);
            if next == start {
                return Some((start, starts[..quantity].iter().map(|&(_, resource)| resource).collect()));
            }
            start = next;
        }
    }
}

#[derive(Clone, Copy)]
struct Alternative<'a> {
    class: u32,
    window: &'a StartWindow,
    resource: u32,
}
