//! Expressions: bodies, conditions, arguments and the values of facts.

use super::{AstNode, Ident, after, before, child, children, choice, leading_token, nodes, token, tokens};
use crate::SyntaxKind::*;
use crate::{SyntaxNode, SyntaxToken, text};

choice! {
    Expr {
        Implication(Implication) = IMPLICATION,
        Or(Chain) = DISJUNCTION,
        And(Chain) = CONJUNCTION,
        Comparison(Comparison) = COMPARISON,
        InRange(InRange) = IN_RANGE,
        InList(InList) = IN_LIST,
        Add(Chain) = ADDITION,
        Mul(Chain) = MULTIPLICATION,
        Not(Prefix) = NOT,
        Negative(Prefix) = NEGATIVE,
        Atom(Atom) = ATOM,
        Variable(Variable) = VARIABLE,
        Wildcard(Wildcard) = WILDCARD,
        Name(Name) = NAME,
        Number(Number) = NUMBER_LITERAL,
        String(Str) = STRING_LITERAL,
        Symbol(Symbol) = SYMBOL,
        Paren(Delimited) = PAREN,
        Indicator(Delimited) = INDICATOR,
        Collection(Delimited) = COLLECTION,
        Guarded(Guarded) = GUARDED,
        Binder(Binder) = BINDER,
        Case(Case) = CASE,
    }
}

nodes! {
    /// `a, b, c`: one expression or more.
    List = LIST,
    /// `premise -> conclusion`
    Implication = IMPLICATION,
    /// Two operands or more, joined by `or`, by `and`, by `+ -` or by `* / div mod`.
    Chain = DISJUNCTION | CONJUNCTION | ADDITION | MULTIPLICATION,
    /// `lhs < rhs`
    Comparison = COMPARISON,
    /// `element in low..high`
    InRange = IN_RANGE,
    /// `element in list`
    InList = IN_LIST,
    /// `not a` or `-a`
    Prefix = NOT | NEGATIVE,
    /// `Name(args)`
    Atom = ATOM,
    /// An atom's arguments, with their commas and brackets.
    ArgList = ARG_LIST,
    Variable = VARIABLE,
    /// `_`
    Wildcard = WILDCARD,
    /// A bare lower-case name: a key, a relation without keys, or a value such as `inf` or `one`.
    Name = NAME,
    /// An unsigned number.
    Number = NUMBER_LITERAL,
    Str = STRING_LITERAL,
    /// `∞`, `⊥` or `⊤`
    Symbol = SYMBOL,
    /// `(list)`, `[list]`, `[list | tail]`, `[]`, `{list}` or `{}`
    Delimited = PAREN | INDICATOR | COLLECTION,
    /// `{ body | guard }`
    Guarded = GUARDED,
    /// `sum X, Y { body | guard }`, and the same with `exists`, `forall` or an aggregate such as `min`.
    Binder = BINDER,
    /// `case { arm; arm }`
    Case = CASE,
    /// `condition: value` or `else: value`
    CaseArm = CASE_ARM,
}

impl List {
    pub fn items(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0)
    }
}

impl Implication {
    pub fn premise(&self) -> Option<Expr> {
        before(&self.0, ARROW)
    }

    pub fn operator(&self) -> Option<SyntaxToken> {
        token(&self.0, ARROW)
    }

    pub fn conclusion(&self) -> Option<Expr> {
        after(&self.0, ARROW)
    }
}

impl Chain {
    pub fn operands(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0)
    }

    pub fn operators(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0)
    }

    /// Each operand with the operator before it, which the first lacks.
    pub fn links(&self) -> impl Iterator<Item = (Option<SyntaxToken>, Expr)> + use<> {
        let mut operator = None;
        self.0.children_with_tokens().filter(|it| !it.kind().is_trivia()).filter_map(move |it| match it {
            rowan::NodeOrToken::Token(token) => {
                operator = Some(token);
                None
            }
            rowan::NodeOrToken::Node(node) => Expr::cast(node).map(|operand| (operator.take(), operand)),
        })
    }
}

impl Comparison {
    pub fn lhs(&self) -> Option<Expr> {
        before(&self.0, self.operator()?.kind())
    }

    /// One of `EQ`, `NE`, `LT`, `LE`, `GT` and `GE`.
    pub fn operator(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }

    pub fn rhs(&self) -> Option<Expr> {
        after(&self.0, self.operator()?.kind())
    }
}

impl InRange {
    pub fn element(&self) -> Option<Expr> {
        before(&self.0, IN_KW)
    }

    pub fn low(&self) -> Option<Expr> {
        after(&self.0, IN_KW).filter(|low| Some(low) != self.high().as_ref())
    }

    pub fn high(&self) -> Option<Expr> {
        after(&self.0, DOT2)
    }
}

impl InList {
    pub fn element(&self) -> Option<Expr> {
        before(&self.0, IN_KW)
    }

    pub fn list(&self) -> Option<Expr> {
        after(&self.0, IN_KW)
    }
}

impl Prefix {
    pub fn operator(&self) -> SyntaxToken {
        leading_token(&self.0)
    }

    pub fn operand(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Atom {
    pub fn name(&self) -> Ident {
        Ident(leading_token(&self.0))
    }

    pub fn arg_list(&self) -> Option<ArgList> {
        child(&self.0)
    }

    pub fn args(&self) -> impl Iterator<Item = Expr> + use<> {
        self.arg_list().into_iter().flat_map(|list| children(&list.0))
    }
}

impl ArgList {
    pub fn commas(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind() == COMMA)
    }
}

impl Variable {
    pub fn name(&self) -> Ident {
        Ident(leading_token(&self.0))
    }
}

impl Name {
    pub fn name(&self) -> Ident {
        Ident(leading_token(&self.0))
    }
}

impl Number {
    /// The number as written, such as `12`, `1.5` or `1e-9`.
    pub fn text(&self) -> String {
        leading_token(&self.0).text().to_owned()
    }
}

impl Str {
    /// The text with its escapes read, in Unicode's composed form (NFC) as names are.
    pub fn value(&self) -> String {
        Ident(leading_token(&self.0)).text()
    }

    /// The text between the quotes, as written.
    pub fn raw(&self) -> String {
        text::unquote(leading_token(&self.0).text()).to_owned()
    }

    /// The text as a file's path, where only `\\` and `\"` are escapes: `"data\roads.csv"` keeps its backslash.
    pub fn path(&self) -> String {
        text::unescape_path(text::unquote(leading_token(&self.0).text()))
    }
}

impl Symbol {
    /// One of `INFINITY`, `BOTTOM` and `TOP`.
    pub fn token(&self) -> SyntaxToken {
        leading_token(&self.0)
    }
}

impl Delimited {
    pub fn list(&self) -> Option<List> {
        child(&self.0)
    }

    pub fn items(&self) -> impl Iterator<Item = Expr> + use<> {
        self.list().into_iter().flat_map(|list| list.items())
    }

    /// The `T` of `[H | T]`.
    pub fn tail(&self) -> Option<Expr> {
        after(&self.0, PIPE)
    }
}

impl Guarded {
    pub fn body(&self) -> Option<List> {
        before(&self.0, PIPE)
    }

    pub fn guard(&self) -> Option<List> {
        after(&self.0, PIPE)
    }
}

impl Binder {
    /// One of `SUM_KW`, `EXISTS_KW`, `FORALL_KW` and `AGGREGATE_KW`.
    pub fn keyword(&self) -> SyntaxToken {
        leading_token(&self.0)
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        children(&self.0)
    }

    pub fn body(&self) -> Option<List> {
        before(&self.0, PIPE)
    }

    pub fn guard(&self) -> Option<List> {
        after(&self.0, PIPE)
    }
}

impl Case {
    pub fn arms(&self) -> impl Iterator<Item = CaseArm> + use<> {
        children(&self.0)
    }
}

impl CaseArm {
    fn is_else(&self) -> bool {
        leading_token(&self.0).kind() == ELSE_KW
    }

    /// `None` in the `else` arm.
    pub fn condition(&self) -> Option<List> {
        if self.is_else() { None } else { before(&self.0, COLON) }
    }

    pub fn value(&self) -> Option<List> {
        if self.is_else() { child(&self.0) } else { after(&self.0, COLON) }
    }
}
