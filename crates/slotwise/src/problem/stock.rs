//! Resources, and what rows ask of them.

use crate::{Error, Span, Time};

/// A room, gate, machine or person: something that serves one row at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Resource {
    /// Its grade, if it has one.
    pub grade: Option<String>,
    /// How much it holds; `None` is no limit.
    pub size: Option<i64>,
    /// What it offers.
    pub features: Vec<String>,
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
    /// The least time between two uses of one resource.
    pub gap: Time,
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

    pub(crate) fn validate(&self, needs: &[Needs]) -> Result<(), Error> {
        if self.gap < 0 {
            return Err(Error::NegativeGap);
        }
        let listed = needs.iter().flat_map(|needs| needs.allowed.iter().flatten().copied());
        (listed.chain(self.closures.iter().filter_map(|closure| closure.resource)))
            .try_for_each(|resource| Error::limit_index("resource", resource, self.resources.len()))
    }
}
