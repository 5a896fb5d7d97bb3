//! Columns of values, in a machine type where they fit and boxed where they do not.

mod arithmetic;
mod form;
mod packed;

pub use self::arithmetic::{Boxed, Operation};
use self::form::Form;
pub(crate) use self::packed::BAG_SIZE;
use self::packed::{Bag, Packed, Parts};
use crate::decimal::Decimal;
use crate::{Key, Number, Value};

/// A column of values, in a small form that holds them exactly. A value that does not fit widens the form.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Same {
        value: Value,
        len: usize,
    },
    /// Each is `digits / 10^scale`. The two extreme words are the infinities.
    Words {
        digits: Vec<i64>,
        scale: u32,
    },
    Decimals(Vec<Decimal>),
    Floats(Vec<f64>),
    /// Small bags or sets of numbers, each number held as in `Words`.
    Bags {
        bags: Vec<Bag>,
        scale: u32,
    },
    /// Short tuples of numbers, likewise.
    Tuples {
        tuples: Vec<Parts>,
        scale: u32,
    },
    Mixed {
        values: Vec<Value>,
        heap_bytes: usize,
    },
}

/// No value is NaN.
impl Eq for Values {}

impl Default for Values {
    fn default() -> Self {
        Self::Same { value: Value::Bot, len: 0 }
    }
}

/// Matches a column, with one arm for all the machine types: it names their cells and their scale.
macro_rules! match_packed {
    ($values:expr, ($cells:ident, $scale:pat) => $packed:expr, $($others:tt)*) => {
        match $values {
            Values::Words { digits: $cells, scale } => { let $scale = *scale; $packed }
            Values::Bags { bags: $cells, scale } => { let $scale = *scale; $packed }
            Values::Tuples { tuples: $cells, scale } => { let $scale = *scale; $packed }
            Values::Decimals($cells) => { let $scale = 0; $packed }
            Values::Floats($cells) => { let $scale = 0; $packed }
            $($others)*
        }
    };
}

impl Values {
    #[inline]
    pub fn len(&self) -> usize {
        match_packed!(self, (cells, _) => cells.len(),
            Self::Same { len, .. } => *len,
            Self::Mixed { values, .. } => values.len(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, row: usize) -> Value {
        match_packed!(self, (cells, scale) => cells[row].unpack(scale),
            Self::Same { value, .. } => value.clone(),
            Self::Mixed { values, .. } => values[row].clone(),
        )
    }

    pub fn push(&mut self, new: Value) {
        let fits = match_packed!(self, (cells, scale) => Packed::pack(&new, scale).map(|it| cells.push(it)).is_some(),
            Self::Same { len: 0, .. } => return *self = Self::Same { value: new, len: 1 },
            Self::Same { value, len } => (*value == new).then(|| *len += 1).is_some(),
            Self::Mixed { values, heap_bytes } => {
                *heap_bytes += new.heap_bytes();
                return values.push(new);
            }
        );
        if !fits {
            self.widen_for(&new);
            self.push(new);
        }
    }

    pub fn set(&mut self, row: usize, new: Value) {
        let fits = match_packed!(self, (cells, scale) => Packed::pack(&new, scale).map(|it| cells[row] = it).is_some(),
            Self::Same { value, .. } => *value == new,
            Self::Mixed { values, heap_bytes } => {
                *heap_bytes = *heap_bytes + new.heap_bytes() - values[row].heap_bytes();
                return values[row] = new;
            }
        );
        if !fits {
            self.widen_for(&new);
            self.set(row, new);
        }
    }

    /// Adds copies of a value until there are `len` rows.
    pub fn grow_to(&mut self, len: usize, value: &Value) {
        if self.len() >= len {
            return;
        }
        self.push(value.clone());
        match_packed!(self, (cells, _) => cells.resize(len, cells[cells.len() - 1]),
            Self::Same { len: own, .. } => *own = len,
            Self::Mixed { values, .. } => (values.len()..len).for_each(|_| self.push(value.clone())),
        );
    }

    pub fn append(&mut self, mut other: Self) {
        match (&mut *self, &other) {
            (_, more) if more.is_empty() => return,
            (own, _) if own.is_empty() => return *self = other,
            (own, Self::Same { value, len }) => return own.grow_to(own.len() + len, value),
            _ => self.unify(&mut other, None),
        }
        match (self, other) {
            (Self::Words { digits, .. }, Self::Words { digits: more, .. }) => digits.extend(more),
            (Self::Bags { bags, .. }, Self::Bags { bags: more, .. }) => bags.extend(more),
            (Self::Tuples { tuples, .. }, Self::Tuples { tuples: more, .. }) => tuples.extend(more),
            (Self::Decimals(cells), Self::Decimals(more)) => cells.extend(more),
            (Self::Floats(cells), Self::Floats(more)) => cells.extend(more),
            (own, more) => (0..more.len()).for_each(|row| own.push(more.get(row))),
        }
    }

    /// Takes away the rows from `first` on, and gives them.
    pub fn split_off(&mut self, first: usize) -> Self {
        match self {
            Self::Same { value, len } => {
                Self::Same { value: value.clone(), len: std::mem::replace(len, first) - first }
            }
            Self::Words { digits, scale } => Self::Words { digits: digits.split_off(first), scale: *scale },
            Self::Bags { bags, scale } => Self::Bags { bags: bags.split_off(first), scale: *scale },
            Self::Tuples { tuples, scale } => Self::Tuples { tuples: tuples.split_off(first), scale: *scale },
            Self::Decimals(cells) => Self::Decimals(cells.split_off(first)),
            Self::Floats(cells) => Self::Floats(cells.split_off(first)),
            Self::Mixed { values, heap_bytes } => {
                let rest = values.split_off(first);
                *heap_bytes -= rest.iter().map(Value::heap_bytes).sum::<usize>();
                Self::boxed(rest)
            }
        }
    }

    /// The values of these rows.
    pub fn gather(&self, rows: &[u32]) -> Self {
        fn pick<T: Clone>(cells: &[T], rows: &[u32]) -> Vec<T> {
            rows.iter().map(|&row| cells[row as usize].clone()).collect()
        }
        match self {
            Self::Same { value, .. } => Self::Same { value: value.clone(), len: rows.len() },
            Self::Words { digits, scale } => Self::Words { digits: pick(digits, rows), scale: *scale },
            Self::Bags { bags, scale } => Self::Bags { bags: pick(bags, rows), scale: *scale },
            Self::Tuples { tuples, scale } => Self::Tuples { tuples: pick(tuples, rows), scale: *scale },
            Self::Decimals(cells) => Self::Decimals(pick(cells, rows)),
            Self::Floats(cells) => Self::Floats(pick(cells, rows)),
            Self::Mixed { values, .. } => Self::boxed(pick(values, rows)),
        }
    }

    /// Like [`gather`](Self::gather), with `default` for a row past the end.
    pub fn gather_or(&self, rows: &[u32], default: &Value) -> Self {
        let is_past = |&row: &u32| row as usize >= self.len();
        if rows.iter().all(is_past) {
            return Self::Same { value: default.clone(), len: rows.len() };
        } else if !rows.iter().any(is_past) {
            return self.gather(rows);
        }
        let mut gathered = self.gather(&Vec::from_iter(rows.iter().map(|row| if is_past(row) { 0 } else { *row })));
        gathered.fill(&positions(rows.iter().map(is_past)), default);
        gathered
    }

    /// Gives one value to these rows.
    pub fn fill(&mut self, rows: &[u32], value: &Value) {
        let Some(&first) = rows.first() else { return };
        self.set(first as usize, value.clone());
        match_packed!(self, (cells, _) => rows.iter().for_each(|&row| cells[row as usize] = cells[first as usize]),
            _ => rows.iter().for_each(|&row| self.set(row as usize, value.clone())),
        );
    }

    /// The rows that do not hold `value`, unless that is all of them.
    pub fn rows_without(&self, value: &Value) -> Option<Vec<u32>> {
        fn others<T: PartialEq>(cells: &[T], unwanted: &T) -> Option<Vec<u32>> {
            cells.contains(unwanted).then(|| positions(cells.iter().map(|cell| cell != unwanted)))
        }
        match_packed!(self, (cells, scale) => others(cells, &Packed::pack(value, scale)?),
            Self::Same { value: own, .. } => (own == value).then(Vec::new),
            Self::Mixed { values, .. } => others(values, value),
        )
    }

    /// For each row, a double that orders the rows about as their numbers, or as the first of their bags or tuples.
    pub fn approximate(&self) -> Vec<f64> {
        let of_value = |value: &Value| match value {
            Value::Member(key) => key.parts().first().and_then(Key::as_number).map_or(0.0, Number::to_f64),
            _ => value.members().first().unwrap_or(value).to_f64().unwrap_or(0.0),
        };
        match_packed!(self, (cells, scale) => {
                let unit = 0.1f64.powf(scale.into());
                cells.iter().map(|cell| Packed::approximate(*cell) * unit).collect()
            },
            Self::Same { value, len } => vec![of_value(value); *len],
            Self::Mixed { values, .. } => values.iter().map(of_value).collect(),
        )
    }

    /// About how much memory this column takes.
    pub fn bytes(&self) -> usize {
        match_packed!(self, (cells, _) => size_of_val(cells.as_slice()),
            Self::Same { .. } => 0,
            Self::Mixed { values, heap_bytes } => size_of_val(values.as_slice()) + heap_bytes,
        )
    }

    fn boxed(values: Vec<Value>) -> Self {
        Self::Mixed { heap_bytes: values.iter().map(Value::heap_bytes).sum(), values }
    }

    /// Moves to a wider form, because `value` does not fit this one.
    fn widen_for(&mut self, value: &Value) {
        let form = self.form().join(Form::of(value));
        let is_wider = form != self.form() || matches!(self, Self::Same { .. });
        self.convert(if is_wider { form } else { form.wider() });
    }
}

impl FromIterator<Value> for Values {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut column = Self::default();
        values.into_iter().for_each(|value| column.push(value));
        column
    }
}

/// The places of the flags that are set. It does not branch on them, as they are often unpredictable.
#[inline]
pub fn positions(flags: impl ExactSizeIterator<Item = bool>) -> Vec<u32> {
    let (mut places, mut count) = (vec![0; flags.len()], 0);
    for (place, flag) in flags.enumerate() {
        places[count] = place as u32;
        count += usize::from(flag);
    }
    places.truncate(count);
    places
}
