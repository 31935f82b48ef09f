//! Sizes, parts and pools in reasons and conflicts.

use super::NAMED;
use crate::cells::number::Decimal;
use crate::input::Input;
use crate::input::columns::{Role, loads::BEDS};
use crate::text::{alternatives, capitalised, list, list_of, number, plural, shortened};
use slotwise::{Cause, Conflict, Reason};

/// So many wholes are spelled out after a conflict.
const WHOLES_TOLD: usize = 3;

impl Input {
    pub(crate) fn size(&self, size: i128) -> String {
        Decimal::new(size, self.scale.size_digits).to_string()
    }

    /// "6 beds" if the stock's header counts things, and else "6 places".
    pub(super) fn places(&self, size: i128) -> String {
        let header = self.stock_table().and_then(|stock| stock.columns.heading(Role::Size));
        let counts_things = |word: &&String| {
            word.ends_with('s') && (BEDS.split(' ').chain(["seats", "desks"])).any(|known| known == *word)
        };
        let noun = header
            .and_then(|header| header.words.iter().filter(|word| *word != "sleeps").find(counts_things))
            .map_or("places", String::as_str);
        let size = self.size(size);
        format!("{size} {}", if size == "1" { &noun[..noun.len() - 1] } else { noun })
    }

    pub(super) fn pool(&self, pool: usize) -> String {
        let name = &self.catalogue.pools[pool];
        let is_trades_own = self.trade.is_some_and(|trade| trade.tables.iter().any(|spec| spec.pool == *name));
        format!("the {}{}", if is_trades_own { "" } else { "pool " }, shortened(name, 60))
    }

    fn resource_names(&self, resources: &[usize]) -> String {
        list_of(resources.iter().map(|&resource| self.resource(resource)), resources.len(), NAMED)
    }

    pub(super) fn asked_of(&self, item: usize, pool: usize) -> String {
        let Some(extra) = self.also(item).iter().find(|extra| extra.pool == pool) else { return "none".to_owned() };
        match extra.pinned.len() {
            0 => format!("{} of {}", number(extra.count), self.pool(pool)),
            all if all == extra.count => self.resource_names(&extra.pinned),
            _ => format!("{} of {}, with {}", number(extra.count), self.pool(pool), self.resource_names(&extra.pinned)),
        }
    }
}

/// For the two reasons that only loads have.
pub(super) fn reason(input: &Input, item: usize, reason: &Reason) -> Option<String> {
    if let Reason::PoolTooSmall { pools, .. } = reason {
        let asked: Vec<String> = pools.iter().map(|&pool| input.asked_of(item, pool)).collect();
        let is_own = |&pool: &usize| {
            input.who(item).iter().any(|&person| {
                input.as_member(person).is_some_and(|own| input.pools_of(own).any(|other| other == pool))
            })
        };
        let beside = if pools.iter().any(is_own) { " beside its own people" } else { "" };
        return Some(format!(
            "{}, it needs {}, and too few are there for it{beside}",
            input.during(input.reach(item)),
            list(&asked, NAMED)
        ));
    }
    let Reason::Taken { span, resources, most_free, pools, people, rivals, rival_count, .. } = reason else {
        return None;
    };
    let (noun, wanted) = (input.resource_noun(), input.quantity(item));
    let of_resources = match (most_free, &resources[..]) {
        (_, []) => None,
        (Some(free), _) => {
            let (needed, size) = (input.places(input.load(item).into()), input.size((*free).into()));
            let supply = match (&resources[..], free) {
                (&[only], 0) => format!("{} is full for some of that time", input.resource(only)),
                (&[only], _) => format!("{} has only {size} free throughout", input.resource(only)),
                (_, 0) => format!("each {noun} that suits it is full for some of that time"),
                _ => format!("no {noun} that suits it has more than {size} free throughout"),
            };
            Some(format!("it needs {needed} and {supply}"))
        }
        (None, _) if wanted > 1 => {
            Some(format!("fewer than {} {nouns} that suit it are free", number(wanted), nouns = plural(noun)))
        }
        (None, &[only]) if input.stock().is_some_and(|stock| !stock.resources[only].parts.is_empty()) => {
            Some(format!("{} or a part of it is taken", input.resource(only)))
        }
        (None, &[only]) => Some(format!("{} is taken", input.resource(only))),
        (None, _) => {
            Some(format!("none of the {} {nouns} that suit it has room", number(resources.len()), nouns = plural(noun)))
        }
    };
    let of_pools = pools.iter().map(|&pool| format!("it needs {} and too few are free", input.asked_of(item, pool)));
    let names: Vec<String> = people.iter().map(|&person| input.person(person)).collect();
    let of_people = (!names.is_empty()).then(|| format!("{} is taken", alternatives(&names)));
    let shortages: Vec<String> = of_resources.into_iter().chain(of_pools).chain(of_people).collect();

    let whenever = if input.is_fixed(item) { "" } else { "whenever it could take place, " };
    let named = list_of(rivals.iter().map(|&rival| input.name(rival)), *rival_count, rivals.len());
    let because = if rivals.is_empty() { String::new() } else { format!(", because of {named}") };
    let margins = input.margins(&[&[item], &rivals[..]].concat());
    Some(format!("{}, {whenever}{}{because}{margins}", input.during(*span), shortages.join(", or ")))
}

/// For the two causes that only loads have.
pub(super) fn cause(input: &Input, Conflict { rows, span, resources, cause, .. }: &Conflict) -> Option<String> {
    let (names, when, margins) = (input.names(rows), input.during(*span), input.margins(rows));
    match *cause {
        Cause::Crowded { needed, available, .. } => {
            let (have, together) = if resources.len() == 1 { ("has", "") } else { ("have", " together") };
            let all = || format!("The {} {}s that suit them", number(resources.len()), input.resource_noun());
            let stock = if resources.len() <= NAMED { input.resource_names(resources) } else { all() };
            let (available, needed) = (input.places(available), input.size(needed));
            Some(format!("{stock} {have} {available}{together}, and {names} need {needed} {when}{margins}."))
        }
        Cause::PoolShort { pool, needed, available, .. } => {
            let (needed, pool, available) = (number(needed), input.pool(pool), number(available));
            Some(format!(
                "{}, {names} need {needed} of {pool}{margins}, and it has {available} then.",
                capitalised(&when)
            ))
        }
        _ => None,
    }
}

/// The sizes, parts and pools that a conflict without a simple cause may rest on, each as a sentence after a space.
pub(super) fn background(input: &Input, Conflict { rows, resources, cause, .. }: &Conflict) -> String {
    let Some(stock) = input.stock().filter(|_| *cause == Cause::NoArrangement) else { return String::new() };
    let mut sentences = Vec::new();
    let shared: Vec<String> = resources
        .iter()
        .filter_map(|&own| {
            Some(format!("{} has {}", input.resource(own), input.places(input.shared_size(own)?.into())))
        })
        .collect();
    if !shared.is_empty() {
        let sizes = list_of(rows.iter().map(|&row| input.size(input.load(row).into())), rows.len(), NAMED);
        sentences.push(format!(" Their sizes are {sizes}; {}.", list(&shared, NAMED)));
    }
    let wholes: Vec<usize> = resources.iter().copied().filter(|&own| !stock.resources[own].parts.is_empty()).collect();
    if wholes.len() > WHOLES_TOLD {
        sentences.push(format!(" {} are made of others, which they take with them.", input.resource_names(&wholes)));
    }
    for &whole in wholes.iter().filter(|_| wholes.len() <= WHOLES_TOLD) {
        sentences.push(format!(
            " {} is made of {}.",
            input.resource(whole),
            input.resource_names(&stock.resources[whole].parts)
        ));
    }
    let mut pools: Vec<usize> = rows.iter().flat_map(|&row| input.also(row)).map(|extra| extra.pool).collect();
    pools.sort_unstable();
    pools.dedup();
    let told = |&pool: &usize| format!("{}, which has {}", input.pool(pool), number(input.members(pool).count()));
    if !pools.is_empty() {
        sentences.push(format!(" They also draw on {}.", list(&pools.iter().map(told).collect::<Vec<_>>(), NAMED)));
    }
    sentences.concat()
}
