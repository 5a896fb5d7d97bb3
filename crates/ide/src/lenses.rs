//! What stands above each recursion and each query.

use datalogo_analysis::{AnyData, Checked, Outlook, StratumInfo, ThisData};
use datalogo_syntax::TextRange;

use crate::evaluated::this_data;
use crate::{Evaluated, Studied};

const EVALUATE: &str = "Evaluate";

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lens {
    /// A statement of the root file.
    pub range: TextRange,
    pub title: String,
    /// The query whose table it opens, counted as in [`crate::Subject::Query`].
    pub query: Option<usize>,
}

impl Lens {
    /// Whether it tells how a recursion converges. The others only offer to evaluate.
    pub fn is_verdict(&self) -> bool {
        self.title != EVALUATE
    }
}

/// In the order of the text. Each of them evaluates the program.
pub fn lenses(checked: &Checked, studied: Option<&Studied>) -> Vec<Lens> {
    lenses_after(checked, studied, None)
}

/// Like [`lenses`], with the steps that an evaluation took in place of a bound.
pub fn lenses_after(checked: &Checked, studied: Option<&Studied>, evaluated: Option<&Evaluated>) -> Vec<Lens> {
    let evaluate = |range, query| Lens { range, title: EVALUATE.into(), query };
    let mut lenses = Vec::new();
    for (index, info) in checked.strata.iter().enumerate().filter(|(_, info)| info.stratum.recursive) {
        let rules = info.members.iter().flat_map(|&member| &checked.relations[member].rules);
        let Some(first) = rules.filter(|rule| rule.file == 0).min() else { continue };
        if checked.relations[info.members[0]].is_sound {
            let range = checked.statement(*first).range();
            let title = verdict(info, this_data(index, studied, evaluated));
            lenses.extend([Lens { range, title, query: None }, evaluate(range, None)]);
        }
    }
    let queries = checked.queries.iter().enumerate();
    lenses.extend(queries.map(|(index, (id, _))| evaluate(checked.statement(*id).range(), Some(index))));
    lenses.sort_by_key(|lens| lens.range.start());
    lenses
}

fn verdict(info: &StratumInfo, this_data: Option<ThisData>) -> String {
    let is_vague = this_data.as_ref().is_some_and(|it| it.is_huge() || it.outlook == Outlook::Unknown);
    match (this_data.filter(|it| it.outlook != Outlook::Unknown), &*info.any_data) {
        _ if is_vague && info.stratum.always_converges() && info.stratum.tested_space().is_none() => {
            "Converges on any data".into()
        }
        (Some(_), _) if is_vague => "Converges on this data".into(),
        (Some(this_data), _) => format!("{} on this data", this_data.headline()),
        (None, AnyData { formula: Some(formula), .. }) => format!("Converges in at most {formula} steps, for N atoms"),
        (None, AnyData { outlook: Outlook::Diverges, .. }) => "May diverge".into(),
        (None, _) => "No bound is known".into(),
    }
}
