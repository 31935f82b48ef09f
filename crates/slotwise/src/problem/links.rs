//! The rules that tie rows together: people, series, blocks, quantities and extras.

use crate::{Error, Extra, Stock};
use rustc_hash::FxHashMap;

/// The most resources that all rows together may take beyond one each.
pub const MOST_EXTRA_UNITS: usize = 5_000_000;

/// What ties a row to others. The default ties it to nothing.
///
/// ```
/// use slotwise::fit::{self, Job, Problem, Window};
/// use slotwise::{Links, Options, Person, Stock};
///
/// // Two talks could run side by side, but one person gives both.
/// let mut stock = Stock::like(2);
/// stock.people = vec![Person::default()];
/// let mut problem = Problem::new(vec![Job::new(2, vec![Window::new(0, 3)]); 2], stock);
/// problem.links = vec![Links::with_people(vec![0]); 2];
/// assert_eq!(fit::solve(&problem, &Options::default())?.value, 1);
/// # Ok::<(), slotwise::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Links {
    /// Who must be there, as indices into [`Stock::people`]. Nobody is in two rows at once, and the gap holds between
    /// their rows. Set-up and clearing hold only the resource.
    pub who: Vec<usize>,
    /// Rows with the same number are placed all on the same resources, or not at all. They must agree on the quantity.
    pub series: Option<usize>,
    /// Rows with the same number are a *block*: they start together, and are placed all or none. They may share people.
    /// If resources have [slots of their own](crate::Rulebook::slots_of_resources), that needs slots which do not
    /// overlap, and jobs of one slot.
    pub together: Option<usize>,
    /// How many suitable resources the row takes at once: at least 1. Its value counts once, and a plan has a placement
    /// for each.
    pub quantity: usize,
    /// Whether it takes, in place of that one resource, as many as its size needs, none of which could be spared. If
    /// that is several, it has each to itself. Its size may be up to 2⁴⁰; see [`Stock::shares`].
    pub is_divisible: bool,
    /// What it takes beside those, with each pool at most once. A plan has a placement for each member too, from the
    /// row's start.
    pub also: Vec<Extra>,
}

pub(crate) static NO_LINKS: Links =
    Links { who: Vec::new(), series: None, together: None, quantity: 1, is_divisible: false, also: Vec::new() };

impl Default for Links {
    fn default() -> Self {
        NO_LINKS.clone()
    }
}

impl Links {
    /// Needs these people, and nothing else.
    pub fn with_people(who: Vec<usize>) -> Self {
        Self { who, ..Self::default() }
    }
}

pub(crate) fn validate(links: &[Links], rows: usize, stock: &Stock) -> Result<(), Error> {
    if stock.repeating.is_none() && stock.people.iter().any(|person| !person.repeating.is_empty()) {
        return Err(Error::BadPeriod);
    }
    links.len().checked_sub(1).map_or(Ok(()), |last| Error::limit_index("row", last, rows))?;
    let (mut quantities, mut extra_units) = (FxHashMap::default(), 0);
    for (row, &Links { ref who, series, quantity, is_divisible, ref also, .. }) in links.iter().enumerate() {
        who.iter().try_for_each(|&person| Error::limit_index("person", person, stock.people.len()))?;
        let takes = (quantity, is_divisible);
        let agrees = series.is_none_or(|series| *quantities.entry(series).or_insert(takes) == takes);
        if quantity == 0 || (is_divisible && quantity > 1) || !agrees {
            return Err(Error::BadQuantity { row });
        }
        let is_first_of_pool = |index: usize| also[..index].iter().all(|earlier| earlier.pool != also[index].pool);
        if !(0..also.len()).all(|index| also[index].is_valid(stock) && is_first_of_pool(index)) {
            return Err(Error::BadExtra { row });
        }
        extra_units +=
            also.iter().map(|extra| extra.count).filter(|&count| count <= stock.resources.len()).sum::<usize>();
        // A row that wants more than there are is left out at once, and costs nothing.
        extra_units += if quantity <= stock.resources.len() { quantity - 1 } else { 0 };
    }
    if extra_units > MOST_EXTRA_UNITS { Err(Error::TooManyUnits { limit: MOST_EXTRA_UNITS }) } else { Ok(()) }
}
