//! The table. An entry gives the line of help, the variant of [`Parameter`], the id, the name, the group, the field
//! of [`Settings`] with its default, and the kind with its range and unit.
//!
//! Projects store ids, ranges, tapers and the order, so none of them changes, and a new entry goes last.

use super::declare::declare;
use super::text::{CENTS, DECIBELS, MILLISECONDS, PERCENT, SEMITONE_RANGE, SEMITONES};
use super::{Engine, Mode};

declare! {
    /// SOLAD for single notes, Poly for chords, Grain for a lo-fi warble.
    Engine "engine" "Engine" in Pitch, engine: Engine = Engine::Solad, choice;
    /// Transposes everything, wherever the pedal is.
    Shift "shift" "Shift" in Pitch, shift_semitones: f32 = 0.0, linear(-24, 24, SEMITONES);
    /// Fine tuning, added to Shift.
    Detune "detune" "Detune" in Pitch, detune_cents: f32 = 0.0, linear(-100, 100, CENTS);
    /// From the dry guitar alone to the effect alone.
    Mix "mix" "Mix" in Level, mix_percent: f32 = 100.0, linear(0, 100, PERCENT);
    /// For the Grain engine: short grains are tight and metallic, long ones smooth and late.
    Grain "grain" "Grain Size" in Pitch, grain_ms: f32 = 20.0, cubic(1, 200, MILLISECONDS);
    /// The level after the mix.
    Output "output" "Output" in Level, output_db: f32 = 0.0, linear(-24, 12, DECIBELS);
    /// Passes the guitar through untouched.
    Bypass "bypass" "Bypass" in Top, bypass: bool = false, switch;
    /// What the pedal does.
    Mode "mode" "Mode" in Pedal, mode: Mode = Mode::OctaveUp, choice;
    /// The pedal's position, from heel to toe.
    Pedal "pedal" "Pedal" in Pedal, pedal_percent: f32 = 0.0, linear(0, 100, PERCENT);
    /// Custom mode's interval with the pedal back.
    Heel "heel" "Heel" in Pedal, heel_semitones: f32 = 0.0, linear(-36, 24, SEMITONES);
    /// Custom mode's interval with the pedal forward.
    Toe "toe" "Toe" in Pedal, toe_semitones: f32 = 12.0, linear(-36, 24, SEMITONES);
    /// Travels to the toe while on, and back to the pedal's position when off.
    Engage "engage" "Engage" in Footswitch, engage: bool = false, switch;
    /// How long Engage takes to reach the toe.
    Rise "rise" "Rise" in Footswitch, rise_ms: f32 = 150.0, cubic(0, 5000, MILLISECONDS);
    /// How long the pitch takes to come back when Engage goes off.
    Fall "fall" "Fall" in Footswitch, fall_ms: f32 = 150.0, cubic(0, 5000, MILLISECONDS);
    /// How far a full MIDI pitch bend goes.
    BendRange "bend_range" "Bend Range" in Pitch,
        bend_range_semitones: f32 = 2.0, linear(0, 24, SEMITONE_RANGE);
}
