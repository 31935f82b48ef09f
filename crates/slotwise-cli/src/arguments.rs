//! The commands and their options. Help, completions and the manual page all come from here.

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use slotwise::Preference;
use std::path::PathBuf;

const AFTER_HELP: &str = "Examples:
  slotwise plan lessons.xlsx -o plan.html
  slotwise new school -o school.xlsx
  slotwise serve
  slotwise assign bookings.csv --resources rooms.csv --grades standard,superior
  slotwise fit talks.xlsx --machines 2 --gap 10m -o plan.html
  slotwise split events.ics --what-if

Exit status:
  0  a plan was written, even with rows left out
  1  proved impossible, or --check found a broken rule
  2  bad input or usage
  3  the time limit came before any plan that places the required rows";

/// An exact scheduler: the best possible plan, or the reason why something does not fit.
#[derive(Parser)]
#[command(name = "slotwise", bin_name = "slotwise", version, args_override_self = true, after_help = AFTER_HELP, max_term_width = 110)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Find out what your files are about, and plan it
    #[command(after_help = "Example:\n  slotwise plan lessons.csv periods.csv rooms.csv -o plan.xlsx")]
    Plan {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        starts: StartOptions,
        #[command(flatten)]
        stock: StockOptions,
        #[command(flatten)]
        common: Common,
    },
    /// Write a workbook to fill in, with a few made-up rows and a note on each column
    #[command(after_help = "Example:\n  slotwise new school -o school.xlsx")]
    New {
        /// What is to be planned
        #[arg(value_parser = trades(), ignore_case = true)]
        trade: String,
        /// The workbook to write [default: TRADE.xlsx]
        #[arg(short = 'o', long = "output", value_name = "FILE")]
        path: Option<PathBuf>,
    },
    /// Write the ordinary tables that your files stand for, and the usual wishes, as a workbook to edit
    #[command(after_help = "Example:\n  slotwise import schedule.xml -o tables.xlsx")]
    Import {
        #[command(flatten)]
        files: Files,
        /// The encoding of text that is not UTF-8, such as windows-1252
        #[arg(long, value_name = "NAME")]
        encoding: Option<String>,
        /// Say which header is which column, such as Teacher="Taught by"; may be repeated
        #[arg(long, value_name = "NAME=HEADER", value_parser = column)]
        column: Vec<(String, String)>,
        /// The workbook to write
        #[arg(short = 'o', long = "output", value_name = "FILE")]
        path: PathBuf,
    },
    /// Give each booking, at its fixed time, a resource that suits it
    #[command(
        after_help = "Example:\n  slotwise assign bookings.csv --resources rooms.csv --grades standard,superior -o plan.xlsx"
    )]
    Assign {
        /// Columns: start, end (or duration); id, grade, size, needs, resource, locked, value, required, before, after, who,
        /// series, quantity, group, preferred, repeat, together, order
        #[arg(default_value = "-", hide_default_value = true, value_hint = ValueHint::FilePath)]
        bookings: PathBuf,
        #[command(flatten)]
        stock: StockOptions,
        #[command(flatten)]
        common: Common,
    },
    /// Give each job a start and a machine within its time window
    #[command(after_help = "Example:\n  slotwise fit talks.csv --duration 30m --machines 2 --gap 10m -o plan.ics")]
    Fit {
        /// Columns: duration, earliest, deadline, id, resource, locked, value, required, before, after, who, series, quantity,
        /// target, group, preferred, preferred-time, repeat, together, slots, follows, order
        #[arg(default_value = "-", hide_default_value = true, value_hint = ValueHint::FilePath)]
        jobs: PathBuf,
        #[command(flatten)]
        starts: StartOptions,
        #[command(flatten)]
        stock: StockOptions,
        #[command(flatten)]
        common: Common,
    },
    /// Share events between two venues that never run at once, making the smaller programme as large as possible
    #[command(after_help = "Example:\n  slotwise split events.csv --require keynote --what-if")]
    Split {
        /// Columns: start, end (or duration); id, required
        #[arg(default_value = "-", hide_default_value = true, value_hint = ValueHint::FilePath)]
        events: PathBuf,
        /// One venue finishes before the other begins
        #[arg(long)]
        one_handover: bool,
        /// List every unbeaten pair of programme sizes
        #[arg(long)]
        tradeoff: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Open a page on which to plan by hand, and answer other programs over HTTP
    #[command(after_help = "Example:\n  slotwise serve --port 0 --no-browser")]
    Serve {
        /// The port on 127.0.0.1; 0 takes a free one [default: 7568, or a free one if that is taken]
        #[arg(long, value_name = "N")]
        port: Option<u16>,
        /// Only print the address
        #[arg(long)]
        no_browser: bool,
    },
    /// Solve a classic problem in its judge's format
    #[command(after_help = "Example:\n  slotwise contest scenery photographs.in")]
    Contest {
        /// The problem
        problem: Classic,
        /// The input [default: standard input]
        #[arg(default_value = "-", hide_default_value = true, value_hint = ValueHint::FilePath)]
        file: PathBuf,
        /// For carnival: print only the line for each event
        #[arg(long)]
        forced_only: bool,
        /// For carnival: one venue finishes before the other begins
        #[arg(long)]
        one_handover: bool,
    },
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  slotwise completions bash > ~/.local/share/bash-completion/completions/slotwise"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  slotwise manual | man -l -")]
    Manual,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Classic {
    Printing,
    Scenery,
    Projectors,
    Carnival,
}

const GOALS: [Preference; 7] = [
    Preference::FewestUpgrades,
    Preference::FewestResources,
    Preference::FewestChanges,
    Preference::LeastDelay,
    Preference::FewestSwitches,
    Preference::Preferred,
    Preference::LeastPenalty,
];

#[derive(Clone, Copy)]
pub(crate) enum Machines {
    Any,
    Count(usize),
}

fn machines(text: &str) -> Result<Machines, &'static str> {
    if text.eq_ignore_ascii_case("any") {
        Ok(Machines::Any)
    } else {
        text.parse().map(Machines::Count).map_err(|_| "give a whole number, or any")
    }
}

/// The goals of one `--prefer`.
#[derive(Clone)]
pub(crate) struct Goals(pub Vec<Preference>);

fn goals(text: &str) -> Result<Goals, String> {
    let goal = |name: &str| GOALS.into_iter().find(|goal| goal.name() == name.trim());
    let unknown = || format!("the possible values are {}", GOALS.map(Preference::name).join(", "));
    text.split(',').map(goal).collect::<Option<_>>().map(Goals).ok_or_else(unknown)
}

fn trades() -> PossibleValuesParser {
    PossibleValuesParser::new(slotwise_io::trade_names())
}

#[derive(Args, Clone)]
pub(crate) struct Files {
    /// Workbooks, CSV files, calendars, FET files, frab schedules, zip files or folders, in any order
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// What is being planned, if the files do not tell
    #[arg(long = "as", value_name = "TRADE", value_parser = trades(), ignore_case = true)]
    pub trade: Option<String>,
}

#[derive(Args)]
pub(crate) struct StartOptions {
    /// The number of like machines, or any for as many as are needed [default: 1]
    #[arg(long, value_name = "N", value_parser = machines)]
    pub machines: Option<Machines>,
    /// Jobs start at multiples of this, from midnight or from 0
    #[arg(long, value_name = "D")]
    pub step: Option<String>,
    /// Periods or sessions; a job starts with one and holds it to its end. Columns: start, end; day, name, week, resource
    #[arg(long, value_name = "FILE")]
    pub slots: Option<PathBuf>,
    /// The sheet of the slots' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub slots_sheet: Option<String>,
}

#[derive(Args)]
pub(crate) struct StockOptions {
    /// The stock. Columns: id; count, grade, size, features, opens, closes, days. Without it, assign finds the fewest like resources
    #[arg(long, value_name = "FILE")]
    pub resources: Option<PathBuf>,
    /// Groups of people and their parts. Columns: id; part-of, size
    #[arg(long, value_name = "FILE")]
    pub people: Option<PathBuf>,
    /// The duration of rows that give none, such as 45m
    #[arg(long, value_name = "D")]
    pub duration: Option<String>,
    /// The grades, lowest first; a higher one may serve a lower
    #[arg(long, value_name = "A,B")]
    pub grades: Vec<String>,
    /// Breaks, nights, repairs and busy times. Columns: start, end; resource, who. May be repeated
    #[arg(long, value_name = "FILE")]
    pub closed: Vec<PathBuf>,
    /// A second table of closures, which hold as well
    #[arg(long, value_name = "FILE")]
    pub more_closed: Option<PathBuf>,
    /// The only times at which those named are free. The same columns, or an availability grid. May be repeated
    #[arg(long, value_name = "FILE")]
    pub open: Vec<PathBuf>,
    /// Limits and wishes. Columns: measure; of, least, most, each, only, per, where, during, everyone, weight, name. May be repeated
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// The sheet of the rules' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub rules_sheet: Option<String>,
    /// The sheet of the stock's workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub resources_sheet: Option<String>,
    /// The sheet of the people's workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub people_sheet: Option<String>,
    /// The sheet of the closures' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub closed_sheet: Option<String>,
    /// The sheet of the open times' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub open_sheet: Option<String>,
    /// Every row must be placed
    #[arg(long)]
    pub all: bool,
    /// Decide among plans of the best value, by each in turn: fewest-upgrades, fewest-resources, fewest-changes,
    /// least-delay, fewest-switches, preferred, least-penalty
    #[arg(long, value_name = "A,B", value_parser = goals)]
    pub prefer: Vec<Goals>,
    /// The rows that --previous placed must be placed; they may still move
    #[arg(long)]
    pub keep: bool,
    /// Rows that must be placed, and where. Columns: id; resource, start
    #[arg(long, value_name = "FILE")]
    pub pins: Option<PathBuf>,
    /// An earlier plan: stay near it, and list the changes
    #[arg(long, value_name = "PLAN")]
    pub previous: Option<PathBuf>,
    /// Rows that --previous began before this time stay as they are, and no other job starts earlier
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub now: Option<String>,
    /// Let this row give way: one that has begun may move, and one that is added or required may be left out; may be repeated
    #[arg(long, value_name = "ID")]
    pub release: Vec<String>,
    /// Find the least extra stock, extension of deadlines or loosening of a rule that places everything
    #[arg(long)]
    pub remedies: bool,
    /// Give the search other random choices, and so perhaps another plan [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Args)]
pub(crate) struct Common {
    /// The least time between two rows on a resource, or of a person; in split, between the venues
    #[arg(long, value_name = "D")]
    pub gap: Option<String>,
    /// This row must be placed; may be repeated
    #[arg(long, value_name = "ID")]
    pub require: Vec<String>,
    /// Further rows that must be placed, under the headers of the main table
    #[arg(long, value_name = "FILE")]
    pub add: Option<PathBuf>,
    /// A second table of rows, to be planned together with the first
    #[arg(long, value_name = "FILE")]
    pub more: Option<PathBuf>,
    /// Changes to the tables' cells. Columns: row, column, value; table, was, cancel
    #[arg(long, value_name = "FILE")]
    pub edits: Option<PathBuf>,
    /// Give a table an empty column for --edits to fill, such as Teacher or resources.Seats; may be repeated
    #[arg(long, value_name = "[TABLE.]HEADER")]
    pub new_column: Vec<String>,
    /// Pass over this row, or this one day or repeat of a row, such as maths/3; may be repeated
    #[arg(long, value_name = "ID")]
    pub cancel: Vec<String>,
    /// For each row, find the best value if it must be placed
    #[arg(long)]
    pub what_if: bool,
    /// Solve nothing: list each rule that this plan breaks
    #[arg(long, value_name = "PLAN")]
    pub check: Option<PathBuf>,
    /// Then, or on Ctrl-C, give the best plan so far with its bound [default: 30s]
    #[arg(long, value_name = "D")]
    pub time_limit: Option<String>,

    /// Show every note on how the files were read, and which worker finds each plan and bound
    #[arg(long)]
    pub verbose: bool,

    /// Say which header is which column, such as start="Check in"; may be repeated
    #[arg(long, value_name = "NAME=HEADER", value_parser = column, help_heading = "Reading")]
    pub column: Vec<(String, String)>,
    /// Keep only some rows, such as Site=North,East or "Status!=Draft"; may be repeated
    #[arg(long = "where", value_name = "HEADER=VALUES", help_heading = "Reading")]
    pub conditions: Vec<String>,
    /// The unit of lengths that are bare numbers, such as min, or Length=min for one column; may be repeated
    #[arg(long, value_name = "[HEADER=]UNIT", help_heading = "Reading")]
    pub unit: Vec<String>,
    /// This column does not matter for the plan: carry it through without a warning; may be repeated
    #[arg(long, value_name = "HEADER", help_heading = "Reading")]
    pub carry: Vec<String>,
    /// Pass over the rows of the main table that cannot be read, and say how many
    #[arg(long, help_heading = "Reading")]
    pub skip_faulty: bool,
    /// The sheet of a workbook, by name or number
    #[arg(long, help_heading = "Reading")]
    pub sheet: Option<String>,
    /// The sheet of the second table's workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    pub more_sheet: Option<String>,
    /// The encoding of text that is not UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    pub encoding: Option<String>,
    /// Whether 01/02/2027 has the day or the month first
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy"], ignore_case = true, help_heading = "Reading")]
    pub date_order: Option<String>,
    /// What stands before the fraction in a number such as 1,234
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"], ignore_case = true, help_heading = "Reading")]
    pub decimal_mark: Option<String>,
    /// The zone of times that name none, and of the result, such as Europe/Berlin
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Reading")]
    pub timezone: Option<String>,
    /// Pass over rows that end by this time; jobs without an earliest start begin then
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = "Reading")]
    pub from: Option<String>,
    /// Pass over rows that start from this time on; jobs without a deadline end by then; a date alone means the end of that day
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = "Reading")]
    pub to: Option<String>,

    /// Write only the rows of this person or resource
    #[arg(long = "for", value_name = "NAME", help_heading = "Writing")]
    pub only_for: Option<String>,
    /// The title of a programme, a calendar or a timeline
    #[arg(long, value_name = "TEXT", help_heading = "Writing")]
    pub title: Option<String>,
    /// What those call a row, with headers in braces: "{Home} v {Away}"
    #[arg(long, value_name = "TEXT", help_heading = "Writing")]
    pub label: Option<String>,
    /// Rows that agree in this column get one colour
    #[arg(long, value_name = "HEADER", alias = "color", help_heading = "Writing")]
    pub colour: Option<String>,
    /// What gets a sheet of a programme: each value of a header, each person, resource or day; or list
    #[arg(long, value_name = "WHAT", help_heading = "Writing")]
    pub sheets: Option<String>,
    /// The first and the last day of a weekly plan's calendars, such as 2027-09-06..2027-12-17
    #[arg(long, value_name = "FROM..TO", help_heading = "Writing")]
    pub term: Option<String>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub(crate) struct Output {
    /// The form of the output [default: table, or by the extension of -o]
    #[arg(long, value_parser = ["table", "csv", "json", "xlsx", "ics", "html", "programme", "frab", "fet"], ignore_case = true)]
    pub format: Option<String>,
    /// Write to this file
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (name, header) = text.split_once('=').ok_or("write it like start=\"Check in\"")?;
    Ok((name.trim().to_owned(), header.trim().to_owned()))
}
