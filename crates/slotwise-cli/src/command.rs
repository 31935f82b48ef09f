//! Runs a command line: what it writes, and its exit status.

use crate::arguments::{Arguments, Classic, Command, Output};
use crate::{progress, serve};
use clap::builder::styling::{AnsiColor, Style};
use clap::{CommandFactory, Parser};
use slotwise_io::{Conclusion, Contest, Error, Format, Report, Request, Source, replace_file, template};
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

const BAD_INPUT: u8 = 2;

/// Runs the command and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let result = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => run(arguments.command),
        Err(usage) => Ok(usage.print().map_or(0, |()| usage.exit_code() as u8)),
    };
    result.unwrap_or_else(|error| {
        tell(
            error
                .to_string()
                .lines()
                .map(|line| if line.starts_with([' ', '…']) { line.to_owned() } else { format!("error: {line}") }),
        );
        if error.io_kind() == Some(io::ErrorKind::Interrupted) { progress::INTERRUPTED } else { BAD_INPUT }
    })
}

/// Writes lines to standard error. If nobody reads it, there is nobody to tell that either.
pub(crate) fn tell(lines: impl IntoIterator<Item = String>) {
    let _ = lines.into_iter().try_for_each(|line| writeln!(io::stderr(), "{line}"));
}

/// A reader that has seen enough, such as `head`, is no error.
fn unless_pipe_closed(result: Result<(), Error>) -> Result<(), Error> {
    result.or_else(|error| if error.io_kind() == Some(io::ErrorKind::BrokenPipe) { Ok(()) } else { Err(error) })
}

fn usage_error(message: &str) -> u8 {
    tell([format!("error: {message}")]);
    BAD_INPUT
}

/// With this thread as one of the workers, parallel steps begin without waking another.
fn join_the_workers() {
    // It fails only if the pool exists already, which is as good.
    let _ = rayon::ThreadPoolBuilder::new().use_current_thread().build_global();
}

fn run(command: Command) -> Result<u8, Error> {
    let mut text = Vec::new();
    match command {
        Command::Contest { problem, file, forced_only, one_handover } => {
            let contest = match problem {
                Classic::Carnival => Contest::Carnival { forced_only, one_handover },
                _ if forced_only || one_handover => {
                    return Ok(usage_error("--forced-only and --one-handover are for carnival only"));
                }
                Classic::Printing => Contest::Printing,
                Classic::Scenery => Contest::Scenery,
                Classic::Projectors => Contest::Projectors,
            };
            // Starting threads takes longer than a small case does.
            let input = if file == Path::new("-") { Path::new("/dev/stdin") } else { &file };
            if input.metadata().is_ok_and(|input| input.len() > 1 << 18) {
                join_the_workers();
            }
            text = contest.solve(&Source::from_path(file))?;
        }
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Arguments::command(), "slotwise", &mut text)
        }
        Command::Serve { port, no_browser } => {
            return Ok(serve::run(port, !no_browser).map_or_else(|message| usage_error(&message), |()| 0));
        }
        Command::Manual => manual(&mut text)?,
        Command::New { trade, path } => return new(&trade, path),
        Command::Import { files, encoding, column, path } => {
            let Some(mut request) = files.request(&open) else { return Ok(BAD_INPUT) };
            (request.encoding, request.columns) = (encoding, column);
            return import(&request, &path);
        }
        verb => {
            return verb
                .request(&open)
                .map_or_else(|why| Ok(usage_error(&why)), |(request, output)| plan(&request, output));
        }
    }
    unless_pipe_closed(io::stdout().write_all(&text).map_err(Error::from)).map(|()| 0)
}

fn save_workbook(bytes: &[u8], path: &Path, inputs: &[PathBuf]) -> Result<u8, Error> {
    if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("xlsx")) {
        return Ok(usage_error("these tables are written as a workbook\n  help: end the name after -o in .xlsx"));
    }
    replace_file(path, inputs, |file| Ok(file.write_all(bytes)?)).map(|()| 0)
}

/// A template never replaces a file, which may by now hold somebody's work.
fn new(trade: &str, path: Option<PathBuf>) -> Result<u8, Error> {
    let path = path.unwrap_or_else(|| format!("{}.xlsx", trade.to_lowercase()).into());
    if path.exists() {
        return Ok(usage_error(&format!(
            "{} is there already\n  help: remove it, or give another name with -o",
            path.display()
        )));
    }
    let status = save_workbook(&template(trade)?, &path, &[])?;
    tell((status == 0).then(|| format!("Fill in {0}, and then run: slotwise plan {0}", path.display())));
    Ok(status)
}

fn import(request: &Request, path: &Path) -> Result<u8, Error> {
    request.check_destination(path)?;
    let (workbook, remarks) = request.import()?;
    tell(remarks);
    save_workbook(&workbook, path, &request.input_files())
}

/// A table that is being typed is read at once, while Ctrl-C still just ends the program.
fn open(path: PathBuf) -> Source {
    if path != Path::new("-") || !io::stdin().is_terminal() {
        return Source::from_path(path);
    }
    let keys = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };
    tell([format!("No file is named, so type or paste the table and end it with {keys}. --help shows the options.")]);
    io::read_to_string(io::stdin())
        .map_or_else(|_| Source::from_path(path), |text| Source::from_bytes("standard input", text))
}

/// One page with the options of every command.
fn manual(page: &mut Vec<u8>) -> io::Result<()> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(page)?;
    whole.render_name_section(page)?;
    whole.render_synopsis_section(page)?;
    for subcommand in command.get_subcommands() {
        let (part, mut section) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        part.render_synopsis_section(&mut section)?;
        part.render_description_section(&mut section)?;
        part.render_options_section(&mut section)?;
        writeln!(page, ".SH {}", subcommand.get_name().to_uppercase())?;
        page.extend(String::from_utf8_lossy(&section).replace(".SH ", ".SS ").bytes());
    }
    whole.render_extra_section(page)
}

fn warn(report: &Report) {
    let is_coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let style = if is_coloured { AnsiColor::Yellow.on_default().bold() } else { Style::new() };
    tell(report.warnings().into_iter().map(|warning| format!("{style}warning:{style:#} {warning}")));
}

fn plan(request: &Request, Output { format, path }: Output) -> Result<u8, Error> {
    let path = path.filter(|path| path != Path::new("-"));
    let format = match (format, &path) {
        (Some(name), _) => name.parse()?,
        (None, Some(path)) => Format::of_path(path)?,
        (None, None) => Format::Table,
    };
    if format == Format::Xlsx && path.is_none() && io::stdout().is_terminal() {
        return Ok(usage_error("a workbook cannot be shown on a terminal; write it to a file with -o plan.xlsx"));
    }
    if let Some(path) = &path {
        request.check_destination(path)?;
    }
    join_the_workers();
    let interrupt = progress::Interrupt::listen();
    let report = progress::run(request, &interrupt)?;
    if path.as_ref().is_none_or(|path| path.metadata().is_ok_and(|existing| !existing.is_file())) {
        interrupt.end_at_once();
    }
    let notes = if request.verbose { report.notes() } else { report.notable_notes() };
    tell(notes.into_iter().map(|note| format!("note: {note}")));
    let is_on_screen = format == Format::Table && path.is_none() && io::stdout().is_terminal();
    if !is_on_screen {
        warn(&report);
    }
    let status = match report.conclusion() {
        Conclusion::Impossible | Conclusion::Broken => 1,
        Conclusion::NoPlanYet => 3,
        _ => 0,
    };
    let has_no_plan = matches!(report.conclusion(), Conclusion::Impossible | Conclusion::NoPlanYet);
    if report.can_write(format) || !has_no_plan {
        unless_pipe_closed(match &path {
            Some(path) => report.save(format, path),
            None if io::stdout().is_terminal() => report.show(format, io::stdout().lock()),
            None => report.write(format, io::stdout().lock()),
        })?;
    }
    // A long plan would push them off the screen.
    if is_on_screen {
        warn(&report);
    }
    let confirmation = || (path.is_some() && io::stderr().is_terminal()).then(|| report.summary());
    tell(report.remarks(format).or_else(confirmation).filter(|_| !is_on_screen));
    // The process is about to end; freeing millions of rows one by one would only delay that.
    std::mem::forget(report);
    Ok(status)
}
