//! Output that loses nothing, and Ctrl-C while a pipe is waited on.

#![cfg(target_os = "linux")]

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Child, Command, Stdio};

const PLAN: &str = "start,end,id,resource,reason\n1,2,1,1,\n";

/// Runs a shell command beside `in.csv`, and returns its status and standard error.
fn shell(folder: &Path, script: &str) -> (i32, String) {
    fs::write(folder.join("in.csv"), "start,end\n1,2\n").unwrap();
    let script = script.replace("slotwise", env!("CARGO_BIN_EXE_slotwise"));
    let output = Command::new("sh").args(["-c", &script]).current_dir(folder).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slotwise"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

fn interrupt(child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
}

#[test]
fn an_open_file_keeps_what_it_holds() {
    let folder = tempfile::tempdir().unwrap();
    let run = "slotwise assign in.csv --format csv";
    shell(folder.path(), &format!("echo a > log; {run} -o /dev/stdout >> log; {run} -o /dev/fd/3 3>> log"));
    shell(folder.path(), &format!("(echo b; {run} -o /dev/stdout; echo c) > other"));
    assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), format!("a\n{PLAN}{PLAN}"));
    assert_eq!(fs::read_to_string(folder.path().join("other")).unwrap(), format!("b\n{PLAN}c\n"));
}

#[test]
fn a_read_only_file_stays_and_a_dangling_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let (kept, link) = (folder.path().join("kept.csv"), folder.path().join("link.csv"));
    fs::write(&kept, "old").unwrap();
    fs::set_permissions(&kept, fs::Permissions::from_mode(0o444)).unwrap();
    symlink("target.csv", &link).unwrap();
    let (status, remarks) = shell(folder.path(), "slotwise assign in.csv -o kept.csv");
    assert!(status == 2 && remarks.contains("read-only") && fs::read_to_string(kept).unwrap() == "old");
    assert_eq!(shell(folder.path(), "slotwise assign in.csv -o link.csv").0, 0);
    assert!(link.is_symlink() && fs::read_to_string(folder.path().join("target.csv")).unwrap() == PLAN);
}

#[test]
fn a_missing_folder_is_told_before_the_input_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let (status, remarks) = shell(folder.path(), "slotwise assign no-such.csv -o nowhere/plan.csv");
    assert!(status == 2 && remarks.contains("nowhere/plan.csv"), "{remarks}");
}

#[test]
fn a_file_that_is_being_written_has_no_name_to_leave_behind() {
    let folder = tempfile::tempdir().unwrap();
    let write = |file: &mut fs::File| {
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
        Ok(file.write_all(b"whole")?)
    };
    slotwise_io::replace_file(&folder.path().join("plan.csv"), &[], write).unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("plan.csv")).unwrap(), "whole");
}

#[test]
fn ctrl_c_ends_the_wait_for_a_pipe() {
    // More than a pipe holds, so the handler is in place once it has been taken.
    let rows: String = (0..50_000).map(|row| format!("{row},{}\n", row + 1)).collect();
    let table = format!("start,end\n{rows}");
    let mut reading = start(&["assign"]);
    let mut open_input = reading.stdin.take().unwrap();
    open_input.write_all(table.as_bytes()).unwrap();
    interrupt(&reading);
    assert_eq!(reading.wait().unwrap().code(), Some(130));

    let mut writing = start(&["assign", "--format", "csv"]);
    writing.stdin.take().unwrap().write_all(table.as_bytes()).unwrap();
    writing.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    interrupt(&writing);
    assert_eq!(writing.wait().unwrap().code(), Some(130));
}
