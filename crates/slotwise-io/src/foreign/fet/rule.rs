//! A row of the table of rules, put together step by step.

use super::constraint::Constraint;
use super::school::School;
use super::week::{Hour, Week};
use std::collections::BTreeSet;

pub(super) const HEADERS: [&str; 12] =
    ["name", "measure", "of", "least", "most", "each", "only", "per", "where", "during", "everyone", "weight"];

/// The measures whose limits are hours.
const OF_TIME: [&str; 9] = ["time", "time in use", "gaps", "span", "idle", "late start", "stretch", "pause", "apart"];

#[derive(Clone, Default)]
pub(super) struct Rule {
    name: String,
    measure: &'static str,
    of: String,
    least: Option<usize>,
    most: Option<usize>,
    each: &'static str,
    only: String,
    per: &'static str,
    conditions: Vec<String>,
    during: String,
    everyone: bool,
    weight: Option<f64>,
    /// Whether it has been narrowed to no lesson or no time.
    is_void: bool,
}

impl Rule {
    /// FET adds up a hundredth of the weight for each conflict, and so does the penalty.
    pub fn of(constraint: &Constraint) -> Self {
        Self {
            weight: (!constraint.is_must()).then_some(constraint.percent / 100.0),
            ..Self::called(constraint.title())
        }
    }

    pub fn weighing_more(self, factor: f64) -> Self {
        Self { weight: self.weight.map(|own| own * factor), ..self }
    }

    pub fn called(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn at_most(&self, limit: usize, measure: &'static str) -> Self {
        Self { measure, most: Some(limit), ..self.clone() }
    }

    pub fn at_least(&self, limit: usize, measure: &'static str) -> Self {
        Self { measure, least: Some(limit), ..self.clone() }
    }

    /// What a wish brings with it that must hold all the same.
    pub fn as_must(&self, what: &str) -> Self {
        Self { name: format!("{}, {what}", self.name), weight: None, ..self.clone() }
    }

    pub fn looking_at(self, header: &str) -> Self {
        Self { of: header.to_owned(), ..self }
    }

    pub fn per(self, per: &'static str) -> Self {
        Self { per, ..self }
    }

    pub fn for_each(self, each: &'static str, only: String) -> Self {
        Self { each, only, ..self }
    }

    pub fn for_everyone(self, everyone: bool) -> Self {
        Self { everyone, ..self }
    }

    pub fn given(mut self, condition: String) -> Self {
        self.conditions.push(condition);
        self
    }

    pub fn among(self, lessons: &[usize], school: &School) -> Self {
        let ids: Vec<&str> = lessons.iter().map(|&own| school.lessons[own].id.as_str()).collect();
        let rule = Self { is_void: self.is_void || ids.is_empty(), ..self };
        if ids.len() == school.lessons.len() { rule } else { rule.given(format!("id={}", ids.join(", "))) }
    }

    pub fn during(self, hours: &BTreeSet<Hour>, week: &Week) -> Self {
        let is_always = hours.len() == week.days.len() * week.hours.len();
        let during = if is_always { String::new() } else { week.during(hours) };
        Self { during, is_void: self.is_void || hours.is_empty(), ..self }
    }

    pub fn says_anything(&self) -> bool {
        let is_trivial = self.most.is_none() && self.least == Some(0) && self.measure != "apart";
        !self.is_void && !is_trivial && self.weight != Some(0.0)
    }

    pub fn looks_at(&self, header: &str) -> bool {
        self.of == header || self.each == header || self.conditions.iter().any(|own| own.starts_with(header))
    }

    pub fn cells(&self) -> Vec<String> {
        let unit = if OF_TIME.contains(&self.measure) { " slots" } else { "" };
        let limit = |limit: Option<usize>| limit.map(|own| format!("{own}{unit}")).unwrap_or_default();
        let weight = self
            .weight
            .map(|own| format!("{:.6}", own.max(1e-6)).trim_end_matches('0').trim_end_matches('.').to_owned());
        vec![
            self.name.clone(),
            self.measure.to_owned(),
            self.of.clone(),
            limit(self.least),
            limit(self.most),
            self.each.to_owned(),
            self.only.clone(),
            self.per.to_owned(),
            self.conditions.join("; "),
            self.during.clone(),
            if self.everyone { "yes" } else { "" }.to_owned(),
            weight.unwrap_or_default(),
        ]
    }
}
