//! The page's files, the description of the interface and the examples, all within the binary.

use super::reply::{self, Reply};
use hyper::StatusCode;
use serde_json::{Value, json};
use slotwise_io::page as timeline;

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

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const MODULES: &[(&str, &str)] = &files!("page/" =>
    "base/controls.js", "base/csv.js", "base/notice.js", "base/plainly.js", "base/saving.js", "base/server.js",
    "base/storage.js", "base/typed-sheet.js", "base/words.js", "hand/cells.js", "hand/closing.js",
    "hand/grid-moving.js", "hand/grid-places.js", "hand/intercepting.js", "hand/moving.js", "hand/pins.js",
    "hand/retiming.js", "hand/row-form.js", "hand/row-tools.js", "hand/stretching.js", "hand/times.js",
    "hand/trying.js", "main.js", "screens/availability.js", "screens/checklist.js", "screens/column-questions.js",
    "screens/columns.js", "screens/cures.js", "screens/day-rule.js", "screens/downloads.js", "screens/hand-out.js",
    "screens/hours.js", "screens/own-changes.js", "screens/question.js", "screens/rule-sentence.js",
    "screens/rules.js", "screens/slot-maker.js", "screens/standing.js", "screens/start.js", "screens/table-form.js",
    "screens/table-rows.js", "screens/tables.js", "screens/typing.js", "work/before.js", "work/carrying.js",
    "work/command.js", "work/continuing.js", "work/files.js", "work/giving-way.js", "work/keeping.js",
    "work/likeness.js", "work/migration.js", "work/news.js", "work/pairing.js", "work/placing.js", "work/planning.js",
    "work/requests.js", "work/revising.js", "work/rows.js", "work/search.js", "work/session.js", "work/trades.js",
    "work/work.js", "work/written.js");
const DESCRIPTIONS: [(&str, &str); 2] = files!(bundled!("docs") => "openapi.json", "result.schema.json");

pub(super) fn front_page(has_token: bool) -> Reply {
    if has_token {
        return reply::content(reply::HTML, include_str!("page/index.html").replace("<!--CHART-->", timeline::MARKUP));
    }
    let advice = "This address is incomplete or out of date. Open the one that \"slotwise serve\" printed when it \
        started.\nThe work that you did in this browser is offered there again.\n";
    let mut reply = reply::content(reply::TEXT, advice);
    *reply.status_mut() = StatusCode::UNAUTHORIZED;
    reply
}

/// These are the same for everyone, so they need no token.
pub(super) fn file(path: &str) -> Option<Reply> {
    let among = |files: &[(&str, &'static str)], name: &str| files.iter().find(|own| own.0 == name).map(|own| own.1);
    let (media_type, text) = match path.strip_prefix('/')?.split_once('/').unwrap_or(("", &path[1..])) {
        ("timeline", "page.css") => (STYLE, timeline::STYLE),
        ("timeline", name) => (SCRIPT, among(&timeline::MODULES, name)?),
        ("app", "app.css") => (STYLE, include_str!("page/app.css")),
        ("app", name) => (SCRIPT, among(MODULES, name)?),
        ("", name) => (reply::JSON, among(&DESCRIPTIONS, name)?),
        _ => return None,
    };
    Some(reply::content(media_type, text))
}

/// `uses` has the use of each file, in turn.
fn example(title: &str, about: &str, verb: &str, files: &[(&str, &str)], uses: &[&str], options: Value) -> Value {
    let table = |((name, text), used_as): (&(&str, &str), _)| json!({"name": name, "text": text, "use": used_as});
    let tables: Value = files.iter().zip(uses).map(table).collect();
    json!({"title": title, "about": about, "verb": verb, "tables": tables, "options": options})
}

pub(super) fn examples() -> Value {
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
