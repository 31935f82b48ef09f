//! One constraint of the file, whatever version wrote it.

use super::school::School;
use super::week::{Hour, Week};
use crate::Error;
use crate::foreign::xml::Element;
use crate::text::{capitalised, quoted};
use std::collections::BTreeSet;
use std::fmt;

pub(super) const TIME_LIST: &str = "Time_Constraints_List";
pub(super) const SPACE_LIST: &str = "Space_Constraints_List";

/// No week has so many hours, so a larger limit is none.
const LARGEST_LIMIT: usize = 1_000_000;

/// Why a constraint cannot be said in Slotwise's tables.
#[derive(PartialEq)]
pub(super) enum Unstated {
    UnknownKind,
    Lacks(&'static str),
    UnknownName(String),
    Because(&'static str),
}

impl fmt::Display for Unstated {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::UnknownKind => write!(formatter, "Slotwise has no rule of this kind"),
            Self::Lacks(what) => write!(formatter, "it has no {what}"),
            Self::UnknownName(name) => write!(formatter, "it names {}, which the file does not list", quoted(name)),
            Self::Because(reason) => write!(formatter, "{reason}"),
        }
    }
}

pub(super) struct Constraint<'a> {
    /// Its tag, without the word that all begin with.
    pub kind: &'a str,
    element: &'a Element,
    /// From 0 to 100, which is a must.
    pub percent: f64,
    /// "time constraint 17".
    place: String,
}

/// The active ones.
pub(super) fn all<'a>(name: &str, root: &'a Element) -> Result<Vec<Constraint<'a>>, Error> {
    let mut all = Vec::new();
    for (list, noun) in [(TIME_LIST, "time"), (SPACE_LIST, "space")] {
        let numbered = (1..).zip(root.all(list).flat_map(|list| &list.children));
        for (number, element) in numbered.filter(|(_, own)| own.text_of("Active") != "false") {
            let place = format!("{noun} constraint {number}");
            let weight = element.child("Weight_Percentage").map_or("100", Element::text);
            let percent = weight.parse().ok().filter(|own| (0.0..=100.0).contains(own)).ok_or_else(|| {
                Error::new(
                    format!("{name}, {place}"),
                    format!("{} is no weight", quoted(weight)),
                    "give one from 0 to 100",
                )
            })?;
            all.push(Constraint { kind: element.name.trim_start_matches("Constraint"), element, percent, place });
        }
    }
    Ok(all)
}

/// A tag without what only some versions add to it: `Teacher_Name` is `Teacher`, and `Preferred_Day` is `Day`.
fn plain(tag: &str) -> &str {
    let fronts = ["Preferred_", "Starting_", "Selected_"];
    fronts.iter().fold(tag.trim_end_matches("_Name"), |tag, front| tag.trim_start_matches(front))
}

/// Names may begin or end with spaces, and differ in nothing else.
fn texts<'a>(element: &'a Element, field: &str) -> impl Iterator<Item = &'a str> {
    element
        .children
        .iter()
        .filter(move |own| plain(&own.name) == field)
        .map(Element::whole_text)
        .filter(|own| !own.is_empty())
}

impl<'a> Constraint<'a> {
    pub fn is_must(&self) -> bool {
        self.percent == 100.0
    }

    pub fn all(&self, field: &str) -> impl Iterator<Item = &'a str> {
        texts(self.element, field)
    }

    pub fn text(&self, field: &str) -> Option<&'a str> {
        self.all(field).next()
    }

    pub fn needed(&self, field: &'static str) -> Result<&'a str, Unstated> {
        self.text(field).ok_or(Unstated::Lacks(field))
    }

    /// Whether the field that begins so is there and true.
    pub fn is_set(&self, front: &str) -> bool {
        self.element
            .children
            .iter()
            .any(|own| own.name.starts_with(front) && ["true", "yes", "1"].contains(&own.text()))
    }

    /// Its one least or most, whatever that is called.
    pub fn limit(&self) -> Result<usize, Unstated> {
        let fields =
            self.element.children.iter().filter(|own| own.name.starts_with("Max") || own.name.starts_with("Min"));
        let limit = fields.into_iter().find_map(|own| own.text().parse::<usize>().ok());
        limit.map(|own| own.min(LARGEST_LIMIT)).ok_or(Unstated::Lacks("limit"))
    }

    /// The hours that it lists.
    pub fn hours(&self, week: &Week) -> Result<BTreeSet<Hour>, Unstated> {
        let named =
            self.element.children.iter().filter_map(|own| texts(own, "Day").next().zip(texts(own, "Hour").next()));
        named.map(|(day, hour)| Ok(Hour { day: week.day_called(day)?, number: week.hour_called(hour)? })).collect()
    }

    /// The active lessons that it lists, in its order; or, if it lists none, those that it describes.
    pub fn lessons(&self, school: &School) -> Result<Vec<usize>, Unstated> {
        let listed: Vec<&Element> =
            self.element.children.iter().filter(|own| own.name.ends_with("Activity_Id")).collect();
        if !listed.is_empty() || self.element.child("Number_of_Activities").is_some() {
            let mut met = BTreeSet::new();
            return Ok(listed
                .iter()
                .filter_map(|own| school.lesson_called(own.text()))
                .filter(|&own| met.insert(own))
                .collect());
        }
        let number =
            |field: &str| self.text(field).and_then(|own| own.trim().parse::<usize>().ok()).filter(|&own| own > 0);
        let (teacher, subject, tag) = (self.text("Teacher"), self.text("Subject"), self.text("Activity_Tag"));
        let (length, component) = (number("Duration"), number("Component_Number"));
        let teacher = teacher.map(|name| school.teacher_called(name)).transpose()?;
        let students = self.text("Students").map(|name| school.students_called(name)).transpose()?;
        let is_meant = |index: &usize| {
            let lesson = &school.lessons[*index];
            teacher.is_none_or(|own| lesson.teachers.contains(&own))
                && students.is_none_or(|own| school.smallest_parts(own).any(|part| lesson.has(part)))
                && subject.is_none_or(|own| lesson.subject == own)
                && tag.is_none_or(|own| lesson.tags.iter().any(|other| other == own))
                && length.is_none_or(|own| lesson.length == own)
                && component.is_none_or(|own| lesson.component == own)
        };
        Ok((0..school.lessons.len()).filter(is_meant).collect())
    }

    /// "Teacher max gaps per week: Ames (time constraint 17)".
    pub fn title(&self) -> String {
        /// So many lessons are named by their ids.
        const NAMED: usize = 6;
        let spaced = |sign: char| sign.is_uppercase().then_some(' ').into_iter().chain(sign.to_lowercase());
        let words = capitalised(self.kind.chars().flat_map(spaced).collect::<String>().trim_start());
        let fields = ["Teacher", "Students", "Subject", "Activity_Tag", "Room"];
        let mut about: Vec<String> = fields.iter().filter_map(|field| self.text(field)).map(str::to_owned).collect();
        let ids: Vec<&str> =
            self.element.children.iter().filter(|own| own.name.ends_with("Activity_Id")).map(Element::text).collect();
        about.extend((!ids.is_empty()).then(|| format!("id {}", crate::text::list(&ids, NAMED))));
        let about = if about.is_empty() { String::new() } else { format!(": {}", about.join(", ")) };
        format!("{words}{about} ({})", self.place)
    }
}
