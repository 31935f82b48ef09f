//! The examples that the page offers, within the binary.

use serde_json::{Value, json};

/// Pairs each name with the text of the file of that name in a folder.
macro_rules! files {
    ($folder:expr => $($name:literal),+) => { [$(($name, include_str!(concat!($folder, $name)))),+] };
}

/// A folder at the top of the repository, which `build.rs` finds.
macro_rules! bundled {
    ($folder:literal) => {
        concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("BUNDLED"), "/", $folder, "/")
    };
}

#[cfg(not(target_family = "wasm"))]
pub(crate) use {bundled, files};

/// `uses` has the use of each file, in turn.
fn example(title: &str, about: &str, verb: &str, files: &[(&str, &str)], uses: &[&str], options: Value) -> Value {
    let table = |((name, text), used_as): (&(&str, &str), _)| json!({"name": name, "text": text, "use": used_as});
    let tables: Value = files.iter().zip(uses).map(table).collect();
    json!({"title": title, "about": about, "verb": verb, "tables": tables, "options": options})
}

pub(super) fn all() -> Value {
    let with_closures = ["main", "resources", "closed"];
    json!([
        example(
            "Hotel",
            "More stays than rooms, three grades and a repair",
            "assign",
            &files!(bundled!("examples/hotel") => "stays.csv", "rooms.csv", "repairs.csv"),
            &with_closures,
            json!({"grades": ["standard", "superior", "suite"]}),
        ),
        example(
            "Conference",
            "Talks in rooms of three sizes, around busy speakers",
            "fit",
            &files!(bundled!("examples/conference") => "talks.csv", "rooms.csv", "busy.csv"),
            &with_closures,
            json!({"gap": "15m", "prefer": ["fewest-switches"]}),
        ),
        example(
            "Festival",
            "A day of talks on two stages, with a lunch break",
            "fit",
            &files!(bundled!("examples/festival") => "talks.csv", "stages.csv", "lunch.csv"),
            &with_closures,
            json!({"gap": "10m"}),
        ),
        example(
            "Interviews",
            "Panels whose free hours come from a poll",
            "fit",
            &files!(bundled!("examples/interviews") => "interviews.csv", "poll.csv"),
            &["main", "open"],
            json!({"duration": "1h", "machines": "2"}),
        ),
        example(
            "Equipment",
            "Loans of many microphones and cameras at once",
            "assign",
            &files!(bundled!("examples/equipment") => "loans.csv", "store.csv"),
            &["main", "resources"],
            json!({}),
        ),
        example(
            "Two venues",
            "Concerts in two halls that must never play at once",
            "split",
            &files!(bundled!("examples/festival") => "concerts.csv"),
            &["main"],
            json!({}),
        ),
        example(
            "School week",
            "Lessons in periods, with no free periods for a class",
            "fit",
            &files!(bundled!("examples/school-week") => "lessons.csv", "rooms.csv", "periods.csv", "rules.csv"),
            &["main", "resources", "slots", "rules"],
            json!({"all": true, "column": {"who": ["Class", "Teacher"]}}),
        ),
        example(
            "Parents' evening",
            "Ten minutes with each teacher, and nobody waits",
            "fit",
            &files!(bundled!("examples/parents-evening") => "meetings.csv", "rules.csv"),
            &["main", "rules"],
            json!({"machines": "any", "duration": "10m", "step": "10m", "from": "17:00", "to": "18:00", "column": {"who": ["Family", "Teacher"]}}),
        ),
        example(
            "Hostel",
            "Parties that share dorms, bed by bed",
            "assign",
            &files!(bundled!("examples/hostel") => "parties.csv", "dorms.csv"),
            &["main", "resources"],
            json!({}),
        ),
        example(
            "Village hall",
            "A hall that divides, and one projector",
            "assign",
            &files!(bundled!("examples/village-hall") => "bookings.csv", "rooms.csv"),
            &["main", "resources"],
            json!({}),
        ),
    ])
}
