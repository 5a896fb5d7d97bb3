//! The files and folders beside the program, for `import` and `from`.

use std::path::Path;

use datalogo_platform::Entry;
use datalogo_syntax::SyntaxKind::STRING;

use super::{Completion, CompletionKind, List};
use crate::cursor::is_closed_string;

/// How much of a vast folder is looked at.
const MAX_ENTRIES: usize = 20_000;

impl List<'_> {
    pub(super) fn paths(&mut self, fits: fn(&Path) -> bool) {
        let cursor = self.cursor;
        let string = cursor.word.as_ref().filter(|word| word.kind() == STRING);
        let typed = &cursor.file.text[cursor.typed()];
        let Some(typed) = (if string.is_some() { typed.strip_prefix('"') } else { Some(typed) }) else { return };
        let (folder, name) = typed.split_at(typed.rfind(['/', '\\']).map_or(0, |at| at + 1));
        self.narrow(name.len());
        let is_closed = string.is_some_and(|it| is_closed_string(it.text()));
        if is_closed {
            let rest = &cursor.file.text[cursor.offset.into()..];
            let rest_of_name = rest.find(['/', '\\', '"']).unwrap_or(0) as u32;
            self.found.range =
                self.found.range.cover_offset(cursor.offset + datalogo_syntax::TextSize::new(rest_of_name));
        }
        let (open, close) = (if string.is_some() { "" } else { "\"" }, if is_closed { "" } else { "\"" });
        let has_slash = cursor.file.text[self.found.range.end().into()..].starts_with(['/', '\\']);
        for (is_folder, name) in self.entries(&cursor.file.resolve(&folder.replace('\\', "/")), fits) {
            let written = name.replace('\\', "\\\\").replace('"', "\\\"");
            let (kind, label, end) = match is_folder {
                true => (CompletionKind::Folder, format!("{name}/"), if has_slash { "" } else { "/" }),
                false => (CompletionKind::File, name, close),
            };
            self.add(Completion { text: format!("{open}{written}{end}"), ..Completion::new(kind, label, "") });
        }
    }

    /// Files, then folders. Hidden ones come only once their dot is typed.
    fn entries(&mut self, folder: &Path, fits: fn(&Path) -> bool) -> Vec<(bool, String)> {
        let mut listing = datalogo_platform::current().entries(folder);
        let wanted = |Entry { name, is_folder }| {
            let name = name.into_string().ok().filter(|name| self.starts(name))?;
            let path = folder.join(&name);
            let is_hidden = name.starts_with('.') && self.prefix.is_empty();
            let is_itself = || datalogo_analysis::normalize(&path) == self.cursor.file.path;
            let has_own_name = self.cursor.file.path.ends_with(&name);
            ((is_folder || fits(&path)) && !is_hidden && !(has_own_name && is_itself())).then_some((is_folder, name))
        };
        let mut entries: Vec<_> = listing.by_ref().take(MAX_ENTRIES).filter_map(wanted).collect();
        self.found.is_incomplete |= listing.next().is_some();
        entries.sort_unstable();
        entries
    }
}
