//! Files in and out, through the same path that the command takes.

mod calendars;
mod contests;
mod forms;
mod messages;
mod outputs;
mod pins;
mod plans;
mod results;

use serde_json::Value;
use slotwise_io::{Format, Request, Source, Verb};

const PROJECTORS: &str = "id,grade,count\nplain,plain,1\nhd,hd,2\n";

fn file(name: &str, content: impl Into<Vec<u8>>) -> Option<Source> {
    Some(Source::from_bytes(name, content))
}

fn request(verb: Verb, content: impl Into<Vec<u8>>) -> Request {
    Request::new(verb, Source::from_bytes("rows.csv", content))
}

/// Bookings for one plain and two hd projectors.
fn lessons(content: impl Into<Vec<u8>>) -> Request {
    let mut request = request(Verb::Assign, content);
    (request.resources, request.grades) = (file("projectors.csv", PROJECTORS), vec!["plain".into(), "hd".into()]);
    request
}

fn with(mut request: Request, change: impl FnOnce(&mut Request)) -> Request {
    change(&mut request);
    request
}

fn bytes(request: &Request, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    request.run().unwrap_or_else(|error| panic!("{error}")).write(format, &mut bytes).unwrap();
    bytes
}

fn text(request: &Request, format: Format) -> String {
    String::from_utf8(bytes(request, format)).unwrap()
}

fn json(request: &Request) -> Value {
    serde_json::from_slice(&bytes(request, Format::Json)).unwrap()
}

/// Each placed row as "start end".
fn times(request: &Request) -> Vec<String> {
    let span = |placed: &Value| format!("{} {}", placed["start"], placed["end"]).replace('"', "");
    json(request)["plan"].as_array().unwrap().iter().map(span).collect()
}

fn refusal(request: &Request) -> String {
    request.run().err().expect("the request is refused").to_string()
}
