//! Merges the classes that nothing tells apart.

use super::Instance;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;

/// Merges the classes that belong to the same sets and have the same `kind`, and drops those that belong to none.
/// Rewrites the sets and returns the old classes of each new one.
pub(crate) fn merge_classes<K: Hash + Eq>(sets: &mut [Vec<u32>], kind: impl Fn(u32) -> K) -> Vec<Vec<u32>> {
    // Each set in turn splits the groups that it cuts across.
    let mut groups = vec![0usize; sets.iter().filter_map(|set| set.last()).max().map_or(0, |&last| last as usize + 1)];
    let (mut splits, mut count) = (FxHashMap::default(), 0);
    for set in sets.iter() {
        splits.clear();
        for &class in set {
            groups[class as usize] = *splits.entry(groups[class as usize]).or_insert_with(|| {
                count += 1;
                count
            });
        }
    }
    let (mut numbers, mut members) = (FxHashMap::default(), Vec::<Vec<u32>>::new());
    for (class, group) in (0..).zip(&mut groups).filter(|(_, group)| **group > 0) {
        *group = *numbers.entry((*group, kind(class))).or_insert_with(|| {
            members.push(Vec::new());
            members.len() - 1
        });
        members[*group].push(class);
    }
    for set in sets {
        set.retain(|&class| members[groups[class as usize]][0] == class);
        for class in set.iter_mut() {
            *class = groups[*class as usize] as u32;
        }
    }
    members
}

/// Merges the classes that no row, no calendar and no `kind` tells apart, and cuts the closures out of the windows if
/// that is cheap. Returns the old classes of each new one.
pub(crate) fn simplified<K: Hash + Eq>(mut instance: Instance, kind: impl Fn(u32) -> K) -> (Instance, Vec<Vec<u32>>) {
    let members = merge_alike(&mut instance, &kind);
    let Some(mut cut) = instance.with_closures_cut() else { return (instance, members) };
    let merged = merge_alike(&mut cut, |class| kind(members[class as usize][0]));
    let old_classes = |own: &Vec<u32>| {
        let mut classes: Vec<u32> = own.iter().flat_map(|&class| &members[class as usize]).copied().collect();
        classes.sort_unstable();
        classes
    };
    (cut, merged.iter().map(old_classes).collect())
}

fn merge_alike<K: Hash + Eq>(instance: &mut Instance, kind: impl Fn(u32) -> K) -> Vec<Vec<u32>> {
    let mut is_used = vec![false; instance.sets.len()];
    for window in instance.windows.iter() {
        is_used[window.set as usize] = true;
    }
    let is_apart = classes_kept_apart(instance);
    let sets = Arc::make_mut(&mut instance.sets);
    for (set, _) in sets.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used) {
        *set = Vec::new();
    }
    let calendar = |class: u32| instance.closures.as_ref().map(|closures| closures.of_class[class as usize]);
    let members =
        merge_classes(sets, |class| (kind(class), calendar(class), is_apart[class as usize].then_some(class)));
    instance.capacity =
        members.iter().map(|own| own.iter().map(|&class| instance.capacity[class as usize]).sum()).collect();
    instance.closures = instance.closures.as_ref().map(|closures| closures.merged(&members));
    members
}

/// For each class, whether some row that may take it cares which unit it gets. Such a class is one resource.
fn classes_kept_apart(instance: &Instance) -> Vec<bool> {
    let (mut is_apart, mut is_seen) = (vec![false; instance.capacity.len()], vec![false; instance.sets.len()]);
    let Some(links) = &instance.links else { return is_apart };
    for window in (0..instance.len()).filter(|&row| links.tells_units_apart(row)).flat_map(|row| instance.windows(row))
    {
        if !std::mem::replace(&mut is_seen[window.set as usize], true) {
            for &class in instance.classes(window).iter() {
                is_apart[class as usize] = true;
            }
        }
    }
    is_apart
}
