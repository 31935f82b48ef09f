//! Who and what a school has: its teachers, students, rooms and lessons.

use super::constraint::Unstated;
use crate::cells::is_placeholder;
use crate::foreign::xml::Element;
use crate::input::names::{Separators, fold};
use crate::text::quoted;
use crate::trades::NOWHERE;
use crate::{Error, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub(super) struct Person {
    /// As the tables have it.
    pub name: String,
    pub is_teacher: bool,
    pub part_of: BTreeSet<usize>,
    parts: BTreeSet<usize>,
    size: usize,
    /// On how many days a teacher may come for both the morning and the afternoon, if not on all.
    pub most_double_days: Option<usize>,
    pub has_lessons: bool,
}

pub(super) struct Room {
    /// As the file has it, and as the tables do.
    pub own_name: String,
    pub name: String,
    pub building: String,
    pub seats: Option<usize>,
    /// A virtual room is one room from each of these.
    pub choices: Vec<Vec<usize>>,
}

pub(super) struct Lesson {
    pub id: String,
    pub subject: String,
    pub tags: Vec<String>,
    pub teachers: Vec<usize>,
    pub students: Vec<usize>,
    /// In hours.
    pub length: usize,
    /// Its place among the lessons of its course, from 1.
    pub component: usize,
    pub size: usize,
    /// Its teachers and the smallest parts of its students.
    held: BTreeSet<usize>,
}

#[derive(Default)]
pub(super) struct School {
    pub people: Vec<Person>,
    pub rooms: Vec<Room>,
    /// The active ones.
    pub lessons: Vec<Lesson>,
    pub has_commas_in_names: bool,
    by_name: FxHashMap<(bool, String), usize>,
    rooms_by_name: FxHashMap<String, usize>,
    lessons_by_id: FxHashMap<String, usize>,
}

/// Gives out names that the tables keep apart, and in which no sign has a meaning.
#[derive(Default)]
pub(super) struct Christener(FxHashSet<String>);

impl Christener {
    pub fn name(&mut self, wanted: &str) -> String {
        let plain = wanted
            .replace(|sign: char| sign.is_control() || ";|=".contains(sign), " ")
            .replace('"', "'")
            .replace('[', "(")
            .replace(']', ")");
        let plain = plain.split_whitespace().collect::<Vec<_>>().join(" ");
        let says_nothing = Separators::NONE.people(&plain).next().is_none()
            || is_placeholder(&plain)
            || crate::trades::common().any.has(&plain)
            || fold(&plain) == NOWHERE;
        let numbered = (2..).map(|number| format!("{plain} ({number})").trim_start().to_owned());
        let mut names = (!says_nothing).then(|| plain.clone()).into_iter().chain(numbered);
        names.find(|own| self.0.insert(fold(own))).unwrap_or_default()
    }
}

fn name_of(element: &Element) -> &str {
    element.child("Name").map_or("", Element::whole_text)
}

fn most_double_days(teacher: &Element) -> Option<usize> {
    let behaviour = teacher.text_of("Mornings_Afternoons_Behavior");
    ["Exclusive", "One", "Two", "Three", "Four", "Five"].iter().position(|word| behaviour.starts_with(word))
}

impl Lesson {
    pub fn has(&self, person: usize) -> bool {
        self.held.contains(&person)
    }

    pub fn shares_people(&self, other: &Self) -> bool {
        !self.held.is_disjoint(&other.held)
    }
}

impl School {
    pub fn of(name: &str, root: &Element) -> Result<Self, Error> {
        let (mut school, mut names) = (Self::default(), Christener::default());
        let listed = |list: &'static str, item: &'static str| root.all(list).flat_map(move |own| own.all(item));
        for teacher in listed("Teachers_List", "Teacher") {
            let index = school.add_person(teacher, true, &mut names);
            school.people[index].most_double_days = most_double_days(teacher);
        }
        for year in listed("Students_List", "Year") {
            school.add_students(year, &["Group", "Subgroup"], &mut names);
        }
        school.add_rooms(&listed("Rooms_List", "Room").collect::<Vec<_>>()).map_err(|why| {
            Error::new(name, format!("a virtual room cannot be read: {why}"), "open the file in FET, and save it again")
        })?;
        for activity in listed("Activities_List", "Activity").filter(|own| own.text_of("Active") != "false") {
            school.add_lesson(activity).map_err(|why| {
                let place = format!("{name}, activity {}", quoted(activity.text_of("Id")));
                Error::new(place, format!("it cannot be read: {why}"), "correct it in FET, and save the file again")
            })?;
        }
        if school.lessons.is_empty() {
            return Err(Error::new(
                name,
                "this FET file has no active activities",
                "add some in FET, and save it again",
            ));
        } else if school.lessons.len() > limits::OCCURRENCES {
            return Err(Error::new(name, "there are more than 200,000 activities", "plan a part of the school"));
        }
        school.has_commas_in_names = school.people.iter().any(|own| own.name.contains(','));
        let with_lessons: BTreeSet<usize> = school.lessons.iter().flat_map(|own| &own.held).copied().collect();
        for index in 0..school.people.len() {
            let has_lessons = school.smallest_parts(index).any(|part| with_lessons.contains(&part));
            school.people[index].has_lessons = has_lessons;
        }
        Ok(school)
    }

    fn add_person(&mut self, element: &Element, is_teacher: bool, names: &mut Christener) -> usize {
        let index = *self.by_name.entry((is_teacher, name_of(element).to_owned())).or_insert(self.people.len());
        if index == self.people.len() {
            self.people.push(Person {
                name: names.name(name_of(element)),
                is_teacher,
                part_of: BTreeSet::new(),
                parts: BTreeSet::new(),
                size: element.text_of("Number_of_Students").parse().unwrap_or(0),
                most_double_days: None,
                has_lessons: false,
            });
        }
        index
    }

    /// A group may stand in several years, and a subgroup in several groups.
    fn add_students(&mut self, element: &Element, levels_below: &[&str], names: &mut Christener) -> usize {
        let whole = self.add_person(element, false, names);
        for child in levels_below.first().into_iter().flat_map(|level| element.all(level)) {
            let part = self.add_students(child, &levels_below[1..], names);
            // A name that is used on two levels must not make a circle.
            if part != whole
                && !self.people[whole].part_of.contains(&part)
                && (levels_below.len() > 1 || self.people[part].parts.is_empty())
            {
                self.people[part].part_of.insert(whole);
                self.people[whole].parts.insert(part);
            }
        }
        whole
    }

    fn add_rooms(&mut self, elements: &[&Element]) -> Result<(), Unstated> {
        let (mut names, mut buildings, mut of_building) =
            (Christener::default(), Christener::default(), FxHashMap::default());
        self.rooms_by_name = elements.iter().enumerate().map(|(index, own)| (name_of(own).to_owned(), index)).collect();
        for element in elements {
            let rooms_in = |set: &Element| set.all("Real_Room").map(|own| self.room_called(own.whole_text())).collect();
            let sets = element.all("Set_of_Real_Rooms").filter(|_| element.text_of("Virtual") == "true");
            let building = match element.child("Building").map_or("", Element::whole_text) {
                "" => String::new(),
                own => of_building.entry(own).or_insert_with(|| buildings.name(own)).clone(),
            };
            let room = Room {
                own_name: name_of(element).to_owned(),
                name: names.name(name_of(element)),
                building,
                seats: element.text_of("Capacity").parse().ok(),
                choices: sets.map(rooms_in).collect::<Result<_, _>>()?,
            };
            self.rooms.push(room);
        }
        Ok(())
    }

    fn add_lesson(&mut self, activity: &Element) -> Result<(), Unstated> {
        let names = |field: &'static str| activity.all(field).map(Element::whole_text).filter(|own| !own.is_empty());
        let number = |field: &str| activity.text_of(field).parse::<usize>().ok();
        let teachers: Vec<usize> = names("Teacher").map(|own| self.teacher_called(own)).collect::<Result<_, _>>()?;
        let students: Vec<usize> = names("Students").map(|own| self.students_called(own)).collect::<Result<_, _>>()?;
        let id = number("Id").ok_or(Unstated::Lacks("id"))?;
        let of_students = || students.iter().fold(0, |sum: usize, &own| sum.saturating_add(self.people[own].size));
        let lesson = Lesson {
            id: id.to_string(),
            subject: names("Subject").next().unwrap_or_default().to_owned(),
            tags: names("Activity_Tag").map(str::to_owned).collect(),
            length: number("Duration")
                .filter(|own| (1..=limits::REPEATS).contains(own))
                .ok_or(Unstated::Lacks("duration from 1 up"))?,
            component: number("Activity_Group_Id")
                .filter(|&first| first > 0)
                .map_or(1, |first| id.saturating_sub(first) + 1),
            size: number("Number_Of_Students").unwrap_or_else(of_students),
            held: teachers.iter().chain(&students).flat_map(|&own| self.smallest_parts(own)).collect(),
            teachers,
            students,
        };
        if self.lessons_by_id.insert(lesson.id.clone(), self.lessons.len()).is_some() {
            return Err(Unstated::Because("another has its id"));
        }
        self.lessons.push(lesson);
        Ok(())
    }

    /// Students have three levels at most.
    pub fn smallest_parts(&self, person: usize) -> impl Iterator<Item = usize> {
        let or_itself = |own: usize| {
            let parts = &self.people[own].parts;
            parts.iter().copied().chain(parts.is_empty().then_some(own))
        };
        or_itself(person).flat_map(or_itself)
    }

    fn person_called(&self, is_teacher: bool, name: &str) -> Result<usize, Unstated> {
        self.by_name.get(&(is_teacher, name.to_owned())).copied().ok_or_else(|| Unstated::UnknownName(name.to_owned()))
    }

    pub fn teacher_called(&self, name: &str) -> Result<usize, Unstated> {
        self.person_called(true, name)
    }

    pub fn students_called(&self, name: &str) -> Result<usize, Unstated> {
        self.person_called(false, name)
    }

    pub fn room_called(&self, name: &str) -> Result<usize, Unstated> {
        self.rooms_by_name.get(name).copied().ok_or_else(|| Unstated::UnknownName(name.to_owned()))
    }

    pub fn lesson_called(&self, id: &str) -> Option<usize> {
        self.lessons_by_id.get(id).copied()
    }

    /// Whether no two of them can be at one time.
    pub fn are_exclusive(&self, lessons: &[usize]) -> bool {
        let meets_later = |(index, &own): (usize, &usize)| {
            lessons[index + 1..].iter().all(|&other| self.lessons[own].shares_people(&self.lessons[other]))
        };
        lessons.iter().enumerate().all(meets_later)
    }

    pub fn are_single_hours(&self, lessons: &[usize]) -> bool {
        lessons.iter().all(|&own| self.lessons[own].length == 1)
    }
}
