//! The JSON of `bounds`.

use datalogo_analysis::{Checked, Outlook, StratumInfo, Study, ThisData};
use serde::Serialize;

#[derive(Serialize)]
struct Bounds<'a> {
    strata: Vec<Stratum<'a>>,
}

#[derive(Serialize)]
struct Stratum<'a> {
    relations: Vec<&'a str>,
    recursive: bool,
    linear: bool,
    atoms: Option<u64>,
    any_data: ForAnyData<'a>,
    this_data: ForThisData<'a>,
}

#[derive(Serialize)]
struct ForAnyData<'a> {
    verdict: &'a str,
    formula: Option<&'a str>,
    reason: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    general_bound: Option<String>,
}

#[derive(Serialize)]
struct ForThisData<'a> {
    verdict: &'a str,
    steps: Option<u64>,
    reason: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    approximate: bool,
}

pub fn bounds_json<'a>(checked: &'a Checked, study: &'a Study) -> impl Serialize + use<'a> {
    Bounds {
        strata: checked.strata.iter().zip(&study.strata).map(|(info, here)| stratum(checked, info, here)).collect(),
    }
}

fn stratum<'a>(checked: &'a Checked, info: &'a StratumInfo, here: &'a ThisData) -> Stratum<'a> {
    Stratum {
        relations: info.members.iter().map(|&member| &*checked.relations[member].signature.name).collect(),
        recursive: info.stratum.recursive,
        linear: info.stratum.linear,
        atoms: here.atoms,
        any_data: ForAnyData {
            verdict: verdict(info.any_data.outlook, "may-diverge"),
            formula: info.any_data.formula.as_deref(),
            reason: &info.any_data.reason,
            general_bound: info.any_data.general_bound(here.atoms),
        },
        this_data: ForThisData {
            verdict: verdict(here.outlook, "diverges"),
            steps: here.steps,
            reason: &here.reason,
            approximate: here.is_approximate(),
        },
    }
}

fn verdict(outlook: Outlook, divergence: &'static str) -> &'static str {
    match outlook {
        Outlook::Converges => "converges",
        Outlook::Diverges => divergence,
        Outlook::Unknown => "unknown",
    }
}
