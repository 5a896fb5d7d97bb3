//! How much memory work may count on. An allocation past the process's cap would abort it, so budgets stay below that.

/// The stack that a thread needs to run anything here: joins and look-ups of unknown keys recurse, within limits.
pub const STACK_BYTES: usize = 256 << 20;
const LEAST_STACK_BYTES: usize = 16 << 20;
/// A stack counts against a cap even where it is never touched, and the server has over a dozen.
const STACKS_PER_CAP: usize = 32;

const MEMORY_BYTES: usize = 2 << 30;
const LEAST_MEMORY_BYTES: usize = 8 << 20;
/// What the code and the allocator's arenas take of a cap before any work is done.
const OVERHEAD_BYTES: usize = 192 << 20;
/// A budget counts tuples and values, but not the copy that a growing table makes, nor the stacks.
const BUDGETS_PER_CAP: usize = 4;

/// The stack to give a thread: [`STACK_BYTES`], or less where the process's memory is capped.
pub fn stack_bytes() -> usize {
    (cap() / STACKS_PER_CAP).clamp(LEAST_STACK_BYTES, STACK_BYTES)
}

/// The memory of the default budget.
pub(crate) fn memory_bytes() -> usize {
    (cap().saturating_sub(OVERHEAD_BYTES) / BUDGETS_PER_CAP).clamp(LEAST_MEMORY_BYTES, MEMORY_BYTES)
}

/// The lesser of `ulimit -v` and `ulimit -d`.
#[cfg(target_os = "linux")]
fn cap() -> usize {
    use rustix::process::{Resource, getrlimit};
    let caps = [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current);
    caps.min().and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
}

/// With 32 bits, as in a browser, this is a cap indeed.
#[cfg(not(target_os = "linux"))]
fn cap() -> usize {
    usize::MAX
}
