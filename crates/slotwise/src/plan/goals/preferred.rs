//! The fewest placements on a resource that is not among those that their rows prefer.

use super::definition::{Definition, Given, Stated, Traits};
use crate::Placement;
use crate::model::Detail;
use crate::model::links::CostKind;
use crate::model::{Cost, StartWindow, classes, marking};
use crate::problem::request::Request;
use std::collections::BTreeSet;

pub(super) struct Preferred;

impl<R: Request> Definition<R> for Preferred {
    fn traits(&self) -> Traits {
        Traits { is_plain: true, ..Traits::USUAL }
    }

    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128 {
        let is_elsewhere = |placed: &&Placement| {
            let preferred = &given.request.wishes_of(placed.row).preferred;
            !preferred.is_empty() && !preferred.contains(&placed.resource)
        };
        plan.iter().filter(is_elsewhere).count() as i128
    }

    /// Resources stay together if every list has both or neither.
    fn detail(&self, given: &Given<R>, detail: &mut Detail) {
        let lists: BTreeSet<&Vec<usize>> = given.request.wishes().iter().map(|wishes| &wishes.preferred).collect();
        let in_order = |list: &Vec<usize>| {
            list.iter().map(|&resource| resource as u32).collect::<BTreeSet<_>>().into_iter().collect()
        };
        let mut lists: Vec<Vec<u32>> = lists.into_iter().map(in_order).collect();
        detail.labels = vec![0; given.request.stock().resources.len()];
        for (label, members) in (1..).zip(classes::merge_classes(&mut lists, |_| ())) {
            for member in members {
                detail.labels[member as usize] = label;
            }
        }
    }

    fn state(&self, given: &Given<R>, Stated { model, instance, .. }: &mut Stated, bit: Cost) -> Option<CostKind> {
        let class_of = model.class_of(given.request.stock().resources.len());
        *instance = marking::marked(instance, bit, 0, |row, sets| {
            let preferred = &given.request.wishes_of(model.origin[row] as usize).preferred;
            let classes: BTreeSet<u32> = preferred.iter().filter_map(|&resource| class_of[resource]).collect();
            let narrowed = |window: &StartWindow| {
                let is_allowed = |class: &u32| instance.classes(window).binary_search(class).is_ok();
                let own: Vec<u32> = classes.iter().copied().filter(is_allowed).collect();
                (!own.is_empty()).then(|| StartWindow { set: sets.number(own), ..*window })
            };
            (!preferred.is_empty()).then(|| instance.windows(row).iter().filter_map(narrowed).collect())
        });
        Some(CostKind::Marks(bit))
    }
}
