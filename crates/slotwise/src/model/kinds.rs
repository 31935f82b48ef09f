//! Classes that differ only in pins and closures.
//!
//! A few pins or repairs make every room a class of its own, though nearly all rows still see eight grades. Work that
//! would take rows times classes is done on the kinds instead.

use super::{Instance, StartWindow, classes};

/// With fewer choices than this, the real classes are quick enough to search.
const FEWEST_CHOICES: usize = 1 << 16;
/// With more, they are not searched at all.
pub(crate) const MOST_CHOICES: usize = 1 << 24;

/// Whether pins and closures make the classes so many that no method should look at each for each row.
pub(crate) fn has_many_classes(instance: &Instance) -> bool {
    instance.capacity.len() > 2
        && instance.size() >= FEWEST_CHOICES
        && 2 * Kinds::new(instance).len() <= instance.capacity.len()
}

pub(crate) struct Kinds {
    /// The classes of each kind. Kinds are numbered from the plainest to the most precious.
    pub members: Vec<Vec<u32>>,
    pub of_class: Vec<u32>,
    /// For each set of the instance, the kinds of its classes.
    pub sets: Vec<Vec<u32>>,
    /// For each set that is one unit, its class.
    pins: Vec<Option<u32>>,
}

impl Kinds {
    pub fn new(instance: &Instance) -> Self {
        Self::keeping_apart(instance, |_| false)
    }

    /// A class that `is_apart` is a kind of its own.
    pub fn keeping_apart(instance: &Instance, is_apart: impl Fn(u32) -> bool) -> Self {
        let pin = |set: &Vec<u32>| {
            set.first().copied().filter(|&only| set.len() == 1 && instance.capacity[only as usize] == 1)
        };
        let pins: Vec<Option<u32>> = instance.sets.iter().map(pin).collect();
        let mut sets: Vec<Vec<u32>> = instance
            .sets
            .iter()
            .zip(&pins)
            .map(|(set, pin)| if pin.is_some() { Vec::new() } else { set.clone() })
            .collect();
        sets.push((0..instance.capacity.len() as u32).collect());
        let members = classes::merge_classes(&mut sets, |class| is_apart(class).then_some(class));
        sets.pop();
        let mut of_class = vec![0; instance.capacity.len()];
        for (kind, classes) in (0..).zip(&members) {
            for &class in classes.iter() {
                of_class[class as usize] = kind;
            }
        }
        for (set, pin) in sets.iter_mut().zip(&pins) {
            set.extend(pin.map(|class| of_class[class as usize]));
        }
        Self { members, of_class, sets, pins }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn of(&self, window: &StartWindow) -> &[u32] {
        &self.sets[window.set as usize]
    }

    /// The one class that the window allows, if that is a single unit.
    #[inline]
    pub fn pin(&self, window: &StartWindow) -> Option<u32> {
        self.pins[window.set as usize]
    }
}
