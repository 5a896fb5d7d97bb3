//! Statements and the parts of declarations.

use super::{AstNode, Atom, Expr, Ident, List, Name, Number, SpaceDef, Str};
use super::{after, child, children, choice, ident, leading_token, nodes, token};
use crate::SyntaxKind::*;
use crate::{SyntaxNode, SyntaxToken};

choice! {
    Statement {
        Pops(Pops) = POPS_DECL,
        SpaceDef(SpaceDef) = SPACE_DEF,
        Rel(Rel) = REL_DECL,
        Fact(Fact) = FACT,
        Rule(Rule) = RULE,
        Query(Query) = QUERY,
        Expect(Expect) = EXPECT,
        Import(Import) = IMPORT,
        Semantics(Semantics) = SEMANTICS,
        Numbers(Numbers) = NUMBERS,
        Function(Function) = FN_DECL,
        Unknown(Unknown) = UNKNOWN,
    }
}

choice! {
    /// What a fact, a rule or a query is about.
    Head {
        Atom(Atom) = ATOM,
        Name(Name) = NAME,
    }
}

choice! {
    /// An argument of a space. A bare name, as in `subsets(a)`, is a [`Space`] without arguments.
    SpaceArg {
        Space(Space) = SPACE,
        Number(SignedNumber) = SIGNED_NUMBER,
        String(Str) = STRING_LITERAL,
    }
}

nodes! {
    /// `pops space.`
    Pops = POPS_DECL,
    /// `rel Name(columns): space clauses.`
    Rel = REL_DECL,
    /// `head.` or `head = value.`
    Fact = FACT,
    /// `head :- body.`
    Rule = RULE,
    /// `?- head.`
    Query = QUERY,
    /// `expect condition.`
    Expect = EXPECT,
    /// `import "path".`
    Import = IMPORT,
    /// `semantics name.`
    Semantics = SEMANTICS,
    /// `numbers float.`
    Numbers = NUMBERS,
    /// `fn name(parameters) = body.`
    Function = FN_DECL,
    /// Text that begins like no statement. It always has an error.
    Unknown = UNKNOWN,
    /// `(from, to: text)`
    ColumnList = COLUMN_LIST,
    Column = COLUMN,
    /// `trop` or `product(trop, trop_p(2))`
    Space = SPACE,
    SignedNumber = SIGNED_NUMBER,
    /// `with header` or `without header`
    HeaderClause = HEADER_CLAUSE,
    /// `separator ";"` or `columns 3, 5`
    FileClause = FILE_CLAUSE,
}

impl Statement {
    /// The comments between the previous statement and this one, in order.
    fn leading_comments(&self) -> Vec<SyntaxToken> {
        let earlier = std::iter::successors(self.syntax().prev_sibling_or_token(), |it| it.prev_sibling_or_token());
        let mut comments: Vec<_> =
            earlier.map_while(|it| it.into_token()).filter(|token| token.kind().is_comment()).collect();
        comments.reverse();
        comments
    }

    /// The `///` lines before the statement, without their marks.
    pub fn doc_comment(&self) -> Option<String> {
        let comments = self.leading_comments();
        let lines: Vec<_> = comments
            .iter()
            .filter(|comment| comment.kind() == DOC_COMMENT)
            .map(|comment| &comment.text()["///".len()..])
            .map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end())
            .collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

impl Head {
    pub fn name(&self) -> Ident {
        Ident(leading_token(self.syntax()))
    }

    pub fn args(&self) -> impl Iterator<Item = Expr> + use<> {
        Atom::cast(self.syntax().clone()).into_iter().flat_map(|atom| atom.args())
    }
}

impl Pops {
    pub fn space(&self) -> Option<Space> {
        child(&self.0)
    }
}

impl Rel {
    pub fn name(&self) -> Option<Ident> {
        ident(&self.0)
    }

    pub fn column_list(&self) -> Option<ColumnList> {
        child(&self.0)
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        self.column_list().into_iter().flat_map(|list| children(&list.0))
    }

    pub fn space(&self) -> Option<Space> {
        child(&self.0)
    }

    /// The string after `from`.
    pub fn file(&self) -> Option<Str> {
        child(&self.clause(FROM_CLAUSE)?)
    }

    /// The name after `value`.
    pub fn value_column(&self) -> Option<Ident> {
        ident(&self.clause(VALUE_CLAUSE)?)
    }

    /// The number after `value`.
    pub fn value_position(&self) -> Option<Number> {
        child(&self.clause(VALUE_CLAUSE)?)
    }

    pub fn file_clauses(&self) -> impl Iterator<Item = FileClause> + use<> {
        children(&self.0)
    }

    pub fn header(&self) -> Option<HeaderClause> {
        child(&self.0)
    }

    /// The number after `within`.
    pub fn within(&self) -> Option<Number> {
        child(&self.clause(WITHIN_CLAUSE)?)
    }

    /// Where the word `acyclic` stands.
    pub fn acyclic(&self) -> Option<crate::TextRange> {
        Some(self.clause(ACYCLIC_CLAUSE)?.text_range())
    }

    fn clause(&self, kind: crate::SyntaxKind) -> Option<SyntaxNode> {
        self.0.children().find(|node| node.kind() == kind)
    }
}

impl Column {
    pub fn name(&self) -> Ident {
        Ident(leading_token(&self.0))
    }

    /// `text` or `number`, unless the statement is broken.
    pub fn ty(&self) -> Option<Ident> {
        ident(&self.0.first_child()?)
    }
}

impl HeaderClause {
    /// Whether it says `with header`.
    pub fn has_header(&self) -> bool {
        leading_token(&self.0).kind() == WITH_KW
    }
}

impl Space {
    pub fn name(&self) -> Ident {
        Ident(leading_token(&self.0))
    }

    /// Tells `subsets()` from `subsets`.
    pub fn has_parens(&self) -> bool {
        self.0.first_child().is_some()
    }

    pub fn args(&self) -> impl Iterator<Item = SpaceArg> + use<> {
        self.0.first_child().into_iter().flat_map(|args| children(&args))
    }
}

impl SignedNumber {
    /// The number as written, after a `-` if it has one.
    pub fn text(&self) -> Option<String> {
        let sign = if token(&self.0, MINUS).is_some() { "-" } else { "" };
        Some(format!("{sign}{}", token(&self.0, NUMBER)?.text()))
    }
}

impl Fact {
    pub fn head(&self) -> Option<Head> {
        child(&self.0)
    }

    pub fn value(&self) -> Option<Expr> {
        after(&self.0, EQ)
    }
}

impl Rule {
    pub fn head(&self) -> Option<Head> {
        child(&self.0)
    }

    pub fn body(&self) -> Option<List> {
        child(&self.0)
    }
}

impl Function {
    /// Its name and parameters.
    pub fn head(&self) -> Option<Head> {
        child(&self.0)
    }

    pub fn body(&self) -> Option<List> {
        child(&self.0)
    }
}

impl Query {
    pub fn head(&self) -> Option<Head> {
        child(&self.0)
    }
}

impl Expect {
    pub fn condition(&self) -> Option<List> {
        child(&self.0)
    }
}

impl Import {
    pub fn file(&self) -> Option<Str> {
        child(&self.0)
    }
}

impl Numbers {
    pub fn name(&self) -> Option<Ident> {
        ident(&self.0)
    }
}

impl Semantics {
    pub fn name(&self) -> Option<Ident> {
        ident(&self.0)
    }
}
