//! Statements without spans. A [`Site`] numbers a part of its statement, so moving or spacing it changes nothing here.

use std::sync::Arc;

use datalogo_pops::{Literal, Number};
use datalogo_program::{Aggregator, Column, Comparison, Operator, Shape, Site};

use crate::spaces::{SpaceDef, SpaceName};

pub(crate) type Name = Arc<str>;

/// The site of a whole statement.
pub(crate) const WHOLE: Site = 0;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Pops(SpaceName, Site),
    Space(SpaceDef),
    Declaration(Declaration),
    Fact(Fact),
    Rule(Rule),
    Query(Head, Vec<Use>),
    Expect(Node, Vec<Use>),
    Import(String, Site),
    Semantics {
        well_founded: bool,
    },
    /// `numbers float.`
    Floats,
    Function(Function),
    Broken(Broken),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub(crate) name: Name,
    pub(crate) name_site: Site,
    pub(crate) columns: Vec<Column>,
    /// The name with its columns.
    pub(crate) heading_site: Site,
    pub(crate) space: Option<(SpaceName, Site)>,
    pub(crate) file: Option<(String, Site)>,
    /// What its clauses say of the file. The space and the extension are yet to be filled in.
    pub(crate) table: Box<datalogo_data::Declaration>,
    /// The names that a header must have: those of the columns, and of the value.
    pub(crate) header_names: Vec<(String, Site)>,
    pub(crate) tolerance: Option<(Number, Site)>,
    pub(crate) acyclic: Option<Site>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Head {
    pub(crate) name: Name,
    pub(crate) arguments: Vec<Node>,
    pub(crate) site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fact {
    pub(crate) head: Head,
    pub(crate) value: Option<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) head: Head,
    pub(crate) body: Node,
    pub(crate) uses: Vec<Use>,
    /// Whether some lower-case name is a key twice, as a variable would be.
    pub(crate) repeats_a_name: bool,
}

/// `fn head = body.`
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Function {
    pub(crate) head: Head,
    pub(crate) body: Node,
    pub(crate) uses: Vec<Use>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Broken {
    pub(crate) role: Role,
    /// The relation or function that it was to define, the site of that name, and its arity if the head is whole.
    pub(crate) defines: Option<(Name, Site, Option<usize>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Pops,
    Import,
    Semantics,
    Numbers,
    Declaration,
    Fact,
    Rule,
    Function,
    Other,
}

/// A name in a body that is, or may be, a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) name: Name,
    pub(crate) arity: usize,
    pub(crate) site: Site,
    pub(crate) reading: Reading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Relation,
    /// A relation if there is one without keys, and otherwise text: the `limit` of `X < limit`.
    Either,
    /// Text: the `a` of `X = a`.
    Key,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Variable(Name),
    Wildcard,
    /// A key, or a word such as `inf`.
    Name(Name),
    /// See [`Reading::Either`].
    NameOrAtom(Name),
    Number(Number),
    Text(Arc<str>),
    Symbol(Literal),
    Atom(Name, Vec<Node>),
    /// Lowering gives an atom, since it cannot know the relations. See [`crate::functions`].
    Call(datalogo_program::Function, Vec<Node>),
    Negative(Box<Node>),
    Not(Box<Node>),
    Or(Vec<Node>),
    And(Vec<Node>),
    Add(Chain),
    Mul(Chain),
    Implication(Box<[Node; 2]>),
    Compare(Comparison, Box<[Node; 2]>),
    InRange(Box<[Node; 3]>),
    InList(Box<[Node; 2]>),
    /// Two or more, with commas between them.
    List(Vec<Node>),
    Paren(Box<Node>),
    /// Braces without a guard, round something other than literals.
    Braces(Box<Node>),
    /// Where a key is expected, it is a list.
    Indicator(Box<Node>),
    EmptyList,
    /// The first members of a list, and then its tail.
    Cons(Vec<Node>),
    /// Literals in braces.
    Collection(Vec<Node>),
    /// A body and its guard.
    Guarded(Box<[Node; 2]>),
    Binder(Box<Binder>),
    Case(Vec<Arm>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    pub(crate) operands: Vec<Node>,
    /// One fewer.
    pub(crate) operators: Vec<(Operator, Site)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binder {
    pub(crate) quantifier: Quantifier,
    pub(crate) variables: Vec<(Name, Site)>,
    pub(crate) body: Node,
    pub(crate) guard: Option<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Sum,
    Exists,
    Forall,
    Count,
    Aggregate(Aggregator),
}

impl Quantifier {
    pub(crate) fn is_aggregate(self) -> bool {
        matches!(self, Self::Count | Self::Aggregate(_))
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Exists => "exists",
            Self::Forall => "forall",
            Self::Count => "count",
            Self::Aggregate(aggregator) => aggregator.name(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Arm {
    /// `None` for `else`.
    pub(crate) condition: Option<Node>,
    pub(crate) value: Node,
    pub(crate) site: Site,
}

/// An atom's name has the site after the atom's own.
pub(crate) fn name_site(atom: Site) -> Site {
    atom + 1
}

impl Item {
    /// The relation that this declares or adds to, and the site of its name.
    pub(crate) fn defines(&self) -> Option<(&Name, Site)> {
        match self {
            Self::Declaration(declaration) => Some((&declaration.name, declaration.name_site)),
            Self::Fact(Fact { head, .. }) | Self::Rule(Rule { head, .. }) => Some((&head.name, name_site(head.site))),
            Self::Broken(Broken { role: Role::Function, .. }) => None,
            Self::Broken(Broken { defines: Some((name, site, _)), .. }) => Some((name, *site)),
            _ => None,
        }
    }

    pub(crate) fn uses(&self) -> &[Use] {
        match self {
            Self::Rule(Rule { uses, .. }) | Self::Query(_, uses) | Self::Expect(_, uses) => uses,
            Self::Function(function) => &function.uses,
            _ => &[],
        }
    }

    pub(crate) fn as_rule(&self) -> Option<&Rule> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }

    pub(crate) fn as_function(&self) -> Option<&Function> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    pub(crate) fn as_declaration(&self) -> Option<&Declaration> {
        if let Self::Declaration(declaration) = self { Some(declaration) } else { None }
    }
}

impl Use {
    pub(crate) fn name_site(&self) -> Site {
        name_site(self.site)
    }

    /// `has_no_keys` tells whether a relation of that name, without keys, exists.
    pub(crate) fn is_relation(&self, has_no_keys: impl FnOnce(&str) -> bool) -> bool {
        self.reading == Reading::Relation || self.reading == Reading::Either && has_no_keys(&self.name)
    }
}

impl Rule {
    /// Visits the head's arguments and the body, and everything in them.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        self.head.arguments.iter().chain([&self.body]).for_each(|node| node.walk(visit));
    }
}

/// One list of a node's operands, for shared and for unique references.
macro_rules! each_operand {
    ($kind:expr, $visit:ident, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            Kind::Atom(_, nodes) | Kind::Or(nodes) | Kind::And(nodes) | Kind::List(nodes) | Kind::Collection(nodes) => {
                nodes.$iter().for_each($visit)
            }
            Kind::Call(_, nodes) | Kind::Cons(nodes) => nodes.$iter().for_each($visit),
            Kind::Add(chain) | Kind::Mul(chain) => chain.operands.$iter().for_each($visit),
            Kind::Negative(node) | Kind::Not(node) => $visit(node),
            Kind::Paren(node) | Kind::Braces(node) | Kind::Indicator(node) => $visit(node),
            Kind::Implication(nodes) | Kind::Compare(_, nodes) | Kind::Guarded(nodes) => nodes.$iter().for_each($visit),
            Kind::InList(nodes) => nodes.$iter().for_each($visit),
            Kind::InRange(nodes) => nodes.$iter().for_each($visit),
            Kind::Binder(binder) => [&$($mutable)? binder.body].into_iter().chain(binder.guard.$iter()).for_each($visit),
            Kind::Case(arms) => {
                arms.$iter().flat_map(|arm| arm.condition.$iter().chain([&$($mutable)? arm.value])).for_each($visit)
            }
            _ => {}
        }
    };
}

impl Node {
    pub(crate) fn each_operand<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        each_operand!(&self.kind, visit, iter);
    }

    pub(crate) fn each_operand_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        each_operand!(&mut self.kind, visit, iter_mut, mut);
    }

    /// Visits this node and everything in it, outermost first.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.each_operand(&mut |operand| operand.walk(visit));
    }

    pub(crate) fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found = found || test(node));
        found
    }

    /// The node with this site. Sites ascend in the order of the text.
    pub(crate) fn find(&self, site: Site) -> Option<&Node> {
        if self.site == site {
            return Some(self);
        }
        let mut holder = None;
        self.each_operand(&mut |operand| holder = Some(operand).filter(|it| it.site <= site).or(holder));
        holder?.find(site)
    }

    /// A copy with something else at a site.
    pub(crate) fn with(&self, site: Site, kind: &Kind) -> Node {
        fn replace(node: &mut Node, site: Site, kind: &Kind) {
            match node.site == site {
                true => node.kind = kind.clone(),
                false => node.each_operand_mut(&mut |operand| replace(operand, site, kind)),
            }
        }
        let mut copy = self.clone();
        replace(&mut copy, site, kind);
        copy
    }

    /// The shape and the parts of the tuple or list that this is, if it is read as a key.
    pub(crate) fn as_compound(&self) -> Option<(Shape, &[Node])> {
        Some(match &self.kind {
            Kind::Paren(inner) if let Kind::List(parts) = &inner.kind => (Shape::Tuple, parts),
            Kind::Indicator(inner) if let Kind::List(members) = &inner.kind => (Shape::List, members),
            Kind::Indicator(member) => (Shape::List, std::slice::from_ref(member)),
            Kind::EmptyList => (Shape::List, &[]),
            Kind::Cons(parts) => (Shape::Cons, parts),
            _ => return None,
        })
    }

    pub(crate) fn without_parens(&self) -> &Node {
        if let Kind::Paren(inner) | Kind::Braces(inner) = &self.kind { inner.without_parens() } else { self }
    }
}
