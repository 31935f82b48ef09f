//! What each file and sheet is taken for, as the page shows it in menus.

use super::choosing::{self, Choice, Reading, leads};
use super::gathering::{self, Gathered};
use super::matching::own_columns;
use super::sheet::Sheet;
use crate::input::columns::Role;
use crate::table::SlotNames;
use crate::trades::{self, TableSpec, Times, Trade, Use};
use crate::{Error, Request, Source, Verb};
use serde_json::{Value, json};
use std::sync::atomic::AtomicBool;

/// The use of a table that only its trade knows what to do with.
const OTHER: &str = "other";

/// The trade if the tables are to be read as its own, the verb, and for each file or sheet its use: `main`, a keyword that
/// takes a table, `other`, or none. The user may have named the `trade`.
pub fn sort(files: &[Source], trade: Option<&str>, cancel: &AtomicBool) -> Value {
    let Some(first) = files.first() else { return json!({"verb": null, "trade": null, "tables": []}) };
    let (mut request, mut all, mut faults) = (Request::new(Verb::Plan, first.clone()), Gathered::default(), Vec::new());
    for (file, source) in files.iter().enumerate() {
        let mut own = Request::new(Verb::Plan, source.clone());
        match gather_one(&mut own, cancel) {
            Ok(gathered) => all.tables.extend(gathered.tables),
            Err(error) => faults
                .push(json!({"file": file, "sheet": null, "use": null, "headers": [], "fault": error.to_string()})),
        }
        request.trade = request.trade.or(own.trade);
    }
    let asked = request.trade.as_deref().or(trade).and_then(|name| trades::called(name, "").ok());
    let sheets = all.sheets(&request, &SlotNames::default(), cancel).unwrap_or_default();
    let (sheets, choice) = choosing::choose_with_names(sheets, &all, asked, &request, cancel).unwrap_or_default();
    let of_trade = choice.as_ref().filter(|choice| asked.is_some() || needs_trade(choice, &sheets));
    let specs = specs(&sheets, choice.as_ref(), asked, &request);
    let uses = uses(&sheets, &specs, of_trade.is_some() || asked.is_some());

    let mut tables: Vec<Value> = Vec::new();
    for ((sheet, used_as), spec) in sheets.iter().zip(&uses).zip(&specs) {
        let file = files.iter().position(|own| own.is_same_file(&sheet.source));
        let has_several = sheets.iter().filter(|other| other.source.is_same_file(&sheet.source)).count() > 1;
        let name = sheet.table.sheet.as_ref().filter(|_| has_several);
        // An importer's tables are all one file's.
        if tables.iter().all(|known| (&known["file"], &known["sheet"]) != (&json!(file), &json!(name))) {
            let has_times = sheet.looks.iter().any(|look| look.is_of_times());
            tables.push(json!({"file": file, "sheet": name, "use": used_as, "kind": spec.map(|own| &own.name), "headers": sheet.table.headers, "hasTimes": has_times, "fault": null}));
        }
    }
    tables.extend(faults);
    tables.sort_by_key(|table| table["file"].as_u64());
    let main = uses.iter().position(|&own| own == Some("main"));
    let verb = main.map(|main| {
        if has_free_times(&sheets[main], choice.as_ref().and_then(|own| own.readings[main].as_ref()), of_trade) {
            "fit"
        } else {
            "assign"
        }
    });
    json!({"verb": verb, "trade": of_trade.map(|choice| choice.trade.name), "tables": tables})
}

/// A file that could not be read must not keep the others from being sorted.
fn gather_one(request: &mut Request, cancel: &AtomicBool) -> Result<Gathered, Error> {
    let gathered = gathering::gather(request, cancel)?;
    gathered.sheets(request, &SlotNames::default(), cancel)?;
    gathered.refusal().map_or(Ok(gathered), Err)
}

/// Tables in Slotwise's own words, and plain bookings, are read as they stand.
fn needs_trade(choice: &Choice, sheets: &[Sheet]) -> bool {
    let is_own_name = |header: &&String| own_columns().iter().any(|own| own.header == **header);
    let is_in_own_words =
        |sheet: &Sheet| 2 * sheet.table.headers.iter().filter(is_own_name).count() >= sheet.table.headers.len();
    let mut leading =
        sheets.iter().zip(&choice.readings).filter(|(_, own)| own.as_ref().is_some_and(|own| leads(own.spec.used_as)));
    let is_sure = choice.rivals.is_empty() && !choice.trade.rules.is_empty();
    // With times of their own, rows can be planned as they stand, whatever the trade would ask for.
    let can_stand = |sheet: &Sheet| !choice.lacks_nothing() && sheet.looks.iter().any(|look| look.is_of_times());
    let calls_for_it = |(sheet, _): (&Sheet, _)| !is_in_own_words(sheet) && !can_stand(sheet);
    sheets.iter().any(|sheet| sheet.is_exact) || (is_sure && leading.all(calls_for_it))
}

/// What each sheet is in its trade. Until the rows have come, a sheet can only be known by its name.
fn specs(
    sheets: &[Sheet],
    choice: Option<&Choice>,
    asked: Option<&'static Trade>,
    request: &Request,
) -> Vec<Option<&'static TableSpec>> {
    let by_itself = |sheet: &Sheet| {
        let trades = trades::all().iter().filter(|trade| asked.is_none_or(|asked| asked.name == trade.name));
        let readings = trades.flat_map(|trade| choosing::readings(sheet, trade, request, false));
        let likely = readings.filter(|own| own.fit.is_complete && (own.fit.is_called_so || asked.is_some()));
        likely.max_by_key(|own| own.fit.score).map(|own| own.spec)
    };
    match choice {
        Some(choice) => choice.readings.iter().map(|own| own.as_ref().map(|own| own.spec)).collect(),
        None => sheets.iter().map(by_itself).collect(),
    }
}

/// Each is given out once. Without a trade, a second table of rows may as well replace the first, so it is left to the user.
fn uses(sheets: &[Sheet], specs: &[Option<&TableSpec>], has_trade: bool) -> Vec<Option<&'static str>> {
    let mut in_turn: Vec<(Option<Use>, usize)> =
        specs.iter().map(|spec| spec.map(|own| own.used_as)).zip(0..).collect();
    in_turn.sort_by_key(|&(used_as, index)| (used_as.is_none(), used_as, !sheets[index].table.len(), index));
    let mut uses = vec![None; sheets.len()];
    for (used_as, index) in in_turn {
        let has = |header: &str| sheets[index].table.headers.iter().any(|own| own == header);
        let is_previous = has("id") && has("resource") && sheets[index].title.to_lowercase().contains("previous");
        let wanted = if is_previous { "previous" } else { used_as.map_or("main", Use::keyword) };
        let is_taken = uses.contains(&Some(wanted));
        uses[index] = if is_taken { Some(OTHER).filter(|_| has_trade && used_as.is_some()) } else { Some(wanted) };
    }
    uses
}

fn has_free_times(sheet: &Sheet, reading: Option<&Reading>, of_trade: Option<&Choice>) -> bool {
    let has = |name: &str| sheet.looks.iter().any(|look| look.keys.first().is_some_and(|key| key == name));
    let has_role = |role: Role| reading.is_some_and(|own| own.fit.matches.iter().any(|own| own.role == Some(role)));
    let times = sheet.looks.iter().filter(|look| look.is_of_times()).count();
    let has_fixed_times = has("start") || has_role(Role::Start) || (times > 0 && sheet.time_columns.is_empty());
    match of_trade.map(|choice| choice.trade.times) {
        _ if sheet.is_exact => true,
        Some(Times::Fixed) => false,
        Some(Times::Current) => true,
        _ => {
            ["earliest", "deadline", "due", "release"].into_iter().any(has)
                || (!has_fixed_times && (reading.is_some() || has("duration")))
        }
    }
}
