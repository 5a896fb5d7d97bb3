//! Takes tuples and lists apart. Building one is like any other arithmetic on keys.

use datalogo_pops::{Key, positions};
use datalogo_program::{KeyId, Shape, Term};

use super::{BATCH_ROWS, Batch, Emit, Executor, Flow, NO_KEY};
use crate::budget::Limit;
use crate::form::Slot;

impl Executor<'_, '_> {
    /// Binds `parts` to those of the key in `slot`, or compares them where they are bound. Gives the rows that match.
    pub(super) fn split(
        self,
        slot: Slot,
        shape: Shape,
        parts: &[Slot],
        live: &[Slot],
        batch: &mut Batch,
    ) -> Result<Vec<u32>, Limit> {
        let wholes: Vec<Key> = {
            let keys = self.store.keys();
            batch.column(slot).iter().map(|&id| keys.key(KeyId(id))).collect()
        };
        let mut rows = positions(wholes.iter().map(|whole| shape.fits(whole, parts.len())));
        // Bound parts go first, so that a row that fails adds no key to the store.
        let (known, unknown): (Vec<usize>, Vec<usize>) = (0..parts.len()).partition(|&index| batch.has(parts[index]));
        for index in known.into_iter().chain(unknown) {
            let (slot, part) = (parts[index], |row: u32| shape.part(&wholes[row as usize], index, parts.len()));
            let is_repeated = || parts[index + 1..].contains(&slot);
            if !batch.has(slot) && !live.contains(&slot) && !is_repeated() {
                continue;
            }
            self.store.meter.spend(rows.iter().map(|&row| 1 + wholes[row as usize].parts().len() as u64 / 4).sum())?;
            if batch.has(slot) {
                let keys = self.store.keys();
                rows.retain(|&row| *part(row) == keys.key(KeyId(batch.column(slot)[row as usize])));
                continue;
            }
            let mut column = vec![NO_KEY; batch.len];
            for &row in &rows {
                column[row as usize] = self.store.intern(&part(row)).0;
                self.store.fits(0)?;
            }
            batch.set(slot, column);
        }
        Ok(rows)
    }

    pub(super) fn in_list(self, member: &Term, list: &Term, batch: &Batch) -> Result<Vec<bool>, Limit> {
        self.each_row(batch, 0..batch.len as u32, |row| {
            Ok(row.key(member)?.zip(row.list(list)?).is_some_and(|(member, list)| list.contains(&member)))
        })
    }

    /// Gives each row of the batch a row for each distinct member of its list.
    pub(super) fn list_members(self, slot: Slot, list: &Term, live: &[Slot], batch: &Batch, emit: Emit<'_>) -> Flow {
        let (mut parents, mut keys) = (Vec::new(), Vec::new());
        for parent in 0..batch.len as u32 {
            let members = self.each_row(batch, [parent], |row| row.list(list))?.pop().flatten().unwrap_or_default();
            let mut ids: Vec<u32> = members.iter().map(|member| self.store.intern(member).0).collect();
            ids.sort_unstable();
            ids.dedup();
            keys.append(&mut ids);
            parents.resize(keys.len(), parent);
            if keys.len() >= BATCH_ROWS || parent as usize + 1 == batch.len {
                self.store.fits(0)?;
                batch.spread(&std::mem::take(&mut parents), &[slot], &[&std::mem::take(&mut keys)], live, emit)?;
            }
        }
        Ok(())
    }
}
