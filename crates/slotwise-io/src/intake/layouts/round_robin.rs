//! Teams alone stand for a round robin.

use crate::cells::{meaning, stamp};
use crate::input::columns::Role;
use crate::intake::list::{List, stated};
use crate::intake::matching::step;
use crate::intake::settings::Settings;
use crate::table::{Row, too_many_rows};
use crate::trades::Use;
use crate::{Error, Request, limits};

/// The pairs of each round by the circle method, the one at home first. With an odd number, one team rests in each.
fn rounds(teams: usize) -> impl Iterator<Item = [usize; 2]> {
    let places = teams + teams % 2;
    let circle = places.saturating_sub(1);
    let pairs = (0..circle).flat_map(move |round| (0..places / 2).map(move |step| (round, step)));
    let pair = move |(round, step): (usize, usize)| {
        let sides = [(round + step) % circle, if step == 0 { circle } else { (round + circle - step) % circle }];
        // This is the order that lets home and away alternate most.
        let is_turned = if step == 0 { round % 2 == 1 } else { step % 2 == 1 };
        if is_turned { [sides[1], sides[0]] } else { sides }
    };
    pairs.map(pair).filter(move |sides| sides.iter().all(|&side| side < teams))
}

/// In a shorter season, return games cannot be kept weeks apart.
const DAYS_OF_A_LONG_SEASON: i32 = 56;

fn is_long_season(dates: &List) -> bool {
    let column = dates.get(Role::Date).or(dates.get(Role::Start));
    let day_first = dates.rows().find_map(|row| meaning::shown_order(row.cell(column?)));
    let days = || dates.rows().filter_map(|row| stamp::parse(row.cell(column?))?.day?.date(day_first));
    days().min().zip(days().max()).is_some_and(|(first, last)| (last - first).get_days() >= DAYS_OF_A_LONG_SEASON)
}

/// Teams meet within their division: once, or twice if they have grounds.
pub(super) fn games(teams: &List, dates: Option<&List>, settings: &Settings, request: &Request) -> Result<List, Error> {
    let spec = teams.trade.table(Use::Rows).unwrap_or(teams.spec);
    let meetings = settings.number("meetings")?.unwrap_or(1 + teams.for_step(step::HOME).take(1).count());
    let division =
        teams.fit.matches.iter().find(|own| {
            own.spec.role.is_empty() && spec.column(&own.spec.header).is_some() && teams.has_cells(own.column)
        });
    let division_of = |row: Row<'_>| division.map(|own| stated(row, own.column).to_owned());
    let mut divisions: Vec<Vec<Row>> = Vec::new();
    for row in
        teams.rows().filter(|&row| !teams.text(row, Role::Id).is_empty() && !spec.nobody.has(teams.text(row, Role::Id)))
    {
        match divisions.iter_mut().find(|own| division_of(own[0]) == division_of(row)) {
            Some(own) if own.iter().any(|&other| teams.text(other, Role::Id) == teams.text(row, Role::Id)) => {}
            Some(own) => own.push(row),
            None => divisions.push(vec![row]),
        }
        if divisions.len() > limits::RULES
            || divisions.last().is_some_and(|own| own.len().pow(2) * meetings > limits::ROWS)
        {
            return Err(too_many_rows(&teams.table.name));
        }
    }
    let pairing = spec.column("Pairing").filter(|_| meetings > 1 && dates.is_some_and(is_long_season));
    let mut games = Vec::new();
    for (own, meeting) in divisions.iter().flat_map(|own| (0..meetings).map(move |meeting| (own, meeting))) {
        for sides in rounds(own.len()) {
            let [home, away] = [meeting % 2, 1 - meeting % 2].map(|side| own[sides[side]]);
            let names = [home, away].map(|row| teams.text(row, Role::Id).to_owned());
            let both = pairing.map(|_| sides.map(|side| teams.text(own[side], Role::Id)).join(" and "));
            games.push((home.line, names.into_iter().chain(division_of(home)).chain(both).collect()));
        }
    }
    let sides = spec.columns.iter().filter(|own| own.role == "who").take(2);
    let headers: Vec<&String> =
        sides.chain(division.map(|own| own.spec)).chain(pairing).map(|own| &own.header).collect();
    Ok(teams.with_table(teams.table.relaid(&headers, games)?, spec, request))
}

#[cfg(test)]
mod tests {
    use super::rounds;
    use std::collections::BTreeSet;

    #[test]
    fn all_meet_once_and_are_at_home_half_the_time() {
        for teams in 0..12 {
            let games: Vec<[usize; 2]> = rounds(teams).collect();
            let pairs: BTreeSet<[usize; 2]> =
                games.iter().map(|&[home, away]| [home.min(away), home.max(away)]).collect();
            assert_eq!([games.len(), pairs.len()], [teams * teams.saturating_sub(1) / 2; 2]);
            for team in 0..teams {
                assert!((2 * games.iter().filter(|game| game[0] == team).count()).abs_diff(teams - 1) <= 1, "{teams}");
            }
        }
    }
}
