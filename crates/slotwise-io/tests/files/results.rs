//! What users do with a result: apply its remedy to their files, show it, and open its workbook.

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::{Format as Look, Workbook};
use serde_json::Value;
use slotwise_io::{Format, Request, Source, Verb};
use std::io::Cursor;

fn rendered(request: &Request, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    request.run().unwrap_or_else(|error| panic!("{error}")).write(format, &mut bytes).unwrap();
    bytes
}

/// The files of a workshop, which a remedy edits. Times are hours from the start of March.
#[derive(Clone, Debug)]
struct Workshop {
    /// Release, deadline, duration and the machine that the job names.
    jobs: Vec<(i64, i64, i64, &'static str)>,
    saws: i64,
    /// Further machines, each with the one that it is like.
    copies: Vec<String>,
    /// Daily, as start, end and machine.
    breaks: Vec<(i64, i64, &'static str)>,
}

impl Workshop {
    fn random(random: &mut fastrand::Rng) -> Self {
        let machine = |random: &mut fastrand::Rng| ["", "", "saw", "saw-2", "drill"][random.usize(..5)];
        let job = |random: &mut fastrand::Rng| {
            let release = random.i64(0..30);
            (release, release + random.i64(1..20), random.i64(1..12), machine(random))
        };
        let pause = |random: &mut fastrand::Rng| {
            let start = random.i64(0..24);
            (start, (start + random.i64(1..12)) % 24, ["", "", "saw", "drill"][random.usize(..4)])
        };
        let jobs = (0..random.usize(2..7)).map(|_| job(random)).collect();
        Self { jobs, saws: 2, copies: Vec::new(), breaks: (0..random.usize(..3)).map(|_| pause(random)).collect() }
    }

    fn solve(&self) -> Value {
        let time = |hours: i64| jiff::civil::date(2027, 3, 1).at(0, 0, 0, 0) + jiff::SignedDuration::from_hours(hours);
        // A copy is accepted wherever its original is, and shares its breaks.
        let with_copies = |named: &str| {
            let like = self.copies.iter().enumerate().filter(|(_, like)| !named.is_empty() && like.starts_with(named));
            like.fold(named.to_owned(), |list, (number, _)| format!("{list}; copy{number}"))
        };
        let jobs = self.jobs.iter().map(|&(release, deadline, hours, machine)| {
            format!("{},{},{hours}h,{}\n", time(release), time(deadline), with_copies(machine))
        });
        let copies = (0..self.copies.len()).map(|number| format!("copy{number},\n"));
        let breaks =
            self.breaks.iter().map(|&(start, end, machine)| format!("{start}:00,{end}:00,{}\n", with_copies(machine)));
        let file = |header: String, rows: String| Source::from_bytes("file.csv", header + "\n" + &rows);
        let mut request = Request::new(Verb::Fit, file("earliest,deadline,duration,resource".into(), jobs.collect()));
        request.resources = Some(file(format!("id,count\nsaw,{}\ndrill,", self.saws), copies.collect()));
        (request.closed, request.remedies) = (Some(file("start,end,resource".into(), breaks.collect())), true);
        serde_json::from_slice(&rendered(&request, Format::Json)).unwrap()
    }

    /// Does what the remedy's sentence says.
    fn following(&self, sentence: &str) -> Self {
        let mut changed = self.clone();
        let change = sentence.split(", and everything").next().unwrap();
        if let Some(later) = change.strip_prefix("Move every deadline ") {
            let hours = |part: &str| match part.split_at(part.len() - 1) {
                (days, "d") => 24 * days.parse::<i64>().unwrap(),
                (hours, unit) => hours.parse().ok().filter(|_| unit == "h").unwrap(),
            };
            let later: i64 = later.trim_end_matches(" later").split(' ').map(hours).sum();
            changed.jobs.iter_mut().for_each(|job| job.1 += later);
        }
        for addition in change
            .strip_prefix("Add ")
            .into_iter()
            .flat_map(|list| list.split(", "))
            .flat_map(|list| list.split(" and "))
        {
            let count: i64 = addition.split(' ').next().unwrap().parse().unwrap();
            match addition.rsplit(' ').next().unwrap() {
                "saw" => changed.saws += count,
                like => changed.copies.extend((0..count).map(|_| like.to_owned())),
            }
        }
        changed
    }
}

#[test]
fn a_remedy_works_when_it_is_applied_to_the_files() {
    let mut applied = 0;
    for seed in 0..300 {
        let workshop = Workshop::random(&mut fastrand::Rng::with_seed(seed));
        for remedy in workshop.solve()["remedies"].as_array().unwrap() {
            let result = workshop.following(remedy["message"].as_str().unwrap()).solve();
            let left_out: Vec<Value> =
                result["left_out"].as_array().unwrap().iter().map(|row| row["id"].clone()).collect();
            assert_eq!(Value::from(left_out), remedy["beyond_help"], "{workshop:?} {remedy}");
            applied += 1;
        }
    }
    assert!(applied > 200, "{applied}");
}

#[test]
fn no_format_steers_a_terminal() {
    let rows = "id,start,end\n\"a\u{1b}[2J\u{9b}\u{202e}\",2027-03-01,2027-03-02\n";
    let report = Request::new(Verb::Assign, Source::from_bytes("rows.csv", rows)).run().unwrap();
    for format in [Format::Table, Format::Csv, Format::Json, Format::Ics, Format::Html] {
        let mut shown = Vec::new();
        report.show(format, &mut shown).unwrap();
        assert!(!shown.is_empty() && !String::from_utf8(shown).unwrap().contains(['\u{1b}', '\u{9b}', '\u{202e}']));
    }
}

#[test]
fn a_weekly_timetable_becomes_weekly_events() {
    let request = Request::new(Verb::Assign, Source::from_bytes("rows.csv", "start,end\nTue 9:00,10:00\n"));
    let calendar = String::from_utf8(rendered(&request, Format::Ics)).unwrap();
    let start: jiff::civil::DateTime =
        calendar.lines().find_map(|line| line.strip_prefix("DTSTART:")).unwrap().parse().unwrap();
    assert_eq!((start.weekday(), start.hour()), (jiff::civil::Weekday::Tuesday, 9));
    assert!(calendar.contains("RRULE:FREQ=WEEKLY"));
}

#[test]
fn a_workbook_keeps_the_types_of_its_cells() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["start", "end", "Code word", "Paid", "Rate", "Typed", "Called at", "Stay"]).unwrap();
    sheet
        .write_row(1, 0, [1, 2])
        .unwrap()
        .write(1, 2, "123")
        .unwrap()
        .write(1, 3, true)
        .unwrap()
        .write(1, 4, 1.125)
        .unwrap();
    sheet
        .write(1, 5, "2027-03-01")
        .unwrap()
        .write_with_format(1, 6, 0.375, &Look::new().set_num_format("h:mm"))
        .unwrap();
    sheet.write_with_format(1, 7, 5.5, &Look::new().set_num_format("[h]:mm")).unwrap();
    let given = workbook.save_to_buffer().unwrap();
    let written = rendered(&Request::new(Verb::Assign, Source::from_bytes("rows.xlsx", given.clone())), Format::Xlsx);
    let first_row = |bytes: Vec<u8>| -> Vec<Data> {
        Xlsx::new(Cursor::new(bytes)).unwrap().worksheet_range_at(0).unwrap().unwrap().rows().nth(1).unwrap()[..8]
            .to_vec()
    };
    assert_eq!(first_row(written), first_row(given));
}

#[test]
fn formulas_that_were_never_computed_are_refused() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet
        .write_row(0, 0, ["start", "end", "value"])
        .unwrap()
        .write_row(1, 0, [1, 2])
        .unwrap()
        .write_formula(1, 2, "=2*5")
        .unwrap();
    let request = Request::new(Verb::Assign, Source::from_bytes("rows.xlsx", workbook.save_to_buffer().unwrap()));
    assert!(request.run().err().unwrap().to_string().contains("row 2, column \"value\": the result of this formula"));
}
