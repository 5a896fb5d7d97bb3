//! Reads the cells of a frame in Spark, as those of a Parquet file are read here.

use datalogo_analysis::LoadedTable;
use datalogo_data::{DecimalMark, Declaration};
use datalogo_pops::{Literal, Number, Value};
use datalogo_program::KeyKind;

use super::{ColumnType, Schema};
use crate::algebra::Algebra;
use crate::builtins::trimmed;
use crate::plan::{FrameInput, SurveyedColumn};
use crate::refusal::{Translated, Unsupported};
use crate::rows::Rows;
use crate::scalar::{INFINITY, MAX_PLACES, Scalar, Type, all, any, listed};
use crate::table::{Part, Table};

/// What a column gives. The conditions may be `NULL` in place of false.
struct Reading {
    /// It is evaluated only in cells that are neither missing nor invalid.
    content: Scalar,
    is_valid: String,
    /// How many decimal places a valid cell needs, where that decides the type.
    places: Option<String>,
    expected: String,
}

struct Cell<'a> {
    name: String,
    of: &'a ColumnType,
    places: u32,
    clauses: &'a Declaration,
}

pub(super) fn read<'p>(schema: &Schema, source: &LoadedTable, table: &Table<'_>) -> Translated<(FrameInput, Part<'p>)> {
    let (description, clauses, algebra) = (&source.description, source.source.clauses(), table.algebra);
    let (mut columns, mut contents, mut surveys, mut missing) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, position) in description.keys.iter().copied().chain(description.value).enumerate() {
        let places = schema.places.get(position).copied().unwrap_or(0);
        let cell = Cell { name: format!("c{index}"), of: &schema.types[position], places, clauses };
        let kind = clauses.columns.get(index).map(|column| column.kind);
        let is_missing = cell.is_missing(kind);
        let reading = kind.map_or_else(|| cell.value(algebra), |kind| cell.key(kind))?;
        let (is_valid, text) = (reading.is_valid, format!("CAST({} AS STRING)", cell.name));
        surveys.push(format!(
            "min(CASE WHEN {is_missing} THEN NULL WHEN {is_valid} THEN NULL ELSE {text} END) AS fault{index}"
        ));
        let places = reading.places.map_or_else(|| "0".into(), |it| format!("max(if({is_missing}, 0, {it}))"));
        surveys.push(format!("coalesce({places}, 0) AS places{index}"));
        columns.push(SurveyedColumn { position, expected: reading.expected });
        contents.push(reading.content.when(&format!("NOT {is_missing}")));
        missing.push(is_missing);
    }
    let value = match description.value {
        Some(_) => contents.pop().unwrap_or_else(Scalar::never),
        None => algebra.constant(algebra.space.one())?,
    };
    let (view, is_missing) = (format!("{}_frame", table.view), any(missing));
    let survey = format!("SELECT count_if({is_missing}) AS missing, {}\nFROM {view}", listed(surveys));
    let mut rows = Rows::default();
    rows.join(&view, &table.shape, &[]);
    rows.require(format!("NOT {is_missing}"));
    Ok((FrameInput { view, columns, survey }, Part { rows, keys: contents, value }))
}

impl Cell<'_> {
    fn is_floating(&self) -> bool {
        matches!(self.of, ColumnType::Float | ColumnType::Double)
    }

    fn is_number(&self) -> bool {
        self.is_floating() || matches!(self.of, ColumnType::Integer | ColumnType::Decimal { .. })
    }

    /// The cast drops any collation, under which different keys could be equal.
    fn text(&self) -> Scalar {
        Scalar::new(Type::Text, format!("CAST({} AS STRING)", self.name))
    }

    /// A float is the shortest decimal that reads back as it.
    fn double(&self) -> Scalar {
        let sql = match self.of {
            ColumnType::Float => self.text().sql,
            ColumnType::String => trimmed(&self.text()).sql,
            _ => self.name.clone(),
        };
        Scalar::new(Type::Double, format!("try_cast({sql} AS DOUBLE)"))
    }

    fn decimal(&self) -> Scalar {
        let of = Type::Decimal(MAX_PLACES);
        let source = match self.of {
            ColumnType::Float => self.double().sql,
            ColumnType::String => trimmed(&self.text()).sql,
            _ => self.name.clone(),
        };
        Scalar::new(of, format!("try_cast({source} AS {of})"))
    }

    /// `kind` is that of a key, and absent for the value. It is never `NULL`.
    fn is_missing(&self, kind: Option<Option<KeyKind>>) -> String {
        let (name, markers) = (&self.name, self.clauses.missing.as_deref());
        let mut ways = vec![format!("({name} IS NULL)")];
        ways.extend(self.is_floating().then(|| format!("isnan({name})")));
        if self.is_number() {
            let numbers =
                markers.into_iter().flatten().filter_map(|it| Scalar::number(&it.parse::<Number>().ok()?).ok());
            let own = if self.is_floating() { self.double().sql } else { name.clone() };
            ways.extend(numbers.map(|number| format!("{own} = {number}")));
        } else if matches!(self.of, ColumnType::String | ColumnType::Date) {
            let text = if kind.is_none() { trimmed(&self.text()) } else { self.text() };
            ways.extend((kind != Some(Some(KeyKind::Text))).then(|| format!("{text} = ''")));
            ways.extend(markers.into_iter().flatten().map(|marker| format!("{text} = {}", Scalar::text(marker))));
            if markers.is_none() && matches!(kind, None | Some(Some(KeyKind::Number))) {
                ways.push(is_word(&text, &["\\n", "na", "n/a", "nan", "null", "none"]));
            }
        }
        any(ways)
    }

    fn key(&self, kind: Option<KeyKind>) -> Translated<Reading> {
        let of_text = |content| Reading { content, is_valid: "TRUE".into(), places: None, expected: "text".into() };
        match (self.of, kind) {
            (ColumnType::Null, _) => Ok(of_text(Scalar::never())),
            (ColumnType::String, Some(KeyKind::Number)) => self.number_key(),
            (ColumnType::String, _) => Ok(of_text(composed(&self.text()))),
            (ColumnType::Boolean | ColumnType::Date, None | Some(KeyKind::Text)) => Ok(of_text(self.text())),
            (_, Some(KeyKind::Text)) if self.is_number() => {
                self.number_key().and_then(|it| Ok(Reading { content: it.content.printed()?, ..it }))
            }
            _ if self.is_number() => self.number_key(),
            _ => Err(self.unreadable("a key")),
        }
    }

    /// Two keys must never become one, so only a double may stay a double.
    fn number_key(&self) -> Translated<Reading> {
        let number = self.number()?;
        // Past these sizes Java prints more digits of a float than its shortest decimal has, which would be another key.
        let size = format!("abs({})", self.double());
        let is_faithful = match self.of {
            ColumnType::Float => format!("{size} < 16777216D"),
            ColumnType::Double => format!("({size} < 9007199254740992D OR {size} >= 1e20D)"),
            _ => self.is_exact(),
        };
        Ok(Reading { is_valid: all([number.is_valid, is_faithful]), ..number })
    }

    /// Whether [`decimal`](Self::decimal) loses nothing.
    fn is_exact(&self) -> String {
        let decimal = self.decimal();
        match *self.of {
            ColumnType::Integer | ColumnType::Decimal { scale: 0 } => "TRUE".into(),
            ColumnType::Decimal { scale } => format!("try_cast({decimal} AS {}) = {}", Type::Decimal(scale), self.name),
            _ => format!("CAST({decimal} AS DOUBLE) = {}", self.double()),
        }
    }

    /// A finite number, in the least type that holds all of its column.
    fn number(&self) -> Translated<Reading> {
        let expected = "a finite number that Spark can hold".into();
        let is_finite = format!("abs({}) < {INFINITY}", self.double());
        let is_valid = match self.of {
            ColumnType::Integer => {
                let content = Scalar::new(Type::Whole, format!("CAST({} AS BIGINT)", self.name));
                return Ok(Reading { content, is_valid: "TRUE".into(), places: None, expected });
            }
            ColumnType::Decimal { scale: 0 } => {
                let content = Scalar::new(Type::Decimal(0), format!("CAST({} AS {})", self.name, Type::Decimal(0)));
                return Ok(Reading { content, is_valid: "TRUE".into(), places: None, expected });
            }
            ColumnType::String if self.clauses.decimal == Some(DecimalMark::Comma) => {
                return Err(Unsupported::new("`decimal \",\"` on a frame").help("cast the column to a type of numbers"));
            }
            ColumnType::String => {
                let numeral = "'^-?[0-9]{1,18}([.][0-9]{1,18})?([eE][-+]?[0-9]{1,2})?$'";
                format!("{} RLIKE {numeral}", trimmed(&self.text()))
            }
            _ => is_finite.clone(),
        };
        let decimal = self.decimal();
        let fraction = format!("length(rtrim('0', substring_index(CAST({decimal} AS STRING), '.', -1)))");
        // One place makes a decimal of a whole number that is too large for a `BIGINT`.
        let needed = format!("greatest({fraction}, if(abs({decimal}) < 9e18D, 0, 1))");
        let places =
            format!("CASE WHEN {} THEN {needed} WHEN {is_finite} THEN {} END", self.is_exact(), MAX_PLACES + 1);
        let content = match Type::with_places(self.places) {
            Type::Double => self.double(),
            exact => decimal.widened(exact),
        };
        Ok(Reading { content, is_valid, places: Some(places), expected })
    }

    fn value(&self, algebra: Algebra<'_>) -> Translated<Reading> {
        let space = algebra.space;
        let expected = format!("a value of `{space}`, whose values are {}", space.laws().values);
        let (mut arms, mut places) = (Vec::<(String, Scalar)>::new(), None);
        let mut spelt = |literal: Literal, condition: String| -> Translated<()> {
            arms.extend(space.value(&literal).map(|it| algebra.constant(&it)).transpose()?.map(|it| (condition, it)));
            Ok(())
        };
        match self.of {
            ColumnType::Null => {}
            ColumnType::Boolean if space.is_bool() => {
                spelt(Literal::Bool(true), self.name.clone())?;
                spelt(Literal::Bool(false), format!("NOT {}", self.name))?;
            }
            ColumnType::String => {
                WORDS.into_iter().try_for_each(|(it, words)| spelt(it, is_word(&trimmed(&self.text()), words)))?;
            }
            _ if self.is_number() => {
                spelt(Literal::Infinity, format!("{} = {INFINITY}", self.double()))?;
                spelt(Literal::NegativeInfinity, format!("{} = -{INFINITY}", self.double()))?;
            }
            _ => return Err(self.unreadable(&format!("a value of `{space}`"))),
        }
        if self.is_number() || *self.of == ColumnType::String {
            let (number, double) = (self.number()?, self.double());
            if space.is_bool() {
                let is_truth = all([number.is_valid, format!("{double} IN (0, 1)")]);
                arms.push((is_truth, algebra.constant(&Value::TRUE)?.when(&format!("{double} = 1"))));
            } else {
                let is_whole = format!("coalesce({} % 1, {double} % 1) = 0 AND {double} % 1 = 0", self.decimal());
                let is_whole = (!algebra.has_fractions() && *self.of != ColumnType::Integer).then_some(is_whole);
                let is_valid = all([number.is_valid, algebra.is_in_range(&double)].into_iter().chain(is_whole));
                let content = match number.content {
                    _ if space.is_float() => double,
                    content if algebra.has_fractions() => algebra.held(content),
                    content => algebra.held(content.rounded("floor")),
                };
                places = number.places.filter(|_| !space.is_float());
                arms.push((is_valid, content));
            }
        }
        let of = Type::common(arms.iter().map(|(_, value)| value.of))?;
        let cases = arms.iter().map(|(condition, value)| format!("WHEN {condition} THEN {} ", value.widened(of)));
        let content = Scalar::new(of, format!("CASE {}END", cases.collect::<String>()));
        Ok(Reading { content, is_valid: any(arms.into_iter().map(|(condition, _)| condition)), places, expected })
    }

    fn unreadable(&self, wanted: &str) -> Unsupported {
        let name =
            if let ColumnType::Other(name) = self.of { name.clone() } else { format!("{:?}", self.of).to_lowercase() };
        Unsupported::new(format!("a column of the type `{name}` as {wanted}")).help("cast it to a string or a number")
    }
}

/// How text may spell a value that is no number.
const WORDS: [(Literal, &[&str]); 8] = [
    (Literal::Infinity, &["inf", "+inf", "infinity", "+infinity", "∞"]),
    (Literal::NegativeInfinity, &["-inf", "-infinity", "-∞"]),
    (Literal::Bool(true), &["true", "t", "yes", "y", "on", "wahr", "vrai", "verdadero"]),
    (Literal::Bool(false), &["false", "f", "no", "n", "off", "falsch", "faux", "falso"]),
    (Literal::Zero, &["zero"]),
    (Literal::One, &["one"]),
    (Literal::Bot, &["bot"]),
    (Literal::Top, &["top"]),
];

fn is_word(text: &Scalar, words: &[&str]) -> String {
    format!("lower({text}) IN ({})", listed(words.iter().map(|word| Scalar::text(word))))
}

/// In NFC, as a program's text is. SQL has no function for that, but Spark carries ICU.
fn composed(text: &Scalar) -> Scalar {
    let normalised = format!("reflect('com.ibm.icu.text.Normalizer', 'compose', {text}, FALSE)");
    Scalar::new(Type::Text, format!("if(octet_length({text}) = length({text}), {text}, {normalised})"))
}
