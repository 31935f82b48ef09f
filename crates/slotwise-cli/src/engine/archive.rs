//! Zip files, and the names of the files in them.

use super::reply::{self, Refusal, Reply};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde_json::json;
use slotwise_io::Source;
use std::collections::HashSet;
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// File systems allow 255 bytes, and a character may take four.
const LONGEST_NAME: usize = 60;
/// Some file system forbids these, or some shell acts on them even within quotes.
const UNSAFE_SIGNS: &str = "<>:\"/\\|?*%$`!";
/// Windows keeps these for devices, whatever extension follows; the last two also with a digit.
const DEVICES: [&str; 8] = ["con", "prn", "aux", "nul", "conin_", "conout_", "com", "lpt"];

fn names_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    DEVICES.contains(&stem.strip_suffix(char::is_numeric).unwrap_or(&stem))
}

/// The names that are given out in one folder. Windows does not tell them apart by case.
#[derive(Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    /// The wanted name, as far as it is free, safe on every system, and taken for an option by no command.
    pub fn give(&mut self, wanted: &str) -> String {
        let safe = |sign: char| if sign.is_control() || UNSAFE_SIGNS.contains(sign) { '_' } else { sign };
        let end: String = wanted.chars().skip(wanted.chars().count().saturating_sub(LONGEST_NAME)).map(safe).collect();
        let plain = Some(end.trim_matches(['.', '-', ' '])).filter(|name| !name.is_empty()).unwrap_or("table");
        let plain = &if names_device(plain) { format!("_{plain}") } else { plain.to_owned() };
        let (stem, extension) = plain.split_at(plain.rfind('.').unwrap_or(plain.len()));
        let (mut name, mut number) = (plain.to_owned(), 1);
        while !self.0.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{stem} ({number}){extension}");
        }
        name
    }
}

pub(crate) fn pack(files: impl Iterator<Item = (String, impl AsRef<[u8]>)>) -> Result<Reply, Refusal> {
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
pub(crate) fn unpack(archive: &Source) -> Result<Reply, Refusal> {
    let unreadable = || Refusal::bad_input("the zip file cannot be read\n  help: unpack it, and drop the tables in it");
    let files = archive.unpacked(super::BODY_BYTES)?.ok_or_else(unreadable)?;
    Ok(reply::json(
        &files.into_iter().map(|(name, content)| json!({"name": name, "base64": BASE64.encode(content)})).collect(),
    ))
}
