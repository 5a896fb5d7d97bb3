//! Puts spans to findings, and drops the warnings and notes that comments allow.

use datalogo_syntax::TextRange;

use crate::assemble::Uses;
use crate::checks::{key_for_variable, suspicious_comment, unstable_pops};
use crate::finding::{Edits, Finding, Remedy, Spot};
use crate::outline::Witness;
use crate::respace::Respacer;
use crate::{Checked, Code, Diagnostic, Edit, Fix, FixKind, Place, Related, Span, StatementId, StatementKind};

/// Looking for a key reads the facts, so only the first findings do.
const MAX_LOOKUPS: usize = 30;

pub(crate) struct Placer<'a> {
    checked: &'a Checked,
    respacer: Respacer<'a>,
    diagnostics: Vec<Diagnostic>,
    keys_looked_up: std::ops::Range<usize>,
}

impl<'a> Placer<'a> {
    pub(crate) fn new(checked: &'a Checked, uses: &'a Uses) -> Self {
        Self {
            checked,
            respacer: Respacer::new(checked, uses),
            diagnostics: Vec::new(),
            keys_looked_up: 0..MAX_LOOKUPS,
        }
    }

    /// Adds what the parser alone can tell.
    pub(crate) fn add_syntax_errors(&mut self) {
        for (file, source) in (0..).zip(&self.checked.files) {
            for (offset, error) in &source.errors {
                let span = |range: TextRange| Span { path: source.path.clone(), range: range + *offset };
                let fixes = error.fix.iter().map(|fix| Fix {
                    title: fix.title.clone(),
                    edits: vec![Edit { span: span(fix.range), replacement: fix.replacement.clone() }],
                    keeps_meaning: fix.keeps_meaning,
                    kind: FixKind::Mend,
                });
                let diagnostic = Diagnostic::new(Code::Syntax, span(error.range), &error.message);
                self.diagnostics.push(Diagnostic { help: error.help.clone(), fixes: fixes.collect(), ..diagnostic });
            }
            for &at in &source.suspicious_comments {
                let Some(index) = source.statement_at(at) else { continue };
                let id = StatementId { file, index: index as u32 };
                self.diagnostics.extend(self.checked.unless_allowed(id, suspicious_comment::report(source, at)));
            }
            for (index, statement) in source.statements_of(&[StatementKind::Broken]) {
                statement.lowered.fault.iter().for_each(|fault| self.add(fault, |_| StatementId { file, index }, None));
            }
        }
    }

    /// `statement` says which statement each of the finding's spots is in.
    pub(crate) fn add(&mut self, finding: &Finding, statement: impl Fn(Spot) -> StatementId, witness: Option<Witness>) {
        let (checked, id) = (self.checked, statement(finding.spot));
        let reconsidered = key_for_variable::recognise(finding, checked, id, self.keys_looked_up.next().is_some());
        let finding = reconsidered.as_ref().unwrap_or(finding);
        let span = |spot: Spot| checked.span_of_site(statement(spot), spot.site);
        let related = finding.related.iter().map(|(spot, message)| (span(*spot), message.clone()));
        let related = related.chain(witness.map(|(id, message)| (checked.span(id), message)));
        let (mut fixes, mut fitting) = (Vec::new(), Vec::new());
        for (remedy, fix) in finding.remedies.iter().filter_map(|remedy| Some((remedy, self.fix(remedy, id)?))) {
            fixes.push(fix);
            if let Remedy::Respace { space, .. } = remedy {
                fitting.push(space);
            }
        }
        let diagnostic = Diagnostic {
            label: finding.label.clone(),
            related: related.map(|(span, message)| Related { place: Place::Text(span), message }).collect(),
            notes: finding.notes.clone(),
            help: unstable_pops::help(finding, &fitting).or_else(|| finding.help.clone()),
            fixes,
            examples: finding.examples.iter().map(|edits| self.edits(edits, id)).collect(),
            ..Diagnostic::new(finding.code, span(finding.spot), &finding.title)
        };
        self.diagnostics.extend(checked.unless_allowed(id, diagnostic));
    }

    /// Places findings, and leaves it to the caller whether they are reported.
    pub(crate) fn withhold(
        &mut self,
        findings: &[Finding],
        statement: impl Fn(Spot) -> StatementId,
    ) -> Vec<Diagnostic> {
        let reported = self.diagnostics.len();
        findings.iter().for_each(|finding| self.add(finding, &statement, None));
        self.diagnostics.split_off(reported)
    }

    fn edits(&self, edits: &Edits, id: StatementId) -> Vec<Edit> {
        edits.iter().map(|(site, parts)| self.checked.replace(id, *site, parts)).collect()
    }

    fn fix(&self, remedy: &Remedy, id: StatementId) -> Option<Fix> {
        match remedy {
            Remedy::Rewrite { title, edits, keeps_meaning } => {
                let edits = self.edits(edits, id);
                Some(Fix { title: title.clone(), edits, keeps_meaning: *keeps_meaning, kind: FixKind::Mend })
            }
            Remedy::Respace { space, effect, takes_inputs_along } => {
                self.respacer.fix(id, space, effect, *takes_inputs_along)
            }
            Remedy::MakeFact { site, value } => {
                let mut names = std::iter::once("Chance".into()).chain((2..).map(|number| format!("Chance{number}")));
                let atom = names.find(|name: &String| self.checked.relation(name).is_none())? + "()";
                let fact = self.checked.statement_above(id, &format!("rel {atom}: prob.   {atom} = {value}."));
                let edits = vec![fact, self.checked.replace(id, *site, &[atom.as_str().into()])];
                Some(Fix {
                    title: format!("Make it the fact `{atom}`"),
                    edits,
                    keeps_meaning: false,
                    kind: FixKind::Mend,
                })
            }
            Remedy::Declare { name, columns } => Some(Fix {
                title: format!("Declare `{name}`, with no tuples yet"),
                edits: vec![self.checked.statement_above(id, &format!("rel {name}({}).", columns.join(", ")))],
                keeps_meaning: false,
                kind: FixKind::Accept,
            }),
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Diagnostic> {
        crate::diagnostic::sort(&mut self.diagnostics);
        self.diagnostics
    }
}

impl Checked {
    /// A statement's diagnostic, from its text or its data. A comment can allow any but an error, and a fix adds one.
    pub(crate) fn unless_allowed(&self, id: StatementId, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        let (file, index, code) = (&self.files[id.file as usize], id.index as usize, diagnostic.code);
        if diagnostic.is_error() {
            return Some(diagnostic);
        } else if file.allows(index, code) {
            return None;
        }
        let (title, edits) =
            (format!("Allow `{code}` here"), vec![file.line_above(index, &format!("// allow({code})"))]);
        // It keeps what the program computes, but whether to live with a warning is for the user to say.
        diagnostic.fixes.push(Fix { title, edits, keeps_meaning: false, kind: FixKind::Accept });
        Some(diagnostic)
    }
}
