//! The folder that paths in a report for a code host start from.

use std::env;
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::normalize;

pub(super) struct Root(Arc<Path>);

impl Root {
    /// The checkout, in a GitHub workflow's step that runs inside it. Otherwise the current folder.
    pub(super) fn find() -> Self {
        let current = normalize(Path::new("."));
        let checkout = env::var_os("GITHUB_WORKSPACE").map(|folder| normalize(Path::new(&folder)));
        Self(checkout.filter(|checkout| current.starts_with(checkout)).unwrap_or(current))
    }

    /// A path outside the root stays absolute.
    pub(super) fn shorten<'p>(&self, path: &'p Path) -> &'p Path {
        path.strip_prefix(&self.0).unwrap_or(path)
    }
}
