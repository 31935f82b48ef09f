//! What the constraints have come to so far: rules, closures, and the cells of lessons.

use super::rooms::Demand;
use super::rule::Rule;
use super::school::School;
use super::week::{Hour, Week};
use std::collections::BTreeSet;

/// The headers of the lessons' people.
pub(super) const TEACHER: &str = "Teacher";
pub(super) const CLASS: &str = "Class";

#[derive(Clone, Copy)]
pub(super) enum Owner {
    Everybody,
    Person(usize),
    Room(usize),
}

#[derive(Clone, Default)]
pub(super) struct Marks {
    pub locked_at: Option<Hour>,
    /// The first lesson of those that start with it.
    pub block: Option<usize>,
    pub follows: BTreeSet<usize>,
    /// Below 0 it begins a day, and above 0 it ends one.
    pub rank: i8,
    pub demands: Vec<Demand>,
    /// The resources that it may have, once the demands are settled.
    pub resources: Vec<String>,
}

pub(super) struct Draft<'a> {
    pub school: &'a School,
    pub week: &'a Week,
    pub rules: Vec<Rule>,
    pub closures: Vec<(Owner, BTreeSet<Hour>)>,
    /// For each lesson.
    pub marks: Vec<Marks>,
    /// Whose days the ranks are about.
    pub ranked_for: Option<&'static str>,
    /// Further columns of the lessons, for rules to look at.
    pub columns: Vec<(String, Vec<String>)>,
}

impl<'a> Draft<'a> {
    pub fn new(school: &'a School, week: &'a Week) -> Self {
        let marks = vec![Marks::default(); school.lessons.len()];
        Self { school, week, rules: Vec::new(), closures: Vec::new(), marks, ranked_for: None, columns: Vec::new() }
    }

    pub fn add(&mut self, rule: Rule) {
        self.rules.extend(Some(rule).filter(Rule::says_anything));
    }

    /// Makes one block of these lessons and of those that start with any of them, unless two have somebody in common:
    /// a block would let that pass.
    pub fn start_together(&mut self, lessons: &[usize]) -> bool {
        let blocks: BTreeSet<usize> = lessons.iter().filter_map(|&own| self.marks[own].block).collect();
        let is_in = |own: &usize| lessons.contains(own) || self.marks[*own].block.is_some_and(|block| blocks.contains(&block));
        let all: Vec<usize> = (0..self.marks.len()).filter(is_in).collect();
        let meet = |one: usize, other: usize| one < other && self.school.lessons[one].shares_people(&self.school.lessons[other]);
        if all.iter().any(|&one| all.iter().any(|&other| meet(one, other))) {
            return false;
        }
        all.iter().for_each(|&own| self.marks[own].block = Some(all[0]));
        true
    }
}
