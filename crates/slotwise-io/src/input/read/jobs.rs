//! Joins the rows that share an id into jobs.

use super::cells::Cells;
use super::slots::Slots;
use crate::Error;
use crate::error::{Complaint, Fault};
use crate::input::columns::Role;
use crate::input::columns::ordering::small_count;
use crate::table::Row;
use rustc_hash::FxHashMap;
use slotwise::Time;
use slotwise::assign::Booking;
use slotwise::fit::{Job, Window};

/// What the rows of a job must agree on.
const TERMS: [Role; 4] = [Role::Duration, Role::Value, Role::Before, Role::After];

pub(super) fn disagreement() -> Complaint {
    let cure = "rows with one id are windows of one job: make them agree, or change the id";
    Complaint::new("differs from an earlier row with this id", cure)
}

struct Draft<'a> {
    job: Job,
    first_row: Row<'a>,
    /// Which of the terms some row has stated.
    is_stated: [bool; TERMS.len()],
}

impl Draft<'_> {
    fn add(&mut self, cells: &Cells, row: Row, booking: &Booking) -> Result<(), Box<Fault>> {
        let mut window = Window::new(booking.start, booking.end);
        window.needs = booking.needs;
        self.job.windows.push(window);
        self.job.required |= booking.required;
        if cells.text(row, Role::Id) != cells.text(self.first_row, Role::Id) {
            let message = "an empty id stands for the row's number, which another row has as its id";
            return Err(cells.fault(row, Role::Id, Complaint::new(message, "give every row an id")));
        }
        if let Some(slots) = cells.read(row, Role::Slots, small_count)? {
            if self.job.slots > 1 && self.job.slots != slots {
                return Err(cells.fault(row, Role::Slots, disagreement()));
            }
            self.job.slots = slots;
        }
        // A duration that cannot be read is one fault, and not also a missing one.
        let duration = cells.length(row, Role::Duration).inspect_err(|_| self.job.duration = 1)?;
        let terms = [&mut self.job.duration, &mut self.job.value, &mut self.job.before, &mut self.job.after];
        let own = [duration.unwrap_or(0), booking.value, booking.before, booking.after];
        for (index, term) in terms.into_iter().enumerate().filter(|&(index, _)| cells.is_stated(row, TERMS[index])) {
            if self.is_stated[index] && *term != own[index] {
                return Err(cells.fault(row, TERMS[index], disagreement()));
            }
            (*term, self.is_stated[index]) = (own[index], true);
        }
        Ok(())
    }
}

/// `windows` are those of the rows that count. Returns the jobs, and the job of each of those rows.
pub(crate) fn join(
    cells: &Cells,
    windows: &[Booking],
    usual_duration: Option<Time>,
    slots: Option<&Slots>,
) -> Result<(Vec<Job>, Vec<u32>), Error> {
    let table = cells.table;
    let (mut drafts, mut job_of, mut error) = (Vec::<Draft>::new(), Vec::new(), Error::default());
    let (mut numbers, may_share_ids) = (FxHashMap::default(), table.has_patterns() || table.may_repeat_ids());
    for (row, booking) in table.kept_rows().zip(windows) {
        let number =
            if may_share_ids { *numbers.entry(table.id(row.index())).or_insert(drafts.len()) } else { drafts.len() };
        if number == drafts.len() {
            let mut job = Job::new(usual_duration.unwrap_or(0), Vec::with_capacity(1));
            job.value = booking.value;
            drafts.push(Draft { job, first_row: row, is_stated: Default::default() });
        }
        drafts[number].add(cells, row, booking).unwrap_or_else(|fault| error.push(*fault));
        job_of.push(number as u32);
    }
    let lacks_duration = |draft: &&mut Draft| draft.job.duration == 0 && !draft.is_stated[0];
    for (draft, slots) in drafts.iter_mut().filter(lacks_duration).filter_map(|draft| Some((draft, slots?))) {
        (draft.job.duration, draft.job.fills_slots) = (slots.shortest().saturating_mul(draft.job.slots as Time), true);
    }
    // A slot gives even a job of no length something to hold.
    for draft in drafts.iter_mut().filter(|draft| draft.job.duration == 0 && slots.is_some()) {
        (draft.job.duration, draft.job.is_instant) = (1, true);
    }
    for draft in drafts.iter().filter(|draft| draft.job.duration == 0) {
        if table.columns.get(Role::Duration).is_none() {
            let complaint = Complaint::new("there is no duration column", "add one, or give --duration for all rows");
            return Err(table.with_likeliest_duration(complaint).at(&table.name, "").into());
        }
        let message = if draft.is_stated[0] { "leaves the job no time at all" } else { "the cell is empty" };
        let cure = "give it a duration, or give --duration for all rows without one";
        error.push(*cells.fault(draft.first_row, Role::Duration, Complaint::new(message, cure)));
    }
    error.or((drafts.into_iter().map(|draft| draft.job).collect(), job_of))
}
