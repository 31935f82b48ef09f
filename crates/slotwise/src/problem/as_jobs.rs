//! Bookings as jobs, so that what knows rules need know only `fit`.

use super::assign::{self, Booking};
use super::fit;
use super::request::Request;
use crate::{Rulebook, Wishes};
use std::borrow::Cow;

pub(crate) trait AsJobs: Request {
    fn as_jobs(&self) -> Cow<'_, fit::Problem>;
}

impl AsJobs for fit::Problem {
    fn as_jobs(&self) -> Cow<'_, fit::Problem> {
        Cow::Borrowed(self)
    }
}

impl AsJobs for assign::Problem {
    /// Their windows leave no choice.
    fn as_jobs(&self) -> Cow<'_, fit::Problem> {
        let job = |&Booking { start, end, needs, value, required, before, after }: &Booking| {
            let window = fit::Window { needs, ..fit::Window::new(start, end) };
            fit::Job { value, required, before, after, ..fit::Job::new(end - start, vec![window]) }
        };
        let (needs, stock, links) = (self.needs.clone(), self.stock.clone(), self.links.clone());
        let wishes = self.wishes.iter().map(|own| Wishes { target: None, ..own.clone() }).collect();
        let rulebook = Rulebook { step: None, slots: None, slots_of_resources: Vec::new(), ..self.rulebook.clone() };
        Cow::Owned(fit::Problem {
            jobs: self.bookings.iter().map(job).collect(),
            needs,
            stock,
            links,
            wishes,
            rulebook,
            grades_by_window: true,
        })
    }
}
