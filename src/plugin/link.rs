//! What passes between a host and the plugin that the framework does not carry. Each format's own entry point
//! stands in front of the framework's, and talks to the plugin through this.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF32;

use crate::control::Moves;
use crate::instance::HeeltoeParams;
use crate::parameters::Parameter;

const NEVER: u32 = u32::MAX;

thread_local! {
    /// The framework makes the plugin with `Default`, which takes no argument.
    static HANDED_OVER: Cell<Option<Arc<Link>>> = const { Cell::new(None) };
}

/// The host's last word on one parameter.
struct Lane {
    /// The block in which a repeat would still be part of a stream.
    streams_until: AtomicU64,
    position: AtomicF32,
    was_echo: AtomicBool,
    /// The frame at which the host takes it back from MIDI.
    retaken_at: AtomicU32,
    moved_in_bounce: AtomicBool,
}

pub struct Link {
    pub params: Arc<HeeltoeParams>,
    lanes: [Lane; Parameter::COUNT],
    offline: AtomicBool,
    mode_changed: AtomicBool,
    /// No audio has played since the last reset.
    fresh: AtomicBool,
    block: AtomicU64,
    /// How far into the host's block the plugin is. The framework splits a block at each value.
    frame: AtomicU32,
    /// A message's three bytes, or 0.
    deferred: AtomicU32,
    /// Never touched by the audio thread.
    mark_changed: Mutex<Option<Box<dyn Fn() + Send>>>,
}

impl Link {
    pub fn new(params: Arc<HeeltoeParams>) -> Arc<Self> {
        let lane = |_| Lane {
            streams_until: 0.into(),
            position: 0.0.into(),
            was_echo: false.into(),
            retaken_at: NEVER.into(),
            moved_in_bounce: false.into(),
        };
        Arc::new(Self {
            params,
            lanes: Parameter::ALL.map(lane),
            offline: false.into(),
            mode_changed: false.into(),
            fresh: true.into(),
            block: 1.into(),
            frame: 0.into(),
            deferred: 0.into(),
            mark_changed: Mutex::default(),
        })
    }

    /// Links to the plugin that the framework makes within `wrap`.
    pub fn around<W>(wrap: impl FnOnce() -> W) -> (Arc<Self>, W) {
        let link = Self::new(Arc::default());
        HANDED_OVER.set(Some(link.clone()));
        (link, wrap())
    }

    pub fn for_new_plugin() -> Arc<Self> {
        HANDED_OVER.take().unwrap_or_else(|| Self::new(Arc::default()))
    }

    pub fn is_offline(&self) -> bool {
        self.offline.load(Relaxed)
    }
}

/// The host's side.
impl Link {
    pub fn set_offline(&self, offline: bool) {
        if self.offline.swap(offline, Relaxed) != offline {
            self.start_afresh();
            self.mode_changed.store(true, Relaxed);
        }
    }

    pub fn set_change_marker(&self, mark: Option<Box<dyn Fn() + Send>>) {
        *self.mark_changed.lock().unwrap_or_else(PoisonError::into_inner) = mark;
    }

    /// Comes before each block, and each flush of values.
    pub fn begin_block(&self) {
        self.block.fetch_add(1, Relaxed);
        self.frame.store(0, Relaxed);
        for parameter in Parameter::ALL {
            if (1..NEVER).contains(&self.lane(parameter).retaken_at.load(Relaxed)) {
                self.retake_at(parameter, 0);
            }
        }
    }

    /// Hears a value from the host, and returns whether the framework should get it.
    ///
    /// The framework notices only a value that differs from the parameter's own. But once the host's slider has
    /// followed MIDI away, putting it back is a move too, unless the host just sends that value in every block.
    pub fn admits(&self, parameter: Parameter, position: f32, frame: u32) -> bool {
        let (lane, sliders, block) = (self.lane(parameter), &self.params.sliders, self.block.load(Relaxed));
        let recent = lane.streams_until.swap(block + 1, Relaxed) >= block;
        if lane.position.swap(position, Relaxed) == position && recent {
            return !lane.was_echo.load(Relaxed);
        }
        // A bounce starts with no foot on the pedal, so there a value for it always means something.
        let may_echo = !(self.is_offline() && Moves::PLAYED.contains(&parameter));
        let echo = may_echo && sliders.is_echo(parameter, position);
        lane.was_echo.store(echo, Relaxed);
        let followed_midi = sliders.shown(parameter).is_some() || lane.moved_in_bounce.load(Relaxed);
        if echo && sliders.shown(parameter) != Some(position) {
            // If it was a hand after all, the slider must not be left showing what does not sound.
            sliders.outdate(parameter);
        } else if !echo && followed_midi && position.is_finite() {
            sliders.forget(parameter);
            self.retake_at(parameter, frame);
        }
        !echo
    }

    fn retake_at(&self, parameter: Parameter, frame: u32) {
        self.lane(parameter).retaken_at.fetch_min(frame, Relaxed);
        if frame == 0 {
            // No audio need follow before the host saves, or loads.
            self.params.overrides.set(parameter, None);
        }
    }

    pub fn is_before_first_frame(&self) -> bool {
        self.fresh.load(Relaxed)
    }

    /// Keeps a program that was picked while no audio ran, for the next block. It outlasts a bounce.
    pub fn defer(&self, [status, first, second]: [u8; 3]) {
        self.deferred.store(u32::from_le_bytes([status, first, second, 0]), Relaxed);
    }

    /// After a block, passes on each position that MIDI has changed. `tell` returns whether the host took it.
    pub fn report(&self, mut tell: impl FnMut(Parameter, f32) -> bool) {
        // What a bounce moves is undone after it.
        if self.is_offline() {
            return;
        }
        let HeeltoeParams { overrides, sliders, .. } = &*self.params;
        for parameter in Parameter::ALL {
            let param = &self.params[parameter];
            match overrides.get(parameter).map(|value| param.position_of(value)) {
                Some(position) if sliders.is_outdated(parameter) && tell(parameter, position) => {
                    sliders.show(parameter, position);
                }
                // Modulation has taken over, from the parameter's own value.
                None if sliders.shown(parameter).is_some()
                    && tell(parameter, param.unmodulated_position()) =>
                {
                    sliders.forget(parameter);
                }
                _ => {}
            }
        }
    }
}

/// The plugin's side.
impl Link {
    /// The host has reset the plugin.
    pub fn start_afresh(&self) {
        self.params.sliders.start_afresh();
        self.mode_changed.store(false, Relaxed);
        self.fresh.store(true, Relaxed);
        for lane in &self.lanes {
            lane.streams_until.store(0, Relaxed);
            lane.moved_in_bounce.store(false, Relaxed);
        }
    }

    /// Whether the host has begun or ended a bounce, with no reset since.
    pub fn take_mode_change(&self) -> bool {
        self.mode_changed.swap(false, Relaxed)
    }

    /// Calls `retake` for each parameter that the host has taken back by now.
    pub fn retake_due(&self, mut retake: impl FnMut(Parameter)) {
        let frame = self.frame.load(Relaxed);
        for parameter in Parameter::ALL {
            let lane = self.lane(parameter);
            if lane.retaken_at.load(Relaxed) <= frame {
                if lane.retaken_at.swap(NEVER, Relaxed) > 0 {
                    self.params.overrides.set(parameter, None);
                }
                lane.moved_in_bounce.store(false, Relaxed);
                retake(parameter);
            }
        }
    }

    pub fn take_deferred(&self) -> Option<[u8; 3]> {
        let [status, first, second, _] = self.deferred.swap(0, Relaxed).to_le_bytes();
        (status != 0).then_some([status, first, second])
    }

    /// Takes what a MIDI message moved.
    pub fn record(&self, moved: &Moves) {
        if !self.is_offline() {
            return self.params.record(moved);
        }
        for parameter in Parameter::ALL.into_iter().filter(|&parameter| moved.get(parameter).is_some()) {
            self.lane(parameter).moved_in_bounce.store(true, Relaxed);
        }
    }

    pub fn played(&self, frames: usize, sample_rate: f32) {
        self.fresh.store(false, Relaxed);
        self.frame.store(self.frame.load(Relaxed).saturating_add(frames as u32).min(NEVER - 1), Relaxed);
        self.params.sliders.pass(frames as f64 / f64::from(sample_rate));
    }

    /// On the main thread, tells the host that the project needs saving.
    pub fn mark_changed(&self) {
        if let Some(mark) = &*self.mark_changed.lock().unwrap_or_else(PoisonError::into_inner) {
            mark();
        }
    }

    fn lane(&self, parameter: Parameter) -> &Lane {
        &self.lanes[parameter.index()]
    }
}
