//! XML as a tree in which each element knows its place in the text, so that the text can be changed and else kept.

use crate::Error;
use crate::notes::Notes;
use crate::table::decoded;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, escape};
use std::ops::Range;

/// No format that is read here goes a quarter as deep, and a tree is dropped by recursion.
const DEEPEST: usize = 64;
/// Each takes some 200 bytes.
const MOST_ELEMENTS: usize = 5_000_000;

/// The declaration, and the name of the root, stand this near the top.
const LOOKED_AT: usize = 2048;

/// The beginning of a file, in whatever encoding, as far as its Latin letters go.
pub(super) fn top(bytes: &[u8]) -> String {
    let letters = bytes.iter().take(LOOKED_AT).filter(|byte| byte.is_ascii() && **byte != 0);
    letters.map(|&byte| char::from(byte)).collect::<String>().trim_start().to_owned()
}

/// Where the declaration names an encoding.
fn declared_encoding(text: &str) -> Option<Range<usize>> {
    let declaration = &text[..text.find("?>").filter(|_| text.trim_start().starts_with("<?xml"))?];
    let keyword = declaration.find("encoding")?;
    let start = keyword + declaration[keyword..].find(['"', '\''])? + 1;
    Some(start..start + declaration[start..].find(['"', '\''])?)
}

/// The text of a file. It is written back as UTF-8, and so it declares that.
pub(super) fn text(name: &str, bytes: &[u8], notes: &mut Notes) -> Result<String, Error> {
    let top = top(bytes);
    let is_legacy = |label: &&str| {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes());
        encoding.is_some_and(|own| own.output_encoding() != encoding_rs::UTF_8) && str::from_utf8(bytes).is_err()
    };
    let label = declared_encoding(&top).map(|place| &top[place]).filter(is_legacy);
    let mut text = decoded(name, bytes, label, notes)?.into_owned();
    if let Some(place) = declared_encoding(&text).filter(|own| !text[own.clone()].eq_ignore_ascii_case("utf-8")) {
        text.replace_range(place, "UTF-8");
    }
    Ok(text)
}

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    text: String,
    pub children: Vec<Element>,
    /// From its opening tag to its closing one, and what lies between them. An empty tag has no inside.
    pub outside: Range<usize>,
    inside: Option<Range<usize>>,
}

/// Text that replaces a stretch of the document.
pub(super) type Change = (Range<usize>, String);

impl Element {
    fn opened(tag: &BytesStart, outside: Range<usize>) -> Result<Self, String> {
        let attribute = |own: Result<quick_xml::events::attributes::Attribute, _>| {
            let own = own.map_err(|error: quick_xml::events::attributes::AttrError| error.to_string())?;
            let value = escape::unescape(&own.value).map_err(|error| error.to_string())?;
            Ok((own.key.as_ref().to_owned(), value.into_owned()))
        };
        let attributes = tag.attributes().map(attribute).collect::<Result<_, String>>()?;
        Ok(Self { name: tag.name().as_ref().to_owned(), attributes, outside, ..Self::default() })
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.all(name).next()
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// With any spaces around it.
    pub fn whole_text(&self) -> &str {
        &self.text
    }

    /// That of its first child of this name, or nothing.
    pub fn text_of(&self, name: &str) -> &str {
        self.child(name).map_or("", Self::text)
    }

    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|own| own.0 == name).map_or("", |own| own.1.trim())
    }

    /// Adds markup after its last child.
    pub fn appending(&self, markup: &str) -> Change {
        match &self.inside {
            Some(inside) => (inside.end..inside.end, markup.to_owned()),
            None => (self.outside.end - "/>".len()..self.outside.end, format!(">{markup}</{}>", self.name)),
        }
    }

    pub fn with_text(&self, text: &str) -> Change {
        self.inside.clone().map_or_else(|| self.appending(&escaped(text)), |inside| (inside, escaped(text)))
    }
}

/// Text as it may stand in an element or an attribute. XML has no place for most control characters.
pub(crate) fn escaped(text: &str) -> String {
    escape::escape(text.replace(|sign: char| sign.is_control() && !sign.is_ascii_whitespace(), " ")).into_owned()
}

/// A stretch of the document with the changes within it, which must not overlap.
pub(super) fn changed(document: &str, within: Range<usize>, mut changes: Vec<Change>) -> String {
    changes.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut text, mut from) = (String::new(), within.start);
    for (range, replacement) in changes {
        text.extend([&document[from..range.start], &replacement]);
        from = range.end;
    }
    text + &document[from..within.end]
}

/// The root. Only the five entities of XML itself are known, so a file cannot make itself larger.
pub(super) fn parse(name: &str, document: &str) -> Result<Element, Error> {
    let mut reader = Reader::from_str(document);
    read(&mut reader).map_err(|why| {
        let offset = (reader.buffer_position() as usize).min(document.len());
        let line = 1 + memchr::memchr_iter(b'\n', &document.as_bytes()[..offset]).count();
        Error::new(
            format!("{name}, line {line}"),
            format!("this XML cannot be read: {why}"),
            "correct it there, or export the file again",
        )
    })
}

fn read(reader: &mut Reader<&[u8]>) -> Result<Element, String> {
    let (mut open, mut elements) = (vec![Element::default()], 0);
    loop {
        let before = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| error.to_string())?;
        let (after, depth) = (reader.buffer_position() as usize, open.len());
        let innermost = &mut open[depth - 1];
        match event {
            Event::Start(_) | Event::Empty(_) if depth > DEEPEST || elements == MOST_ELEMENTS => {
                return Err("it has more than 5,000,000 elements, or 64 within each other".to_owned());
            }
            Event::Start(tag) => {
                open.push(Element { inside: Some(after..after), ..Element::opened(&tag, before..after)? });
                elements += 1;
            }
            Event::Empty(tag) => {
                innermost.children.push(Element::opened(&tag, before..after)?);
                elements += 1;
            }
            Event::End(_) if depth > 1 => {
                let mut closed = std::mem::take(innermost);
                (closed.inside, closed.outside.end) = (closed.inside.map(|inside| inside.start..before), after);
                open.pop();
                open[depth - 2].children.push(closed);
            }
            Event::Text(text) => innermost.text += &text,
            Event::CData(text) => innermost.text += &text,
            Event::GeneralRef(name) => {
                let spelled = format!("&{};", &*name);
                innermost.text += &escape::unescape(&spelled).map_err(|_| format!("{spelled} is not expanded"))?;
            }
            Event::Eof if depth > 1 => return Err(format!("it ends within <{}>", innermost.name)),
            Event::Eof => return innermost.children.drain(..).next().ok_or_else(|| "it has no element".to_owned()),
            _ => {}
        }
    }
}
