//! One algorithm a file, by kind of problem. Which of them a part gets is decided in `search`.

pub(crate) mod fixed;
pub(crate) mod free;
pub(crate) mod linked;
pub(crate) mod split;
pub(crate) mod standing;
pub(crate) mod time_indexed;
