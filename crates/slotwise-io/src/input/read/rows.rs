//! Reads the rows of the main table, on all cores.

use super::catalogue::Catalogue;
use super::cells::Cells;
use super::planned_time::PlannedTime;
use crate::cells::yes_or_no;
use crate::cure::{Cure, Setting};
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::table::Row;
use crate::{Error, limits};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use slotwise::assign::Booking;
use slotwise::{Needs, Stock};

use std::sync::{Mutex, PoisonError};

pub(crate) struct Rows<'a> {
    pub cells: &'a Cells<'a>,
    pub catalogue: &'a Catalogue,
    pub stock: &'a Stock,
    /// For jobs, what bounds those that lack a window.
    pub planned_time: Option<PlannedTime>,
    pub all_required: bool,
}

const NEED_ROLES: [Role; 4] = [Role::Grade, Role::Size, Role::Needs, Role::Resource];
/// Fewer rows are not worth another core.
const ROWS_PER_TASK: usize = 4096;

/// Numbers the distinct sets of needs by the cells that state them.
type NeedsNumbers<'a> = FxHashMap<Vec<&'a str>, usize>;

#[derive(Default)]
struct KnownNeeds<'a> {
    numbers: NeedsNumbers<'a>,
    list: Vec<Needs>,
    listed_resources: usize,
}

impl<'a> Rows<'a> {
    /// Every row that counts as a booking; for a job, its span is the window.
    pub fn read(&self) -> Result<(Vec<Booking>, Vec<Needs>), Error> {
        let table = self.cells.table;
        let roles: Vec<Role> = NEED_ROLES.into_iter().filter(|&role| table.columns.get(role).is_some()).collect();
        let (error, known) = (Mutex::new(Error::default()), Mutex::new(KnownNeeds::default()));
        let read = |(seen, block): &mut (NeedsNumbers<'a>, usize), index: usize| {
            let row = table.row_near(index, block);
            match (self.booking(row), self.needs(row, &roles, seen, &known)) {
                (Ok(mut booking), Ok(needs)) => {
                    booking.needs = needs;
                    booking
                }
                (booking, needs) => {
                    for fault in booking.err().into_iter().chain(needs.err()) {
                        error.lock().unwrap_or_else(PoisonError::into_inner).push(*fault);
                    }
                    Booking::new(0, 0)
                }
            }
        };
        let bookings = if table.passes_over_any() {
            let kept: Vec<usize> = table.kept_rows().map(|row| row.index()).collect();
            kept.into_par_iter().with_min_len(ROWS_PER_TASK).map_init(Default::default, read).collect()
        } else {
            (0..table.len()).into_par_iter().with_min_len(ROWS_PER_TASK).map_init(Default::default, read).collect()
        };
        let mut error = error.into_inner().unwrap_or_else(PoisonError::into_inner);
        if self.planned_time.is_none() {
            self.find_repeated_ids(&mut error);
        }
        error.or((bookings, known.into_inner().unwrap_or_else(PoisonError::into_inner).list))
    }

    /// The number of the row's set of needs. `seen` spares this thread the lock for those that it has met.
    #[inline]
    fn needs(
        &self,
        row: Row<'a>,
        roles: &[Role],
        seen: &mut NeedsNumbers<'a>,
        known: &Mutex<KnownNeeds<'a>>,
    ) -> Result<Option<usize>, Box<Fault>> {
        let mut cells = [""; NEED_ROLES.len()];
        for (cell, &role) in cells.iter_mut().zip(roles) {
            *cell = self.cells.text(row, role);
        }
        let cells = &cells[..roles.len()];
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(None);
        } else if let Some(&number) = seen.get(cells) {
            return Ok(Some(number));
        }
        let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.numbers.contains_key(cells) {
            if known.listed_resources > limits::LISTED_RESOURCES {
                let complaint = Complaint::new(
                    "brings the resources that rows list beyond 50,000,000",
                    "use grades or features instead",
                );
                return Err(self.cells.fault(row, Role::Resource, complaint));
            }
            let (needs, number) = (self.catalogue.needs(self.cells, row, roles, self.stock)?, known.list.len());
            known.listed_resources += needs.allowed.as_ref().map_or(0, Vec::len);
            known.numbers.insert(cells.to_vec(), number);
            known.list.push(needs);
        }
        seen.insert(cells.to_vec(), known.numbers[cells]);
        Ok(Some(known.numbers[cells]))
    }

    #[inline]
    fn booking(&self, row: Row) -> Result<Booking, Box<Fault>> {
        let cells = self.cells;
        let [start, end] = match &self.planned_time {
            Some(planned_time) => planned_time.window(cells, row)?,
            None => cells.span_from(row, cells.start(row)?, false)?,
        };
        if end < start || (end == start && self.planned_time.is_none()) {
            return Err(cells.backwards(row, end == start));
        }
        let (mut booking, digits) = (Booking::new(start, end), cells.values.scale.value_digits);
        booking.value = cells
            .read(row, Role::Value, |value| cells.values.amount(value, digits))?
            .unwrap_or_else(|| 10i64.pow(digits));
        booking.required = cells.read(row, Role::Required, yes_or_no)?.unwrap_or(false) || self.all_required;
        if cells.read(row, Role::Locked, yes_or_no)? == Some(true) {
            booking.required |= cells.is_stated(row, Role::Resource);
        }
        (booking.before, booking.after) =
            (cells.length(row, Role::Before)?.unwrap_or(0), cells.length(row, Role::After)?.unwrap_or(0));
        Ok(booking)
    }

    fn find_repeated_ids(&self, error: &mut Error) {
        let table = self.cells.table;
        let Some(column) = table.columns.get(Role::Id).filter(|_| table.may_repeat_ids()) else { return };
        let mut first_lines = FxHashMap::default();
        for row in table.kept_rows() {
            if let Some(first) =
                Some(*first_lines.entry(table.id(row.index())).or_insert(row.line)).filter(|&first| first != row.line)
            {
                let message = format!("is also the id at {}", table.line_name(first));
                error.push(table.fault(
                    row,
                    column,
                    Complaint::new(message, "give each row its own id").offering(Cure::new(
                        "give each row its own id, or number the rows with",
                        [Setting::column("id", "")],
                    )),
                ));
            }
        }
    }
}
