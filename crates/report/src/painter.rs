//! Draws diagnostics with their source.

mod excerpt;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use anstream::adapter::strip_str;
use datalogo_analysis::{Diagnostic, Place, Related, Severity, Span};

use self::excerpt::Excerpt;
use crate::{Sources, printable};

/// An [`Excerpt`] is short already, and must not be cut again.
const UNLIMITED_WIDTH: usize = 1 << 15;

/// Each drawing is safe to print, and ends in an empty line.
pub struct Painter<'a> {
    sources: &'a Sources,
    is_coloured: bool,
}

type Mark<'a> = (AnnotationKind, &'a Span, &'a str);

impl<'a> Painter<'a> {
    pub fn new(sources: &'a Sources, is_coloured: bool) -> Self {
        Self { sources, is_coloured }
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        self.render(&self.groups(diagnostic))
    }

    /// An error that is no diagnostic, and so has no code.
    pub fn error(&self, title: &str, span: &Span, label: &str) -> String {
        let source = self.source(span, &[(AnnotationKind::Primary, span, label)]);
        self.render(&[Level::ERROR.primary_title(printable(title)).elements(source)])
    }

    fn render(&self, groups: &[Group<'_>]) -> String {
        let renderer = if self.is_coloured { Renderer::styled() } else { Renderer::plain() };
        let drawing = renderer.term_width(UNLIMITED_WIDTH).render(groups);
        // A snippet whose place was given apart is introduced by a line that names none.
        let says_something = |line: &&str| strip_str(line).to_string().trim() != ":::";
        drawing.lines().filter(says_something).chain([""]).flat_map(|line| [line, "\n"]).collect()
    }

    fn groups<'d>(&self, diagnostic: &'d Diagnostic) -> Vec<Group<'d>> {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut marks = vec![(AnnotationKind::Primary, &diagnostic.span, diagnostic.label.as_str())];
        let mut elsewhere = Vec::new();
        for related in &diagnostic.related {
            match &related.place {
                Place::Text(span) if self.share_a_line(span, &diagnostic.span) => {
                    marks.push((AnnotationKind::Context, span, &related.message));
                }
                _ => elsewhere.push(self.related(related)),
            }
        }
        let title = level.primary_title(printable(&diagnostic.title)).id(diagnostic.code.name());
        let mut last = title.elements(self.source(&diagnostic.span, &marks));
        let mut groups: Vec<Group<'d>> = elsewhere.into_iter().map(|next| std::mem::replace(&mut last, next)).collect();
        let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(paragraph(note)));
        let help = diagnostic.help.iter().chain(diagnostic.fixes.iter().map(|fix| &fix.title)).next();
        groups.push(last.elements(notes.chain(help.map(|help| Level::HELP.message(paragraph(help))))));
        groups
    }

    fn share_a_line(&self, a: &Span, b: &Span) -> bool {
        let lines =
            |span: &Span| [span.range.start(), span.range.end()].map(|at| self.sources.lines(span).line(at.into()));
        a.path == b.path && lines(a) == lines(b)
    }

    fn related<'d>(&self, related: &'d Related) -> Group<'d> {
        let title = Level::NOTE.secondary_title(printable(&related.message));
        match &related.place {
            Place::Text(span) => title.elements(self.source(span, &[(AnnotationKind::Context, span, "")])),
            Place::Row { path, line } => {
                title.element(Origin::path(self.sources.printed_name(path)).line(*line as usize))
            }
        }
    }

    /// The place of a span, and the marked lines. The place is given apart, since an excerpt's columns are not the file's.
    fn source<'d>(&self, span: &Span, marks: &[Mark<'d>]) -> [Element<'d>; 2] {
        let [start, _] = self.sources.positions(span);
        let origin = Origin::path(self.sources.printed_name(&span.path)).line(start.line).char_column(start.column);
        let excerpt = Excerpt::new(self.sources.lines(span), marks.iter().map(|(_, span, _)| span.range));
        let annotations: Vec<_> = marks
            .iter()
            .map(|(kind, span, label)| {
                kind.span(excerpt.range_of(span.range)).label((!label.is_empty()).then(|| printable(label)))
            })
            .collect();
        [origin.into(), Snippet::source(excerpt.text).line_start(excerpt.first_line).annotations(annotations).into()]
    }
}

fn paragraph(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}
