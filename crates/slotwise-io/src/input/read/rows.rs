//! Reads the rows of the main table, on all cores.

use super::catalogue::Catalogue;
use super::cells::Cells;
use crate::cells::yes_or_no;
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::table::Row;
use crate::{Error, limits};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use slotwise::assign::Booking;
use slotwise::{Needs, Stock};
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

pub(crate) struct Rows<'a> {
    pub cells: &'a Cells<'a>,
    pub catalogue: &'a Catalogue,
    pub stock: &'a Stock,
    pub has_windows: bool,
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
        if !self.has_windows {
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
        let start = cells.start(row)?;
        let [start, end] = if self.has_windows {
            [start.ticks, cells.end(row, start, true)?.ok_or_else(|| cells.empty(row, Role::End))?]
        } else {
            cells.span_from(row, start, false)?
        };
        if end < start || (end == start && !self.has_windows) {
            return Err(cells.backwards(row, end == start));
        }
        let (mut booking, digits) = (Booking::new(start, end), cells.values.scale.value_digits);
        booking.value = cells
            .read(row, Role::Value, |value| cells.values.amount(value, digits))?
            .unwrap_or_else(|| 10i64.pow(digits));
        booking.required = cells.read(row, Role::Required, yes_or_no)?.unwrap_or(false) || self.all_required;
        (booking.before, booking.after) =
            (cells.length(row, Role::Before)?.unwrap_or(0), cells.length(row, Role::After)?.unwrap_or(0));
        Ok(booking)
    }

    fn find_repeated_ids(&self, error: &mut Error) {
        let table = self.cells.table;
        let Some(column) = table.columns.get(Role::Id) else { return };
        let hash = |row: Row| {
            FxBuildHasher.hash_one(if row.cell(column).is_empty() {
                table.id(row.index())
            } else {
                row.cell(column).into()
            })
        };
        let hashes: Vec<Vec<u64>> = table.runs().into_par_iter().map(|run| run.map(hash).collect()).collect();
        // A table of bits fits the cache where one of hashes would not; only the few that share a bit are compared.
        let words = table.len().next_power_of_two().div_ceil(8);
        let (mut seen, mut shared) = (vec![0u64; words], vec![0u64; words]);
        let bit = |hash: u64| ((hash as usize / 64) & (words - 1), 1 << (hash % 64));
        for (word, bit) in hashes.iter().flatten().map(|&hash| bit(hash)) {
            shared[word] |= seen[word] & bit;
            seen[word] |= bit;
        }
        let mut suspects: Vec<u64> =
            hashes.into_iter().flatten().filter(|&hash| shared[bit(hash).0] & bit(hash).1 != 0).collect();
        suspects.sort_unstable();
        if suspects.windows(2).all(|pair| pair[0] != pair[1]) {
            return;
        }
        let mut first_lines = FxHashMap::default();
        for row in table.kept_rows() {
            if let Some(first) =
                Some(*first_lines.entry(table.id(row.index())).or_insert(row.line)).filter(|&first| first != row.line)
            {
                let message = format!("is also the id at {}", table.line_name(first));
                error.push(table.fault(
                    row,
                    column,
                    Complaint::new(message, "give each row its own id, or number the rows with --column id="),
                ));
            }
        }
    }
}
