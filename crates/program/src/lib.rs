//! A checked datalog° program as plain data: relations, typed rules and strata.
//!
//! It also says where a rule can be other than `zero` ([`Support`]) and how to list those keys ([`Plan`]). The
//! domain check and the engines share that code, so a rule that passes the one can be run by the others.

mod bound;
mod calculation;
mod evaluate;
mod expr;
mod extent;
mod facts;
mod function;
mod graph;
mod keys;
mod operations;
mod pattern;
mod plan;
mod predicate;
mod relation;
mod rounds;
mod support;
mod term;
mod variables;

pub use bound::{Bound, Size};
pub use calculation::{Aggregate, Aggregator, Calculation, Operand};
pub use datalogo_pops::Values;
pub use evaluate::{Bindings, Evaluator, NoAnswer, Standalone};
pub use expr::{Atom, Comparison, Expr, ExprKind, Side, Site};
pub use facts::Facts;
pub use function::{
    BUILTINS, Builtin, Definition, Excess, Failure, Function, MAX_TEXT_BYTES, Parameter, Slope, Sort, truth,
};
pub use graph::components;
pub use keys::{KeyId, Keys};
pub use operations::SpaceFunctions;
pub use pattern::Shape;
pub use plan::{Match, Plan, Scan, Step, TooComplex};
pub use predicate::Predicate;
pub use relation::{Column, Condition, KeyKind, Program, Query, Relation, Rule, Scope, Signature, Stratum, Variable};
pub use rounds::{Phase, Rounds};
pub use support::{Blank, Rows, Source, Support, Supports};
pub use term::{Operator, Term};
pub use variables::{Var, VarSet};
