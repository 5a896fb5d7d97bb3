//! What an evaluation may spend, and how it is stopped.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use datalogo_platform as platform;
use datalogo_pops::own::Field;
use datalogo_pops::{Key, Operation, Oversize, Refusal, Value};
use datalogo_program::Excess;

use crate::cache::Cache;
use crate::machine;

/// What a stratum that is not known to converge gets, where the budget names nothing.
pub const UNPROVEN_STEPS: u64 = 10_000;
pub(crate) const UNPROVEN_TIME: Duration = Duration::from_secs(20);
/// Keys that double at each step would fill the memory long before the steps run out.
const ROWS_OF_ENDLESS_KEYS: u64 = 1_000_000;

/// How many operations pass between two looks at the clock and the stop flag.
const CHECK_EVERY: u64 = 8192;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Budget {
    /// For each stratum.
    pub steps: Option<u64>,
    pub time: Option<Duration>,
    /// Bytes of tuples and values.
    pub memory: usize,
    /// Of one number.
    pub digits: u64,
    /// Members of one set value.
    pub set_size: usize,
}

impl Budget {
    /// Whether a recursion whose keys may never end can go on from so many rows. A limit that the user set replaces this one.
    pub(crate) fn allows_endless(&self, rows: u64) -> Result<(), Limit> {
        let is_allowed = rows <= ROWS_OF_ENDLESS_KEYS || self.steps.is_some() || self.time.is_some();
        if is_allowed { Ok(()) } else { Err(Limit::Rows(ROWS_OF_ENDLESS_KEYS)) }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps: None, time: None, memory: machine::memory_bytes(), digits: 100_000, set_size: 10_000 }
    }
}

/// Why work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps(u64),
    Time(Duration),
    Memory(usize),
    /// Of a recursion whose keys may never end.
    Rows(u64),
    Digits(u64),
    SetSize(usize),
    Range(u64),
    /// The product of the lengths of ranges that are listed one inside another.
    NestedRanges(u64),
    /// The operations that a prediction may take.
    Work,
    /// A rule or a chain of look-ups too deep to follow.
    Complexity,
    Stopped,
    /// The uncertain facts in `prob`.
    Events(usize),
    /// The steps of one operation on decision diagrams.
    Diagram(u64),
    /// The steps of all such operations.
    Diagrams(u64),
    /// Of a space that the program defines.
    Refused(Operation, Refusal),
    /// Under `numbers float.`
    Overflow,
    /// Of a tuple or a list.
    Key(Oversize),
    /// One of the limits of functions.
    Function(Excess),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(1) => write!(f, "the limit of 1 step was reached"),
            Self::Steps(steps) => write!(f, "the limit of {steps} steps was reached"),
            Self::Time(time) => write!(f, "the time limit of {} s was reached", time.as_secs_f64()),
            Self::Memory(bytes) => write!(f, "the memory limit of {} MB was reached", bytes >> 20),
            Self::Rows(rows) => write!(f, "its keys kept growing past the limit of {rows} tuples"),
            Self::Digits(digits) => write!(f, "a number grew past the limit of {digits} digits"),
            Self::SetSize(size) => write!(f, "a set grew past the limit of {size} members"),
            Self::Range(length) => write!(f, "a range holds more than the limit of {length} numbers"),
            Self::NestedRanges(most) => write!(f, "nested ranges hold more than the limit of {most} combinations"),
            Self::Function(excess) => excess.fmt(f),
            Self::Work => write!(f, "it is too large for the analysis's budget"),
            Self::Complexity => write!(f, "a rule is past the limit of what can be planned or followed"),
            Self::Events(most) => write!(f, "`prob` has more than the limit of {most} uncertain facts"),
            Self::Diagram(most) => write!(f, "one operation on exact probabilities passed the limit of {most} steps"),
            Self::Diagrams(most) => write!(f, "the work on exact probabilities passed the limit of {most} steps"),
            Self::Refused(operation, refusal) => {
                let outcome = if *refusal == Refusal::NoAnswer { "no answer" } else { "too large an answer" };
                write!(f, "a space's own `{}` had {outcome} for two of its values", Field::from(*operation).name())
            }
            Self::Stopped => write!(f, "it was cancelled"),
            Self::Overflow => write!(f, "a value overflowed the limit of a double, which is about 1.8e308"),
            Self::Key(limit) => write!(f, "a key grew past {limit}"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    /// A relation of the stratum at work.
    pub relation: &'a str,
    /// Counted from 1, of `strata`.
    pub stratum: usize,
    pub strata: usize,
    /// 0 from an engine that has no steps.
    pub step: u64,
    pub rows: u64,
}

type Listener = dyn Fn(Progress<'_>) + Send + Sync;

/// A handle on running work, to stop it from another thread and to hear how far it is. It may bring a [`Cache`].
#[derive(Clone, Default)]
pub struct Control {
    stopped: Arc<AtomicBool>,
    listener: Option<Arc<Listener>>,
    cache: Option<Cache>,
}

impl Control {
    /// `listener` is called very often, on any thread.
    pub fn with_progress(self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Work then takes from the cache what it can, and leaves there what it finishes, even if it is stopped later.
    pub fn with_cache(self, cache: &Cache) -> Self {
        Self { cache: Some(cache.clone()), ..self }
    }

    pub(crate) fn cache(&self) -> Option<&Cache> {
        self.cache.as_ref()
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub(crate) fn report(&self, progress: Progress<'_>) {
        self.listener.iter().for_each(|listener| listener(progress));
    }
}

/// Keeps the work of all threads within a budget.
///
/// Threads may lose each other's counts of operations. That does no harm, as limited work is never shared.
pub(crate) struct Meter {
    pub(crate) budget: Budget,
    pub(crate) control: Control,
    has_threads: bool,
    clock: Mutex<Clock>,
    work_left: AtomicU64,
    until_check: AtomicU64,
    held_bytes: AtomicUsize,
    shortages: Mutex<Shortages>,
}

/// How often work was refused. Some attempts get over that, and may then end otherwise than they would have.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shortages {
    /// A stop counts too.
    pub(crate) of_time: u64,
    pub(crate) of_memory: u64,
    pub(crate) of_work: u64,
}

struct Clock {
    /// When the time is up by the platform's clock, and how long was allowed.
    deadline: Option<(Duration, Duration)>,
    /// What it means to run out of operations.
    out_of_work: Limit,
}

/// A panic on one thread ends the whole evaluation, so a poisoned lock has nothing to protect.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Meter {
    pub(crate) fn new(budget: &Budget, control: &Control) -> Self {
        let meter = Self {
            budget: budget.clone(),
            control: control.clone(),
            has_threads: platform::current().has_threads(),
            clock: Mutex::new(Clock { deadline: None, out_of_work: Limit::Work }),
            work_left: AtomicU64::new(u64::MAX),
            until_check: AtomicU64::new(0),
            held_bytes: AtomicUsize::new(0),
            shortages: Mutex::default(),
        };
        meter.allow_time(budget.time);
        meter
    }

    pub(crate) fn allow_time(&self, time: Option<Duration>) {
        lock(&self.clock).deadline = time.and_then(|time| Some((platform::current().now().checked_add(time)?, time)));
    }

    /// Allows so many operations after the deadline. To run out of those is to run out of time.
    pub(crate) fn allow_overtime(&self, operations: u64) {
        let mut clock = lock(&self.clock);
        clock.out_of_work = clock.deadline.take().map_or(Limit::Work, |(_, time)| Limit::Time(time));
        self.allow_work(operations);
    }

    /// The operations that are left. Unlike time, a limit on them gives every machine the same answer.
    pub(crate) fn work_left(&self) -> u64 {
        self.work_left.load(Relaxed)
    }

    pub(crate) fn is_work_limited(&self) -> bool {
        self.work_left() <= u64::MAX / 2
    }

    /// Whether threads may share the work. Shares of a limit on it would make the outcome depend on them.
    pub(crate) fn is_divisible(&self) -> bool {
        self.has_threads && !self.is_work_limited()
    }

    pub(crate) fn allow_work(&self, operations: u64) {
        self.work_left.store(operations, Relaxed);
    }

    #[inline]
    pub(crate) fn spend(&self, operations: u64) -> Result<(), Limit> {
        match self.until_check.load(Relaxed).checked_sub(operations) {
            Some(left) => self.until_check.store(left, Relaxed),
            None => self.check(operations).map_err(|limit| self.short_of(limit))?,
        }
        Ok(())
    }

    #[cold]
    fn check(&self, operations: u64) -> Result<(), Limit> {
        if self.control.is_stopped() {
            return Err(Limit::Stopped);
        }
        let clock = lock(&self.clock);
        if let Some((_, time)) = clock.deadline.filter(|(deadline, _)| platform::current().now() >= *deadline) {
            return Err(Limit::Time(time));
        }
        self.allow_work(self.work_left().checked_sub(operations.saturating_add(CHECK_EVERY)).ok_or(clock.out_of_work)?);
        self.until_check.store(CHECK_EVERY, Relaxed);
        Ok(())
    }

    #[cold]
    fn short_of(&self, limit: Limit) -> Limit {
        let mut shortages = lock(&self.shortages);
        match limit {
            Limit::Memory(_) => shortages.of_memory += 1,
            Limit::Work => shortages.of_work += 1,
            _ => shortages.of_time += 1,
        }
        limit
    }

    pub(crate) fn shortages(&self) -> Shortages {
        *lock(&self.shortages)
    }

    pub(crate) fn held(&self) -> usize {
        self.held_bytes.load(Relaxed)
    }

    /// Whether so many bytes fit beside those held.
    pub(crate) fn fits(&self, bytes: usize) -> Result<(), Limit> {
        let memory = self.budget.memory;
        if self.held().saturating_add(bytes) > memory { Err(self.short_of(Limit::Memory(memory))) } else { Ok(()) }
    }

    /// Counts bytes that stay until the end.
    pub(crate) fn hold(&self, bytes: usize) -> Result<(), Limit> {
        self.fits(bytes)?;
        self.held_bytes.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Passes a computed value if it is not too large, and charges for its size.
    #[inline]
    pub(crate) fn admit(&self, value: Value) -> Result<Value, Limit> {
        let bytes = value.heap_bytes();
        if bytes == 0 && value.as_number().is_none_or(|number| number.scale() < 64) {
            return Ok(value);
        }
        let digits = value.digits();
        self.spend(bytes as u64 / 64 + digits / 16 + (digits / 256).pow(2))?;
        if digits > self.budget.digits {
            Err(Limit::Digits(self.budget.digits))
        } else if value.set_size() > self.budget.set_size {
            Err(Limit::SetSize(self.budget.set_size))
        } else {
            Ok(value)
        }
    }

    /// Passes a computed key if it is not too large, and charges for its size.
    pub(crate) fn admit_key(&self, key: Key) -> Result<Key, Limit> {
        self.spend(key.size().map_err(Limit::Key)? as u64 / 4).map(|()| key)
    }

    /// Refuses to pair two sets whose pairs could not be made in a moment.
    #[inline]
    pub(crate) fn admit_pairs(&self, a: &Value, b: &Value) -> Result<(), Limit> {
        let pairs = a.set_size().saturating_mul(b.set_size());
        if pairs > self.budget.set_size.saturating_mul(100) {
            return Err(Limit::SetSize(self.budget.set_size));
        }
        self.spend(pairs as u64)
    }
}
