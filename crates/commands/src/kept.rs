//! What outlives a revision: results that the next one can take over.

use std::sync::{Arc, Mutex, PoisonError};

use datalogo_analysis::Loaded;
use datalogo_engine::{Budget, Cache, Control, Engine, Limit, Request, is_kept};

/// A document's revisions hand it on, so it goes with the last of them.
#[derive(Default)]
pub(crate) struct Kept {
    pub(crate) cache: Cache,
    /// A relation that the naive engine last gave up on, and why.
    too_heavy: Mutex<Option<(Arc<str>, Limit)>>,
}

impl Kept {
    pub(crate) fn note_too_heavy(&self, relation: Arc<str>, limit: Limit) {
        *self.too_heavy.lock().unwrap_or_else(PoisonError::into_inner) = Some((relation, limit));
    }

    /// The limit that the naive engine would meet again, on a stratum that `auto` has finished and no edit has reached.
    pub(crate) fn known_takeover(&self, loaded: &Loaded, budget: &Budget, control: &Control) -> Option<Limit> {
        let (relation, limit) = self.too_heavy.lock().unwrap_or_else(PoisonError::into_inner).clone()?;
        let is_derived = loaded.is_usable(&relation) && loaded.checked.relation(&relation)?.signature.derived;
        let request = Request {
            engine: Engine::Auto,
            budget: budget.clone(),
            relations: Some(vec![relation]),
            ..Request::default()
        };
        (is_derived && is_kept(&loaded.program, &request, control)).then_some(limit)
    }
}
