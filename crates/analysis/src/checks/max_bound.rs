//! `max-bound`: a recursion that cannot be promised within the steps that the user allows.

use crate::print::quoted;
use crate::{Code, Diagnostic, Loaded, Outlook, StratumInfo, Study, ThisData, counted};

impl Loaded {
    /// The errors of [`Self::overruns`], for a limit from datalogo.toml.
    pub fn recursions_beyond(&self, max_steps: u64, study: &Study) -> Vec<Diagnostic> {
        self.overruns(max_steps, None, study).into_iter().map(|(_, diagnostic)| diagnostic).collect()
    }

    /// The bound, if there is one, and an error for each recursion that may take more than `max_steps` on this data.
    /// `flag` is the one that set the limit, if datalogo.toml did not. The study must be of `Scrutiny::All`. A stratum
    /// that an error touches has no bound to judge, and is left out.
    pub fn overruns(&self, max_steps: u64, flag: Option<&str>, study: &Study) -> Vec<(Option<u64>, Diagnostic)> {
        let strata = self.strata.iter().map(|&index| (&self.checked.strata[index], &study.strata[index]));
        strata
            .filter(|(info, here)| info.stratum.recursive && here.steps.is_none_or(|steps| steps > max_steps))
            .map(|(info, here)| (here.steps, report(self, info, here, max_steps, flag)))
            .collect()
    }
}

fn report(loaded: &Loaded, info: &StratumInfo, here: &ThisData, max_steps: u64, flag: Option<&str>) -> Diagnostic {
    let checked = &loaded.checked;
    let first = &checked.relations[info.members[0]];
    let span = info.recursion.clone().unwrap_or_else(|| checked.span(first.rules[0]));
    let (label, help) = match (here.steps, here.outlook) {
        (Some(steps), _) => {
            let setting = match flag {
                Some(flag) => format!("`{flag} {steps}`"),
                None => format!("`max-bound = {steps}` under `[budgets]` in datalogo.toml"),
            };
            (format!("it may take {}", counted(steps, "step")), Some(format!("{setting} would allow it")))
        }
        (None, Outlook::Diverges) => ("it diverges".into(), None),
        (None, _) => ("no bound is known".into(), None),
    };
    let mut notes = vec![here.as_note()];
    let root = &checked.root().path;
    if let Some(name) = root.file_name().filter(|_| *root != span.path) {
        notes.push(format!("the data is that of `{}`, which imports this file", name.display()));
    }
    let name = quoted(&first.signature.name);
    let title = format!("{name} cannot be promised to converge within {}", counted(max_steps, "step"));
    Diagnostic { label, notes, help, ..Diagnostic::new(Code::MaxBound, span, title) }
}
