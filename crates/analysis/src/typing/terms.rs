//! Whole statements: a rule's terms with their implicit sums, a fact's row, a query and an `expect`.

use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Operation, Rounding, Space, Value};
use datalogo_program::{Comparison, Condition, Expr, ExprKind, Query, Rule, Signature, Term, Variable};

use super::calculations::{check_brackets, is_calculation};
use super::own_values::with_names_as_text;
use super::sorts::has_own_logic;
use super::{Typed, Typer, add, guarded, held_values, indicator, is_wildcard, not, sum, type_error};
use crate::Code;
use crate::checks::domain_dependent::wildcard_in_head;
use crate::finding::{Finding, Part};
use crate::functions::foreign;
use crate::item::{Fact, Head, Kind, Name, Node, WHOLE};
use crate::print::quoted;

impl<'a> Typer<'a> {
    /// One rule for each term of the body.
    pub(crate) fn rule(&mut self, member: usize, statement: u32, head: &Head, body: &Node) -> Typed<Vec<Rule>> {
        let signature = &*self.scope.relations[member];
        let (space, body) = (
            &signature.space,
            if self.as_tuple(body, &signature.space).is_some() { body } else { self.outermost(body) },
        );
        self.start_statement(space);
        self.reads_relations = true;
        for term in terms_of(body) {
            self.find_private_variables(head.arguments.iter().chain(term));
        }
        let term = |this: &mut Self, typed: &dyn Fn(&mut Self) -> Typed| {
            this.start_term();
            let equalities = this.head(head, signature)?;
            let value = typed(this)?;
            let site = value.site;
            let (mut summed, mut value) = (std::mem::take(&mut this.implicit), value);
            // One sum, so that an engine can follow a change to a single product.
            while let ExprKind::Sum(more, inner) = value.kind {
                summed.extend(more);
                value = *inner;
            }
            let mut body = sum(summed, guarded(value, equalities, space, site), site);
            if space.bot_is_zero() {
                held_values::substitute(&mut body, this.scope.members);
            }
            Ok(Rule { head: member, statement, variables: std::mem::take(&mut this.variables), body })
        };
        match &body.kind {
            Kind::Add(chain) if !is_calculation(body) => {
                check_brackets(body, chain, space)?;
                chain.operands.iter().map(|operand| term(self, &|this| this.value(operand, space))).collect()
            }
            Kind::Or(operands) if space.is_bool() || has_own_logic(space) => {
                operands.iter().map(|operand| term(self, &|this| this.truth(operand, space))).collect()
            }
            // `or` gives one condition, which counts once however many of its terms hold.
            Kind::Or(operands) => Ok(vec![term(self, &|this| {
                let each = operands.iter().map(|operand| this.existential(operand)).collect::<Typed<_>>()?;
                Ok(indicator(add(each, body.site), space, body.site))
            })?]),
            Kind::Case(arms) => {
                let ordered = |this: &mut Self| this.ordered_case(arms, space, body.site, true);
                if self.orders_cases
                    && let Ok(rule) = term(self, &|this| {
                        ordered(this).ok_or_else(|| type_error(body.site, "its arms are in no order").into())
                    })
                {
                    return Ok(vec![rule]);
                }
                let fails = |this: &mut Self, condition: &Node| Ok(not(this.existential(condition)?, condition.site));
                (0..arms.len()).map(|index| term(self, &|this| this.arm(&arms[..=index], space, fails))).collect()
            }
            _ => Ok(vec![term(self, &|this| this.value(body, space))?]),
        }
    }

    /// Brackets round a whole body do not hide its terms.
    fn outermost<'n>(&self, body: &'n Node) -> &'n Node {
        let inner = body.without_parens();
        if matches!(inner.kind, Kind::Add(_) | Kind::Or(_) | Kind::Case(_)) { inner } else { body }
    }

    fn existential(&mut self, condition: &Node) -> Typed {
        self.closed(|_| true, |this| this.condition(condition))
    }

    /// Makes the head's columns the first variables, and gives what its other arguments say of them.
    fn head(&mut self, head: &Head, signature: &Signature) -> Typed<Vec<Expr>> {
        let mut computed = Vec::new();
        for (column, argument) in head.arguments.iter().enumerate() {
            let is_new = |name: &Name| self.variables.iter().all(|variable| variable.name != *name);
            match &argument.kind {
                Kind::Variable(name) if is_new(name) => {
                    self.new_variable(name, argument.site)?;
                    self.bound.push(column);
                }
                _ => computed.push((self.new_variable(&Name::default(), argument.site)?, argument)),
            }
        }
        let equality = |(column, argument): (usize, &Node)| {
            self.binding_operands(Space::bool(), |this| {
                let key = this.argument(argument, signature, column)?;
                Ok(Expr { kind: ExprKind::CompareKeys(Comparison::Equal, Term::Var(column), key), site: argument.site })
            })
        };
        computed.into_iter().map(equality).collect()
    }

    /// The row that a fact of the scope's first relation lists.
    pub(crate) fn fact(&mut self, fact: &Fact) -> Typed<(Vec<Key>, Value)> {
        let signature = &*self.scope.relations[0];
        self.start_statement(&signature.space);
        self.is_in_fact = true;
        let mut keys = Vec::with_capacity(signature.arity());
        for (column, argument) in fact.head.arguments.iter().enumerate() {
            let term = self.argument(argument, signature, column);
            let term = term.map_err(|error| foreign::directive(&fact.head).map_or(error, Box::new))?;
            self.forbid_variables()?;
            keys.push(constant_key(term, argument)?);
        }
        let Some(node) = &fact.value else { return Ok((keys, signature.space.one().clone())) };
        let named = signature.space.has_own_part().then(|| with_names_as_text(node, &|_| false));
        let node = named.as_ref().unwrap_or(node);
        let needs_rule = || {
            type_error(node.site, format!("a fact's value must be an exact constant, and {} is not", quoted(node)))
                .help(format!("a rule can compute it: `{} :- …`", fact.head))
                .example(vec![(
                    WHOLE,
                    vec![Part::Source(fact.head.site), " :- ".into(), Part::Source(node.site), ".".into()],
                )])
        };
        if node.any(|it| matches!(it.kind, Kind::Atom(..) | Kind::NameOrAtom(_))) {
            return Err(needs_rule()
                .note(format!("the values of `{}` are {}", signature.space, signature.space.laws().values))
                .into());
        }
        let (value, rounding) = (self.value(node, &signature.space)?, Rounding::default());
        self.forbid_variables()?;
        let value = fold(&value, &signature.space, &rounding).filter(|_| !rounding.happened());
        Ok((keys, value.ok_or_else(needs_rule)?))
    }

    fn forbid_variables(&self) -> Typed<()> {
        let Some(variable) = self.variables.first() else { return Ok(()) };
        let (name, site) = (&variable.name, variable.site);
        let finding = Finding::new(
            Code::DomainDependent,
            site,
            format!("nothing binds `{name}`, so this fact would hold for every key"),
        )
        .label("a variable")
        .note("a name that starts with a capital or `_` is a variable");
        if is_wildcard(variable) {
            return Err(wildcard_in_head(site).into());
        }
        let help = format!("for the text, write `\"{name}\"`; for a rule, say after `:-` where `{name}` comes from");
        let edit = (site, vec![format!("\"{name}\"").as_str().into()]);
        Err(finding.help(help).rewrite(format!("Make `{name}` a key by quoting it"), vec![edit]).into())
    }

    /// A query of the scope's first relation.
    pub(crate) fn query(&mut self, head: &Head) -> Typed<Query> {
        let signature = &*self.scope.relations[0];
        self.start_statement(&signature.space);
        let argument = |(column, node): (usize, &Node)| match self.argument(node, signature, column)? {
            term if !term.is_pattern() && node.any(|it| matches!(it.kind, Kind::Variable(_) | Kind::Wildcard)) => {
                Err(type_error(node.site, "a query takes variables and constants, and no arithmetic on variables")
                    .help("write a rule that computes the key, and query its head")
                    .into())
            }
            pattern if pattern.is_pattern() => Ok(pattern),
            other => constant_key(other, node).map(Term::Const),
        };
        let arguments = head.arguments.iter().enumerate().map(argument).collect::<Typed<_>>()?;
        Ok(Query { relation: signature.name.clone(), arguments })
    }

    pub(crate) fn expectation(&mut self, node: &Node) -> Typed<Condition> {
        self.start_statement(Space::bool());
        self.reads_relations = true;
        self.find_private_variables([node].into_iter());
        let body = self.closed(is_wildcard, |this| this.condition(node))?;
        if let Some(free) = self.implicit.first().map(|&var| &self.variables[var]) {
            return Err(free_in_expectation(free, node).into());
        }
        Ok(Condition { scope: self.scope.clone(), variables: std::mem::take(&mut self.variables), body })
    }
}

fn free_in_expectation(free: &Variable, condition: &Node) -> Finding {
    let (name, site) = (&free.name, free.site);
    let mut quotes = Vec::new();
    condition.walk(&mut |node| {
        if matches!(&node.kind, Kind::Variable(it) if it == name) {
            quotes.push(Part::around("\"", node.site, "\""));
        }
    });
    let quantifier = if matches!(condition.without_parens().kind, Kind::Implication(_)) { "forall" } else { "exists" };
    let finding =
        Finding::new(Code::DomainDependent, site, format!("nothing binds `{name}`: an `expect` has no free variables"))
            .help(format!(
                "say which keys are meant, as in `{quantifier} {name} {{ … }}`; for the text, write `\"{name}\"`"
            ));
    finding.example(vec![Part::around(&format!("{quantifier} {name} {{ "), condition.site, " }")]).example(quotes)
}

/// The parts of each term of a body.
fn terms_of(body: &Node) -> Vec<Vec<&Node>> {
    match &body.kind {
        Kind::Add(chain) if !is_calculation(body) => chain.operands.iter().map(|operand| vec![operand]).collect(),
        Kind::Or(operands) => operands.iter().map(|operand| vec![operand]).collect(),
        Kind::Case(arms) => arms.iter().map(|arm| arm.condition.iter().chain([&arm.value]).collect()).collect(),
        _ => vec![vec![body]],
    }
}

fn constant_key(term: Term, node: &Node) -> Typed<Key> {
    let Term::Const(key) = term else {
        let title = format!("{} has no exact answer", quoted(node));
        return Err(type_error(node.site, title).help("for text, put it in quotes").into());
    };
    Ok(key)
}

fn fold(expr: &Expr, space: &Space, rounding: &Rounding) -> Option<Value> {
    /// Keeps a product of large sets from taking for ever.
    const MAX_MEMBERS: usize = 1000;
    let combine = |operands: &[Expr], first: &Value, operation| {
        operands.iter().try_fold(first.clone(), |so_far, operand| {
            let next = fold(operand, space, rounding).filter(|it| it.set_size() <= MAX_MEMBERS)?;
            space
                .try_apply(operation, &so_far, &next, rounding)
                .ok()
                .filter(|it| it.digits() <= MAX_LITERAL_DIGITS && it.set_size() <= MAX_MEMBERS)
        })
    };
    match &expr.kind {
        ExprKind::Const(value) => Some(value.clone()),
        ExprKind::Add(operands) => combine(operands, space.zero(), Operation::Plus),
        ExprKind::Mul(operands) => combine(operands, space.one(), Operation::Times),
        ExprKind::Tuple(parts) => parts
            .iter()
            .zip(space.parts())
            .map(|(part, space)| fold(part, space, rounding))
            .collect::<Option<_>>()
            .map(Value::tuple),
        _ => None,
    }
}
