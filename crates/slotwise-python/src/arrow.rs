//! Arrow arrays as text.

use crate::cells;
use arrow_array::cast::AsArray;
use arrow_array::types::{self, DecimalType};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, GenericListArray, OffsetSizeTrait, make_array};
use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::{DataType, TimeUnit};
use slotwise_io::{TextColumn, list};

const NANOSECONDS_PER_DAY: i128 = 86_400 * 1_000_000_000;
/// What NumPy stores for a missing time.
const NOT_A_TIME: i64 = i64::MIN;

/// Whether [`append`] takes an array of this type.
pub(crate) fn is_known(data_type: &DataType) -> bool {
    use DataType::*;
    match data_type {
        List(item) | LargeList(item) => is_known(item.data_type()),
        Dictionary(_, values) => is_known(values),
        Timestamp(_, Some(zone)) => cells::zone(zone).is_some(),
        Null | Boolean | Utf8 | LargeUtf8 | Utf8View | Float32 | Float64 | Decimal128(..) => true,
        Date32 | Date64 | Timestamp(..) | Time32(_) | Time64(_) | Duration(_) => true,
        other => other.is_integer(),
    }
}

pub(crate) fn from_numpy(dtype: &str, content: &[u8], zone: Option<&str>) -> Option<ArrayRef> {
    use DataType::*;
    let units = [
        ("s", TimeUnit::Second),
        ("ms", TimeUnit::Millisecond),
        ("us", TimeUnit::Microsecond),
        ("ns", TimeUnit::Nanosecond),
    ];
    let times = units.into_iter().flat_map(|(name, unit)| {
        [(format!("M8[{name}]"), Timestamp(unit, zone.map(Into::into))), (format!("m8[{name}]"), Duration(unit))]
    });
    let names = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8"].map(String::from);
    let numbers = names.into_iter().zip([Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64, Float32, Float64]);
    let (_, data_type) = numbers.chain(times).find(|(name, own)| name == dtype && is_known(own))?;
    let length = content.len() / data_type.primitive_width()?;
    ArrayData::builder(data_type).len(length).add_buffer(Buffer::from(content)).build().ok().map(make_array)
}

fn each<T>(
    cells: impl IntoIterator<Item = Option<T>>,
    column: &mut TextColumn,
    write: impl Fn(&mut String, T) -> bool,
) {
    for cell in cells {
        column.push_with(|text| cell.is_some_and(|cell| write(text, cell)));
    }
}

fn strings<'a>(cells: impl IntoIterator<Item = Option<&'a str>>, column: &mut TextColumn) {
    cells.into_iter().for_each(|cell| column.push((cell.unwrap_or_default(), false)));
}

fn wholes<T: ArrowPrimitiveType<Native: itoa::Integer>>(array: &dyn Array, column: &mut TextColumn) {
    each(array.as_primitive::<T>(), column, cells::whole);
}

/// Every kind of time is a count of units. `write` gets it in nanoseconds.
fn times(array: &dyn Array, unit: i128, column: &mut TextColumn, write: impl Fn(&mut String, i128)) {
    let data = array.to_data();
    let count = |row: usize| match data.data_type().primitive_width() {
        Some(4) => data.buffer::<i32>(0)[row].into(),
        _ => data.buffer::<i64>(0)[row],
    };
    let counts =
        (0..array.len()).map(|row| Some(count(row)).filter(|&count| count != NOT_A_TIME && data.is_valid(row)));
    each(counts, column, |text, count| {
        write(text, i128::from(count) * unit);
        false
    });
}

fn nanoseconds(unit: &TimeUnit) -> i128 {
    match unit {
        TimeUnit::Second => 1_000_000_000,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}

fn text_of(array: &dyn Array) -> TextColumn {
    let mut column = TextColumn::default();
    append(array, &mut column);
    column
}

fn lists<O: OffsetSizeTrait>(array: &GenericListArray<O>, column: &mut TextColumn) {
    let (items, offsets) = (text_of(array.values()), array.value_offsets());
    for row in 0..array.len() {
        let own = (offsets[row].as_usize()..offsets[row + 1].as_usize()).filter(|_| array.is_valid(row));
        column.push((&list::cell_of(&own.map(|item| items.cell(item).0).collect::<Vec<_>>()), false));
    }
}

fn categories(array: &dyn Array, column: &mut TextColumn) {
    let dictionary = array.as_any_dictionary();
    let values = text_of(dictionary.values());
    let keys = if values.rows() > 0 { dictionary.normalized_keys() } else { vec![0; array.len()] };
    for (row, key) in keys.into_iter().enumerate() {
        column.push(if array.is_valid(row) { values.cell(key) } else { ("", false) });
    }
}

/// Adds a cell for each of the array's. Its type must be [known](is_known).
pub(crate) fn append(array: &dyn Array, column: &mut TextColumn) {
    use DataType::*;
    match array.data_type() {
        Utf8 => strings(array.as_string::<i32>(), column),
        LargeUtf8 => strings(array.as_string::<i64>(), column),
        Utf8View => strings(array.as_string_view(), column),
        Boolean => strings(array.as_boolean().iter().map(|cell| cell.map(cells::truth)), column),
        Int8 => wholes::<types::Int8Type>(array, column),
        Int16 => wholes::<types::Int16Type>(array, column),
        Int32 => wholes::<types::Int32Type>(array, column),
        Int64 => wholes::<types::Int64Type>(array, column),
        UInt8 => wholes::<types::UInt8Type>(array, column),
        UInt16 => wholes::<types::UInt16Type>(array, column),
        UInt32 => wholes::<types::UInt32Type>(array, column),
        UInt64 => wholes::<types::UInt64Type>(array, column),
        Float32 => each(array.as_primitive::<types::Float32Type>(), column, cells::single),
        Float64 => each(array.as_primitive::<types::Float64Type>(), column, cells::float),
        &Decimal128(precision, scale) => each(array.as_primitive::<types::Decimal128Type>(), column, |text, units| {
            text.push_str(&types::Decimal128Type::format_decimal(units, precision, scale));
            scale > 0
        }),
        Date32 => times(array, NANOSECONDS_PER_DAY, column, cells::date),
        Date64 => times(array, nanoseconds(&TimeUnit::Millisecond), column, cells::date),
        Timestamp(unit, zone) => {
            let zone = zone.as_deref().and_then(cells::zone);
            times(array, nanoseconds(unit), column, |text, since_1970| cells::instant(text, since_1970, zone.as_ref()));
        }
        Time32(unit) | Time64(unit) => times(array, nanoseconds(unit), column, cells::clock),
        Duration(unit) => times(array, nanoseconds(unit), column, cells::length),
        List(_) => lists(array.as_list::<i32>(), column),
        LargeList(_) => lists(array.as_list::<i64>(), column),
        Dictionary(..) => categories(array, column),
        _ => strings((0..array.len()).map(|_| None), column),
    }
}
