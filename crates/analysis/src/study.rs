//! What a program does on its own data: bounds on the steps, and proofs of divergence.

use datalogo_engine::{Budget, Control, Ending, Forecast, Method, Prediction, Scrutiny, StratumRun};
use datalogo_program::Stratum;

use crate::checks::{diverges, proviso, unbounded_keys};
use crate::convergence::{AnyData, Outlook, caveat};
use crate::words::{capitalized, counted, grouped};
use crate::{Checked, Code, Diagnostic, Loaded};

const HUGE_BOUND: u64 = 1000;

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
    /// Where `steps` comes from.
    method: Option<Method>,
}

impl Loaded {
    /// Grounds the recursive strata, or tries them. `Scrutiny::Unproven` is enough for the diagnostics.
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
        let mut answered = rustc_hash::FxHashSet::default();
        for (&index, prediction) in self.strata.iter().zip(predictions) {
            let info = &self.checked.strata[index];
            strata[index] = match &prediction {
                Some(prediction) => ThisData::new(&info.stratum, prediction),
                None => ThisData::unknown("it was not looked at"),
            };
            let has_limit = prediction.as_ref().is_some_and(|it| has_limit(&info.stratum, &it.forecast));
            for &position in
                info.any_data.warned_at(&self.checked, info).iter().filter_map(|span| warnings.get(span)).flatten()
            {
                diagnostics[position].notes.push(strata[index].as_note());
                if has_limit && diagnostics[position].code == Code::UnstablePops {
                    answered.insert(position);
                }
            }
            if prediction.is_some() && strata[index].outlook != Outlook::Converges {
                diagnostics.extend(proviso::unconfirmed(self, info));
            }
            match prediction.as_ref().map(|it| &it.forecast) {
                Some(Forecast::Diverges(cycle)) => diagnostics.push(diverges::report(self, info, cycle)),
                Some(Forecast::TextLimit) => diagnostics.extend(unbounded_keys::report_text_limit(&self.checked, info)),
                _ => {}
            }
        }
        let mut positions = 0..;
        diagnostics.retain(|_| positions.next().is_some_and(|position| !answered.contains(&position)));
        crate::diagnostic::sort(&mut diagnostics);
        Study { diagnostics, strata }
    }
}

impl Checked {
    /// Whether a study may take this warning back, so that it is better not shown before one.
    pub fn is_premature(&self, diagnostic: &Diagnostic) -> bool {
        self.diagnosed.is_premature(diagnostic)
    }
}

/// Whether a linear recursion under a tolerance is proved to have a limit, which answers `unstable-pops`.
fn has_limit(stratum: &Stratum, forecast: &Forecast) -> bool {
    stratum.may_contract()
        && match forecast {
            Forecast::Converges { method, .. } => !matches!(method, Method::Tolerance | Method::Rounded),
            forecast => *forecast == Forecast::HasLimit,
        }
}

impl ThisData {
    fn unknown(reason: &str) -> Self {
        Self { outlook: Outlook::Unknown, steps: None, atoms: None, reason: reason.into(), method: None }
    }

    fn converges(stratum: &Stratum, steps: u64, method: Method) -> Self {
        let known = Self { outlook: Outlook::Converges, steps: Some(steps), method: Some(method), ..Self::unknown("") };
        let caveat = if known.is_counted() { String::new() } else { caveat(stratum) };
        Self { reason: explain(method, stratum).to_owned() + &caveat, ..known }
    }

    fn new(stratum: &Stratum, prediction: &Prediction) -> Self {
        let verdict = match &prediction.forecast {
            Forecast::Converges { steps, method } => Self::converges(stratum, *steps, *method),
            Forecast::Diverges(cycle) => Self {
                outlook: Outlook::Diverges,
                ..Self::unknown(&format!("the cycle {} never settles", diverges::chain(cycle)))
            },
            Forecast::TextLimit => Self::unknown("the limit on its keys is text, which no number reaches"),
            Forecast::HasLimit => Self::unknown(
                "its values have a limit, but a trial did not reach the tolerance within the analysis's budget",
            ),
            Forecast::Unknown(reason) => Self::unknown(reason),
        };
        Self { atoms: prediction.atoms, ..verdict }
    }

    /// The verdict of an evaluation, if the stratum's run ended and counted its steps.
    pub fn of_run(stratum: &Stratum, run: &StratumRun, is_rounded: bool) -> Option<Self> {
        let method = match run.ending {
            Ending::Fixpoint if is_rounded && !stratum.always_converges() => Method::Rounded,
            Ending::Fixpoint => Method::Trial,
            Ending::WithinTolerance => Method::Tolerance,
            _ => return None,
        };
        Some(Self::converges(stratum, run.steps.filter(|_| !run.is_partial())?, method))
    }

    /// This verdict, with the steps that an evaluation took.
    pub fn after(&self, evaluation: &Self) -> Self {
        if self.outlook == Outlook::Diverges || self.steps == evaluation.steps {
            return self.clone();
        }
        Self { atoms: self.atoms, ..evaluation.clone() }
    }

    /// Whether it rests on a tolerance or on rounding.
    pub fn is_approximate(&self) -> bool {
        matches!(self.method, Some(Method::Tolerance | Method::Contraction | Method::Rounded))
    }

    /// Whether an evaluation counted the steps.
    fn is_counted(&self) -> bool {
        self.is_approximate() || matches!(self.method, Some(Method::Trial | Method::Rounds))
    }

    /// Whether the bound is large and comes from the number of atoms alone, so that it may be far above the steps.
    pub fn is_huge(&self) -> bool {
        matches!(self.method, Some(Method::AnyData | Method::HeaviestPath)) && self.steps > Some(HUGE_BOUND)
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
        let end = match self.method {
            Some(Method::Tolerance) => "reaches its tolerance",
            Some(Method::Contraction) => "converges to within its tolerance",
            Some(Method::Rounded) => "converges, with rounding,",
            _ => "converges",
        };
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

fn explain(method: Method, stratum: &Stratum) -> &'static str {
    match method {
        Method::NotRecursive => "it is not recursive",
        Method::Acyclic => "the ground atoms form no cycle, and that is their depth",
        Method::BestFirst => "that is the depth of the deepest derivation that ⊕ keeps",
        Method::NoImprovingCycle => "no cycle of ground atoms improves on itself",
        Method::HeaviestPath => "that is the heaviest path through the components of the ground atoms",
        Method::Rounds => "its rounds take so many, added up",
        Method::Trial => "a trial evaluation ended there",
        Method::Rounded => "a trial evaluation ended there, but on exact numbers it might not",
        Method::Contraction => {
            "its matrix has a weighted norm below 1, so the values have a limit, and a trial counted the steps"
        }
        Method::Tolerance if stratum.always_converges() => "a trial evaluation ended there",
        Method::Tolerance => "a trial evaluation ended there, which does not prove that the values have a limit",
        Method::AnyData => "that is the bound for any data of this size",
    }
}

impl AnyData {
    /// The verdict in sentences, as hover and `bounds` give it. `atoms` is N, if known.
    pub fn describe(&self, atoms: Option<u64>) -> String {
        let mut text = match (self.outlook, &self.formula) {
            (Outlook::Converges, Some(formula)) if formula.contains(['N', 'C']) => {
                let of_atoms = atoms.map_or_else(
                    || "N the number of ground atoms".into(),
                    |atoms| format!("N = {} here", counted(atoms, "ground atom")),
                );
                let letters = [('N', &*of_atoms), ('C', "C the number of ground conditions")];
                let here = Vec::from_iter(letters.iter().filter(|it| formula.contains(it.0)).map(|it| it.1)).join(", ");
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
