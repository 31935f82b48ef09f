//! A first look at the parts of an xlsx or ods file: whether it is too large, and what the reader does not tell.

use super::{Merge, damaged, too_large};
use crate::{Error, limits};
use memchr::memmem;
use quick_xml::events::Event;
use std::io::{BufReader, Cursor, Read};

/// A part is scanned in pieces of this size.
const PIECE: u64 = 1 << 20;
/// Each piece begins with this much of the one before, which is more than any text that is looked for.
const OVERLAP: usize = 32;

#[derive(Default)]
pub(super) struct Contents {
    pub has_formulas: bool,
    pub has_merges: bool,
    /// Whether the writer asks for every formula to be computed on opening, as programs that cannot do so do.
    pub awaits_calculation: bool,
    /// The merged cells of each sheet of an ods file.
    pub ods_merges: Vec<Vec<Merge>>,
    cells: u64,
}

/// Refuses a workbook that unpacks to too much, without keeping any of it.
pub(super) fn inspect(name: &str, bytes: &[u8]) -> Result<Contents, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
    let mut declared = 0u64;
    for index in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(index).map_err(|error| damaged(name, error))?.size());
    }
    if declared > limits::UNPACKED_BYTES {
        return Err(too_large(name));
    }
    let (mut contents, mut piece) = (Contents::default(), Vec::new());
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(|error| damaged(name, error))?;
        let mut room = part.size();
        piece.clear();
        loop {
            let seen = piece.len();
            let added = (&mut part).take(PIECE).read_to_end(&mut piece).map_err(|error| damaged(name, error))?;
            if added == 0 {
                break;
            }
            room = room.checked_sub(added as u64).ok_or_else(|| damaged(name, "a part is larger than it declares"))?;
            contents.scan(&piece, seen);
            if contents.cells > limits::WORKBOOK_CELLS {
                return Err(too_large(name));
            }
            piece.drain(..piece.len().saturating_sub(OVERLAP));
        }
    }
    if let Ok(content) = archive.by_name("content.xml") {
        contents.scan_ods(content).map_err(|error| damaged(name, error))?;
    }
    if contents.cells > limits::WORKBOOK_CELLS { Err(too_large(name)) } else { Ok(contents) }
}

impl Contents {
    /// The first `seen` bytes were scanned with the piece before.
    fn scan(&mut self, piece: &[u8], seen: usize) {
        let count = |text: &str| memmem::find_iter(&piece[seen.saturating_sub(text.len() - 1)..], text).count() as u64;
        let has = |text: &str| memmem::find(piece, text.as_bytes()).is_some();
        self.cells += count("</c>") + count(":c>");
        self.has_formulas |= ["</f>", ":f>", "<f "].into_iter().any(has);
        self.has_merges |= has("mergeCell ");
        self.awaits_calculation |= has("fullCalcOnLoad=\"1\"");
    }

    /// Counts the cells that the sheets span, since a few bytes can repeat a cell millions of times.
    fn scan_ods(&mut self, content: impl Read) -> Result<(), quick_xml::Error> {
        let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
        let (mut row, mut column, mut width) = (0u64, 0u64, 0u64);
        let mut earlier_sheets = 0u64;
        while self.cells <= limits::WORKBOOK_CELLS {
            buffer.clear();
            let tag = match reader.read_event_into(&mut buffer)? {
                Event::Start(tag) | Event::Empty(tag) => tag,
                Event::Eof => break,
                _ => continue,
            };
            let attribute = |name: &str| tag.try_get_attribute(name).ok().flatten();
            let number = |name: &str| attribute(name).and_then(|found| found.value.parse().ok()).unwrap_or(1u64);
            match tag.local_name().as_ref() {
                "table" => {
                    (earlier_sheets, row, width) = (self.cells, 0, 0);
                    self.ods_merges.push(Vec::new());
                }
                "table-row" => (row, column) = (row.saturating_add(number("table:number-rows-repeated")), 0),
                "table-cell" | "covered-table-cell" => {
                    let spanned = number("table:number-rows-spanned");
                    if let Some(merges) = self.ods_merges.last_mut().filter(|_| spanned > 1) {
                        let top = row.saturating_sub(1);
                        let bottom = top.saturating_add(spanned - 1);
                        merges.push(Merge { top: top as u32, bottom: bottom as u32, column: column as u32 });
                    }
                    column = column.saturating_add(number("table:number-columns-repeated"));
                    if attribute("office:value-type").or(attribute("table:formula")).is_some() {
                        width = width.max(column);
                        self.cells = earlier_sheets.saturating_add(row.saturating_mul(width));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
