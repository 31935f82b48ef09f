//! Zip files, and the names of the files in them.

use super::limits;
use super::reply::{self, Refusal, Reply};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::io::{Cursor, Read, Write};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// File systems allow 255 bytes, and a character may take four.
const LONGEST_NAME: usize = 60;
/// Some file system forbids these, or some shell acts on them even within quotes.
const UNSAFE_SIGNS: &str = "<>:\"/\\|?*%$`!";
/// The tables of one piece of work are a dozen.
const MOST_UNPACKED_FILES: usize = 100;

/// The names that are given out in one folder. Windows does not tell them apart by case.
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    /// The wanted name, as far as it is free, safe on every system, and taken for an option by no command.
    pub fn give(&mut self, wanted: &str) -> String {
        let safe = |sign: char| if sign.is_control() || UNSAFE_SIGNS.contains(sign) { '_' } else { sign };
        let end: String = wanted.chars().skip(wanted.chars().count().saturating_sub(LONGEST_NAME)).map(safe).collect();
        let plain = Some(end.trim_matches(['.', '-', ' '])).filter(|name| !name.is_empty()).unwrap_or("table");
        let (stem, extension) = plain.split_at(plain.rfind('.').unwrap_or(plain.len()));
        let (mut name, mut number) = (plain.to_owned(), 1);
        while !self.0.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{stem} ({number}){extension}");
        }
        name
    }
}

pub(super) fn pack(files: impl Iterator<Item = (String, impl AsRef<[u8]>)>) -> Result<Reply, Refusal> {
    let written = || {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in files {
            archive.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
            archive.write_all(content.as_ref())?;
        }
        archive.finish()
    };
    let bytes = written().map_err(|error| Refusal::bad_input(error.to_string()))?.into_inner();
    Ok(reply::content("application/zip", bytes))
}

/// The files of an archive, without their folders.
pub(super) fn unpack(bytes: &[u8]) -> Result<Reply, Refusal> {
    let read = || -> ZipResult<Option<Vec<Value>>> {
        let (mut archive, mut files, mut room) = (ZipArchive::new(Cursor::new(bytes))?, Vec::new(), limits::BODY_BYTES);
        for index in 0..archive.len() {
            let (mut entry, mut content) = (archive.by_index(index)?, Vec::new());
            let name = entry.name()?.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
            // Folders, and what a Mac keeps beside each file.
            if name.is_empty() || name.starts_with('.') {
                continue;
            }
            entry.by_ref().take(room as u64 + 1).read_to_end(&mut content)?;
            if content.len() > room || files.len() == MOST_UNPACKED_FILES {
                return Ok(None);
            }
            room -= content.len();
            files.push(json!({"name": name, "base64": BASE64.encode(content)}));
        }
        Ok(Some(files))
    };
    let refuse = |why: String| Refusal::bad_input(format!("{why}\n  help: unpack it, and drop the tables in it"));
    let files = read().map_err(|error| refuse(format!("the zip file cannot be read: {error}")))?;
    Ok(reply::json(&files.ok_or_else(|| refuse("the zip file holds too much".to_owned()))?.into()))
}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn names_stay_as_they_are_if_they_can() {
        let mut names = Names::default();
        let given = ["Stays (July) 2.csv", "stays (july) 2.CSV", "../-a/b$.ics", "..."].map(|name| names.give(name));
        assert_eq!(given, ["Stays (July) 2.csv", "stays (july) 2 (2).CSV", "_-a_b_.ics", "table"]);
    }
}
