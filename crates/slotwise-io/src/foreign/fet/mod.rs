//! A school in the XML of the timetabling program FET, versions 5 to 7.
//!
//! ```text
//! XML → school (who, what, where) + week (when) → each constraint → draft → tables
//! ```
//!
//! Most kinds of constraint are one measure for some group and period, and stand in the lists of `of_people` and
//! `of_lessons`. `docs/fet.md` says what each becomes.

mod constraint;
mod draft;
mod locking;
mod of_lessons;
mod of_people;
mod rooms;
mod rule;
mod school;
mod tables;
mod week;

use super::xml;
use crate::Error;
use crate::notes::Notes;
use crate::table::Table;
use crate::text::count;
use crate::trades::Use;
use constraint::{Constraint, Unstated};
use draft::Draft;
pub(crate) use locking::{Document, Placed};
use school::School;
use week::Week;

/// The trade whose tables it stands for.
pub(crate) const TRADE: &str = "school";

/// The largest schools have some ten megabytes.
const MOST_BYTES: usize = 200 << 20;

pub(crate) struct Import {
    pub tables: Vec<(Use, Table)>,
    pub document: Document,
}

fn is_fet(bytes: &[u8]) -> bool {
    let top = xml::top(bytes).to_lowercase();
    top.starts_with('<') && (top.contains("<fet ") || top.contains("<fet>"))
}

fn state(constraint: &Constraint, draft: &mut Draft) -> Result<(), Unstated> {
    if constraint.kind.starts_with("BasicCompulsory") {
        return Ok(());
    }
    rooms::state(constraint, draft)
        .or_else(|| of_people::state(constraint, draft))
        .or_else(|| of_lessons::state(constraint, draft))
        .unwrap_or(Err(Unstated::UnknownKind))
}

/// Adds the rules that no constraint states, and those that need all of them. Fails with a message and a cure.
fn finish(draft: &mut Draft) -> Result<Vec<rooms::Resource>, (String, &'static str)> {
    of_lessons::keep_at_edges(draft);
    of_people::keep_to_half_days(draft)?;
    of_people::keep_to_blocks(draft)?;
    rooms::settle(draft)
}

/// One line for all of a kind that fail for one reason. Musts are an error, unless the user goes on without them.
fn tell(name: &str, unstated: &[(&Constraint, Unstated)], skips_musts: bool, notes: &mut Notes) -> Result<(), Error> {
    let (mut error, mut told) = (Error::default(), Vec::new());
    for (first, why) in unstated {
        let key = (first.kind, first.is_must(), why);
        if told.contains(&key) {
            continue;
        }
        told.push(key);
        let others = unstated.iter().filter(|(own, reason)| (own.kind, own.is_must(), reason) == key).count() - 1;
        let more = if others > 0 { format!(", and {} like it,", count(others, "other")) } else { String::new() };
        let message = format!("\"{}\"{more} cannot be kept: {why}", first.title());
        if first.is_must() && !skips_musts {
            error.append(Error::new(
                name,
                message,
                "change or deactivate it in FET, or give --skip-faulty to plan without it",
            ));
        } else {
            notes.warn(format!("{name}: {message}"));
        }
    }
    error.or(())
}

/// `None` if the file is something else.
pub(crate) fn read(name: &str, bytes: &[u8], skips_musts: bool, notes: &mut Notes) -> Result<Option<Import>, Error> {
    if !is_fet(bytes) {
        return Ok(None);
    } else if bytes.len() > MOST_BYTES {
        return Err(Error::new(
            name,
            "this FET file has more than 200 MiB",
            "remove the inactive lessons and constraints",
        ));
    }
    let text = xml::text(name, bytes, notes)?;
    let root = xml::parse(name, &text)?;
    let (week, school) = (Week::of(name, &root)?, School::of(name, &root)?);
    let constraints = constraint::all(name, &root)?;
    let mut draft = Draft::new(&school, &week);
    let mut unstated: Vec<(&Constraint, Unstated)> =
        constraints.iter().filter_map(|own| Some((own, state(own, &mut draft).err()?))).collect();
    let stock = finish(&mut draft).map_err(|(message, cure)| Error::new(name, message, cure))?;
    unstated.sort_by_key(|(own, _)| !own.is_must());
    tell(name, &unstated, skips_musts, notes)?;
    let tables = tables::of(name, &draft, &stock)?;
    Ok(Some(Import { tables, document: Document::new(text.clone(), &root, &draft, stock) }))
}
