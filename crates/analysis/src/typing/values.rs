//! Expressions in a value space. `bool` is one too: there every value is a condition.

use datalogo_pops::{Literal, Number, Space, Value};
use datalogo_program::{Expr, ExprKind, Signature, Site};

use super::calculations::{check_brackets, is_calculation};
use super::sorts::{has_own_logic, is_logical, literal};
use super::{Typed, Typer, add, constant, guarded, indicator, mul, type_error};
use crate::finding::{Finding, Part};
use crate::item::{Arm, Chain, Kind, Node};
use crate::print::{in_full, quoted};

impl Typer<'_> {
    pub(super) fn value(&mut self, node: &Node, space: &Space) -> Typed {
        self.binding_operands(space, |this| {
            let value = this.value_with_open_operands(node, space)?;
            this.as_event(node, value, space)
        })
    }

    fn value_with_open_operands(&mut self, node: &Node, space: &Space) -> Typed {
        self.count_node()?;
        self.note_reading(node.site, Some(space));
        let site = node.site;
        if let Some(value) = self.own_value(node, space) {
            return value;
        } else if !space.is_bool() && self.is_condition(node, space) {
            return Ok(indicator(self.condition(node)?, space, site));
        } else if let Some(literal) = literal(node) {
            return Ok(constant(space.value(&literal).ok_or_else(|| not_a_value(node, &literal, space))?, site));
        } else if let Some(atom) = self.as_atom(node) {
            check_space(node, atom.1, space)?;
            return self.atom(node, atom);
        } else if let Some(parts) = self.as_tuple(node, space) {
            let parts = parts.iter().zip(space.parts()).map(|(part, space)| self.value(part, space));
            return Ok(Expr { kind: ExprKind::Tuple(parts.collect::<Typed<_>>()?), site });
        } else if is_logical(node) {
            debug_assert!(space.is_bool() || has_own_logic(space));
            return self.logic(node, space);
        }
        match &node.kind {
            Kind::Variable(_) | Kind::Wildcard => self.key_as_value(node, space),
            Kind::Call(function, arguments) if space.is_bool() => self.condition_call(node, function, arguments),
            _ if is_calculation(node) => self.calculation(node, space),
            Kind::Add(chain) => {
                check_brackets(node, chain, space)?;
                Ok(add(self.operands(chain, space)?, site))
            }
            Kind::Mul(chain) => Ok(mul(self.operands(chain, space)?, space, site)),
            Kind::List(items) => self.list(items, space, site),
            Kind::Braces(inner)
                if holds_sets(space) && matches!(inner.kind, Kind::List(_)) && !self.is_condition_in(inner, space) =>
            {
                let title = format!("the members of a set must be literals, and those of {} are not", quoted(node));
                Err(type_error(site, title).help("join them with `+`").into())
            }
            Kind::Paren(inner) | Kind::Braces(inner) => self.value(inner, space),
            Kind::Indicator(condition) => Ok(indicator(self.condition(condition)?, space, site)),
            Kind::Guarded(parts) => self.guarded(&parts[0], Some(&parts[1]), space, site),
            Kind::Binder(it) => {
                self.summed(&it.variables, site, |this| this.guarded(&it.body, it.guard.as_ref(), space, site))
            }
            Kind::Case(arms) => {
                if let Some(sum) = self.ordered_case(arms, space, site, false) {
                    return Ok(sum);
                }
                let arms = (0..arms.len()).map(|index| self.arm(&arms[..=index], space, Self::negated_condition));
                Ok(add(arms.collect::<Typed<_>>()?, site))
            }
            Kind::Compare(comparison, sides) => self.comparison(node, *comparison, sides),
            Kind::InList(sides) => self.membership(node, sides),
            Kind::InRange(parts) => self.range(node, parts),
            _ => Err(type_error(site, format!("{} is not a value of `{space}`", quoted(node))).into()),
        }
    }

    /// Whether a list has a condition among its items.
    fn is_condition_in(&self, list: &Node, space: &Space) -> bool {
        matches!(&list.kind, Kind::List(items) if items.iter().any(|item| self.is_condition(item, space)))
    }

    pub(super) fn condition(&mut self, node: &Node) -> Typed {
        self.value(node, Space::bool())
    }

    fn operands(&mut self, chain: &Chain, space: &Space) -> Typed<Vec<Expr>> {
        chain.operands.iter().map(|operand| self.value(operand, space)).collect()
    }

    fn list(&mut self, items: &[Node], space: &Space, site: Site) -> Typed {
        let (mut values, mut conditions) = (Vec::new(), Vec::new());
        for item in items {
            if !space.is_bool() && self.is_condition(item, space) {
                conditions.push(self.condition(item)?);
            } else {
                values.push(self.value(item, space)?);
            }
        }
        Ok(guarded(mul(values, space, site), conditions, space, site))
    }

    pub(super) fn guarded(&mut self, body: &Node, guard: Option<&Node>, space: &Space, site: Site) -> Typed {
        let body = self.value(body, space)?;
        Ok(guarded(body, guard.map(|guard| self.condition(guard)).into_iter().collect::<Typed<_>>()?, space, site))
    }

    /// The last of these arms, where its condition holds and `fails` says that each earlier one's does not.
    pub(super) fn arm(&mut self, arms: &[Arm], space: &Space, fails: fn(&mut Self, &Node) -> Typed) -> Typed {
        let (earlier, arm) = (&arms[..arms.len() - 1], &arms[arms.len() - 1]);
        let earlier = earlier.iter().filter_map(|arm| arm.condition.as_ref()).map(|condition| fails(self, condition));
        let earlier = earlier.collect::<Typed<_>>()?;
        Ok(guarded(self.guarded(&arm.value, arm.condition.as_ref(), space, arm.site)?, earlier, space, arm.site))
    }

    fn key_as_value(&mut self, node: &Node, space: &Space) -> Typed {
        if space.is_bool() {
            let title = format!("the variable {} holds a key, and a condition is needed here", quoted(node));
            let help = format!("compare it, as in `{node} > 0`; a relation without keys needs brackets after its name");
            return Err(type_error(node.site, title)
                .help(help)
                .example(vec![Part::around("(", node.site, " > 0)")])
                .into());
        } else if space.value(&Literal::Number(Number::ONE)).is_none() {
            let title = format!("a variable stands for the number that it holds, and `{space}` has no numbers");
            return Err(type_error(node.site, title).note(values_of(space)).into());
        }
        Ok(Expr { kind: ExprKind::KeyValue(self.key(node)?), site: node.site })
    }
}

fn holds_sets(space: &Space) -> bool {
    space.value(&Literal::Set(Vec::new())).is_some()
}

pub(super) fn values_of(space: &Space) -> String {
    format!("the values of `{space}` are {}", space.laws().values)
}

fn not_a_value(node: &Node, literal: &Literal, space: &Space) -> Finding {
    let finding = type_error(node.site, format!("{} is not a value of `{space}`", quoted(node))).note(values_of(space));
    let is_negative = matches!(literal, Literal::Number(number) if number.is_negative());
    match literal {
        Literal::Number(_) if space.is_bool() => {
            finding.help("name a space for numbers, as in `pops trop.` for distances or `pops nat.` for counts")
        }
        _ if is_negative && super::adds_weights(space) => finding.help("`minplus` has negative numbers too"),
        _ => finding,
    }
}

/// Passes an atom whose value, or in a condition whose being there, can stand in this space.
fn check_space(node: &Node, relation: &Signature, space: &Space) -> Typed<()> {
    let own = &relation.space;
    if own == space || space.is_bool() && own.bot_is_zero() {
        return Ok(());
    }
    let finding = if space.is_bool() {
        let test = if has_own_logic(own) { "= true" } else { "!= bot" };
        let edit = (node.site, vec!["(".into(), Part::Source(node.site), format!(" {test})").as_str().into()]);
        type_error(node.site, format!("{} is a value of `{own}`, and a condition is needed here", quoted(node)))
            .note(format!("in `{own}` a missing tuple is `{}`, which is neither true nor false", own.bot()))
            .help(format!("say what to test, as in `{node} {test}`"))
            .rewrite(format!("Test it with `{test}`"), vec![edit])
    } else {
        let title = format!("{} is a value of `{own}`, and one of `{space}` is needed here", quoted(node));
        with_conversions(type_error(node.site, title), node, own, space)
    };
    Err(finding.label(format!("`{own}`")).into())
}

/// Offers the ways to take an atom from its own space into another. None brings in a variable, which might be taken.
fn with_conversions(finding: Finding, atom: &Node, own: &Space, space: &Space) -> Finding {
    let mut ways = Vec::new();
    if own.laws().numeric.is_some() && space.laws().numeric.is_some() && !space.has_events() {
        // Unless a missing tuple has no number, or one that adds nothing, the atom must guard its number.
        let adds_nothing = own.zero() == space.zero() && space.bot_is_zero();
        if !own.bot_is_zero() || adds_nothing || matches!(own.zero(), Value::Infinity | Value::NegativeInfinity) {
            ways.push((format!("number({atom})"), "its number"));
        } else if !atom.any(|it| it.kind == Kind::Wildcard) {
            ways.push((format!("{{ number({atom}) | {atom} }}"), "its number"));
        }
    }
    ways.extend(own.bot_is_zero().then(|| (format!("[{atom}]"), "whether it is there")));
    if ways.is_empty() || in_full(atom).is_none() {
        return finding.help("compare it in a condition");
    }
    let choices: Vec<String> = ways.iter().map(|(code, what)| format!("`{code}` for {what}")).collect();
    ways.iter().fold(finding.help(format!("write {}", choices.join(", or "))), |finding, (code, what)| {
        finding.rewrite(format!("Write `{code}` for {what}"), vec![(atom.site, vec![code.as_str().into()])])
    })
}
