//! What a fit is asked to do.

use crate::problem::request::{Opening, Openings, Request, Terms};
use crate::problem::rulebook::{Extent, Length};
use crate::support::distinct;
use crate::{Links, Needs, Placement, Rule, Rulebook, Span, Stock, Time, Value, Wishes};
use rustc_hash::FxHashMap;
use slotwise_engine::DisjointSets;

/// A time within which a job may run, and on which machines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Window {
    /// The job may start from here.
    pub earliest: Time,
    /// It must have ended by here.
    pub deadline: Time,
    /// What it asks of its machine in this window, as an index into [`Problem::needs`](field@Problem::needs).
    pub needs: Option<usize>,
}

impl Window {
    /// A window on any machine.
    pub fn new(earliest: Time, deadline: Time) -> Self {
        Self { earliest, deadline, needs: None }
    }
}

/// Work that runs without a break on one machine, within one of its windows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// How long it runs.
    pub duration: Time,
    /// Windows that touch or overlap on a machine count as one.
    pub windows: Vec<Window>,
    /// What placing it is worth.
    pub value: Value,
    /// Whether it must be placed.
    pub required: bool,
    /// How long it holds the machine for set-up, which may lie outside the window.
    pub before: Time,
    /// How long it holds the machine for clearing, which may lie outside the window.
    pub after: Time,
    /// The one start that it may have, which must also lie in a window. No remedy moves it.
    pub pinned_start: Option<Time>,
    /// If there are [slots](Rulebook::slots), how many it takes in a row on one day, with the changeovers: at least 1.
    pub slots: usize,
    /// Whether it then lasts as long as those slots. Its `duration` is only the least that will do.
    pub fills_slots: bool,
    /// Whether it then ends as it starts, as an exam that is only handed in does. It still holds its slots, and its
    /// `duration` must still fit its window.
    pub is_instant: bool,
}

impl Job {
    /// A job of value 1 that may be left out.
    pub fn new(duration: Time, windows: Vec<Window>) -> Self {
        Self {
            duration,
            windows,
            value: 1,
            required: false,
            before: 0,
            after: 0,
            pinned_start: None,
            slots: 1,
            fills_slots: false,
            is_instant: false,
        }
    }

    pub(crate) fn length(&self) -> Length {
        Length {
            duration: self.duration,
            slots: self.slots,
            fills_slots: self.fills_slots,
            is_instant: self.is_instant,
        }
    }

    /// What a pinned start leaves of one of its windows.
    #[doc(hidden)]
    pub fn usable(&self, window: &Window) -> Span {
        self.pinned_within(window, self.fills_slots)
    }

    fn pinned_within(&self, window: &Window, may_last_longer: bool) -> Span {
        let Some(start) = self.pinned_start.filter(|_| window.earliest <= window.deadline) else {
            return Span { start: window.earliest, end: window.deadline };
        };
        let latest_end = if may_last_longer { Time::MAX } else { start.saturating_add(self.duration.max(0)) };
        let within = |time: Time| time.clamp(start, latest_end);
        Span { start: within(window.earliest), end: within(window.deadline) }
    }
}

/// Jobs and the machines to run them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Problem {
    /// The rows.
    pub jobs: Vec<Job>,
    /// The sets of needs that the windows refer to.
    pub needs: Vec<Needs>,
    /// The machines.
    pub stock: Stock,
    /// The people, series and quantity of each row. Rows beyond the end of the list have none.
    pub links: Vec<Links>,
    /// What each row would like. Rows beyond the end of the list have no wishes.
    pub wishes: Vec<Wishes>,
    /// Limits on groups of rows, and where jobs may start.
    pub rulebook: Rulebook,
    /// Whether a job asks for the grade of the window that it runs in, where upgrades are counted. If not, the grade
    /// of its first window stands for all. Set this if a job's windows may differ in grade.
    pub grades_by_window: bool,
}

impl Problem {
    /// A problem that lists no needs yet.
    pub fn new(jobs: Vec<Job>, stock: Stock) -> Self {
        Self { jobs, stock, ..Self::default() }
    }

    /// When a placed job ends. If resources have slots of their own, it must be on one of those and not on a member of
    /// a pool.
    ///
    /// # Panics
    ///
    /// Panics if the placement names a row that does not exist.
    pub fn end_of(&self, placed: &Placement) -> Time {
        self.end(placed)
    }

    /// The problem of some rows, which are in order, under the groups that have any of them.
    pub(crate) fn of_rows(&self, rows: &[usize]) -> Self {
        let narrowed = |rule: &Rule| {
            let groups = rule.groups.iter().map(|group| group.among(rows));
            rule.with_groups(groups.filter(|group| !group.rows.is_empty() || rule.counts_empty_groups()).collect())
        };
        self.with_rows_and_rules(rows, self.rulebook.rules.iter().map(narrowed).collect())
    }

    /// These rows and all others that are placed with them or not at all, in order.
    pub(crate) fn with_their_bundles(&self, mut rows: Vec<usize>) -> Vec<usize> {
        let mut bundles = self.bundles();
        let chosen = distinct(rows.iter().map(|&row| bundles.root(row)));
        rows.extend((0..self.links.len()).filter(|&row| chosen.binary_search(&bundles.root(row)).is_ok()));
        distinct(rows)
    }

    /// Joins the rows of each series and each block.
    pub(crate) fn bundles(&self) -> DisjointSets {
        let mut bundles = DisjointSets::new(self.len());
        let mut firsts = FxHashMap::default();
        for (row, links) in self.links.iter().enumerate() {
            for key in [(true, links.series), (false, links.together)].into_iter().filter(|key| key.1.is_some()) {
                bundles.join(*firsts.entry(key).or_insert(row), row);
            }
        }
        bundles
    }

    /// The rules must know the rows by their places among these.
    pub(crate) fn with_rows_and_rules(&self, rows: &[usize], rules: Vec<Rule>) -> Self {
        Self {
            jobs: rows.iter().map(|&row| self.jobs[row].clone()).collect(),
            needs: self.needs.clone(),
            stock: self.stock.clone(),
            links: rows.iter().map_while(|&row| self.links.get(row).cloned()).collect(),
            wishes: rows.iter().map_while(|&row| self.wishes.get(row).cloned()).collect(),
            rulebook: self.rulebook.with_rules(rules),
            grades_by_window: self.grades_by_window,
        }
    }

    pub(crate) fn extent(&self, placed: &Placement) -> Option<Extent> {
        self.rulebook.extent(placed.start, self.jobs[placed.row].length(), placed.resource)
    }

    /// Whether a job is on a higher grade than it asks for. With [`grades_by_window`](field@Self::grades_by_window),
    /// that is when the windows that want just this resource's grade, or none, do not cover it.
    ///
    /// # Panics
    ///
    /// Panics if the placement names a row or resource that does not exist.
    pub fn is_upgrade(&self, placed: &Placement) -> bool {
        let (job, stock) = (&self.jobs[placed.row], &self.stock);
        let asks_for_less = |window: &Window| {
            window.needs.is_some_and(|needs| stock.is_upgrade(&self.needs[needs], &stock.resources[placed.resource]))
        };
        if !self.grades_by_window {
            return job.windows.first().is_some_and(asks_for_less);
        } else if !job.windows.iter().any(asks_for_less) {
            return false;
        }
        let suits = |window: &Window| window.needs.is_none_or(|needs| stock.suits(&self.needs[needs], placed.resource));
        let mut exact: Vec<&Window> =
            job.windows.iter().filter(|window| suits(window) && !asks_for_less(window)).collect();
        exact.sort_by_key(|window| window.earliest);
        let extend =
            |until: Time, window: &&Window| if window.earliest <= until { until.max(window.deadline) } else { until };
        exact.iter().fold(placed.start, extend) < self.end_of(placed)
    }
}

impl Request for Problem {
    fn has_fixed_times(&self) -> bool {
        false
    }

    fn stock(&self) -> &Stock {
        &self.stock
    }

    fn needs(&self) -> &[Needs] {
        &self.needs
    }

    fn grades_by_window(&self) -> bool {
        self.grades_by_window
    }

    fn links(&self) -> &[Links] {
        &self.links
    }

    fn wishes(&self) -> &[Wishes] {
        &self.wishes
    }

    fn rulebook(&self) -> &Rulebook {
        &self.rulebook
    }

    fn held_until(&self, placed: &Placement) -> Time {
        self.extent(placed).map_or(placed.start.saturating_add(self.jobs[placed.row].duration), |own| own.held_until)
    }

    fn end(&self, placed: &Placement) -> Time {
        self.extent(placed).map_or(placed.start.saturating_add(self.jobs[placed.row].duration), |own| own.end)
    }

    fn hold(&self, row: usize) -> (usize, Time) {
        (if self.rulebook.slots.is_some() { self.jobs[row].slots } else { 1 }, self.jobs[row].duration)
    }

    fn is_upgrade(&self, placed: &Placement) -> bool {
        Self::is_upgrade(self, placed)
    }

    fn require(&mut self, row: usize) {
        self.jobs[row].required = true;
    }

    fn parts_mut(&mut self) -> (&mut Stock, &mut [Links], &mut Rulebook) {
        (&mut self.stock, &mut self.links, &mut self.rulebook)
    }

    fn len(&self) -> usize {
        self.jobs.len()
    }

    fn terms(&self, row: usize) -> Terms {
        let Job { duration, value, required, before, after, .. } = self.jobs[row];
        Terms { duration: duration.max(0), before, after, value, required }
    }

    fn openings(&self, row: usize) -> Openings<'_> {
        Openings { request: self, row, indices: 0..self.jobs[row].windows.len() }
    }

    fn opening(&self, row: usize, index: usize) -> Opening {
        let job = &self.jobs[row];
        let window = &job.windows[index];
        let usable = job.pinned_within(window, job.fills_slots && self.rulebook.slots.is_some());
        Opening { earliest: usable.start, deadline: usable.end, needs: window.needs }
    }

    fn target(&self, row: usize) -> Option<Time> {
        self.wishes_of(row).target.or_else(|| self.jobs[row].windows.iter().map(|window| window.earliest).min())
    }
}
