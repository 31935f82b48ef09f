//! The ordinary tables that a school and its constraints come to.

use super::draft::{CLASS, Draft, Owner, TEACHER};
use super::rooms::{BUILDING, ROOM, ROOMS_TAKEN, Resource};
use super::rule::{self, Rule};
use super::school::School;
use super::week::{DAY_MARK, HOUR_NUMBER, Hour, TERM, WHOLE_DAY, Week};
use crate::Error;
use crate::cells::list::{cell_of, cell_of_people};
use crate::input::columns::DAY_NAME;
use crate::table::Table;
use crate::trades::{NOWHERE, Use};

/// A header with a cell for each row.
type Column = (String, Vec<String>);

pub(super) fn names_cell<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    cell_of(&names.into_iter().collect::<Vec<_>>())
}

fn people_cell<'a>(people: impl IntoIterator<Item = &'a usize>, school: &School) -> String {
    cell_of_people(
        &people.into_iter().map(|&own| &school.people[own].name).collect::<Vec<_>>(),
        school.has_commas_in_names,
    )
}

fn column<T>(header: &str, rows: &[T], cell: impl Fn(&T) -> String) -> Column {
    (header.to_owned(), rows.iter().map(cell).collect())
}

/// Without the columns that have no cells.
fn table(name: String, mut columns: Vec<Column>) -> Result<Table, Error> {
    columns.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
    let headers: Vec<&String> = columns.iter().map(|own| &own.0).collect();
    let rows = (0..columns.first().map_or(0, |own| own.1.len()))
        .map(|row| columns.iter().map(|own| own.1[row].clone()).collect());
    Table::made(&name, &headers, rows)
}

fn lessons(draft: &Draft) -> Vec<Column> {
    let (school, week) = (draft.school, draft.week);
    let rows: Vec<_> = school.lessons.iter().zip(&draft.marks).collect();
    let people = |all: &[usize]| people_cell(all, school);
    let id = |lesson: usize| &school.lessons[lesson].id;
    let has_sizes = !school.rooms.is_empty() && school.lessons.iter().any(|own| own.size > 0);
    let own = [
        column("id", &rows, |(lesson, _)| lesson.id.clone()),
        column("Subject", &rows, |(lesson, _)| lesson.subject.clone()),
        column(CLASS, &rows, |(lesson, _)| people(&lesson.students)),
        column(TEACHER, &rows, |(lesson, _)| people(&lesson.teachers)),
        column("Tags", &rows, |(lesson, _)| cell_of(&lesson.tags)),
        column("slots", &rows, |(lesson, _)| lesson.length.to_string()),
        column("resource", &rows, |(_, marks)| names_cell(&marks.resources)),
        column("size", &rows, |(lesson, _)| if has_sizes { lesson.size.to_string() } else { String::new() }),
        column("required", &rows, |_| "yes".to_owned()),
        column("earliest", &rows, |(_, marks)| marks.locked_at.map(|hour| week.time_text(hour)).unwrap_or_default()),
        column("deadline", &rows, |(lesson, marks)| {
            marks
                .locked_at
                .map(|hour| week.time_text(Hour { number: hour.number + lesson.length, ..hour }))
                .unwrap_or_default()
        }),
        column("together", &rows, |(_, marks)| {
            marks.block.map(|first| format!("with {}", id(first))).unwrap_or_default()
        }),
        column("follows", &rows, |(_, marks)| names_cell(marks.follows.iter().map(|&own| id(own)))),
    ];
    own.into_iter().chain(draft.columns.clone()).collect()
}

fn periods(week: &Week) -> Vec<Column> {
    let hours: Vec<Hour> = week.all().collect();
    let [day_names, hour_names] = &week.long_names;
    vec![
        column(DAY_NAME, &hours, |own| day_names[own.day].clone()),
        column("name", &hours, |own| hour_names[own.number].clone()),
        column("start", &hours, |&own| week.time_text(own)),
        column("end", &hours, |&own| week.time_text(Hour { number: own.number + 1, ..own })),
        column(DAY_MARK, &hours, |own| Week::day_code(own.day)),
        column("Hour mark", &hours, |&own| Week::code(own)),
        column(HOUR_NUMBER, &hours, |own| format!("#.{}", own.number + 1)),
        column(WHOLE_DAY, &hours, |own| {
            if week.has_halves { format!("#w{}", week.whole_day(own.day) + 1) } else { String::new() }
        }),
        column(TERM, &hours, |own| {
            week.days_of_a_term.map(|days| format!("#t{}", own.day / days + 1)).unwrap_or_default()
        }),
    ]
}

fn rooms(draft: &Draft, stock: &[Resource]) -> Vec<Column> {
    let (school, is_looked_at) = (draft.school, |header: &str| draft.rules.iter().any(|rule| rule.looks_at(header)));
    let has_sizes = school.lessons.iter().any(|own| own.size > 0);
    let without_room = draft.marks.iter().filter(|own| own.resources.iter().any(|name| name == NOWHERE)).count();
    let name_of = |room: usize| stock.iter().find(|own| own.room == room).map(|own| &own.name);
    let rows: Vec<Option<&Resource>> = stock.iter().map(Some).chain([None]).collect();
    let of_rooms = |header: &str, cell: &dyn Fn(&Resource) -> String| {
        column(header, &rows, |own| own.map(cell).unwrap_or_default())
    };
    let mut columns = vec![
        column("id", &rows, |own| own.map_or(NOWHERE.to_owned(), |own| own.name.clone())),
        // There is always one, so that the house is never closed with its rooms.
        column("count", &rows, |own| {
            if own.is_some() { String::new() } else { without_room.clamp(2, crate::limits::RESOURCES / 2).to_string() }
        }),
        of_rooms("size", &|own| {
            school.rooms[own.room].seats.filter(|_| has_sizes).map(|seats| seats.to_string()).unwrap_or_default()
        }),
        of_rooms("parts", &|own| names_cell(own.parts.iter().filter_map(|&part| name_of(part)))),
    ];
    let whole = |name: &String| if name.is_empty() { String::new() } else { names_cell([name]) };
    columns.extend(is_looked_at(BUILDING).then(|| of_rooms(BUILDING, &|own| whole(&school.rooms[own.room].building))));
    columns.extend(is_looked_at(ROOM).then(|| of_rooms(ROOM, &|own| whole(&school.rooms[own.room].name))));
    let taken = |own: &Resource| names_cell([own.room].iter().chain(&own.parts).map(|&room| &school.rooms[room].name));
    columns.extend(is_looked_at(ROOMS_TAKEN).then(|| of_rooms(ROOMS_TAKEN, &taken)));
    columns
}

fn people(draft: &Draft) -> Vec<Column> {
    let all = &draft.school.people;
    let rows: Vec<_> = all.iter().filter(|own| !own.is_teacher && own.has_lessons).collect();
    vec![
        column("id", &rows, |own| names_cell([&own.name])),
        column("part-of", &rows, |own| people_cell(&own.part_of, draft.school)),
    ]
}

fn closures(draft: &Draft, stock: &[Resource]) -> Vec<Column> {
    let mut rows = Vec::new();
    for (owner, hours) in &draft.closures {
        let hours: Vec<Hour> = hours.iter().copied().collect();
        let runs = hours.chunk_by(|one, next| one.day == next.day && one.number + 1 == next.number);
        rows.extend(runs.map(|run| (*owner, run[0], Hour { number: run[0].number + run.len(), ..run[0] })));
    }
    let who = |owner: Owner| if let Owner::Person(own) = owner { Some(&draft.school.people[own].name) } else { None };
    let room =
        |owner: Owner| if let Owner::Room(room) = owner { stock.iter().find(|own| own.room == room) } else { None };
    vec![
        column("who", &rows, |own| names_cell(who(own.0))),
        column("resource", &rows, |own| names_cell(room(own.0).map(|own| &own.name))),
        column("start", &rows, |own| draft.week.time_text(own.1)),
        column("end", &rows, |own| draft.week.time_text(own.2)),
    ]
}

pub(super) fn of(name: &str, draft: &Draft, stock: &[Resource]) -> Result<Vec<(Use, Table)>, Error> {
    let listed = [
        (Use::Rows, "lessons", lessons(draft)),
        (Use::Slots, "periods", periods(draft.week)),
        (Use::Resources, "rooms", rooms(draft, stock)),
        (Use::People, "students", people(draft)),
        (Use::Closed, "busy times", closures(draft, stock)),
    ];
    let mut tables = Vec::new();
    for (used_as, part, columns) in listed {
        tables.extend(Some((used_as, table(format!("{name}, {part}"), columns)?)).filter(|own| own.1.len() > 0));
    }
    // Even without rows, it keeps the usual wishes away.
    tables.push((
        Use::Rules,
        Table::made(&format!("{name}, constraints"), &rule::HEADERS, draft.rules.iter().map(Rule::cells))?,
    ));
    Ok(tables)
}
