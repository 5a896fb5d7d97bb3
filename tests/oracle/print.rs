//! Programs as datalog° text.

use std::fmt;

use crate::ast::{Expr, Key, Kind, Program, Term, Var};
use crate::numbers::Numeric;

fn variable(var: Var) -> String {
    "XYZABCDFGHIJKLMOT".chars().nth(var).map_or_else(|| format!("X{var}"), String::from)
}

fn joined(items: impl IntoIterator<Item = impl ToString>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(letter) => letter.fmt(f),
            Self::Number(_) => self.number().unwrap().fmt(f),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var(var) => f.write_str(&variable(*var)),
            Self::Any(_) => f.write_str("_"),
            Self::Key(key) => key.fmt(f),
            Self::Arithmetic(left, name @ ("min" | "max" | "gap" | "unless"), right) => {
                write!(f, "{name}({left}, {right})")
            }
            Self::Arithmetic(left, operator, right) => write!(f, "{left} {operator} {right}"),
        }
    }
}

/// The functions that a program may call: how a call starts, and the rest of the definition.
const FUNCTIONS: [(&str, &str); 2] =
    [("gap(", "A, B) = abs(A - B)"), ("unless(", "A, B) = case { A = B: 0; else: A }")];

impl Program {
    pub(crate) fn statements(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.well_founded.then(|| "semantics well_founded.".to_string()));
        lines.extend(self.floats.then(|| "numbers float.".to_string()));
        lines.extend(crate::own_spaces::definitions(&joined(self.relations.iter().map(|it| &it.space), " ")));
        for (index, relation) in self.relations.iter().enumerate() {
            let is_needed = self.rules.iter().any(|rule| self.needs(rule.relation).contains(&index));
            if is_needed || self.is_derived(index) || self.facts.iter().any(|fact| fact.relation == index) {
                lines.push(format!("rel {}: {}.", self.atom(index, &["p", "q"][..relation.arity]), relation.space));
            }
        }
        lines.extend(
            self.facts.iter().map(|fact| format!("{} = {}.", self.atom(fact.relation, &fact.keys), fact.value)),
        );
        lines.extend(
            self.rules.iter().map(|it| format!("{} :- {}.", self.atom(it.relation, &it.head), self.list(&it.body))),
        );
        let called = FUNCTIONS.iter().filter(|(call, _)| lines.iter().any(|line| line.contains(call)));
        let definitions: Vec<String> = called.map(|(call, rest)| format!("fn {call}{rest}.")).collect();
        [lines, definitions].concat()
    }

    pub(crate) fn text(&self) -> String {
        self.statements().join("\n")
    }

    pub(crate) fn atom(&self, relation: usize, arguments: &[impl fmt::Display]) -> String {
        format!("{}({})", self.relations[relation].name, joined(arguments, ", "))
    }

    /// An expression where nothing binds more loosely.
    fn list(&self, expr: &Expr) -> String {
        let all = |operands: &[Expr], between: &str| joined(operands.iter().map(|it| self.operand(it)), between);
        let variables = |vars: &[Var]| joined(vars.iter().copied().map(variable), ", ");
        let operands = &expr.operands[..];
        match &expr.kind {
            Kind::Const(value) => value.to_string(),
            Kind::Atom(relation, terms) => self.atom(*relation, terms),
            Kind::KeyAsValue(var) => variable(*var),
            Kind::Add(spelling) | Kind::Mul(spelling) => all(operands, spelling),
            Kind::Sum(word, vars) => format!("{word} {} {{ {} }}", variables(vars), self.braced(&operands[0])),
            Kind::Forall(vars) => format!("forall {} {{ {} }}", variables(vars), self.list(&operands[0])),
            Kind::Implies => all(operands, " -> "),
            Kind::Not => format!("not {}", all(operands, "")),
            Kind::Guard { with_commas: true } => format!("{}, {}", all(&operands[1..], ", "), all(&operands[..1], "")),
            Kind::Guard { .. } => format!("{{ {} }}", self.braced(expr)),
            Kind::Indicator => format!("[{}]", self.list(&operands[0])),
            Kind::Case => {
                let arm = |arm: &[Expr]| match arm {
                    [condition, value] => format!("{}: {}", self.list(condition), self.list(value)),
                    _ => format!("else: {}", self.list(&arm[0])),
                };
                format!("case {{ {} }}", joined(operands.chunks(2).map(arm), "; "))
            }
            Kind::Tuple => format!("({})", all(operands, ", ")),
            Kind::CompareKeys(left, comparison, right) => format!("{left} {comparison} {right}"),
            Kind::Range([term, least, greatest]) => format!("{term} in {least}..{greatest}"),
            Kind::CompareValues(comparison, _) => all(operands, &format!(" {comparison} ")),
            Kind::CompareNumber(comparison, number) => format!("{} {comparison} {number}", all(operands, "")),
            Kind::Numeric(Numeric::Formula { formula, through_variable: true, .. }) => {
                format!("sum Q {{ {} | Q = {} }}", formula.text.replace('A', "Q"), all(operands, ""))
            }
            Kind::Numeric(Numeric::Formula { formula, .. }) => {
                let spelt = |letter: char| match letter {
                    'A' | 'B' => self.operand(&operands[usize::from(letter == 'B')]),
                    _ => letter.to_string(),
                };
                format!("({})", joined(formula.text.chars().map(spelt), ""))
            }
            Kind::Numeric(Numeric::Count(var)) => format!("count {} {{ {} }}", variable(*var), all(operands, "")),
            Kind::Numeric(Numeric::Aggregate(word, var, _)) => {
                format!("{word} {} {{ {} }}", variable(*var), all(operands, " | "))
            }
            Kind::CompareWithKey(comparison, var, _) => {
                format!("{} {comparison} {}", all(operands, ""), variable(*var))
            }
            Kind::ValueAsKey(var, _) => format!("{} = {}", variable(*var), all(operands, "")),
        }
    }

    fn braced(&self, expr: &Expr) -> String {
        let Kind::Guard { with_commas: false } = expr.kind else { return self.list(expr) };
        let conditions = joined(expr.operands[1..].iter().map(|it| self.operand(it)), ", ");
        format!("{} | {conditions}", self.list(&expr.operands[0]))
    }

    fn operand(&self, expr: &Expr) -> String {
        use Kind::*;
        match expr.kind {
            // In parentheses, commas could make a tuple.
            Guard { with_commas: true } => self.list(&Guard { with_commas: false }.of(expr.operands.clone())),
            Mul(", ") => self.operand(&Mul(" and ").of(expr.operands.clone())),
            CompareNumber(..) | CompareWithKey(..) => format!("({})", self.list(expr)),
            Add(_) | Mul(_) | Implies | CompareKeys(..) | Range(_) | CompareValues(..) | ValueAsKey(..) => {
                format!("({})", self.list(expr))
            }
            _ => self.list(expr),
        }
    }
}
