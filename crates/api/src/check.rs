//! All that is wrong with a program and its data.

use datalogo_engine::{Budget, Scrutiny};

use crate::{Diagnostic, Error, Program};

impl Program {
    /// The diagnostics of `datalogo check`: of the text, of the tables, and of what the recursions do on them.
    ///
    /// They are in the order of the text, at the levels that datalogo.toml sets.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Error> {
        let found = self.findings(None)?.into_iter().map(|(_, diagnostic)| diagnostic);
        Ok(self.located(&self.sources.merge(found)))
    }

    /// Each diagnostic, after the steps that it tells of: 0 unless it is a `max-bound`. `max_bound` is that of the flag.
    #[doc(hidden)]
    pub fn findings(&self, max_bound: Option<u64>) -> Result<Vec<(u64, datalogo_analysis::Diagnostic)>, Error> {
        let (config, flag) = (&self.config, max_bound.map(|_| "--max-bound"));
        let max_bound = max_bound.or(config.max_bound());
        let scrutiny = if max_bound.is_some() { Scrutiny::All } else { Scrutiny::Unproven };
        self.work(|loaded| {
            let study = loaded.study(scrutiny, &Budget::default(), self.handle.control());
            let overruns = max_bound.into_iter().flat_map(|max_steps| loaded.overruns(max_steps, flag, &study));
            let overruns = overruns.filter_map(|(steps, diagnostic)| {
                Some((steps.unwrap_or(u64::MAX), config.with_levels(&[diagnostic]).first()?.clone()))
            });
            let others = config.with_levels(&study.diagnostics).into_owned();
            Ok(others.into_iter().map(|it| (0, it)).chain(overruns).collect())
        })
    }
}
