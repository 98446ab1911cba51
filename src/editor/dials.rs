//! What the face adds to a parameter's entry in the table.

use crate::parameters::Parameter::{self, *};
use crate::{MidiTarget, Settings};

/// In the order of the main page.
pub const KNOBS: [Parameter; 10] = [Shift, Detune, Mix, Output, Heel, Toe, Rise, Fall, Grain, BendRange];

/// As printed on the case, which has room for one word.
pub fn legend(dial: Parameter) -> String {
    dial.name().split(' ').next().unwrap_or_default().to_uppercase()
}

/// A drag lands on multiples of this, unless it is a fine one.
pub fn step(dial: Parameter) -> f32 {
    match dial {
        Pedal | Grain => 0.1,
        _ => dial.kind().unit().map_or(1.0, |unit| unit.step),
    }
}

/// One notch of the wheel.
pub fn notch(dial: Parameter) -> f32 {
    match dial {
        Grain => 1.0,
        _ => dial.kind().unit().map_or(1.0, |unit| unit.notch),
    }
}

/// Whether moving it would change the sound.
pub fn matters(dial: Parameter, settings: &Settings) -> bool {
    match dial {
        Heel | Toe => settings.mode == crate::Mode::Custom,
        Grain => settings.engine == crate::Engine::Grain,
        _ => true,
    }
}

pub fn tip(dial: Parameter) -> String {
    let handling = match dial {
        Shift => " Snaps to semitones, except in a fine drag.",
        Pedal => " Drag up for the toe. It follows a MIDI pedal too.",
        Engage => " Click to latch it, or hold it down and let go.",
        _ => "",
    };
    format!("{}{handling}", dial.help())
}

pub fn midi_target(dial: Parameter) -> Option<MidiTarget> {
    MidiTarget::ALL.into_iter().find(|target| target.name() == dial.name())
}
