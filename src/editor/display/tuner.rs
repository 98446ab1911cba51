//! The note played and the note that sounds, steadied enough to tune by.

use egui::{Align2, Color32, Rect, pos2, vec2};

use super::approach;
use super::note::{LEAST_CLARITY, NEEDLE_SECONDS, Note, SteadyNote};
use crate::Snapshot;
use crate::editor::canvas::{Canvas, rect};
use crate::editor::{signed, theme};
use crate::parameters::Parameter;

const IN_TUNE_CENTS: f32 = 2.0;

#[derive(Default)]
pub struct Tuner {
    played: SteadyNote,
    sounding: Option<Note>,
    clarity: f32,
    reference_hz: f32,
    now: f64,
}

impl Tuner {
    pub fn listen(&mut self, snapshot: &Snapshot, reference_hz: f32, now: f64) {
        let elapsed = now - std::mem::replace(&mut self.now, now);
        self.clarity += (snapshot.clarity - self.clarity) * approach(elapsed, NEEDLE_SECONDS);
        self.reference_hz = reference_hz;
        let hz = if snapshot.clarity >= LEAST_CLARITY { snapshot.pitch_hz } else { 0.0 };
        self.played.listen(hz, reference_hz, now);
        let interval = if snapshot.bypass { 0.0 } else { 12.0 * snapshot.rate.log2() };
        self.sounding = self.played.note.map(|note| Note::after(self.sounding, note.pitch + interval));
    }

    pub fn show(&self, canvas: &Canvas, area: Rect) {
        note(canvas, area.with_max_x(area.left() + 94.0), "Played", self.played.note, theme::ICE);
        note(canvas, area.with_min_x(area.right() - 94.0), "Sounding", self.sounding, theme::AMBER);

        // Only when it is not the usual one, or a guitar would be tuned to the last song's by mistake.
        if self.reference_hz != Parameter::Reference.default() {
            let text = format!("A = {} Hz", (self.reference_hz * 10.0).round() / 10.0);
            let taken = canvas.centred(
                pos2(area.center().x, area.top() + 95.0),
                &text,
                theme::bold(10.0),
                theme::ICE,
            );
            canvas.readout(taken, "Tuner reference", &text, "Set by Reference, on the Voices page.");
        }
        let bar = Rect::from_center_size(pos2(area.center().x, area.top() + 72.0), vec2(62.0, 4.0));
        canvas.fill(bar, 2.0, theme::KEY);
        canvas.fill(bar.with_max_x(bar.left() + bar.width() * self.clarity), 2.0, theme::STEEL);
        let percent = format!("{:.0}%", self.clarity * 100.0);
        let text = canvas.centred(
            bar.center() + vec2(0.0, 10.5),
            &format!("Clarity {percent}"),
            theme::SMALL,
            theme::QUIET,
        );
        let tip = "How clearly one note is heard. Chords and noise read low.";
        canvas.readout(bar.union(text), "Clarity", &percent, tip);
    }
}

fn note(canvas: &Canvas, area: Rect, title: &str, note: Option<Note>, colour: Color32) {
    let (x, top) = (area.center().x, area.top());
    canvas.centred(pos2(x, top + 7.0), &title.to_uppercase(), theme::LEGEND, theme::FAINT);
    let needle_x = |cents: f32| x + cents.clamp(-50.0, 50.0) * 0.8;
    for tick in -5..=5 {
        let (height, shade) = if tick == 0 { (12.0, theme::QUIET) } else { (6.0, theme::RULE) };
        canvas.fill(
            rect(needle_x(tick as f32 * 10.0) - 0.5, top + 76.0 - height / 2.0, 1.0, height),
            0.0,
            shade,
        );
    }
    let (name, tip) =
        (format!("{title} note"), "The nearest note, and how many cents off it is. Reference sets the A.");
    let Some(note) = note else {
        canvas.centred(pos2(x, top + 41.0), "–", theme::bold(46.0), theme::RULE);
        return canvas.readout(area, &name, "none", tip);
    };

    let (letter, octave) = (note.letter(), note.octave());
    let big = canvas.centred(pos2(x - 7.0, top + 41.0), &letter[..1], theme::bold(50.0), colour);
    canvas.text(
        pos2(big.right() + 1.0, top + 31.0),
        Align2::LEFT_CENTER,
        &letter[1..],
        theme::bold(22.0),
        colour,
    );
    let octave_at = pos2(big.right() + 2.0, top + 53.0);
    canvas.text(
        octave_at,
        Align2::LEFT_CENTER,
        &octave.to_string(),
        theme::bold(17.0),
        colour.gamma_multiply(0.75),
    );

    let cents = note.cents();
    let shade = if cents.abs() <= IN_TUNE_CENTS { theme::GREEN } else { colour };
    canvas.fill(rect(needle_x(cents) - 2.0, top + 68.0, 4.0, 16.0), 2.0, shade);
    let offset = format!("{} ct", signed(cents.round()));
    canvas.centred(pos2(x, top + 92.0), &offset, theme::bold(12.0), shade);
    canvas.readout(area, &name, &format!("{letter}{octave} {offset}"), tip);
}
