use nice_plug::midi::MidiResult;
use nice_plug::prelude::NoteEvent;

/// The framework has no way in for a VST3 program change, so one travels as a pressure this far out of range.
const PROGRAMS_FROM: f32 = 1024.0;

pub fn program_as_pressure(byte: u8) -> f32 {
    PROGRAMS_FROM + f32::from(byte)
}

/// Turns one block's events back into MIDI bytes, leaving out those that no one played.
///
/// VST3 carries controllers as hidden parameters, which the framework reports as standing at 0.5. Ardour
/// sends all of them back when it loads a project. No 7-bit value is exactly one half, so they can be told
/// from a real pedal.
#[derive(Default)]
pub struct EventReader {
    in_flood: bool,
}

impl EventReader {
    pub fn wire_bytes(&mut self, event: &NoteEvent<()>) -> Option<[u8; 3]> {
        match *event {
            NoteEvent::MidiCC { value: 0.5, .. } | NoteEvent::MidiChannelPressure { pressure: 0.5, .. } => {
                self.in_flood = true;
                None
            }
            NoteEvent::MidiChannelPressure { channel, pressure, .. }
                if (PROGRAMS_FROM..PROGRAMS_FROM + 128.0).contains(&pressure) =>
            {
                Some([0xc0 | channel, (pressure - PROGRAMS_FROM) as u8, 0])
            }
            // By itself, this is a wheel coming back to its centre.
            NoteEvent::MidiPitchBend { value: 0.5, .. } if self.in_flood => None,
            // These would be rounded into a value that was never sent.
            NoteEvent::MidiCC { value, .. } | NoteEvent::MidiPitchBend { value, .. }
                if !(0.0..=1.0).contains(&value) =>
            {
                None
            }
            _ => match event.as_midi()? {
                MidiResult::Basic(bytes) => Some(bytes),
                MidiResult::SysEx(..) => None,
            },
        }
    }
}
