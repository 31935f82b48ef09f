//! Reasons, conflicts and remedies as data. Rows and resources are indices into the problem.

use crate::{Span, Time};

/// A row that the plan does not place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The row.
    pub row: usize,
    /// What keeps it out of this plan.
    pub reason: Reason,
    /// Whether it is proved that placing the row cannot raise the value. If not, the search merely stopped.
    pub proved: bool,
}

/// What keeps a row out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// No resource meets the row's needs.
    NoResource(Unmet),
    /// No window is as long as the job.
    #[non_exhaustive]
    WindowTooShort {
        /// The length of the longest window.
        longest: Time,
    },
    /// Every suitable resource is closed whenever the row could take place.
    Closed,
    /// Placed rows take the time that it needs.
    #[non_exhaustive]
    Competes {
        /// When they compete.
        span: Span,
        /// Whether every suitable resource is taken throughout `span`, rather than each for some of it.
        all_taken: bool,
        /// How many resources suit the row.
        resources: usize,
        /// A few of the rivals.
        rivals: Vec<usize>,
        /// How many rivals there are in all.
        rival_count: usize,
    },
    /// Whenever the row could take place, one of these people is busy. No smaller part of them rules it out.
    #[non_exhaustive]
    Busy {
        /// Indices into [`Stock::people`](crate::Stock::people).
        people: Vec<usize>,
    },
    /// Placed rows take the time of its people.
    #[non_exhaustive]
    PeopleTaken {
        /// When it could take place.
        span: Span,
        /// Those who are never free together.
        people: Vec<usize>,
        /// Whether they are free together at some times, but the resources that it needs are taken then.
        with_resources: bool,
        /// A few of their rows.
        rivals: Vec<usize>,
        /// How many of those there are in all.
        rival_count: usize,
    },
    /// Fewer resources suit the row, and are open, than its quantity.
    #[non_exhaustive]
    TooFew {
        /// How many do.
        resources: usize,
    },
    /// Another row of its series or block has no place.
    #[non_exhaustive]
    Series {
        /// That row.
        row: usize,
    },
    /// Each row of its series has a place, but no resource can take them all.
    NoCommonResource,
    /// The row has room, but never at a start at which all rows of its block have.
    NoCommonStart,
    /// At no start do the resources that suit the divisible row and are open have enough seats.
    TooFewSeats,
    /// Wherever the row has room, one of these rules would be broken.
    #[non_exhaustive]
    Rules {
        /// Pairs of a rule's index and that of a group in it.
        rules: Vec<(usize, usize)>,
    },
    /// In a stock with loads: at each start that the row could have, placed rows take one of these things.
    #[non_exhaustive]
    Taken {
        /// When it could take place.
        span: Span,
        /// The resources that suit it, if too few of them have room at some start.
        resources: Box<[usize]>,
        /// If those are all shared, the most that one has free then.
        most_free: Option<i64>,
        /// The pools of which too few are free at some start.
        pools: Box<[usize]>,
        /// Those of its people who are taken at some start.
        people: Box<[usize]>,
        /// A few of the rivals.
        rivals: Vec<usize>,
        /// How many rivals there are in all.
        rival_count: usize,
    },
    /// Whenever the row could take place, one of these pools has too few members that are open and could serve it.
    #[non_exhaustive]
    PoolTooSmall {
        /// Their numbers.
        pools: Vec<usize>,
    },
    /// It has room only where it cannot start: between the steps, or outside slots that take it.
    OffStep,
    /// The row is worth nothing, and placing it would go against the preference.
    NoValue,
    /// A limit came before the row could be looked at.
    NotReached,
    /// In a split, the event clashes with an event in each venue.
    #[non_exhaustive]
    BothVenues {
        /// One such event in each venue.
        rivals: [usize; 2],
    },
}

/// The need that fails. Needs are tried in this order, each among the resources that meet those before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unmet {
    /// There is no resource at all, or none in the row's list.
    Allowed,
    /// None has the grade or a higher one.
    Grade,
    /// None is large enough.
    Size,
    /// None has this feature together with the features listed before it.
    Feature(String),
}

/// Required rows that cannot all be placed, perhaps only under some rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows, in order. There are none if rules for everyone cannot be kept whatever is placed.
    pub rows: Vec<usize>,
    /// The rules that it rests on: pairs of a rule's index and that of a group in it. No other row need be placed, but
    /// any may be.
    pub rules: Vec<(usize, usize)>,
    /// Whether it is proved that the others fit once any one row or rule is dropped.
    pub minimal: bool,
    /// When the trouble is.
    pub span: Span,
    /// The resources that any of the rows could use.
    pub resources: Vec<usize>,
    /// The people whose other rows or busy times the conflict rests on.
    pub people: Vec<usize>,
    /// The simplest argument that was found.
    pub cause: Cause,
}

/// Why the rows of a conflict cannot all be placed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The one row has no place even alone.
    Unplaceable(Reason),
    /// All rows need a resource throughout the span, and with their quantities they outnumber the resources.
    Overfull,
    /// The rows need more time within the span than the resources have.
    #[non_exhaustive]
    Overloaded {
        /// The time needed, with buffers and the gaps between the rows.
        needed: i128,
        /// The time that the resources have together.
        available: i128,
    },
    /// All rows need a resource throughout the span, some of which are shared. Their sizes add up to more than those
    /// have.
    #[non_exhaustive]
    Crowded {
        /// The rows' sizes together.
        needed: i128,
        /// Those of the resources.
        available: i128,
    },
    /// Throughout the span, the rows need more members of a pool than are open.
    #[non_exhaustive]
    PoolShort {
        /// Its number.
        pool: usize,
        /// How many they need.
        needed: usize,
        /// How many are open.
        available: usize,
    },
    /// All rows need one person throughout the span.
    #[non_exhaustive]
    PersonTwice {
        /// Who.
        person: usize,
    },
    /// The rows need more of one person's time than is free where they could take place.
    #[non_exhaustive]
    PersonOverloaded {
        /// Whose.
        person: usize,
        /// The time needed, with the gaps between the rows.
        needed: i128,
        /// The time that is free.
        available: i128,
    },
    /// The one rule limits what each day or week may have, and the rows have too few of those to choose from.
    #[non_exhaustive]
    TooFewPeriods {
        /// How many days or weeks any of the rows could start in.
        periods: usize,
    },
    /// Each step forces the next, and the last leaves its row no place.
    Chain(Vec<Step>),
    /// Only trying the arrangements shows that none works.
    NoArrangement,
}

/// One deduction in a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The row that is forced.
    pub row: usize,
    /// It must hold one of these resources. The list is empty in the last step, where none is left.
    pub resources: Vec<usize>,
    /// When it must hold one; in the last step, when it needs one.
    pub span: Span,
    /// The rows that shut out its other choices.
    pub because: Vec<usize>,
}

/// A change that lets the rows be placed, verified by solving again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// What to change.
    pub change: Change,
    /// Whether it is proved that no smaller change of this kind will do.
    pub least: bool,
    /// Rows that no change of this kind can place. The change places all others.
    pub beyond_help: Vec<usize>,
}

/// What a remedy changes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Pairs of a resource and how many copies of it to add. A copy is accepted wherever its original is, and has its
    /// closures and the groups of rules that name it. It is no part, and has copies of its original's parts. In a pool
    /// it is no person, but is closed when that person is busy.
    ExtraResources(Vec<(usize, usize)>),
    /// Makes a shared resource larger.
    #[non_exhaustive]
    LargerResource {
        /// Which.
        resource: usize,
        /// What is added to its size.
        by: i64,
    },
    /// Moves every deadline this much later. Pinned starts stay.
    LaterDeadlines(Time),
    /// Finds more time for these people, or others to stand in for them. Then people keep no row out, though resources
    /// still may. Such a remedy is least if none of them can be left off the list.
    MoreTime(Vec<usize>),
    /// Moves one limit of a rule outwards, for all its groups.
    #[non_exhaustive]
    LooserRule {
        /// The index of the rule.
        rule: usize,
        /// Which of its limits.
        limit: Limit,
        /// By how much, in the terms of its measure.
        by: i64,
    },
}

/// One of the two limits of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The lower one.
    Least,
    /// The upper one.
    Most,
}
