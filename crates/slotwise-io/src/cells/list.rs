//! Lists in a cell. People part the items with commas and the like. A list from JSON, a frame or a keyword whose items
//! hold such signs is written in brackets, `["Smith, Ann", "Boll"]`, so that it stays whole, also through CSV.

/// What parts the items of a typed list.
pub(crate) const SEPARATORS: [char; 4] = [',', ';', '|', '\n'];
/// What also parts people.
pub(crate) const CONJUNCTIONS: [&str; 4] = [" & ", " and ", " + ", " / "];

/// The cell for a list, from which the same items are read back.
pub fn cell_of(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    let would_be_parted =
        |item: &&str| item.contains(SEPARATORS) || CONJUNCTIONS.iter().any(|word| item.contains(word));
    if items.iter().any(would_be_parted) { bracketed(&items) } else { items.join(", ") }
}

/// The same for people. Beside a name with a comma, "Ames, Boll" would be taken for one too.
pub(crate) fn cell_of_people(names: &[impl AsRef<str>], have_commas: bool) -> String {
    if have_commas && names.len() > 1 {
        bracketed(&names.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    } else {
        cell_of(names)
    }
}

fn bracketed(items: &[&str]) -> String {
    format!("[\"{}\"]", items.join("\", \""))
}

/// The items of a list in brackets, as JSON or Python writes it.
pub fn in_brackets(cell: &str) -> Option<Vec<&str>> {
    let inner = cell.strip_prefix('[')?.strip_suffix(']')?.trim();
    let quote = inner.chars().next().filter(|sign| ['"', '\''].contains(sign))?;
    let (mut rest, mut items, mut searched) = (inner[1..].strip_suffix(quote)?, Vec::new(), 0);
    while let Some(end) = rest[searched..].find(quote).map(|at| searched + at) {
        // A quote ends an item only if a comma and the next item's quote follow.
        match rest[end + 1..].strip_prefix(',').and_then(|after| after.trim_start().strip_prefix(quote)) {
            Some(next) => {
                items.push(&rest[..end]);
                (rest, searched) = (next, 0);
            }
            None => searched = end + 1,
        }
    }
    items.push(rest);
    Some(items)
}

/// The items of a cell that are not empty.
pub(crate) fn items(cell: &str) -> impl Iterator<Item = &str> {
    let whole = in_brackets(cell);
    let typed = if whole.is_some() { "" } else { cell };
    whole.into_iter().flatten().chain(typed.split(SEPARATORS)).map(str::trim).filter(|item| !item.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_back_as_it_was() {
        let lists: [&[&str]; 4] =
            [&["a", "b"], &["Smith, Ann"], &["a;b", "O'Hara", "the \"Duke\""], &["Bath & Wells", "[x]", "é|"]];
        for list in lists {
            assert_eq!(items(&cell_of(list)).collect::<Vec<_>>(), list);
        }
        assert_eq!(in_brackets("['Smith, Ann','Boll']"), Some(vec!["Smith, Ann", "Boll"]));
        assert_eq!([in_brackets("[\"]"), in_brackets("[draft]")], [None, None]);
    }
}
