//! What an assignment is asked to do.

use crate::problem::request::{Opening, Openings, Request, Terms};
use crate::{Links, Needs, Placement, Rulebook, Stock, Time, Value, Wishes};

/// A use of some resource at a fixed time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Booking {
    /// When it begins.
    pub start: Time,
    /// When it ends; another may begin then.
    pub end: Time,
    /// What it asks of its resource, as an index into [`Problem::needs`](field@Problem::needs).
    pub needs: Option<usize>,
    /// What placing it is worth.
    pub value: Value,
    /// Whether it must be placed.
    pub required: bool,
    /// How long it holds the resource for set-up.
    pub before: Time,
    /// How long it holds the resource for clearing.
    pub after: Time,
}

impl Booking {
    /// A booking of value 1 that takes any resource and may be left out.
    pub fn new(start: Time, end: Time) -> Self {
        Self { start, end, needs: None, value: 1, required: false, before: 0, after: 0 }
    }

    /// The same booking with the needs at this index of [`Problem::needs`](field@Problem::needs).
    #[must_use]
    pub fn needing(self, needs: usize) -> Self {
        Self { needs: Some(needs), ..self }
    }
}

/// Bookings and the resources to give them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Problem {
    /// The rows.
    pub bookings: Vec<Booking>,
    /// The sets of needs that the rows refer to.
    pub needs: Vec<Needs>,
    /// The resources.
    pub stock: Stock,
    /// The people, series and quantity of each row. Rows beyond the end of the list have none.
    pub links: Vec<Links>,
    /// What each row would like. Rows beyond the end of the list have no wishes.
    pub wishes: Vec<Wishes>,
    /// Limits on groups of rows. Its step and slots play no part, since bookings have their own times; and no
    /// rule may be for each slot, nor may it have periods.
    pub rulebook: Rulebook,
}

impl Problem {
    /// A problem that lists no needs yet.
    pub fn new(bookings: Vec<Booking>, stock: Stock) -> Self {
        Self { bookings, stock, ..Self::default() }
    }
}

impl Request for Problem {
    fn has_fixed_times(&self) -> bool {
        true
    }

    fn stock(&self) -> &Stock {
        &self.stock
    }

    fn needs(&self) -> &[Needs] {
        &self.needs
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

    fn is_upgrade(&self, placed: &Placement) -> bool {
        let needs = self.bookings[placed.row].needs.map(|index| &self.needs[index]);
        needs.is_some_and(|needs| self.stock.is_upgrade(needs, &self.stock.resources[placed.resource]))
    }

    fn require(&mut self, row: usize) {
        self.bookings[row].required = true;
    }

    fn parts_mut(&mut self) -> (&mut Stock, &mut [Links], &mut Rulebook) {
        (&mut self.stock, &mut self.links, &mut self.rulebook)
    }

    fn len(&self) -> usize {
        self.bookings.len()
    }

    #[inline]
    fn terms(&self, row: usize) -> Terms {
        let Booking { start, end, value, required, before, after, .. } = self.bookings[row];
        Terms { duration: end.checked_sub(start).unwrap_or(-1), before, after, value, required }
    }

    #[inline]
    fn openings(&self, row: usize) -> Openings<'_> {
        Openings { request: self, row, indices: 0..1 }
    }

    #[inline]
    fn opening(&self, row: usize, _: usize) -> Opening {
        let Booking { start, end, needs, .. } = self.bookings[row];
        Opening { earliest: start, deadline: end, needs }
    }
}
