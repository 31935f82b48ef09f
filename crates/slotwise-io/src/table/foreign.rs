//! Files that hold no table, each by what people call it.

use crate::Error;
use memchr::memmem;

/// Enough to get past a declaration and a comment to what a file is.
const LOOKED_AT: usize = 2048;

const FROM_ITS_SOURCE: &str = "give the spreadsheet or calendar that it was made from, or copy its table into one";

/// The bytes that all such files begin with.
const BEGINNINGS: [(&[u8], &str); 9] = [
    (b"%PDF-", "a PDF"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"GIF8", "a picture"),
    (b"{\\rtf", "a text document"),
    (b"SQLite format", "a database"),
    (b"\x00\x01\x00\x00Standard ", "an Access database"),
    (b"\x1f\x8b", "a compressed file"),
    (b"PAR1\x15", "a Parquet file"),
];

/// What stands near the top of XML, with what it is and what to do.
const MARKUP: [(&str, &str, &str); 5] = [
    ("<schedule", "a conference's frab schedule", "plan it with slotwise plan"),
    ("<fet ", "a FET file", "plan it with slotwise plan"),
    ("<html", "a web page", "open it in a spreadsheet, and save it as xlsx or CSV"),
    ("<table", "a web page", "open it in a spreadsheet, and save it as xlsx or CSV"),
    ("<workbook", "a spreadsheet in the XML of 2003", "open it, and save it as xlsx"),
];

/// A part of each zip file that is no workbook.
const PARTS: [(&str, &str); 5] = [
    ("word/document.xml", "a Word document"),
    ("ppt/presentation.xml", "a presentation"),
    ("Index/Document.iwa", "a file of Numbers or Pages"),
    ("opendocument.text", "a text document"),
    ("opendocument.presentation", "a presentation"),
];

fn refusal(name: &str, what: &str, cure: &str) -> Error {
    Error::new(name, format!("this is {what}, which has no cells to read"), cure)
}

pub(crate) fn refuse(name: &str, bytes: &[u8]) -> Result<(), Error> {
    if let Some((_, what)) = BEGINNINGS.into_iter().find(|(beginning, _)| bytes.starts_with(beginning)) {
        return Err(refusal(name, what, FROM_ITS_SOURCE));
    }
    let top = String::from_utf8_lossy(&bytes[..bytes.len().min(LOOKED_AT)]).to_lowercase();
    let top = top.trim_start_matches(['\u{feff}', ' ', '\r', '\n', '\t']);
    let known = MARKUP.into_iter().find(|(tag, ..)| top.contains(tag) && top.starts_with('<'));
    match known {
        Some((_, what, cure)) => Err(refusal(name, what, cure)),
        None if top.starts_with("<?xml") => {
            Err(refusal(name, "XML of a kind that Slotwise does not know", "export its tables as xlsx or CSV"))
        }
        None => Ok(()),
    }
}

/// What a zip file is that could not be opened as a workbook, if that is known.
pub(super) fn in_archive(name: &str, bytes: &[u8]) -> Option<Error> {
    let (_, what) = PARTS.into_iter().find(|(part, _)| memmem::find(bytes, part.as_bytes()).is_some())?;
    Some(refusal(name, what, "copy its table into a spreadsheet, or export it as xlsx or CSV"))
}
