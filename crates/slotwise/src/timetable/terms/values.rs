//! What a measure looks at, for an item at a place.

use crate::support::distinct;
use crate::timetable::domains::spots::{NONE, Place};
use std::sync::Arc;

/// What the value depends on.
#[derive(Clone)]
pub(crate) enum Bearers {
    /// These items, in order.
    Items(Arc<[u32]>),
    Classes,
    Spots,
}

/// The user's values, numbered from 0 in their order.
#[derive(Clone)]
pub(crate) struct Values {
    bearers: Bearers,
    of_bearer: Arc<[u32]>,
    pub count: usize,
}

impl Values {
    /// `given` has an entry for each bearer.
    pub fn new(bearers: Bearers, given: &[Option<usize>]) -> Self {
        let known = distinct(given.iter().flatten().copied());
        let number =
            |value: &Option<usize>| value.map_or(NONE, |own| known.partition_point(|&other| other < own) as u32);
        Self { bearers, of_bearer: given.iter().map(number).collect(), count: known.len() }
    }

    #[inline]
    pub fn of(&self, item: u32, place: Place) -> Option<usize> {
        let bearer = match &self.bearers {
            Bearers::Items(items) => items.partition_point(|&other| other < item),
            Bearers::Classes => place.class as usize,
            Bearers::Spots => place.spot as usize,
        };
        Some(self.of_bearer[bearer]).filter(|&value| value != NONE).map(|value| value as usize)
    }

    pub fn minds_class(&self) -> bool {
        matches!(self.bearers, Bearers::Classes)
    }

    /// The item's own value, if items have any.
    pub fn kind_of(&self, item: u32) -> u32 {
        let own = matches!(self.bearers, Bearers::Items(_)).then(|| self.of(item, Place::NOWHERE));
        own.flatten().map_or(NONE, |value| value as u32)
    }
}
