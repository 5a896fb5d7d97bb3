//! The table of built-in functions. A new function is one row here, and one in docs/functions.md.

use datalogo_pops::{Key, Number};

use super::Slope::{self, Rises, Varies};
use super::{Arguments, Builtin, Failure, Parameter, Sort, list, needs, pattern, text, time, truth};

const fn parameter(name: &'static str, sort: Sort, slope: Slope) -> Parameter {
    Parameter { name, sort, slope }
}

const RISING: Parameter = parameter("X", Sort::Number, Rises);
const VARYING: Parameter = parameter("X", Sort::Number, Varies);
const TEXT: Parameter = parameter("Text", Sort::Text, Varies);
const PART: Parameter = parameter("Part", Sort::Text, Varies);
const SEPARATOR: Parameter = parameter("Separator", Sort::Text, Varies);
const SEQUENCE: Parameter = parameter("S", Sort::Sequence, Varies);
const LIST: Parameter = parameter("List", Sort::List, Varies);
const CANDIDATES: &[Parameter] = &[parameter("A", Sort::Any, Rises), parameter("B", Sort::Any, Rises)];

const fn total(
    name: &'static str,
    parameters: &'static [Parameter],
    result: Sort,
    doc: &'static str,
    implementation: fn(&Arguments<'_>) -> Result<Key, Failure>,
) -> Builtin {
    Builtin { name, parameters, is_variadic: false, result, is_total: true, doc, implementation }
}

impl Builtin {
    const fn partial(self) -> Self {
        Self { is_total: false, ..self }
    }

    const fn variadic(self) -> Self {
        Self { is_variadic: true, ..self }
    }
}

fn number(number: Number) -> Result<Key, Failure> {
    Ok(Key::Number(number))
}

fn number_or(number: Option<Number>, needed: &str) -> Result<Key, Failure> {
    number.map(Key::Number).ok_or_else(|| needs(needed))
}

/// Every built-in function.
#[rustfmt::skip]
pub static BUILTINS: &[Builtin] = &[
    total("abs", &[VARYING], Sort::Number, "`X` without its sign.",
        |it| number(it.number(0)?.abs())),
    total("min", CANDIDATES, Sort::Any, "The least of two or more keys. Numbers order before text.",
        |it| Ok(it.keys.iter().fold(&it.keys[0], Ord::min).clone())).variadic(),
    total("max", CANDIDATES, Sort::Any, "The greatest of two or more keys. Numbers order before text.",
        |it| Ok(it.keys.iter().fold(&it.keys[0], Ord::max).clone())).variadic(),
    total("floor", &[RISING], Sort::Number, "The greatest whole number that is not above `X`.",
        |it| number(it.number(0)?.floor())),
    total("ceil", &[RISING], Sort::Number, "The least whole number that is not below `X`.",
        |it| number(it.number(0)?.ceiling())),
    total("round", &[RISING], Sort::Number, "The nearest whole number. Halves go away from zero.",
        |it| number(it.number(0)?.round())),
    total("sqrt", &[RISING], Sort::Number, "The square root of a number that is not negative.",
        |it| number_or(it.number(0)?.sqrt(it.rounding), "a number that is not negative")).partial(),
    total("exp", &[RISING], Sort::Number, "e to the power of `X`.",
        |it| number(it.number(0)?.exp(it.max_digits, it.rounding).map_err(|error| it.too_long(error))?)),
    total("ln", &[RISING], Sort::Number, "The natural logarithm of a positive number.",
        |it| number_or(it.number(0)?.ln(it.rounding), "a positive number")).partial(),
    total("pow", &[parameter("Base", Sort::Number, Varies), parameter("Exponent", Sort::Number, Varies)], Sort::Number,
        "`Base` to the power of `Exponent`. A negative base needs a whole exponent.",
        power).partial(),
    total("sin", &[VARYING], Sort::Number, "The sine of an angle in radians.",
        |it| number_or(it.number(0)?.sin(it.rounding), "an angle below 1e40")).partial(),
    total("cos", &[VARYING], Sort::Number, "The cosine of an angle in radians.",
        |it| number_or(it.number(0)?.cos(it.rounding), "an angle below 1e40")).partial(),
    total("tanh", &[RISING], Sort::Number, "The hyperbolic tangent, between -1 and 1.",
        |it| number(it.number(0)?.tanh(it.rounding))),
    total("sigmoid", &[RISING], Sort::Number, "`1 / (1 + exp(-X))`, between 0 and 1.",
        |it| number(it.number(0)?.sigmoid(it.rounding))),

    total("lower", &[TEXT], Sort::Text, "The text in lower case.",
        |it| text::computed(&it.text(0)?.to_lowercase())),
    total("upper", &[TEXT], Sort::Text, "The text in upper case.",
        |it| text::computed(&it.text(0)?.to_uppercase())),
    total("trim", &[TEXT], Sort::Text, "The text without white space at its ends.",
        |it| Ok(Key::text(it.text(0)?.trim()))),
    total("replace", &[TEXT, parameter("Old", Sort::Text, Varies), parameter("New", Sort::Text, Varies)], Sort::Text,
        "The text with `New` in place of each `Old`.",
        text::replace).partial(),
    total("split", &[TEXT, SEPARATOR], Sort::List,
        "The list of the parts between the separators. With `\"\"`, the list of the characters.",
        text::split),
    total("join", &[LIST, SEPARATOR], Sort::Text,
        "The items of a list as one text, with the separator between them.",
        text::join),
    total("text", &[parameter("Key", Sort::Any, Varies)], Sort::Text, "A key as text: `text(1.50)` is `\"1.5\"`.",
        text::of_key),
    total("number", &[parameter("Text", Sort::Any, Rises)], Sort::Number,
        "The number that a text spells: `number(\"1.50\")` is 1.5. A number stays as it is.",
        text::to_number),
    total("contains", &[TEXT, PART], Sort::Truth, "Whether `Part` stands somewhere in the text.",
        |it| Ok(truth(it.text(0)?.contains(it.text(1)?)))),
    total("starts_with", &[TEXT, PART], Sort::Truth, "Whether the text starts with `Part`.",
        |it| Ok(truth(it.text(0)?.starts_with(it.text(1)?)))),
    total("ends_with", &[TEXT, PART], Sort::Truth, "Whether the text ends with `Part`.",
        |it| Ok(truth(it.text(0)?.ends_with(it.text(1)?)))),
    total("matches", &[TEXT, parameter("Regex", Sort::Pattern, Varies)], Sort::Truth,
        "Whether a regular expression matches the whole text.",
        pattern::matches),

    total("length", &[SEQUENCE], Sort::Number, "How many characters a text has, or how many items a list has.",
        text::length),
    total("concat", &[parameter("A", Sort::Sequence, Varies), parameter("B", Sort::Sequence, Varies)], Sort::Sequence,
        "Two or more texts, or two or more lists, one after another.",
        text::concat).variadic(),
    total("reverse", &[SEQUENCE], Sort::Sequence, "A text or a list, backwards.",
        text::reverse),
    total("slice", &[SEQUENCE, parameter("From", Sort::Number, Varies), parameter("To", Sort::Number, Varies)],
        Sort::Sequence, "The part of a text or a list from position `From` up to `To`, without that. The first is 0.",
        text::slice).partial(),

    total("append", &[LIST, parameter("X", Sort::Any, Varies)], Sort::List, "The list with `X` added at its end.",
        list::append),
    total("nth", &[LIST, parameter("I", Sort::Number, Varies)], Sort::Any, "The item at position `I`. The first is 0.",
        list::nth).partial(),
    total("sort", &[LIST], Sort::List, "The list in ascending order. Repeats stay.",
        list::sort),
    total("unique", &[LIST], Sort::List, "The list without repeats. The first of each item stays.",
        list::unique),

    total("seconds", &[parameter("Time", Sort::Text, Varies)], Sort::Number,
        "The seconds in `\"H:MM:SS\"` or `\"H:MM\"`. The hours may pass 24: `seconds(\"25:10:00\")` is 90600.",
        |it| number_or(time::seconds(it.text(0)?), "a time such as \"7:05:00\"")).partial(),
    total("days", &[parameter("Date", Sort::Text, Varies)], Sort::Number,
        "The days from 1970-01-01 to `\"YYYY-MM-DD\"`.",
        |it| number_or(time::days(it.text(0)?), "a date such as \"2024-02-29\"")).partial(),
];

fn power(it: &Arguments<'_>) -> Result<Key, Failure> {
    let base = it.number(0)?;
    let power = base.pow(it.number(1)?, it.max_digits, it.rounding).map_err(|error| it.too_long(error))?;
    let needed = if base.is_zero() { "an exponent that is not negative" } else { "a whole exponent" };
    number_or(power, needed)
}
