//! The way between an instance and the user's rows and resources.

use super::{Instance, Plan, Seat, seating};
use crate::problem::request::Request;
use crate::{Placement, Reason};
use std::ops::Range;

/// An instance and the way back to the user's rows and resources.
pub(crate) struct Model {
    pub instance: Instance,
    /// The user's row for each row of the instance, in order. Copies have that of their job.
    pub origin: Vec<u32>,
    /// The rows that have no place even alone, which the instance leaves out.
    pub unplaceable: Vec<(usize, Reason)>,
    /// The resources of each class.
    pub members: Vec<Vec<u32>>,
}

impl Model {
    /// The rows of the instance that stand for one of the user's.
    pub fn rows_of(&self, original: usize) -> Range<usize> {
        let first = self.origin.partition_point(|&own| (own as usize) < original);
        if self.origin.get(first) == Some(&(original as u32)) { self.instance.job(first) } else { first..first }
    }

    /// The class of each of a stock's `resources` that some row can use.
    pub fn class_of(&self, resources: usize) -> Vec<Option<u32>> {
        let mut classes = vec![None; resources];
        for (class, members) in (0..).zip(&self.members) {
            for &member in members.iter() {
                classes[member as usize] = Some(class);
            }
        }
        classes
    }

    /// The placements that the rows may take, each as the first row of its job and a seat, in order.
    pub fn allowed_seats(
        &self,
        request: &dyn Request,
        placements: impl Iterator<Item = Placement>,
    ) -> Vec<(usize, Seat)> {
        let classes = self.class_of(request.stock().resources.len());
        let seat = |placed: Placement| {
            let row = self.origin.partition_point(|&own| (own as usize) < placed.row);
            self.origin.get(row).filter(|&&own| own as usize == placed.row)?;
            let start = placed.start.checked_sub(request.terms(placed.row).before)?;
            let seat = Seat { class: classes[placed.resource]?, start };
            self.instance.window_of(row, seat).map(|_| (row, seat))
        };
        let mut seats: Vec<(usize, Seat)> = placements.filter_map(seat).collect();
        seats.sort_by_key(|entry| entry.0);
        seats
    }

    /// The same as a plan, which need not be valid.
    pub fn seats(&self, request: &dyn Request, placements: impl Iterator<Item = Placement>) -> Plan {
        let mut plan = vec![None; self.instance.len()];
        for own in self.allowed_seats(request, placements).chunk_by(|a, b| a.0 == b.0) {
            for (row, &(_, seat)) in self.instance.job(own[0].0).zip(own) {
                plan[row] = Some(seat);
            }
        }
        plan
    }

    /// Gives each seat a resource of its class.
    pub fn placements(&self, request: &dyn Request, plan: &Plan) -> Vec<Placement> {
        let mut placements = Vec::with_capacity(plan.len());
        for ((seat, unit), &row) in plan.iter().zip(seating::units(&self.instance, plan)).zip(&self.origin) {
            if let Some(Seat { class, start }) = *seat {
                // A unit beyond the class would be a fault; the checker refuses the index.
                let resource =
                    self.members[class as usize].get(unit as usize).map_or(usize::MAX, |&resource| resource as usize);
                placements.push(Placement::new(row as usize, resource, start + request.terms(row as usize).before));
            }
        }
        placements
    }
}
