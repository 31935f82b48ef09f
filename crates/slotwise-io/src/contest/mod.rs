//! The four classic problems in their judges' formats.

mod numbers;

use crate::{Error, Source};
use rayon::prelude::*;
use slotwise::{classic, split};

/// A classic problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contest {
    /// Printing Machine (AtCoder ABC325 D).
    Printing,
    /// Scenery (ICPC World Finals 2017 H).
    Scenery,
    /// Projectors (Codeforces 1250K).
    Projectors,
    /// NOI Carnival (NOI 2011).
    Carnival {
        /// Leaves out the first line, the best split with no event forced.
        forced_only: bool,
        /// Allows only one handover between the venues.
        one_handover: bool,
    },
}

/// What is wrong, at which word of the input.
struct Fault {
    word: usize,
    message: String,
    cure: &'static str,
}

impl Fault {
    fn new(word: usize, message: impl ToString, cure: &'static str) -> Self {
        Self { word, message: message.to_string(), cure }
    }

    fn refused(error: slotwise::Error) -> Self {
        Self::new(0, error, "solve a smaller case")
    }
}

/// The numbers not yet read.
struct Input<'a> {
    rest: &'a mut [i64],
    read: usize,
}

impl<'a> Input<'a> {
    fn count(&mut self, what: &str) -> Result<usize, Fault> {
        let Some(&mut number) = self.rest.split_off_first_mut() else {
            return Err(Fault::new(self.read, format!("the input ends before {what}"), "add the missing numbers"));
        };
        self.read += 1;
        usize::try_from(number).map_err(|_| Fault::new(self.read - 1, format!("{what} is negative"), "write 0 or more"))
    }

    /// Reads pairs and turns each into a span, or says why it is none.
    fn spans(
        &mut self,
        count: usize,
        end: impl Fn(i64, i64) -> Result<i64, &'static str>,
    ) -> Result<&'a [[i64; 2]], Fault> {
        let present = self.rest.len() / 2;
        let Some(numbers) = self.rest.split_off_mut(..count.saturating_mul(2)) else {
            let message = format!("{count} rows are declared, but the input ends after {present}");
            return Err(Fault::new(usize::MAX, message, "add the missing rows or correct the count"));
        };
        let pairs = numbers.as_chunks_mut().0;
        for (index, [start, second]) in pairs.iter_mut().enumerate() {
            *second =
                end(*start, *second).map_err(|why| Fault::new(self.read + 2 * index + 1, why, "correct this row"))?;
        }
        self.read += 2 * count;
        Ok(pairs)
    }

    fn finish(&self) -> Result<(), Fault> {
        match self.rest {
            [] => Ok(()),
            _ => Err(Fault::new(self.read, "there are more numbers than declared", "remove them or correct the count")),
        }
    }
}

/// A long answer is written in pieces, on all cores.
const NUMBERS_IN_A_PIECE: usize = 1 << 15;

const BACKWARDS: &str = "the end is before the start";
const EMPTY: &str = "the end is not after the start";
const TOO_LATE: &str = "the end lies beyond the 64-bit range";

impl Contest {
    /// Reads a judge's input and returns the judge's output. Empty input counts as a problem with no rows.
    ///
    /// # Errors
    ///
    /// Fails, naming the line, if the input is unreadable, truncated, not numeric or has an end before its start.
    pub fn solve(self, source: &Source) -> Result<Vec<u8>, Error> {
        let bytes = source.bytes(None)?;
        // PowerShell writes redirected output as UTF-16, with a mark.
        let marked = encoding_rs::Encoding::for_bom(&bytes).map(|(encoding, _)| encoding.decode(&bytes).0);
        let text = marked.as_ref().map_or(&bytes[..], |text| text.as_bytes());
        let error_at =
            |offset: usize, message: &str, cure: &str| Error::in_text(source.name(), text, offset, message, cure);
        let mut numbers = numbers::parse(text)
            .map_err(|offset| error_at(offset, "this is not a 64-bit whole number", "write digits only"))?;
        if numbers.is_empty() {
            numbers = if self == Self::Scenery { vec![0, 1] } else { vec![0] };
        }
        let input = Input { rest: &mut numbers, read: 0 };
        match self {
            Self::Printing => printing(input),
            Self::Scenery => scenery(input),
            Self::Projectors => projectors(input),
            Self::Carnival { forced_only, one_handover } => carnival(input, forced_only, one_handover),
        }
        .map_err(|fault| error_at(numbers::offset_of_word(text, fault.word), &fault.message, fault.cure))
    }
}

fn push(output: &mut Vec<u8>, number: impl itoa::Integer, separator: u8) {
    output.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    output.push(separator);
}

fn printing(mut input: Input) -> Result<Vec<u8>, Fault> {
    let count = input.count("the number of products")?;
    let windows = input.spans(count, |enters, stays| match stays {
        ..0 => Err(BACKWARDS),
        _ => enters.checked_add(stays).and_then(|last| last.checked_add(1)).ok_or(TOO_LATE),
    })?;
    input.finish()?;
    Ok(format!("{}\n", classic::most_unit_jobs(windows).map_err(Fault::refused)?).into_bytes())
}

fn scenery(mut input: Input) -> Result<Vec<u8>, Fault> {
    let (count, length) = (input.count("the number of photographs")?, input.count("the time for a photograph")?);
    if length == 0 {
        return Err(Fault::new(1, "the time for a photograph is 0", "write 1 or more"));
    }
    let windows = input.spans(count, |start, end| if end < start { Err(BACKWARDS) } else { Ok(end) })?;
    input.finish()?;
    Ok(if classic::equal_jobs_fit(windows, length as i64).map_err(Fault::refused)? { "yes\n" } else { "no\n" }.into())
}

fn projectors(mut input: Input) -> Result<Vec<u8>, Fault> {
    let mut cases = Vec::new();
    for _ in 0..input.count("the number of cases")? {
        let (lectures, seminars) = (input.count("the number of lectures")?, input.count("the number of seminars")?);
        let stock = (input.count("the number of HD projectors")?, input.count("the number of ordinary projectors")?);
        let spans = input
            .spans(lectures.saturating_add(seminars), |start, end| if end > start { Ok(end) } else { Err(EMPTY) })?;
        cases.push((spans, lectures, stock));
    }
    input.finish()?;
    let answers = cases.into_par_iter().map(|(spans, lectures, (hd, ordinary))| {
        let Some(plan) = classic::assign_two_grades(spans, lectures, hd, ordinary)? else {
            return Ok(vec![b"NO\n".to_vec()]);
        };
        let write = |projectors: &[usize]| {
            let mut piece = Vec::with_capacity(4 * projectors.len());
            projectors.iter().for_each(|projector| push(&mut piece, projector + 1, b' '));
            piece
        };
        let mut pieces = vec![b"YES\n".to_vec()];
        pieces.par_extend(plan.par_chunks(NUMBERS_IN_A_PIECE).map(write));
        pieces.last_mut().and_then(|last| last.pop_if(|byte| *byte == b' '));
        pieces.push(b"\n".to_vec());
        Ok(pieces)
    });
    let answers = answers.collect::<Result<Vec<_>, _>>().map_err(Fault::refused)?;
    Ok(answers.into_iter().flatten().collect::<Vec<_>>().concat())
}

fn carnival(mut input: Input, forced_only: bool, one_handover: bool) -> Result<Vec<u8>, Fault> {
    let count = input.count("the number of events")?;
    let spans = input.spans(
        count,
        |start, length| if length > 0 { start.checked_add(length).ok_or(TOO_LATE) } else { Err(EMPTY) },
    )?;
    input.finish()?;
    let mut problem = split::Problem::new(spans.iter().map(|&[start, end]| split::Event::new(start, end)).collect());
    problem.one_handover = one_handover;
    let mut options = split::Options::default();
    options.what_if = true;
    let outcome = split::solve(&problem, &options).map_err(Fault::refused)?;
    let mut output = Vec::new();
    let best = (!forced_only).then_some(outcome.value);
    best.into_iter()
        .chain(outcome.what_if.iter().filter_map(|forced| forced.value))
        .for_each(|value| push(&mut output, value, b'\n'));
    Ok(output)
}
