//! Hover on a relation: what it is, and how soon it converges.

use datalogo_analysis::{
    Checked, Code, Diagnostic, LoadedTable, Outlook, RelationInfo, StatementId, StratumInfo, ThisData, counted, grouped,
};
use datalogo_program::{Column, KeyKind, Signature};
use datalogo_syntax::TextRange;

use crate::evaluated::this_data;
use crate::markdown::{code, prose};
use crate::{Evaluated, Studied};

/// How many of the other relations of a recursion are named.
const PARTNERS_NAMED: usize = 5;

pub(super) struct Subject<'a> {
    pub(super) checked: &'a Checked,
    pub(super) studied: Option<&'a Studied>,
    pub(super) evaluated: Option<&'a Evaluated>,
    pub(super) relation: &'a RelationInfo,
    /// Where its name is.
    pub(super) place: (StatementId, TextRange),
}

impl Subject<'_> {
    pub(super) fn describe(&self) -> String {
        let mut paragraphs = vec![crate::markdown::block("datalogo", &declaration(self.checked, self.relation))];
        let documentation = crate::relations::documentation(self.checked, self.relation);
        match self.relation.stratum {
            Some(index) => paragraphs.extend(self.convergence(index).into_iter().chain(documentation)),
            None => paragraphs.extend(documentation.into_iter().chain([self.input()])),
        }
        paragraphs.extend(self.tables().map(describe_table));
        paragraphs.push(operators(&self.relation.signature));
        paragraphs.join("\n\n")
    }

    pub(super) fn awaits_study(&self) -> bool {
        let is_recursive = self.relation.stratum.is_some_and(|index| self.checked.strata[index].stratum.recursive);
        self.studied.is_none() && ((is_recursive && self.relation.is_sound) || !self.relation.tables.is_empty())
    }

    fn input(&self) -> String {
        match (self.relation.facts.len(), self.relation.tables.len()) {
            (0, 0) => "An input relation, with no data yet.".into(),
            (0, _) => "An input relation.".into(),
            (facts, _) => format!("An input relation, with {}.", counted(facts as u64, "fact")),
        }
    }

    fn tables(&self) -> impl Iterator<Item = &LoadedTable> {
        let all = self.studied.into_iter().flat_map(|studied| &studied.loaded.tables);
        all.filter(|table| table.relation == self.relation.signature.name)
    }

    fn convergence(&self, index: usize) -> Vec<String> {
        let info = &self.checked.strata[index];
        // The verdicts leave out rules that have errors, so they may not hold for what the user means.
        if !self.relation.is_sound {
            return vec!["**No bound is known**: it has an error, or needs a relation that has one.".into()];
        } else if !info.stratum.recursive {
            return vec!["**Converges in 1 step** on any data: it is not recursive.".into()];
        }
        let this_data = this_data(index, self.studied, self.evaluated);
        let steps = self.evaluated.and_then(|evaluated| evaluated.steps(index));
        let last = steps.map(|steps| format!(" The last evaluation took {}.", grouped(steps))).unwrap_or_default();
        let any_data = prose(&info.any_data.describe(this_data.as_ref().and_then(|it| it.atoms)));
        let verdict = match &this_data {
            Some(_) if self.is_under_its_divergence(info) => {
                "**Diverges** on this data, as the error here says.".into()
            }
            Some(this_data) => verdict(this_data),
            None => provisional_verdict(info),
        };
        vec![verdict + &last, format!("{any_data} {}", self.shape(info)), prose(&info.case_of_convergence())]
    }

    /// An editor shows the error, which gives the cycle, in the same popup.
    fn is_under_its_divergence(&self, info: &StratumInfo) -> bool {
        let ((statement, name), root) = (self.place, self.checked.root());
        let is_here = |it: &Diagnostic| {
            it.code == Code::Diverges && it.span.path == root.path && it.span.range.contains_range(name)
        };
        self.studied.is_some_and(|studied| studied.study.diagnostics.iter().any(is_here))
            && info.members.iter().any(|&member| self.checked.relations[member].rules.contains(&statement))
    }

    fn shape(&self, info: &StratumInfo) -> String {
        let names = info.stratum.members().iter().map(|it| &it.name).filter(|it| **it != self.relation.signature.name);
        let mut partners: Vec<String> = names.take(PARTNERS_NAMED).map(|name| code(name)).collect();
        if let more @ 1.. = info.members.len() - 1 - partners.len() {
            partners.push(format!("{} more", grouped(more as u64)));
        }
        let through = if partners.is_empty() { String::new() } else { format!(", through {}", partners.join(", ")) };
        format!("The recursion is {}{through}.", if info.stratum.linear { "linear" } else { "non-linear" })
    }
}

fn verdict(this_data: &ThisData) -> String {
    match this_data.outlook {
        Outlook::Converges => format!("**{}** on this data.", this_data.headline()),
        _ => format!("**{}** on this data: {}.", this_data.headline(), prose(&this_data.reason)),
    }
}

fn provisional_verdict(info: &StratumInfo) -> String {
    let headline = match info.any_data.outlook {
        Outlook::Converges => "**Converges** on any data",
        Outlook::Diverges => "**May diverge**",
        Outlook::Unknown => "**No bound is known** for any data",
    };
    format!("{headline}; working out the bound for this data…")
}

fn declaration(checked: &Checked, relation: &RelationInfo) -> String {
    let signature = &relation.signature;
    let column = |(name, column): (String, &Column)| {
        name + column.kind.map_or("", |kind| if kind == KeyKind::Text { ": text" } else { ": number" })
    };
    let names = datalogo_report::column_names(checked, signature);
    let columns: Vec<String> = names.into_iter().zip(&signature.columns).map(column).collect();
    let within = signature.tolerance.as_ref().map(|it| format!(" within {it}")).unwrap_or_default();
    let acyclic = if checked.acyclic_clause(relation).is_some() { " acyclic" } else { "" };
    format!("rel {}({}): {}{within}{acyclic}", signature.name, columns.join(", "), signature.space)
}

fn describe_table(table: &LoadedTable) -> String {
    let rows = format!("{} from {}.", counted(table.facts.len() as u64, "row"), code(&table.source.written));
    let rows = table.unread_truths.iter().fold(rows, |rows, note| format!("{rows} Its {}.", prose(note)));
    [(table.missing_keys, "key"), (table.empty_values, "value")].into_iter().fold(rows, |rows, (count, cell)| {
        match count {
            0 => rows,
            1 => format!("{rows} 1 more has a missing {cell}, and lists no tuple."),
            _ => format!("{rows} {} more have a missing {cell}, and list no tuple.", grouped(count as u64)),
        }
    })
}

fn operators(signature: &Signature) -> String {
    let laws = signature.space.laws();
    let missing = code(&laws.bot.to_string());
    format!("⊕ is {}, ⊗ is {}, a missing tuple is {missing}.", prose(&laws.plus), prose(&laws.times))
}
