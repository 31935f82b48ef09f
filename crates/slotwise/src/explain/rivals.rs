//! The placed rows that keep a job out, and whether by its resources or by its people.

use super::diaries::{Diaries, Entry, Resources, overlapping};
use crate::model::links::Linkage;
use crate::{Reason, Span, Time};
use std::collections::BTreeSet;

/// How many rivals are named.
const NAMED: usize = 4;
/// How many spans in which every suitable resource is taken are followed up.
const MOST_SPANS: usize = 16;

/// How many units of a class are held when.
struct Occupation {
    /// Each in order.
    starts: Vec<Time>,
    ends: Vec<Time>,
    /// The spans in which all are.
    full: Vec<Span>,
}

impl Occupation {
    fn new(diaries: &Diaries, members: &[u32]) -> Self {
        let entries = members.iter().flat_map(|&member| diaries.resources[member as usize].entries());
        let (mut starts, mut ends): (Vec<Time>, Vec<Time>) =
            entries.map(|entry| (entry.span.start, entry.span.end)).unzip();
        starts.sort_unstable();
        ends.sort_unstable();
        // All units are taken from the k-th start until the end that leaves fewer than that many open.
        let full = starts.iter().skip(members.len() - 1).zip(&ends).map(|(&start, &end)| Span { start, end });
        let full = Span::joined(full.collect());
        Self { starts, ends, full }
    }

    fn rows_during(&self, span: Span) -> usize {
        self.starts.partition_point(|&start| start < span.end) - self.ends.partition_point(|&end| end <= span.start)
    }
}

pub(super) struct Rivals<'a> {
    diaries: &'a Diaries<'a>,
    /// For each class.
    loads: Vec<Occupation>,
    gap: Time,
}

impl<'a> Rivals<'a> {
    pub fn new(diaries: &'a Diaries, gap: Time) -> Self {
        Self {
            diaries,
            loads: diaries.model.members.iter().map(|members| Occupation::new(diaries, members)).collect(),
            gap,
        }
    }

    /// What keeps out a job that has no room.
    pub fn of(&self, row: usize) -> Reason {
        let has_resources = || self.diaries.room(row, &[], Resources::Free).is_some();
        match &self.diaries.model.instance.links {
            Some(links) if !links.people_of(row).is_empty() && has_resources() => self.for_people(links, row),
            _ => self.for_resources(row),
        }
    }

    fn for_people(&self, links: &Linkage, row: usize) -> Reason {
        let (diaries, mut people) = (self.diaries, links.people_of(row).to_vec());
        let with_resources = diaries.room(row, &people, Resources::Open).is_some();
        let resources = if with_resources { Resources::Free } else { Resources::Open };
        for index in (0..people.len()).rev() {
            let person = people.remove(index);
            if diaries.room(row, &people, resources).is_some() {
                people.insert(index, person);
            }
        }

        let span = diaries.model.instance.attendance(links, row);
        let rivals: BTreeSet<&Entry> =
            people.iter().flat_map(|&person| diaries.people[person as usize].during(span)).collect();
        Reason::PeopleTaken {
            span: span.without(self.gap),
            people: people.into_iter().map(|person| person as usize).collect(),
            with_resources,
            rivals: rivals.iter().map(|entry| entry.row).take(NAMED).collect(),
            rival_count: rivals.len(),
        }
    }

    fn for_resources(&self, row: usize) -> Reason {
        let model = self.diaries.model;
        let classes = model.instance.classes_of([row]);
        let full = self.unavoidable_full_span(row, &classes);
        let span = full.unwrap_or(model.instance.reach(row));

        let resources = classes.iter().flat_map(|&class| &model.members[class as usize]);
        let met =
            resources.flat_map(|&member| self.diaries.resources[member as usize].during(span)).map(|entry| entry.row);
        let (rivals, rival_count) = if model.instance.links.is_some() {
            // A row with a quantity is met on each of its resources.
            let distinct: BTreeSet<usize> = met.collect();
            (distinct.iter().copied().take(NAMED).collect(), distinct.len())
        } else {
            (met.take(NAMED).collect(), classes.iter().map(|&class| self.loads[class as usize].rows_during(span)).sum())
        };
        Reason::Competes {
            span: span.without(self.gap),
            all_taken: full.is_some(),
            resources: classes.iter().map(|&class| model.members[class as usize].len()).sum(),
            rivals,
            rival_count,
        }
    }

    /// A span in which every unit of the classes is taken, and that the row meets wherever it starts.
    fn unavoidable_full_span(&self, row: usize, classes: &[u32]) -> Option<Span> {
        let instance = &self.diaries.model.instance;
        let mut spans = vec![instance.reach(row)];
        for &class in classes {
            let full_within = |span: Span| {
                overlapping(&self.loads[class as usize].full, span, |full| *full)
                    .iter()
                    .map(move |full| full.overlap(span))
            };
            spans = spans.into_iter().flat_map(full_within).take(MOST_SPANS).collect();
        }
        let length = instance.rows[row].length;
        let is_met = |span: &Span, window: &crate::model::StartWindow| {
            window.last < span.end && window.first + length > span.start
        };
        spans.into_iter().find(|span| instance.windows(row).iter().all(|window| is_met(span, window)))
    }
}
