//! The tables of a request as an archive, with the command that repeats it.

use super::archive::{self, Names};
use super::reply::{self, Refusal, Reply};
use super::upload::Posted;
use slotwise_io::page::COMMAND_FILE;

const PLAN_FILE: &str = "plan.xlsx";
/// What the page knows of the work and the command does not say.
const PAGE_FILE: &str = "page.json";

/// A name for each table. Tables on the sheets of one workbook share theirs.
fn file_names(posted: &Posted) -> Vec<String> {
    let (mut folder, mut names) = (Names::default(), Vec::<String>::new());
    for own in [COMMAND_FILE, PLAN_FILE, PAGE_FILE] {
        folder.give(own);
    }
    for (index, (_, table)) in posted.tables.iter().enumerate() {
        let same_file = (0..index).find(|&other| posted.tables[other].1.content == table.content);
        let keyword = table.name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let wanted = keyword.map_or(table.name.clone(), |keyword| format!("{keyword}.json"));
        names.push(same_file.map_or_else(|| folder.give(&wanted), |other| names[other].clone()));
    }
    names
}

/// A word as the shell must be given it. Double quotes are the only ones that cmd.exe knows, and they serve in every
/// shell unless they hold a sign that stays special there.
fn quoted(word: &str, is_for_windows: bool) -> Result<String, Refusal> {
    let is_plain = !word.is_empty() && word.chars().all(|sign| sign.is_alphanumeric() || "._-,=".contains(sign));
    let stays_special = word.replace("!=", "").contains(|sign: char| "\"$`\\!".contains(sign) || sign.is_control());
    if is_plain {
        Ok(word.to_owned())
    } else if !stays_special {
        Ok(format!("\"{word}\""))
    } else if is_for_windows {
        Ok(format!("\"{}\"", word.replace('"', "\\\"")))
    } else {
        shlex::try_quote(word).map(String::from).map_err(|error| Refusal::bad_input(error.to_string()))
    }
}

fn command_line(posted: &Posted, names: &[String]) -> Result<String, Refusal> {
    let mut line = "slotwise".to_owned();
    for word in posted.call().words(|number| names[number].clone()).map_err(Refusal::bad_input)? {
        // People write a space between an option and its value, unless that could pass for another option.
        let apart = word.split_once('=').filter(|(flag, value)| flag.starts_with("--") && !value.starts_with('-'));
        for part in apart.map_or(vec![word.as_str()], |(flag, value)| vec![flag, value]) {
            line += &format!(" {}", quoted(part, cfg!(windows))?);
        }
    }
    Ok(format!("{line} -o {PLAN_FILE}\n"))
}

pub(crate) fn command(posted: &Posted) -> Result<Reply, Refusal> {
    Ok(reply::content(reply::TEXT, command_line(posted, &file_names(posted))?))
}

pub(crate) fn archive(posted: &Posted) -> Result<Reply, Refusal> {
    let names = file_names(posted);
    let command = command_line(posted, &names)?;
    let mut files: Vec<(&str, &[u8])> = vec![(COMMAND_FILE, command.as_bytes())];
    files.extend(posted.page_state.as_ref().map(|state| (PAGE_FILE, state.as_bytes())));
    for (name, (_, table)) in names.iter().zip(&posted.tables) {
        if files.iter().all(|file| file.0 != name) {
            files.push((name, &table.content));
        }
    }
    archive::pack(files.into_iter().map(|(name, content)| (name.to_owned(), content)))
}

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn quotes_suit_the_shell() {
        let both = |word: &str| [false, true].map(|is_for_windows| quoted(word, is_for_windows).ok().unwrap());
        assert_eq!(both("start=Check in"), ["\"start=Check in\""; 2]);
        assert_eq!(both("Status!=Ann's"), ["\"Status!=Ann's\""; 2]);
        assert_eq!(both("value=Fee in $"), ["'value=Fee in $'", "\"value=Fee in $\""]);
    }
}
