//! Writes a report in each format.

mod calendar;
mod csv;
mod fet;
pub(crate) mod file;
mod frab;
mod frame;
pub(crate) mod hand_out;
mod json;
pub(crate) mod page;
mod plan_table;
mod sheet;
pub(crate) mod tables;
mod text;
mod xlsx;

use crate::foreign::frab::Schedule;
use crate::input::scale::TimeKind;
use crate::text::printable;
use crate::wording::conflicts;
use crate::{Conclusion, Error, Report};
use std::io::{BufWriter, IsTerminal, Write};
use std::path::Path;
use std::str::FromStr;

/// A page takes about 200 bytes of memory for each cell, and for each of these that it adds to a row.
const MOST_PAGE_CELLS: usize = 20_000_000;
const PAGE_CELLS_PER_ROW: usize = 10;

/// A form of output. `docs/output.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text for people to read.
    Table,
    /// The user's rows with the plan added.
    Csv,
    /// The whole result, for programs.
    Json,
    /// The user's rows with the plan added, as a workbook.
    Xlsx,
    /// A calendar of the placed rows.
    Ics,
    /// A timeline page that stands on its own.
    Html,
    /// A conference's schedule: the user's own frab file, or else one in XML.
    Frab,
    /// The school's own FET file, with every lesson locked.
    Fet,
    /// Sheets to hand out or to put on a wall, as plain HTML.
    Programme,
}

impl FromStr for Format {
    type Err = Error;

    /// Takes the name of a format, or its usual extension.
    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name.to_lowercase().as_str() {
            "table" | "txt" => Self::Table,
            "csv" => Self::Csv,
            "json" => Self::Json,
            "xlsx" => Self::Xlsx,
            "ics" => Self::Ics,
            "html" | "htm" => Self::Html,
            "frab" | "xml" => Self::Frab,
            "fet" => Self::Fet,
            "programme" | "program" => Self::Programme,
            _ => {
                return Err(Error::new(
                    name,
                    "there is no such format",
                    "choose table, csv, json, xlsx, ics, html, programme, frab or fet",
                ));
            }
        })
    }
}

impl Format {
    /// The format that a file's extension implies.
    ///
    /// # Errors
    ///
    /// Fails if the extension is none of the formats'.
    pub fn of_path(path: &Path) -> Result<Self, Error> {
        path.extension().and_then(|extension| extension.to_str()?.parse().ok()).ok_or_else(|| {
            Error::new(
                path.display().to_string(),
                "the extension names no format",
                "end the name in .txt, .csv, .json, .xlsx, .ics, .html, .xml or .fet, or give --format",
            )
        })
    }
}

impl Report {
    /// What someone who sees only the output in `format` still has to be told; `None` if all went well.
    #[doc(hidden)]
    pub fn remarks(&self, format: Format) -> Option<String> {
        text::remarks(self, format)
    }

    /// Each conflict in words.
    #[doc(hidden)]
    pub fn conflicts(&self) -> Vec<String> {
        let found = self.outcome().into_iter().flat_map(|outcome| &outcome.conflicts);
        found.map(|conflict| printable(&conflicts::conflict(&self.input, conflict)).into_owned()).collect()
    }

    /// Whether `format` can show this report. Spreadsheets and calendars need a plan, and calendars need dates.
    #[doc(hidden)]
    pub fn can_write(&self, format: Format) -> bool {
        check(self, format).is_ok()
    }

    /// As [`can_write`](Self::can_write), with the reason.
    ///
    /// # Errors
    ///
    /// Fails if the format cannot show this report.
    #[doc(hidden)]
    pub fn check_format(&self, format: Format) -> Result<(), Error> {
        check(self, format)
    }

    /// Writes the report.
    ///
    /// # Errors
    ///
    /// Fails if the format cannot show this report, or `writer` fails.
    pub fn write(&self, format: Format, writer: impl Write) -> Result<(), Error> {
        check(self, format)?;
        let mut writer = BufWriter::with_capacity(1 << 16, writer);
        write(self, format, &mut writer)?;
        Ok(writer.flush()?)
    }

    /// The JSON result without the lists that grow with the rows.
    ///
    /// # Errors
    ///
    /// Fails if `writer` fails.
    #[doc(hidden)]
    pub fn write_brief(&self, mut writer: impl Write) -> Result<(), Error> {
        Ok(json::write(self, &mut writer, false)?)
    }

    /// Writes the report to a file, which appears whole or not at all.
    ///
    /// # Errors
    ///
    /// Fails as [`write`](Self::write) does, or if the file is one of the inputs.
    pub fn save(&self, format: Format, path: &Path) -> Result<(), Error> {
        check(self, format)?;
        let is_json = self.request.original::<Schedule>().is_some_and(|schedule| schedule.is_json);
        if format == Format::Frab && path.extension().is_some_and(|own| own == if is_json { "xml" } else { "json" }) {
            let cure = format!("end the name in {}", if is_json { ".json, and give --format frab" } else { ".xml" });
            return Err(Error::new(
                path.display().to_string(),
                "a frab schedule is written as it was read, and else as XML",
                cure,
            ));
        }
        file::replace(path, self.input_files(), |file| {
            if file.is_terminal() { self.show(format, file) } else { self.write(format, file) }
        })
    }

    /// As [`write`](Self::write), for a terminal: characters that could steer it are spelled out.
    ///
    /// # Errors
    ///
    /// Fails as [`write`](Self::write) does.
    #[doc(hidden)]
    pub fn show(&self, format: Format, terminal: impl Write) -> Result<(), Error> {
        let (mut bytes, mut terminal) = (Vec::new(), BufWriter::new(terminal));
        self.write(format, &mut bytes)?;
        for line in String::from_utf8_lossy(&bytes).lines() {
            writeln!(terminal, "{}", printable(line))?;
        }
        Ok(terminal.flush()?)
    }
}

fn check(report: &Report, format: Format) -> Result<(), Error> {
    let refuse = |message: &str, cure: &str| Err(Error::new("the output", message, cure));
    let has_days = matches!(report.input.scale.kind, TimeKind::Dated | TimeKind::Weekly);
    match (format, report.conclusion()) {
        (Format::Table | Format::Json, _) => Ok(()),
        (_, Conclusion::Valid | Conclusion::Broken) => {
            refuse("--check gives a verdict, not a plan", "choose the format table or json")
        }
        (Format::Html, _)
            if report.input.len() * (report.input.table.headers.len() + PAGE_CELLS_PER_ROW) > MOST_PAGE_CELLS =>
        {
            refuse("there are too many rows for one page", "show a shorter time with --from and --to, or choose CSV")
        }
        (Format::Html, _) => Ok(()),
        (_, Conclusion::Impossible | Conclusion::NoPlanYet) => {
            refuse("there is no plan to write", "choose the format table, json or html to see why")
        }
        (Format::Ics, _) if !has_days && report.input.len() > 0 => refuse(
            "a calendar needs dates or weekdays, and these times have none",
            "give the table dates, or choose another format",
        ),
        (Format::Frab, _) if report.input.scale.kind != TimeKind::Dated || report.plan().is_empty() => {
            refuse("a frab schedule needs rows with dates", "give the times dates, or choose another format")
        }
        _ => Ok(()),
    }
}

fn write(report: &Report, format: Format, writer: &mut dyn Write) -> Result<(), Error> {
    match format {
        Format::Table => text::write(report, writer)?,
        Format::Csv => csv::write(report, writer)?,
        Format::Json => json::write(report, writer, true)?,
        Format::Xlsx => writer.write_all(&xlsx::workbook(report)?)?,
        Format::Ics => report.write_calendar(&report.request.hand_out(), writer)?,
        Format::Html => page::write(report, writer)?,
        Format::Programme => writer.write_all(report.programme(&report.request.hand_out())?.into_page().as_bytes())?,
        Format::Fet => writer.write_all(fet::text(report)?.as_bytes())?,
        Format::Frab => writer.write_all(frab::text(report)?.as_bytes())?,
    }
    Ok(())
}
