//! What a program does on its own data: bounds on the steps, and proofs of divergence.

use datalogo_engine::{Budget, Control, Forecast, Method, Prediction, Scrutiny};

use crate::checks::{diverges, unbounded_keys};
use crate::convergence::{AnyData, Outlook, caveat};
use crate::words::{capitalized, counted, grouped};
use crate::{Code, Diagnostic, Loaded};

#[derive(Debug)]
#[non_exhaustive]
pub struct Study {
    /// Every diagnostic of the program: of its text, of its data files, and of what the data does.
    pub diagnostics: Vec<Diagnostic>,
    /// For each of [`crate::Checked::strata`].
    pub strata: Vec<ThisData>,
}

/// A stratum's verdict for this data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ThisData {
    pub outlook: Outlook,
    /// At most so many naive steps, if it converges.
    pub steps: Option<u64>,
    /// N, the number of ground atoms, if it was counted.
    pub atoms: Option<u64>,
    /// A clause in lower case.
    pub reason: String,
    /// Whether the steps lead only to a tolerance, and not to a fixpoint.
    is_approximate: bool,
}

impl Loaded {
    /// Grounds the recursive strata. `Scrutiny::Unproven` is enough for the diagnostics.
    pub fn study(&self, scrutiny: Scrutiny, budget: &Budget, control: &Control) -> Study {
        let mut diagnostics = self.diagnostics.clone();
        let mut strata =
            vec![ThisData::unknown("it has an error, or needs a relation that has one"); self.checked.strata.len()];
        let predictions = datalogo_engine::predict(&self.program, scrutiny, budget, control);
        let mut warnings = rustc_hash::FxHashMap::<_, Vec<usize>>::default();
        for (position, diagnostic) in diagnostics.iter().enumerate() {
            if matches!(diagnostic.code, Code::UnstablePops | Code::UnboundedKeys) {
                warnings.entry(diagnostic.span.clone()).or_default().push(position);
            }
        }
        for (&index, prediction) in self.strata.iter().zip(predictions) {
            let info = &self.checked.strata[index];
            strata[index] =
                prediction.as_ref().map_or_else(|| ThisData::unknown("it was not looked at"), ThisData::new);
            if let Some(Prediction { forecast: Forecast::Converges { method, .. }, .. }) = &prediction
                && !matches!(method, Method::Trial | Method::Tolerance)
            {
                strata[index].reason += &caveat(&info.stratum);
            }
            for &position in
                info.any_data.warned_at(&self.checked, info).iter().filter_map(|span| warnings.get(span)).flatten()
            {
                diagnostics[position].notes.push(strata[index].as_note());
            }
            match prediction.as_ref().map(|it| &it.forecast) {
                Some(Forecast::Diverges(cycle)) => diagnostics.push(diverges::report(self, info, cycle)),
                Some(Forecast::TextLimit) => diagnostics.extend(unbounded_keys::report_text_limit(&self.checked, info)),
                _ => {}
            }
        }
        crate::diagnostic::sort(&mut diagnostics);
        Study { diagnostics, strata }
    }
}

impl ThisData {
    fn unknown(reason: &str) -> Self {
        Self { outlook: Outlook::Unknown, steps: None, atoms: None, reason: reason.into(), is_approximate: false }
    }

    fn new(prediction: &Prediction) -> Self {
        let (outlook, steps, reason) = match &prediction.forecast {
            Forecast::Converges { steps, method } => (Outlook::Converges, Some(*steps), explain(*method).into()),
            Forecast::Diverges(cycle) => {
                (Outlook::Diverges, None, format!("the cycle {} never settles", diverges::chain(cycle)))
            }
            Forecast::TextLimit => {
                (Outlook::Unknown, None, "the limit on its keys is text, which no number reaches".into())
            }
            Forecast::Unknown(reason) => (Outlook::Unknown, None, reason.clone()),
        };
        let is_approximate = matches!(prediction.forecast, Forecast::Converges { method: Method::Tolerance, .. });
        Self { outlook, steps, atoms: prediction.atoms, reason, is_approximate }
    }

    /// "Converges in at most 4 steps", "Diverges" or "No bound is known": "on this data" can follow each.
    pub fn headline(&self) -> String {
        match (self.outlook, self.steps) {
            (Outlook::Converges, Some(steps)) => capitalized(&self.promise(steps)),
            (Outlook::Diverges, _) => "Diverges".into(),
            _ => "No bound is known".into(),
        }
    }

    fn promise(&self, steps: u64) -> String {
        let end = if self.is_approximate { "reaches its tolerance" } else { "converges" };
        format!("{end} in at most {}", counted(steps, "step"))
    }

    /// The reason as a sentence.
    pub fn explanation(&self) -> String {
        format!("{}.", capitalized(&self.reason))
    }

    pub(crate) fn as_note(&self) -> String {
        match self.steps {
            Some(steps) => format!("on this data it {}: {}", self.promise(steps), self.reason),
            None if self.outlook == Outlook::Diverges => format!("on this data it diverges: {}", self.reason),
            None => format!("on this data no bound is known: {}", self.reason),
        }
    }
}

fn explain(method: Method) -> &'static str {
    match method {
        Method::NotRecursive => "it is not recursive",
        Method::Acyclic => "the ground atoms form no cycle, and that is their depth",
        Method::BestFirst => "that is the depth of the deepest derivation that ⊕ keeps",
        Method::NoImprovingCycle => "no cycle of ground atoms improves on itself",
        Method::HeaviestPath => "that is the heaviest path through the components of the ground atoms",
        Method::Rounds => "its rounds take so many, added up",
        Method::Trial => "no theorem applies, but a trial evaluation ended there",
        Method::Tolerance => "a trial evaluation ended there, which does not prove that the values have a limit",
        Method::AnyData => "that is the bound for any data of this size",
    }
}

impl AnyData {
    /// The verdict in sentences, as hover and `bounds` give it. `atoms` is N, if known.
    pub fn describe(&self, atoms: Option<u64>) -> String {
        let mut text = match (self.outlook, &self.formula) {
            (Outlook::Converges, Some(formula)) if formula.contains('N') => {
                let here = atoms.map_or_else(
                    || "N the number of ground atoms".into(),
                    |atoms| format!("N = {} here", counted(atoms, "ground atom")),
                );
                format!("For any data: at most {formula} steps, {here}, because {}.", self.reason)
            }
            (Outlook::Converges, _) => format!("For any data: 1 step, because {}.", self.reason),
            (Outlook::Diverges, _) => format!("For any data: it may diverge, because {}.", self.reason),
            (Outlook::Unknown, _) => format!("For any data: unknown, because {}.", self.reason),
        };
        if let Some(general) = self.general_bound(atoms) {
            text += &format!(" The main theorem alone gives {general}.");
        }
        text
    }

    /// The main theorem's bound for a p-stable space, where a better one is known.
    pub fn general_bound(&self, atoms: Option<u64>) -> Option<String> {
        let base = self.general_base?;
        let formula = format!("Σ {base}^i for i = 1…N");
        let Some(atoms) = atoms else { return Some(formula) };
        let power =
            u32::try_from(atoms).ok().and_then(|atoms| base.checked_pow(atoms)).filter(|it| *it < 1_000_000_000);
        Some(match power {
            Some(power) => format!("{formula}, which is {}", grouped((power - 1) / (base - 1) * base)),
            None => {
                let (base, atoms) = (base as f64, atoms as f64);
                format!("{formula}, about 10^{}", (atoms * base.log10() + (base / (base - 1.0)).log10()).round())
            }
        })
    }
}
