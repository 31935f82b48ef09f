//! Fills in what a trade's file leaves to other columns, and to the file that all share.

use super::{ColumnSpec, Common, TableSpec, Trade};
use crate::text::plain_words;

pub(super) fn complete(mut trade: Trade, common: &Common) -> Trade {
    let named: Vec<ColumnSpec> =
        trade.tables.iter().flat_map(|table| &table.columns).filter(|own| !own.header.is_empty()).cloned().collect();
    for shared in &common.tables {
        if !shared.name.is_empty() && trade.table(shared.used_as).is_none() {
            trade.tables.push(TableSpec { used_as: shared.used_as, ..TableSpec::default() });
        }
    }
    for table in &mut trade.tables {
        let (columns, mut roots): (Vec<_>, Vec<_>) =
            table.columns.iter().map(|own| column(own, &named, common)).unzip();
        table.columns = columns;
        let Some(shared) = common.tables.iter().find(|shared| shared.used_as == table.used_as) else { continue };
        for (own, root) in shared.columns.iter().map(|own| column(own, &[], common)) {
            if !roots.contains(&root) && table.column(&own.header).is_none() {
                table.columns.push(own);
                roots.push(root);
            }
        }
        table.called.inherit(&shared.called, false);
        if table.name.is_empty() {
            (table.name, table.about) = (shared.name.clone(), shared.about.clone());
        }
        table.matrix = table.matrix.take().or(shared.matrix.clone());
        if table.needs.is_empty() {
            table.needs.clone_from(&shared.needs);
        }
    }
    trade
}

/// The whole column, and the header of the one that it goes back to. `named` are the trade's own.
fn column(written: &ColumnSpec, named: &[ColumnSpec], common: &Common) -> (ColumnSpec, String) {
    let mut own = written.clone();
    let mut root = own.header.clone();
    if let Some(like) = &written.like {
        let of_trade = named.iter().find(|other| other.header == *like);
        let model = of_trade.or_else(|| common.columns.iter().find(|other| other.header == *like));
        let model = model.unwrap_or_else(|| panic!("no column is called {like}, which a test finds too"));
        let (model, its_root) = column(model, named, common);
        root = its_root;
        own.words.inherit(&model.words, of_trade.is_some() || own.is_telling);
        for (text, inherited) in
            [(&mut own.header, model.header), (&mut own.role, model.role), (&mut own.note, model.note)]
        {
            if text.is_empty() {
                *text = inherited;
            }
        }
        own.holds = own.holds.or(model.holds);
        own.is_many = own.is_many.or(model.is_many);
        own.is_one_name = own.is_one_name.or(model.is_one_name);
        own.is_one_row_each = own.is_one_row_each.or(model.is_one_row_each);
        own.joins = own.joins.or(model.joins.filter(|_| !model.only_if_repeated));
        if own.units.is_empty() {
            own.units = model.units;
        }
    }
    own.words.add_weak(&written.weak_words);
    own.words.add_weak(&plain_words(&own.header).concat().into());
    (own, root)
}
