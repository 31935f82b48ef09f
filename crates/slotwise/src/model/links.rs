//! What ties the rows of an instance together.
//!
//! A row with a quantity is followed by *copies*, one for each further unit; together they are a *job*. A job, or all
//! jobs of a series, are a *bundle*, which is placed whole or not at all. Without its links, an instance is a relaxation
//! of itself.

use super::people::People;
use super::{Cost, Instance, Seat, Window};
use crate::support::common_divisor;
use crate::{MOST_VALUE, Span, Time, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::sync::Arc;

/// Values are multiplied by no more than this to share them among copies. Every number up to 12 divides it.
const LARGEST_SCALE: Value = 27_720;

#[derive(Clone, Copy, Default)]
pub(crate) struct Tie {
    /// Whether this is a further unit of the row before. It has the same windows and the same tie.
    pub is_copy: bool,
    pub series: Option<u32>,
    /// Its people, as a number for [`People::crew`]. Crew 0 has none.
    pub crew: u32,
    /// How long after the start of the seat its people are needed, and for how long, without the gap.
    pub lead: Time,
    pub duration: Time,
    /// The start of the seat that has no delay, and its group, if a goal asks for them. Copies have no target.
    pub target: Option<Time>,
    pub group: Option<u32>,
}

impl Tie {
    /// Whether only its resource ties the row to others.
    pub fn is_loose(&self) -> bool {
        self.crew == 0 && self.series.is_none() && self.target.is_none() && self.group.is_none()
    }
}

/// What a goal counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The seats and absences whose cost has this bit. A seat has it if every window that allows it has.
    Marks(Cost),
    /// The distances from the starts to their targets.
    Delay,
    /// For each group, the classes that it uses beyond its first.
    Switches,
}

#[derive(Clone)]
pub(crate) struct Links {
    /// One for each row.
    pub ties: Vec<Tie>,
    pub people: Arc<People>,
    /// The last is the cost to be minimised. Those before it must not get worse.
    pub goals: Vec<Measure>,
}

impl Links {
    /// The links of an instance that has none.
    pub fn none(instance: &Instance) -> Self {
        let people = Arc::new(People::new(&crate::Stock::default()));
        Self { ties: vec![Tie::default(); instance.len()], people, goals: vec![Measure::Marks(1)] }
    }

    /// The links among some rows, which must be whole jobs.
    pub fn subset(&self, rows: &[usize]) -> Self {
        let mut ties: Vec<Tie> = rows.iter().map(|&row| self.ties[row]).collect();
        let mut sizes = FxHashMap::<u32, usize>::default();
        for series in ties.iter().filter(|tie| !tie.is_copy).filter_map(|tie| tie.series) {
            *sizes.entry(series).or_default() += 1;
        }
        ties.iter_mut().for_each(|tie| tie.series = tie.series.filter(|series| sizes[series] > 1));
        Self { ties, people: self.people.clone(), goals: self.goals.clone() }
    }

    pub fn people_of(&self, row: usize) -> &[u32] {
        &self.people.crew(self.ties[row].crew).people
    }

    /// Whether the row cares which unit of a class it gets.
    pub fn tells_units_apart(&self, row: usize) -> bool {
        self.ties[row].series.is_some() || self.ties[row].group.is_some()
    }
}

impl Instance {
    pub fn is_copy(&self, row: usize) -> bool {
        self.links.as_ref().is_some_and(|links| links.ties.get(row).is_some_and(|tie| tie.is_copy))
    }

    /// The row and its copies.
    pub fn job(&self, row: usize) -> Range<usize> {
        row..(row + 1..).find(|&next| !self.is_copy(next)).unwrap_or(row + 1)
    }

    /// The rows that are no copies.
    pub fn jobs(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&row| !self.is_copy(row))
    }

    /// The rows of the job's bundle. Takes O(n) for a series.
    pub fn bundle(&self, row: usize) -> Vec<usize> {
        match self.links.as_ref().filter(|links| links.ties[row].series.is_some()) {
            Some(Links { ties, .. }) => {
                (0..self.len()).filter(|&other| ties[other].series == ties[row].series).collect()
            }
            None => self.job(row).collect(),
        }
    }

    /// Makes every bundle required that has some value or a required row.
    pub fn require_bundles_of_value(&mut self) {
        let counts = |job: Range<usize>| self.rows[job].iter().any(|row| row.value > 0 || row.required);
        let series = |row: usize| self.links.as_ref()?.ties[row].series;
        let counting: FxHashSet<u32> = self.jobs().filter(|&row| counts(self.job(row))).filter_map(series).collect();
        let is_needed = |&row: &usize| counts(self.job(row)) || series(row).is_some_and(|own| counting.contains(&own));
        let needed: Vec<usize> = self.jobs().filter(is_needed).flat_map(|row| self.job(row)).collect();
        needed.into_iter().for_each(|row| self.rows[row].required = true);
    }

    /// When the row's people may be needed, with the gap.
    pub fn attendance(&self, links: &Links, row: usize) -> Span {
        let (tie, reach) = (links.ties[row], self.reach(row));
        let last = reach.end - self.rows[row].length;
        Span { start: reach.start + tie.lead, end: last + tie.lead + tie.duration + links.people.gap }
    }

    /// Calls `join` with enough pairs of rows to connect all that the links let affect each other.
    pub fn for_linked_pairs(&self, mut join: impl FnMut(usize, usize)) {
        let Some(links) = &self.links else { return };
        let (mut first_of, mut visits) = (FxHashMap::default(), Vec::new());
        for (row, tie) in links.ties.iter().enumerate() {
            if tie.is_copy {
                join(row - 1, row);
                continue;
            }
            for key in [(true, tie.series), (false, tie.group)].into_iter().filter(|key| key.1.is_some()) {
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
        let is_busy = |tie: &Tie| self.closures.is_some() && links.people.has_busy_times(tie.crew);
        let mut is_needed = links.goals != [Measure::Marks(1)] || links.ties.iter().any(is_busy);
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
        let links = self.links.as_ref().filter(|links| links.ties.iter().any(|tie| tie.series.is_some()))?;
        let (mut held, first_single) = (self.emptied(), self.sets.len() as u32);
        Arc::make_mut(&mut held.sets).extend((0..self.capacity.len() as u32).map(|class| vec![class]));
        for (row, seat) in plan.iter().enumerate() {
            match seat.filter(|_| links.ties[row].series.is_some()) {
                Some(Seat { class, start }) => {
                    held.push(self.rows[row], [Window::new(start, start, first_single + class)])
                }
                None => held.push(self.rows[row], self.windows(row).iter().copied()),
            }
        }
        Some(held)
    }

    /// The bits of the goals against which a seat, or an absence, counts.
    pub fn marks(&self, row: usize, seat: Option<Seat>) -> Cost {
        let Some(seat) = seat else { return self.rows[row].absent_cost };
        self.windows_of(row, seat).fold(Cost::MAX, |marks, window| marks & window.cost)
    }

    /// The delay of a start. It is capped so that no sum overflows, which keeps every bound on it valid.
    pub fn delay(&self, target: Option<Time>, start: Time) -> i64 {
        let most = (1 << 61) / self.len() as u64;
        target.map_or(0, |target| target.abs_diff(start).min(most) as i64)
    }

    pub fn measure(&self, links: &Links, measure: Measure, plan: &[Option<Seat>]) -> i64 {
        let seated = || plan.iter().zip(&links.ties).filter_map(|(seat, tie)| Some(((*seat)?, tie)));
        match measure {
            Measure::Marks(bit) => (0..plan.len()).filter(|&row| self.marks(row, plan[row]) & bit != 0).count() as i64,
            Measure::Delay => seated().map(|(seat, tie)| self.delay(tie.target, seat.start)).sum(),
            Measure::Switches => {
                let uses: FxHashSet<(u32, u32)> =
                    seated().filter_map(|(seat, tie)| Some((tie.group?, seat.class))).collect();
                (uses.len() - uses.iter().map(|own| own.0).collect::<FxHashSet<_>>().len()) as i64
            }
        }
    }

    /// What the plan costs by each of the goals that are held.
    pub fn held_costs(&self, plan: &[Option<Seat>]) -> Vec<i64> {
        let Some(links) = &self.links else { return Vec::new() };
        links.goals[..links.goals.len() - 1].iter().map(|&measure| self.measure(links, measure, plan)).collect()
    }
}
