//! From keywords to a request, for Python and HTTP. They go by way of the command line, so all three have the same
//! options and the same messages.

use crate::arguments::Arguments;
use clap::{Arg, ArgAction, CommandFactory, Parser};
use serde_json::{Map, Value};
use slotwise_io::{Request, Source, list};
use std::path::PathBuf;

/// The keywords that take a table, beside the main one.
pub const TABLES: [&str; 13] = [
    "more",
    "resources",
    "people",
    "closed",
    "more_closed",
    "open",
    "slots",
    "rules",
    "edits",
    "add",
    "pins",
    "previous",
    "check",
];
/// Those that may be given several times.
pub const REPEATED: [&str; 3] = ["closed", "open", "rules"];

/// The keyword of each file of `plan` after the first.
pub const FILES: &str = "files";

/// Options of the command that are not about the plan. A caller must never be able to name a file to write.
const NOT_KEYWORDS: [&str; 3] = ["output", "format", "help"];

/// A verb with its keywords.
pub struct Call {
    /// `plan`, `assign`, `fit` or `split`.
    pub verb: String,
    /// The bookings, jobs or events, or the first file of `plan`.
    pub main: Source,
    /// The other tables, each with its keyword.
    pub tables: Vec<(String, Source)>,
    /// All other keywords. Null stands for the default.
    pub options: Map<String, Value>,
}

impl Call {
    /// The words after `slotwise`. `file_name` says what to call each table, counting from the main one as 0.
    pub(crate) fn words(&self, file_name: impl Fn(usize) -> String) -> Result<Vec<String>, String> {
        let mut command = Arguments::command();
        command.build();
        let known = command.find_subcommand(&self.verb).into_iter().flat_map(|verb| verb.get_arguments());
        let known: Vec<(&str, &Arg)> = known
            .filter_map(|option| Some((option.get_long()?, option)))
            .filter(|(flag, _)| !NOT_KEYWORDS.contains(flag))
            .collect();
        let find = |keyword: &str| {
            let flag = keyword.trim_end_matches('_').replace('_', "-");
            known.iter().find(|own| own.0 == flag).ok_or_else(|| {
                let all: Vec<String> = known.iter().map(|own| own.0.replace('-', "_")).collect();
                format!("{} has no keyword {keyword:?}\n  help: its keywords are {}", self.verb, all.join(", "))
            })
        };
        let mut words = vec![self.verb.clone(), file_name(0)];
        for (number, (keyword, _)) in (1..).zip(&self.tables) {
            words.push(if keyword == FILES {
                file_name(number)
            } else {
                format!("--{}={}", find(keyword)?.0, file_name(number))
            });
        }
        for (keyword, value) in &self.options {
            let &(flag, option) = find(keyword)?;
            let spelled = spell(flag, option.get_action(), value);
            words.extend(spelled.map_err(|wanted| format!("the keyword {keyword:?} takes {wanted}"))?);
        }
        Ok(words)
    }

    /// The request, or what is wrong with the keywords.
    pub fn request(&self) -> Result<Request, String> {
        // On this command line, a table goes by its number. No path comes from it.
        let words = self.words(|number| number.to_string())?;
        let arguments =
            Arguments::try_parse_from(["slotwise".to_owned()].into_iter().chain(words)).map_err(|usage| {
                usage.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().to_owned()
            })?;
        let table = |name: PathBuf| {
            let other = name.to_str().and_then(|number| self.tables.get(number.parse::<usize>().ok()?.checked_sub(1)?));
            other.map_or(&self.main, |(_, source)| source).clone()
        };
        arguments.command.request(&table).map(|(request, _)| request)
    }
}

/// The words for one option, or what it takes instead of this value.
fn spell(flag: &str, action: &ArgAction, value: &Value) -> Result<Vec<String>, &'static str> {
    let texts = match (flag, action, value) {
        (_, _, Value::Null) | (_, ArgAction::SetTrue, Value::Bool(false)) => Vec::new(),
        (_, ArgAction::SetTrue, Value::Bool(true)) => return Ok(vec![format!("--{flag}")]),
        (_, ArgAction::SetTrue, _) => return Err("true or false"),
        _ if TABLES.contains(&flag.replace('-', "_").as_str()) => return Err("a table"),
        ("column", _, Value::Object(choices)) => {
            let mut pairs = Vec::new();
            for (name, headers) in choices {
                pairs.extend(each(headers)?.into_iter().map(|header| format!("{name}={header}")));
            }
            pairs
        }
        ("column", ..) => return Err("an object, such as {\"start\": \"Check in\"}"),
        ("prefer" | "grades", ..) => {
            let items = each(value)?;
            // A single text is a list as the command takes it; among several, each stays whole.
            let has_commas = items.len() > 1 && items.iter().any(|item| item.contains(','));
            let list = if has_commas && flag == "grades" { list::cell_of(&items) } else { items.join(",") };
            (!items.is_empty()).then_some(list).into_iter().collect()
        }
        (_, ArgAction::Append, _) => each(value)?,
        _ => vec![text(value).ok_or("one text or number")?],
    };
    Ok(texts.into_iter().map(|text| format!("--{flag}={text}")).collect())
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned).or_else(|| value.as_number().map(ToString::to_string))
}

/// The items of a list. A single one needs no list around it.
fn each(value: &Value) -> Result<Vec<String>, &'static str> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().map(text).collect::<Option<_>>().ok_or("text, numbers or a list of them")
}
