//! The files in a zip file.

use super::gathering::MOST_SHEETS;
use crate::{Error, Source};
use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use std::io::{Cursor, Read};
use unicode_normalization::UnicodeNormalization;

/// In the zip file that the page saves, this holds the command that repeats its plan.
pub const COMMAND_FILE: &str = "command.txt";

/// A part that only workbooks and other documents have, and no zip file of tables.
const OF_DOCUMENTS: [&str; 3] = ["[Content_Types].xml", "mimetype", "Index/Document.iwa"];

/// No command line is longer.
const LONGEST_COMMAND: usize = 1 << 20;

/// Names with their contents.
type Files = Vec<(String, Vec<u8>)>;

fn without_folders(path: &str) -> &str {
    // Old programs part folders by backslashes. In some code pages, that is also the second byte of a letter.
    let is_slash =
        |&(at, sign): &(usize, &str)| sign == "/" || path[..at].chars().next_back().is_none_or(|own| own.is_ascii());
    path.rmatch_indices(['/', '\\']).find(is_slash).map_or(path, |(at, _)| &path[at + 1..])
}

/// Work that was unpacked and packed again may have its names in a code page, or with the accents set apart. This is the
/// name as the `command` has it, if it has.
fn as_named_in(command: &str, name: &str, raw_path: &[u8]) -> Option<String> {
    let has_word = |word: &str| {
        let is_edge = |sign: Option<char>| sign.is_none_or(|sign| " \"'=\r\n".contains(sign));
        let mut places =
            command.match_indices(word).map(|(start, _)| (&command[..start], &command[start + word.len()..]));
        places.any(|(before, after)| is_edge(before.chars().next_back()) && is_edge(after.chars().next()))
    };
    let encodings = [UTF_8, IBM866, SHIFT_JIS, GBK, BIG5, EUC_KR, WINDOWS_1252, WINDOWS_1250, WINDOWS_1251];
    let decoded = encodings.map(|own| without_folders(&own.decode_without_bom_handling(raw_path).0).to_owned());
    let spellings = [name.to_owned()].into_iter().chain(decoded);
    let mut spellings = spellings.flat_map(|own| [own.clone(), own.nfc().collect(), own.nfd().collect()]);
    spellings.find(|own: &String| !own.is_empty() && has_word(own)).or_else(|| with_other_accents(command, name))
}

/// The other code pages have a byte for each letter, and differ only beyond ASCII.
fn with_other_accents(command: &str, name: &str) -> Option<String> {
    let (signs, wanted): (Vec<char>, Vec<char>) = (command.chars().collect(), name.chars().collect());
    let agree = |(one, other): (&char, &char)| one == other || !(one.is_ascii() || other.is_ascii());
    let mut alike: Vec<&[char]> =
        signs.windows(wanted.len()).filter(|own| own.iter().zip(&wanted).all(agree)).collect();
    alike.dedup();
    if let [only] = alike[..] { Some(only.iter().collect()) } else { None }
}

/// The names and contents of the files in a zip file, without their folders; or `None` if it is something else.
pub(super) fn unpacked(name: &str, bytes: &[u8], most_bytes: usize) -> Result<Option<Files>, Error> {
    let refuse = |why: String| Error::new(name, why, "unpack it, and give the tables in it");
    let archive = zip::ZipArchive::new(Cursor::new(bytes)).ok().filter(|_| bytes.starts_with(b"PK"));
    let Some(mut archive) = archive.filter(|own| OF_DOCUMENTS.iter().all(|part| own.index_for_name(part).is_none()))
    else {
        return Ok(None);
    };
    let (mut files, mut raw_paths, mut room) = (Files::new(), Vec::new(), most_bytes);
    let mut read = || -> zip::result::ZipResult<bool> {
        for index in 0..archive.len() {
            let (mut entry, mut content) = (archive.by_index(index)?, Vec::new());
            let name = without_folders(&entry.name()?).to_owned();
            // Folders, and what a Mac keeps beside each file.
            if name.is_empty() || name.starts_with('.') {
                continue;
            }
            entry.by_ref().take(room as u64 + 1).read_to_end(&mut content)?;
            if content.len() > room || files.len() == MOST_SHEETS {
                return Ok(false);
            }
            room -= content.len();
            files.push((name, content));
            raw_paths.push(entry.name_raw().to_owned());
        }
        Ok(true)
    };
    if !read().map_err(|error| refuse(format!("the zip file cannot be read: {error}")))? {
        return Err(refuse("the zip file holds too much".to_owned()));
    }
    let command = files.iter().find(|file| file.0 == COMMAND_FILE && file.1.len() <= LONGEST_COMMAND);
    let command = command.map(|file| String::from_utf8_lossy(&file.1).into_owned()).unwrap_or_default();
    for ((name, _), raw_path) in files.iter_mut().zip(&raw_paths).filter(|(file, _)| !file.0.is_ascii()) {
        *name = as_named_in(&command, name, raw_path).unwrap_or_else(|| name.nfc().collect());
    }
    Ok(Some(files))
}

impl Source {
    /// The files in it, if it is a zip file that is no workbook.
    ///
    /// # Errors
    ///
    /// Fails if it cannot be read, or holds more than `most_bytes`.
    #[doc(hidden)]
    pub fn unpacked(&self, most_bytes: usize) -> Result<Option<Files>, Error> {
        if self.can_be_read_again() { unpacked(self.name(), &self.bytes(None)?, most_bytes) } else { Ok(None) }
    }
}
