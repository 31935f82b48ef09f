//! From the JSON of a request to a call. Every table comes with its content, so no request can name a file of the server's.

use super::reply::Refusal;
use crate::keywords::{Call, FILES, REPEATED, TABLES};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use slotwise_io::{Format, Request, Source};
use std::collections::BTreeMap;

/// A verb, with the keyword of its main table.
pub(crate) type Verb = (&'static str, &'static str);
const VERBS: [Verb; 4] = [("plan", FILES), ("assign", "bookings"), ("fit", "jobs"), ("split", "events")];
/// As a tree, JSON takes many times its size. Only tables have reason to be large, and they stay text.
const OPTION_BYTES: usize = 1 << 20;

/// What the page calls the plan on its screen, when it asks for a change to that.
const OWN_PREVIOUS_PLAN: &str = "previous-step.csv";

type Fields<'a> = BTreeMap<String, &'a RawValue>;

pub(crate) fn verb(name: &str) -> Result<Verb, Refusal> {
    VERBS.into_iter().find(|verb| verb.0 == name).ok_or_else(Refusal::not_found)
}

/// A table as it was sent.
pub(crate) struct Upload {
    pub name: String,
    pub content: Vec<u8>,
}

pub(crate) struct Posted {
    verb: &'static str,
    /// Each with its keyword. The main table comes first, with the keyword "".
    pub tables: Vec<(&'static str, Upload)>,
    options: Map<String, Value>,
    pub format: Format,
    /// JSON of the page's own, which goes into its archive unread.
    pub page_state: Option<String>,
}

fn fields(json: &[u8]) -> Result<Fields<'_>, Refusal> {
    if json.starts_with(b"\xff\xfe") || json.starts_with(b"\xfe\xff") {
        return Err(Refusal::bad_input("the request is in UTF-16\n  help: send it in UTF-8"));
    }
    // Windows programs begin UTF-8 with a byte-order mark.
    serde_json::from_slice(json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json)).map_err(|error| {
        Refusal::bad_input(format!("the request is not one JSON object: {error}\n  help: /openapi.json describes it"))
    })
}

impl Posted {
    pub fn read(verb: Verb, json: &[u8]) -> Result<Self, Refusal> {
        Self::from_fields(verb, fields(json)?)
    }

    /// The page keeps its verb's keywords when it names a trade, and adds the `files` that have none.
    pub fn of_page((verb, main): Verb, json: &[u8]) -> Result<Self, Refusal> {
        let mut fields = fields(json)?;
        let page_state = fields.remove("page").map(|state| state.get().to_owned());
        let files = fields.remove(FILES).map(|files| Upload::read_all(FILES, files, true)).transpose()?;
        let mut posted = Self::from_fields((if fields.contains_key("as") { "plan" } else { verb }, main), fields)?;
        posted.tables.splice(1..1, files.into_iter().flatten().map(|file| (FILES, file)));
        Ok(Self { page_state, ..posted })
    }

    fn from_fields((verb, main): Verb, mut fields: Fields) -> Result<Self, Refusal> {
        let mut take = |keyword: &str| fields.remove(keyword).filter(|value| value.get() != "null");
        let missing =
            || Refusal::bad_input(format!("there is no \"{main}\"\n  help: {verb} takes its table under that keyword"));
        let mut given = Upload::read_all(main, take(main).ok_or_else(missing)?, main == FILES)?.into_iter();
        let mut tables = vec![("", given.next().ok_or_else(missing)?)];
        tables.extend(given.map(|file| (FILES, file)));
        for keyword in TABLES {
            let given =
                take(keyword).map(|table| Upload::read_all(keyword, table, REPEATED.contains(&keyword))).transpose()?;
            tables.extend(given.into_iter().flatten().map(|table| (keyword, table)));
        }
        let format =
            take("format").map_or(Ok(Format::Json), |name| text(name).unwrap_or_else(|| name.to_string()).parse())?;
        if fields.values().map(|value| value.get().len()).sum::<usize>() > OPTION_BYTES {
            return Err(Refusal::bad_input(
                "the options are longer than 1 MiB\n  help: check the keywords of the tables",
            ));
        }
        let option = |(keyword, value): (String, &RawValue)| match serde_json::from_str(value.get()) {
            Ok(value) => Ok((keyword, value)),
            Err(error) => Err(Refusal::bad_input(format!("the keyword {keyword:?} cannot be read: {error}"))),
        };
        Ok(Self {
            verb,
            tables,
            options: fields.into_iter().map(option).collect::<Result<_, _>>()?,
            format,
            page_state: None,
        })
    }

    pub fn call(&self) -> Call {
        let others = self.tables[1..].iter().map(|(keyword, table)| ((*keyword).to_owned(), table.source()));
        let (verb, options) = (self.verb.to_owned(), self.options.clone());
        Call { verb, main: self.tables[0].1.source(), tables: others.collect(), options }
    }

    pub fn into_request(self) -> Result<Request, Refusal> {
        let mut request = self.call().request().map_err(Refusal::bad_input)?;
        request.longest_time = Some(super::LONGEST_TIME_LIMIT);
        Ok(request)
    }

    pub fn into_request_for_page(self) -> Result<Request, Refusal> {
        let has_same_rows = self.tables.iter().any(|(_, table)| table.name == OWN_PREVIOUS_PLAN);
        let mut request = self.into_request()?;
        (request.is_for_page, request.has_same_rows) = (true, has_same_rows);
        Ok(request)
    }
}

fn text(value: &RawValue) -> Option<String> {
    serde_json::from_str(value.get()).ok()
}

impl Upload {
    /// One table; or, where it `may_be_list`, an array of files or of arrays.
    fn read_all(keyword: &str, tables: &RawValue, may_be_list: bool) -> Result<Vec<Self>, Refusal> {
        let is_table = |item: &&RawValue| {
            let is_file = |parts: Fields| {
                ["text", "base64"].iter().any(|&part| parts.contains_key(part))
                    && parts.keys().all(|part| ["name", "text", "base64"].contains(&&**part))
            };
            item.get().starts_with(['[', '"']) || fields(item.get().as_bytes()).is_ok_and(is_file)
        };
        let items: Vec<&RawValue> =
            may_be_list.then(|| serde_json::from_str(tables.get()).ok()).flatten().unwrap_or_default();
        if !items.first().is_some_and(is_table) {
            return Ok(vec![Self::read(keyword, tables)?]);
        }
        (1..).zip(items).map(|(number, item)| Self::read(&format!("{keyword} {number}"), item)).collect()
    }

    /// An array of objects, an earlier result, or a file: an object with `text` or `base64`, and perhaps a `name`.
    fn read(keyword: &str, table: &RawValue) -> Result<Self, Refusal> {
        let refuse = |why: &str| {
            let cure =
                "send an array of objects, or a file as {\"name\": …, \"text\": …} or {\"name\": …, \"base64\": …}";
            Refusal::bad_input(format!("\"{keyword}\" {why}\n  help: {cure}"))
        };
        let (json, own_name) = (table.get(), format!("<{keyword}>"));
        let as_it_is = |name: String| Ok(Self { name, content: json.into() });
        if json.starts_with('"') {
            return Err(refuse("is text, and a table is never a path"));
        } else if json.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']'])) {
            return as_it_is(own_name);
        }
        let parts = fields(json.as_bytes()).map_err(|_| refuse("is no table"))?;
        if parts.contains_key("plan") && ["previous", "check"].contains(&keyword) {
            return as_it_is(own_name);
        }
        let part =
            |name: &str| parts.get(name).map(|value| text(value).ok_or_else(|| refuse("is no table"))).transpose();
        let (name, plain, encoded) = (part("name")?, part("text")?, part("base64")?);
        let content = match (plain, encoded) {
            _ if parts.len() > 1 + usize::from(name.is_some()) => {
                return Err(refuse("has fields that a file does not have"));
            }
            (Some(plain), None) => plain.into_bytes(),
            (None, Some(mut encoded)) => {
                encoded.retain(|sign| !sign.is_ascii_whitespace());
                BASE64.decode(encoded).map_err(|error| refuse(&format!("is not valid base64: {error}")))?
            }
            _ => return Err(refuse("is no table")),
        };
        Ok(Self { name: name.unwrap_or(own_name), content })
    }

    pub fn source(&self) -> Source {
        Source::from_bytes(&self.name, &self.content[..])
    }
}

pub(crate) fn file(json: &[u8]) -> Result<Source, Refusal> {
    let file: &RawValue = serde_json::from_slice(json).map_err(|error| Refusal::bad_input(error.to_string()))?;
    Ok(Upload::read("file", file)?.source())
}

/// A list of files whose use is not known yet.
pub(crate) fn files(json: &[u8]) -> Result<Vec<Source>, Refusal> {
    let list: Vec<&RawValue> = serde_json::from_slice(json).map_err(|error| Refusal::bad_input(error.to_string()))?;
    list.into_iter().map(|file| Upload::read("file", file).map(|file| file.source())).collect()
}
