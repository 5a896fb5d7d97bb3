//! `unbounded-keys`: a recursion that computes new keys, with no limit in the direction of growth.

use crate::convergence::{Enlargement, KeyGrowth};
use crate::finding::{Finding, Part};
use crate::item::{Kind, Rule};
use crate::print::quoted;
use crate::stratum::Typed;
use crate::{Checked, Code, Diagnostic, StratumInfo};

pub(crate) fn report(typed: &Typed<'_>, growth: &KeyGrowth) -> Finding {
    let Rule { head, body, .. } = typed.written(growth.spot);
    let key = &head.arguments[growth.column];
    let test = match (growth.rises, growth.falls) {
        _ if growth.enlargement.is_some() => format!("length({key}) < 10"),
        (true, false) => format!("{key} <= 100"),
        (false, true) => format!("{key} >= 0"),
        _ => format!("{key} in 0..100"),
    };
    let (direction, limit) = match (growth.rises, growth.falls) {
        _ if growth.enlargement == Some(Enlargement::Longer) => (
            "nothing limits its length",
            format!("add a test such as `{test}`, or add to a list only what it lacks: `not (Y in L)`"),
        ),
        _ if growth.enlargement == Some(Enlargement::Deeper) => {
            ("it nests deeper at each step", "count the levels in another column, and limit that".into())
        }
        _ if growth.enlargement == Some(Enlargement::NewParts) => {
            ("nothing limits one of its parts", "limit each part that is computed, as in `N + 1 in 0..100`".into())
        }
        (true, false) => ("nothing limits it from above", format!("add a limit, such as `{test}`")),
        (false, true) => ("nothing limits it from below", format!("add a limit, such as `{test}`")),
        (true, true) => ("nothing limits it", format!("add limits, such as `{test}`")),
        (false, false) => {
            ("between its limits there are endless fractions", format!("keep it to whole numbers, as `{test}` does"))
        }
    };
    // A function may give text or endless fractions, which no comparison limits.
    let is_call = growth.enlargement.is_none() && matches!(key.kind, Kind::Call(..) | Kind::Case(_));
    let limit =
        if is_call { "add a column that counts the steps, and limit that, as in `I < 100`".into() } else { limit };
    let title =
        format!("this recursion may never end: {} computes new keys for `{}`, and {direction}", quoted(key), head.name);
    let example = limit.contains(&test).then(|| vec![Part::around("{ ", body.site, &format!(" | {test} }}"))]);
    Finding { examples: example.into_iter().collect(), ..Finding::at(Code::UnboundedKeys, growth.spot, title) }
        .label("a new key at each step")
        .note("the theorems on convergence need finitely many keys; this is judged for any data, negative numbers included")
        .help(limit)
}

/// For a recursion whose limit comes from the data, and is text there.
pub(crate) fn report_text_limit(checked: &Checked, info: &StratumInfo) -> Option<Diagnostic> {
    let spot = info.any_data.limited_by_data?;
    let relation = &checked.relations[info.members[spot.member]];
    let rule = relation.rules[spot.statement as usize];
    let name = &relation.signature.name;
    let title =
        format!("this recursion may never end: it computes new keys for `{name}`, and its limit in the data is text");
    (!checked.files[rule.file as usize].allows(rule.index as usize, Code::UnboundedKeys)).then(|| Diagnostic {
        label: "a new key at each step".into(),
        notes: vec!["every number orders before any text, such as `inf` or `ten`".into()],
        help: Some("make the limit a number".into()),
        ..Diagnostic::new(Code::UnboundedKeys, checked.span_of_site(rule, spot.site), title)
    })
}
