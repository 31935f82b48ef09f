//! The user's own file with a plan in it: each lesson is locked at its time and in its room, and nothing else changes.

use super::constraint::{SPACE_LIST, TIME_LIST};
use super::draft::Draft;
use super::rooms::Resource;
use super::week::{Hour, Week};
use crate::foreign::xml::{self, Change, Element, escaped};
use jiff::civil::DateTime;
use rustc_hash::{FxHashMap, FxHashSet};

/// From this version on, a lock's day and hour have shorter tags.
const SHORT_TAGS_SINCE: u32 = 7;
const TIME_LOCK: &str = "ConstraintActivityPreferredStartingTime";
const ROOM_LOCK: &str = "ConstraintActivityPreferredRoom";

/// One lesson of a plan, as the tables name it and its resource.
pub(crate) struct Placed<'a> {
    pub id: &'a str,
    pub start: DateTime,
    pub resource: &'a str,
}

#[derive(Debug)]
pub(crate) struct Document {
    text: String,
    week: Week,
    hours: FxHashMap<DateTime, Hour>,
    has_short_tags: bool,
    /// The file's own name for each resource, and those of the real rooms of a virtual one.
    rooms: FxHashMap<String, (String, Vec<String>)>,
    /// For the constraints on time and those on space: how to add to them, and the lessons that they lock already.
    lists: [(Change, FxHashSet<String>); 2],
    lessons: FxHashSet<String>,
}

/// Stands where the locks go, in the markup that adds to a list. No XML has this sign.
const LOCKS: &str = "\0";

fn field(tag: &str, text: &str) -> String {
    format!("\t<{tag}>{}</{tag}>\n", escaped(text))
}

fn lock(kind: &str, id: &str, fields: String) -> String {
    let [front, back] =
        [[("Weight_Percentage", "100"), ("Activity_Id", id)], [("Permanently_Locked", "false"), ("Active", "true")]]
            .map(|own| own.map(|(tag, text)| field(tag, text)).concat());
    format!("<{kind}>\n{front}{fields}{back}</{kind}>\n")
}

impl Document {
    pub(super) fn new(text: String, root: &Element, draft: &Draft, stock: Vec<Resource>) -> Self {
        let (school, week) = (draft.school, draft.week);
        let own_name = |room: usize| school.rooms[room].own_name.clone();
        let adding = |list: &str| {
            root.child(list)
                .map_or_else(|| root.appending(&format!("<{list}>\n{LOCKS}</{list}>\n")), |own| own.appending(LOCKS))
        };
        let ids = |is_locked: &dyn Fn(usize) -> bool| {
            (0..school.lessons.len()).filter(|&own| is_locked(own)).map(|own| school.lessons[own].id.clone()).collect()
        };
        let version = root.attribute("version").split('.').next().and_then(|major| major.parse().ok());
        Self {
            text,
            week: week.clone(),
            hours: week.all().map(|hour| (week.time(hour), hour)).collect(),
            has_short_tags: version >= Some(SHORT_TAGS_SINCE),
            rooms: stock
                .into_iter()
                .map(|own| (own.name, (own_name(own.room), own.parts.into_iter().map(own_name).collect())))
                .collect(),
            lists: [
                (adding(TIME_LIST), ids(&|own| draft.marks[own].locked_at.is_some())),
                (adding(SPACE_LIST), ids(&|own| draft.marks[own].demands.iter().any(|demand| demand.is_lock))),
            ],
            lessons: ids(&|_| true),
        }
    }

    fn time_lock(&self, placed: &Placed) -> Option<String> {
        let hour = self.hours.get(&placed.start)?;
        let [day, number] = if self.has_short_tags { ["Day", "Hour"] } else { ["Preferred_Day", "Preferred_Hour"] };
        Some(lock(
            TIME_LOCK,
            placed.id,
            field(day, &self.week.days[hour.day]) + &field(number, &self.week.hours[hour.number]),
        ))
    }

    /// `None` for a lesson without a room.
    fn room_lock(&self, placed: &Placed) -> Option<String> {
        let (room, real_rooms) = self.rooms.get(placed.resource)?;
        let count = (!real_rooms.is_empty()).then(|| field("Number_of_Real_Rooms", &real_rooms.len().to_string()));
        let fields =
            [field("Room", room)].into_iter().chain(count).chain(real_rooms.iter().map(|own| field("Real_Room", own)));
        Some(lock(ROOM_LOCK, placed.id, fields.collect()))
    }

    /// Fails with the id of a lesson that the file does not have, or that starts at none of its hours.
    pub fn with(&self, plan: &[Placed]) -> Result<String, String> {
        let mut locks = [String::new(), String::new()];
        for placed in plan {
            let of_time = self.time_lock(placed).filter(|_| self.lessons.contains(placed.id)).ok_or(placed.id)?;
            for (list, lock) in [Some(of_time), self.room_lock(placed)].into_iter().enumerate() {
                locks[list].extend(lock.filter(|_| !self.lists[list].1.contains(placed.id)));
            }
        }
        let change =
            |(((place, markup), _), locks): (&(Change, _), String)| (place.clone(), markup.replace(LOCKS, &locks));
        Ok(xml::changed(&self.text, 0..self.text.len(), self.lists.iter().zip(locks).map(change).collect()))
    }
}
