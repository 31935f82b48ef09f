//! Why the library does not take a problem.

use crate::Error;
use crate::input::Input;
use crate::text::{count, number};

impl Input {
    pub(crate) fn refusal(&self, error: &slotwise::Error) -> Error {
        let name = &self.table.name;
        match *error {
            slotwise::Error::TimeOverflow { row } => {
                let place = self.table.place(self.table.row(self.first_row(row)).line);
                Error::new(
                    place,
                    "with its buffers and the gap, this row passes the 64-bit range of time",
                    "use a larger unit or fewer decimal places",
                )
            }
            slotwise::Error::ValueOverflow => Error::new(
                name,
                "the values are too large or too fine to add up exactly",
                "round them, or use a larger unit",
            ),
            slotwise::Error::TooManyRows { rows, limit } => {
                let message =
                    format!("there are {}, and split takes at most {}", count(rows, "event"), count(limit, "event"));
                Error::new(
                    name,
                    message,
                    "split a shorter time with --from and --to, or give --one-handover, which has no such limit",
                )
            }
            slotwise::Error::TooManyChoices { limit } => {
                let message = format!("the distinct needs of the rows times the resources exceed {}", number(limit));
                Error::new(name, message, "round the sizes, or list fewer resources")
            }
            slotwise::Error::TooManyUnits { limit } => {
                let message = format!("the quantities add up to more than {} beyond one for each row", number(limit));
                Error::new(name, message, "count resources in larger lots, or plan a shorter time with --from and --to")
            }
            slotwise::Error::TooManyParts { limit } => {
                let message = format!("the resources have more than {} parts in all, at every depth", number(limit));
                Error::new("--resources", message, "list fewer wholes")
            }
            slotwise::Error::TooManyWholes { resource, limit } => {
                let message =
                    format!("{} is part of more than {limit} resources, at every depth", self.resource(resource));
                Error::new("--resources", message, "list only the wholes that can really be made of it")
            }
            slotwise::Error::TooManyPairs { limit } => {
                let message = format!("the rules on pairs concern more than {} pairs of rows", number(limit));
                Error::new(name, message, "split their groups with each or where")
            }
            slotwise::Error::TimetableTooLarge => Error::new(
                name,
                "the possible starts times the people, resources and groups of rules are too many, or the weights too large",
                "plan a shorter time with --from and --to, or give a coarser --step",
            ),
            slotwise::Error::BadStarts => Error::new(
                "--slots",
                "a slot with a date overlaps one that comes round",
                "give all slots dates, or none",
            ),
            slotwise::Error::TooManyMemberships { limit } => {
                let limit = number(limit);
                let message = format!("the smallest parts have more than {limit} rows and busy times together");
                Error::new("--people", message, "list classes or sets instead of single people")
            }
            slotwise::Error::BadBlock { row } => Error::new(
                self.table.place(self.table.row(self.first_row(row)).line),
                "this row shares a person with its block, but the slots of the resources do not end together",
                "name that person in one row of the block only",
            ),
            slotwise::Error::BadQuantity { row } => Error::new(
                self.table.place(self.table.row(self.first_row(row)).line),
                "its size is too large or too fine to be shared out over resources",
                "round the sizes, or use a larger unit",
            ),
            slotwise::Error::BadRule { .. } => Error::new(
                name,
                "a row lasts too long for a rule whose times come round",
                "give that rule's times dates",
            ),
            _ => Error::new(name, error.to_string(), "please report this, with the input"),
        }
    }
}
