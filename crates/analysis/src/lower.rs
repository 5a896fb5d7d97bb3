//! Syntax trees to [`Item`]s, each with the ranges of its sites.

mod clauses;
mod expr;
mod space;

use std::sync::Arc;

use datalogo_pops::Number;
use datalogo_program::{Column, KeyKind, Site};
use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{SyntaxError, SyntaxToken, TextRange, TextSize, allowed_codes};

use self::expr::Position;
use crate::Code;
use crate::finding::Finding;
use crate::item::{Broken, Declaration, Fact, Function, Head, Item, Kind, Name, Reading, Role, Rule, Use, WHOLE};
use crate::spaces::SpaceName;

pub(crate) struct Piece {
    pub(crate) statements: Vec<Lowered>,
    pub(crate) errors: Vec<SyntaxError>,
    /// The `allow` comments between statements, which may be for a statement of another piece.
    pub(crate) allow_comments: Vec<(TextSize, Vec<Code>)>,
    /// Where each `%` is that may be meant as `mod`.
    pub(crate) suspicious_comments: Vec<TextSize>,
}

#[derive(Debug)]
pub(crate) struct Lowered {
    pub(crate) item: Arc<Item>,
    /// Within its piece.
    pub(crate) sites: Box<[TextRange]>,
    pub(crate) documentation: Option<Box<str>>,
    /// What the comments inside it silence.
    pub(crate) allowed: Vec<Code>,
    /// Why a statement that parses has no meaning.
    pub(crate) fault: Option<Box<Finding>>,
}

pub(crate) fn piece(text: &str) -> Piece {
    let parse = datalogo_syntax::parse(text);
    let tokens = text.contains("allow").then(|| parse.syntax().descendants_with_tokens());
    let comments = tokens.into_iter().flatten().filter_map(|it| it.into_token()).filter(|it| it.kind().is_comment());
    let codes = |comment: &SyntaxToken| allowed_codes(comment.text()).into_iter().filter_map(Code::named).collect();
    let comments: Vec<(TextSize, Vec<Code>)> = comments.map(|it| (it.text_range().start(), codes(&it))).collect();
    let ranges: Vec<TextRange> = parse.statements().map(|statement| statement.range()).collect();
    let (inside, allow_comments): (Vec<_>, Vec<_>) = comments
        .into_iter()
        .filter(|(_, codes)| !codes.is_empty())
        .partition(|(at, _)| ranges.iter().any(|range| range.contains(*at)));
    let lower = |statement: ast::Statement| {
        let allowed = inside.iter().filter(|(at, _)| statement.range().contains(*at)).flat_map(|(_, codes)| codes);
        let mut lowering = Lowering { sites: vec![statement.range()], uses: Vec::new() };
        let (item, fault) = match parse.error_in(&statement) {
            Some(error) => (lowering.broken(&statement, Some(error)), None),
            None => match lowering.item(&statement) {
                Ok(item) => (item, None),
                Err(fault) => (lowering.broken(&statement, None), Some(fault)),
            },
        };
        Lowered {
            item: Arc::new(item),
            sites: lowering.sites.into(),
            documentation: text.contains("///").then(|| statement.doc_comment()).flatten().map(Into::into),
            allowed: allowed.copied().collect(),
            fault,
        }
    };
    Piece {
        statements: parse.statements().map(lower).collect(),
        errors: parse.errors().to_vec(),
        allow_comments,
        suspicious_comments: crate::checks::suspicious_comment::find(text, &parse),
    }
}

type Lowers<T> = Result<T, Box<Finding>>;

/// A part that the grammar requires of a statement without a syntax error.
fn required<T>(part: Option<T>) -> Lowers<T> {
    part.ok_or_else(|| Finding::new(Code::Syntax, WHOLE, "this statement is incomplete").into())
}

struct Lowering {
    sites: Vec<TextRange>,
    uses: Vec<Use>,
}

impl Lowering {
    fn site(&mut self, range: TextRange) -> Site {
        self.sites.push(range);
        self.sites.len() as Site - 1
    }

    fn item(&mut self, statement: &ast::Statement) -> Lowers<Item> {
        Ok(match statement {
            ast::Statement::Pops(pops) => {
                let (space, site) = self.space(&required(pops.space())?)?;
                Item::Pops(space, site)
            }
            ast::Statement::SpaceDef(space) => Item::Space(self.space_def(space)?),
            ast::Statement::Rel(rel) => Item::Declaration(self.declaration(rel)?),
            ast::Statement::Fact(fact) => {
                let head = self.head(&required(fact.head())?)?;
                Item::Fact(Fact { head, value: fact.value().map(|it| self.node(&it, Position::Value)).transpose()? })
            }
            ast::Statement::Rule(rule) => {
                let (head, body) = (self.head(&required(rule.head())?)?, self.list(rule.body(), Position::Value)?);
                let mut rule = Rule { head, body, uses: std::mem::take(&mut self.uses), repeats_a_name: false };
                rule.repeats_a_name = !crate::checks::suspicious_constant::repeated_names(&rule).is_empty();
                Item::Rule(rule)
            }
            ast::Statement::Query(query) => {
                let head = self.head(&required(query.head())?)?;
                let (name, arity) = (head.name.clone(), head.arguments.len());
                let used = Use { name, arity, site: head.site, reading: Reading::Relation };
                Item::Query(head, vec![used])
            }
            ast::Statement::Expect(expect) => {
                Item::Expect(self.list(expect.condition(), Position::Value)?, std::mem::take(&mut self.uses))
            }
            ast::Statement::Import(import) => {
                let (path, site) = self.path(&required(import.file())?);
                Item::Import(path, site)
            }
            ast::Statement::Semantics(semantics) => self.semantics(&required(semantics.name())?)?,
            ast::Statement::Numbers(numbers) => self.numbers(&required(numbers.name())?)?,
            ast::Statement::Function(function) => {
                Item::Function(self.function(&required(function.head())?, function.body())?)
            }
            ast::Statement::Unknown(_) => required(None)?,
        })
    }

    fn broken(&mut self, statement: &ast::Statement, error: Option<&SyntaxError>) -> Item {
        let mut of_head = |head: Option<ast::Head>| {
            let head = head?;
            let is_whole = error.is_none_or(|error| error.range.start() >= head.range().end())
                && head.syntax().last_token().is_some_and(|it| it.text() == ")" || it == *head.name().token());
            Some((head.name().text().into(), self.site(head.name().range()), is_whole.then(|| head.args().count())))
        };
        let (role, defines) = match statement {
            ast::Statement::Fact(fact) => (Role::Fact, of_head(fact.head())),
            ast::Statement::Rule(rule) => (Role::Rule, of_head(rule.head())),
            ast::Statement::Function(function) => (Role::Function, of_head(function.head())),
            ast::Statement::Rel(rel) => {
                (Role::Declaration, rel.name().map(|name| (name.text().into(), self.site(name.range()), None)))
            }
            ast::Statement::SpaceDef(space) if let Some(name) = space.name() => {
                return Item::Space(self.space_without_fields(&name));
            }
            ast::Statement::Pops(_) => (Role::Pops, None),
            ast::Statement::Import(_) => (Role::Import, None),
            ast::Statement::Semantics(_) => (Role::Semantics, None),
            ast::Statement::Numbers(_) => (Role::Numbers, None),
            _ => (Role::Other, None),
        };
        Item::Broken(Broken { role, defines })
    }

    fn head(&mut self, head: &ast::Head) -> Lowers<Head> {
        let site = self.site(head.range());
        self.site(head.name().range());
        let arguments = head.args().map(|argument| self.node(&argument, Position::Key)).collect::<Lowers<_>>()?;
        Ok(Head { name: head.name().text().into(), arguments, site })
    }

    fn function(&mut self, head: &ast::Head, body: Option<ast::List>) -> Lowers<Function> {
        let (head, body) = (self.head(head)?, self.list(body, Position::Key)?);
        Ok(Function { head, body, uses: std::mem::take(&mut self.uses) })
    }

    fn path(&mut self, string: &ast::Str) -> (String, Site) {
        (string.path(), self.site(string.range()))
    }

    fn semantics(&mut self, name: &ast::Ident) -> Lowers<Item> {
        match name.text().as_str() {
            "well_founded" => Ok(Item::Semantics { well_founded: true }),
            "fitting" => Ok(Item::Semantics { well_founded: false }),
            other => {
                let finding =
                    Finding::new(Code::Syntax, self.site(name.range()), format!("there is no semantics `{other}`"));
                let finding = finding.help("write `well_founded`, or `fitting`, which is the default");
                Err(finding.suggest(other, ["well_founded", "fitting"]).into())
            }
        }
    }

    fn numbers(&mut self, name: &ast::Ident) -> Lowers<Item> {
        let (written, site) = (name.text(), self.site(name.range()));
        let finding = Finding::new(Code::Syntax, site, format!("`numbers` takes only `float`, not `{written}`"));
        match written.as_str() {
            "float" => Ok(Item::Floats),
            "exact" | "decimal" => {
                let finding = finding.help("without this statement, numbers are exact decimals");
                Err(finding.rewrite("Remove the statement", vec![(WHOLE, Vec::new())]).into())
            }
            _ => Err(finding.mean("float").into()),
        }
    }

    fn declaration(&mut self, rel: &ast::Rel) -> Lowers<Declaration> {
        let name = required(rel.name())?;
        let name_site = self.site(name.range());
        let heading_site = self.site(rel.column_list().map_or(name.range(), |list| list.range().cover(name.range())));
        let (mut columns, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for column in rel.columns() {
            let name: Name = column.name().text().into();
            if !seen.insert(name.clone()) && rel.file().is_some() {
                let title = format!("two columns are named `{name}`, so a header cannot tell them apart");
                return Err(Finding::new(Code::Data, self.site(column.range()), title).into());
            }
            let kind = column.ty().map(|ty| if ty.text() == "number" { KeyKind::Number } else { KeyKind::Text });
            columns.push(Column { name: Some(name), kind });
        }
        let tolerance = rel.within().map(|number| self.node(&ast::Expr::Number(number), Position::Key)).transpose()?;
        let names =
            rel.columns().map(|column| column.name()).chain(rel.value_column()).filter(|_| rel.file().is_some());
        let header_names = names.map(|name| (name.text(), self.site(name.range()))).collect();
        Ok(Declaration {
            header_names,
            table: Box::new(self.file_clauses(rel, &columns)?),
            name: name.text().into(),
            name_site,
            columns,
            heading_site,
            space: rel.space().map(|space| self.space(&space)).transpose()?,
            file: rel.file().map(|file| self.path(&file)),
            acyclic: rel.acyclic().map(|word| self.site(word)),
            tolerance: tolerance
                .and_then(|node| if let Kind::Number(it) = node.kind { Some((it, node.site)) } else { None }),
        })
    }
}

/// The built-in value space that a piece of syntax names, if it names one.
pub fn written_space(space: &ast::Space) -> Option<datalogo_pops::Space> {
    space_name(space)?.resolve(&[]).ok()
}

pub(crate) fn space_name(space: &ast::Space) -> Option<SpaceName> {
    Lowering { sites: Vec::new(), uses: Vec::new() }.space(space).ok().map(|(name, _)| name)
}

fn number(text: &str, site: Site) -> Lowers<Number> {
    text.parse().map_err(|error: datalogo_pops::NumberError| Finding::new(Code::Syntax, site, error.to_string()).into())
}
