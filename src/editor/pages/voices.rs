//! A row for each voice: which note it sings, how loud and where. Under them, what they share.

use egui::accesskit::Role;
use egui::{Align2, Rect, Sense, pos2, vec2};

use super::heading;
use crate::editor::canvas::{Canvas, rect};
use crate::editor::display::Choir;
use crate::editor::edits::Edits;
use crate::editor::widgets::{bar, chooser, key};
use crate::editor::{dials, theme};
use crate::parameters::Parameter::{self, *};
use crate::{Settings, VoiceMode as Sings};

const ROW_PITCH: f32 = 39.0;
/// Each column's left edge within a row, and its width.
const NOTE: (f32, f32) = (24.0, 58.0);
const MODE: (f32, f32) = (86.0, 181.0);
const BARS: [(&str, f32, f32); 4] =
    [("INTERVAL", 274.0, 88.0), ("DETUNE", 367.0, 62.0), ("LEVEL", 434.0, 72.0), ("PAN", 511.0, 68.0)];
/// The text and width of each mode's key.
const MODE_KEYS: [(&str, f32); 4] = [("Off", 32.0), ("Fixed", 42.0), ("In Key", 46.0), ("Lowest", 52.0)];

pub fn show(canvas: &mut Canvas, edits: &mut Edits, choir: &Choir, area: Rect) {
    let inside = area.shrink2(vec2(10.0, 0.0));
    let titles = [("SINGS", NOTE.0, NOTE.1), ("MODE", MODE.0, MODE.1)];
    for (title, x, width) in titles.into_iter().chain(BARS) {
        canvas.centred(
            pos2(inside.left() + x + width / 2.0, area.top() + 14.0),
            title,
            theme::LEGEND,
            theme::QUIET,
        );
    }
    for voice in 0..theme::VOICES.len() {
        let top = area.top() + 24.0 + voice as f32 * ROW_PITCH;
        row(canvas, edits, choir, voice, rect(inside.left(), top, inside.width(), ROW_PITCH - 2.0));
    }
    shared(canvas, edits, inside.left() + 3.0, area.top() + 195.0);
}

/// `voice` counts from 0, the first.
fn row(canvas: &mut Canvas, edits: &mut Edits, choir: &Choir, voice: usize, area: Rect) {
    let (settings, colour) = (edits.settings(), theme::VOICES[voice]);
    let cell =
        |(x, width): (f32, f32), height| rect(area.left() + x, area.center().y - height / 2.0, width, height);
    let sounds = dials::sounds(voice, &settings);
    canvas.fill(area, 6.0, if sounds { theme::GLASS } else { theme::GLASS.gamma_multiply(0.45) });
    badge(canvas, cell((4.0, 17.0), 17.0), voice, sounds);
    choir.show(canvas, cell(NOTE, bar::HEIGHT), voice, sounds);

    let bars = match voice.checked_sub(1) {
        None => {
            let text = "The main voice. The others follow its Shift and pedal.";
            canvas.text_in(
                cell(MODE, 28.0).shrink2(vec2(4.0, 0.0)),
                Align2::LEFT_CENTER,
                text,
                theme::SMALL,
                theme::QUIET,
            );
            [Shift, Detune, Voice1Level, Voice1Pan]
        }
        Some(index) => {
            modes(canvas, edits, index, cell(MODE, 24.0));
            let in_key = settings.voices[index].mode == Sings::InKey;
            let distance = if in_key { VoiceSteps(index) } else { VoiceInterval(index) };
            [distance, VoiceDetune(index), VoiceLevel(index), VoicePan(index)]
        }
    };
    for (dial, (_, x, width)) in bars.into_iter().zip(BARS) {
        bar::show(canvas, edits, dial, cell((x, width), bar::HEIGHT), colour);
    }
}

fn badge(canvas: &Canvas, area: Rect, voice: usize, lit: bool) {
    canvas.fill(area, area.height() / 2.0, if lit { theme::VOICES[voice] } else { theme::PANEL });
    let ink = if lit { theme::INK } else { theme::FAINT };
    canvas.centred(area.center(), &(voice + 1).to_string(), theme::bold(area.height() * 0.65), ink);
}

fn modes(canvas: &Canvas, edits: &mut Edits, index: usize, area: Rect) {
    let (chosen, mut left) = (edits.settings().voices[index].mode, area.left());
    for (mode, (text, width)) in Sings::ALL.into_iter().zip(MODE_KEYS) {
        let (cell, name) = (
            rect(left, area.top(), width, area.height()),
            format!("{} {}", VoiceMode(index).name(), mode.name()),
        );
        let light = if mode == Sings::Off { theme::FAINT } else { theme::VOICES[index + 1] };
        if key::choice_in(canvas, cell, &name, text, mode == chosen, light)
            .on_hover_text(purpose(mode))
            .clicked()
        {
            edits.set(VoiceMode(index), mode);
        }
        left += width + 3.0;
    }
}

fn purpose(mode: Sings) -> &'static str {
    match mode {
        Sings::Off => "Silent, and costs nothing.",
        Sings::Fixed => "All that you play, at one interval: octaves, fifths and doubles.",
        Sings::InKey => "A harmony for single notes, major or minor as Key and Scale need.",
        Sings::LowestNote => "Only the lowest note that rings: a bass under your chords.",
    }
}

fn shared(canvas: &mut Canvas, edits: &mut Edits, left: f32, top: f32) {
    let legend = |canvas: &Canvas, dial: Parameter, x, width| {
        heading(canvas, left + x, top, width, &dials::legend(dial))
    };
    for (choice, x, width) in [(Key, 0.0, 92.0), (Scale, 104.0, 182.0)] {
        legend(canvas, choice, x, width);
        chooser::show(canvas, edits, choice, rect(left + x, top + 11.0, width, 24.0));
    }
    for (dial, x, width) in [(Reference, 300.0, 90.0), (Tone, 404.0, 96.0)] {
        legend(canvas, dial, x, width);
        bar::show(canvas, edits, dial, rect(left + x, top + 11.0, width, bar::HEIGHT), theme::AMBER);
    }
}

/// The key that opens this page, with a light for each voice that sounds. Returns whether it was clicked.
pub fn opener(canvas: &Canvas, settings: &Settings, area: Rect) -> bool {
    let sounding = (0..theme::VOICES.len()).filter(|&voice| dials::sounds(voice, settings));
    let listed = sounding.map(|voice| (voice + 1).to_string()).collect::<Vec<_>>().join(", ");
    let response = canvas.widget(area, Sense::click(), Role::Button, "Voices", Some(&listed));
    key::cap(canvas, area, &response, None);
    canvas.text(
        area.left_center() + vec2(9.0, 0.0),
        Align2::LEFT_CENTER,
        "VOICES",
        theme::LEGEND,
        theme::TEXT,
    );
    for voice in 0..theme::VOICES.len() {
        let centre = area.right_center() + vec2(voice as f32 * 17.0 - 65.0, 0.0);
        badge(
            canvas,
            Rect::from_center_size(centre, vec2(15.0, 15.0)),
            voice,
            dials::sounds(voice, settings),
        );
    }
    response
        .on_hover_text("Three more voices: harmony in key, octaves, a bass under chords. And Tone.")
        .clicked()
}
