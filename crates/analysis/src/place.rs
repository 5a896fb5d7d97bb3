//! Puts spans to findings, and drops the warnings and notes that comments allow.

use datalogo_syntax::TextRange;

use crate::checks::{arity, key_for_variable, suspicious_comment, undefined_relation, unstable_pops};
use crate::fault::{Fault, Faults, Witness};
use crate::finding::{Edits, Finding, Remedy, Spot};
use crate::item::WHOLE;
use crate::lookup::Lookup;
use crate::respace::Respacer;
use crate::rewrite::Sources;
use crate::{Checked, Code, Diagnostic, Edit, Fix, FixKind, Place, Related, Span, StatementId, StatementKind};

/// Looking for a key reads the facts, so only the first findings do.
const MAX_LOOKUPS: usize = 30;
/// Likewise, looking for a similar name reads every name.
const MAX_GUESSES: usize = 30;

pub(crate) struct Placer<'a> {
    lookup: Lookup<'a>,
    sources: Sources<'a>,
    respacer: Respacer<'a>,
    diagnostics: Vec<Diagnostic>,
    keys_looked_up: std::ops::Range<usize>,
    guesses: std::ops::Range<usize>,
}

impl<'a> Placer<'a> {
    pub(crate) fn new(lookup: Lookup<'a>) -> Self {
        Self {
            lookup,
            sources: lookup.sources,
            respacer: Respacer::new(lookup),
            diagnostics: Vec::new(),
            keys_looked_up: 0..MAX_LOOKUPS,
            guesses: 0..MAX_GUESSES,
        }
    }

    /// Adds what the parser alone can tell.
    pub(crate) fn add_syntax_errors(&mut self) {
        for (file, source) in (0..).zip(self.sources.0) {
            for (offset, error) in source.errors() {
                let span = |range: TextRange| Span { path: source.path.clone(), range: range + offset };
                let fixes = error.fix.iter().map(|fix| Fix {
                    title: fix.title.clone(),
                    edits: vec![Edit { span: span(fix.range), replacement: fix.replacement.clone() }],
                    keeps_meaning: fix.keeps_meaning,
                    kind: FixKind::Mend,
                });
                let diagnostic = Diagnostic::new(Code::Syntax, span(error.range), &error.message);
                self.diagnostics.push(Diagnostic { help: error.help.clone(), fixes: fixes.collect(), ..diagnostic });
            }
            for at in source.suspicious_comments() {
                let Some(index) = source.statement_at(at) else { continue };
                let id = StatementId { file, index: index as u32 };
                self.diagnostics.extend(self.sources.unless_allowed(id, suspicious_comment::report(source, at)));
            }
            for (index, statement) in source.statements_of(&[StatementKind::Broken]) {
                statement
                    .lowered()
                    .fault
                    .iter()
                    .for_each(|fault| self.add(fault, |_| StatementId { file, index }, None));
            }
        }
    }

    pub(crate) fn add_faults(&mut self, faults: &Faults) {
        for (at, fault) in &faults.0 {
            let (id, guesses) = (self.lookup.id(*at), self.guesses.next().is_some());
            let item = self.sources.statement(id).item();
            match fault {
                Fault::Found(finding, witness) => self.add(finding, |_| id, witness.clone()),
                Fault::Undefined(used) => {
                    self.add(&undefined_relation::report(self.lookup, item, used, guesses), |_| id, None)
                }
                Fault::Arity { relation, site, found } => {
                    let defined = self.lookup.relation(relation).expect("only a relation has an arity");
                    let (finding, witness) = arity::report(defined, item, *site, *found);
                    self.add(&finding, |_| id, witness);
                }
            }
        }
    }

    /// `statement` says which statement each of the finding's spots is in.
    pub(crate) fn add(&mut self, finding: &Finding, statement: impl Fn(Spot) -> StatementId, witness: Option<Witness>) {
        let (sources, id) = (self.sources, statement(finding.spot));
        let reconsidered = key_for_variable::recognise(finding, self.lookup, id, self.keys_looked_up.next().is_some());
        let finding = reconsidered.as_ref().unwrap_or(finding);
        let span = |spot: Spot| sources.span_of_site(statement(spot), spot.site);
        let related = finding.related.iter().map(|(spot, message)| (span(*spot), message.clone()));
        let related =
            related.chain(witness.map(|(at, message)| (sources.span_of_site(self.lookup.id(at), WHOLE), message)));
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
            undefined_relation: finding.undefined_relation.clone(),
            ..Diagnostic::new(finding.code, span(finding.spot), &finding.title)
        };
        self.diagnostics.extend(sources.unless_allowed(id, diagnostic));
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
        edits.iter().map(|(site, parts)| self.sources.replace(id, *site, parts)).collect()
    }

    fn fix(&self, remedy: &Remedy, id: StatementId) -> Option<Fix> {
        match remedy {
            Remedy::Rewrite { title, edits, keeps_meaning } => {
                let edits = self.edits(edits, id);
                Some(Fix { title: title.clone(), edits, keeps_meaning: *keeps_meaning, kind: FixKind::Mend })
            }
            Remedy::Respace { space, effect, company } => self.respacer.fix(id, space, effect, *company),
            Remedy::MakeFact { site, value } => {
                let mut names = std::iter::once("Chance".into()).chain((2..).map(|number| format!("Chance{number}")));
                let atom = names.find(|name: &String| !self.lookup.directory.contains(name))? + "()";
                let fact = self.sources.statement_above(id, &format!("rel {atom}: prob.   {atom} = {value}."));
                let edits = vec![fact, self.sources.replace(id, *site, &[atom.as_str().into()])];
                Some(Fix {
                    title: format!("Make it the fact `{atom}`"),
                    edits,
                    keeps_meaning: false,
                    kind: FixKind::Mend,
                })
            }
            Remedy::Declare { name, columns } => Some(Fix {
                title: format!("Declare `{name}`, with no tuples yet"),
                edits: vec![self.sources.statement_above(id, &format!("rel {name}({}).", columns.join(", ")))],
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
    pub(crate) fn unless_allowed(&self, id: StatementId, diagnostic: Diagnostic) -> Option<Diagnostic> {
        self.sources().unless_allowed(id, diagnostic)
    }
}

impl Sources<'_> {
    /// A statement's diagnostic, from its text or its data. A comment can allow any but an error, and a fix adds one.
    pub(crate) fn unless_allowed(self, id: StatementId, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        let (file, index, code) = (&self.0[id.file as usize], id.index as usize, diagnostic.code);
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
