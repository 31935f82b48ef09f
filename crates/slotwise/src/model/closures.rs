//! The calendars of an instance's classes.

use super::calendar::Calendar;

use crate::Time;

use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Closures {
    pub calendars: Arc<Vec<Calendar>>,
    pub of_class: Vec<u32>,
    /// The part of each row's length that may lie in a closure.
    pub gap: Time,
}

impl Closures {
    #[inline]
    pub fn calendar(&self, class: u32) -> &Calendar {
        &self.calendars[self.of_class[class as usize] as usize]
    }

    /// The same for classes that each stand for some of these, which must have one calendar.
    pub fn merged(&self, members: &[Vec<u32>]) -> Self {
        let of_class = members.iter().map(|own| self.of_class[own[0] as usize]).collect();
        Self { calendars: self.calendars.clone(), of_class, gap: self.gap }
    }
}
