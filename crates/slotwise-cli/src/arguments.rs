//! The commands and their options. Help, completions and the manual page all come from here.

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use slotwise::Preference;
use slotwise_io::{Request, Source, Verb, list};
use std::path::PathBuf;

const AFTER_HELP: &str = "Examples:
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
        /// The number of like machines, or any for as many as are needed [default: 1]
        #[arg(long, value_name = "N", value_parser = machines)]
        machines: Option<Machines>,
        /// Jobs start at multiples of this, from midnight or from 0
        #[arg(long, value_name = "D")]
        step: Option<String>,
        /// Periods or sessions; a job starts with one and holds it to its end. Columns: start, end; day, name, week, resource
        #[arg(long, value_name = "FILE")]
        slots: Option<PathBuf>,
        /// The sheet of the slots' workbook, by name or number
        #[arg(long, value_name = "SHEET", help_heading = "Reading")]
        slots_sheet: Option<String>,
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
struct Goals(Vec<Preference>);

fn goals(text: &str) -> Result<Goals, String> {
    let goal = |name: &str| GOALS.into_iter().find(|goal| goal.name() == name.trim());
    let unknown = || format!("the possible values are {}", GOALS.map(Preference::name).join(", "));
    text.split(',').map(goal).collect::<Option<_>>().map(Goals).ok_or_else(unknown)
}

#[derive(Args)]
pub(crate) struct StockOptions {
    /// The stock. Columns: id; count, grade, size, features, opens, closes, days. Without it, assign finds the fewest like resources
    #[arg(long, value_name = "FILE")]
    resources: Option<PathBuf>,
    /// Groups of people and their parts. Columns: id; part-of, size
    #[arg(long, value_name = "FILE")]
    people: Option<PathBuf>,
    /// The duration of rows that give none, such as 45m
    #[arg(long, value_name = "D")]
    duration: Option<String>,
    /// The grades, lowest first; a higher one may serve a lower
    #[arg(long, value_name = "A,B")]
    grades: Vec<String>,
    /// Breaks, nights, repairs and busy times. Columns: start, end; resource, who
    #[arg(long, value_name = "FILE")]
    closed: Option<PathBuf>,
    /// A second table of closures, which hold as well
    #[arg(long, value_name = "FILE")]
    more_closed: Option<PathBuf>,
    /// The only times at which those named are free. The same columns, or an availability grid
    #[arg(long, value_name = "FILE")]
    open: Option<PathBuf>,
    /// Limits and wishes. Columns: measure; of, least, most, each, only, per, where, during, everyone, weight, name
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// The sheet of the rules' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    rules_sheet: Option<String>,
    /// The sheet of the stock's workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    resources_sheet: Option<String>,
    /// The sheet of the people's workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    people_sheet: Option<String>,
    /// The sheet of the closures' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    closed_sheet: Option<String>,
    /// The sheet of the open times' workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    open_sheet: Option<String>,
    /// Every row must be placed
    #[arg(long)]
    all: bool,
    /// Decide among plans of the best value, by each in turn: fewest-upgrades, fewest-resources, fewest-changes,
    /// least-delay, fewest-switches, preferred, least-penalty
    #[arg(long, value_name = "A,B", value_parser = goals)]
    prefer: Vec<Goals>,
    /// The rows that --previous placed must be placed; they may still move
    #[arg(long)]
    keep: bool,
    /// Rows that must be placed, and where. Columns: id; resource, start
    #[arg(long, value_name = "FILE")]
    pins: Option<PathBuf>,
    /// An earlier plan: stay near it, and list the changes
    #[arg(long, value_name = "PLAN")]
    previous: Option<PathBuf>,
    /// Rows that --previous began before this time stay as they are, and no other job starts earlier
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    now: Option<String>,
    /// Find the least extra stock, extension of deadlines or loosening of a rule that places everything
    #[arg(long)]
    remedies: bool,
    /// Give the search other random choices, and so perhaps another plan [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Show which worker finds each plan and bound, and when
    #[arg(long)]
    verbose: bool,
}

#[derive(Args)]
pub(crate) struct Common {
    /// The least time between two rows on a resource, or of a person; in split, between the venues
    #[arg(long, value_name = "D")]
    gap: Option<String>,
    /// This row must be placed; may be repeated
    #[arg(long, value_name = "ID")]
    require: Vec<String>,
    /// Further rows that must be placed, under the headers of the main table
    #[arg(long, value_name = "FILE")]
    add: Option<PathBuf>,
    /// A second table of rows, to be planned together with the first
    #[arg(long, value_name = "FILE")]
    more: Option<PathBuf>,
    /// Changes to the tables' cells. Columns: row, column, value; table, was, cancel
    #[arg(long, value_name = "FILE")]
    edits: Option<PathBuf>,
    /// For each row, find the best value if it must be placed
    #[arg(long)]
    what_if: bool,
    /// Solve nothing: list each rule that this plan breaks
    #[arg(long, value_name = "PLAN")]
    check: Option<PathBuf>,
    /// Then, or on Ctrl-C, give the best plan so far with its bound [default: 30s]
    #[arg(long, value_name = "D")]
    time_limit: Option<String>,

    /// Say which header is which column, such as start="Check in"; may be repeated
    #[arg(long, value_name = "NAME=HEADER", value_parser = column, help_heading = "Reading")]
    column: Vec<(String, String)>,
    /// Keep only some rows, such as Site=North,East or "Status!=Draft"; may be repeated
    #[arg(long = "where", value_name = "HEADER=VALUES", help_heading = "Reading")]
    conditions: Vec<String>,
    /// The unit of lengths that are bare numbers, such as min, or Length=min for one column; may be repeated
    #[arg(long, value_name = "[HEADER=]UNIT", help_heading = "Reading")]
    unit: Vec<String>,
    /// Pass over the rows of the main table that cannot be read, and say how many
    #[arg(long, help_heading = "Reading")]
    skip_faulty: bool,
    /// The sheet of a workbook, by name or number
    #[arg(long, help_heading = "Reading")]
    sheet: Option<String>,
    /// The sheet of the second table's workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = "Reading")]
    more_sheet: Option<String>,
    /// The encoding of text that is not UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,
    /// Whether 01/02/2027 has the day or the month first
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy"], ignore_case = true, help_heading = "Reading")]
    date_order: Option<String>,
    /// What stands before the fraction in a number such as 1,234
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"], ignore_case = true, help_heading = "Reading")]
    decimal_mark: Option<String>,
    /// The zone of times that name none, and of the result, such as Europe/Berlin
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Reading")]
    timezone: Option<String>,
    /// Pass over rows that end by this time; jobs without an earliest start begin then
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = "Reading")]
    from: Option<String>,
    /// Pass over rows that start from this time on; jobs without a deadline end by then; a date alone means the end of that day
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = "Reading")]
    to: Option<String>,

    /// Write only the rows of this person or resource
    #[arg(long = "for", value_name = "NAME", help_heading = "Writing")]
    only_for: Option<String>,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub(crate) struct Output {
    /// The form of the output [default: table, or by the extension of -o]
    #[arg(long, value_parser = ["table", "csv", "json", "xlsx", "ics", "html"], ignore_case = true)]
    pub format: Option<String>,
    /// Write to this file
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
}

fn grades(lists: &[String]) -> Vec<String> {
    let items = lists.iter().flat_map(|text| list::in_brackets(text).unwrap_or_else(|| text.split(',').collect()));
    items.map(str::to_owned).collect()
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (name, header) = text.split_once('=').ok_or("write it like start=\"Check in\"")?;
    Ok((name.trim().to_owned(), header.trim().to_owned()))
}

impl Command {
    /// The request of `assign`, `fit` or `split`. `open` turns each file's name into a source.
    pub fn request(self, open: &dyn Fn(PathBuf) -> Source) -> Option<(Request, Output)> {
        let (mut request, stock, common) = match self {
            Self::Assign { bookings, stock, common } => {
                (Request::new(Verb::Assign, open(bookings)), Some(stock), common)
            }
            Self::Fit { jobs, machines, step, slots, slots_sheet, stock, common } => {
                let mut request = Request::new(Verb::Fit, open(jobs));
                match machines {
                    Some(Machines::Count(count)) => request.machines = Some(count),
                    Some(Machines::Any) => request.any_machines = true,
                    None => {}
                }
                request.step = step;
                (request.slots, request.slots_sheet) = (slots.map(open), slots_sheet);
                (request, Some(stock), common)
            }
            Self::Split { events, one_handover, tradeoff, common } => {
                let mut request = Request::new(Verb::Split, open(events));
                (request.one_handover, request.tradeoff) = (one_handover, tradeoff);
                request.most_events = slotwise::split::MOST_EVENTS;
                (request, None, common)
            }
            _ => return None,
        };
        if let Some(stock) = stock {
            (request.resources_sheet, request.closed_sheet) = (stock.resources_sheet, stock.closed_sheet);
            (request.resources, request.closed) = (stock.resources.map(open), stock.closed.map(open));
            (request.open, request.open_sheet, request.previous) =
                (stock.open.map(open), stock.open_sheet, stock.previous.map(open));
            (request.pins, request.now) = (stock.pins.map(open), stock.now);
            (request.people, request.people_sheet) = (stock.people.map(open), stock.people_sheet);
            request.duration = stock.duration;
            request.more_closed = stock.more_closed.map(open);
            (request.rules, request.rules_sheet) = (stock.rules.map(open), stock.rules_sheet);
            (request.grades, request.all, request.remedies) = (grades(&stock.grades), stock.all, stock.remedies);
            request.seed = stock.seed.unwrap_or(0);
            request.verbose = stock.verbose;
            let mut goals = stock.prefer.last().map_or(Vec::new(), |last| last.0.clone()).into_iter();
            (request.prefer, request.then_prefer) = (goals.next(), goals.collect());
            (request.repeats_prefer, request.keep) = (stock.prefer.len() > 1, stock.keep);
        }
        (request.gap, request.require, request.what_if) = (common.gap, common.require, common.what_if);
        (request.check, request.time_limit) = (common.check.map(open), common.time_limit);
        (request.columns, request.sheet, request.encoding) = (common.column, common.sheet, common.encoding);
        (request.date_order, request.decimal_mark, request.timezone) =
            (common.date_order, common.decimal_mark, common.timezone);
        (request.from, request.to, request.conditions) = (common.from, common.to, common.conditions);
        (request.units, request.skip_faulty) = (common.unit, common.skip_faulty);
        (request.add, request.only_for) = (common.add.map(open), common.only_for);
        (request.more, request.more_sheet) = (common.more.map(open), common.more_sheet);
        request.edits = common.edits.map(open);
        Some((request, common.output))
    }
}
