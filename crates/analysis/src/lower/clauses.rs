//! The clauses of `rel` that describe its data file.

use datalogo_data::{DecimalMark, Declaration, Separator, ValueColumn, encoding_named};
use datalogo_pops::Space;
use datalogo_program::Column;
use datalogo_syntax::TextRange;
use datalogo_syntax::ast::{self, AstNode, FileOption};

use super::{Lowering, Lowers, required};
use crate::Code;
use crate::finding::Finding;

impl Lowering {
    /// The space is `bool` until the relation's own is known.
    pub(super) fn file_clauses(&mut self, rel: &ast::Rel, columns: &[Column]) -> Lowers<Declaration> {
        let mut table = Declaration::new(columns.to_vec(), Space::bool().clone());
        table.header = rel.header().map(|clause| clause.has_header());
        table.value = match rel.value_position() {
            Some(number) => Some(ValueColumn::Position(self.position(&number)?)),
            None => rel.value_column().map(|name| ValueColumn::Name(name.text())),
        };
        for clause in rel.file_clauses() {
            let option = required(clause.option())?;
            self.file_clause(option, &clause, &mut table)?;
        }
        Ok(table)
    }

    fn file_clause(&mut self, option: FileOption, clause: &ast::FileClause, table: &mut Declaration) -> Lowers<()> {
        let text = clause.strings().next().map(|string| string.value()).unwrap_or_default();
        let mut refuse = |title: &str, help: &str| self.bad_clause(clause.range(), title, help);
        match option {
            FileOption::Separator => {
                let title = "a separator cannot be empty, or hold a quote or a line break";
                let help = r#"write it as in `separator ";"`; `"\t"` is a tab, and `" "` any run of blanks"#;
                table.separator = Some(Separator::written(&text).ok_or_else(|| refuse(title, help))?);
            }
            FileOption::Comment if text.starts_with(char::is_whitespace) || text.contains(['\n', '\r']) => {
                let help = r##"write it as in `comment "#"`; with `comment ""`, no line is a comment"##;
                return Err(refuse("a comment's mark cannot start with a blank, or hold a line break", help));
            }
            FileOption::Comment => table.comment = Some(text),
            FileOption::Skip => {
                let lines = required(clause.numbers().next())?.text().parse();
                table.skip = lines.map_err(|_| refuse("this is no number of lines", "write it as in `skip 2`"))?;
            }
            FileOption::Columns => table.positions = Some(self.positions(clause, table.columns.len())?),
            FileOption::Missing => table.missing = Some(clause.strings().map(|string| string.path()).collect()),
            FileOption::Encoding => {
                let title = format!("there is no encoding `{}`", text.escape_debug());
                let help = "name one as the web does: `utf-8`, `utf-16le`, `windows-1250`, `iso-8859-2`, `koi8-r`, \
                            `ibm866`, `macintosh`, `shift_jis`, `gbk`, …";
                table.encoding = Some(encoding_named(&text).ok_or_else(|| refuse(&title, help))?);
            }
            FileOption::Decimal => {
                table.decimal = Some(match text.as_str() {
                    "." => DecimalMark::Point,
                    "," => DecimalMark::Comma,
                    _ => return Err(refuse("this is no decimal mark", r#"write `decimal ","` or `decimal "."`"#)),
                });
            }
            FileOption::Table => table.table = Some(text),
        }
        Ok(())
    }

    fn positions(&mut self, clause: &ast::FileClause, arity: usize) -> Lowers<Vec<usize>> {
        let positions = clause.numbers().map(|number| self.position(&number)).collect::<Lowers<Vec<_>>>()?;
        if positions.len() != arity {
            let title =
                format!("`columns` needs as many positions as there are keys: {arity}, not {}", positions.len());
            let help = "give one position for each key; the value's goes after `value`, as in `value 7`";
            return Err(self.bad_clause(clause.range(), title, help));
        }
        if let Some(at) = (0..arity).find(|&at| positions[..at].contains(&positions[at])) {
            let title = format!("column {} is given for two keys", positions[at] + 1);
            return Err(self.bad_clause(clause.range(), title, "give each key a column of its own"));
        }
        Ok(positions)
    }

    /// From 0.
    fn position(&mut self, number: &ast::Number) -> Lowers<usize> {
        let position = number.text().parse::<u32>().ok().and_then(|it| it.checked_sub(1));
        position.map(|it| it as usize).ok_or_else(|| {
            let title = format!("there is no column {}", number.text());
            self.bad_clause(number.range(), title, "columns count 1, 2, 3, …")
        })
    }

    fn bad_clause(&mut self, range: TextRange, title: impl Into<String>, help: &str) -> Box<Finding> {
        Finding::new(Code::Data, self.site(range), title.into()).help(help).into()
    }
}
