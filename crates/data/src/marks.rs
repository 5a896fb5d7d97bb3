//! Which decimal mark each column uses. The table is searched for it only once a cell depends on it.

use std::cell::OnceCell;

use crate::error::quoted;
use crate::layout::Layout;
use crate::numeral::{Mark, Numeral, is_plain_decimal};
use crate::{Format, TableError, TableSpec};
use datalogo_program::KeyKind;

/// The first cells of a column, with their lines, that can be read with one mark only.
#[derive(Clone, Copy, Default)]
struct Witnesses<'a> {
    point: Option<(u32, &'a str)>,
    comma: Option<(u32, &'a str)>,
}

impl Witnesses<'_> {
    fn or(self, other: Self) -> Self {
        Self { point: self.point.or(other.point), comma: self.comma.or(other.comma) }
    }

    fn mark(self) -> Option<Mark> {
        match (self.point, self.comma) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => None,
        }
    }
}

struct Survey<'a> {
    columns: Vec<Witnesses<'a>>,
    /// The mark that the columns agree on.
    table: Option<Mark>,
}

pub(crate) struct Marks<'a> {
    layout: &'a Layout<'a>,
    spec: &'a TableSpec,
    survey: OnceCell<Survey<'a>>,
    may_have_commas: OnceCell<bool>,
}

impl<'a> Marks<'a> {
    pub(crate) fn new(layout: &'a Layout<'a>, spec: &'a TableSpec) -> Self {
        Self { layout, spec, survey: OnceCell::new(), may_have_commas: OnceCell::new() }
    }

    /// Whether a cell can hold a comma at all. If not, `2.5` needs no search.
    pub(crate) fn may_have_commas(&self) -> bool {
        *self.may_have_commas.get_or_init(|| self.layout.body.separator != b',' || self.layout.body.has_quotes())
    }

    /// Spreadsheets write semicolons where the comma is the decimal mark.
    fn has_semicolons(&self) -> bool {
        self.layout.body.separator == b';'
    }

    fn survey(&self) -> &Survey<'a> {
        self.survey.get_or_init(|| {
            let of_kind = |kind| {
                let keys = self.layout.keys.iter().zip(&self.spec.columns);
                keys.filter(move |(_, declared)| declared.kind == kind).map(|(&column, _)| column)
            };
            let numeric: Vec<usize> = of_kind(Some(KeyKind::Number)).chain(self.layout.value).collect();
            let untyped: Vec<usize> = of_kind(None).filter(|_| self.has_semicolons()).collect();
            let mut columns = vec![Witnesses::default(); self.layout.width];
            self.layout.body.any(|row| {
                for &column in numeric.iter().chain(&untyped) {
                    let text = row.text(column);
                    if text.bytes().any(|byte| matches!(byte, b'.' | b','))
                        && let Some(Numeral::Needs(mark)) = Numeral::of(text)
                        && (numeric.contains(&column) || is_plain_decimal(text, mark))
                    {
                        let Witnesses { point, comma } = &mut columns[column];
                        if mark == Mark::Point { point } else { comma }.get_or_insert((row.line, text));
                    }
                }
                false
            });
            let agreed = |some: &[usize]| some.iter().fold(Witnesses::default(), |all, &c| all.or(columns[c])).mark();
            Survey { table: agreed(&numeric).or_else(|| agreed(&untyped)), columns }
        })
    }

    /// The decimal mark of a cell in a column of numbers.
    pub(crate) fn of_number(&self, column: usize, text: &str, numeral: Numeral) -> Result<Mark, TableError> {
        if numeral == Numeral::Unmarked {
            return Ok(Mark::Point);
        }
        let survey = self.survey();
        let own = survey.columns[column];
        if let (Some(point), Some(comma)) = (own.point, own.comma) {
            let [point, comma] = [point, comma].map(|(line, text)| format!("{} on line {line}", quoted(text)));
            return Err(TableError::new(format!("this column writes numbers in two ways: {point} and {comma}"))
                .with_help("use one decimal mark throughout the column"));
        }
        let usual = (!self.has_semicolons()).then_some(Mark::Point);
        match numeral {
            Numeral::Needs(mark) => Ok(mark),
            _ => own
                .mark()
                .or(survey.table.or(usual).filter(|&mark| numeral == Numeral::Either(mark)))
                .ok_or_else(|| ambiguous(text, "")),
        }
    }

    /// The decimal mark of a cell in an untyped column, or `None` if it is text.
    pub(crate) fn of_untyped(&self, column: usize, text: &str) -> Result<Option<Mark>, TableError> {
        let is_plain = is_plain_decimal(text, Mark::Point);
        let depends = if is_plain {
            text.contains('.') && Numeral::of(text) == Some(Numeral::Either(Mark::Point))
        } else {
            is_plain_decimal(text, Mark::Comma)
        };
        if !depends || self.spec.format == Format::Facts {
            return Ok(is_plain.then_some(Mark::Point));
        }
        let survey = self.survey();
        let own = survey.columns[column].mark();
        let unclear = || Err(ambiguous(text, "; if it is text, declare the column `: text`"));
        match own.or(survey.table) {
            Some(Mark::Comma) if is_plain && own.is_none() => unclear(),
            Some(Mark::Comma) => Ok(Some(Mark::Comma)),
            None if !is_plain && self.has_semicolons() => unclear(),
            _ => Ok(is_plain.then_some(Mark::Point)),
        }
    }
}

fn ambiguous(text: &str, more_help: &str) -> TableError {
    if !matches!(Numeral::of(text), Some(Numeral::Either(_))) {
        return TableError::new(format!("{} has a decimal comma, but other cells have a point", quoted(text)))
            .with_help(format!("use one decimal mark throughout{more_help}"));
    }
    let (whole, fraction) = (text.replace([',', '.'], ""), text.replace(',', "."));
    TableError::new(format!("{} may be {whole} or {fraction}, and no other cell tells which", quoted(text)))
        .with_help(format!("write `{whole}`, or `{text}0` for the fraction{more_help}"))
}
