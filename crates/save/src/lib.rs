//! The one crate that writes files. It replaces each all at once, and tells which a program needs left alone.

mod draft;
mod identity;
mod reserved;

pub use draft::Draft;
pub use identity::Identity;
pub use reserved::Reserved;
