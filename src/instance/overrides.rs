use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

use crate::Settings;
use crate::parameters::Parameter;

/// What MIDI has set. The audio thread cannot set a parameter, so these values stand in front of theirs
/// until the host moves them.
pub struct Overrides {
    /// NaN where the parameter is in force.
    values: [AtomicF32; Parameter::COUNT],
    /// Each parameter's last value, to tell a move from a host's echo of it.
    parameters: [AtomicF32; Parameter::COUNT],
}

impl Default for Overrides {
    fn default() -> Self {
        Self {
            values: Parameter::ALL.map(|_| f32::NAN.into()),
            parameters: Parameter::ALL.map(|parameter| parameter.default().into()),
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

    /// Keeps what a MIDI message changed.
    pub fn record(&self, before: &Settings, after: &Settings) {
        for parameter in Parameter::ALL {
            if parameter.get(before) != parameter.get(after) {
                self.set(parameter, Some(parameter.get(after)));
            }
        }
    }

    pub fn parameter_changed(&self, parameter: Parameter, value: f32) {
        if self.parameters[parameter.index()].swap(value, Relaxed) != value {
            self.set(parameter, None);
        }
    }
}
