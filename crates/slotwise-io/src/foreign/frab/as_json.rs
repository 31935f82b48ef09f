//! frab's JSON: days, each with a list of events for each room.

use super::{Arrival, Day, Moves, Schedule, Talk, moment};
use crate::Error;
use serde_json::{Value, json};

/// The first of these fields that says something, as text.
fn field(object: &Value, names: &[&str]) -> String {
    let text = |name: &&str| match &object[*name] {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    };
    names.iter().find_map(text).unwrap_or_default()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn talk(event: &Value, room: &str) -> Talk {
    let speaker = |own: &Value| match own.as_str() {
        Some(name) => (name.to_owned(), String::new()),
        None => (field(own, &["public_name", "name", "full_public_name"]), field(own, &["id", "guid", "code"])),
    };
    Talk {
        id: field(event, &["id", "guid", "code"]),
        title: field(event, &["title"]),
        speakers: items(&event["persons"]).iter().map(speaker).collect(),
        track: field(event, &["track"]),
        room: room.to_owned(),
        start: field(event, &["date", "start"]),
        duration: field(event, &["duration"]),
        end: String::new(),
    }
}

/// Text that is no JSON gets its error from the reader of records.
pub(super) fn read(text: &str) -> Option<Schedule> {
    let root: Value = serde_json::from_str(text).ok()?;
    let (conference, mut schedule) = (&root["schedule"]["conference"], Schedule::default());
    for room in items(&conference["rooms"]) {
        schedule.add_room(&field(room, &["name"]), &field(room, &["capacity"]));
    }
    for day in conference["days"].as_array()? {
        let [date, start, end] = ["date", "day_start", "day_end"].map(|name| field(day, &[name]));
        let rooms = || day["rooms"].as_object().into_iter().flatten();
        rooms().for_each(|(room, _)| schedule.add_room(room, ""));
        let talks =
            rooms().flat_map(|(room, events)| items(events).iter().map(move |event| talk(event, room))).collect();
        schedule.days.push(Day { date, start, end, talks });
    }
    schedule.zone = Some(field(conference, &["time_zone_name"])).filter(|zone| !zone.is_empty());
    Some(schedule).filter(|own| !own.days.is_empty())
}

fn new_event(Arrival { talk, .. }: &Arrival) -> Value {
    let persons: Vec<Value> = talk.speakers.iter().map(|(name, _)| json!({"public_name": name})).collect();
    let id = talk.id.parse::<u64>().map_or(json!(talk.id), |number| json!(number));
    json!({"id": id, "date": "", "start": "", "duration": talk.duration, "room": "", "title": talk.title, "track": talk.track, "persons": persons})
}

pub(super) fn write(schedule: &Schedule, moves: &Moves) -> Result<String, Error> {
    let unwritable =
        |why: serde_json::Error| Error::new("the output", why.to_string(), "please report this, with the input");
    let mut root: Value = serde_json::from_str(&schedule.text).map_err(unwritable)?;
    let Some(days) = root["schedule"]["conference"]["days"].as_array_mut() else { return Ok(schedule.text.clone()) };
    let mut events = Vec::new();
    let rooms =
        days.iter_mut().filter_map(|day| day.get_mut("rooms")?.as_object_mut()).flat_map(|rooms| rooms.values_mut());
    for listed in rooms.filter_map(Value::as_array_mut) {
        listed.retain(|event| {
            events.push(event.clone());
            !moves.gone.contains(&(events.len() - 1))
        });
    }
    for arrival in &moves.arrivals {
        let mut event = arrival.origin.map_or_else(|| new_event(arrival), |origin| events[origin].clone());
        for (name, value) in arrival.fields() {
            event.get_mut(name).into_iter().for_each(|own| *own = json!(value));
        }
        let Some(day) = days[arrival.day].as_object_mut() else { continue };
        let rooms = day
            .entry("rooms")
            .and_modify(|own| {
                if !own.is_object() {
                    *own = json!({})
                }
            })
            .or_insert(json!({}));
        let mut listed = items(&rooms[&arrival.talk.room]).to_vec();
        let later = listed.iter().position(|other| moment(&field(other, &["date"])) > moment(&arrival.talk.start));
        listed.insert(later.unwrap_or(listed.len()), event);
        rooms[&arrival.talk.room] = listed.into();
    }
    Ok(serde_json::to_string_pretty(&root).map_err(unwritable)? + "\n")
}
