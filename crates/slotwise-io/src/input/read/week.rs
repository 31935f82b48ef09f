//! Lays a weekly timetable out on a line. The week is a circle, so it is cut where no row holds a resource.
//!
//! The best cut leaves each job whole. Failing that, it keeps together at least the windows that meet, through which
//! a job may run without a break.

use crate::Error;
use slotwise::assign::Booking;
use slotwise::{Span, Time, Wishes, fit};

/// What the cut had to part.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parted {
    Nothing,
    /// Some job has windows at both ends of the line, so its delay depends on where that begins.
    Jobs,
    /// Some job may be unable to run from one of its windows into the next.
    WindowsThatMeet,
}

pub(crate) struct Cut {
    /// When the line begins.
    pub at: Time,
    pub parted: Parted,
}

/// Rows that move into the next week together or not at all, and when they hold their resources.
struct Stretch {
    held: Span,
    rows: Vec<usize>,
}

/// Moves the rows that begin before the cut into the next week. For jobs, the bookings are their windows, and `job_of`
/// gives the job of each.
pub(crate) fn unroll(
    bookings: &mut [Booking],
    job_of: Option<&[u32]>,
    gap: Time,
    week: Time,
    table: &str,
) -> Result<Cut, Error> {
    let singles: Vec<Vec<usize>> = (0..bookings.len()).map(|row| vec![row]).collect();
    if let Some(job_of) = job_of {
        let (mut joined, mut jobs) = (bookings.to_vec(), Vec::<Vec<usize>>::new());
        for (row, &job) in job_of.iter().enumerate() {
            jobs.resize_with(jobs.len().max(job as usize + 1), Vec::new);
            jobs[job as usize].push(row);
        }
        for rows in &mut jobs {
            join_across_sunday(&mut joined, rows, week);
        }
        let runs = jobs.iter().flat_map(|rows| runs(&joined, rows)).collect();
        for (together, parted) in [(jobs, Parted::Nothing), (runs, Parted::Jobs)] {
            if let Some(at) = cut(&mut joined, together, gap, week) {
                bookings.clone_from_slice(&joined);
                return Ok(Cut { at, parted });
            }
        }
    }
    let parted = if job_of.is_some() { Parted::WindowsThatMeet } else { Parted::Nothing };
    let message = "at every moment of the week some row is under way, so the week has no place to begin";
    let at = cut(bookings, singles, gap, week);
    at.map(|at| Cut { at, parted }).ok_or_else(|| Error::new(table, message, "give the rows dates instead of weekdays"))
}

fn move_on(booking: &mut Booking, by: Time) {
    (booking.start, booking.end) = (booking.start + by, booking.end + by);
}

/// The windows of one job, which must be in order, in sets that meet.
fn runs(windows: &[Booking], rows: &[usize]) -> Vec<Vec<usize>> {
    let mut until = Time::MIN;
    let meets = |&earlier: &usize, &next: &usize| {
        until = until.max(windows[earlier].end);
        windows[next].start <= until
    };
    rows.chunk_by(meets).map(<[usize]>::to_vec).collect()
}

/// Puts a job's windows in order, with those of Monday after those of Sunday if they meet.
fn join_across_sunday(windows: &mut [Booking], rows: &mut [usize], week: Time) {
    rows.sort_by_key(|&row| windows[row].start);
    let last_end = rows.iter().map(|&row| windows[row].end).max().unwrap_or(0);
    let runs = runs(windows, rows);
    let mut moved = 0;
    for run in &runs[..runs.len() - 1] {
        if windows[run[0]].start + week > last_end {
            break;
        }
        for &row in run {
            move_on(&mut windows[row], week);
        }
        moved += run.len();
    }
    rows.rotate_left(moved);
}

/// Cuts the week at the first time that parts none of the sets of rows, if there is one.
fn cut(bookings: &mut [Booking], together: Vec<Vec<usize>>, gap: Time, week: Time) -> Option<Time> {
    let stretch = |rows: Vec<usize>| {
        let own = || rows.iter().map(|&row| &bookings[row]);
        let start = own().map(|booking| booking.start.saturating_sub(booking.before)).min()?;
        let end = own().map(|booking| booking.end.saturating_add(booking.after).saturating_add(gap)).max()?;
        Some(Stretch { held: Span { start, end }, rows })
    };
    let mut stretches: Vec<Stretch> = together.into_iter().filter_map(stretch).collect();
    stretches.sort_by_key(|stretch| stretch.held);
    let Some(last_end) = stretches.iter().map(|stretch| stretch.held.end).max() else { return Some(0) };

    let mut taken_until = last_end.saturating_sub(week);
    for (index, stretch) in stretches.iter().enumerate() {
        if taken_until <= stretch.held.start {
            for &row in stretches[..index].iter().flat_map(|earlier| &earlier.rows) {
                move_on(&mut bookings[row], week);
            }
            return Some(stretch.held.start);
        }
        taken_until = taken_until.max(stretch.held.end);
    }
    None
}

/// Gives the jobs the times that their windows have on the line.
pub(crate) fn move_windows(jobs: &mut [fit::Job], job_of: &[u32], windows: &[Booking]) {
    let mut moved = vec![0; jobs.len()];
    for (&job, booking) in job_of.iter().zip(windows) {
        let window = &mut jobs[job as usize].windows[moved[job as usize]];
        (window.earliest, window.deadline) = (booking.start, booking.end);
        moved[job as usize] += 1;
    }
}

/// A target comes round each week. Gives each job the one that is nearest to any of its windows.
pub(crate) fn move_targets(jobs: &[fit::Job], wishes: &mut [Wishes], week: Time) {
    for (job, wishes) in jobs.iter().zip(wishes) {
        let distance = |target: &Time| {
            job.windows.iter().map(|window| (window.earliest - target).max(target - window.deadline).max(0)).min()
        };
        let occurrences = |target: Time| [0, 1, 2, -1].map(|weeks| target + weeks * week);
        wishes.target = wishes.target.and_then(|target| occurrences(target).into_iter().min_by_key(distance));
    }
}
