//! Why a problem was refused.

use crate::support::limits::Watch;

/// A problem that cannot be solved as stated. Rows are counted from 0.
///
/// A problem whose required rows do not fit is no error: see [`Status::Impossible`](crate::Status::Impossible).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named for what they hold")]
pub enum Error {
    /// A row takes no time, or has a window that ends before it starts.
    #[error("row {row} does not end after it starts")]
    EmptySpan { row: usize },
    /// A row's value, set-up time or clearing time is below 0.
    #[error("row {row} has a negative value, set-up time or clearing time")]
    Negative { row: usize },
    /// The gap is below 0.
    #[error("the gap is negative")]
    NegativeGap,
    /// A row's time, with its buffers and the gap, leaves the 64-bit range.
    #[error("row {row} reaches beyond the 64-bit range of time")]
    TimeOverflow { row: usize },
    /// The values add up to more than [`MOST_VALUE`](crate::MOST_VALUE).
    #[error("the values add up to more than 2^53")]
    ValueOverflow,
    /// There are more rows than the verb takes.
    #[error("there are {rows} rows, and the limit is {limit}")]
    TooManyRows { rows: usize, limit: usize },
    /// The sets of needs, times the resources that each might take, are too many to hold.
    #[error("the sets of needs times the resources exceed {limit}")]
    TooManyChoices { limit: usize },
    /// The period of the repeating closures is missing or out of range, or their clock changes are out of order or
    /// exceed it.
    #[error("the period or the clock changes of the repeating closures are out of range")]
    BadPeriod,
    /// A row's quantity is 0, or differs from that of an earlier row of its series; or it is divisible, and has a
    /// quantity or too large a size.
    #[error("row {row} has a quantity of 0, or another than its series")]
    BadQuantity { row: usize },
    /// The quantities add up to more than [`MOST_EXTRA_UNITS`](crate::MOST_EXTRA_UNITS) beyond one for each row.
    #[error("the rows take more than {limit} resources beyond one each")]
    TooManyUnits { limit: usize },
    /// A shared resource has no size in range, a resource is among its own parts, or a person is not one plain member
    /// of a pool.
    #[error("resource {resource} is shared without a size in range, is its own part, or cannot be a person")]
    BadResource { resource: usize },
    /// The resources have more than [`MOST_PARTS`](crate::MOST_PARTS) parts in all, counted at every depth.
    #[error("the resources have more than {limit} parts in all")]
    TooManyParts { limit: usize },
    /// A resource is part of too many others, counted at every depth.
    #[error("resource {resource} is part of more than {limit} others")]
    TooManyWholes { resource: usize, limit: usize },
    /// A person is among their own parts, or has parts and is in a pool.
    #[error("person {person} is their own part, or has parts and is in a pool")]
    BadPerson { person: usize },
    /// People are part of too many groups, or the smallest parts have too many rows and busy times.
    #[error("the groups of people come to more than {limit} entries")]
    TooManyMemberships { limit: usize },
    /// A row shares a person with another of its block, where its resource would decide which ends last.
    #[error("row {row} shares a person with its block, but the slots of the resources do not end together")]
    BadBlock { row: usize },
    /// A row asks for one pool twice or for none of its members, or pins too many or others.
    #[error("row {row} asks for a pool twice or for none of it, or pins members that it cannot have")]
    BadExtra { row: usize },
    /// The step is not above 0, the days are out of range, or slots or periods overlap, repeat without days or do not
    /// fit the problem.
    #[error("the step, the days or the slots are out of range, or slots overlap")]
    BadStarts,
    /// A rule's limits, unit, weight, times or rows are out of range or out of order.
    #[error("rule {rule} is out of range or out of order")]
    BadRule { rule: usize },
    /// The groups of the rules on pairs have more than [`MOST_PAIRS`](crate::MOST_PAIRS) pairs.
    #[error("the rules concern more than {limit} pairs of rows")]
    TooManyPairs { limit: usize },
    /// The starts, times the people, resources and groups, are too many to hold; or the costs of a plan could overflow.
    #[error("the starts times the people, resources and groups of rules are too many, or their costs too large")]
    TimetableTooLarge,
    /// An index points at a row, resource, person or set of needs that does not exist.
    #[error("there is no {what} with index {index}")]
    UnknownIndex { what: &'static str, index: usize },
    /// A plan failed its own check, or passed its own bound, and was withheld. This is a fault in Slotwise.
    #[error("internal fault, please report it: {0}")]
    Internal(String),
}

impl Error {
    /// Fails if a bound was seen to be false while this watch ran.
    pub(crate) fn from_faults(watch: &Watch) -> Result<(), Self> {
        watch.fault().map_or(Ok(()), |fault| Err(Self::Internal(fault.to_owned())))
    }

    pub(crate) fn limit_rows(rows: usize, limit: usize) -> Result<(), Self> {
        if rows > limit { Err(Self::TooManyRows { rows, limit }) } else { Ok(()) }
    }

    pub(crate) fn limit_index(what: &'static str, index: usize, count: usize) -> Result<(), Self> {
        if index >= count { Err(Self::UnknownIndex { what, index }) } else { Ok(()) }
    }
}
