//! Decides between the host and MIDI, and how long what MIDI has moved lasts.

use super::midi::MidiDecoder;
use super::{MidiMap, Moves};
use crate::parameters::{Parameter, Settings};

pub struct Arbiter {
    decoder: MidiDecoder,
    /// What the host last asked for.
    requested: Settings,
    /// What MIDI has moved since, in real time.
    kept: Moves,
    /// During an offline bounce, what its MIDI has moved.
    bounce: Option<Moves>,
}

impl Default for Arbiter {
    fn default() -> Self {
        Self {
            decoder: MidiDecoder::default(),
            requested: Settings::default(),
            kept: Moves::NONE,
            bounce: None,
        }
    }
}

impl Arbiter {
    pub fn settings(&self) -> Settings {
        self.moves().applied_to(self.requested)
    }

    pub fn requested(&self) -> &Settings {
        &self.requested
    }

    /// -1 to 1.
    pub fn bend(&self) -> f32 {
        self.decoder.bend
    }

    pub fn map(&self) -> &MidiMap {
        &self.decoder.map
    }

    pub fn set_map(&mut self, map: &MidiMap) {
        self.decoder.map = *map;
    }

    /// Each setting that differs from the last request is taken back from MIDI.
    pub fn request(&mut self, settings: Settings) {
        for parameter in Parameter::ALL {
            if parameter.get(&settings) != parameter.get(&self.requested) {
                self.retake(parameter);
            }
        }
        self.requested = settings;
    }

    pub fn retake(&mut self, parameter: Parameter) {
        self.kept.set(parameter, None);
        if let Some(bounce) = &mut self.bounce {
            bounce.set(parameter, None);
        }
    }

    /// Replaces what MIDI has moved in real time.
    #[cfg(feature = "plugin")]
    pub fn restore(&mut self, kept: &Moves) {
        self.kept = *kept;
    }

    /// Returns what the message moved.
    pub fn receive(&mut self, bytes: [u8; 3]) -> Moves {
        let before = self.moves();
        let mut moved = self.decoder.decode(bytes, &before, &self.requested);
        if self.requested.bypass && before.get(Parameter::Bypass).is_none() {
            moved.set(Parameter::Bypass, None);
        }
        let moves = self.bounce.as_mut().unwrap_or(&mut self.kept);
        *moves = moves.then(&moved);
        moved
    }

    pub fn is_offline(&self) -> bool {
        self.bounce.is_some()
    }

    /// Must be followed by a reset.
    pub fn set_offline(&mut self, offline: bool) {
        self.bounce = offline.then_some(Moves::NONE);
    }

    pub fn reset(&mut self) {
        self.kept = self.kept.then(&self.decoder.release(&self.kept));
        if let Some(bounce) = &mut self.bounce {
            *bounce = Moves::NONE;
            self.decoder.forget_pedal();
        }
    }

    fn moves(&self) -> Moves {
        let Some(bounce) = &self.bounce else { return self.kept };
        // No foot is on the pedal in a bounce, wherever the last playback left it.
        let mut set_up = self.kept;
        Moves::PLAYED.into_iter().for_each(|parameter| set_up.set(parameter, None));
        set_up.then(bounce)
    }
}
