//! The LV2 plugin: a thin adapter between a host and the [`Processor`](crate::Processor), with no window.
//! What this module exports serves the bundler and the tests, and is not promised.

mod entry;
mod instance;
mod midi;
mod ports;
mod turtle;

pub use turtle::describe;
