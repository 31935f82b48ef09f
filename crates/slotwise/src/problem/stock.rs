//! Resources, and what rows ask of them.

use crate::{Error, Span, Time};

/// The most pairs of a set of needs and a resource that it might take. Each is looked at, and may be kept.
const MOST_CHOICES: usize = 200_000_000;

/// A room, gate, machine or person: something that serves one row at a time, unless it is shared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Resource {
    /// Its grade, if it has one.
    pub grade: Option<String>,
    /// How much it holds; `None` is no limit.
    pub size: Option<i64>,
    /// What it offers.
    pub features: Vec<String>,
    /// Whether it holds several rows at once, while their sizes add up to no more than its own, which must be from 1 to
    /// 2³². A row counts with the largest size that its windows ask for, or else with [`Stock::default_size`].
    pub shared: bool,
    /// The resources that it is made of. While it is in use, no other resource is that has a part in common with it. It
    /// is closed when one of them is; its own closures leave them open.
    pub parts: Vec<usize>,
    /// The number of its pool. It is then taken only as an [`Extra`](crate::Extra).
    pub pool: Option<usize>,
    /// The other pools that it is in, if it has one. It serves a row for one of them at a time.
    pub further_pools: Vec<usize>,
    /// The person that it is, as an index into [`Stock::people`]: their rows and busy times hold it, and its closures
    /// keep them away. It must be in a pool, and neither have nor be a part; nor may that person have parts.
    pub person: Option<usize>,
}

impl Resource {
    /// A resource of one grade.
    pub fn of_grade(grade: &str) -> Self {
        Self { grade: Some(grade.to_owned()), ..Self::default() }
    }
}

/// What a row asks of its resource. The default asks for nothing.
///
/// A problem lists each distinct set of needs once, and its rows refer to them by index.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Needs {
    /// This grade, or one that is later in [`Stock::grades`].
    pub grade: Option<String>,
    /// At least this size.
    pub size: Option<i64>,
    /// All of these features.
    pub features: Vec<String>,
    /// One of these resources. A list of one is a pin.
    pub allowed: Option<Vec<usize>>,
}

impl Needs {
    /// Asks for a grade and nothing else.
    pub fn of_grade(grade: &str) -> Self {
        Self { grade: Some(grade.to_owned()), ..Self::default() }
    }
}

/// A time during which a resource may not be held, even for set-up or clearing. The gap does not apply to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Closure {
    /// When.
    pub span: Span,
    /// Which resource; `None` closes all.
    pub resource: Option<usize>,
}

impl Closure {
    /// Closes one resource, or all.
    pub fn new(start: Time, end: Time, resource: Option<usize>) -> Self {
        Self { span: Span { start, end }, resource }
    }
}

/// Closures that come round for ever, in both directions of time: nights, breaks, weekends.
///
/// ```
/// use slotwise::{Closure, Repeating, Stock};
///
/// // In hours: closed every night from 17 to 9.
/// let mut stock = Stock::like(2);
/// stock.repeating = Some(Repeating::new(24, vec![Closure::new(17, 33, None)]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeating {
    /// After how long they come round: above 0, and at most 2⁶¹.
    pub period: Time,
    /// One occurrence of each.
    pub closures: Vec<Closure>,
    /// Makes them follow a wall clock that is put forward and back. Each pair is a reading of that clock, and how far
    /// it is ahead from that reading on. Before the first, it is not ahead.
    pub clock_changes: Vec<(Time, Time)>,
}

impl Repeating {
    /// Closures that come round after `period`, on a clock that never changes.
    pub fn new(period: Time, closures: Vec<Closure>) -> Self {
        Self { period, closures, clock_changes: Vec::new() }
    }

    /// The first occurrence of one of the closures that overlaps `span`, straight from the definition.
    pub fn first_during(&self, closure: &Closure, span: Span) -> Option<Span> {
        let period = i128::from(self.period.max(1));
        let offset = |wall: i128| {
            let changes = self.clock_changes.partition_point(|change| i128::from(change.0) <= wall);
            changes.checked_sub(1).map_or(0, |last| i128::from(self.clock_changes[last].1))
        };
        let instant = |wall: i128| (wall - offset(wall)).clamp(Time::MIN.into(), Time::MAX.into()) as Time;
        let occurrence = |number: i128| {
            let [start, end] =
                [closure.span.start, closure.span.end].map(|time| instant(i128::from(time) + number * period));
            Span { start, end }
        };
        // No clock is ahead or behind by more than a period.
        let first = (i128::from(span.start) - i128::from(closure.span.end)).div_euclid(period) - 1;
        let last = (i128::from(span.end) - i128::from(closure.span.start)).div_euclid(period) + 1;
        let overlaps = |own: &Span| own.start.max(span.start) < own.end.min(span.end);
        (first..=last).take_while(|_| closure.span.start < closure.span.end).map(occurrence).find(overlaps)
    }

    fn is_valid(&self) -> bool {
        (1..=1 << 61).contains(&self.period)
            && self.clock_changes.is_sorted_by(|earlier, later| earlier.0 < later.0)
            && self.clock_changes.iter().all(|change| change.1.unsigned_abs() <= self.period as u64)
    }
}

/// A person, team or class that rows may need. The default is always free.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Person {
    /// When they can be in no row. The gap does not apply to these times.
    pub busy: Vec<Span>,
    /// One occurrence of each busy time that comes round as [`Stock::repeating`] does, which must then be set.
    pub repeating: Vec<Span>,
    /// The groups that they are part of, as indices into [`Stock::people`]. They are held by the rows of those and are
    /// busy when those are. The parts of a group may be in different rows at once.
    pub part_of: Vec<usize>,
}

/// The resources and the rules for using them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stock {
    /// The resources.
    pub resources: Vec<Resource>,
    /// The order of grades, lowest first. A grade that is not listed matches only itself.
    pub grades: Vec<String>,
    /// Breaks, nights and repairs.
    pub closures: Vec<Closure>,
    /// Closures that come round for ever.
    pub repeating: Option<Repeating>,
    /// The people that rows may need.
    pub people: Vec<Person>,
    /// The least time between two uses of one resource, and between two rows of one person.
    pub gap: Time,
    /// What a row without a size above 0 takes of a shared resource, if not 1.
    pub default_size: Option<i64>,
}

impl Stock {
    /// These resources, always open, with no gap and no order of grades.
    pub fn new(resources: Vec<Resource>) -> Self {
        Self { resources, ..Self::default() }
    }

    /// `count` resources that are all alike.
    pub fn like(count: usize) -> Self {
        Self::new(vec![Resource::default(); count])
    }

    /// Whether a resource is of a higher grade than `needs` asks for.
    pub fn is_upgrade(&self, needs: &Needs, resource: &Resource) -> bool {
        let rank = |grade: &Option<String>| self.grades.iter().position(|listed| Some(listed) == grade.as_ref());
        rank(&needs.grade).zip(rank(&resource.grade)).is_some_and(|(asked, offered)| asked < offered)
    }

    /// The place of a resource's grade in the order of grades, if it has one there.
    pub(crate) fn grade_rank(&self, resource: usize) -> Option<usize> {
        self.grades.iter().position(|listed| Some(listed) == self.resources[resource].grade.as_ref())
    }

    /// Orders the resources from the plainest to the most precious.
    pub(crate) fn fineness(&self, resource: usize) -> impl Ord + use<> {
        let Resource { size, features, .. } = &self.resources[resource];
        (self.grade_rank(resource), size.unwrap_or(i64::MAX), features.len())
    }

    /// Whether the resource with this index meets the needs.
    #[doc(hidden)]
    pub fn suits(&self, needs: &Needs, resource: usize) -> bool {
        let offer = &self.resources[resource];
        offer.pool.is_none()
            && (needs.grade.is_none() || needs.grade == offer.grade || self.is_upgrade(needs, offer))
            && (offer.size.is_none() || offer.size >= needs.size)
            && needs.features.iter().all(|feature| offer.features.contains(feature))
            && needs.allowed.as_ref().is_none_or(|allowed| allowed.contains(&resource))
    }

    pub(crate) fn validate(&self, needs: &[Needs]) -> Result<(), Error> {
        if self.gap < 0 {
            return Err(Error::NegativeGap);
        }
        if self.repeating.as_ref().is_some_and(|repeating| !repeating.is_valid()) {
            return Err(Error::BadPeriod);
        }
        self.validate_loads()?;
        let choices = needs.iter().map(|needs| needs.allowed.as_ref().map_or(self.resources.len(), Vec::len));
        if choices.fold(0, usize::saturating_add) > MOST_CHOICES {
            return Err(Error::TooManyChoices { limit: MOST_CHOICES });
        }
        let listed = needs.iter().flat_map(|needs| needs.allowed.iter().flatten().copied());
        (listed.chain(self.all_closures().filter_map(|closure| closure.resource)))
            .try_for_each(|resource| Error::limit_index("resource", resource, self.resources.len()))
    }

    /// The single closures, and one occurrence of each that repeats.
    pub(crate) fn all_closures(&self) -> impl Iterator<Item = &Closure> {
        self.closures.iter().chain(self.repeating.iter().flat_map(|repeating| &repeating.closures))
    }
}
