//! `unbounded-keys`: a recursion that computes new keys, with no limit in the direction of growth.

use crate::Code;
use crate::convergence::KeyGrowth;
use crate::finding::Finding;
use crate::print::quoted;
use crate::stratum::Typed;

pub(crate) fn report(typed: &Typed<'_>, growth: &KeyGrowth) -> Finding {
    let head = &typed.written(growth.spot).head;
    let key = &head.arguments[growth.column];
    let (direction, limit) = match (growth.rises, growth.falls) {
        (true, false) => ("nothing limits it from above", format!("add a limit, such as `{key} <= 100`")),
        (false, true) => ("nothing limits it from below", format!("add a limit, such as `{key} >= 0`")),
        (true, true) => ("nothing limits it", format!("add limits, such as `{key} in 0..100`")),
        (false, false) => (
            "between its limits there are endless fractions",
            format!("keep it to whole numbers, as `{key} in 0..100` does"),
        ),
    };
    let title =
        format!("this recursion may never end: {} computes new keys for `{}`, and {direction}", quoted(key), head.name);
    Finding::at(Code::UnboundedKeys, growth.spot, title)
        .label("a new key at each step")
        .note("the theorems on convergence need finitely many keys; this is judged for any data, negative numbers included")
        .help(limit)
}
