//! Exit statuses, streams and signals.

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

fn start(arguments: &str, input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slotwise"));
    let mut child = command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

fn finish(child: Child) -> (i32, String, String) {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    // Every run says its first row back, which the cases test.
    let remarks = String::from_utf8(stderr)
        .unwrap()
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("note: Line 2:"))
        .collect();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), remarks)
}

fn run(arguments: &str, input: &str) -> (i32, String, String) {
    finish(start(arguments, input))
}

/// Far too hard to prove, and larger than a pipe holds.
fn hard_jobs() -> String {
    let job = |n: u64| {
        format!(
            "{},{},{},{}\n",
            n * 7919 % 60_000,
            n * 7919 % 60_000 + 60 + n * 31 % 140,
            5 + n * 13 % 23,
            1 + n * 17 % 19
        )
    };
    "earliest,deadline,duration,value\n".to_owned() + &(0..12_000).map(job).collect::<String>()
}

#[test]
fn exit_statuses_tell_what_happened() {
    let clash = "earliest,deadline,duration\n0,2,2\n0,3,2\n";
    let (status, _, remarks) = run("fit --format csv", clash);
    assert!(status == 0 && remarks.contains("1 left out") && remarks.contains("--remedies"));
    let (status, _, remarks) = run("fit - --machines 2", clash);
    assert_eq!((status, &*remarks), (0, ""));
    let (status, results, remarks) = run("fit --all --format csv", clash);
    assert!(status == 1 && results.is_empty() && remarks.contains("Conflicts:"));
    let needs_thought = "id,earliest,deadline,duration\na,0,3,3\na,5,8,3\nb,0,3,3\nb,6,9,3\nc,1,4,3\nc,7,10,3\n";
    assert_eq!(run("fit --all --time-limit 0", needs_thought).0, 3);
    for arguments in [
        "fit --prefer fewest-changes",
        "fit no-such-file.csv",
        "fit -o plan.pdf",
        "split --all",
        "contest scenery",
        "contest printing --one-handover",
    ] {
        let (status, results, remarks) = run(arguments, clash);
        assert!(status == 2 && results.is_empty() && remarks.starts_with("error: "), "{arguments}: {remarks}");
    }
}

#[test]
fn a_broken_plan_is_exit_1() {
    let mut plan = tempfile::NamedTempFile::new().unwrap();
    plan.write_all(b"id,resource\n1,x\n2,x\n").unwrap();
    let check = format!("assign --check {}", plan.path().display());
    assert_eq!(run(&check, "start,end\n0,2\n1,3\n").0, 1);
    assert_eq!(
        run(&check, "start,end\n0,2\n2,3\n"),
        (0, "The plan keeps every rule. Its value is 2.\n".into(), String::new())
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let rows: String = (0..50_000).map(|row| format!("{row},{}\n", row + 1)).collect();
    for format in ["table", "csv", "json", "html"] {
        let mut child = start(&format!("assign --format {format}"), &format!("start,end\n{rows}"));
        drop(child.stdout.take());
        assert_eq!(finish(child), (0, String::new(), String::new()));
    }
}

fn assert_stopped((status, results, remarks): (i32, String, String)) {
    let result: serde_json::Value = serde_json::from_str(&results).unwrap();
    assert!(status == 0 && result["status"] == "stopped" && remarks.lines().count() == 2, "{remarks}");
    assert!(0 < result["value"].as_i64().unwrap() && result["value"].as_i64() < result["bound"].as_i64());
}

#[test]
fn the_time_limit_gives_the_best_plan_so_far() {
    assert_stopped(run("fit --time-limit 200ms --format json", &hard_jobs()));
}

#[cfg(unix)]
#[test]
fn so_does_an_interrupt() {
    // Once the input has been taken, the handler is in place.
    let child = start("fit --time-limit 1h --format json", &hard_jobs());
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_stopped(finish(child));
}

#[test]
fn help_completions_and_the_manual_know_every_verb() {
    for verb in ["assign", "fit", "split", "contest"] {
        assert!(run(&format!("{verb} --help"), "").1.contains(&format!("Example:\n  slotwise {verb} ")));
    }
    for arguments in ["completions bash", "completions zsh", "completions fish", "manual"] {
        let text = run(arguments, "").1;
        assert!(["remedies", "tradeoff", "machines"].iter().all(|option| text.contains(option)), "{arguments}");
    }
}

#[test]
fn verbose_names_the_worker_of_each_plan_and_bound() {
    let jobs = "earliest,deadline,duration,value\n0,4,3,5\n1,5,2,3\n2,7,3,4\n0,3,1,1\n";
    let (status, results, remarks) = run("fit --format json --verbose", jobs);
    let result: serde_json::Value = serde_json::from_str(&results).unwrap();
    assert_eq!(status, 0);
    for found in ["plan", "bound"] {
        let last = result["history"].as_array().unwrap().iter().rfind(|event| event["found"] == found).unwrap();
        assert_eq!(last["amount"], result["value"]);
        let worker = format!("({})", last["worker"].as_str().unwrap());
        assert!(remarks.lines().any(|line| line.contains(found) && line.ends_with(&worker)), "{remarks}");
    }
    assert!(!run("fit --format json", jobs).1.contains("history"));
}

#[test]
fn a_seed_gives_another_run_and_the_same_one_again() {
    let plan = |seed: u32| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/school-week");
        // The last cooling goes by the clock, so the limit is too far off for a busy machine to come to that.
        let tables = "lessons.csv --resources rooms.csv --slots periods.csv --rules rules.csv";
        let arguments = format!("fit {tables} --column who=Class --column who=Teacher --time-limit 10h --seed {seed}");
        let run = Command::new(env!("CARGO_BIN_EXE_slotwise")).args(arguments.split(' ')).current_dir(folder).output();
        String::from_utf8(run.unwrap().stdout).unwrap()
    };
    let first = plan(1);
    assert!(first.contains("Proved optimal"), "{first}");
    assert_eq!(first, plan(1));
    assert_ne!(first, plan(2));
}
