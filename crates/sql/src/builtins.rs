//! The built-in functions that Spark has with the same meaning.

use datalogo_program::{Builtin, Sort, Term};

use crate::refusal::{Translated, Unsupported};
use crate::scalar::{Scalar, Type, all, listed};

/// A power with a written exponent up to this is a product, and so exact.
const MAX_FACTORS: i64 = 8;

/// `written` has the terms that the arguments came from.
pub(crate) fn call(builtin: &Builtin, arguments: &[Scalar], written: &[Term]) -> Translated<Scalar> {
    let (name, first) = (builtin.name, &arguments[0]);
    let double = |index: usize| arguments[index].widened(Type::Double);
    let in_doubles = |body: &dyn Fn(&Scalar) -> String| double(0).with(Type::Double, body);
    let text = |sql: String| Scalar::new(Type::Text, sql);
    let result = match name {
        "abs" => Scalar::new(first.of, format!("abs({first})")),
        "min" | "max" => Scalar::call_on_common(if name == "min" { "least" } else { "greatest" }, arguments)?
            .when(&all(arguments.iter().map(Scalar::is_there))),
        "floor" | "ceil" | "round" => first.rounded(name),
        "sqrt" => in_doubles(&|x| format!("if({x} >= 0, sqrt({x}), NULL)")),
        "exp" | "ln" | "tanh" => in_doubles(&|x| format!("{name}({x})")).finite(),
        "sin" | "cos" => in_doubles(&|x| format!("if(abs({x}) < 1e40D, {name}({x}), NULL)")),
        "sigmoid" => in_doubles(&|x| format!("(1D / (1D + exp(-{x})))")),
        "pow" => match written[1].as_number().and_then(|it| it.to_i64()) {
            Some(factors @ 1..=MAX_FACTORS) => (1..factors).fold(first.clone(), |power, _| power.times(first)).finite(),
            _ => in_doubles(&|x| {
                let y = double(1);
                format!("if({x} < 0 AND {y} % 1 <> 0 OR {x} = 0 AND {y} < 0, NULL, pow({x}, {y}))")
            })
            .made_of(&[first, &arguments[1]])
            .finite(),
        },
        "lower" | "upper" | "reverse" | "concat" => text(format!("{name}({})", listed(arguments))),
        "trim" => trimmed(first),
        "replace" => text(format!("replace({first}, nullif({}, ''), {})", arguments[1], arguments[2])),
        "text" => first.printed()?,
        "number" if first.of == Type::Text => {
            return Err(Unsupported::new("`number` on text").help("declare the column `: number`"));
        }
        "number" => first.clone(),
        "contains" | "starts_with" | "ends_with" => truth(&format!("{}({})", name.replace('_', ""), listed(arguments))),
        "length" => Scalar::new(Type::Whole, format!("CAST(length({first}) AS BIGINT)")),
        "slice" => {
            let [from, to] = [1, 2].map(|index| arguments[index].if_whole().widened(Type::Whole));
            let [start, end] = [&from, &to].map(|it| format!("CAST(least({it}, length({first})) AS INT)"));
            text(format!("substr(left({first}, {end}), {start} + 1)")).when(&format!("{from} >= 0 AND {to} >= 0"))
        }
        _ => return Err(Unsupported::new(format!("the function `{name}`"))),
    };
    let fits = |(index, argument): (usize, &Scalar)| match builtin.parameter(index).sort {
        Sort::Any => argument.of != Type::Never,
        Sort::Number => argument.of.is_number(),
        _ => argument.of == Type::Text,
    };
    Ok(if arguments.iter().enumerate().all(fits) { result } else { Scalar::never() })
}

/// A condition gives the key 1 where it holds, and 0 elsewhere.
pub(crate) fn truth(condition: &str) -> Scalar {
    Scalar::new(Type::Whole, format!("CAST({condition} AS BIGINT)"))
}

/// Spark's own `trim` knows only the space.
pub(crate) fn trimmed(text: &Scalar) -> Scalar {
    let spaces: String = ('\0'..='\u{3000}').filter(|it| it.is_whitespace()).collect();
    Scalar::new(Type::Text, format!("btrim({text}, {})", Scalar::text(&spaces)))
}
