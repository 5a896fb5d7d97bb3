//! Tests of one column's cells: `abc`, `=abc`, `>10000`.

use std::cmp::Ordering;
use std::fmt::{Display, Write};

use datalogo_engine::Rows;
use datalogo_pops::{Key, Value};
use datalogo_syntax::quoted_text;

use super::BrowseError;

/// What a column's cells must be like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnFilter {
    column: usize,
    test: Test,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Test {
    /// In lower case.
    Contains(String),
    Compares(Operator, Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Each comes before those that it starts with.
const OPERATORS: [(&str, Operator); 7] = [
    ("==", Operator::Equal),
    ("=", Operator::Equal),
    ("!=", Operator::Unequal),
    ("<=", Operator::AtMost),
    ("<", Operator::Less),
    (">=", Operator::AtLeast),
    (">", Operator::Greater),
];

/// The cell decides whether `10115` is a number or text, unless it is in quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Operand {
    text: String,
    is_quoted: bool,
    number: Option<Value>,
}

impl ColumnFilter {
    /// The value's column comes after the keys'. Blank text lets every row pass.
    pub fn new(column: usize, text: &str) -> Result<Self, BrowseError> {
        let text = text.trim();
        let comparison = OPERATORS.iter().find_map(|&(sign, operator)| Some((operator, text.strip_prefix(sign)?)));
        let Some((operator, operand)) = comparison else { return Ok(Self::containing(column, text)) };
        let unreadable = |cause| BrowseError::Filter(format!("cannot read the filter `{text}`: {cause}"));
        Ok(Self { column, test: Test::Compares(operator, Operand::read(operand.trim_start()).map_err(unreadable)?) })
    }

    pub(super) fn containing(column: usize, text: &str) -> Self {
        Self { column, test: Test::Contains(quoted_text(text).as_deref().unwrap_or(text).to_lowercase()) }
    }

    /// `>10,000` on a column of numbers would find nothing, and look like an answer.
    pub(super) fn check(&self, rows: &Rows) -> Result<(), BrowseError> {
        let (signature, column) = (&rows.signature, self.column);
        if column > signature.arity() {
            return Err(format!("`{}` has no column {column} to filter", signature.name).into());
        }
        let is_text = |row| match column < signature.arity() {
            true => matches!(rows.key(row, column), Key::Text(_)),
            false => matches!(rows.value(row), Value::Member(Key::Text(_))),
        };
        match &self.test {
            Test::Compares(operator, Operand { text, number: None, is_quoted })
                if operator.orders() && !rows.is_empty() && !(0..rows.len()).any(is_text) =>
            {
                let fault = if *is_quoted { "is in quotes" } else { "is not a number" };
                Err(BrowseError::Filter(format!("`{text}` {fault}, and the column has no text to compare it with")))
            }
            _ => Ok(()),
        }
    }

    /// Says whether a row passes. A key of the dictionary is tested once, however many rows have it.
    pub(super) fn on<'a>(&'a self, rows: &'a Rows) -> impl FnMut(usize) -> bool + 'a {
        let (mut known, mut printed) = (Vec::<Option<bool>>::new(), String::new());
        let (column, is_value) = (self.column, self.column == rows.signature.arity());
        move |row| {
            if is_value {
                return self.test.passes(&rows.value(row), &mut printed);
            }
            let mut test = || self.test.passes(&as_value(rows.key(row, column)), &mut printed);
            let Some(index) = rows.key_id(row, column).index() else { return test() };
            known.resize(known.len().max(index + 1), None);
            *known[index].get_or_insert_with(test)
        }
    }
}

fn as_value(key: Key) -> Value {
    if let Key::Number(number) = key { Value::Number(number) } else { Value::Member(key) }
}

impl Test {
    /// `printed` is room to work in.
    fn passes(&self, cell: &Value, printed: &mut String) -> bool {
        match (self, cell) {
            (Self::Compares(operator, operand), _) => operator.admits(operand.order_of(cell, printed)),
            (Self::Contains(part), _) if part.is_empty() => true,
            (Self::Contains(part), Value::Number(_)) => {
                part.bytes().all(|byte| b"0123456789.-+e".contains(&byte)) && print(cell, printed).contains(part)
            }
            (Self::Contains(part), Value::Member(Key::Text(text))) if text.to_lowercase().contains(part) => true,
            (Self::Contains(part), _) => print(cell, printed).to_lowercase().contains(part),
        }
    }
}

impl Operator {
    fn orders(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }

    fn admits(self, likeness: Likeness) -> bool {
        match (self, likeness) {
            (Self::Equal, _) => matches!(likeness, Likeness::Same | Likeness::Ordered(Ordering::Equal)),
            (Self::Unequal, _) => !Self::Equal.admits(likeness),
            (_, Likeness::Same | Likeness::Unlike) => false,
            (Self::Less, Likeness::Ordered(order)) => order.is_lt(),
            (Self::AtMost, Likeness::Ordered(order)) => order.is_le(),
            (Self::Greater, Likeness::Ordered(order)) => order.is_gt(),
            (Self::AtLeast, Likeness::Ordered(order)) => order.is_ge(),
        }
    }
}

/// How a cell stands to an operand. Only numbers and text have an order.
#[derive(Clone, Copy)]
enum Likeness {
    Ordered(Ordering),
    Same,
    Unlike,
}

impl Operand {
    fn read(typed: &str) -> Result<Self, String> {
        let number = match typed {
            "" => return Err("it needs something to compare with".into()),
            _ if typed.starts_with(['=', '<', '>']) => return Err("the signs are =, !=, <, <=, > and >=".into()),
            _ if typed.starts_with('"') => {
                let text = quoted_text(typed).ok_or("it needs text between two quotes, as in a program")?;
                return Ok(Self { text, is_quoted: true, number: None });
            }
            "inf" | "+inf" => Some(Value::Infinity),
            "-inf" => Some(Value::NegativeInfinity),
            _ => typed.parse().ok().map(Value::Number),
        };
        Ok(Self { text: typed.into(), is_quoted: false, number })
    }

    fn order_of(&self, cell: &Value, printed: &mut String) -> Likeness {
        let of_number = |cell: &Value| {
            let order = self.number.as_ref().and_then(|number| cell.compare_numbers(number));
            order.map_or(Likeness::Unlike, Likeness::Ordered)
        };
        match cell {
            Value::Number(_) | Value::Infinity | Value::NegativeInfinity => of_number(cell),
            Value::Member(key @ Key::Number(_)) => of_number(&as_value(key.clone())),
            Value::Member(Key::Text(text)) => Likeness::Ordered((**text).cmp(&self.text)),
            _ if !self.is_quoted && unspaced(print(cell, printed)).eq(unspaced(&self.text)) => Likeness::Same,
            _ => Likeness::Unlike,
        }
    }
}

/// Without the spaces that stand outside quotes, so that `(1,2)` is `(1, 2)`.
fn unspaced(text: &str) -> impl Iterator<Item = char> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.chars().filter(move |&c| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_quoted || c != ' '
    })
}

fn print<'a>(cell: &impl Display, room: &'a mut String) -> &'a str {
    room.clear();
    _ = write!(room, "{cell}");
    room
}
