//! A linked instance as its methods see it: jobs that take several units, in bundles.

use crate::model::links::{CostKind, Linkage};
use crate::model::{Instance, Plan, Seat, StartWindow};
use crate::{Span, Time, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise_engine::common_divisor;
use std::ops::Range;

pub(crate) struct LinkedJob {
    /// Its row, and the copies of that.
    pub rows: Range<usize>,
    pub bundle: usize,
    pub length: Time,
    pub reach: Span,
    /// In order of their first starts.
    pub windows: Vec<StartWindow>,
    /// The classes of all its windows, in order, as a number for [`Jobs::classes`].
    menu: usize,
    pub people: Vec<usize>,
    /// How long after its start its people are needed, and for how long, with the gap.
    pub lead: Time,
    pub attended: Time,
    pub target: Option<Time>,
    pub group: Option<usize>,
}

impl LinkedJob {
    pub fn quantity(&self) -> u32 {
        self.rows.len() as u32
    }

    pub fn last_start(&self) -> Time {
        self.reach.end - self.length
    }

    pub fn is_fixed(&self) -> bool {
        self.reach.start == self.last_start()
    }

    pub fn held(&self, start: Time) -> Span {
        Span { start, end: start + self.length }
    }

    pub fn attendance(&self, start: Time) -> Span {
        Span { start: start + self.lead, end: start + self.lead + self.attended }
    }
}

#[derive(Default)]
pub(crate) struct Bundle {
    pub jobs: Vec<usize>,
    pub value: Value,
    pub required: bool,
}

/// The seats of a job.
#[derive(Clone, PartialEq)]
pub(crate) struct Spot {
    pub start: Time,
    /// In order of class. There is at least one.
    pub units: Vec<Units>,
}

/// So many units of one class.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Units {
    pub class: u32,
    pub count: u32,
}

impl Spot {
    pub fn single(start: Time, class: u32) -> Self {
        Self { start, units: vec![Units { class, count: 1 }] }
    }

    /// The plainest of its classes.
    pub fn class(&self) -> u32 {
        self.units[0].class
    }
}

/// People are numbered anew. One who is in a single job, or in just the same jobs as another, rules nothing more out.
pub(crate) struct Jobs {
    pub list: Vec<LinkedJob>,
    pub bundles: Vec<Bundle>,
    pub of_person: Vec<Vec<usize>>,
    pub of_group: Vec<Vec<usize>>,
    pub goals: Vec<CostKind>,
    menus: Vec<Vec<u32>>,
    /// All lengths, and all distances between the times that are given, are multiples of this.
    pub unit: Time,
    pub usual_length: Time,
}

/// The number of a key, counting keys as they come.
fn numbered<K: std::hash::Hash + Eq>(numbers: &mut FxHashMap<K, usize>, key: K) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}

fn entry<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    list.resize_with(list.len().max(index + 1), T::default);
    &mut list[index]
}

impl Jobs {
    /// Without links, each row is a job of its own.
    pub fn of(instance: &Instance) -> Self {
        match &instance.links {
            Some(links) => Self::new(instance, links),
            None => Self::new(instance, &Linkage::none(instance.len())),
        }
    }

    pub fn new(instance: &Instance, links: &Linkage) -> Self {
        let (mut list, mut bundles, mut menus) = (Vec::new(), Vec::<Bundle>::new(), Vec::new());
        let (mut of_person, mut of_group) = (Vec::<Vec<usize>>::new(), Vec::<Vec<usize>>::new());
        let (mut bundle_numbers, mut menu_numbers) = (FxHashMap::default(), FxHashMap::default());
        let (mut person_numbers, mut group_numbers) = (FxHashMap::default(), FxHashMap::default());
        for (number, row) in instance.jobs().enumerate() {
            let (link, rows) = (links.of_row[row], instance.job(row));
            let bundle = numbered(&mut bundle_numbers, link.series.ok_or(row));
            let own = entry(&mut bundles, bundle);
            own.jobs.push(number);
            own.value += instance.rows[rows.clone()].iter().map(|row| row.value).sum::<Value>();
            own.required |= instance.rows[row].required;
            for &person in links.people_of(row) {
                entry(&mut of_person, numbered(&mut person_numbers, person)).push(number);
            }
            let group = link.group.map(|group| numbered(&mut group_numbers, group));
            if let Some(group) = group {
                entry(&mut of_group, group).push(number);
            }
            let mut windows = instance.windows(row).to_vec();
            windows.sort_by_key(|window| window.first);
            let mut sets: Vec<u32> = windows.iter().map(|window| window.set).collect();
            sets.sort_unstable();
            sets.dedup();
            let menu = *menu_numbers.entry(sets).or_insert_with_key(|sets| {
                let mut classes: Vec<u32> =
                    sets.iter().flat_map(|&set| &instance.sets[set as usize]).copied().collect();
                classes.sort_unstable();
                classes.dedup();
                classes.retain(|&class| instance.capacity[class as usize] > 0);
                menus.push(classes);
                menus.len() - 1
            });
            let (length, reach, attended) =
                (instance.rows[row].length, instance.reach(row), link.duration + links.people.gap);
            let (people, lead, target) = (Vec::new(), link.lead, link.target);
            list.push(LinkedJob { rows, bundle, length, reach, windows, menu, people, lead, attended, target, group });
        }
        let mut seen = FxHashSet::default();
        of_person.retain(|jobs| jobs.len() > 1 && seen.insert(jobs.clone()));
        for (person, jobs) in of_person.iter().enumerate() {
            for &job in jobs.iter() {
                list[job].people.push(person);
            }
        }
        let mut lengths: Vec<Time> = list.iter().map(|job| job.length).collect();
        lengths.sort_unstable();
        let usual_length = lengths.get(lengths.len() / 2).copied().unwrap_or(1);
        let unit = common_unit(&list);
        Self { list, bundles, of_person, of_group, goals: links.goals.clone(), menus, unit, usual_length }
    }

    pub fn classes(&self, job: &LinkedJob) -> &[u32] {
        &self.menus[job.menu]
    }

    /// Whether the job can take no other classes than these, which must be in order.
    pub fn is_confined(&self, job: &LinkedJob, classes: &[u32]) -> bool {
        self.classes(job).iter().all(|class| classes.binary_search(class).is_ok())
    }

    /// The classes that every job of the bundle may take.
    pub fn common_classes(&self, bundle: &Bundle) -> Vec<u32> {
        let mut common = self.classes(&self.list[bundle.jobs[0]]).to_vec();
        for pair in bundle.jobs.windows(2).filter(|pair| self.list[pair[0]].menu != self.list[pair[1]].menu) {
            common.retain(|class| self.classes(&self.list[pair[1]]).binary_search(class).is_ok());
        }
        common
    }

    /// The rows of these jobs, which must be in order.
    pub fn rows(&self, jobs: &[usize]) -> Vec<usize> {
        jobs.iter().flat_map(|&job| self.list[job].rows.clone()).collect()
    }

    pub fn is_placed(&self, plan: &Plan, job: usize) -> bool {
        plan[self.list[job].rows.start].is_some()
    }

    /// The job's spot, if all its units have seats with one start.
    pub fn spot(&self, plan: &Plan, job: usize) -> Option<Spot> {
        let seats = &plan[self.list[job].rows.clone()];
        let start = seats[0]?.start;
        let class = |seat: &Option<Seat>| seat.filter(|seat| { seat.start } == start).map(|seat| seat.class);
        let mut classes: Vec<u32> = seats.iter().map(class).collect::<Option<_>>()?;
        classes.sort_unstable();
        let units = classes.chunk_by(|a, b| a == b).map(|run| Units { class: run[0], count: run.len() as u32 });
        Some(Spot { start, units: units.collect() })
    }

    pub fn plan(&self, spots: &[Option<Spot>]) -> Plan {
        let mut plan = Vec::new();
        for (job, spot) in self.list.iter().zip(spots) {
            if let Some(spot) = spot {
                for &Units { class, count } in &spot.units {
                    plan.extend(std::iter::repeat_n(Some(Seat { class, start: spot.start }), count as usize));
                }
            }
            plan.resize(job.rows.end, None);
        }
        plan
    }
}

fn common_unit(jobs: &[LinkedJob]) -> Time {
    let origin = jobs.first().map_or(0, |job| job.reach.start);
    let of_job = |unit: u64, job: &LinkedJob| {
        let times = job.windows.iter().flat_map(|window| [window.first, window.last]).chain(job.target);
        let lengths = [job.length, job.lead, job.attended].map(Time::unsigned_abs);
        times.map(|time| time.abs_diff(origin)).chain(lengths).fold(unit, common_divisor)
    };
    jobs.iter().fold(0, of_job).max(1) as Time
}
