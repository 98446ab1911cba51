use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

use crate::control::{BypassCause, Moves};
use crate::parameters::Parameter;

/// What MIDI has set in real time, shared between threads. These values stand in front of the parameters' own
/// until the host moves them, so a bounce can start from the host's, and the host's bypass can be told from MIDI's.
pub struct Overrides {
    /// NaN where the parameter is in force.
    values: [AtomicF32; Parameter::COUNT],
    /// Each parameter's last value, since the framework also calls back for a load that changes nothing.
    parameters: [AtomicF32; Parameter::COUNT],
    /// A byte for its kind, and one for its number.
    bypass_cause: AtomicU16,
}

impl Default for Overrides {
    fn default() -> Self {
        Self {
            values: Parameter::ALL.map(|_| f32::NAN.into()),
            parameters: Parameter::ALL.map(|parameter| parameter.default().into()),
            bypass_cause: 0.into(),
        }
    }
}

impl Overrides {
    pub fn get(&self, parameter: Parameter) -> Option<f32> {
        Some(self.values[parameter.index()].load(Relaxed)).filter(|value| !value.is_nan())
    }

    pub fn set(&self, parameter: Parameter, value: Option<f32>) {
        self.values[parameter.index()].store(value.unwrap_or(f32::NAN), Relaxed);
    }

    pub fn bypass_cause(&self) -> BypassCause {
        match self.bypass_cause.load(Relaxed).to_le_bytes() {
            [1, number] => BypassCause::Controller(number),
            [2, number] => BypassCause::Program(number),
            [3, _] => BypassCause::Midi,
            _ => BypassCause::Switch,
        }
    }

    pub fn set_bypass_cause(&self, cause: BypassCause) {
        let bytes = match cause {
            BypassCause::Switch => [0, 0],
            BypassCause::Controller(number) => [1, number],
            BypassCause::Program(number) => [2, number],
            BypassCause::Midi => [3, 0],
        };
        self.bypass_cause.store(u16::from_le_bytes(bytes), Relaxed);
    }

    pub fn moves(&self) -> Moves {
        let mut moves = Moves::NONE;
        Parameter::ALL.into_iter().for_each(|parameter| moves.set(parameter, self.get(parameter)));
        moves.bypass_cause = self.bypass_cause();
        moves
    }

    pub fn parameter_changed(&self, parameter: Parameter, value: f32) {
        if self.parameters[parameter.index()].swap(value, Relaxed) != value {
            self.set(parameter, None);
        }
    }
}
