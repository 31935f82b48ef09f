//! One algorithm a file, by kind of problem. Which of them a part gets is decided in `search`.

pub(crate) mod fixed;
pub(crate) mod free;
pub(crate) mod split;
pub(crate) mod standing;

use crate::model::Instance;
use crate::support::limits::Watch;
use standing::Standing;

/// An anytime method for one part.
pub(crate) trait Search: Send {
    /// Works about twice as long as in the round before.
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch);
}
