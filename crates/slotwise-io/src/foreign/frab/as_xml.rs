//! frab's XML: days, their rooms, and the events in those.

use super::{Arrival, Day, Moves, Schedule, Talk, moment};
use crate::Error;
use crate::foreign::xml::{self, Change, Element, escaped};
use std::collections::BTreeMap;

fn first_filled<const N: usize>(texts: [&str; N]) -> String {
    texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default().to_owned()
}

fn talk(event: &Element, room: &Element) -> Talk {
    let speakers = event.all("persons").flat_map(|own| own.all("person"));
    Talk {
        id: first_filled([event.attribute("id"), event.attribute("guid")]),
        title: event.text_of("title").to_owned(),
        speakers: speakers
            .map(|own| (own.text().to_owned(), first_filled([own.attribute("id"), own.attribute("guid")])))
            .collect(),
        track: event.text_of("track").to_owned(),
        room: first_filled([room.attribute("name"), event.text_of("room")]),
        start: first_filled([event.text_of("date"), event.text_of("start")]),
        duration: event.text_of("duration").to_owned(),
        end: String::new(),
    }
}

pub(super) fn read(name: &str, text: &str) -> Result<Option<Schedule>, Error> {
    let root = xml::parse(name, text)?;
    let mut schedule = Schedule::default();
    for day in root.all("day") {
        let [date, start, end] = ["date", "start", "end"].map(|own| day.attribute(own).to_owned());
        let talks = day.all("room").flat_map(|room| room.all("event").map(move |event| talk(event, room))).collect();
        schedule.days.push(Day { date, start, end, talks });
        for room in day.all("room").map(|room| room.attribute("name")) {
            schedule.add_room(room, "");
        }
    }
    schedule.zone =
        root.child("conference").map(|own| own.text_of("time_zone_name").to_owned()).filter(|own| !own.is_empty());
    Ok((root.name == "schedule" && !schedule.days.is_empty()).then_some(schedule))
}

pub(super) fn skeleton(talks: &[Talk], zone: Option<&str>) -> String {
    let mut days = BTreeMap::<String, [&str; 2]>::new();
    for talk in talks {
        let [start, end] =
            days.entry(talk.start.chars().take("2027-05-06".len()).collect()).or_insert([&talk.start, &talk.end]);
        (*start, *end) = ((*start).min(&talk.start), (*end).max(&talk.end));
    }
    let dates: Vec<&String> = days.keys().collect();
    let [first, last] = [dates.first(), dates.last()].map(|date| date.map_or("", |own| own.as_str()));
    let zone = zone.map(|own| format!("    <time_zone_name>{}</time_zone_name>\n", escaped(own))).unwrap_or_default();
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<schedule>\n  <version>1</version>\n  <conference>\n    <title>Programme</title>\n    \
        <acronym>programme</acronym>\n    <start>{first}</start>\n    <end>{last}</end>\n    <days>{}</days>\n{zone}  </conference>\n",
        days.len()
    );
    for (index, (date, [start, end])) in (1..).zip(&days) {
        text += &format!("  <day index=\"{index}\" date=\"{date}\" start=\"{start}\" end=\"{end}\">\n  </day>\n");
    }
    text + "</schedule>\n"
}

/// An event that the file does not have. frab wants a number as its id.
fn new_event(arrival: &Arrival, number: usize) -> String {
    let Talk { id, title, track, duration, speakers, .. } = arrival.talk;
    let planned = arrival.fields().into_iter().take(3);
    let fields = planned
        .chain([("duration", duration), ("title", title), ("track", track)].map(|(name, text)| (name, text.clone())));
    let fields: String = fields.map(|(name, text)| format!("<{name}>{}</{name}>", escaped(&text))).collect();
    let persons: String = speakers
        .iter()
        .map(|(name, id)| format!("<person id=\"{}\">{}</person>", escaped(id), escaped(name)))
        .collect();
    format!("<event id=\"{}\">{fields}<persons>{persons}</persons></event>", id.parse::<usize>().unwrap_or(number))
}

fn moved_event(text: &str, event: &Element, arrival: &Arrival) -> String {
    let changes = arrival.fields().into_iter().filter_map(|(name, value)| Some(event.child(name)?.with_text(&value)));
    xml::changed(text, event.outside.clone(), changes.collect())
}

pub(super) fn write(schedule: &Schedule, moves: &Moves) -> Result<String, Error> {
    let (text, root) = (&schedule.text, xml::parse("the output", &schedule.text)?);
    let events: Vec<&Element> =
        root.all("day").flat_map(|day| day.all("room")).flat_map(|room| room.all("event")).collect();
    let starts: Vec<_> = schedule.talks().map(|talk| moment(&talk.start)).collect();
    let mut changes: Vec<Change> =
        moves.gone.iter().map(|&index| (events[index].outside.clone(), String::new())).collect();
    let highest_id = schedule
        .talks()
        .chain(moves.arrivals.iter().map(|own| own.talk))
        .filter_map(|talk| talk.id.parse::<u32>().ok())
        .max();
    for (number, day) in root.all("day").enumerate() {
        let mut by_room = BTreeMap::<&str, String>::new();
        for (index, arrival) in moves.arrivals.iter().enumerate().filter(|own| own.1.day == number) {
            let fresh = || new_event(arrival, highest_id.unwrap_or(0) as usize + index + 1);
            let markup = arrival.origin.map_or_else(fresh, |origin| moved_event(text, events[origin], arrival));
            let room = day.all("room").find(|room| room.attribute("name") == arrival.talk.room);
            let is_in_room =
                |index: &usize| room.is_some_and(|room| room.outside.contains(&events[*index].outside.start));
            match (0..events.len())
                .filter(is_in_room)
                .find(|index| !moves.gone.contains(index) && starts[*index] > moment(&arrival.talk.start))
            {
                Some(later) => {
                    changes.push((events[later].outside.start..events[later].outside.start, markup + "\n      "))
                }
                None => *by_room.entry(&arrival.talk.room).or_default() += &format!("  {markup}\n    "),
            }
        }
        let mut new_rooms = String::new();
        for (name, markup) in by_room {
            match day.all("room").find(|room| room.attribute("name") == name) {
                Some(room) => changes.push(room.appending(&markup)),
                None => new_rooms += &format!("  <room name=\"{}\">\n    {markup}</room>\n  ", escaped(name)),
            }
        }
        changes.extend((!new_rooms.is_empty()).then(|| day.appending(&new_rooms)));
    }
    Ok(xml::changed(text, 0..text.len(), changes))
}
