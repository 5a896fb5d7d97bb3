//! Our Markdown as plain text, for a client that would show its marks.

use datalogo_report::Grid;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// What the Markdown says. Code spans keep their backticks, as in diagnostics, and tables are aligned.
pub fn plain_text(markdown: &str) -> String {
    let mut writer = Writer::default();
    Parser::new_ext(markdown, Options::ENABLE_TABLES).for_each(|event| writer.write(event));
    writer.text.trim_end().to_owned()
}

#[derive(Default)]
struct Writer {
    text: String,
    /// The lists that are open, each with its next number if it has numbers.
    lists: Vec<Option<u64>>,
    table: Option<Grid>,
    row: Vec<String>,
    cell_starts: usize,
}

impl Writer {
    fn write(&mut self, event: Event<'_>) {
        match event {
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => self.text += &text,
            Event::Code(code) => self.text += &format!("`{code}`"),
            Event::SoftBreak | Event::HardBreak => self.text += &format!("\n{}", "  ".repeat(self.lists.len())),
            Event::Start(Tag::List(first)) => self.lists.push(first),
            Event::Start(Tag::Item) => self.start_item(),
            Event::Start(Tag::CodeBlock(_)) => self.end_lines(1),
            Event::Start(Tag::TableCell) => self.cell_starts = self.text.len(),
            Event::End(TagEnd::TableCell) => self.row.push(self.text.split_off(self.cell_starts)),
            Event::End(TagEnd::TableHead) => self.table = Some(Grid::with_header(self.row.drain(..))),
            Event::End(TagEnd::TableRow) => self.table.iter_mut().for_each(|table| table.push(self.row.drain(..))),
            Event::End(TagEnd::Table) => {
                self.text.extend(self.table.take().map(|table| table.to_string()));
                self.end_lines(2);
            }
            Event::End(TagEnd::List(_)) => {
                self.lists.pop();
                self.end_lines(if self.lists.is_empty() { 2 } else { 1 });
            }
            Event::End(TagEnd::Paragraph | TagEnd::CodeBlock | TagEnd::Heading(_)) => self.end_lines(2),
            _ => {}
        }
    }

    fn start_item(&mut self) {
        self.end_lines(1);
        self.text += &"  ".repeat(self.lists.len().saturating_sub(1));
        match self.lists.last_mut() {
            Some(Some(number)) => {
                self.text += &format!("{number}. ");
                *number += 1;
            }
            _ => self.text += "- ",
        }
    }

    /// Has the text, if there is any, end in at least so many line feeds.
    fn end_lines(&mut self, count: usize) {
        while !self.text.is_empty() && !self.text.ends_with(&"\n".repeat(count)) {
            self.text.push('\n');
        }
    }
}
