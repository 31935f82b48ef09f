//! The page, how much type it holds, and the HTML around each table.
//!
//! No browser is at hand, so widths are reckoned by a generous average for a letter. A sheet gets the largest type in which
//! it fits its page.

use crate::foreign::xml::escaped;
use std::collections::BTreeSet;
use std::fmt::Write;

/// In millimetres: what both A4 and Letter leave for a table, within the margins and below the heading.
pub(super) const LANDSCAPE: [f64; 2] = [255.0, 166.0];
pub(super) const PORTRAIT: [f64; 2] = [186.0, 232.0];
/// In points. What does not fit in the last goes on over further pages, since smaller type cannot be read on a wall.
const SIZES: [u32; 9] = [22, 20, 18, 16, 14, 13, 12, 11, 10];
const MILLIMETRES_PER_POINT: f64 = 25.4 / 72.0;
/// These are in ems, and agree with `programme.css`.
const LETTER_WIDTH: f64 = 0.58;
const LINE_HEIGHT: f64 = 1.2;
const PADDING: [f64; 2] = [0.7, 0.55];

/// A size of type, in points.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Type(u32);

impl Type {
    pub fn largest_where(fits: impl Fn(Self) -> bool) -> Option<Self> {
        SIZES.into_iter().map(Self).find(|&size| fits(size))
    }

    pub const SMALLEST: Self = Self(SIZES[SIZES.len() - 1]);
    /// For a list that takes several pages anyway.
    pub const READING: Self = Self(12);

    fn em(self) -> f64 {
        f64::from(self.0) * MILLIMETRES_PER_POINT
    }

    /// Of a cell with this text on one line.
    pub fn width(self, text: &str) -> f64 {
        (textwrap::core::display_width(text) as f64 * LETTER_WIDTH + PADDING[0]) * self.em()
    }

    /// Of a cell with so many lines.
    pub fn height(self, lines: usize) -> f64 {
        (lines as f64 * LINE_HEIGHT + PADDING[1]) * self.em()
    }

    /// How many a text takes in a cell of this width.
    pub fn lines(self, text: &str, width: f64) -> usize {
        let letters = ((width / self.em() - PADDING[0]) / LETTER_WIDTH).max(1.0) as usize;
        if text.is_empty() { 0 } else { textwrap::wrap(text, letters).len() }
    }
}

/// Gathers the sheets, and the styles that they use.
pub(super) struct Printer {
    title: String,
    is_portrait: bool,
    styles: BTreeSet<String>,
    body: String,
}

impl Printer {
    pub fn new(title: String, is_portrait: bool) -> Self {
        Self { title, is_portrait, styles: BTreeSet::new(), body: String::new() }
    }

    /// The page's policy forbids styles within the markup, so each value gets a class.
    fn class(&mut self, name: String, rule: &str) -> String {
        self.styles.insert(format!(".programme .{name}{rule}\n"));
        name
    }

    /// An attribute that colours an element.
    pub fn hue(&mut self, hue: Option<usize>) -> String {
        let class = |hue| self.class(format!("hue-{hue}"), &format!(" {{ background: hsl({hue}, 70%, 87%); }}"));
        hue.map(class).map(|name| format!(" class=\"{name}\"")).unwrap_or_default()
    }

    /// A class for a table whose rows are at least so many millimetres high.
    pub fn rows_of(&mut self, height: u32) -> String {
        self.class(format!("rows-{height}"), &format!(" tbody tr {{ height: {height}mm; }}"))
    }

    /// A class for a table whose first column is so many millimetres wide.
    pub fn margin_of(&mut self, width: u32) -> String {
        self.class(format!("margin-{width}"), &format!(" thead td {{ width: {width}mm; }}"))
    }

    /// `table` is the markup within the table.
    pub fn sheet(&mut self, owner: &str, classes: &str, Type(size): Type, table: &str) {
        let size = self.class(format!("type-{size}"), &format!(" {{ font-size: {size}pt; }}"));
        let (heading, beside) = if owner.is_empty() { (self.title.as_str(), "") } else { (owner, self.title.as_str()) };
        let (heading, beside) = (escaped(heading), escaped(beside));
        // Writing to a string cannot fail.
        let _ = writeln!(
            self.body,
            "<section>\n<header><h1 dir=\"auto\">{heading}</h1><p dir=\"auto\">{beside}</p></header>\n\
            <table class=\"{classes} {size}\">\n{table}</table>\n</section>"
        );
    }

    /// The style and the markup.
    pub fn finish(mut self) -> (String, String) {
        if self.body.is_empty() {
            self.sheet("", "list", Type::READING, "<tr><td>Nothing is planned.</td></tr>\n");
        }
        let orientation = if self.is_portrait { "portrait" } else { "landscape" };
        let page = format!("@page {{ size: {orientation}; margin: 10mm; }}\n");
        let style = [page, include_str!("programme.css").to_owned()].into_iter().chain(self.styles).collect();
        (style, format!("<div class=\"programme {orientation}\">\n{}</div>\n", self.body))
    }
}
