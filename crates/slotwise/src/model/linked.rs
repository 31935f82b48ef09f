//! What follows from an instance's links, and the relaxations that drop them.

use super::instance::Instance;
use super::links::{CostKind, Linkage, RowLinks};
use super::row::{Seat, StartWindow};
use crate::{MOST_VALUE, Span, Time, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise_engine::common_divisor;
use std::ops::Range;
use std::sync::Arc;

/// Values are multiplied by no more than this to share them among copies. Every number up to 12 divides it.
const LARGEST_SCALE: Value = 27_720;

impl Instance {
    /// The rows of the job's bundle. Takes O(n) for a series.
    pub fn bundle(&self, row: usize) -> Vec<usize> {
        match self.links.as_ref().filter(|links| links.of_row[row].series.is_some()) {
            Some(Linkage { of_row, .. }) => {
                (0..self.len()).filter(|&other| of_row[other].series == of_row[row].series).collect()
            }
            None => self.job(row).collect(),
        }
    }

    /// Makes every bundle required that has some value or a required row.
    pub fn require_bundles_of_value(&mut self) {
        let counts = |job: Range<usize>| self.rows[job].iter().any(|row| row.value > 0 || row.required);
        let series = |row: usize| self.links.as_ref()?.of_row[row].series;
        let counting: FxHashSet<u32> = self.jobs().filter(|&row| counts(self.job(row))).filter_map(series).collect();
        let is_needed = |&row: &usize| counts(self.job(row)) || series(row).is_some_and(|own| counting.contains(&own));
        let needed: Vec<usize> = self.jobs().filter(is_needed).flat_map(|row| self.job(row)).collect();
        for row in needed {
            self.rows[row].required = true;
        }
    }

    /// When the row's people may be needed, with the gap.
    pub fn attendance(&self, links: &Linkage, row: usize) -> Span {
        let (link, reach) = (links.of_row[row], self.reach(row));
        let last = reach.end - self.rows[row].length;
        Span { start: reach.start + link.lead, end: last + link.lead + link.duration + links.people.gap }
    }

    /// Calls `join` with enough pairs of rows to connect all that the links let affect each other.
    pub fn for_linked_pairs(&self, mut join: impl FnMut(usize, usize)) {
        let Some(links) = &self.links else { return };
        let (mut first_of, mut visits) = (FxHashMap::default(), Vec::new());
        for (row, link) in links.of_row.iter().enumerate() {
            if link.is_copy {
                join(row - 1, row);
                continue;
            }
            for key in [(true, link.series), (false, link.group)].into_iter().filter(|key| key.1.is_some()) {
                let first = *first_of.entry(key).or_insert(row);
                if first != row {
                    join(first, row);
                }
            }
            let span = self.attendance(links, row);
            visits.extend(links.people_of(row).iter().map(|&person| (person, span, row)));
        }
        visits.sort_unstable();
        for diary in visits.chunk_by(|a, b| a.0 == b.0) {
            let mut latest = (Time::MIN, 0);
            for &(_, span, row) in diary {
                if latest.0 > span.start {
                    join(latest.1, row);
                }
                latest = latest.max((span.end, row));
            }
        }
    }

    /// Drops the links if they rule nothing out and count nothing that plain costs do not.
    pub fn drop_idle_links(&mut self) {
        let Some(links) = &self.links else { return };
        let is_busy = |link: &RowLinks| self.closures.is_some() && links.people.has_busy_times(link.crew);
        let mut is_needed = links.goals != [CostKind::Marks(1)] || links.of_row.iter().any(is_busy);
        self.for_linked_pairs(|_, _| is_needed = true);
        self.links.take_if(|_| !is_needed);
    }

    /// The relaxation without links, in which copies share their job's value; and by how much values were multiplied.
    pub fn unlinked(&self) -> (Self, Value) {
        let jobs: Vec<Range<usize>> = self.jobs().map(|row| self.job(row)).collect();
        let worth = |job: &Range<usize>| self.rows[job.clone()].iter().map(|row| row.value).sum::<Value>();
        let most = LARGEST_SCALE.min(MOST_VALUE / self.total_value().max(1));
        let widen = |scale: Value, job: &Range<usize>| {
            let units = job.len() as Value;
            let wider = scale * (units / common_divisor((worth(job) * scale) as u64, units as u64) as Value);
            if wider <= most { wider } else { scale }
        };
        let scale = jobs.iter().fold(1, widen);
        let mut relaxed = self.clone();
        relaxed.links = None;
        for job in &jobs {
            let (whole, units) = (worth(job) * scale, job.len() as Value);
            for (number, row) in (0..).zip(&mut relaxed.rows[job.clone()]) {
                row.value = whole / units + Value::from(number < whole % units);
            }
        }
        (relaxed, scale)
    }

    /// If there are series, the instance without links in which their rows can have no other seat than in `plan`.
    pub fn with_series_held(&self, plan: &[Option<Seat>]) -> Option<Self> {
        let links = self.links.as_ref().filter(|links| links.of_row.iter().any(|link| link.series.is_some()))?;
        let (mut held, first_single) = (self.emptied(), self.sets.len() as u32);
        Arc::make_mut(&mut held.sets).extend((0..self.capacity.len() as u32).map(|class| vec![class]));
        for (row, seat) in plan.iter().enumerate() {
            match seat.filter(|_| links.of_row[row].series.is_some()) {
                Some(Seat { class, start }) => {
                    held.push(self.rows[row], [StartWindow::new(start, start, first_single + class)])
                }
                None => held.push(self.rows[row], self.windows(row).iter().copied()),
            }
        }
        Some(held)
    }
}
