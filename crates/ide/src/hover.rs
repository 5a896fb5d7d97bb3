//! What is shown for the thing under the cursor.

mod relation;

use datalogo_analysis::{Checked, StatementId};
use datalogo_syntax::{TextRange, TextSize};

use crate::{Evaluated, Studied};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
    /// Whether it would say more with a [`Studied`].
    pub awaits_study: bool,
}

pub fn hover(
    checked: &Checked,
    studied: Option<&Studied>,
    evaluated: Option<&Evaluated>,
    offset: TextSize,
) -> Option<Hover> {
    let statement = StatementId { file: 0, index: checked.root().statement_at(offset)? as u32 };
    let mention = checked.mentions(statement).into_iter().find(|it| it.range.contains_inclusive(offset))?;
    let subject = relation::Subject { checked, studied, evaluated, relation: checked.relation(&mention.name)? };
    Some(Hover { range: mention.range, markdown: subject.describe(), awaits_study: subject.awaits_study() })
}
