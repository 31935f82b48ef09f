//! Bytes to text.

use crate::Error;
use crate::notes::Notes;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes by the byte-order mark, else as UTF-8 if it is that, else by `label`, else by what the bytes look like. Lone
/// carriage returns become line feeds.
pub(crate) fn text<'a>(
    name: &str,
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Notes,
) -> Result<Cow<'a, str>, Error> {
    let unknown = || {
        Error::new("--encoding", "this encoding is not known", "give a name such as utf-8, windows-1252 or shift_jis")
    };
    let chosen = label.map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(unknown)).transpose()?;
    let (marked, bytes) =
        Encoding::for_bom(bytes).map_or((None, bytes), |(encoding, length)| (Some(encoding), &bytes[length..]));
    // One label serves all files of a run, and text in a code page is all but never valid UTF-8. Text with zeros or
    // escapes is, in UTF-16 and ISO 2022.
    let is_utf_8 = || memchr::memchr2(0, 0x1b, bytes).is_none() && str::from_utf8(bytes).is_ok();
    let encoding = marked.or(chosen.filter(|_| !is_utf_8())).or_else(|| wide(bytes));
    if encoding.is_none() && chosen.is_some_and(|chosen| chosen != UTF_8) && !bytes.is_ascii() {
        notes.note(format!("{name} is UTF-8, so --encoding does not apply to it"));
    }
    let text = match encoding.unwrap_or(UTF_8).decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None => {
            let encoding = encoding.unwrap_or_else(|| legacy(bytes));
            let (text, has_faults) = encoding.decode_without_bom_handling(bytes);
            if has_faults {
                let (message, cure) =
                    (format!("this is not {} text", encoding.name()), "save the file as UTF-8, or give --encoding");
                return Err(Error::in_text(name, text.as_bytes(), text.find('\u{fffd}').unwrap_or(0), &message, cure));
            }
            notes.note(format!("{name} is not UTF-8 and is read as {}; --encoding changes that", encoding.name()));
            text
        }
    };
    if memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| text.as_bytes().get(at + 1) != Some(&b'\n')) {
        return Ok(text.replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

/// UTF-16 without a mark has a zero in every other byte of a header.
fn wide(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(400)].as_chunks::<2>().0;
    let is_mostly_zero = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count() * 3 > pairs.len();
    is_mostly_zero(1).then_some(UTF_16LE).or(is_mostly_zero(0).then_some(UTF_16BE))
}

/// The code page of bytes that are not all UTF-8. If most of them are, the file is damaged UTF-8.
fn legacy(bytes: &[u8]) -> &'static Encoding {
    let balance = |chunk: std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64 - 2 * chunk.invalid().len() as i64
    };
    if bytes.utf8_chunks().map(balance).sum::<i64>() >= 0 {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let unusual = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(64)..];
    detector.feed(&unusual[..unusual.len().min(1 << 20)], unusual.len() <= 1 << 20);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if has_western_currency(unusual, guess) { WINDOWS_1252 } else { guess }
}

/// The detector knows letters, so it takes the pound sign of `£120` for a Polish one.
fn has_western_currency(bytes: &[u8], guess: &'static Encoding) -> bool {
    const SIGNS: [(u8, &str); 3] = [(0x80, "€"), (0xa3, "£"), (0xa5, "¥")];
    let is_misread_sign =
        |byte: u8| SIGNS.iter().any(|&(own, sign)| own == byte && guess.decode_without_bom_handling(&[byte]).0 != sign);
    let is_price = |run: &[u8]| {
        let stands_apart = [run[0], run[2]].iter().all(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
        stands_apart && (run[0].is_ascii_digit() || run[2].is_ascii_digit()) && is_misread_sign(run[1])
    };
    bytes.windows(3).any(is_price)
}
