//! A table gives the same plan however it is saved, and what is ambiguous is asked.

use crate::{bytes, file, json, lessons, refusal, request, times, with};
use slotwise_io::{Format, Verb};

const CLEAN: &str = "id,start,end,grade,value
café,2027-03-14 09:00,2027-03-14 13:30,hd,1.5
\"art, old\",2027-03-14 10:00,2027-03-14 11:30,hd,2.125
law,2027-03-14 10:15,2027-03-14 14:00,hd,1.25
night,2027-03-14 23:00,2027-03-15 01:00,plain,1
";

fn assert_same_plan(form: impl Into<Vec<u8>> + Clone) {
    let (expected, found) = (json(&lessons(CLEAN)), json(&lessons(form.clone())));
    assert_eq!(expected["value"].to_string(), "4.625");
    for field in ["value", "plan", "left_out"] {
        assert_eq!(found[field], expected[field], "{}", String::from_utf8_lossy(&form.clone().into()));
    }
}

fn separated_by(separator: &str) -> String {
    CLEAN.replace(',', separator).replace(&format!("art{separator} old"), "art, old")
}

#[test]
fn encodings_and_line_ends() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    assert_same_plan(format!("\u{feff}{CLEAN}"));
    assert_same_plan(utf16(&format!("\u{feff}{}", separated_by("\t")), u16::to_le_bytes));
    assert_same_plan(utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes));
    assert_same_plan(utf16(CLEAN, u16::to_le_bytes));
    assert_same_plan(CLEAN.chars().map(|character| character as u8).collect::<Vec<u8>>());
    for end in ["\r\n", "\r", "\n\n", "\n,,,,\n", ",\n"] {
        assert_same_plan(CLEAN.replace('\n', end));
    }
    assert_same_plan(CLEAN.trim_end());
}

#[test]
fn separators_titles_and_padding() {
    assert_same_plan(separated_by(";").replace('.', ","));
    assert_same_plan(format!("sep=|\n{}", separated_by("|")));
    assert_same_plan(format!("Lessons, spring; draft\n\nStart:,March\n{CLEAN}"));
    assert_same_plan(separated_by(" , ").replace("\n\"", "\n  \"").replace("\" ,", "\","));
}

#[test]
fn headers_by_synonym_are_noted_and_others_can_be_named() {
    let renamed = CLEAN.replace("id,start,end,grade,value", " ID ,Check-In,CHECK OUT,Room type,Value");
    assert_same_plan(renamed.clone());
    assert!(json(&lessons(renamed))["notes"][0].as_str().unwrap().contains("\"Check-In\" as start"));
    let foreign = lessons(CLEAN.replace("start,end", "Anfang,Schluss"));
    assert!(refusal(&foreign).contains("--column start="));
    let columns = vec![("start".into(), "anfang".into()), ("end".into(), "Schluss".into())];
    assert_eq!(times(&with(foreign, |request| request.columns = columns)), times(&lessons(CLEAN)));
}

#[test]
fn spellings_of_times() {
    for [first, second] in [
        ["14/03/2027", "15/03/2027"],
        ["3/14/27", "3/15/27"],
        ["14.3.2027", "15.3.2027"],
        ["14 Mar 2027", "March 15 2027"],
    ] {
        assert_same_plan(CLEAN.replace("2027-03-14", first).replace("2027-03-15", second).replace("13:30", "1:30 PM"));
    }
    let apart = CLEAN.replace("start,end", "date,from,to").replace(",2027-03-15 ", ",").replace(",2027-03-14 1", ",1");
    assert_same_plan(
        apart.replace("14 ", "14,").replace("old\",1", "old\",2027-03-14,1").replace("law,1", "law,2027-03-14,1"),
    );
    assert_same_plan(
        CLEAN
            .replace("start,end", "Start Date,Start Time,End Date,End Time")
            .replace("14 ", "14,")
            .replace("15 0", "15,0"),
    );
    let bookings = |rows: &str| times(&request(Verb::Assign, rows));
    assert_eq!(bookings("date,start,end\n2027-03-01,22:00,24:00"), ["2027-03-01T22:00:00 2027-03-02T00:00:00"]);
    assert_eq!(bookings("day,start,end\nMon,2027-03-01 9:00,10:00"), ["2027-03-01T09:00:00 2027-03-01T10:00:00"]);
    assert_eq!(bookings("arrival,nights\n2027-02-27,3"), ["2027-02-27 2027-03-02"]);
    assert_eq!(bookings("start,Duration (min)\n9:00,90\n23:00,2h"), ["09:00:00 10:30:00", "23:00:00 25:00:00"]);
    assert_eq!(bookings("start,end\n0.1,1.25\n-3,0.000000001"), ["0.1 1.25", "-3 0.000000001"]);
    assert_eq!(
        bookings("start,end\n9223372036854775806,9223372036854775807"),
        ["9223372036854775806 9223372036854775807"]
    );
    assert_eq!(
        times(&request(Verb::Fit, "earliest,due,duration\n2027-03-01,2027-03-02,2d")),
        ["2027-03-01 2027-03-03"]
    );
}

#[test]
fn the_whole_file_decides_the_order_of_day_and_month() {
    let open = request(Verb::Assign, "start,end\n01/02/2027,03/04/2027\n");
    assert!(refusal(&open).contains("--date-order"));
    assert_eq!(times(&with(open, |request| request.date_order = Some("mdy".into()))), ["2027-01-02 2027-03-04"]);
    assert_eq!(
        times(&request(Verb::Assign, "start,end\n01/02/2027,03/04/2027\n01/02/2027,13/04/2027"))[0],
        "2027-02-01 2027-04-03"
    );
    assert!(
        refusal(&request(Verb::Assign, "start,end\n01/02/2027,13/04/2027\n01/02/2027,04/13/2027")).contains("line 3")
    );
}

#[test]
fn a_number_that_reads_both_ways_is_asked_about() {
    let open = request(Verb::Assign, "start;end;value\n1;2;1,234\n");
    assert!(refusal(&open).contains("--decimal-mark"));
    assert_eq!(json(&with(open, |request| request.decimal_mark = Some("point".into())))["value"], 1234);
    let stored =
        request(Verb::Assign, r#"[{"start": 1, "end": 2, "value": 1.125}, {"start": 1, "end": 2, "value": "1,125"}]"#);
    assert_eq!(json(&with(stored, |request| request.decimal_mark = Some("comma".into())))["value"].to_string(), "2.25");
}

#[test]
fn zones_and_clock_changes() {
    let in_berlin = |rows: &str| {
        with(request(Verb::Assign, format!("start,end\n{rows}")), |request| {
            request.timezone = Some("Europe/Berlin".into())
        })
    };
    let skipped = in_berlin("2027-03-28 02:30,2027-03-28 04:00");
    assert_eq!(times(&skipped), ["2027-03-28T03:30:00+02:00 2027-03-28T04:00:00+02:00"]);
    assert!(json(&skipped)["notes"][0].as_str().unwrap().contains("line 2"));
    assert_eq!(
        times(&in_berlin("2027-10-31 02:30,2027-10-31T01:30Z")),
        ["2027-10-31T02:30:00+02:00 2027-10-31T02:30:00+01:00"]
    );
    let offsets = request(
        Verb::Assign,
        "start,end\n2027-03-01T09:00+01:00,2027-03-01T10:00+01:00\n2027-03-01T08:30Z,2027-03-01T08:45Z",
    );
    assert_eq!(json(&offsets)["plan"][1]["resource"], "2");
    assert!(refusal(&request(Verb::Assign, "start,end\n2027-03-01T09:00Z,2027-03-01T10:00")).contains("--timezone"));
}

#[test]
fn json_records_and_our_own_workbook() {
    let records = [
        r#"{"id": "café", "start": "2027-03-14T09:00", "end": "2027-03-14T13:30", "grade": "hd", "value": 1.5}"#,
        r#"{"id": "art, old", "start": "2027-03-14T10:00", "end": "2027-03-14T11:30", "value": 2.125, "grade": "hd"}"#,
        r#"{"id": "law", "start": "2027-03-14T10:15", "end": "2027-03-14T14:00", "grade": "hd", "value": "1.25"}"#,
        r#"{"id": "night", "start": "2027-03-14T23:00", "end": "2027-03-15T01:00", "grade": "plain", "value": null}"#,
    ];
    assert_same_plan(records.join("\n"));
    assert_same_plan(format!("[{}]", records.join(",")));
    assert_same_plan(format!("{{\"exported\": true, \"rows\": [{}]}}", records.join(",")));
    assert_same_plan(bytes(&lessons(CLEAN), Format::Xlsx));
}

#[test]
fn a_large_file_reads_the_same_with_line_breaks_in_its_cells() {
    for remark in ["plain", "\"one\ntwo\nthree\nfour\nfive\nsix\nseven\""] {
        let rows: String = (0..40_000).map(|row| format!("r{row},{row},{},{remark}\n", row + 2)).collect();
        let table = format!("id,start,end,remark\n{rows}");
        assert!(
            request(Verb::Assign, table.clone())
                .run()
                .unwrap()
                .summary()
                .starts_with("All 40,000 bookings placed on 2 ")
        );
        assert!(
            refusal(&request(Verb::Assign, table.clone() + "r7,1,2,\n"))
                .contains(&format!("line {},", table.lines().count() + 1))
        );
    }
}

#[test]
fn closures_without_dates_repeat_every_day() {
    let jobs = request(Verb::Fit, "earliest,deadline,duration\n2027-03-01 21:00,2027-03-03,2h\n");
    assert_eq!(
        times(&with(jobs, |request| request.closed = file("nights.csv", "start,end\n22:00,8:00"))),
        ["2027-03-02T08:00:00 2027-03-02T10:00:00"]
    );
}

#[test]
fn empty_input_is_an_empty_plan() {
    for (verb, rows) in [(Verb::Assign, ""), (Verb::Fit, "earliest,deadline\n"), (Verb::Split, "[]")] {
        let request = with(request(verb, rows), |request| request.gap = Some("5m".into()));
        assert_eq!((&json(&request)["status"], &json(&request)["value"]), (&"optimal".into(), &0.into()));
        [Format::Table, Format::Csv, Format::Xlsx, Format::Ics, Format::Html]
            .iter()
            .for_each(|&format| assert!(!bytes(&request, format).is_empty()));
    }
}

#[test]
fn damaged_files_never_cause_a_panic() {
    let jobs = "id,earliest,deadline,duration,before,value,required\na,1,9223372036854775807,2,1,3,yes\na,-4,9,2,,,\nb,1.5,3,1,0,0,no\n";
    let (workbook, plan) = (bytes(&lessons(CLEAN), Format::Xlsx), bytes(&lessons(CLEAN), Format::Json));
    let samples = [CLEAN.as_bytes(), jobs.as_bytes(), crate::calendars::OUTLOOK.as_bytes(), &workbook, &plan];
    let pieces = [
        "\"", ",", "\n", "\r", ";", ":", " ", "-", "9", "0", "99999", "é", "\u{feff}", "T", "Z", "[", "{", "=", "\\",
        ".",
    ];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..6000 {
        let mut damaged = samples[round % samples.len()].to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..damaged.len());
            let piece =
                if random.u8(..9) == 0 { vec![random.u8(..)] } else { pieces[random.usize(..pieces.len())].into() };
            damaged.splice(at..damaged.len().min(at + random.usize(..3)), piece);
        }
        let mut request = request(
            if round % samples.len() == 1 { Verb::Fit } else { [Verb::Assign, Verb::Split][random.usize(..2)] },
            damaged,
        );
        request.timezone = random.bool().then(|| "America/New_York".into());
        let Ok(report) = request.run() else { continue };
        accepted += 1;
        for format in [Format::Table, Format::Csv, Format::Json, Format::Ics, Format::Html, Format::Xlsx]
            .into_iter()
            .take(5 + usize::from(round % 20 == 0))
        {
            assert_eq!(report.write(format, Vec::new()).is_ok(), report.can_write(format));
        }
    }
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn the_rooms_have_their_grades_in_the_column_that_holds_what_the_bookings_ask_for() {
    let stays =
        "Guest,Arrival,Departure,Room type\nAmes,2027-07-01,2027-07-03,Double\nBoll,2027-07-02,2027-07-04,Single\n";
    let rooms = file("rooms.csv", "Room,Wing,Kind\n101,East,Single\n102,West,Double\n103,West,Suite\n");
    let result = json(&with(request(Verb::Assign, stays), |request| request.resources = rooms));
    assert_eq!([&result["plan"][0]["resource"], &result["plan"][1]["resource"]], ["102", "101"]);
}
