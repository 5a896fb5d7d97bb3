//! The functions of Soufflé, Prolog and SQL, and the directives of ProbLog, that have another name or form here.

use datalogo_program::Comparison;

use crate::Code;
use crate::finding::{Finding, Part};
use crate::item::{Head, Kind, Node, WHOLE, name_site};
use crate::print::in_full;

enum Counterpart {
    /// A function that takes the same arguments.
    Renamed(&'static str),
    /// Code in which `$1`, `$2` and `$3` stand for the arguments.
    Form(&'static str),
    /// The same, for `$0 = call`.
    Generator(&'static str),
    Advice(&'static str),
}

fn counterpart(name: &str) -> Option<Counterpart> {
    use Counterpart::*;
    Some(match name {
        "cat" => Renamed("concat"),
        "strlen" | "len" => Renamed("length"),
        "to_string" | "str" => Renamed("text"),
        "to_number" | "to_float" | "to_unsigned" | "itof" | "itou" | "utof" | "utoi" => Renamed("number"),
        "ftou" => Renamed("floor"),
        "power" => Renamed("pow"),
        "ceiling" => Renamed("ceil"),
        "substr" => Form("slice($1, $2, $2 + $3)"),
        "match" => Form("matches($2, $1)"),
        "ftoi" => Form("case { $1 < 0: ceil($1); else: floor($1) }"),
        "member" => Form("$1 in $2"),
        "between" => Form("$3 in $1..$2"),
        "range" => Generator("$0 in $1..$2 - 1"),
        "as" => Advice("a key needs no cast: write it alone"),
        "ord" | "autoinc" => {
            Advice("keys have no numbers of their own; any key can be compared with `<`, and a tuple can name a row")
        }
        "count" => Advice("to count, write `count X { conditions }`"),
        "setof" => Advice("for a sorted list, write `collect X { X | conditions }`"),
        "mean" | "avg" => Advice("for the mean, write `avg X { value | conditions }`"),
        "sum" => Advice(
            "a rule in `nat` or `real` already sums over the variables that its head lacks; to sum a part, write `sum X { value | conditions }`",
        ),
        _ => return None,
    })
}

pub(crate) fn is_known(name: &str) -> bool {
    counterpart(name).is_some()
}

/// The error for a fact that is ProbLog's `query(atom)` or `evidence(atom, truth)`.
pub(crate) fn directive(head: &Head) -> Option<Finding> {
    let atom = head.arguments.first().filter(|it| matches!(it.kind, Kind::Atom(..)))?;
    let error = || Finding::new(Code::Type, name_site(head.site), format!("`{}` is a directive of ProbLog", head.name));
    match (&*head.name, head.arguments.len()) {
        ("query", 1) => {
            let query = vec!["?- ".into(), Part::Source(atom.site), ".".into()];
            Some(error().help(format!("write `?- {atom}.`")).rewrite("Make it a query", vec![(WHOLE, query)]))
        }
        ("evidence", 1 | 2) => {
            Some(error().help("in a rule of `real`, divide the probability of both events by that of the evidence"))
        }
        _ => None,
    }
}

/// Adds our form of a call to a finding at its name.
pub(crate) fn translate(finding: Finding, call: &Node, parent: Option<&Node>) -> Finding {
    let Kind::Atom(name, arguments) = &call.kind else { return finding };
    let (form, replaced, equated) = match counterpart(name) {
        None => return finding,
        Some(Counterpart::Advice(advice)) => return finding.help(advice),
        Some(Counterpart::Renamed(ours)) => return finding.mean(ours).help(format!("here it is called `{ours}`")),
        Some(Counterpart::Form(form)) => (form, call, None),
        Some(Counterpart::Generator(form)) => match parent.map(|it| (it, &it.kind)) {
            Some((equation, Kind::Compare(Comparison::Equal, sides))) => {
                (form, equation, sides.iter().find(|it| *it != call))
            }
            _ => (form, call, None),
        },
    };
    // `not` binds tighter than `in`.
    let needs_brackets = form.contains(" in ") && parent.is_some_and(|it| matches!(it.kind, Kind::Not(_)));
    match filled(form, equated, arguments) {
        Some(code) if needs_brackets => finding.write(replaced.site, &format!("({code})")),
        Some(code) => finding.write(replaced.site, &code),
        None => {
            let shown = ["X", "A", "B", "C"]
                .iter()
                .enumerate()
                .fold(form.to_owned(), |it, (index, name)| it.replace(&format!("${index}"), name));
            let parameters = ["A", "B", "C"][..arity(form)].join(", ");
            let equation = if form.contains("$0") { "X = " } else { "" };
            finding.help(format!("`{equation}{name}({parameters})` is written `{shown}`"))
        }
    }
}

fn arity(form: &str) -> usize {
    (1..=3).filter(|index| form.contains(&format!("${index}"))).count()
}

fn filled(form: &str, equated: Option<&Node>, arguments: &[Node]) -> Option<String> {
    let mut pieces = form.split('$');
    let mut code = pieces.next().filter(|_| arguments.len() == arity(form))?.to_owned();
    for piece in pieces {
        let (index, rest) = piece.split_at(1);
        let argument = index.parse::<usize>().ok()?.checked_sub(1).map_or(equated, |index| arguments.get(index))?;
        code += &(in_full(argument)? + rest);
    }
    Some(code)
}
