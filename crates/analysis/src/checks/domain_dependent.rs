//! `domain-dependent`: a variable that nothing confines to finitely many keys.
//!
//! The check asks for the plans that the engines will run, so it passes exactly what they can list. A plan takes the
//! atoms in whatever order binds most, so their written order does not matter.

mod binding;
mod explain;
mod slips;

use datalogo_pops::Space;
use datalogo_program::{
    Blank, Condition, Expr, ExprKind, Plan, Rule, Site, Stratum, Support, Supports, Var, VarSet, Variable,
};

use self::explain::Unbound;
use crate::Code;
use crate::finding::{Finding, Spot};
use crate::item::{Node, WHOLE};
use crate::stratum::Typed;

/// Explaining a finding reads its stratum again.
const MAX_FINDINGS: usize = 200;

enum Fault<'a> {
    Unbound(Unbound<'a>),
    TooComplex,
}

pub(crate) fn holds(stratum: &Stratum) -> bool {
    faults(stratum).is_empty()
}

pub(crate) fn check(typed: &Typed<'_>) -> Vec<Finding> {
    let mut found = faults(&typed.stratum);
    found.dedup_by_key(|(rule, _)| (rule.head, rule.statement));
    let report = |(rule, fault): &(&Rule, Fault<'_>)| {
        let written = typed.written(Spot::in_rule(rule, WHOLE));
        let finding = match fault {
            Fault::TooComplex => too_complex(),
            Fault::Unbound(unbound) => {
                let finding =
                    unbound.explain(&rule.variables, &typed.stratum.scope, &written.body, Some(&written.head));
                slips::recognise(finding, typed, rule, written, unbound)
            }
        };
        finding.placed(rule.head, rule.statement)
    };
    found.iter().take(MAX_FINDINGS).map(report).collect()
}

pub(crate) fn check_condition(condition: &Condition, written: &Node) -> Result<(), Box<Finding>> {
    match check_sums(Supports::in_scope(&condition.scope), &condition.body, Space::bool(), &condition.variables) {
        Ok(()) => Ok(()),
        Err(Fault::TooComplex) => Err(too_complex().into()),
        Err(Fault::Unbound(unbound)) => {
            Err(unbound.explain(&condition.variables, &condition.scope, written, None).into())
        }
    }
}

pub(crate) fn wildcard_in_head(site: Site) -> Finding {
    Finding::new(Code::DomainDependent, site, "a head cannot hold `_`")
        .label("it would stand for every key")
        .note("`_` matches any key in a body, but a head must say which tuples there are")
        .help("write a key, or a variable that a body binds; or leave the column out of the relation")
}

fn too_complex() -> Finding {
    Finding::new(
        Code::DomainDependent,
        WHOLE,
        "this statement has too many alternatives to tell what binds its variables",
    )
    .help("give some of its sums a relation of their own")
}

fn faults(stratum: &Stratum) -> Vec<(&Rule, Fault<'_>)> {
    let mut found = Vec::new();
    for (index, member) in stratum.members().iter().enumerate() {
        let listing =
            if member.space.bot_is_zero() { Vec::new() } else { Supports::of_rules(stratum, index, Blank::ZeroOrBot) };
        for (position, rule) in stratum.rules_of(index).iter().enumerate() {
            found.extend(check_rule(stratum, rule, listing.get(position)).err().map(|fault| (rule, fault)));
        }
    }
    found
}

/// `listing` is where a rule of a space whose `bot` is not `zero` can give something other than those two.
fn check_rule<'a>(stratum: &'a Stratum, rule: &'a Rule, listing: Option<&Support<'a>>) -> Result<(), Fault<'a>> {
    let (supports, member) = (Supports::in_stratum(stratum), &stratum.members()[rule.head]);
    let (space, columns, (summed, term)) = (&member.space, 0..member.arity(), rule.term());
    let place = Unbound { var: 0, term, space, is_column: false };
    let outcome = match listing {
        Some(listing) => check_sums(supports, &rule.body, space, &rule.variables)
            .and_then(|()| require(listing, VarSet::default(), columns.clone(), place, &rule.variables)),
        None => {
            let wanted = columns.clone().chain(summed.iter().copied());
            require(&supports.outside(term, space, Blank::Zero), VarSet::default(), wanted, place, &rule.variables)
                .and_then(|()| check_sums(supports, term, space, &rule.variables))
        }
    };
    outcome.map_err(|fault| match fault {
        Fault::Unbound(unbound) => Fault::Unbound(Unbound { is_column: columns.contains(&unbound.var), ..unbound }),
        other => other,
    })
}

/// Every sum in `expr` must have finitely many terms other than `zero`, whatever keys the variables round it hold.
fn check_sums<'a>(
    supports: Supports<'a>,
    expr: &'a Expr,
    space: &'a Space,
    variables: &[Variable],
) -> Result<(), Fault<'a>> {
    if let ExprKind::Sum(summed, term) = &expr.kind
        && !summed.is_empty()
    {
        let place = Unbound { var: 0, term, space, is_column: false };
        require(
            &supports.outside(term, space, Blank::Zero),
            expr.free_variables(),
            summed.iter().copied(),
            place,
            variables,
        )?;
    }
    let mut outcome = Ok(());
    expr.each_operand(space, &mut |operand, space| {
        if outcome.is_ok() {
            outcome = check_sums(supports, operand, space, variables);
        }
    });
    outcome
}

fn require<'a>(
    support: &Support<'a>,
    given: VarSet,
    wanted: impl Iterator<Item = Var>,
    place: Unbound<'a>,
    variables: &[Variable],
) -> Result<(), Fault<'a>> {
    let plan = Plan::new(support, given).map_err(|_| Fault::TooComplex)?;
    // A column that the head computes has no name, and is unbound only because a variable is.
    let unbound = wanted.filter(|&var| !plan.binds(var)).min_by_key(|&var| variables[var].name.is_empty());
    unbound.map_or(Ok(()), |var| Err(Fault::Unbound(Unbound { var, ..place })))
}
