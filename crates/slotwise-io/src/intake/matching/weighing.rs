//! What the cells say for and against a table's use, beside its headers.

use super::{COMMON_HEADER, Fit, HINT, Match, Matcher, OWN_HEADER, OWN_TITLE};
use crate::input::columns::{Role, Shape};
use crate::intake::looks::Look;
use crate::table::{Form, Sense};
use crate::trades::{ColumnSpec, Holds, Times, Use};

impl Matcher<'_> {
    pub(super) fn weigh_cells(&mut self) {
        let (sheet, used_as) = (self.sheet, self.spec.used_as);
        let lists_times = matches!(used_as, Use::Closed | Use::Open);
        let free: Vec<usize> =
            self.free_columns().into_iter().filter(|column| !sheet.time_columns.contains(column)).collect();
        let has_place_for_times = self.spec.columns.iter().any(|spec| spec.role == "start" && self.is_open(spec));
        let stray_times =
            free.iter().filter(|&&column| sheet.looks[column].is_of_times() && !has_place_for_times).count();
        // Two are the hours of each person.
        let are_own_hours =
            stray_times == 2 && self.fit.is_called_so && matches!(used_as, Use::People | Use::Pool | Use::Teams);
        let mut points = if are_own_hours { OWN_HEADER } else { -COMMON_HEADER * stray_times as i32 };

        let owner =
            free.iter().copied().find(|&column| sheet.looks[column].is_shared || (column == 0 && sheet.table.is_grid));
        let has_owner = |fit: &Fit| fit.matches.iter().any(|own| matches!(own.role, Some(Role::Who | Role::Resource)));
        if let Some((column, who)) = owner.zip(self.spec.column("Who")).filter(|_| lists_times && !has_owner(&self.fit))
        {
            self.take(who, column, 0);
        }
        let names_others =
            |own: &Match| sheet.looks[own.column].is_shared && matches!(own.role, Some(Role::Who | Role::Resource));
        let id = self
            .fit
            .matches
            .iter()
            .find(|own| own.role == Some(Role::Id) && self.fit.matches.iter().all(|own| own.spec.joins.is_none()));
        let repeats_ids =
            id.is_some_and(|id| !sheet.looks[id.column].is_all_different) && sheet.time_columns.is_empty();
        let has_times = self.fit.matches.iter().any(|own| matches!(own.role, Some(Role::Start | Role::Date)));
        points += match (used_as, sheet.sense) {
            (Use::Closed, Some(Sense::Busy)) | (Use::Open, Some(Sense::Free)) if sheet.time_columns.is_empty() => {
                OWN_HEADER
            }
            (Use::Closed, Some(Sense::Busy)) | (Use::Open, Some(Sense::Free)) => COMMON_HEADER,
            (Use::Closed, Some(Sense::Free)) | (Use::Open | Use::Slots, Some(Sense::Busy)) => -OWN_TITLE,
            (Use::Closed, _) if sheet.table.form == Form::Calendar => OWN_HEADER,
            (Use::Open, _) if sheet.table.is_grid => COMMON_HEADER,
            (Use::Closed | Use::Open, _) if has_owner(&self.fit) => i32::from(self.spec.is_default),
            (Use::Closed | Use::Open, _) => -HINT,
            // A number for each row is how many have entered, and not who.
            (Use::Entries, _) if !repeats_ids && self.has_numbers_as(Role::Who) => -OWN_TITLE,
            (Use::Entries, _) => OWN_HEADER - HINT,
            _ if self.spec.is_made_from_polls && !sheet.time_columns.is_empty() => COMMON_HEADER,
            (Use::Slots, _)
                if sheet.looks.iter().enumerate().any(|(column, look)| look.is_shared && !self.is_place(column)) =>
            {
                -HINT
            }
            (Use::Rows | Use::Resources | Use::People | Use::Teams | Use::Pool, _) if repeats_ids => -OWN_HEADER,
            _ => 0,
        };
        // A trade of nights has no clock times, and one of hours has.
        let of_starts =
            self.spec.column_called("start").filter(|_| used_as == Use::Rows && self.trade.times == Times::Fixed);
        let has_clocks = sheet
            .looks
            .iter()
            .enumerate()
            .any(|(column, look)| !self.fit.harmless.contains(&column) && look.has_clocks());
        points -= i32::from(of_starts.is_some_and(|spec| (spec.holds == Some(Holds::Days)) == has_clocks)) * HINT;
        // Rows that have their dates and hours need nothing but a place.
        let has_filled = |role: Role| {
            self.fit.matches.iter().any(|own| own.role == Some(role) && sheet.looks[own.column].is_of_times())
        };
        let are_timed = has_clocks && [Role::Date, Role::Start].into_iter().all(has_filled);
        points += i32::from(are_timed && of_starts.is_some_and(|spec| spec.holds != Some(Holds::Days))) * COMMON_HEADER;
        // Groups are made of parts, and teachers are not.
        let has_wholes = |spec: &ColumnSpec| spec.role == "part-of";
        points += i32::from(
            self.spec.columns.iter().any(has_wholes) && self.fit.matches.iter().any(|own| has_wholes(own.spec)),
        );
        // Any list of things with times would pass for a stock with opening hours.
        points -= i32::from(used_as == Use::Resources && has_times && !self.fit.is_called_so) * OWN_HEADER;
        points += if lists_times && self.fit.matches.iter().any(names_others) { HINT } else { 0 };
        // Slots are told by their times, and a name alone is any list.
        let has_any_times = has_times
            || self.fit.matrix.is_some()
            || sheet.looks.iter().any(Look::is_of_times)
            || !sheet.time_columns.is_empty();
        self.fit.is_complete &= used_as != Use::Slots || has_any_times || self.fit.is_called_so;
        self.fit.score += points;
    }

    fn has_numbers_as(&self, role: Role) -> bool {
        self.fit
            .matches
            .iter()
            .any(|own| own.role == Some(role) && self.sheet.looks[own.column].shape == Some(Shape::Number))
    }

    fn is_place(&self, column: usize) -> bool {
        self.fit
            .matches
            .iter()
            .any(|own| own.column == column && (own.role == Some(Role::Resource) || own.spec.joins.is_some()))
    }
}
