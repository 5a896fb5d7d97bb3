//! `count`, `min`, `max`, `avg`, `argmin`, `argmax` and `collect`.

use std::sync::LazyLock;

use datalogo_pops::Space;
use datalogo_program::{Aggregate, Expr, ExprKind, Side, Site, Term, Variable};
use rustc_hash::FxHashMap;

use super::{Typed, Typer, add, indicator, is_wildcard, mul, type_error};
use crate::finding::{Finding, Part};
use crate::item::{Binder, Kind, Name, Node, Quantifier};
use crate::print::{in_full, quoted};

static COUNTS: LazyLock<Space> = LazyLock::new(|| Space::named("nat", &[]).expect("`nat` takes no arguments"));

/// How often each variable stands somewhere without being listed by a binder there.
type Mentions<'n> = FxHashMap<&'n Name, u32>;

fn count_mentions<'n>(node: &'n Node, listed: &mut Vec<&'n Name>, mentions: &mut Mentions<'n>) {
    let outer = listed.len();
    match &node.kind {
        Kind::Variable(name) if !listed.contains(&name) => *mentions.entry(name).or_default() += 1,
        Kind::Binder(binder) => listed.extend(binder.variables.iter().map(|(name, _)| name)),
        _ => {}
    }
    node.each_operand(&mut |operand| count_mentions(operand, listed, mentions));
    listed.truncate(outer);
}

fn mentions<'n>(nodes: impl IntoIterator<Item = &'n Node>) -> Mentions<'n> {
    let mut mentions = Mentions::default();
    nodes.into_iter().for_each(|node| count_mentions(node, &mut Vec::new(), &mut mentions));
    mentions
}

impl Typer<'_> {
    /// Finds, for each aggregate in the parts of one term, the variables that stand nowhere else.
    pub(super) fn find_private_variables<'n>(&mut self, parts: impl Iterator<Item = &'n Node> + Clone) {
        let mut in_term = None;
        for part in parts.clone() {
            part.walk(&mut |node| {
                if matches!(&node.kind, Kind::Binder(binder) if binder.quantifier.is_aggregate()) {
                    let in_term = in_term.get_or_insert_with(|| mentions(parts.clone()));
                    let own = mentions([node]).into_iter().filter(|(name, count)| in_term.get(name) == Some(count));
                    self.private_variables.insert(node.site, own.map(|(name, _)| name.clone()).collect());
                }
            });
        }
    }

    /// An aggregate, as a key.
    pub(super) fn aggregate(&mut self, node: &Node, binder: &Binder) -> Typed<Term> {
        let (site, word) = (node.site, binder.quantifier.word());
        if !self.reads_relations {
            let title = format!("`{word}` can stand only in a rule or an `expect`");
            return Err(type_error(site, title).help("give it a rule of its own").into());
        }
        let Quantifier::Aggregate(aggregator) = binder.quantifier else {
            let conditions = [&binder.body].into_iter().chain(&binder.guard);
            let count = self.summed(&binder.variables, site, |this| {
                Ok(indicator(this.aggregated_conditions(site, conditions)?, &COUNTS, site))
            })?;
            return self.stand_for(&COUNTS, count);
        };
        let Some(conditions) = &binder.guard else {
            let name = &binder.variables[0].0;
            let title = format!("`{word}` needs conditions that say which keys `{name}` ranges over");
            let (element, finding) = (&binder.body, type_error(site, title));
            let guard = |conditions: &str| vec![Part::around("", element.site, &format!(" | {conditions}"))];
            let help = |conditions: &str| format!("put them after a `|`, as in `{{ {element} | {conditions} }}`");
            let is_own_guard =
                self.as_atom(element).is_some_and(|(_, it, _)| it.space.bot_is_zero() && !it.space.is_bool());
            return Err(Box::new(match in_full(element).filter(|_| is_own_guard) {
                Some(atom) => {
                    finding.help(help(&atom)).rewrite(format!("Range over the tuples of `{atom}`"), guard(&atom))
                }
                None => {
                    let each: Vec<String> = binder.variables.iter().map(|(name, _)| format!("Node({name})")).collect();
                    finding.help(help(&each.join(", "))).example(guard(&each.join(", ")))
                }
            }));
        };
        let mut element = None;
        let matches = self.summed(&binder.variables, site, |this| {
            element = Some(this.element(site, binder)?);
            this.aggregated_conditions(site, [conditions])
        })?;
        let element = element.expect("the sum was typed");
        let kind = ExprKind::Aggregate(Aggregate { aggregator, matches, element }.into());
        self.stand_for(Space::keys(), Expr { kind, site })
    }

    fn is_private(&self, aggregate: Site) -> impl Fn(&Variable) -> bool + use<> {
        let private = self.private_variables.get(&aggregate).cloned().unwrap_or_default();
        move |variable| is_wildcard(variable) || private.contains(&variable.name)
    }

    /// Their other variables just have to exist, unless they stand outside too.
    fn aggregated_conditions<'n>(&mut self, site: Site, nodes: impl IntoIterator<Item = &'n Node>) -> Typed {
        let nodes = Vec::from_iter(nodes);
        if let [only] = nodes[..]
            && let Kind::Or(alternatives) = &only.without_parens().kind
        {
            // A variable that one alternative lacks would range over all keys there.
            let each = alternatives.iter().map(|it| self.closed(self.is_private(site), |this| this.condition(it)));
            return Ok(add(each.collect::<Typed<_>>()?, only.site));
        }
        self.closed(self.is_private(site), |this| {
            let each = nodes.into_iter().map(|node| this.condition(node)).collect::<Typed<_>>()?;
            Ok(mul(each, Space::bool(), site))
        })
    }

    fn element(&mut self, site: Site, binder: &Binder) -> Typed<Side> {
        let (node, outer) = (&binder.body, self.implicit.len());
        let element = match self.is_key(node) {
            true => self.key_side(node)?,
            false => {
                let space = self.operand_space(node)?;
                Side::Value(space.clone(), self.value(node, space)?)
            }
        };
        let is_private = self.is_private(site);
        match self.implicit[outer..].iter().map(|&var| &self.variables[var]).find(|it| is_private(it)) {
            Some(variable) => Err(unlisted(binder, &variable.name, variable.site).into()),
            None => Ok(element),
        }
    }
}

/// Left alone, such a variable would be summed outside, and the aggregate would see one of its keys at a time.
fn unlisted(binder: &Binder, name: &str, site: Site) -> Finding {
    let (word, element) = (binder.quantifier.word(), quoted(&binder.body));
    let finding = type_error(site, format!("`{word}` does not range over `{name}`, so {element} has no one value"));
    let Some(&(_, last)) = binder.variables.last().filter(|_| name != "_") else {
        return finding.help("name the variable, and list it");
    };
    let help = match word.starts_with("arg") {
        true => {
            format!("list it too, and the answer is a tuple; or gather it first, as in `{} {name} {{ … }}`", &word[3..])
        }
        false => "list it too".into(),
    };
    let edit = (last, vec![Part::Source(last), Part::Text(format!(", {name}"))]);
    finding.help(help).rewrite(format!("Range over `{name}` too"), vec![edit])
}
