//! The quick fixes at a place.

use datalogo_analysis::{Aftermath, Checked, Diagnostic, Edit, Fix, FixKind, Tables};
use datalogo_syntax::{TextRange, TextSize};

/// A line of generated facts can have thousands of diagnostics.
const MAX_DIAGNOSTICS: usize = 20;
/// How much text one request may check again, to see what its moves would break.
const MAX_BYTES_TRIED: usize = 2 << 20;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuickFix<'a> {
    pub diagnostic: &'a Diagnostic,
    pub title: String,
    pub edits: &'a [Edit],
    /// Whether an editor may apply it without showing it first.
    pub is_preferred: bool,
}

/// It needs the stack that a check does.
pub fn quick_fixes<'a>(
    checked: &Checked,
    tables: &Tables,
    diagnostics: &'a [Diagnostic],
    range: TextRange,
) -> Vec<QuickFix<'a>> {
    let size: usize = checked.files.iter().map(|file| file.text.len()).sum();
    let (mut found, mut trials) = (Vec::new(), 0..MAX_BYTES_TRIED / size.max(1));
    for diagnostic in fixable(checked, diagnostics, range).into_iter().take(MAX_DIAGNOSTICS) {
        let has_one_remedy = diagnostic.fixes.iter().filter(|fix| fix.kind != FixKind::Accept).count() == 1;
        for fix in &diagnostic.fixes {
            let aftermath = match fix.kind {
                FixKind::Move => trials.next().and_then(|_| checked.try_fix(fix, tables)),
                FixKind::Mend | FixKind::Accept => Some(Aftermath::Nothing),
            };
            let caveat = match aftermath {
                Some(Aftermath::DataDoesNotFit) => continue,
                Some(Aftermath::Nothing) => String::new(),
                Some(Aftermath::Errors(statements)) => format!("; {statements} will need mending"),
                Some(Aftermath::DataNotTried) => "; its data files may not fit".into(),
                None => "; other uses may need mending".into(),
            };
            let is_likely = has_one_remedy && diagnostic.is_error() && fix.kind != FixKind::Accept;
            let is_preferred = fix.keeps_meaning || is_likely && caveat.is_empty() && is_local(fix, diagnostic);
            found.push(QuickFix {
                diagnostic,
                title: with_caveat(&fix.title, &caveat),
                edits: &fix.edits,
                is_preferred,
            });
        }
    }
    found
}

/// Other programs may import another file, and no trial sees those.
fn is_local(fix: &Fix, diagnostic: &Diagnostic) -> bool {
    fix.edits.iter().all(|edit| edit.span.path == diagnostic.span.path)
}

/// A menu cuts a long title short, so the caveat comes before the words on the meaning.
fn with_caveat(title: &str, caveat: &str) -> String {
    let (action, effect) = title.split_at(title.rfind(" (changes the meaning").unwrap_or(title.len()));
    [action, caveat, effect].concat()
}

/// The root file's diagnostics that have fixes and touch the lines of a range: those at the range itself first.
fn fixable<'a>(checked: &Checked, diagnostics: &'a [Diagnostic], range: TextRange) -> Vec<&'a Diagnostic> {
    let root = checked.root();
    let (before, after) = (&root.text[..range.start().into()], &root.text[range.end().into()..]);
    let start = before.rfind(['\n', '\r']).map_or(0, |line_end| line_end + 1);
    let rest = after.find(['\n', '\r']).unwrap_or(after.len());
    let lines = TextRange::new(TextSize::of(&before[..start]), range.end() + TextSize::of(&after[..rest]));
    let is_near = |it: &&Diagnostic| it.span.path == root.path && it.span.range.intersect(lines).is_some();
    let mut found: Vec<&Diagnostic> = diagnostics.iter().filter(|it| !it.fixes.is_empty()).filter(is_near).collect();
    found.sort_by_key(|it| it.span.range.intersect(range).is_none());
    found
}
