//! Folders depend one way: each uses only those below it. `docs/architecture.md` shows the order.

use std::fs;
use std::path::Path;

/// From the top down. Names on one level may not use each other.
const SOLVER: &[&str] = &[
    "assign fit split classic",
    "plan",
    "explain",
    "workers",
    "solve",
    "goals measures",
    "timetable",
    "model check",
    "problem",
    "outcome",
    "support",
];

const FILES: &[&str] = &[
    "request contest preview",
    "intake solving",
    "output advice",
    "wording",
    "report foreign",
    "input",
    "trades",
    "table",
    "cells",
    "options",
    "source notes history",
    "error",
    "cure text text_column limits",
];

/// The code of a file, or of all files in a folder, without comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let is_code =
        |line: &&str| path.extension().is_some_and(|ending| ending == "rs") && !line.trim_start().starts_with("//");
    text.lines().filter(is_code).collect::<Vec<_>>().join(" ")
}

/// The words that follow `crate::`, alone or in braces.
fn used_from_root(code: &str) -> Vec<&str> {
    let is_break = |character: char| !character.is_alphanumeric() && character != '_';
    let after_each = code.split("crate::").skip(1);
    let lists = after_each
        .map(|rest| rest.strip_prefix('{').map_or_else(|| rest.split(is_break).next(), |list| list.split(';').next()));
    lists.flatten().flat_map(|list| list.split(is_break)).collect()
}

fn assert_layered(source: &Path, levels: &[&str]) {
    let level = |name: &str| levels.iter().position(|level| level.split(' ').any(|own| own == name));
    // A name that the root exports belongs to the folder that it comes from.
    let root = code(&source.join("lib.rs"));
    let exports: Vec<&str> = root.split("pub use ").skip(1).filter_map(|rest| rest.split(';').next()).collect();
    let home = |word: &str| {
        let has_word = |export: &&&str| export.split([':', ',', '{', '}', ' ']).any(|own| own == word);
        let export = exports.iter().find(has_word).filter(|_| word.starts_with(char::is_uppercase));
        export.and_then(|export| export.split("::").next()).unwrap_or(word).to_owned()
    };
    let mut uses = 0;
    for path in
        fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("lib.rs"))
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = level(name).unwrap_or_else(|| panic!("{name} has no level"));
        for used in used_from_root(&code(&path)).into_iter().map(home).filter(|used| used != name) {
            assert!(level(&used).is_none_or(|level| level > own), "{name} uses {used}, which is not below it");
            uses += usize::from(level(&used).is_some());
        }
    }
    assert!(uses > levels.len());
}

#[test]
fn the_solver_is_layered() {
    assert_layered(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), SOLVER);
}

#[test]
fn the_files_are_layered() {
    assert_layered(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../slotwise-io/src"), FILES);
}
