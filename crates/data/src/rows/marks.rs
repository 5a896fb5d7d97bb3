//! Which decimal mark each column uses. The table is searched for it only once a cell depends on it.

use std::sync::OnceLock;

use datalogo_pops::{Literal, Number};
use datalogo_program::KeyKind;

use crate::cells::numeral::{DecimalMark, Numeral, is_plain_decimal};
use crate::cells::plain::Plain;
use crate::fault::quoted;
use crate::layout::Layout;
use crate::{Declaration, Fault};

const SAMPLE_ROWS: usize = 1000;

/// The first cells of a column, with their lines, that can be read with one mark only.
#[derive(Clone, Copy, Default)]
struct Witnesses<'a> {
    point: Option<(u32, &'a str)>,
    comma: Option<(u32, &'a str)>,
}

impl<'a> Witnesses<'a> {
    fn add(&mut self, mark: DecimalMark, line: u32, text: &'a str) {
        if mark == DecimalMark::Point { &mut self.point } else { &mut self.comma }.get_or_insert((line, text));
    }

    fn or(self, other: Self) -> Self {
        Self { point: self.point.or(other.point), comma: self.comma.or(other.comma) }
    }

    fn mark(self) -> Option<DecimalMark> {
        match (self.point, self.comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// What a column without a witness shows of its cells such as `1.234`.
#[derive(Clone, Copy, Default)]
struct Habits {
    /// One of them ends in something other than `000`.
    has_fraction: bool,
    /// One of them ends in `0`.
    is_padded: bool,
    /// Whether a whole number stands without a mark: one from 1 to 999, and a greater one.
    has_bare_units: bool,
    has_bare_thousands: bool,
}

impl Habits {
    /// What pads `12.500` to three places would write `250` as `250.000`. So the mark groups thousands.
    fn show_groups(self) -> bool {
        self.is_padded && self.has_bare_units && !self.has_bare_thousands
    }
}

struct Survey<'a> {
    columns: Vec<Witnesses<'a>>,
    habits: Vec<Habits>,
    /// The mark that the columns agree on.
    table: Option<DecimalMark>,
}

pub(crate) struct Marks<'a> {
    layout: &'a Layout<'a>,
    declaration: &'a Declaration,
    survey: OnceLock<Survey<'a>>,
    /// For each column, whether one of its first cells can be read with a decimal point only.
    shows_point: Vec<OnceLock<bool>>,
    elsewhere: OnceLock<Option<DecimalMark>>,
    /// For each column, whether it reads `2.5` as a fraction, and whether `1.234`.
    takes_points: Vec<[OnceLock<bool>; 2]>,
    space_has_fractions: bool,
    space_has_thousands: bool,
}

impl<'a> Marks<'a> {
    pub(crate) fn new(layout: &'a Layout<'a>, declaration: &'a Declaration) -> Self {
        let has = |number| declaration.space.value(&Literal::Number(number)).is_some();
        Self {
            layout,
            declaration,
            survey: OnceLock::new(),
            shows_point: vec![OnceLock::new(); layout.width],
            elsewhere: OnceLock::new(),
            takes_points: vec![Default::default(); layout.width],
            space_has_fractions: has(Number::scaled(5, 1)),
            space_has_thousands: has(Number::integer(1000)),
        }
    }

    /// Whether a plain number with a point means just what it says in this column.
    #[inline]
    pub(crate) fn is_fraction(&self, column: usize, number: Plain) -> bool {
        let may_be_grouped = number.may_be_grouped();
        *self.takes_points[column][usize::from(may_be_grouped)].get_or_init(|| match may_be_grouped {
            true => self.takes_point(column, "1.234", Numeral::Either(DecimalMark::Point)),
            false => self.takes_point(column, "2.5", Numeral::Needs(DecimalMark::Point)),
        })
    }

    /// A column may be read as a key, as the value, as both or not at all.
    fn takes_point(&self, column: usize, text: &str, numeral: Numeral) -> bool {
        let as_number = || self.of_number(column, text, numeral) == Ok(DecimalMark::Point);
        let as_key = |place: usize| match self.declaration.columns[place].kind {
            None => self.of_untyped(column, text) == Ok(Some(DecimalMark::Point)),
            Some(KeyKind::Number) => as_number(),
            Some(KeyKind::Text) => false,
        };
        self.layout.keys.iter().position(|&key| key == column).is_none_or(as_key)
            && (self.layout.value != Some(column) || as_number())
    }

    /// If it does, `1.234` needs no search of the whole table.
    fn shows_point(&self, column: usize) -> bool {
        *self.shows_point[column].get_or_init(|| {
            let (mut rows, mut shows) = (0..SAMPLE_ROWS, false);
            self.layout.body.any(|row| {
                shows = Numeral::of(row.text(column)) == Some(Numeral::Needs(DecimalMark::Point));
                shows || rows.next().is_none()
            });
            shows
        })
    }

    /// Spreadsheets write semicolons where the comma is the decimal mark.
    fn has_semicolons(&self) -> bool {
        self.layout.body.separator == ";"
    }

    /// The mark that goes with the separator.
    fn usual(&self) -> DecimalMark {
        if self.has_semicolons() { DecimalMark::Comma } else { DecimalMark::Point }
    }

    fn survey(&self) -> &Survey<'a> {
        self.survey.get_or_init(|| {
            let of_kind = |kind| {
                let keys = self.layout.keys.iter().zip(&self.declaration.columns);
                keys.filter(move |(_, declared)| declared.kind == kind).map(|(&column, _)| column)
            };
            let numeric: Vec<usize> = of_kind(Some(KeyKind::Number)).chain(self.layout.value).collect();
            let untyped: Vec<usize> = of_kind(None).filter(|_| self.has_semicolons()).collect();
            let mut columns = vec![Witnesses::default(); self.layout.width];
            let mut habits = vec![Habits::default(); self.layout.width];
            self.layout.body.any(|row| {
                for &column in numeric.iter().chain(&untyped) {
                    let (text, habits) = (row.text(column), &mut habits[column]);
                    if !text.bytes().any(|byte| matches!(byte, b'.' | b',')) {
                        if let [b'-', digits @ ..] | digits = text.as_bytes()
                            && let [b'1'..=b'9', ..] = digits
                            && digits.iter().all(u8::is_ascii_digit)
                        {
                            habits.has_bare_units |= digits.len() <= 3;
                            habits.has_bare_thousands |= digits.len() > 3;
                        }
                        continue;
                    }
                    // After one `2,5` or `2.5`, another tells nothing new, and a long column has many.
                    let has_only = |mark: u8| text.bytes().filter(|byte| b".,".contains(byte)).eq([mark]);
                    let Witnesses { point, comma } = columns[column];
                    if comma.is_some() && has_only(b',') || point.is_some() && has_only(b'.') {
                        continue;
                    }
                    match Numeral::of(text) {
                        Some(Numeral::Needs(mark)) if numeric.contains(&column) || is_plain_decimal(text, mark) => {
                            columns[column].add(mark, row.line, text);
                        }
                        Some(Numeral::Either(_)) => {
                            habits.has_fraction |= !text.ends_with("000");
                            habits.is_padded |= text.ends_with('0');
                        }
                        _ => {}
                    }
                }
                false
            });
            let agreed = |some: &[usize]| some.iter().fold(Witnesses::default(), |all, &c| all.or(columns[c])).mark();
            Survey { table: agreed(&numeric).or_else(|| agreed(&untyped)), columns, habits }
        })
    }

    /// The mark of all columns of numbers, read or not. They may hold dates or lists, so only the usual one counts.
    fn elsewhere(&self) -> Option<DecimalMark> {
        *self.elsewhere.get_or_init(|| {
            let mut columns = vec![Some(Witnesses::default()); self.layout.width];
            let mut rows = 0;
            self.layout.body.any(|row| {
                for (column, cell) in columns.iter_mut().zip(&row.cells).filter(|(_, cell)| !cell.is_empty()) {
                    match (column.as_mut(), Numeral::of(cell.text)) {
                        (Some(column), Some(Numeral::Needs(mark))) => column.add(mark, row.line, cell.text),
                        (_, None) => *column = None,
                        _ => {}
                    }
                }
                rows += 1;
                rows == SAMPLE_ROWS
            });
            let all = columns.into_iter().flatten().fold(Witnesses::default(), Witnesses::or);
            all.mark().filter(|&mark| mark == self.usual())
        })
    }

    /// The decimal mark of a column whose cells, such as `1.234`, hold the mark `held` and can all be read in two ways.
    fn without_witness(&self, column: usize, held: DecimalMark) -> Option<DecimalMark> {
        let (survey, is_value) = (self.survey(), self.layout.value == Some(column));
        let (habits, is_whole) = (survey.habits[column], is_value && !self.space_has_fractions);
        if is_value && !self.space_has_thousands {
            return Some(held);
        }
        match survey.table.or_else(|| self.elsewhere()) {
            Some(mark) if mark == held && is_whole && habits.show_groups() => None,
            Some(mark) => Some(mark),
            None if is_whole && habits.has_fraction => Some(held.other()),
            None if habits.show_groups() => (is_whole || held != self.usual()).then_some(held.other()),
            None => (held == DecimalMark::Point && !self.has_semicolons()).then_some(held),
        }
    }

    /// The decimal mark of a cell in a column of numbers.
    pub(crate) fn of_number(&self, column: usize, text: &str, numeral: Numeral) -> Result<DecimalMark, Fault> {
        match (numeral, self.declaration.decimal) {
            (Numeral::Needs(mark), Some(declared)) if mark != declared => {
                let declared = if declared == DecimalMark::Point { "point" } else { "comma" };
                return Err(Fault::new(format!("{} is no number with a decimal {declared}", quoted(text))));
            }
            (_, Some(declared)) => return Ok(declared),
            // If the column has the other mark too, the cells with that one are at fault.
            (Numeral::Unmarked | Numeral::Needs(DecimalMark::Point), None) => return Ok(DecimalMark::Point),
            (Numeral::Either(DecimalMark::Point), None) if self.shows_point(column) => return Ok(DecimalMark::Point),
            _ => {}
        }
        let survey = self.survey();
        let own = survey.columns[column];
        if let (Some(point), Some(comma)) = (own.point, own.comma) {
            let [point, comma] = [point, comma].map(|(line, text)| format!("{} on line {line}", quoted(text)));
            return Err(Fault::new(format!("this column writes numbers in two ways: {point} and {comma}"))
                .with_help("use one decimal mark throughout the column"));
        }
        match numeral {
            Numeral::Either(held) => {
                own.mark().or_else(|| self.without_witness(column, held)).ok_or_else(|| ambiguous(text, ""))
            }
            Numeral::Needs(mark) => Ok(mark),
            Numeral::Unmarked => Ok(DecimalMark::Point),
        }
    }

    /// The decimal mark of a cell in an untyped column, or `None` if it is text.
    pub(crate) fn of_untyped(&self, column: usize, text: &str) -> Result<Option<DecimalMark>, Fault> {
        if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Ok(None);
        }
        if let Some(mark) = self.declaration.decimal {
            let has_groups = Numeral::of(text) == Some(Numeral::Either(DecimalMark::Point)) || has_several_groups(text);
            return Ok((is_plain_decimal(text, mark) || mark == DecimalMark::Comma && has_groups).then_some(mark));
        }
        let is_plain = is_plain_decimal(text, DecimalMark::Point);
        let depends = if is_plain {
            text.contains('.') && Numeral::of(text) == Some(Numeral::Either(DecimalMark::Point))
        } else {
            is_plain_decimal(text, DecimalMark::Comma)
        };
        if !depends || self.declaration.is_facts() {
            if !is_plain && self.has_semicolons() && has_several_groups(text) && self.groups_with_points(column) {
                return Ok(Some(DecimalMark::Comma));
            }
            return Ok(is_plain.then_some(DecimalMark::Point));
        }
        let survey = self.survey();
        let own = survey.columns[column].mark();
        let unclear = || Err(ambiguous(text, "; if it is text, declare the column `: text`"));
        match own.or(survey.table) {
            _ if is_plain && self.groups_with_points(column) => Ok(Some(DecimalMark::Comma)),
            Some(DecimalMark::Comma) if is_plain && own.is_none() => unclear(),
            Some(DecimalMark::Comma) => Ok(Some(DecimalMark::Comma)),
            None if self.has_semicolons() => unclear(),
            _ => Ok(is_plain.then_some(DecimalMark::Point)),
        }
    }

    /// Whether an untyped column has `1.000` beside `999`, in a table that has no use for a decimal point.
    fn groups_with_points(&self, column: usize) -> bool {
        let survey = self.survey();
        survey.habits[column].show_groups()
            && survey.columns[column].point.is_none()
            && survey.table != Some(DecimalMark::Point)
    }
}

/// `1.000.000`.
fn has_several_groups(text: &str) -> bool {
    matches!(text.as_bytes(), [.., b'.', _, _, _, b'.', _, _, _]) && Numeral::of(text).is_some()
}

fn ambiguous(text: &str, more_help: &str) -> Fault {
    if !matches!(Numeral::of(text), Some(Numeral::Either(_))) {
        return Fault::new(format!("{} has a decimal comma, but other cells have a point", quoted(text)))
            .with_help(format!("use one decimal mark throughout{more_help}"));
    }
    let (whole, fraction) = (text.replace([',', '.'], ""), text.replace(',', "."));
    Fault::new(format!("{} may be {whole} or {fraction}, and no other cell tells which", quoted(text)))
        .with_help(format!("say which with `decimal \".\"` or `decimal \",\"`{more_help}"))
}
