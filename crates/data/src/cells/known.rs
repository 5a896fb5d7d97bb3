//! The values that earlier cells have been made into. A column repeats itself, and it is slow to make a value.

use datalogo_pops::Value;

use crate::cells::plain::Plain;

/// Few enough to stay in the processor's cache.
const MAX_SLOTS: usize = 4096;

/// The values that a space has made of numbers. Each number has one slot, and takes it from whichever had it before.
pub(crate) struct KnownValues {
    slots: Vec<Option<(Plain, Value)>>,
}

impl KnownValues {
    /// For at most so many cells.
    pub(crate) fn new(cells: usize) -> Self {
        Self { slots: vec![None; cells.min(MAX_SLOTS).next_power_of_two()] }
    }

    #[inline]
    pub(crate) fn get(&self, number: Plain) -> Option<&Value> {
        let (known, value) = self.slots[self.slot(number)].as_ref()?;
        (*known == number).then_some(value)
    }

    pub(crate) fn insert(&mut self, number: Plain, value: Value) {
        let slot = self.slot(number);
        self.slots[slot] = Some((number, value));
    }

    /// Neighbouring numbers get neighbouring slots, so a range of them never collides.
    #[inline]
    fn slot(&self, number: Plain) -> usize {
        number.digits as usize & (self.slots.len() - 1)
    }
}
