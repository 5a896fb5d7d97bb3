//! The cells of an array, as the words or bytes that their kind expects.

use std::fmt::Write;
use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{ArrowPrimitiveType, Decimal128Type, Decimal256Type, Float16Type};
use arrow_array::{AnyDictionaryArray, Array, ArrayAccessor, ArrayRef, GenericListArray, OffsetSizeTrait};
use arrow_buffer::{ArrowNativeType, ScalarBuffer};
use arrow_schema::{DataType, Field};
use datalogo_data::Cell;
use datalogo_data::frame::{Batch, Raw};

use super::kind;

const MILLIS_IN_A_DAY: i64 = 86_400_000;

/// Adds a row of an array to a batch, always the same one, and gives its place there.
pub(super) type Pusher<'a> = Box<dyn FnMut(usize, &mut Batch) -> usize + 'a>;

type Half = <Float16Type as ArrowPrimitiveType>::Native;

/// The array's type must have a kind.
pub(super) fn pusher(array: &dyn Array) -> Pusher<'_> {
    use DataType::*;
    match array.data_type() {
        Null => nulls(),
        Boolean => cells(array.as_boolean(), |truth, batch| batch.push(Some(Raw::Word(truth.into())))),
        Int8 => words::<i8>(array, i64::from),
        Int16 => words::<i16>(array, i64::from),
        Int32 | Date32 | Time32(_) | Decimal32(..) => words::<i32>(array, i64::from),
        Int64 | UInt64 | Float64 | Time64(_) | Timestamp(..) | Duration(_) | Decimal64(..) => words(array, |it| it),
        UInt8 => words::<u8>(array, i64::from),
        UInt16 => words::<u16>(array, i64::from),
        UInt32 | Float32 => words::<u32>(array, i64::from),
        Float16 => words(array, |half| shortest(half).to_bits() as i64),
        Date64 => words(array, |millis: i64| millis.div_euclid(MILLIS_IN_A_DAY)),
        Decimal128(..) => {
            cells(array.as_primitive::<Decimal128Type>(), |it, batch| push_bytes(it.to_be_bytes(), batch))
        }
        Decimal256(..) => {
            cells(array.as_primitive::<Decimal256Type>(), |it, batch| push_bytes(it.to_be_bytes(), batch))
        }
        Utf8 => cells(array.as_string::<i32>(), push_bytes),
        LargeUtf8 => cells(array.as_string::<i64>(), push_bytes),
        Utf8View => cells(array.as_string_view(), push_bytes),
        Binary => cells(array.as_binary::<i32>(), push_bytes),
        LargeBinary => cells(array.as_binary::<i64>(), push_bytes),
        BinaryView => cells(array.as_binary_view(), push_bytes),
        FixedSizeBinary(_) => cells(array.as_fixed_size_binary(), push_bytes),
        Dictionary(..) => dictionary(array.as_any_dictionary()),
        List(member) => varying_lists(array.as_list::<i32>(), member),
        LargeList(member) => varying_lists(array.as_list::<i64>(), member),
        FixedSizeList(member, _) => {
            let (members, size) = (array.as_fixed_size_list().values(), array.as_fixed_size_list().value_length());
            lists(array, member, members, move |row| row * size as usize..(row + 1) * size as usize)
        }
        other => unreachable!("{other} has no kind"),
    }
}

fn nulls() -> Pusher<'static> {
    Box::new(|_, batch| batch.push(None))
}

fn cells<'a, A: ArrayAccessor + 'a>(array: A, push: impl Fn(A::Item, &mut Batch) -> usize + 'a) -> Pusher<'a> {
    Box::new(move |row, batch| if array.is_null(row) { batch.push(None) } else { push(array.value(row), batch) })
}

fn push_bytes(bytes: impl AsRef<[u8]>, batch: &mut Batch) -> usize {
    batch.push(Some(Raw::Bytes(bytes.as_ref())))
}

/// Takes the array's buffer as one of `N`, so that all types of one width share the code.
fn words<N: ArrowNativeType>(array: &dyn Array, word: impl Fn(N) -> i64 + 'static) -> Pusher<'static> {
    let data = array.to_data();
    let natives = ScalarBuffer::<N>::new(data.buffers()[0].clone(), data.offset(), data.len());
    Box::new(move |row, batch| batch.push(data.is_valid(row).then(|| Raw::Word(word(natives[row])))))
}

/// The shortest decimal that reads back as a float of 16 bits.
fn shortest(half: Half) -> f64 {
    let exact = half.to_f64();
    let mut rounded = (0..5).filter_map(|places| format!("{exact:.places$e}").parse().ok());
    rounded.find(|&double| Half::from_f64(double) == half).unwrap_or(exact)
}

/// Only the entries that are used enter the batch.
fn dictionary(array: &dyn AnyDictionaryArray) -> Pusher<'_> {
    /// Many small chunks may share a vast dictionary, and must not each pay for its size.
    const MOST_ENTRIES_TO_A_ROW: usize = 16;
    if array.values().is_empty() {
        return nulls();
    }
    let (entries, mut push) = (array.normalized_keys(), pusher(array.values()));
    let mut first_rows = vec![None; array.values().len().min(array.len() * MOST_ENTRIES_TO_A_ROW)];
    Box::new(move |row, batch| match first_rows.get_mut(entries[row]) {
        _ if array.keys().is_null(row) => batch.push(None),
        Some(Some(first)) => {
            batch.repeat(*first);
            *first
        }
        Some(first) => *first.insert(push(entries[row], batch)),
        None => push(entries[row], batch),
    })
}

fn varying_lists<'a, O: OffsetSizeTrait>(array: &'a GenericListArray<O>, member: &Field) -> Pusher<'a> {
    let offsets = array.value_offsets();
    lists(array, member, array.values(), |row| offsets[row].as_usize()..offsets[row + 1].as_usize())
}

/// A list means what an array does in JSON, and is given as that.
fn lists<'a>(
    array: &'a dyn Array,
    member: &Field,
    members: &'a ArrayRef,
    range: impl Fn(usize) -> Range<usize> + 'a,
) -> Pusher<'a> {
    let kind = kind::of(member).expect("a list has a kind only if its members do");
    let (mut push, mut pushed, mut json) = (pusher(members), Batch::default(), String::new());
    Box::new(move |row, batch| {
        if array.is_null(row) {
            return batch.push(None);
        }
        let places = Vec::from_iter(range(row).map(|member| push(member, &mut pushed)));
        json.clear();
        write_json(&mut json, &Cell::List(places.into_iter().map(|place| pushed.cell(kind, place)).collect()));
        push_bytes(&json, batch)
    })
}

fn write_json(json: &mut String, cell: &Cell) {
    let mut array = |opening, cells: &[Cell], closing| {
        json.push_str(opening);
        for (index, cell) in cells.iter().enumerate() {
            json.push_str(if index == 0 { "" } else { "," });
            write_json(json, cell);
        }
        json.push_str(closing);
    };
    match cell {
        Cell::List(cells) => array("[", cells, "]"),
        Cell::Tuple(cells) => array("{\"tuple\":[", cells, "]}"),
        Cell::Number(_) | Cell::Truth(_) => _ = write!(json, "{cell}"),
        Cell::Text(_) | Cell::Infinity { .. } => _ = write!(json, "{}", serde_json::Value::from(cell.to_string())),
        _ => json.push_str("null"),
    }
}
