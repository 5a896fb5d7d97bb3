//! Exact numbers and the value spaces of datalog°.
//!
//! A space states its [`Laws`] once. The checks and the engines ask for those, never for its name.

mod decimal;
mod event;
mod float;
mod key;
mod number;
pub mod own;
mod space;
mod spaces;
mod value;
mod values;

pub use decimal::Decimal;
pub use event::{Event, MAX_EVENTS};
pub use key::{Key, MAX_KEY_DEPTH, MAX_KEY_SIZE, Oversize};
pub use number::{MAX_LITERAL_DIGITS, Number, NumberError, Rounding, TooManyDigits};
pub use space::{Growth, Laws, Literal, Negation, NumericOrder, Pops, Refusal, Space, Stability, WordOps};
pub use spaces::{SPACE_NAMES, SpaceArgument};
pub use value::Value;
pub use values::{Boxed, Operation, Values, positions};
