//! What evaluations have worked out, kept for those of the same program's later versions.

mod compact;
mod recipe;

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, RwLock};

use datalogo_program::{Keys, Program};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::recipe::{Manner, Recipe, Stamp, Task};
use crate::budget::{Budget, lock};
use crate::run::Request;
use crate::store::Remarks;
use crate::table::Table;

/// How many results of one task on the same inputs are kept: each engine gives its own.
const MANNERS_KEPT: usize = 4;
/// For how many versions with errors a result waits for its text to come back.
const VERSIONS_OF_GRACE: u64 = 200;

/// All the tables of a cache share one. A result takes it as it is, and the next new key then copies it.
pub(crate) type Dictionary = Arc<RwLock<Arc<Keys>>>;

/// Finished strata, input tables, answers and bounds, each under all that it was worked out from.
///
/// Work finds it through [`Control::with_cache`](crate::Control::with_cache). Clones share it, and may work at once.
#[derive(Clone, Default)]
pub struct Cache(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    keys: Dictionary,
    /// The size of the dictionary when it was last searched for keys that no table has.
    searched_bytes: usize,
    /// The most that the entries have taken since they last fell to half.
    kept_bytes: usize,
    /// By the fingerprint of their task, the oldest first.
    entries: FxHashMap<u64, Vec<Entry>>,
    last_stamp: Stamp,
    version: u64,
}

struct Entry {
    recipe: Recipe,
    stamp: Stamp,
    product: Product,
    /// The last version of the program that had a use for it.
    version: u64,
}

#[derive(Clone)]
pub(crate) struct Product {
    pub(crate) tables: Vec<Arc<Table>>,
    /// Whatever else the task gives. It holds no ids of keys.
    pub(crate) summary: Arc<dyn Any + Send + Sync>,
    pub(crate) remarks: Arc<Remarks>,
    pub(crate) bytes: usize,
    /// That it was made in.
    pub(crate) budget: Budget,
    /// Whether some attempt ran out of memory, so that more of it might give another result.
    pub(crate) was_cramped: bool,
}

impl Product {
    /// A finished result serves a smaller budget, too. A larger one might get further with an attempt that was given up.
    fn serves(&self, budget: &Budget) -> bool {
        let own = &self.budget;
        budget.digits <= own.digits
            && budget.set_size <= own.set_size
            && (!self.was_cramped || budget.memory <= own.memory)
    }
}

impl Cache {
    /// Drops what a new version of the program, with the request's queries and conditions, has no use for.
    ///
    /// A version with errors is only a part of what its author means, so what it lacks is kept for a while.
    pub fn revise(&self, program: &Program, request: &Request, has_errors: bool) {
        let (tasks, state) = (Task::all(program, request), &mut *lock(&self.0));
        state.version += 1;
        let version = state.version;
        let mut entries =
            Vec::from_iter(state.entries.iter_mut().flat_map(|(hash, all)| all.iter_mut().map(move |it| (hash, it))));
        // Inputs are older than what is made of them.
        entries.sort_unstable_by_key(|(_, entry)| entry.stamp);
        let mut current = FxHashSet::default();
        for (hash, entry) in entries {
            if entry.recipe.inputs.iter().all(|input| current.contains(input))
                && let Some(task) = tasks.get(hash).into_iter().flatten().find(|it| **it == entry.recipe.task)
            {
                // An equal copy would be slow to compare, and would keep the old facts alive.
                (entry.recipe.task, entry.version) = (task.clone(), version);
                current.insert(entry.stamp);
            }
        }
        state.entries.retain(|_, entries| {
            // The text is likeliest to come back to what it was before the first error, or before the latest.
            let lapsed =
                || entries.iter().map(|it| it.version).filter(|&it| it < version && version - it <= VERSIONS_OF_GRACE);
            let spared = if has_errors { [lapsed().min(), lapsed().max()] } else { [None; 2] };
            entries.retain(|entry| entry.version == version || spared.contains(&Some(entry.version)));
            !entries.is_empty()
        });
        state.compact();
    }

    /// About how much memory it keeps alive.
    pub fn bytes(&self) -> usize {
        let state = lock(&self.0);
        state.entries.values().flatten().map(|it| it.product.bytes).sum::<usize>() + state.dictionary().bytes()
    }

    pub(crate) fn dictionary(&self) -> Dictionary {
        lock(&self.0).keys.clone()
    }

    /// Work that began before the keys were renumbered finds nothing, and keeps nothing.
    pub(crate) fn get(&self, keys: &Dictionary, recipe: &Recipe, budget: &Budget) -> Option<(Stamp, Product)> {
        let state = lock(&self.0);
        Arc::ptr_eq(keys, &state.keys).then(|| state.get(recipe, budget))?
    }

    /// Gives the product that is kept. If other work was faster, that is its own, so that both go on from one stamp.
    pub(crate) fn keep(&self, keys: &Dictionary, recipe: Recipe, product: Product) -> Option<(Stamp, Product)> {
        let state = &mut *lock(&self.0);
        if !Arc::ptr_eq(keys, &state.keys) {
            return None;
        } else if let Some(known) = state.get(&recipe, &product.budget) {
            return Some(known);
        }
        state.last_stamp += 1;
        let entries = state.entries.entry(recipe.task.fingerprint()).or_default();
        let is_rival = |it: &Entry| it.recipe.inputs == recipe.inputs && it.recipe.task == recipe.task;
        let rivals = Vec::from_iter((0..entries.len()).filter(|&index| is_rival(&entries[index])));
        if rivals.len() >= MANNERS_KEPT {
            entries.remove(rivals[0]);
        }
        entries.push(Entry { recipe, stamp: state.last_stamp, product: product.clone(), version: state.version });
        Some((state.last_stamp, product))
    }
}

impl State {
    fn get(&self, recipe: &Recipe, budget: &Budget) -> Option<(Stamp, Product)> {
        let fits = |it: &&Entry| it.recipe == *recipe && it.product.serves(budget);
        let entry = self.entries.get(&recipe.task.fingerprint())?.iter().find(fits)?;
        Some((entry.stamp, entry.product.clone()))
    }

    fn dictionary(&self) -> Arc<Keys> {
        self.keys.read().unwrap_or_else(std::sync::PoisonError::into_inner).clone()
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}
