//! The kinds of tokens and nodes.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// The kind of a token or node. A symbol from the paper has the kind of its ASCII twin, and a word has a
        /// keyword's kind only where it acts as one.
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$doc])* $kind,)* }

        const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
    };
}

kinds! {
    WHITESPACE,
    /// `// …` or `% …`
    LINE_COMMENT,
    /// `/// …`
    DOC_COMMENT,
    BLOCK_COMMENT,

    /// A lower-case name, or any name of a relation, column or space.
    IDENT,
    /// A name that starts with a capital or `_`.
    VAR_IDENT,
    UNDERSCORE,
    NUMBER,
    STRING,
    /// `∞`. The words `inf`, `bot` and `top` are plain names.
    INFINITY,
    /// `⊥`
    BOTTOM,
    /// `⊤`
    TOP,

    L_PAREN, R_PAREN, L_BRACKET, R_BRACKET, L_BRACE, R_BRACE,
    COMMA, DOT, DOT2, COLON, SEMICOLON, PIPE,
    /// `:-`
    NECK,
    /// `?-`
    QUERY_MARK,
    /// `->`
    ARROW,
    EQ, NE, LT, LE, GT, GE, PLUS, MINUS, STAR, SLASH,
    /// A line such as `.decl …` from another Datalog.
    DIRECTIVE,
    /// A character that is no part of the language.
    STRAY,

    POPS_KW, REL_KW, EXPECT_KW, IMPORT_KW, SEMANTICS_KW, NUMBERS_KW, FN_KW, SPACE_KW,
    FROM_KW, VALUE_KW, WITH_KW, WITHOUT_KW, HEADER_KW, WITHIN_KW, ACYCLIC_KW,
    /// A word such as `separator` or `skip`, which starts a `FILE_CLAUSE`.
    FILE_OPTION_KW,
    OR_KW, AND_KW, NOT_KW, IN_KW, MOD_KW, DIV_KW, SUM_KW, EXISTS_KW, FORALL_KW,
    /// `count`, `min`, `max`, `avg`, `argmin`, `argmax` or `collect`
    AGGREGATE_KW,
    CASE_KW, ELSE_KW,

    SOURCE_FILE,
    POPS_DECL, REL_DECL, FACT, RULE, QUERY, EXPECT, IMPORT, SEMANTICS, NUMBERS, FN_DECL,
    /// Text that begins like no statement.
    UNKNOWN,

    SPACE_DEF, SPACE_FIELD,
    COLUMN_LIST, COLUMN, COLUMN_TYPE, SPACE, SPACE_ARGS, SIGNED_NUMBER,
    FROM_CLAUSE, VALUE_CLAUSE, HEADER_CLAUSE, WITHIN_CLAUSE, ACYCLIC_CLAUSE, FILE_CLAUSE,

    LIST, ARG_LIST, CASE_ARM,
    IMPLICATION, DISJUNCTION, CONJUNCTION, COMPARISON, IN_RANGE, IN_LIST, ADDITION, MULTIPLICATION, NOT, NEGATIVE,
    ATOM, VARIABLE, WILDCARD, NAME, NUMBER_LITERAL, STRING_LITERAL, SYMBOL,
    PAREN, INDICATOR, COLLECTION, GUARDED, BINDER, CASE,
    /// Tokens that the parser skipped. Like every node but the root, it is never empty.
    ERROR,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        self == Self::WHITESPACE || self.is_comment()
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::LINE_COMMENT | Self::DOC_COMMENT | Self::BLOCK_COMMENT)
    }

    pub fn is_keyword(self) -> bool {
        (Self::POPS_KW..=Self::ELSE_KW).contains(&self)
    }

    pub(crate) fn is_name(self) -> bool {
        matches!(self, Self::IDENT | Self::VAR_IDENT | Self::UNDERSCORE)
    }

    pub(crate) fn is_comparison(self) -> bool {
        (Self::EQ..=Self::GE).contains(&self)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

/// The language, as rowan sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Datalogo {}

impl rowan::Language for Datalogo {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Datalogo>;
pub type SyntaxToken = rowan::SyntaxToken<Datalogo>;
pub type SyntaxElement = rowan::SyntaxElement<Datalogo>;
