//! A function that a program defines.

use std::sync::Arc;

use datalogo_pops::{Key, Rounding};

use super::{Excess, Function, Slope, Sort};
use crate::{Evaluator, Predicate, Standalone, Term};

/// `fn name(parameters) = body.` Its variables are its own, numbered from 0.
#[derive(Debug, PartialEq, Eq)]
pub struct Definition {
    name: Arc<str>,
    parameters: Vec<Term>,
    variables: usize,
    body: Term,
    result: Sort,
    /// These two are for each parameter.
    sorts: Vec<Sort>,
    slopes: Vec<Slope>,
    size: Size,
}

/// Of a term, with the body of each function that it calls written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Size {
    operations: u64,
    depth: u32,
}

impl Definition {
    /// The most operations of one call. Functions that each call the next twice would else take exponential time.
    pub const MAX_OPERATIONS: u64 = 100_000;
    /// How deep a call may nest. Evaluation recurses.
    pub const MAX_DEPTH: u32 = 256;

    /// The parameters are patterns, which hold each of the `variables` that the body uses.
    pub fn new(name: Arc<str>, parameters: Vec<Term>, variables: usize, body: Term) -> Self {
        let slope = |parameter: &Term| if let Term::Var(var) = parameter { body.slope(*var) } else { Slope::Varies };
        let slopes = parameters.iter().map(slope).collect();
        let sorts = parameters.iter().map(|parameter| needed_sort(&body, parameter).unwrap_or(Sort::Any)).collect();
        Self { name, parameters, variables, result: body.sort(), sorts, slopes, size: Size::of(&body), body }
    }

    pub fn name(&self) -> &Arc<str> {
        &self.name
    }

    pub fn parameters(&self) -> &[Term] {
        &self.parameters
    }

    pub fn body(&self) -> &Term {
        &self.body
    }

    pub fn result(&self) -> Sort {
        self.result
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(super) fn sort_of(&self, argument: usize) -> Sort {
        self.sorts[argument]
    }

    pub(super) fn slope(&self, argument: usize) -> Slope {
        self.slopes[argument]
    }

    pub(crate) fn operations(&self) -> u64 {
        self.size.operations
    }

    pub fn is_too_large(&self) -> bool {
        self.size.operations > Self::MAX_OPERATIONS
    }

    pub fn is_too_deep(&self) -> bool {
        self.size.depth > Self::MAX_DEPTH
    }

    /// The body with the arguments in place of the parameters, if both are simple enough.
    ///
    /// The checks and the engine's fast paths then see through the call.
    pub fn inlined(&self, arguments: &[Term]) -> Option<Term> {
        const MAX_OPERATIONS: u64 = 64;
        let is_simple = self.size.operations <= MAX_OPERATIONS
            && self.parameters.iter().enumerate().all(|(var, parameter)| *parameter == Term::Var(var))
            && arguments.iter().all(|argument| matches!(argument, Term::Var(_) | Term::Const(_)));
        substituted(Some(&self.body).filter(|_| is_simple)?, arguments)
    }

    /// The result for these keys, or `None` if there is no answer. A condition gives a [`truth`](super::truth).
    pub fn apply(&self, arguments: &[Key], rounding: &Rounding) -> Result<Option<Key>, Excess> {
        Standalone::new(rounding).apply(self, arguments)
    }
}

impl Size {
    fn of(term: &Term) -> Self {
        let mut inner = match term {
            Term::Call(Function::Defined(definition), _) => definition.size,
            _ => Self { operations: 0, depth: 0 },
        };
        term.each_operand(&mut |operand| {
            let size = Self::of(operand);
            inner.operations = inner.operations.saturating_add(size.operations);
            inner.depth = inner.depth.max(size.depth);
        });
        Self { operations: inner.operations.saturating_add(1), depth: inner.depth + 1 }
    }
}

fn substituted(term: &Term, arguments: &[Term]) -> Option<Term> {
    let of = |term| substituted(term, arguments);
    Some(match term {
        Term::Var(var) => arguments[*var].clone(),
        Term::Const(_) => term.clone(),
        Term::Chain(first, rest) => Term::Chain(
            of(first)?.into(),
            rest.iter().map(|(operator, it)| Some((*operator, of(it)?))).collect::<Option<_>>()?,
        ),
        Term::Call(function, inner) => Term::Call(function.clone(), inner.iter().map(of).collect::<Option<_>>()?),
        Term::Truth(condition) => {
            let Predicate::Compare(comparison, left, right) = &**condition else { return None };
            Term::Truth(Predicate::Compare(*comparison, of(left)?, of(right)?).into())
        }
        _ => return None,
    })
}

/// The sort without which a parameter leaves the term no answer. An arm of a `case` may never be reached.
fn needed_sort(term: &Term, parameter: &Term) -> Option<Sort> {
    let of_operand = |operand: &Term, sort: Sort| {
        if operand == parameter {
            Some(sort).filter(|&sort| sort != Sort::Any)
        } else {
            needed_sort(operand, parameter)
        }
    };
    match term {
        Term::Chain(first, rest) => {
            [&**first].into_iter().chain(rest.iter().map(|(_, it)| it)).find_map(|it| of_operand(it, Sort::Number))
        }
        Term::Call(function, arguments) => {
            arguments.iter().enumerate().find_map(|(index, it)| of_operand(it, function.sort_of(index)))
        }
        _ => None,
    }
}
