//! Breaks the symmetry of *twins*: classes that are kept apart for series or groups, though nothing tells them apart.
//!
//! Twins can trade all their rows without changing a plan's merit. So with the series and groups in any fixed order,
//! some best plan numbers the twins in the order of their first use.

use crate::model::{Instance, classes};
use slotwise_engine::{Constraint, Term, merged};
use std::collections::BTreeMap;

/// The order of use takes terms by the square of the users, and the first few break nearly all of the symmetry.
const MOST_USERS_IN_ORDER: usize = 16;

/// For each class that a series or group may use, the variable that is 1 if it does.
pub(super) type Uses = BTreeMap<u32, u32>;

#[derive(Clone, Copy, Default)]
struct Twin {
    /// Its set of twins, and its place in that.
    set: usize,
    place: u32,
}

pub(super) struct Twins {
    sets: Vec<Vec<u32>>,
    of_class: Vec<Twin>,
    /// For each set, how many of its classes the series so far could take.
    reach: Vec<u32>,
    users: Vec<Uses>,
}

impl Twins {
    pub fn new(instance: &Instance) -> Self {
        // An idle row names its class, but twins with as many of them can trade those too.
        let (mut idle_rows, mut sets) = (vec![0; instance.capacity.len()], vec![Vec::new(); instance.sets.len()]);
        for row in 0..instance.len() {
            for window in instance.windows(row) {
                if instance.is_idle(row) {
                    for &class in instance.classes(window) {
                        idle_rows[class as usize] += 1;
                    }
                } else if sets[window.set as usize].is_empty() {
                    sets[window.set as usize] = instance.classes(window).to_vec();
                }
            }
        }
        let calendar = |class: usize| instance.closures.as_ref().map(|closures| closures.of_class[class]);
        let sets = classes::merge_classes(&mut sets, |class| {
            (calendar(class as usize), instance.capacity[class as usize], idle_rows[class as usize])
        });

        let mut of_class = vec![Twin::default(); instance.capacity.len()];
        for (set, classes) in sets.iter().enumerate() {
            for (place, &class) in (0..).zip(classes) {
                of_class[class as usize] = Twin { set, place };
            }
        }
        Self { reach: vec![0; sets.len()], sets, of_class, users: Vec::new() }
    }

    /// Those of its classes that the next series could need: the first series needs only the first twins.
    pub fn within_reach(&mut self, mut classes: Vec<u32>, quantity: u32) -> Vec<u32> {
        for twin in classes.iter().map(|&class| self.of_class[class as usize]).filter(|twin| twin.place == 0) {
            self.reach[twin.set] += quantity;
        }
        classes.retain(|&class| self.of_class[class as usize].place < self.reach[self.of_class[class as usize].set]);
        classes
    }

    pub fn add_user(&mut self, uses: Uses) {
        self.users.push(uses);
    }

    /// The variables of all users.
    pub fn uses(&self) -> impl Iterator<Item = u32> {
        self.users.iter().flat_map(Uses::values).copied()
    }

    /// Lets each user have a twin only if it, or a user before it, has the twin before.
    pub fn in_order_of_first_use(&self) -> Vec<Constraint> {
        let mut constraints = Vec::new();
        for pair in self.sets.iter().flat_map(|set| set.windows(2)) {
            let mut uses_of_earlier = Vec::new();
            for uses in self.users.iter().filter(|uses| uses.contains_key(&pair[0])).take(MOST_USERS_IN_ORDER) {
                uses_of_earlier.push(Term::new(uses[&pair[0]], -1));
                if let Some(&is_used) = uses.get(&pair[1]) {
                    constraints.push(Constraint::at_most(
                        merged(uses_of_earlier.iter().copied().chain([Term::new(is_used, 1)])),
                        0,
                    ));
                }
            }
        }
        constraints
    }
}
