//! The timeline page: one file with its data, script and style inside, which loads nothing.

mod data;
mod extent;
mod remedies;
mod rulebook;

use crate::Report;
use std::io::{self, Write};

/// The drawing code by the names of its files. Each module comes after those that it imports.
pub const MODULES: [(&str, &str); 12] = [
    ("loads.js", include_str!("loads.js")),
    ("model.js", include_str!("model.js")),
    ("axis.js", include_str!("axis.js")),
    ("draw.js", include_str!("draw.js")),
    ("panels.js", include_str!("panels.js")),
    ("look.js", include_str!("look.js")),
    ("sheets.js", include_str!("sheets.js")),
    ("grid.js", include_str!("grid.js")),
    ("day-list.js", include_str!("day-list.js")),
    ("viewport.js", include_str!("viewport.js")),
    ("views.js", include_str!("views.js")),
    ("timeline.js", include_str!("timeline.js")),
];
/// The elements that the modules draw in.
pub const MARKUP: &str = include_str!("chart.html");
/// Their style.
pub const STYLE: &str = include_str!("page.css");

/// The modules as one, which needs no imports.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|(_, module)| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).map(|line| line.strip_prefix("export ").unwrap_or(line)).collect()
}

pub(super) fn write(report: &Report, writer: &mut dyn Write) -> io::Result<()> {
    report.timeline().map_or(Ok(()), |data| writer.write_all(page_of(&data).as_bytes()))
}

fn page_of(data: &str) -> String {
    let page = include_str!("page.html").replace("/*STYLE*/", STYLE).replace("<!--CHART-->", MARKUP);
    // The data is the only place for users' text. With no "<" in it, it cannot end its element.
    page.replace("/*SCRIPT*/", &script()).replacen("/*DATA*/", &data.replace('<', "\\u003c"), 1)
}

impl Report {
    /// What the timeline draws, as JSON. `None` for a check.
    #[doc(hidden)]
    pub fn timeline(&self) -> Option<String> {
        self.outcome().map(|outcome| data::of(self, outcome))
    }
}
