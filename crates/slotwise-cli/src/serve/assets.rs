//! The page's files and the description of the interface, all within the binary.

use crate::engine::examples::{bundled, files};
use crate::engine::reply::{self, Reply};
use hyper::StatusCode;
use slotwise_io::page as timeline;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const MODULES: &[(&str, &str)] = &files!("page/" =>
    "base/controls.js", "base/csv.js", "base/notice.js", "base/plainly.js", "base/saving.js", "base/server.js",
    "base/storage.js", "base/transport.js", "base/typed-sheet.js", "base/words.js", "hand/cells.js", "hand/closing.js",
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
