//! A problem of either verb, with its checker.

use crate::problem::as_jobs::AsJobs;
use crate::problem::{assign, fit};
use crate::{Error, Placement, Verdict};

pub(crate) trait Checkable: AsJobs {
    /// The problem must be valid.
    fn check(&self, plan: &[Placement]) -> Result<Verdict, Error>;
}

impl Checkable for assign::Problem {
    fn check(&self, plan: &[Placement]) -> Result<Verdict, Error> {
        super::assign::check_valid(self, plan)
    }
}

impl Checkable for fit::Problem {
    fn check(&self, plan: &[Placement]) -> Result<Verdict, Error> {
        super::fit::check_valid(self, plan)
    }
}
