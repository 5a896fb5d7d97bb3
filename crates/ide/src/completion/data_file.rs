//! The columns and the tables of a declaration's data file.

use datalogo_analysis::{Described, spare_names};
use datalogo_pops::Key;
use datalogo_syntax::SyntaxKind::*;

use super::{Completion, CompletionKind, List};
use crate::cursor::{is_closed_string, name};
use crate::data_path::DataPath;

impl List<'_> {
    fn described(&mut self) -> Option<Described> {
        let described = self.tables.describe_promptly(&DataPath::at(self.cursor)?.file()?);
        self.found.is_incomplete |= described.is_none();
        described
    }

    /// Those that are no keys yet.
    pub(super) fn file_columns(&mut self) {
        let Some(Ok(description)) = self.described().map(|it| it.description) else { return };
        let tokens = [&self.cursor.before[..], &self.cursor.after].concat();
        let columns = &tokens[..tokens.iter().position(|token| token.kind() == R_PAREN).unwrap_or(0)];
        let named = columns.windows(2).filter(|pair| matches!(pair[0].kind(), L_PAREN | COMMA));
        let keys: Vec<String> = named.map(|pair| name(&pair[1])).collect();
        for column in spare_names(&description, &keys) {
            let text = if column.starts_with(char::is_alphabetic) { column.clone() } else { format!("\"{column}\"") };
            self.add(Completion { text, ..Completion::new(CompletionKind::Column, column, "") });
        }
    }

    /// A database's tables, or a workbook's sheets.
    pub(super) fn file_tables(&mut self) {
        let Some(described) = self.described() else { return };
        let string = self.cursor.word.as_ref().filter(|word| word.kind() == STRING);
        if let Some(string) = string.filter(|string| is_closed_string(string.text())) {
            self.found.range = self.cursor.range(string);
        }
        for table in &described.tables {
            let key = Key::text(table).to_string();
            let text = if key.starts_with('"') { key } else { format!("\"{key}\"") };
            let label = text[1..text.len() - 1].to_owned();
            let filter = if string.is_some() { text.clone() } else { label.clone() };
            self.add(Completion { text, filter, ..Completion::new(CompletionKind::Column, label, "") });
        }
    }
}
