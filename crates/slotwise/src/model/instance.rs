//! Rows, their windows, and the classes that they may take.

use super::closures::Closures;
use super::links::Linkage;
use super::row::{Row, Seat, StartWindow};
use super::timeline::Timeline;
use crate::support::side_by_side;
use crate::{Span, Time, Value};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Default)]
pub(crate) struct Instance {
    /// Every row has at least one window.
    pub rows: Vec<Row>,
    pub windows: Vec<StartWindow>,
    /// Sets of classes, each in rising order. Classes are numbered from the plainest to the most precious.
    pub sets: Arc<Vec<Vec<u32>>>,
    /// The number of units in each class, which may be 0.
    pub capacity: Vec<u32>,
    /// `None` if no window meets any.
    pub closures: Option<Closures>,
    /// `None` if only their resources tie rows together.
    pub links: Option<Linkage>,
    /// Shared with clones, which differ only in values, requirements and capacity until a row is added.
    timeline: Arc<OnceLock<Arc<Timeline>>>,
}

impl Instance {
    pub fn new(sets: Arc<Vec<Vec<u32>>>, capacity: Vec<u32>) -> Self {
        Self { sets, capacity, ..Self::default() }
    }

    /// The same classes with no rows and no links.
    pub fn emptied(&self) -> Self {
        Self { closures: self.closures.clone(), ..Self::new(self.sets.clone(), self.capacity.clone()) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, row: Row, windows: impl IntoIterator<Item = StartWindow>) {
        match Arc::get_mut(&mut self.timeline) {
            Some(own) => drop(own.take()),
            None => self.timeline = Arc::default(),
        }
        self.windows.extend(windows);
        self.rows.push(Row { windows_end: self.windows.len() as u32, ..row });
    }

    #[inline]
    pub fn windows(&self, row: usize) -> &[StartWindow] {
        let first = if row == 0 { 0 } else { self.rows[row - 1].windows_end };
        &self.windows[first as usize..self.rows[row].windows_end as usize]
    }

    #[inline]
    pub fn classes(&self, window: &StartWindow) -> &[u32] {
        &self.sets[window.set as usize]
    }

    /// The first start in `from..=until` that the window, the calendar of the class and the row's people allow.
    #[inline]
    pub fn first_start(&self, row: usize, window: &StartWindow, class: u32, from: Time, until: Time) -> Option<Time> {
        let (first, last) = (from.max(window.first), until.min(window.last));
        let Some(closures) = self.closures.as_ref().filter(|_| window.meets_closures) else {
            return (first <= last).then_some(first);
        };
        let open_from =
            |first, last| closures.calendar(class).first_start(first, last, self.rows[row].length - closures.gap);
        let Some(Linkage { of_row, people, .. }) = &self.links else { return open_from(first, last) };
        people.first_start(
            people.calendars(of_row[row].crew),
            [of_row[row].lead, of_row[row].duration],
            [first, last],
            open_from,
        )
    }

    /// Every class that the row may take, with its window.
    #[inline]
    pub fn choices(&self, row: usize) -> impl Iterator<Item = (u32, &StartWindow)> {
        let all =
            self.windows(row).iter().flat_map(|window| self.classes(window).iter().map(move |&class| (class, window)));
        all.filter(move |&(class, window)| !window.meets_closures || self.first_seat(row, window, class).is_some())
    }

    /// The earliest seat in a window and class.
    #[inline]
    pub fn first_seat(&self, row: usize, window: &StartWindow, class: u32) -> Option<Seat> {
        Some(Seat { class, start: self.first_start(row, window, class, window.first, window.last)? })
    }

    /// Some seat that the row could have if it were alone.
    pub fn any_seat(&self, row: usize) -> Option<Seat> {
        self.choices(row).next().and_then(|(class, window)| self.first_seat(row, window, class))
    }

    /// How many pairs of a window and a class there are: the cost of looking at every choice.
    pub fn size(&self) -> usize {
        self.windows.iter().map(|window| self.classes(window).len()).fold(0, usize::saturating_add)
    }

    /// The classes that any of the rows may take, in order.
    pub fn classes_of(&self, rows: impl IntoIterator<Item = usize>) -> Vec<u32> {
        // For each set that was met, the classes that closures have kept from every row so far.
        let (mut classes, mut unseen) = (Vec::new(), FxHashMap::<u32, Vec<u32>>::default());
        for row in rows {
            for window in self.windows(row) {
                let is_open = |class: &mut u32| self.first_seat(row, window, *class).is_some();
                classes.extend(
                    unseen.entry(window.set).or_insert_with(|| self.classes(window).to_vec()).extract_if(.., is_open),
                );
            }
        }
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// From the row's earliest start to its latest end.
    pub fn reach(&self, row: usize) -> Span {
        let (start, last) = self
            .windows(row)
            .iter()
            .fold((Time::MAX, Time::MIN), |(a, b), window| (a.min(window.first), b.max(window.last)));
        Span { start, end: last + self.rows[row].length }
    }

    /// Whether no row has a choice of time.
    pub fn is_fixed(&self) -> bool {
        let is_fixed =
            |windows: &[StartWindow]| windows.iter().all(|w| w.first == w.last && w.first == windows[0].first);
        self.timeline.get().is_some() || (0..self.len()).all(|row| is_fixed(self.windows(row)))
    }

    /// The start of a row that has no choice of time.
    #[inline]
    pub fn start(&self, row: usize) -> Time {
        self.windows[if self.windows.len() == self.len() { row } else { self.rows[row].windows_end as usize - 1 }].first
    }

    /// The timeline of an instance that is fixed.
    pub fn timeline(&self) -> Arc<Timeline> {
        if let Some(timeline) = self.timeline.get() {
            return timeline.clone();
        }
        // Built outside the lock: a thread that waits for parallel work may pick up a task that asks for it too.
        let spans: Vec<[Time; 2]> =
            side_by_side(self.len(), |row| [self.start(row), self.start(row) + self.rows[row].length]);
        let built = Timeline::new(spans.len(), |row| spans[row]);
        self.timeline.get_or_init(|| Arc::new(built)).clone()
    }

    pub fn is_copy(&self, row: usize) -> bool {
        self.links.as_ref().is_some_and(|links| links.of_row.get(row).is_some_and(|link| link.is_copy))
    }

    /// The row and its copies.
    pub fn job(&self, row: usize) -> Range<usize> {
        row..(row + 1..).find(|&next| !self.is_copy(next)).unwrap_or(row + 1)
    }

    /// The rows that are no copies.
    pub fn jobs(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&row| !self.is_copy(row))
    }

    pub fn is_idle(&self, row: usize) -> bool {
        self.rows[row].is_idle
    }

    /// Rules out all that would end after `horizon`. Every window must have a start that does not.
    pub(super) fn end_by(&mut self, horizon: Time) {
        let mut first_window = 0;
        for row in &mut self.rows {
            for window in &mut self.windows[first_window..row.windows_end as usize] {
                if row.is_idle {
                    row.length = row.length.min(horizon.saturating_sub(window.first));
                }
                window.last = window.last.min(horizon - row.length);
            }
            first_window = row.windows_end as usize;
        }
    }

    /// The rows must be whole jobs.
    pub fn subset(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let (mut subset, rows) = (self.emptied(), rows.into_iter().collect::<Vec<_>>());
        for &row in rows.iter() {
            subset.push(self.rows[row], self.windows(row).iter().copied());
        }
        subset.links = self.links.as_ref().map(|links| links.subset(&rows));
        subset
    }

    /// The same rows on one class of `units` that serves them all and is never closed: a relaxation.
    pub fn pooled(&self, units: u32) -> Self {
        let (mut pooled, mut windows) = (Self::new(Arc::new(vec![vec![0]]), vec![units]), Vec::new());
        for row in 0..self.len() {
            windows.extend(self.windows(row).iter().map(|window| StartWindow {
                set: 0,
                meets_closures: false,
                ..*window
            }));
            windows.sort_unstable_by_key(|window| (window.first, window.last));
            windows.dedup_by_key(|window| (window.first, window.last));
            pooled.push(self.rows[row], windows.drain(..));
        }
        pooled
    }

    pub fn total_value(&self) -> Value {
        self.rows.iter().map(|row| row.value).sum()
    }

    pub fn value(&self, plan: &[Option<Seat>]) -> Value {
        self.rows.iter().zip(plan).map(|(row, seat)| if seat.is_some() { row.value } else { 0 }).sum()
    }

    /// The windows that allow the seat.
    pub fn windows_of(&self, row: usize, Seat { class, start }: Seat) -> impl Iterator<Item = &StartWindow> {
        self.windows(row).iter().filter(move |window| {
            (window.first..=window.last).contains(&start)
                && self.classes(window).binary_search(&class).is_ok()
                && self.first_start(row, window, class, start, start).is_some()
        })
    }

    /// The cheapest of them.
    pub fn window_of(&self, row: usize, seat: Seat) -> Option<&StartWindow> {
        self.windows_of(row, seat).min_by_key(|window| window.cost)
    }

    pub fn has_required(&self, plan: &[Option<Seat>]) -> bool {
        self.rows.iter().zip(plan).all(|(row, seat)| seat.is_some() || !row.required)
    }
}
