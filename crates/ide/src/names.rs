//! What each name in a text stands for. It reads the syntax tree, so broken statements have names too.

mod reading;
mod variables;

use datalogo_analysis::{Checked, SourceFile};
use datalogo_pops::{Literal, SPACE_NAMES};
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::ast::{AstNode, Ident, Space};
use datalogo_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize};

use self::reading::Reading;
use self::variables::Scopes;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// In composed form.
    pub(crate) text: String,
    pub(crate) range: TextRange,
    pub(crate) meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// Or a function: they share their names.
    Relation(Role),
    /// Two variables are one if they have the same name and scope.
    Variable {
        scope: Scope,
        binds: bool,
    },
    Key,
    Value,
    /// Or a field of a space.
    Column,
    /// A value space that is not built in.
    Space {
        defines: bool,
    },
    /// A built-in value space, a column's type, a semantics or `float`.
    Builtin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Declaration,
    Fact,
    Rule,
    Use { negated: bool },
}

/// Within one statement. A binder or a term is known by where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    Head,
    Binder(TextSize),
    Term(TextSize),
}

/// A statement's names, in the order of the text.
pub(crate) struct Names {
    pub(crate) statement: TextRange,
    pub(crate) all: Vec<Name>,
}

/// Whether a name is that of a relation without keys, which decides how `a < b` reads.
pub(crate) type IsNullary<'a> = &'a dyn Fn(&str) -> bool;

/// Whether a name is the relation, or the space, that is called so.
pub(crate) type Matcher = fn(&Name, &str) -> bool;

pub(crate) fn is_nullary(checked: &Checked, name: &str) -> bool {
    checked.relation(name).is_some_and(|it| it.signature.arity() == 0)
}

impl Name {
    pub(crate) fn role(&self) -> Option<Role> {
        if let Meaning::Relation(role) = self.meaning { Some(role) } else { None }
    }

    pub(crate) fn scope(&self) -> Option<Scope> {
        if let Meaning::Variable { scope, .. } = self.meaning { Some(scope) } else { None }
    }

    pub(crate) fn is_relation(&self, name: &str) -> bool {
        self.role().is_some() && self.text == name
    }

    pub(crate) fn is_space(&self, name: &str) -> bool {
        matches!(self.meaning, Meaning::Space { .. }) && self.text == name
    }

    /// How to know this name in other statements. A variable is in no other.
    pub(crate) fn matcher(&self) -> Option<Matcher> {
        match self.meaning {
            Meaning::Relation(_) => Some(Self::is_relation),
            Meaning::Space { .. } => Some(Self::is_space),
            _ => None,
        }
    }

    pub(crate) fn defines(&self) -> bool {
        matches!(
            self.meaning,
            Meaning::Relation(Role::Declaration | Role::Fact | Role::Rule)
                | Meaning::Variable { binds: true, .. }
                | Meaning::Space { defines: true }
        )
    }
}

impl Names {
    /// `offset` is where the tree's text starts in its file.
    pub(crate) fn of(statement: &SyntaxNode, offset: TextSize, is_nullary: IsNullary<'_>) -> Self {
        let scopes = Scopes::of(statement);
        let name = |token: SyntaxToken| {
            let text = Ident::cast(token.clone())?.text();
            let meaning = meaning(&token, &text, &scopes, is_nullary)?;
            Some(Name { text, range: token.text_range() + offset, meaning })
        };
        let words = tokens(statement).filter(|it| matches!(it.kind(), IDENT | VAR_IDENT));
        Self { statement: statement.text_range() + offset, all: words.filter_map(name).collect() }
    }

    /// Like [`of`](Self::of), but it knows the values that the program's spaces name.
    pub(crate) fn in_program(checked: &Checked, statement: &SyntaxNode, offset: TextSize) -> Self {
        let mut names = Self::of(statement, offset, &|name| is_nullary(checked, name));
        for name in names.all.iter_mut().filter(|it| matches!(it.role(), Some(Role::Use { .. }))) {
            if checked.names_value(&name.text) && checked.relation(&name.text).is_none() {
                name.meaning = Meaning::Value;
            }
        }
        names
    }

    pub(crate) fn rule_head(&self) -> Option<&Name> {
        self.all.first().filter(|it| it.role() == Some(Role::Rule))
    }

    pub(crate) fn same_variable<'a>(&'a self, variable: &'a Name) -> impl Iterator<Item = &'a Name> {
        self.all.iter().filter(|it| it.scope() == variable.scope() && it.text == variable.text)
    }
}

pub(crate) fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|it| it.into_token())
}

/// The statements of one piece of a file.
pub(crate) fn in_piece(checked: &Checked, file: &SourceFile, piece: TextRange) -> Vec<Names> {
    let parse = datalogo_syntax::parse(&file.text[piece]);
    parse.statements().map(|it| Names::in_program(checked, it.syntax(), piece.start())).collect()
}

/// The pieces worth parsing for a name. Beyond ASCII, one name has several spellings.
pub(crate) fn pieces_with(file: &SourceFile, name: &str) -> impl Iterator<Item = TextRange> {
    let may_hold = move |text: &str| text.contains(name) || !text.is_ascii();
    let pieces = if may_hold(&file.text) { datalogo_syntax::split(&file.text) } else { Vec::new() };
    pieces.into_iter().filter(move |&piece| may_hold(&file.text[piece]))
}

/// The statements of a file that name a relation.
pub(crate) fn mentioning(checked: &Checked, file: &SourceFile, relation: &str) -> impl Iterator<Item = Names> {
    naming(checked, file, relation, Name::is_relation)
}

pub(crate) fn naming(checked: &Checked, file: &SourceFile, name: &str, is_it: Matcher) -> impl Iterator<Item = Names> {
    let statements = pieces_with(file, name).flat_map(|piece| in_piece(checked, file, piece));
    statements.filter(move |names| names.all.iter().any(|it| is_it(it, name)))
}

/// The relation, space or variable that the cursor is in or just after, and its statement.
pub(crate) fn at(checked: &Checked, offset: TextSize) -> Option<(Name, Names)> {
    let file = checked.root();
    let is_it = |it: &&Name| it.range.contains_inclusive(offset) && (it.matcher().is_some() || it.scope().is_some());
    let mut statements = in_piece(checked, file, file.piece_at(offset)).into_iter();
    statements.find_map(|names| Some((names.all.iter().find(is_it)?.clone(), names)))
}

fn meaning(token: &SyntaxToken, text: &str, scopes: &Scopes, is_nullary: IsNullary<'_>) -> Option<Meaning> {
    let parent = token.parent()?;
    let head_role = || match parent.parent().filter(|_| parent.prev_sibling_or_token().is_none())?.kind() {
        FACT => Some(Role::Fact),
        RULE => Some(Role::Rule),
        _ => None,
    };
    let relation =
        || Meaning::Relation(head_role().unwrap_or_else(|| Role::Use { negated: reading::is_negated(&parent) }));
    Some(match parent.kind() {
        ATOM | NAME if parent.parent().is_some_and(|it| it.kind() == FN_DECL) => Meaning::Relation(Role::Declaration),
        REL_DECL => Meaning::Relation(Role::Declaration),
        COLUMN | VALUE_CLAUSE | SPACE_FIELD => Meaning::Column,
        SPACE if is_member_of_subsets(&parent) => Meaning::Key,
        SPACE_DEF => Meaning::Space { defines: true },
        SPACE if SPACE_NAMES.iter().all(|(built_in, _)| *built_in != text) => Meaning::Space { defines: false },
        SPACE | COLUMN_TYPE | SEMANTICS | NUMBERS => Meaning::Builtin,
        ATOM => relation(),
        NAME if head_role().is_some() || parent.parent()?.kind() == QUERY => relation(),
        NAME => match reading::of(&parent) {
            Reading::Argument => Meaning::Key,
            _ if Literal::from_word(text).is_some() => Meaning::Value,
            Reading::Relation => relation(),
            Reading::Either if is_nullary(text) => relation(),
            Reading::Either | Reading::Key => Meaning::Key,
        },
        ERROR if opens_arguments(token) => Meaning::Relation(Role::Use { negated: false }),
        _ if token.kind() == VAR_IDENT => scopes.resolve(&parent, text),
        _ if is_nullary(text) => Meaning::Relation(Role::Use { negated: false }),
        _ => return None,
    })
}

/// For a name that the parser skipped.
fn opens_arguments(name: &SyntaxToken) -> bool {
    let mut later = std::iter::successors(name.next_token(), SyntaxToken::next_token);
    later.find(|it| !it.kind().is_trivia()).is_some_and(|it| it.kind() == L_PAREN)
}

fn is_member_of_subsets(space: &SyntaxNode) -> bool {
    space.ancestors().skip(1).find_map(Space::cast).is_some_and(|outer| outer.name().text() == "subsets")
}
