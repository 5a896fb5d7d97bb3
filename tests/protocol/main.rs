//! Starts `datalogo lsp` and talks to it as an editor does.

mod abilities;
mod actions;
mod as_you_type;
mod batches;
mod client;
mod completion;
mod config;
mod data_files;
mod diagnostics;
mod drawing;
mod evaluate;
mod everywhere;
mod expects;
mod formatting;
mod hover;
mod kept;
mod lifecycle;
#[cfg(target_os = "linux")]
mod limits;
mod live;
mod log;
#[cfg(target_os = "linux")]
mod memory;
mod names;
mod navigation;
mod panel;
mod plain_text;
mod positions;
mod save;
mod takeover;
// On Windows, a fault in the guard would have these tests contact a host.
#[cfg(unix)]
mod trust;
mod unrefreshed;
mod variants;
mod why;

const ROADS: &str = "pops trop.
Road(a, b) = 1. Road(b, a) = 2. Road(b, c) = 3. Road(c, d) = 4. Road(a, c) = 5.
Dist(X) :- [X = a] + sum Z { Dist(Z) * Road(Z, X) }.
?- Dist(d).
expect Dist(d) = 8.
";

/// It converges, after far longer than any test lasts.
const SLOW: &str = "Count(0).\nCount(I + 1) :- Count(I), I < 100000000.\n";
