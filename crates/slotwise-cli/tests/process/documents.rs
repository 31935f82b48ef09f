//! Runs every `console` block of the README and the docs, and compares what it prints.
//! `SLOTWISE_BLESS=1` writes the real output into the documents instead.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

/// What a terminal would show. There the summary is not repeated on standard error.
fn shown(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_slotwise")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let script = command.replace("cargo run --release --", "slotwise");
    let output = Command::new("sh").args(["-c", &script]).env("PATH", path).current_dir(folder).output().unwrap();
    let [results, remarks] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    remarks.split_inclusive('\n').filter(|line| !results.contains(line)).collect::<String>() + &results
}

/// The document with the real output under each command, and the number of commands.
fn with_real_output(document: &str, folder: &Path) -> (String, usize) {
    let (mut result, mut command, mut is_console, mut count) = (String::new(), String::new(), false, 0);
    for line in document.split_inclusive('\n') {
        is_console &= !line.starts_with("```");
        let is_command = is_console && (line.starts_with("$ ") || !command.is_empty());
        result.extend((is_command || !is_console).then_some(line));
        command.extend(is_command.then(|| line.trim_start_matches("$ ")));
        if is_command && !line.ends_with("\\\n") {
            result += &shown(&std::mem::take(&mut command), folder);
            count += 1;
        }
        is_console |= line == "```console\n";
    }
    (result, count)
}

#[test]
fn the_documents_show_real_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for path in
        pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")).chain([root.join("README.md")])
    {
        let folder = tempfile::tempdir().unwrap();
        assert!(Command::new("cp").arg("-r").arg(root.join("examples")).arg(folder.path()).status().unwrap().success());
        let document = fs::read_to_string(&path).unwrap();
        let (real, count) = with_real_output(&document, folder.path());
        commands += count;
        if std::env::var_os("SLOTWISE_BLESS").is_some() {
            fs::write(&path, real).unwrap();
        } else {
            real.lines().zip(document.lines()).for_each(|(real, told)| assert_eq!(real, told, "{}", path.display()));
            assert_eq!(real.len(), document.len(), "{}", path.display());
        }
    }
    assert!(commands > 5);
}
