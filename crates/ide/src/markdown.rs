//! Markdown in which users' words stay text.

mod comment;
mod plain;

pub(crate) use self::comment::documentation;
pub use self::plain::plain_text;

/// A fenced block that no line of `code` can close.
pub(crate) fn block(language: &str, code: &str) -> String {
    let fence = "`".repeat(longest_backticks(code).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", code.trim_end())
}

pub(crate) fn code(text: &str) -> String {
    let fence = "`".repeat(longest_backticks(text) + 1);
    let padding = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{padding}{}{padding}{fence}", text.replace(['\n', '\r'], " "))
}

/// A message of the analysis, in which code stands in backticks. If a quoted key in it holds backticks of its own,
/// they mark nothing.
pub(crate) fn prose(message: &str) -> String {
    let has_stray_backtick = message.contains("``") || message.matches('`').count() % 2 == 1;
    if has_stray_backtick || message.split('`').any(|part| part.matches('"').count() % 2 == 1) {
        return escape(message);
    }
    let parts = message.split('`').enumerate();
    parts.map(|(index, part)| if index % 2 == 0 { escape(part) } else { code(part) }).collect()
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (index, c) in text.char_indices() {
        let follows_www = text.get(index.saturating_sub(3)..index).is_some_and(|it| it.eq_ignore_ascii_case("www"));
        let makes_link = text[index..].starts_with("://") || (c == '.' && follows_www);
        if makes_link || matches!(c, '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '&' | '~' | '$' | '@' | '|') {
            escaped.push('\\');
        }
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
