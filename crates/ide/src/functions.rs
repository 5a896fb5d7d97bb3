//! What the editor says of a function, whether it is built in or the program's own.

use datalogo_analysis::{Checked, FunctionInfo, Span};
use datalogo_program::{BUILTINS, Builtin, Slope, Sort};
use datalogo_syntax::ast::{self, AstNode};

use crate::markdown::{self, block};

/// How much of a definition a hover shows.
const MAX_LINES: usize = 12;

#[derive(Clone, Copy)]
pub(crate) enum Function<'a> {
    Builtin(&'static Builtin),
    Defined(&'a Checked, &'a FunctionInfo),
}

impl<'a> Function<'a> {
    /// What a name calls, unless a relation has it.
    pub(crate) fn named(checked: &'a Checked, name: &str) -> Option<Self> {
        if checked.relation(name).is_some() {
            return None;
        }
        let defined = checked.functions().iter().find(|it| *it.name == *name).map(|it| Self::Defined(checked, it));
        defined.or_else(|| Builtin::named(name).map(Self::Builtin))
    }

    /// Those that can be called and whose names `wanted` accepts, the program's own first.
    pub(crate) fn all(checked: &'a Checked, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Self> {
        let is_replaced = |name: &str| checked.functions().iter().any(|it| *it.name == *name);
        let builtins = BUILTINS.iter().filter(move |it| !is_replaced(it.name)).map(Self::Builtin);
        let all = checked.functions().iter().map(|it| Self::Defined(checked, it)).chain(builtins);
        all.filter(move |it| wanted(it.name()) && checked.relation(it.name()).is_none())
    }

    pub(crate) fn name(self) -> &'a str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Defined(_, info) => &info.name,
        }
    }

    pub(crate) fn parameters(self) -> Vec<String> {
        match self {
            Self::Builtin(builtin) => builtin.parameters.iter().map(|it| it.name.to_owned()).collect(),
            Self::Defined(checked, info) => head(checked, info)
                .map(|head| head.args().map(|it| it.syntax().to_string()).collect())
                .unwrap_or_default(),
        }
    }

    /// The parameters, and `…` if it takes more.
    pub(crate) fn parameter_labels(self) -> Vec<String> {
        let more = matches!(self, Self::Builtin(builtin) if builtin.is_variadic).then(|| "…".to_owned());
        self.parameters().into_iter().chain(more).collect()
    }

    /// What it gives, as `: number`, if that is known.
    pub(crate) fn result_label(self) -> &'static str {
        let sort = match self {
            Self::Builtin(builtin) => builtin.result,
            Self::Defined(_, info) => info.definition.as_ref().map_or(Sort::Any, |it| it.result()),
        };
        match sort {
            Sort::Number => ": number",
            Sort::Text | Sort::Pattern => ": text",
            Sort::Tuple => ": tuple",
            Sort::List => ": list",
            Sort::Truth => ": condition",
            Sort::Any | Sort::Sequence => "",
        }
    }

    pub(crate) fn signature(self) -> String {
        format!("{}({}){}", self.name(), self.parameter_labels().join(", "), self.result_label())
    }

    /// Markdown.
    pub(crate) fn documentation(self) -> Option<String> {
        match self {
            Self::Builtin(builtin) => Some(builtin.doc.to_owned()),
            Self::Defined(checked, info) => {
                checked.statement(info.statement).documentation().map(markdown::documentation)
            }
        }
    }

    /// Markdown, for a hover.
    pub(crate) fn describe(self) -> String {
        let (heading, slopes) = match self {
            Self::Builtin(builtin) => {
                let rises = builtin.parameters.iter().all(|it| it.slope == Slope::Rises);
                (self.signature(), rises.then(|| "It never falls as an argument rises.".to_owned()))
            }
            Self::Defined(checked, info) => {
                let mut lines = source(checked, info).lines();
                let shown: Vec<&str> = lines.by_ref().take(MAX_LINES).collect();
                (shown.join("\n") + lines.next().map_or("", |_| "\n…"), None)
            }
        };
        let paragraphs = [Some(block("datalogo", &heading)), self.documentation(), slopes];
        paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
    }

    /// Its name in its `fn`.
    pub(crate) fn definition(self) -> Option<Span> {
        let Self::Defined(checked, info) = self else { return None };
        let statement = checked.span(info.statement);
        Some(Span { range: head(checked, info)?.name().range() + statement.range.start(), ..statement })
    }
}

fn source<'a>(checked: &'a Checked, info: &FunctionInfo) -> &'a str {
    &checked.files[info.statement.file as usize].text[checked.statement(info.statement).range()]
}

fn head(checked: &Checked, info: &FunctionInfo) -> Option<ast::Head> {
    ast::Function::cast(datalogo_syntax::parse(source(checked, info)).syntax().first_child()?)?.head()
}
