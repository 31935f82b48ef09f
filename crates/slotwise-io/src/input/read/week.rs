//! Lays a weekly timetable out on a line. The week is a circle, so it is cut where no row holds a resource.

use crate::Error;
use slotwise::Time;
use slotwise::assign::Booking;

/// Moves the rows that begin before the cut into the next week. For jobs, the bookings are their windows.
pub(crate) fn unroll(bookings: &mut [Booking], gap: Time, week: Time, table: &str) -> Result<(), Error> {
    let held = |booking: &Booking| {
        (booking.start.saturating_sub(booking.before), booking.end.saturating_add(booking.after).saturating_add(gap))
    };
    let mut spans: Vec<(Time, Time)> = bookings.iter().map(held).collect();
    spans.sort_unstable();
    let last_end = spans.iter().map(|span| span.1).max().unwrap_or(0);
    let mut taken_until = last_end.saturating_sub(week);
    for (start, end) in spans.iter().copied() {
        if taken_until <= start {
            for booking in bookings.iter_mut().filter(|booking| held(booking).0 < start) {
                (booking.start, booking.end) = (booking.start + week, booking.end + week);
            }
            return Ok(());
        }
        taken_until = taken_until.max(end);
    }
    let message = "at every moment of the week some row is under way, so the week has no place to begin";
    if spans.is_empty() { Ok(()) } else { Err(Error::new(table, message, "give the rows dates instead of weekdays")) }
}
