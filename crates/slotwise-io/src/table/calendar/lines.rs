//! The syntax of iCalendar (RFC 5545): folded lines, properties and nested components.

use crate::Error;
use std::borrow::Cow;

pub(in crate::table) fn is_calendar(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
    start.get(..15).is_some_and(|start| start.eq_ignore_ascii_case(b"BEGIN:VCALENDAR"))
}

/// Lines may be folded within a letter of UTF-8. This moves each such fold behind its letter.
pub(in crate::table) fn with_whole_letters(bytes: &[u8]) -> Cow<'_, [u8]> {
    if !is_calendar(bytes) || str::from_utf8(bytes).is_ok() {
        return bytes.into();
    }
    let mut mended = bytes.to_vec();
    for end in memchr::memchr_iter(b'\n', bytes).filter(|&end| matches!(bytes.get(end + 1), Some(b' ' | b'\t'))) {
        let fold = end - usize::from(end > 0 && bytes[end - 1] == b'\r');
        let rest_of_letter = bytes[end + 2..].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count();
        mended[fold..end + 2 + rest_of_letter].rotate_right(rest_of_letter);
    }
    // If that does not help, the file is in a code page, and must stay as it is.
    if str::from_utf8(&mended).is_ok() { mended.into() } else { bytes.into() }
}

pub(super) struct Property {
    /// In upper case.
    pub name: String,
    parameters: Vec<(String, String)>,
    pub value: String,
    pub line: u32,
}

impl Property {
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.parameters
            .iter()
            .find(|parameter| parameter.0.eq_ignore_ascii_case(name))
            .map(|parameter| parameter.1.as_str())
    }

    /// The value with its escapes undone.
    pub fn text(&self) -> String {
        self.items().join(",")
    }

    /// The value as a list: parted at the commas that are not escaped.
    pub fn items(&self) -> Vec<String> {
        let (mut items, mut item, mut characters) = (Vec::new(), String::new(), self.value.chars());
        while let Some(character) = characters.next() {
            match character {
                ',' => items.push(std::mem::take(&mut item)),
                '\\' => item.push(match characters.next() {
                    Some('n' | 'N') => '\n',
                    escaped => escaped.unwrap_or('\\'),
                }),
                plain => item.push(plain),
            }
        }
        items.push(item);
        items
    }

    fn parse(text: &str, line: u32) -> Option<Self> {
        let (mut pieces, mut start, mut is_quoted) = (Vec::new(), 0, false);
        for (at, character) in text.char_indices() {
            is_quoted ^= character == '"';
            if !is_quoted && matches!(character, ';' | ':') {
                pieces.push(&text[start..at]);
                start = at + 1;
            }
            if !is_quoted && character == ':' {
                let pairs = pieces[1..].iter().filter_map(|piece| piece.split_once('='));
                let parameters =
                    pairs.map(|(name, value)| (name.to_owned(), value.trim_matches('"').to_owned())).collect();
                return Some(Self {
                    name: pieces[0].trim().to_uppercase(),
                    parameters,
                    value: text[start..].trim_end().to_owned(),
                    line,
                });
            }
        }
        None
    }
}

pub(super) struct Component {
    pub name: String,
    pub line: u32,
    pub properties: Vec<Property>,
    /// The index of the component that holds it.
    pub parent: Option<usize>,
}

impl Component {
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(move |property| property.name == name)
    }

    pub fn get(&self, name: &'static str) -> Option<&Property> {
        self.all(name).next()
    }

    pub fn text(&self, name: &'static str) -> String {
        self.get(name).map(Property::text).unwrap_or_default()
    }
}

/// Every component, in the order in which they begin.
pub(super) fn components(name: &str, text: &str) -> Result<Vec<Component>, Error> {
    let fault = |line: u32, message: &str| {
        Error::new(
            format!("{name}, line {line}"),
            message,
            "export the calendar again; this file is damaged or cut short",
        )
    };
    let (mut components, mut open) = (Vec::<Component>::new(), None::<usize>);
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty()).peekable();
    while let Some((line, first)) = lines.next() {
        let mut unfolded = first.to_owned();
        while let Some((_, more)) = lines.next_if(|(_, next)| next.starts_with([' ', '\t'])) {
            unfolded.push_str(&more[1..]);
        }
        // Servers leave comments after the end. An event there would be a sign of damage, and is refused below.
        let is_afterword = open.is_none()
            && !["BEGIN", "END", "DT", "UID"].iter().any(|name| unfolded.to_uppercase().starts_with(name));
        if unfolded.trim().is_empty() || is_afterword {
            continue;
        }
        let property = Property::parse(&unfolded, line).ok_or_else(|| fault(line, "this line is not NAME:VALUE"))?;
        match (property.name.as_str(), open) {
            ("BEGIN", _) => {
                components.push(Component {
                    name: property.value.to_uppercase(),
                    line,
                    properties: Vec::new(),
                    parent: open,
                });
                open = Some(components.len() - 1);
            }
            ("END", Some(index)) if components[index].name.eq_ignore_ascii_case(&property.value) => {
                open = components[index].parent
            }
            ("END", _) => return Err(fault(line, "this END matches no BEGIN")),
            (_, Some(index)) => components[index].properties.push(property),
            (_, None) => return Err(fault(line, "this line lies outside the calendar")),
        }
    }
    open.map_or(Ok(()), |index| Err(fault(components[index].line, "what begins here never ends")))?;
    Ok(components)
}
