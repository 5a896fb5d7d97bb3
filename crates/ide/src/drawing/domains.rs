//! Which columns hold the same kind of thing, such as airports. The rules tell: they join such columns.

use std::collections::HashMap;

use datalogo_analysis::Checked;
use datalogo_program::{Comparison, ExprKind, Signature, Term, components};

pub(super) type Domain = usize;

#[derive(Debug)]
pub(super) struct Domains {
    /// For each relation, the domain of each column.
    columns: HashMap<String, Vec<Domain>>,
}

impl Domains {
    pub(super) fn new(checked: &Checked) -> Self {
        // The columns and then the rules' variables are numbered, and linked where they meet.
        let (mut first_column, mut count) = (HashMap::new(), 0);
        for signature in checked.relations.iter().map(|it| &it.signature) {
            first_column.insert(&*signature.name, count);
            count += signature.arity();
        }
        let mut links = Vec::new();
        for stratum in checked.strata.iter().map(|info| &info.stratum) {
            let first = |relation: usize| first_column[&*stratum.scope.relations[relation].name];
            for rule in &stratum.rules {
                let arity = stratum.members()[rule.head].arity();
                links.extend((0..arity).map(|column| (first(rule.head) + column, count + column)));
                rule.body.walk(&mut |expr| match &expr.kind {
                    ExprKind::Atom(atom) => {
                        for (column, argument) in atom.arguments.iter().enumerate() {
                            if let Term::Var(variable) = argument {
                                links.push((first(atom.relation) + column, count + variable));
                            }
                        }
                    }
                    ExprKind::CompareKeys(Comparison::Equal, Term::Var(a), Term::Var(b)) => {
                        links.push((count + a, count + b));
                    }
                    _ => {}
                });
                count += rule.variables.len();
            }
        }
        let mut domains = vec![0; count];
        for (domain, members) in components(count, links.iter().flat_map(|&(a, b)| [(a, b), (b, a)])).iter().enumerate()
        {
            members.iter().for_each(|&member| domains[member] = domain);
        }
        let of = |it: &Signature| (it.name.to_string(), domains[first_column[&*it.name]..][..it.arity()].to_vec());
        Self { columns: checked.relations.iter().map(|it| of(&it.signature)).collect() }
    }

    pub(super) fn of(&self, relation: &str) -> &[Domain] {
        self.columns.get(relation).map_or(&[], Vec::as_slice)
    }

    /// The first two columns of one domain, which make a relation a graph over that domain.
    pub(super) fn twins(&self, relation: &str) -> Option<[usize; 2]> {
        let columns = self.of(relation);
        let twin = |from: usize| Some([from, (from + 1..columns.len()).find(|&to| columns[to] == columns[from])?]);
        (0..columns.len()).find_map(twin)
    }

    /// The columns where a relation's edges start and end, if it can be drawn.
    pub(super) fn ends(&self, relation: &str) -> Option<[usize; 2]> {
        self.twins(relation).or((self.of(relation).len() == 2).then_some([0, 1]))
    }

    /// The domains of a graph's nodes.
    pub(super) fn nodes(&self, relation: &str) -> Vec<Domain> {
        self.ends(relation).into_iter().flatten().map(|column| self.of(relation)[column]).collect()
    }
}
