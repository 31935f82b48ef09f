//! The fewest resources that groups use beyond their first.

use super::definition::{Definition, Given, Stated, Traits};
use crate::Placement;
use crate::model::Cost;
use crate::model::Detail;
use crate::model::links::CostKind;
use crate::problem::request::Request;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Switches;

impl<R: Request> Definition<R> for Switches {
    fn traits(&self) -> Traits {
        Traits::USUAL
    }

    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128 {
        let visit = |placed: &Placement| Some((given.request.wishes_of(placed.row).group?, placed.resource));
        let visits: FxHashSet<(usize, usize)> = plan.iter().filter_map(visit).collect();
        (visits.len() - visits.iter().map(|&(group, _)| group).collect::<FxHashSet<_>>().len()) as i128
    }

    fn detail(&self, _: &Given<R>, detail: &mut Detail) {
        detail.keeps_resources_apart = true;
    }

    fn state(&self, given: &Given<R>, Stated { model, instance, .. }: &mut Stated, _: Cost) -> Option<CostKind> {
        let mut numbers = FxHashMap::default();
        for (link, &row) in instance.links.as_mut()?.of_row.iter_mut().zip(&model.origin) {
            let next = numbers.len() as u32;
            link.group = given.request.wishes_of(row as usize).group.map(|group| *numbers.entry(group).or_insert(next));
        }
        Some(CostKind::Switches)
    }
}
