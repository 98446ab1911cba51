//! The note that each voice sings.

use egui::{Rect, vec2};

use super::note::{LEAST_CLARITY, SteadyNote};
use crate::editor::canvas::Canvas;
use crate::editor::{signed, theme};
use crate::{Settings, Snapshot, VoiceMode};

#[derive(Default)]
pub struct Choir {
    notes: [SteadyNote; theme::VOICES.len()],
    /// From the note played. None while no audio runs, or in bypass.
    semitones: Option<[f32; theme::VOICES.len()]>,
}

impl Choir {
    pub(super) fn listen(&mut self, snapshot: &Snapshot, settings: &Settings, audio_runs: bool, now: f64) {
        let heard = audio_runs && !snapshot.bypass;
        self.semitones = heard.then_some(snapshot.voice_semitones);
        for (voice, (note, hz)) in self.notes.iter_mut().zip(snapshot.voice_hz).enumerate() {
            // A bass finds its note under a chord, where nothing else is clear.
            let is_bass = voice > 0 && settings.voices[voice - 1].mode == VoiceMode::LowestNote;
            let is_clear = heard && (is_bass || snapshot.clarity >= LEAST_CLARITY);
            note.listen(if is_clear { hz } else { 0.0 }, settings.reference_hz, now);
        }
    }

    /// `voice` counts from 0, the first.
    pub fn show(&self, canvas: &Canvas, area: Rect, voice: usize, sounds: bool) {
        let semitones =
            self.semitones.filter(|_| sounds).map(|all| signed((all[voice] * 10.0).round() / 10.0));
        let note = self.notes[voice].note.filter(|_| semitones.is_some());
        let (name, colour) = note.map_or(("–".to_owned(), theme::RULE), |note| {
            (format!("{}{}", note.letter(), note.octave()), theme::VOICES[voice])
        });
        canvas.centred(area.center() - vec2(0.0, 6.0), &name, theme::bold(20.0), colour);
        let distance = semitones.map(|semitones| format!("{semitones} st")).unwrap_or_default();
        canvas.centred(area.center() + vec2(0.0, 11.0), &distance, theme::SMALL, theme::QUIET);
        let tip = "The note that this voice sings, and how far that is from the note you play.";
        canvas.readout(
            area,
            &format!("Voice {} sings", voice + 1),
            format!("{name} {distance}").trim_end(),
            tip,
        );
    }
}
