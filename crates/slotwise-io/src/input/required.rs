//! The rows that must be placed because an option says so.

use super::columns::Role;
use super::{Input, Problem};
use crate::error::Complaint;
use crate::notes::Notes;
use crate::text::quoted;
use crate::{Error, Request};
use rustc_hash::FxHashSet;

impl Input {
    /// The items that an option names. The id of a row stands for all its days and repeats.
    /// Returns them, and the first id that names none.
    fn items_called<'a>(&self, ids: &'a [String]) -> (Vec<usize>, Option<&'a String>) {
        let wanted: FxHashSet<&str> = ids.iter().map(|id| id.trim()).collect();
        let (mut items, mut unknown) = (Vec::new(), wanted.clone());
        for item in (0..self.len()).filter(|_| !wanted.is_empty()) {
            let row = self.first_row(item);
            let (id, as_found) = (self.id(item), self.table.id_as_found(row));
            let names = [Some(&*id), self.table.pattern(row), self.table.has_patterns().then_some(&*as_found)];
            let named: Vec<&&str> = names.into_iter().flatten().filter_map(|name| wanted.get(name)).collect();
            items.extend((!named.is_empty()).then_some(item));
            for name in named {
                unknown.remove(name);
            }
        }
        (items, ids.iter().find(|id| unknown.contains(id.trim())))
    }

    /// Follows `--add`, `--release` and `--require`, of which the later has the last word. Returns the released items.
    pub(super) fn settle_required(&mut self, request: &Request, notes: &mut Notes) -> Result<FxHashSet<usize>, Error> {
        if request.add.is_some() {
            self.require_added()?;
        }
        let (released, unknown) = self.items_called(&request.release);
        if let Some(id) = unknown {
            notes.note(format!("--release has no effect for {}, which is not planned", quoted(id)));
        }
        released.iter().for_each(|&item| self.set_required(item, false));
        let (required, unknown) = self.items_called(&request.require);
        if let Some(id) = unknown {
            let cure = "check the spelling; rows without an id go by their number";
            return Err(Complaint::new(format!("is not an id in {}", self.table.name), cure)
                .at("--require", id)
                .into());
        }
        required.into_iter().for_each(|item| self.set_required(item, true));
        Ok(released.into_iter().collect())
    }

    fn require_added(&mut self) -> Result<(), Error> {
        let mut added = Vec::new();
        for row in self.table.rows().filter(|&row| self.table.added_line(row).is_some()) {
            let refuse = |column: Option<usize>, message: &str, cure: &str| {
                Err(self.table.fault(row, column.unwrap_or(0), Complaint::new(message, cure)).into())
            };
            match self.item_of(row.index()) {
                Some(item) if self.is_added(item) => added.push(item),
                // It would only be one more window of that job.
                Some(_) => {
                    return refuse(self.table.columns.get(Role::Id), "is the id of a job already", "choose another");
                }
                None => {
                    return refuse(None, "is in a row that is passed over", "see its status, --where, --from and --to");
                }
            }
        }
        added.into_iter().for_each(|item| self.set_required(item, true));
        Ok(())
    }

    pub(super) fn set_required(&mut self, item: usize, is_required: bool) {
        match &mut self.problem {
            Problem::Assign(problem) => problem.bookings[item].required = is_required,
            Problem::Fit(problem) => problem.jobs[item].required = is_required,
            Problem::Split(problem) => problem.events[item].required = is_required,
        }
    }
}
