//! What the constraints have come to so far: rules, closures, and the cells of lessons.

use super::rooms::Demand;
use super::rule::Rule;
use super::school::School;
use super::week::{Hour, Week};
use std::collections::{BTreeMap, BTreeSet};

/// The headers of the lessons' people.
pub(super) const TEACHER: &str = "Teacher";
pub(super) const CLASS: &str = "Class";

#[derive(Clone, Copy)]
pub(super) enum Owner {
    Everybody,
    Person(usize),
    Room(usize),
}

/// The beginning or the end of the days of teachers or of students.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub header: &'static str,
    pub is_end: bool,
    pub is_must: bool,
}

#[derive(Clone, Default)]
pub(super) struct Marks {
    pub locked_at: Option<Hour>,
    /// The first lesson of those that start with it.
    pub block: Option<usize>,
    pub follows: BTreeSet<usize>,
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
    /// The lessons that begin or end the days of their teachers or students, with the rule that says so.
    pub outermost: BTreeMap<Edge, Vec<(Rule, Vec<usize>)>>,
    /// Further columns of the lessons, for rules to look at.
    pub columns: Vec<(String, Vec<String>)>,
}

impl<'a> Draft<'a> {
    pub fn new(school: &'a School, week: &'a Week) -> Self {
        let marks = vec![Marks::default(); school.lessons.len()];
        Self {
            school,
            week,
            rules: Vec::new(),
            closures: Vec::new(),
            marks,
            outermost: BTreeMap::new(),
            columns: Vec::new(),
        }
    }

    pub fn add(&mut self, rule: Rule) {
        self.rules.extend(Some(rule).filter(Rule::says_anything));
    }

    /// Returns its header, which is that of an earlier column with the same cells if there is one.
    pub fn add_column(&mut self, name: &str, cells: Vec<String>) -> String {
        let index = self.columns.iter().position(|own| own.1 == cells).unwrap_or(self.columns.len());
        self.columns.extend((index == self.columns.len()).then(|| (format!("{name} {}", index + 1), cells)));
        self.columns[index].0.clone()
    }

    /// Makes one block of these lessons and of those that start with any of them, unless two have somebody in common:
    /// a block would let that pass.
    pub fn start_together(&mut self, lessons: &[usize]) -> bool {
        let blocks: BTreeSet<usize> = lessons.iter().filter_map(|&own| self.marks[own].block).collect();
        let is_in =
            |own: &usize| lessons.contains(own) || self.marks[*own].block.is_some_and(|block| blocks.contains(&block));
        let all: Vec<usize> = (0..self.marks.len()).filter(is_in).collect();
        let meet = |one: usize, other: usize| {
            one < other && self.school.lessons[one].shares_people(&self.school.lessons[other])
        };
        if all.iter().any(|&one| all.iter().any(|&other| meet(one, other))) {
            return false;
        }
        all.iter().for_each(|&own| self.marks[own].block = Some(all[0]));
        true
    }
}
