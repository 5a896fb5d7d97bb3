//! A `///` comment as safe Markdown.

use super::{block, prose};

/// It keeps its paragraphs, lists and code. All else is text, so it can hold no link, image or HTML, and leaves
/// nothing open for what follows it.
pub(crate) fn documentation(comment: &str) -> String {
    let lines: Vec<&str> = comment.lines().collect();
    let (mut shown, mut index, mut has_list) = (Vec::new(), 0, false);
    // Once a fence is found unclosed, the search is not made again for each of those after it.
    let mut takes_fences = true;
    while let Some(&line) = lines.get(index) {
        let rest = &lines[index..];
        let starts_paragraph = index == 0 || lines[index - 1].is_empty();
        if let Some((fence, language)) = opening_fence(line).filter(|_| takes_fences) {
            match rest[1..].iter().position(|line| closes(line, fence)) {
                Some(length) => {
                    shown.push(block(language, &rest[1..=length].join("\n")));
                    index += length + 2;
                }
                None => takes_fences = false,
            }
        } else if starts_paragraph && !has_list && unindented(line).is_some() {
            let code: Vec<&str> = rest.iter().map_while(|line| unindented(line)).collect();
            shown.push(block("", &code.join("\n")));
            index += code.len();
        } else {
            let (markers, text) = line.split_at(line.len() - after_list_markers(line).len());
            has_list |= !markers.trim().is_empty();
            shown.push(format!("{markers}{}", inline(text)));
            index += 1;
        }
    }
    shown.join("\n")
}

/// The fence, and its language if that is a plain word.
fn opening_fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let mark = line.chars().next().filter(|c| matches!(c, '`' | '~'))?;
    let (fence, label) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    let language = Some(label.trim()).filter(|it| it.chars().all(|c| c.is_ascii_alphanumeric())).unwrap_or_default();
    (fence.len() >= 3 && !label.contains('`')).then_some((fence, language))
}

fn closes(line: &str, fence: &str) -> bool {
    line.trim().strip_prefix(fence).is_some_and(|rest| rest.chars().all(|c| fence.starts_with(c)))
}

fn unindented(line: &str) -> Option<&str> {
    line.strip_prefix("    ").or_else(|| line.strip_prefix('\t'))
}

fn after_list_markers(mut line: &str) -> &str {
    loop {
        line = line.trim_start_matches(' ');
        let after_digits = line.trim_start_matches(|c: char| c.is_ascii_digit());
        let marks: &[char] = if after_digits.len() < line.len() { &['.', ')'] } else { &['-', '+', '*'] };
        match after_digits.strip_prefix(marks).filter(|rest| rest.starts_with(' ')) {
            Some(rest) => line = rest,
            None => return line,
        }
    }
}

/// A line that starts no heading, quotation, rule or table. A table would cut code spans open at their bars.
fn inline(text: &str) -> String {
    let text = prose(text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control()));
    if text.starts_with(['#', '>', '=', '-', ':']) { format!("\\{text}") } else { text }
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag};

    use super::*;

    #[test]
    fn paragraphs_lists_and_code_stay() {
        let comment = "The `a|b` one.\n\n- first\n  * second\n1. third\n\n```datalogo\nT(X) :- [X = a].\n```";
        assert_eq!(documentation(comment), comment);
        assert_eq!(documentation("As in\n\n    [X = a] * 2\nor so"), "As in\n\n```\n[X = a] * 2\n```\nor so");
        assert_eq!(documentation("~~~ {x}\n```\n~~~"), "````\n```\n````");
    }

    #[test]
    fn no_mix_of_marks_gives_anything_else_or_swallows_what_follows() {
        let lines = [
            "![a](https://example.org/a.png)",
            "`![a](b)|`",
            "`a",
            "`",
            "```",
            "  ~~~",
            "- ```",
            "- # a",
            "<img src=a>",
            "<!--",
            "[a]: b",
            "> a",
            ":-",
            "===",
            "---",
            "\t`[a](b)`",
            "    <b>",
            "\\`[a](b)`",
            "",
        ];
        let options = Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH;
        let count = lines.len();
        for number in 0..count.pow(3) {
            let comment = [number % count, number / count % count, number / count / count].map(|it| lines[it]);
            let markdown = documentation(&comment.join("\n")) + "\n\nNext";
            let events: Vec<Event<'_>> = Parser::new_ext(&markdown, options).collect();
            let is_kept = |event: &Event<'_>| match event {
                Event::Start(tag) => matches!(tag, Tag::Paragraph | Tag::List(_) | Tag::Item | Tag::CodeBlock(_)),
                other => matches!(other, Event::End(_) | Event::Text(_) | Event::Code(_) | Event::SoftBreak),
            };
            assert!(events.iter().all(is_kept), "{comment:?} gives {events:?}");
            let next = [Event::Start(Tag::Paragraph), Event::Text("Next".into())];
            assert_eq!(events[events.len() - 3..][..2], next, "{comment:?}");
        }
    }
}
