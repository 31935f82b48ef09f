//! What is handed out: a programme for the wall, and the titles and dates of calendars. It tells who and what is where
//! and when, and nothing of the planning.
//!
//! ```text
//! captions (what a row is called) → sheets (whose rows go together) → grid or list → paper (type that fits) → HTML
//! ```

pub(super) mod captions;
mod grid;
mod list;
pub(super) mod owners;
mod paper;
mod sheets;
pub(super) mod term;

use crate::foreign::xml::escaped;
use crate::{Error, Report, Request, input::Input};
use captions::Captions;
use paper::Printer;
use serde::Deserialize;
pub(super) use sheets::choices as choices_of_sheets;
use sheets::{Dealing, Layout};
use term::Term;

/// The options that only say how a plan is handed out. The page changes them without planning again.
#[doc(hidden)]
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "the fields are the documented options")]
pub struct HandOut {
    pub title: Option<String>,
    pub label: Option<String>,
    pub colour: Option<String>,
    pub sheets: Option<String>,
    pub term: Option<String>,
    /// The name of `--for`.
    pub only: Option<String>,
}

/// A programme in the two parts that a page needs to show it.
#[doc(hidden)]
pub struct Programme {
    /// CSS.
    pub style: String,
    /// HTML.
    pub body: String,
    /// As text.
    pub title: String,
}

impl Request {
    pub(crate) fn hand_out(&self) -> HandOut {
        HandOut {
            title: self.title.clone(),
            label: self.label.clone(),
            colour: self.colour.clone(),
            sheets: self.sheets.clone(),
            term: self.term.clone(),
            only: self.only_for.clone(),
        }
    }
}

impl HandOut {
    /// Finds a slip in these options before any long search.
    pub(crate) fn check(&self, input: &Input) -> Result<(), Error> {
        captions::check(input, self)?;
        self.sheets.as_deref().map(|name| Dealing::called(input, name)).transpose()?;
        Term::of(input, self).map(drop)
    }

    pub(super) fn title_for<'a>(&'a self, input: &Input) -> &'a str {
        let of_trade = input.trade.map(|trade| trade.hand_out.title.as_str());
        self.title.as_deref().or(of_trade).unwrap_or("Programme")
    }
}

impl Report {
    /// The sheets of the plan.
    ///
    /// # Errors
    ///
    /// Fails if an option names nothing in the tables.
    #[doc(hidden)]
    pub fn programme(&self, options: &HandOut) -> Result<Programme, Error> {
        let captions = Captions::new(self, options)?;
        let title = options.title_for(&self.input).to_owned();
        let dates = Term::of(&self.input, options)?.map(|term| format!(", {term}")).unwrap_or_default();
        let (layout, sheets) = sheets::deal(self, options)?;
        let mut printer = Printer::new(format!("{title}{dates}"), layout == Layout::List);
        for sheet in &sheets {
            match layout {
                Layout::List => list::print(sheet, &captions, &mut printer),
                Layout::Week => grid::print_week(sheet, &captions, &mut printer),
                Layout::Day => grid::print_day(sheet, &captions, &mut printer),
            }
        }
        let (style, body) = printer.finish();
        Ok(Programme { style, body, title })
    }
}

impl Programme {
    /// A page that stands on its own, and runs no script.
    pub fn into_page(self) -> String {
        let Self { style, body, title } = self;
        let title = escaped(&title);
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
            <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
            <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n\
            <style>\nbody {{ margin: 0; }}\n{style}</style>\n</head>\n<body>\n{body}</body>\n</html>\n"
        )
    }
}
