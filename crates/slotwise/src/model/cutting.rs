//! Cuts the closures out of an instance's windows, where that is cheap.
//!
//! A window that is cut into its open parts needs no calendar, which lets the special methods and the tightest bounds
//! apply. But a year's window with nightly closures has 365 parts for each distinct calendar, and one that ends in 9999
//! has millions. Those stay whole, and the methods ask the calendar.

use super::calendar::Calendar;
use super::{Instance, SetTable, StartWindow};
use crate::Time;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Cutting is given up after this many steps, which take some milliseconds, and `STEPS_PER_WINDOW` for each window.
const FREE_STEPS: usize = 1 << 18;
const STEPS_PER_WINDOW: usize = 8;

impl Instance {
    /// The first and the last start of each stretch of a window that the calendars leave open on a class.
    pub fn open_parts(&self, row: usize, window: &StartWindow, class: u32) -> impl Iterator<Item = (Time, Time)> {
        let mut from = Some(window.first);
        std::iter::from_fn(move || {
            let first = self.first_start(row, window, class, from?, window.last)?;
            // The last start before a calendar's next closure, and the first after it.
            let around = |calendar: &Calendar, lead: Time, length: Time| {
                let next = calendar.next_closure(first + lead)?;
                Some((next.start - lead - length, next.end.saturating_sub(lead)))
            };
            let closures = self.closures.as_ref();
            let own = closures.and_then(|all| around(all.calendar(class), 0, self.rows[row].length - all.gap));
            let of_people = self.links.iter().flat_map(|links| {
                let link = links.of_row[row];
                links.people.calendars(link.crew).filter_map(move |calendar| around(calendar, link.lead, link.duration))
            });
            let next = of_people.chain(own).min();
            from = next.map(|next| next.1);
            Some((first, next.map_or(window.last, |next| next.0.min(window.last))))
        })
    }

    /// The same instance with no closures left in any window, unless that would take too many windows.
    pub fn with_closures_cut(&self) -> Option<Self> {
        let closures = self.closures.as_ref()?;
        let (mut cut, mut sets) =
            (Self::new(Arc::default(), self.capacity.clone()), SetTable::from(self.sets.to_vec()));
        let mut steps_left = FREE_STEPS + STEPS_PER_WINDOW * self.windows.len();
        let (mut windows, mut classes_by_part) = (Vec::new(), BTreeMap::<(Time, Time), Vec<u32>>::new());
        for row in 0..self.len() {
            for window in self.windows(row) {
                if !window.meets_closures {
                    windows.push(*window);
                    continue;
                }
                let same_calendar = |a: &u32, b: &u32| closures.of_class[*a as usize] == closures.of_class[*b as usize];
                for classes in self.classes(window).chunk_by(same_calendar) {
                    steps_left = steps_left.checked_sub(1)?;
                    for (first, last) in self.open_parts(row, window, classes[0]) {
                        if classes.len() == self.classes(window).len() {
                            windows.push(StartWindow { first, last, meets_closures: false, ..*window });
                        } else {
                            classes_by_part.entry((first, last)).or_default().extend(classes);
                            steps_left = steps_left.checked_sub(classes.len() - 1)?;
                        }
                        steps_left = steps_left.checked_sub(1)?;
                    }
                }
                for ((first, last), classes) in std::mem::take(&mut classes_by_part) {
                    windows.push(StartWindow {
                        first,
                        last,
                        set: sets.number(classes),
                        meets_closures: false,
                        ..*window
                    });
                }
            }
            if windows.is_empty() {
                // Only classes without units could serve the row. It keeps a window, on none.
                windows.push(StartWindow {
                    set: sets.number(Vec::new()),
                    meets_closures: false,
                    ..self.windows(row)[0]
                });
            }
            cut.push(self.rows[row], windows.drain(..));
        }
        (cut.sets, cut.links) = (Arc::new(sets.into_sets()), self.links.clone());
        Some(cut)
    }
}
