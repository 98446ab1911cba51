//! What the threads of one run share.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use atomic_float::AtomicF32;

use crate::instance::HeeltoeParams;

/// The wrapper makes its plugin with no arguments, so this is global.
static STAGE: OnceLock<Stage> = OnceLock::new();

pub struct Stage {
    pub params: Arc<HeeltoeParams>,
    /// Whether the sound goes through the wrapper.
    pub on_jack: bool,
    pub has_window: bool,
    blocks: AtomicU32,
    delay_ms: AtomicF32,
}

impl Stage {
    /// Succeeds once.
    pub fn set(params: Arc<HeeltoeParams>, on_jack: bool, has_window: bool) -> Option<&'static Self> {
        STAGE.set(Self { params, on_jack, has_window, blocks: 0.into(), delay_ms: f32::NAN.into() }).ok()?;
        Self::get()
    }

    pub fn get() -> Option<&'static Self> {
        STAGE.get()
    }

    /// Blocks played. Wraps around.
    pub fn blocks(&self) -> u32 {
        self.blocks.load(Relaxed)
    }

    pub fn count_block(&self) {
        self.blocks.fetch_add(1, Relaxed);
    }

    /// From the input's socket to the output's, once it is known.
    pub fn delay_ms(&self) -> Option<f32> {
        Some(self.delay_ms.load(Relaxed)).filter(|delay| delay.is_finite())
    }

    pub fn set_delay_ms(&self, delay_ms: f32) {
        self.delay_ms.store(delay_ms, Relaxed);
    }
}
