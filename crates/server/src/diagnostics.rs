//! Diagnostics in the protocol's form.

use datalogo_analysis::{Code, Related, Severity};
use datalogo_ide::Problem;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Range};

use crate::locator::Locator;

/// `locator` is of the program that found the problem, which need not be the document that shows it.
pub(crate) fn convert(locator: &Locator, problem: &Problem) -> Option<Diagnostic> {
    let related = |related: &Related| {
        Some(DiagnosticRelatedInformation {
            location: locator.place(&related.place)?,
            message: related.message.clone(),
        })
    };
    let related: Vec<_> = problem.related.iter().filter_map(related).collect();
    Some(Diagnostic {
        range: locator.location(&problem.span)?.range,
        related_information: (!related.is_empty()).then_some(related),
        ..new(problem.code, problem.severity, problem.message.clone())
    })
}

/// For a document that cannot be checked at all.
pub(crate) fn unchecked(reason: &str) -> Diagnostic {
    new(Code::Data, Severity::Error, format!("this file cannot be checked: {reason}"))
}

pub(crate) fn has_code(diagnostic: &Diagnostic, code: Code) -> bool {
    matches!(&diagnostic.code, Some(NumberOrString::String(name)) if name == code.name())
}

fn new(code: Code, severity: Severity, message: String) -> Diagnostic {
    Diagnostic {
        range: Range::default(),
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(code.name().into())),
        source: Some("datalogo".into()),
        message,
        ..Diagnostic::default()
    }
}
