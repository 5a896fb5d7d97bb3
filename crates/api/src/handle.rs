//! Stops work from another thread, and hears how far it is.

use std::fmt;

use datalogo_engine::{Control, Progress};

/// Cancels the work of the programs that [have it](crate::Program::with_handle), and reports their progress.
///
/// Cancelling a clone cancels the original too.
#[derive(Clone, Default)]
pub struct Handle(Control);

impl Handle {
    /// A handle that is not cancelled, and has no listener.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tells `listener` how far an evaluation is. It is called very often, on any thread, so it must be quick.
    pub fn with_progress(self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self(self.0.with_progress(listener))
    }

    /// Ends running and later work with [`Error::Cancelled`](crate::Error::Cancelled).
    ///
    /// An evaluation stops at once. Tables that are being read are first read to their end.
    pub fn cancel(&self) {
        self.0.stop();
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_stopped()
    }

    #[doc(hidden)]
    pub fn control(&self) -> &Control {
        &self.0
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").field("is_cancelled", &self.is_cancelled()).finish()
    }
}
