//! What rows would like, where there is a choice.

use crate::{Error, Stock, Time};

/// What a row would like. Each field counts only if its [`Preference`](crate::Preference) is asked for.
///
/// ```
/// use slotwise::fit::{self, Job, Problem, Window};
/// use slotwise::{Options, Preference, Stock, Wishes};
///
/// let mut problem = Problem::new(vec![Job::new(2, vec![Window::new(0, 10)]); 2], Stock::like(1));
/// problem.wishes = vec![Wishes::default(); 2];
/// problem.wishes[0].target = Some(1);
/// let mut options = Options::default();
/// options.preference = Some(Preference::LeastDelay);
/// let delay = fit::solve(&problem, &options)?.goals[0];
/// assert_eq!((delay.value, delay.bound), (1, 1));
/// # Ok::<(), slotwise::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wishes {
    /// When a job would best start. The default is its first earliest time.
    pub target: Option<Time>,
    /// Rows with the same number would like to keep to one resource.
    pub group: Option<usize>,
    /// The resources that it would like. With none, any is as good.
    pub preferred: Vec<usize>,
}

pub(crate) static NO_WISHES: Wishes = Wishes { target: None, group: None, preferred: Vec::new() };

pub(crate) fn validate(wishes: &[Wishes], rows: usize, stock: &Stock) -> Result<(), Error> {
    wishes.len().checked_sub(1).map_or(Ok(()), |last| Error::limit_index("row", last, rows))?;
    let mut preferred = wishes.iter().flat_map(|own| &own.preferred);
    preferred.try_for_each(|&resource| Error::limit_index("resource", resource, stock.resources.len()))
}
