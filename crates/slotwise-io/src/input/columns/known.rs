//! What is known of a table's columns before the reader looks at them, because its trade or `--carry` has said so.

use super::{Columns, Grounds, PassedOver, Role};
use crate::cells::number::Decimal;

#[derive(Clone, Default)]
pub(crate) struct Known {
    pub roles: Vec<(Role, usize)>,
    /// The columns that get no role and draw no warning, each with what has been made of it, if anything.
    pub carried: Vec<(usize, Option<&'static str>)>,
    /// The trade's own headers. Rules and labels may use them, whatever the file says.
    pub aliases: Vec<(&'static str, usize)>,
    /// The seconds that a bare number stands for.
    pub units: Vec<(usize, Decimal)>,
    /// The columns of people whose cells are never lists.
    pub single_names: Vec<usize>,
    /// The columns that were made from others. Nobody is shown them.
    pub derived: Vec<usize>,
    pub passed_over: Vec<(usize, PassedOver)>,
    /// The rows with a cell that `--edits` has changed.
    pub edited: Vec<usize>,
    /// Whether `resource` says only where a row is now.
    pub is_resource_current: bool,
    /// Whether a closure takes in the day that is its end, as leave does and a hotel's night does not.
    pub includes_last_days: bool,
    /// Whether an importer has written it, so that there are no slips in it to warn of.
    pub is_exact: bool,
    /// Whether its rules are a trade's, which apply only where they can.
    pub are_usual_rules: bool,
}

impl Known {
    pub fn alias(&self, name: &str) -> Option<usize> {
        self.aliases.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name.trim())).map(|own| own.1)
    }

    pub fn is_carried(&self, column: usize) -> bool {
        self.carried.iter().any(|own| own.0 == column)
    }
}

impl Columns {
    pub(super) fn take_known(&mut self, known: Known) {
        for &(role, column) in &known.roles {
            match role {
                Role::Who => self.add_who(column, Grounds::Choice),
                // Their cells may yet show that dates and times belong together in another way.
                Role::Start | Role::End | Role::Date | Role::EndDate => self.set(role, Some(column), Grounds::OwnName),
                _ => self.set(role, Some(column), Grounds::Choice),
            }
        }
        for &(column, unit) in &known.units {
            let heading = &mut self.headings[column];
            (heading.unit, heading.may_be_metres) = (Some(unit), false);
        }
        self.known = known;
    }

    /// Whether a row's resource is no demand unless the row is locked.
    pub fn has_current_resources(&self) -> bool {
        self.get(Role::Locked).is_some() || self.known.is_resource_current
    }
}
