//! Whether each recursion converges, and in how many steps.

use std::fmt;
use std::sync::Arc;

use datalogo_analysis::{Checked, Loaded, Outlook, StratumInfo, Study, ThisData};
use datalogo_engine::{Budget, Scrutiny};
use datalogo_report::{bounds_json, printable};
use serde::{Serialize, Serializer};

use crate::{Diagnostic, Error, Program};

/// A [`Bound`] for each stratum. It serializes as in `bounds --format json`.
pub struct Bounds {
    strata: Vec<Bound>,
    errors: Vec<Diagnostic>,
    checked: Arc<Checked>,
    study: Study,
}

/// What is known of the steps that one stratum takes. It displays as `datalogo bounds` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound {
    /// The relations that are evaluated together.
    pub relations: Vec<String>,
    /// Whether they depend on themselves.
    pub is_recursive: bool,
    /// Whether no product uses them twice.
    pub is_linear: bool,
    /// The verdict on the program's own data.
    pub this_data: Outlook,
    /// The most naive steps that it takes on that data, if it converges.
    pub steps: Option<u64>,
    /// Whether `steps` rests on a tolerance or on rounding.
    pub is_approximate: bool,
    /// Why that is the verdict.
    pub reason: String,
    /// N, the number of ground atoms, if they were counted.
    pub atoms: Option<u64>,
    /// The verdict on any data. Here `Diverges` means that it may.
    pub any_data: Outlook,
    /// The most steps on any data, such as "2·N".
    pub formula: Option<String>,
    /// Each relation with its space.
    title: String,
    sentences: Vec<String>,
}

impl Program {
    /// The verdicts of `datalogo bounds`. Divergence is a verdict, and no error.
    pub fn bounds(&self) -> Result<Bounds, Error> {
        self.work_if_sound(|loaded| Ok(Bounds::new(self, loaded)))
    }

    /// A stratum that an error touches has the verdict `Unknown`.
    #[doc(hidden)]
    pub fn bounds_despite_errors(&self) -> Result<Bounds, Error> {
        self.work(|loaded| Ok(Bounds::new(self, loaded)))
    }
}

impl Bounds {
    fn new(program: &Program, loaded: &Loaded) -> Self {
        let checked = loaded.checked.clone();
        let study = loaded.study(Scrutiny::All, &Budget::default(), program.handle.control());
        let strata = checked.strata.iter().zip(&study.strata).map(|(info, here)| Bound::new(&checked, info, here));
        let errors = program.located(study.diagnostics.iter().filter(|it| it.is_error()));
        Self { strata: strata.collect(), errors, checked, study }
    }

    /// In the order of evaluation.
    pub fn strata(&self) -> &[Bound] {
        &self.strata
    }

    /// That of the stratum of a relation with rules.
    pub fn of(&self, relation: &str) -> Option<&Bound> {
        self.strata.get(self.checked.relation(relation)?.stratum?)
    }

    /// The errors that the data shows, such as a cycle that never settles.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }
}

impl Bound {
    fn new(checked: &Checked, info: &StratumInfo, here: &ThisData) -> Self {
        let signatures = || info.members.iter().map(|&member| &checked.relations[member].signature);
        let sentences = if !info.stratum.recursive && here.steps.is_some() {
            vec![format!("{} on any data.", here.headline())]
        } else {
            vec![
                format!("{} on this data. {}", here.headline(), here.explanation()),
                info.any_data.describe(here.atoms),
            ]
        };
        Self {
            relations: signatures().map(|it| it.name.to_string()).collect(),
            is_recursive: info.stratum.recursive,
            is_linear: info.stratum.linear,
            this_data: here.outlook,
            steps: here.steps,
            is_approximate: here.is_approximate(),
            reason: here.reason.clone(),
            atoms: here.atoms,
            any_data: info.any_data.outlook,
            formula: info.any_data.formula.clone(),
            title: signatures().map(|it| format!("{}: {}", it.name, it.space)).collect::<Vec<_>>().join(", "),
            sentences: sentences.iter().map(|it| printable(it).into_owned()).collect(),
        }
    }

    /// The parts of its displayed text: a title, the shape of its recursion, and the verdicts.
    #[doc(hidden)]
    pub fn in_words(&self) -> (&str, &'static str, &[String]) {
        let shape = match (self.is_recursive, self.is_linear) {
            (false, _) => "not recursive",
            (true, true) => "linear recursion",
            (true, false) => "non-linear recursion",
        };
        (&self.title, shape, &self.sentences)
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (title, shape, sentences) = self.in_words();
        write!(f, "{}  ({shape})\n  {}", printable(title), sentences.join("\n  "))
    }
}

impl fmt::Debug for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bounds").field("strata", &self.strata).field("errors", &self.errors).finish()
    }
}

impl Serialize for Bounds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        bounds_json(&self.checked, &self.study).serialize(serializer)
    }
}
