//! Tables and calendars in, plans out: the one path that the `slotwise` command and the Python package share.
//!
//! Data goes one way: bytes, table, problem, outcome, check, output. A [`Request`] names the files and options as a
//! user would give them; running it gives a [`Report`], which can be written in any [`Format`].
//!
//! ```
//! use slotwise_io::{Format, Request, Source, Verb};
//!
//! let bookings = Source::from_bytes("bookings.csv", "id,start,end\nmaths,9:00,10:30\nart,10:00,11:00\n");
//! let report = Request::new(Verb::Assign, bookings).run()?;
//! assert_eq!(report.summary(), "All 2 bookings placed on 2 resources. Proved optimal (sweep).");
//!
//! let mut csv = Vec::new();
//! report.write(Format::Csv, &mut csv)?;
//! assert!(csv.starts_with(b"id,start,end,resource,reason\nmaths,9:00,10:30,1,\n"));
//! # Ok::<(), slotwise_io::Error>(())
//! ```

mod advice;
mod cells;
mod contest;
mod cure;
mod error;
mod foreign;
mod history;
mod input;
mod intake;
mod limits;
mod notes;
mod options;
mod output;
mod preview;
mod report;
mod request;
mod solving;
mod source;
mod table;
mod text;
mod text_column;
mod trades;
mod wording;

pub use contest::Contest;
pub use error::Error;
pub use options::{Request, Verb};
pub use output::Format;
#[doc(hidden)]
pub use output::file::replace as replace_file;
#[doc(hidden)]
pub use output::tables::template;
pub use report::{Conclusion, Report};
pub use source::Source;
#[doc(hidden)]
pub use text_column::TextColumn;

#[doc(hidden)]
pub use trades::names as trade_names;

/// Lists in cells, for the callers that are given real ones.
#[doc(hidden)]
pub mod list {
    pub use crate::cells::list::{cell_of, in_brackets};
}

/// What the page of `slotwise serve` is made from.
#[doc(hidden)]
pub mod page {
    pub use crate::intake::sorting::sort;
    pub use crate::intake::zips::COMMAND_FILE;
    pub use crate::output::hand_out::{HandOut, Programme};
    pub use crate::output::page::{MARKUP, MODULES, STYLE};
    pub use crate::output::tables::outlines_of_trades;
}
