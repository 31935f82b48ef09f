//! JSON: an array of records, an object that holds one such array, or a record on each line.

use super::block::{self, Block, TypeNumber};
use super::{Sought, too_many_rows};
use crate::cells::list::cell_of;
use crate::notes::Notes;
use crate::text::{list, quoted};
use crate::{Error, limits};
use rustc_hash::FxHashMap;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};
use std::collections::BTreeMap;

/// The newest version of the result that this release can read as a plan.
pub(crate) const VERSION: u64 = 1;

pub(super) fn is_json(text: &str) -> bool {
    let mut signs = text.chars().filter(|character| !character.is_whitespace());
    matches!((signs.next(), signs.next()), (Some('['), None | Some('{' | ']')) | (Some('{'), None | Some('"' | '}')))
}

pub(super) fn read(name: &str, text: &str, sought: &Sought, notes: &mut Notes) -> Result<Block, Error> {
    let invalid = |error: serde_json::Error| {
        let message = error.to_string();
        let place = format!("{name}, line {}, column {}", error.line(), error.column());
        Error::new(
            place,
            format!("this is not valid JSON: {}", message.split(" at line").next().unwrap_or_default()),
            "correct it there",
        )
    };
    // Records stay text until their turn, so that a large file is never held as a tree.
    let mut records: Vec<&RawValue> =
        Deserializer::from_str(text).into_iter().collect::<Result<_, _>>().map_err(invalid)?;
    if let [only] = records[..] {
        let list = if only.get().starts_with('[') { Some(only) } else { inner_list(name, only, sought, notes)? };
        records = list.map_or(Ok(records), |list| serde_json::from_str(list.get()).map_err(invalid))?;
    }
    if records.len() > limits::ROWS {
        return Err(too_many_rows(name));
    }
    let (mut headers, mut columns, mut block) = (Vec::<String>::new(), FxHashMap::default(), Block::default());
    for (number, record) in (1..).zip(records) {
        let not_a_record = |_| {
            Error::new(
                format!("{name}, record {number}"),
                "this is not an object",
                "write it like {\"start\": 1, \"end\": 2}",
            )
        };
        let mut cells = Vec::new();
        for (key, value) in serde_json::from_str::<Map<String, Value>>(record.get()).map_err(not_a_record)? {
            let column = *columns.entry(key).or_insert_with_key(|key| {
                headers.push(key.clone());
                headers.len() - 1
            });
            cells.resize(cells.len().max(column + 1), Default::default());
            cells[column] = cell(value);
        }
        block.push_typed(number, &cells);
        if block.is_over_limit() {
            return Err(too_many_rows(name));
        } else if headers.len() > limits::COLUMNS {
            break;
        }
    }
    if headers.iter().all(|header| header.trim().is_empty()) && block.records.is_empty() {
        headers = sought.bare_header.iter().map(|&header| header.to_owned()).collect();
    }
    block.push(0, headers);
    block.records.rotate_right(1);
    Ok(block)
}

/// The records within an object: the plan of a result, the array that is named for the table, or the only array.
fn inner_list<'a>(
    name: &str,
    object: &'a RawValue,
    sought: &Sought,
    notes: &mut Notes,
) -> Result<Option<&'a RawValue>, Error> {
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(object.get()).unwrap_or_default();
    let version = fields.get("version").and_then(|version| version.get().parse::<u64>().ok());
    if sought.is_plan && fields.contains_key("plan") && version.is_some_and(|version| version > VERSION) {
        let message = "this plan was written by a later release of Slotwise";
        return Err(Error::new(name, message, "upgrade Slotwise to read it"));
    }
    let is_list = |value: &RawValue| value.get().starts_with('[') && is_json(value.get());
    let lists: Vec<&str> = fields.iter().filter(|(_, value)| is_list(value)).map(|(key, _)| key.as_str()).collect();
    let named = lists.iter().find(|key| (sought.name_fit)(key) > 0).or(lists.iter().find(|&&key| key == "plan"));
    let is_record = (sought.merit)(&fields.keys().map(String::as_str).collect::<Vec<_>>()).is_complete;
    let Some(&chosen) = named.or(lists.first().filter(|_| lists.len() == 1 && !is_record)) else {
        let holds_lists = |value: &RawValue| value.get().starts_with('{') && value.get().contains('[');
        let Some((key, _)) = fields.iter().find(|(_, value)| !is_record && holds_lists(value)) else { return Ok(None) };
        let cure = "give a list of records; a conference's frab schedule is read by slotwise plan";
        return Err(Error::new(name, format!("this is no table: its lists lie deep within {}", quoted(key)), cure));
    };
    let others: Vec<String> = lists.iter().filter(|&&key| key != chosen).map(|key| quoted(key)).collect();
    if !others.is_empty() && chosen != "plan" {
        notes.note(format!("{name}: read the list {} and not {}", quoted(chosen), list(&others, 8)));
    }
    Ok(Some(fields[chosen]))
}

fn cell(value: Value) -> (String, TypeNumber) {
    match value {
        Value::Null => Default::default(),
        // JSON has no dates, so a string may well be one.
        Value::String(text) => (text, block::UNSTATED),
        Value::Array(items) => (cell_of(&items.into_iter().map(|item| cell(item).0).collect::<Vec<_>>()), block::TEXT),
        Value::Bool(truth) => (truth.to_string(), block::TRUTH),
        Value::Number(number) => (number.to_string(), block::NUMBER),
        object => (object.to_string(), block::TEXT),
    }
}
