//! Phrases with headers in braces: `{Subject}[ for {Class}]`. A part in square brackets is left out if its cell is empty.

/// The headers that a phrase names.
pub(crate) fn headers(phrase: &str) -> impl Iterator<Item = &str> {
    phrase.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
}

/// `cell` gives what stands under a header. Until some cell has been written, a part is only its cells.
pub(crate) fn fill(phrase: &str, cell: impl Fn(&str) -> String) -> String {
    let mut text = String::new();
    for part in phrase.split(['[', ']']) {
        let cells: Vec<String> = headers(part).map(&cell).collect();
        // A name may have been joined from two columns.
        let is_said = |cell: &String| part.starts_with(',') && text.starts_with(&format!("{cell} "));
        if cells.iter().any(|cell| cell.is_empty() || is_said(cell)) {
            continue;
        } else if text.is_empty() && part.starts_with([' ', ',']) {
            text = cells.join(" ");
            continue;
        }
        let (mut rest, mut cells) = (part, cells.iter());
        while let Some((before, (_, after))) = rest.split_once('{').and_then(|(a, b)| Some((a, b.split_once('}')?))) {
            text.extend([before, cells.next().map_or("", String::as_str)]);
            rest = after;
        }
        text += rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::fill;

    #[test]
    fn parts_without_a_cell_are_left_out() {
        let only = |known: &'static str| {
            move |header: &str| if known.contains(header) { header.to_lowercase() } else { String::new() }
        };
        assert_eq!(fill("{A}[ for {B}][ with {C}]", only("AC")), "a with c");
        assert_eq!(fill("{A}[ ({B})]", only("AB")), "a (b)");
        assert_eq!(fill("{A}[ ({B})]", only("B")), "b");
    }
}
