//! Calls of functions, `case` as a key, and the definitions of `fn`.

use datalogo_pops::{Literal, Rounding, Space};
use datalogo_program::{
    Comparison, Definition, Evaluator, Expr, ExprKind, Failure, Function, Predicate, Site, Sort, Standalone, Term,
    truth,
};

use super::sorts::{is_logical, literal};
use super::{Typed, Typer, indicator, is_wildcard, type_error};
use crate::Code;
use crate::finding::{Finding, Part};
use crate::item::{Arm, Head, Kind, Node, name_site};
use crate::print::quoted;
use crate::words::{counted, grouped};

impl Typer<'_> {
    /// A call that gives a key.
    pub(super) fn key_call(&mut self, node: &Node, function: &Function, arguments: &[Node]) -> Typed<Term> {
        if function.is_condition() {
            let title = format!("{} is a condition, and a key is needed here", quoted(node));
            return Err(type_error(node.site, title)
                .help(format!("write `case {{ {node}: 1; else: 0 }}`"))
                .rewrite("Make it 1 or 0", vec![Part::around("case { ", node.site, ": 1; else: 0 }")])
                .into());
        }
        self.call(node, function, arguments)
    }

    /// A call where a condition is needed.
    pub(super) fn condition_call(&mut self, node: &Node, function: &Function, arguments: &[Node]) -> Typed {
        let call = self.call(node, function, arguments)?;
        if !function.is_condition() {
            let title = format!("{} is {}, and a condition is needed here", quoted(node), function.result());
            let test = match function.result() {
                Sort::Text => " != \"\"",
                Sort::List => " != []",
                _ => " > 0",
            };
            return Err(type_error(node.site, title)
                .help(format!("compare it, as in `{node}{test}`, or equate it with a new variable"))
                .example(vec![Part::around("(", node.site, &format!("{test})"))])
                .into());
        }
        let kind = match &call {
            Term::Truth(condition) if let Predicate::Compare(comparison, left, right) = &**condition => {
                ExprKind::CompareKeys(*comparison, left.clone(), right.clone())
            }
            _ => ExprKind::CompareKeys(Comparison::Equal, call, Term::Const(truth(true))),
        };
        Ok(Expr { kind, site: node.site })
    }

    fn call(&mut self, node: &Node, function: &Function, arguments: &[Node]) -> Typed<Term> {
        check_arity(node, function, arguments.len())?;
        let typed = |(index, argument): (usize, &Node)| {
            let term = self.operand(argument)?;
            check_argument(function, index, argument, &term).map(|()| term)
        };
        let terms = arguments.iter().enumerate().map(typed).collect::<Typed<_>>()?;
        let call = folded(Term::Call(function.clone(), terms));
        let Term::Call(Function::Defined(definition), terms) = &call else { return Ok(call) };
        Ok(definition.inlined(terms).unwrap_or(call))
    }

    pub(super) fn key_case(&mut self, arms: &[Arm], site: Site) -> Typed<Term> {
        let typed = |arm: &Arm| {
            let condition = arm.condition.as_ref().map_or(Ok(Predicate::ALWAYS), |it| self.predicate(it, site))?;
            if reads_values(&arm.value) {
                let title =
                    format!("this `case` gives a key, so its arm cannot hold a value, as {} does", quoted(&arm.value));
                return Err(type_error(arm.value.site, title).help("give each arm a rule of its own").into());
            }
            Ok((condition, self.key(&arm.value)?))
        };
        Ok(folded(Term::Case(arms.iter().map(typed).collect::<Typed<_>>()?)))
    }

    /// A condition that reads relations becomes an operand, which is 1 where it holds.
    ///
    /// The operand is bound whether or not the condition holds, so it has the site of the whole `case`.
    fn predicate(&mut self, node: &Node, case: Site) -> Typed<Predicate> {
        let condition = self.closed(is_wildcard, |this| this.condition(node))?;
        if let Some(predicate) = Predicate::of(&condition) {
            return Ok(predicate);
        } else if !self.reads_relations {
            let title = format!("only keys can be tested here, and {} does more", quoted(node));
            return Err(type_error(node.site, title).help("a rule can test it").into());
        }
        let naturals = Space::named("nat", &[]).expect("`nat` is a space");
        let count = self.stand_for(&naturals, indicator(condition, &naturals, case))?;
        Ok(Predicate::Compare(Comparison::Equal, count, Term::Const(truth(true))))
    }

    /// Types `head = body`, whose calls are resolved.
    pub(crate) fn definition(&mut self, head: &Head, body: &Node) -> Typed<Definition> {
        self.start_statement(Space::bool());
        let parameters = head.arguments.iter().map(|it| self.parameter(it)).collect::<Typed<Vec<Term>>>()?;
        let variables = self.variables.len();
        let body = if is_truth(body) { Term::Truth(self.predicate(body, body.site)?.into()) } else { self.key(body)? };
        if let Some(free) = self.variables.get(variables) {
            let title = format!("`{}` is not a parameter of `{}`", free.name, head.name);
            let finding = type_error(free.site, title).help("a function's only variables are its parameters");
            return Err(finding.suggest(&free.name, self.variables[..variables].iter().map(|it| &*it.name)).into());
        }
        let definition = Definition::new(head.name.clone(), parameters, variables, body);
        check_size(&definition, name_site(head.site)).map(|()| definition)
    }

    fn parameter(&mut self, node: &Node) -> Typed<Term> {
        let known = self.variables.len();
        let pattern = self.key(node)?;
        let problem = match pattern {
            Term::Var(var) if var < known => "is listed twice",
            Term::Var(_) => return Ok(pattern),
            Term::Compound(..) if pattern.is_pattern() => return Ok(pattern),
            _ => "is not a variable, nor a tuple or list with variables in it",
        };
        Err(type_error(node.site, format!("the parameter {} {problem}", quoted(node)))
            .help("give each parameter a name of its own that starts with a capital; `case` tells keys apart")
            .into())
    }
}

/// Whether a key needs the value of an atom or an aggregate. Those are worked out first, even for an arm that is not taken.
pub(super) fn reads_values(node: &Node) -> bool {
    let mut found = matches!(node.kind, Kind::Atom(..) | Kind::Binder(_));
    match &node.kind {
        Kind::Case(arms) => found = arms.iter().any(|arm| reads_values(&arm.value)),
        _ => node.each_operand(&mut |operand| found = found || reads_values(operand)),
    }
    found
}

/// Whether the body of a function is a condition, and not a key.
fn is_truth(node: &Node) -> bool {
    match &node.kind {
        Kind::Compare(..) | Kind::InRange(_) | Kind::InList(_) => true,
        Kind::Call(function, _) => function.is_condition(),
        Kind::Paren(inner) => is_truth(inner),
        Kind::List(items) => items.iter().all(is_truth),
        Kind::Case(arms) => arms.iter().all(|arm| is_truth(&arm.value)),
        _ => is_logical(node) || matches!(literal(node), Some(Literal::Bool(_))),
    }
}

fn check_size(definition: &Definition, site: Site) -> Typed<()> {
    let limit = if definition.is_too_deep() {
        format!("{} levels of nesting", Definition::MAX_DEPTH)
    } else if definition.is_too_large() {
        format!("{} operations", grouped(Definition::MAX_OPERATIONS))
    } else {
        return Ok(());
    };
    let title = format!("with the functions that it calls, `{}` is past the limit of {limit}", definition.name());
    Err(type_error(site, title).help("compute a part of it with a rule").into())
}

pub(super) fn check_arity(node: &Node, function: &Function, given: usize) -> Typed<()> {
    if function.takes(given) {
        return Ok(());
    }
    let (name, (least, takes_more)) = (function.name(), function.arity());
    let wanted = format!("{}{}", counted(least as u64, "argument"), if takes_more { " or more" } else { "" });
    let finding = Finding::new(Code::Arity, node.site, format!("`{name}` takes {wanted}, and here it gets {given}"));
    let Function::Builtin(builtin) = function else { return Err(finding.into()) };
    if matches!(name, "min" | "max") && given == 1 {
        let help = format!("for the {name} over the keys of a variable, write `{name} X {{ value | conditions }}`");
        return Err(finding.help(help).into());
    }
    let parameters: Vec<&str> = builtin.parameters.iter().map(|it| it.name).chain(takes_more.then_some("…")).collect();
    let help =
        format!("write `{name}({})`; for a relation of this name, give it facts or a rule", parameters.join(", "));
    Err(finding.help(help).into())
}

/// Refuses an argument that can never be what the function takes.
fn check_argument(function: &Function, index: usize, node: &Node, term: &Term) -> Typed<()> {
    let (name, wanted, found) = (function.name(), function.sort_of(index), term.sort());
    if !wanted.overlaps(found) {
        let finding = type_error(node.site, format!("`{name}` takes {wanted} here, and {} is {found}", quoted(node)));
        let converted = |conversion: &str| {
            let parts = vec![Part::Text(format!("{conversion}(")), Part::Source(node.site), ")".into()];
            let title = format!("Convert it with `{conversion}`");
            finding.clone().help(format!("`{conversion}(…)` converts it")).rewrite(title, vec![(node.site, parts)])
        };
        return Err(Box::new(match (wanted, found) {
            (Sort::Number, _) if matches!(node.kind, Kind::Name(_)) => {
                finding.help("a variable starts with a capital letter")
            }
            (Sort::Number, Sort::Text) => converted("number"),
            (Sort::Text | Sort::Sequence, Sort::Number) => converted("text"),
            _ => finding,
        }));
    }
    let Term::Const(key) = term else { return Ok(()) };
    wanted.check(key).map_err(|failure| {
        let title = match failure {
            Failure::Needs(needed) => format!("`{name}` needs {needed}"),
            Failure::Excess(excess) => excess.to_string(),
        };
        type_error(node.site, title).into()
    })
}

/// Works out a term without variables now, if it has an exact answer of a sane size. Otherwise the run reports on it.
fn folded(term: Term) -> Term {
    let mut is_ready = true;
    term.each_operand(&mut |operand| is_ready &= matches!(operand, Term::Const(_)));
    let rounding = Rounding::default();
    let evaluator = Standalone::new(&rounding);
    let answer = is_ready.then(|| evaluator.evaluate(&term, &|_| unreachable!("the operands are constants")));
    match answer {
        Some(Ok(Some(key))) if !rounding.happened() && evaluator.into_note().is_none() => Term::Const(key),
        _ => term,
    }
}
