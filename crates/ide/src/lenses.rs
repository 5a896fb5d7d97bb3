//! What stands above each recursion and each query.

use datalogo_analysis::{AnyData, Checked, Outlook, StratumInfo};
use datalogo_syntax::TextRange;

use crate::Studied;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lens {
    /// A statement of the root file.
    pub range: TextRange,
    pub title: String,
}

/// In the order of the text. Each of them evaluates the program.
pub fn lenses(checked: &Checked, studied: Option<&Studied>) -> Vec<Lens> {
    let evaluate = |range| Lens { range, title: "Evaluate".into() };
    let mut lenses = Vec::new();
    for (index, info) in checked.strata.iter().enumerate().filter(|(_, info)| info.stratum.recursive) {
        let rules = info.members.iter().flat_map(|&member| &checked.relations[member].rules);
        let Some(first) = rules.filter(|rule| rule.file == 0).min() else { continue };
        if checked.relations[info.members[0]].is_sound {
            let range = checked.statement(*first).range();
            lenses.extend([Lens { range, title: verdict(info, index, studied) }, evaluate(range)]);
        }
    }
    lenses.extend(checked.queries.iter().map(|(id, _)| evaluate(checked.statement(*id).range())));
    lenses.sort_by_key(|lens| lens.range.start());
    lenses
}

fn verdict(info: &StratumInfo, index: usize, studied: Option<&Studied>) -> String {
    let this_data = studied.map(|it| &it.study.strata[index]).filter(|it| it.outlook != Outlook::Unknown);
    match (this_data, &*info.any_data) {
        (Some(this_data), _) => format!("{} on this data", this_data.headline()),
        (None, AnyData { formula: Some(formula), .. }) => format!("Converges in at most {formula} steps, for N atoms"),
        (None, AnyData { outlook: Outlook::Diverges, .. }) => "May diverge".into(),
        (None, _) => "No bound is known".into(),
    }
}
