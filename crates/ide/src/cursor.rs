//! The statement that is being typed, as tokens: half-typed code has no tree to rely on.

use datalogo_analysis::SourceFile;
use datalogo_syntax::SyntaxKind::{self, *};
use datalogo_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize, ast};

pub(crate) struct Cursor<'a> {
    pub(crate) file: &'a SourceFile,
    pub(crate) offset: TextSize,
    /// Where the piece starts, from which the tokens' ranges count.
    base: TextSize,
    /// The word, string or comment that the cursor is in or at the end of.
    pub(crate) word: Option<SyntaxToken>,
    /// The statement's tokens on each side of the word, without trivia.
    pub(crate) before: Vec<SyntaxToken>,
    pub(crate) after: Vec<SyntaxToken>,
}

/// A bracket that is open at the cursor.
pub(crate) struct Bracket {
    /// Its index in [`Cursor::before`].
    pub(crate) index: usize,
    /// The relation or space whose arguments it holds.
    pub(crate) callee: Option<String>,
    pub(crate) commas: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(file: &'a SourceFile, offset: TextSize) -> Self {
        let piece = file.piece_at(offset);
        let root = datalogo_syntax::parse(&file.text[piece]).syntax();
        let at = offset.min(piece.end()) - piece.start();
        let word = root.token_at_offset(at).left_biased().filter(|token| is_being_typed(token, at));
        let typed = word.as_ref().map_or(TextRange::empty(at), SyntaxToken::text_range);
        let mut before = statement_tokens(&root, typed.start());
        let mut after = before.split_off(before.partition_point(|it| it.text_range().start() < typed.start()));
        after.retain(|token| token.text_range().start() >= typed.end());
        if before.last().is_some_and(|token| token.kind() == DOT) {
            before.clear();
        }
        Self { file, offset, base: piece.start(), word, before, after }
    }

    /// The word up to the cursor.
    pub(crate) fn typed(&self) -> TextRange {
        TextRange::new(self.word.as_ref().map_or(self.offset, |it| self.range(it).start()), self.offset)
    }

    pub(crate) fn range(&self, token: &SyntaxToken) -> TextRange {
        token.text_range() + self.base
    }

    pub(crate) fn word_kind(&self) -> Option<SyntaxKind> {
        self.word.as_ref().map(SyntaxToken::kind)
    }

    /// The text after the word.
    pub(crate) fn rest(&self) -> &str {
        &self.file.text[self.word.as_ref().map_or(self.offset, |it| self.range(it).end()).into()..]
    }

    /// The word that starts the statement, unless it is a relation's name there.
    pub(crate) fn keyword(&self) -> Option<&str> {
        let first = self.before.first()?;
        let is_name = self.before.get(1).is_some_and(|next| matches!(next.kind(), L_PAREN | EQ | NECK));
        let is_keyword = matches!(first.text(), "pops" | "rel" | "import" | "semantics" | "numbers" | "expect" | "?-");
        let is_keyword = is_keyword || first.kind() == SPACE_KW || first.text() == "fn";
        (is_keyword && (first.kind().is_keyword() || !is_name)).then(|| first.text())
    }

    /// Outermost first.
    pub(crate) fn brackets(&self) -> Vec<Bracket> {
        open_brackets(&self.before)
    }
}

pub(crate) fn open_brackets(tokens: &[SyntaxToken]) -> Vec<Bracket> {
    let mut open: Vec<Bracket> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind() {
            L_PAREN | L_BRACKET | L_BRACE => {
                let callee = tokens[..index].last().filter(|it| token.kind() == L_PAREN && is_name(it));
                open.push(Bracket { index, callee: callee.map(name), commas: 0 });
            }
            R_PAREN | R_BRACKET | R_BRACE => _ = open.pop(),
            COMMA => open.last_mut().into_iter().for_each(|bracket| bracket.commas += 1),
            NECK => open.clear(),
            _ => {}
        }
    }
    open
}

pub(crate) fn is_name(token: &SyntaxToken) -> bool {
    matches!(token.kind(), IDENT | VAR_IDENT) && token.text() != "not"
}

/// In the composed form in which names are compared.
pub(crate) fn name(token: &SyntaxToken) -> String {
    ast::Ident::cast(token.clone()).map_or_else(|| token.text().to_owned(), |it| it.text())
}

pub(crate) fn is_closed_string(text: &str) -> bool {
    let inside = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    inside.is_some_and(|it| it.chars().rev().take_while(|&c| c == '\\').count() % 2 == 0)
}

fn is_being_typed(token: &SyntaxToken, at: TextSize) -> bool {
    let (range, text) = (token.text_range(), token.text());
    match token.kind() {
        _ if at == range.start() => false,
        BLOCK_COMMENT => at < range.end() || !text[2..].ends_with("*/"),
        STRING => at < range.end() || !is_closed_string(text),
        kind => kind.is_comment() || text.starts_with(|c: char| c.is_alphanumeric() || c == '_'),
    }
}

fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|it| it.into_token()).filter(|it| !it.kind().is_trivia())
}

/// Of the last statement that starts by `at`. Recovery takes an unindented line of a broken body for a fact, so what
/// follows a comma or an operator is joined to it again.
fn statement_tokens(root: &SyntaxNode, at: TextSize) -> Vec<SyntaxToken> {
    let statements: Vec<SyntaxNode> = root.children().take_while(|it| it.text_range().start() <= at).collect();
    let goes_on = |pair: &&[SyntaxNode]| {
        let is_open = |last: SyntaxToken| matches!(last.kind(), NECK | COMMA | PLUS | STAR | PIPE | L_BRACE);
        matches!(pair[1].kind(), FACT | UNKNOWN) && pair[0].last_token().is_some_and(is_open)
    };
    let joined = statements.windows(2).rev().take_while(goes_on).count();
    statements[statements.len().saturating_sub(joined + 1)..].iter().flat_map(tokens).collect()
}
