//! Holds predictions against the steps that naive iteration takes.

use datalogo_analysis::{Code, Loaded, Outlook};
use datalogo_engine::{Budget, Control, Ending, Engine, Limit, Scrutiny};

use crate::agreement::run_of;
use crate::product;
use crate::properties::{Fault, ensure};

/// More than any of these programs takes, if it converges.
const PATIENCE: u64 = 100;

/// Says how many recursive strata got a bound, and how many were said to diverge.
pub(crate) fn check(loaded: &Loaded, budget: &Budget) -> Result<(usize, usize), Fault> {
    let budget = &Budget { steps: Some(PATIENCE), ..budget.clone() };
    let study = loaded.study(Scrutiny::All, budget, &Control::default());
    let evaluation = product::run(loaded, Engine::Naive, budget, false);
    let (mut bounded, mut divergent) = (0, 0);
    for (info, this_data) in loaded.checked.strata.iter().zip(&study.strata) {
        let name = &info.stratum.members()[0].name;
        let Some(run) = run_of(&evaluation, name) else { continue };
        let is_endless = matches!(run.ending, Ending::Diverged(_) | Ending::Limit(Limit::Steps(_)));
        let steps = if is_endless { u64::MAX } else { run.steps.unwrap_or(0) };
        if let Some(bound) = this_data.steps {
            ensure!(
                bound >= steps.min(PATIENCE),
                "bound",
                "{name} takes {steps} steps, above {bound}: {}",
                this_data.reason
            );
            let is_counted = run.ending.is_final() && info.stratum.recursive;
            ensure!(!is_counted || bound <= 2 * steps, "loose", "{name} takes {steps} steps, far below {bound}");
            bounded += usize::from(info.stratum.recursive);
        }
        divergent += usize::from(this_data.outlook == Outlook::Diverges);
        if this_data.outlook == Outlook::Diverges {
            ensure!(!run.ending.is_final(), "diverges", "{name} takes {steps} steps");
        }
        // Data that breaks a proviso gets the warning after all.
        let is_withdrawn = info.any_data.reason.contains("the steps in")
            && study.diagnostics.iter().any(|it| matches!(it.code, Code::UnstablePops | Code::UnboundedKeys));
        if let (Outlook::Converges, Some(formula), false) =
            (info.any_data.outlook, &info.any_data.formula, is_withdrawn)
        {
            ensure!(!is_endless, "any data", "{name} does not converge, although {}", info.any_data.reason);
            // Only a generator that knows its own conditions can count them.
            let atoms = this_data.atoms.or((!formula.contains('N')).then_some(0));
            if let Some(atoms) = atoms.filter(|_| !formula.contains('C')) {
                let bound = work_out(formula, atoms, 0);
                ensure!(bound >= steps, "formula", "{name} takes {steps} steps, above {formula} with N = {atoms}");
            }
        }
    }
    Ok((bounded, divergent))
}

pub(crate) fn work_out(formula: &str, atoms: u64, conditions: u64) -> u64 {
    sum(&mut formula.replace('N', &atoms.to_string()).replace('C', &conditions.to_string()).replace(' ', "").as_str())
}

fn eat(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

/// Works out a formula as a reader would. Every positive weight in `trop_eta` is at least 1 here.
fn sum(text: &mut &str) -> u64 {
    let mut product = factor(text);
    while eat(text, "·") {
        product = product.saturating_mul(factor(text));
    }
    if eat(text, "+") { product.saturating_add(sum(text)) } else { product }
}

fn factor(text: &mut &str) -> u64 {
    if !(eat(text, "max(") || eat(text, "(") || eat(text, "⌊")) {
        let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        *text = rest;
        return digits.parse().unwrap_or_else(|_| panic!("cannot read the formula at {rest}"));
    }
    if let Some((base, (exponent, rest))) = (2..9u64)
        .find_map(|base| Some((base, text.strip_prefix(&format!("{base}+{base}²+…+{base}^"))?.split_once(')')?)))
    {
        *text = rest;
        return (1..=exponent.parse().unwrap()).map(|power| base.saturating_pow(power)).fold(0, u64::saturating_add);
    }
    let mut greatest = sum(text);
    while eat(text, ",") {
        greatest = greatest.max(sum(text));
    }
    assert!(eat(text, ")") || eat(text, "/w⌋"), "cannot read the formula at {text}");
    greatest
}
