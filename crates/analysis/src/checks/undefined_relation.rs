//! `undefined-relation`: a name that nothing defines, and what it may have been meant as.

use crate::Code;
use crate::finding::{Finding, Remedy};
use crate::functions::foreign;
use crate::item::{Item, Kind, Node, Use};
use crate::lookup::Lookup;
use crate::rewrite::column_names;
use crate::words::{closest, counted, near};

/// Of a declaration that is spelt out.
const MAX_COLUMNS: usize = 16;

/// A guess at what was meant reads every name of the program.
pub(crate) fn report(lookup: Lookup<'_>, item: &Item, used: &Use, guesses: bool) -> Finding {
    let name = &used.name;
    let (path, is_in_head) = path_to(item, used);
    let (atom, parent) = (path.last().copied(), path.iter().rev().nth(1).copied());
    let arguments = match (item, atom.map(|it| &it.kind)) {
        (Item::Query(head, _), _) => &head.arguments[..],
        (_, Some(Kind::Atom(_, arguments))) => arguments,
        _ => &[],
    };
    let columns = column_names(used.arity.min(MAX_COLUMNS), arguments);
    let head = item.defines().and_then(|(head, _)| lookup.relation(head));
    let is_bool = head.is_none_or(|it| it.relation.signature.space.is_bool());
    // A relation that is declared and no more would be an error there too.
    let needs_key = is_in_head
        || path.iter().rev().skip(1).any(|it| matches!(it.kind, Kind::Atom(..) | Kind::InRange(_) | Kind::InList(_)))
        || is_bool && path.iter().any(|it| matches!(it.kind, Kind::Compare(..)));
    let needs_key = needs_key
        || arguments.iter().any(|it| matches!(&it.kind, Kind::Atom(name, _) if lookup.directory.contains(name)));
    let help = match needs_key {
        true => "define it: as a function with `fn`, or with facts or a rule in a space of numbers".into(),
        false => format!("give it facts or a rule, or declare it: `rel {name}({}).`", columns.join(", ")),
    };
    let mut finding = Finding::new(Code::UndefinedRelation, used.name_site(), format!("no relation is named `{name}`"))
        .label("it has no fact, rule or declaration")
        .help(help);
    if guesses {
        finding = with_guess(lookup, finding, used, atom.filter(|_| used.arity > 0), parent);
        if used.arity <= MAX_COLUMNS && !needs_key {
            finding = finding.remedy(Remedy::Declare { name: name.clone(), columns });
        }
    }
    Finding { undefined_relation: Some(name.clone()), ..finding }
}

fn with_guess(lookup: Lookup<'_>, finding: Finding, used: &Use, call: Option<&Node>, parent: Option<&Node>) -> Finding {
    let name = &used.name;
    let mut alike: Vec<(usize, &str)> = near(name, lookup.directory.names().map(|it| &**it)).collect();
    alike.sort_unstable();
    let mut alike =
        alike.into_iter().filter_map(|(_, it)| Some((it, lookup.relation(it)?.relation.signature.arity()))).peekable();
    let nearest = alike.peek().copied();
    let of_function = || Finding { title: format!("no function or relation is named `{name}`"), ..finding.clone() };
    if let Some((meant, _)) = alike.find(|(_, arity)| *arity == used.arity) {
        finding.mean(meant)
    } else if let Some(call) = call.filter(|_| foreign::is_known(name)) {
        foreign::translate(of_function(), call, parent)
    } else if let Some(meant) = closest(name, lookup.environment.functions.names())
        .filter(|_| call.is_some() && datalogo_syntax::is_plain_name(name))
    {
        of_function().mean(meant)
    } else if let Some((meant, arity)) = nearest {
        let columns = counted(arity as u64, "column");
        finding.help(format!("did you mean `{meant}`? It has {columns}"))
    } else {
        finding
    }
}

/// The nodes that lead to a use, outermost first, and whether they are in the head.
fn path_to<'i>(item: &'i Item, used: &Use) -> (Vec<&'i Node>, bool) {
    let (head, body) = match item {
        Item::Rule(rule) => (&rule.head.arguments[..], &rule.body),
        Item::Expect(body, _) => (&[][..], body),
        _ => return (Vec::new(), false),
    };
    let root = head.iter().chain([body]).rfind(|it| it.site <= used.site);
    let inner = |node: &&'i Node| {
        let mut holder = None;
        node.each_operand(&mut |operand| holder = Some(operand).filter(|it| it.site <= used.site).or(holder));
        holder
    };
    (std::iter::successors(root, inner).collect(), used.site < body.site)
}
