//! How much memory the reading of a table may take.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::Fault;
use crate::fault::OUT_OF_MEMORY;

/// A few samples of the records are held at once, so each gets only a share of the room.
const SAMPLES_AT_ONCE: usize = 4;

/// The bytes that are free beside the table's text.
///
/// A search ahead takes any error for the end of the table. So the room remembers that it ran out, and whatever was
/// concluded after that is thrown away.
#[derive(Debug)]
pub(crate) struct Room {
    bytes: usize,
    ran_out: AtomicBool,
}

impl Room {
    pub(crate) fn new(bytes: usize) -> Self {
        Self { bytes, ran_out: AtomicBool::new(false) }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn ran_out(&self) -> bool {
        self.ran_out.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn fits(&self, bytes: usize) -> Result<(), Fault> {
        if bytes <= self.bytes { Ok(()) } else { Err(self.run_out()) }
    }

    /// For the bytes of one record, or of a sample of them.
    #[inline]
    pub(crate) fn fits_sample(&self, bytes: usize) -> Result<(), Fault> {
        self.fits(bytes.saturating_mul(SAMPLES_AT_ONCE))
    }

    #[cold]
    fn run_out(&self) -> Fault {
        self.ran_out.store(true, Ordering::Relaxed);
        Fault::new(OUT_OF_MEMORY)
    }
}
