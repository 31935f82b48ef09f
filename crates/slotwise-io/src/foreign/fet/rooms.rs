//! The constraints on rooms, and the stock that they come to.
//!
//! A lesson has a room only if some constraint asks for one. A home room serves those for which no other does.

use super::constraint::{Constraint, Unstated};
use super::draft::{Draft, Owner};
use super::rule::Rule;
use super::school::{Christener, Lesson, Room, School};
use super::tables::names_cell;
use crate::trades::NOWHERE;
use std::collections::{BTreeMap, BTreeSet};

/// The headers of the stock that rules look at. The room of a way to make up a virtual room is that virtual one.
pub(super) const ROOM: &str = "FET room";
/// A virtual room takes its real ones too.
pub(super) const ROOMS_TAKEN: &str = "Rooms taken";
pub(super) const BUILDING: &str = "Building";

/// Each way to make up a virtual room is a resource, and the search slows down with their number.
const MOST_WAYS: usize = 2000;

#[derive(Clone)]
pub(super) struct Demand {
    rooms: BTreeSet<usize>,
    /// What a lock says that a virtual room is made of.
    real_rooms: Vec<usize>,
    is_must: bool,
    is_home: bool,
    /// Whether it says all that a lock would.
    pub is_lock: bool,
}

/// A room, or one way to make up a virtual one.
#[derive(Debug)]
pub(super) struct Resource {
    pub name: String,
    pub room: usize,
    pub parts: Vec<usize>,
}

fn in_rooms(sign: &str, rooms: &BTreeSet<usize>, school: &School) -> String {
    format!("{ROOM}{sign}{}", names_cell(rooms.iter().map(|&own| &school.rooms[own].name)))
}

/// `None` if the constraint is not about rooms.
pub(super) fn state(constraint: &Constraint, draft: &mut Draft) -> Option<Result<(), Unstated>> {
    let (kind, school) = (constraint.kind.trim_end_matches('s'), draft.school);
    let rule = || Ok(Rule::of(constraint).among(&constraint.lessons(school)?, school).looking_at(ROOM));
    Some(match kind {
        "RoomNotAvailableTime" | "TeacherRoomNotAvailableTime" => close(constraint, draft),
        "ActivitiesOccupyMaxDifferentRoom" => {
            rule().and_then(|rule| Ok(rule.at_most(constraint.limit()?, "different"))).map(|rule| draft.add(rule))
        }
        "ActivitiesSameRoomIfConsecutive" => rule().map(|rule| draft.add(rule.at_most(0, "back to back"))),
        _ if kind.ends_with("PreferredRoom") || kind.ends_with("HomeRoom") => demand(constraint, draft),
        _ => return None,
    })
}

fn close(constraint: &Constraint, draft: &mut Draft) -> Result<(), Unstated> {
    let (school, hours) = (draft.school, constraint.hours(draft.week)?);
    let room = school.room_called(constraint.needed("Room")?)?;
    // To close a virtual room would close its real ones.
    if constraint.is_must() && constraint.text("Teacher").is_none() && school.rooms[room].choices.is_empty() {
        draft.closures.push((Owner::Room(room), hours));
    } else {
        let takes_room = format!("{ROOMS_TAKEN}={}", names_cell([&school.rooms[room].name]));
        let rule = Rule::of(constraint).among(&constraint.lessons(school)?, school).given(takes_room);
        draft.add(rule.at_most(0, "time").during(&hours, draft.week));
    }
    Ok(())
}

/// Those that have this teacher or these students, and no others.
fn lessons_at_home(constraint: &Constraint, school: &School) -> Result<Vec<usize>, Unstated> {
    let (owner, people_of): (usize, fn(&Lesson) -> &Vec<usize>) = match constraint.text("Teacher") {
        Some(name) => (school.teacher_called(name)?, |lesson| &lesson.teachers),
        None => (school.students_called(constraint.needed("Students")?)?, |lesson| &lesson.students),
    };
    Ok((0..school.lessons.len()).filter(|&own| *people_of(&school.lessons[own]) == [owner]).collect())
}

fn demand(constraint: &Constraint, draft: &mut Draft) -> Result<(), Unstated> {
    let (school, is_home, is_must) = (draft.school, constraint.kind.contains("Home"), constraint.is_must());
    let called =
        |field: &str| constraint.all(field).map(|name| school.room_called(name)).collect::<Result<Vec<_>, _>>();
    let (rooms, real_rooms) = (called("Room")?, called("Real_Room")?);
    let is_whole = !real_rooms.is_empty() || rooms.iter().all(|&own| school.rooms[own].choices.is_empty());
    let is_lock = is_must && is_whole && constraint.kind == "ActivityPreferredRoom";
    let demand = Demand { rooms: rooms.into_iter().collect(), real_rooms, is_must, is_home, is_lock };
    if demand.rooms.is_empty() {
        return Err(Unstated::Lacks("room"));
    }
    let lessons = if is_home { lessons_at_home(constraint, school)? } else { constraint.lessons(school)? };
    if !is_must {
        // Whoever is not at home has some other room for a reason, or none.
        let elsewhere = if is_home { format!("{ROOM}=") } else { in_rooms("!=", &demand.rooms, school) };
        draft.add(Rule::of(constraint).among(&lessons, school).given(elsewhere).at_most(0, "rows"));
    }
    lessons.into_iter().for_each(|own| draft.marks[own].demands.push(demand.clone()));
    Ok(())
}

/// The rooms that a lesson may have, and whether it may do without.
fn allowed(demands: &[Demand]) -> (BTreeSet<usize>, bool) {
    let of = |is_home: bool, is_must: bool| {
        demands.iter().filter(move |own| own.is_home == is_home && own.is_must == is_must).map(|own| own.rooms.clone())
    };
    let in_all = |is_home: bool| of(is_home, true).reduce(|all, own| &all & &own);
    let wished = of(false, false).flatten();
    match (in_all(false), in_all(true)) {
        (Some(rooms), _) => (rooms, false),
        (None, Some(at_home)) => (wished.chain(at_home).collect(), false),
        (None, None) => (wished.chain(of(true, false).flatten()).collect(), true),
    }
}

/// The ways to take a different room from each choice; one for each set of rooms.
fn ways(choices: &[Vec<usize>]) -> Option<Vec<Vec<usize>>> {
    choices.iter().try_fold(vec![Vec::new()], |begun: Vec<Vec<usize>>, choice| {
        let mut longer = BTreeMap::<BTreeSet<usize>, Vec<usize>>::new();
        for (way, &room) in begun
            .iter()
            .flat_map(|way| choice.iter().map(move |room| (way, room)))
            .filter(|(way, room)| !way.contains(room))
        {
            let way = [&way[..], &[room]].concat();
            longer.entry(way.iter().copied().collect()).or_insert(way);
            (longer.len() <= MOST_WAYS).then_some(())?;
        }
        Some(longer.into_values().collect())
    })
}

/// Whether a virtual room can stand in for another in any plan, since it takes only some of that one's rooms.
fn takes_less(one: &Room, other: &Room) -> bool {
    let as_set = |choice: &Vec<usize>| choice.iter().copied().collect::<BTreeSet<usize>>();
    let times =
        |room: &Room, choice: &Vec<usize>| room.choices.iter().filter(|own| as_set(own) == as_set(choice)).count();
    let are_among =
        !one.choices.is_empty() && one.choices.iter().all(|choice| times(one, choice) <= times(other, choice));
    are_among && one.building == other.building && one.seats.unwrap_or(usize::MAX) >= other.seats.unwrap_or(usize::MAX)
}

/// Gives each lesson its resources, and returns all that there are.
pub(super) fn settle(draft: &mut Draft) -> Result<Vec<Resource>, (String, &'static str)> {
    let (school, mut christener) = (draft.school, Christener::default());
    let real = (0..school.rooms.len()).filter(|&room| school.rooms[room].choices.is_empty());
    let mut stock: Vec<Resource> = real
        .map(|room| Resource { name: christener.name(&school.rooms[room].name), room, parts: Vec::new() })
        .collect();
    let mut places: BTreeMap<(usize, BTreeSet<usize>), usize> =
        stock.iter().enumerate().map(|(index, own)| ((own.room, BTreeSet::new()), index)).collect();
    let are_rooms_ruled = draft.rules.iter().any(|rule| rule.looks_at(ROOM) || rule.looks_at(ROOMS_TAKEN));
    let all_ways: Vec<Option<Vec<Vec<usize>>>> = school.rooms.iter().map(|own| ways(&own.choices)).collect();
    for (lesson, marks) in school.lessons.iter().zip(&mut draft.marks) {
        let (rooms, may_do_without) = allowed(&marks.demands);
        let is_needless = |room: usize| {
            let serves_as_well =
                |&other: &usize| all_ways[other].is_some() && takes_less(&school.rooms[other], &school.rooms[room]);
            all_ways[room].is_none() && !are_rooms_ruled && rooms.iter().any(serves_as_well)
        };
        for &room in rooms.iter().filter(|&&room| !is_needless(room)) {
            let own = &school.rooms[room];
            let lock = marks
                .demands
                .iter()
                .find(|demand| demand.is_must && !demand.real_rooms.is_empty() && !own.choices.is_empty());
            let too_many = || {
                (
                    format!("the virtual room \"{}\" can be made up in more than 2,000 ways", own.name),
                    "give its sets fewer real rooms in FET",
                )
            };
            for parts in lock
                .map(|demand| vec![demand.real_rooms.clone()])
                .or_else(|| all_ways[room].clone())
                .ok_or_else(too_many)?
            {
                let place = *places.entry((room, parts.iter().copied().collect())).or_insert(stock.len());
                if place == stock.len() {
                    let of_parts: Vec<&str> = parts.iter().map(|&part| school.rooms[part].name.as_str()).collect();
                    stock.push(Resource {
                        name: christener.name(&format!("{} ({})", own.name, of_parts.join(" "))),
                        room,
                        parts,
                    });
                }
                marks.resources.push(stock[place].name.clone());
            }
        }
        marks.resources.extend(may_do_without.then(|| NOWHERE.to_owned()));
        if marks.resources.is_empty() {
            let message = format!(
                "the constraints on the room of activity {} ({}) have no room in common",
                lesson.id, lesson.subject
            );
            return Err((message, "remove one of them in FET, or lower its weight"));
        }
    }
    Ok(stock)
}
