//! Small files as people keep them, each with its right result.
//!
//! In the `.txt` files here, `=== NAME` opens a case and `--- FILE [cp1252]` a file. Each `$` line is run, and the last is
//! judged by the terms of the `?` line: `says=` looks in standard error, `shows=` and
//! `never=` look in the JSON result, `ID.FIELD=` at the start of a field of the plan, and others name a field, a count or a goal.
//! `warns=` looks in the warnings alone. `$ cure` repeats the line before it with the options that its first warning or
//! error offers.
//!
//! Each case is a test called `FILE::NAME`, so `cargo test --test cases NAME` runs it alone.

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Output};

/// Splits at spaces outside quotes.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in line.trim().chars() {
        match (character, quote) {
            (' ', None) => words.push(String::new()),
            ('"' | '\'', None) => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words
}

fn holds(term: &str, run: &Output) -> bool {
    let (key, wanted) = term.split_once('=').unwrap();
    let (results, remarks) = (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
    let result: Value = serde_json::from_str(&results).unwrap_or_default();
    let length = |list: &str| result[list].as_array().map(Vec::len);
    let plan = result["plan"].as_array().map_or(&[][..], Vec::as_slice);
    let warnings = result["warnings"].as_array().map_or(&[][..], Vec::as_slice);
    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    match (key, key.rsplit_once('.')) {
        ("says", _) => remarks.to_lowercase().contains(&wanted.to_lowercase()),
        ("warns", _) => warnings.iter().any(|warning| text(warning).to_lowercase().contains(&wanted.to_lowercase())),
        ("starts", _) => {
            plan.iter().map(|row| text(&row["start"])).collect::<BTreeSet<_>>().len().to_string() == wanted
        }
        ("days", _) => {
            let day =
                |row: &Value| text(&row["start"]).split(' ').next().map(|day| day.chars().take(10).collect::<String>());
            plan.iter().map(day).collect::<BTreeSet<_>>().len().to_string() == wanted
        }
        ("shows" | "never", _) => results.contains(wanted) == (key == "shows"),
        ("exit", _) => run.status.code() == wanted.parse().ok(),
        ("placed", _) => length("plan") == wanted.parse().ok(),
        ("moves" | "notes" | "warnings", _) => length(key) == wanted.parse().ok(),
        ("resources", _) => {
            plan.iter().map(|row| text(&row["resource"])).collect::<BTreeSet<_>>().len().to_string() == wanted
        }
        (_, Some((name, field))) => {
            plan.iter().any(|row| (row["id"] == name || row["name"] == name) && text(&row[field]).starts_with(wanted))
        }
        _ => {
            let mut goals = result["goals"].as_array().into_iter().flatten();
            text(goals.find(|goal| goal["name"] == key).map_or(&result[key], |goal| &goal["value"])) == wanted
        }
    }
}

/// The options that end the first warning, or the help of the first error.
fn offered(run: &Output) -> Vec<String> {
    let remarks = String::from_utf8_lossy(&run.stderr);
    let line =
        remarks.lines().find(|line| line.starts_with("warning:") || line.starts_with("  help:")).unwrap_or_default();
    line.find(" --column ").map_or(Vec::new(), |first| words(&line[first..]))
}

/// What is wrong, if anything.
fn judge(case: &str, fixtures: &Path) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut parts = case.split("\n--- ");
    let head = parts.next().unwrap();
    for file in parts {
        let (label, text) = file.split_once('\n').unwrap();
        let text = text.trim_end_matches('\n').to_owned() + "\n";
        let (name, bytes) = match label.strip_suffix(" cp1252") {
            Some(name) => (name, text.chars().map(|character| character as u8).collect()),
            None => (label, text.into_bytes()),
        };
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut commands: Vec<Vec<String>> = head.lines().filter_map(|line| line.strip_prefix("$ ")).map(words).collect();
    for fixture in commands.iter().flatten().filter(|word| fixtures.join(word).is_file()) {
        fs::copy(fixtures.join(fixture), folder.path().join(fixture)).unwrap();
    }

    let run = |words: &Vec<String>| {
        Command::new(env!("CARGO_BIN_EXE_slotwise")).args(words).current_dir(&folder).output().unwrap()
    };
    let mut last = commands.pop().unwrap();
    let before = commands.iter().map(run).reduce(|_, later| later);
    if last == ["cure"] {
        last = [commands.pop().unwrap(), offered(&before.unwrap())].concat();
    }
    let last = run(&[last, vec!["--format".into(), "json".into()]].concat());
    let terms = words(head.lines().find_map(|line| line.strip_prefix("? ")).unwrap());
    let failed: Vec<&String> = terms.iter().filter(|term| !holds(term, &last)).collect();
    let shown =
        [&last.stderr, &last.stdout].map(|bytes| String::from_utf8_lossy(&bytes[..bytes.len().min(700)]).into_owned());
    (!failed.is_empty()).then(|| format!("{}: {failed:?}\n{}", head.lines().next().unwrap(), shown.concat()))
}

fn main() -> ExitCode {
    let fixtures = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases"));
    let mut trials = Vec::new();
    for path in fs::read_dir(fixtures).unwrap().map(|entry| entry.unwrap().path()) {
        let Some(list) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".txt") else { continue };
        for case in fs::read_to_string(&path).unwrap().split("\n=== ").skip(1).map(str::to_owned) {
            let name = format!("{list}::{}", case.lines().next().unwrap());
            trials.push(Trial::test(name, move || judge(&case, fixtures).map_or(Ok(()), |fault| Err(fault.into()))));
        }
    }
    assert!(trials.len() > 50, "the cases were not found");
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
