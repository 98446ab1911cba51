//! The factory's presets and the player's, with saving and deleting.

use egui::{Align, Align2, Key, Rect, pos2};

use super::heading;
use crate::VoiceMode;
use crate::editor::canvas::{Canvas, rect};
use crate::editor::edits::Edits;
use crate::editor::presets::{Entry, Presets};
use crate::editor::widgets::{key, text_field};
use crate::editor::{dials, theme};
use crate::parameters::Parameter;

const COLUMNS: usize = 5;
const OWN_PER_SHEET: usize = 2 * COLUMNS;
const ROW_HEIGHT: f32 = 21.5;

/// What loses a file takes a second click.
#[derive(Clone, Copy, PartialEq)]
enum Asked {
    Replace,
    Delete,
}

#[derive(Default)]
pub struct PresetPage {
    name: String,
    sheet: usize,
    asked: Option<Asked>,
    /// What the last action came to.
    outcome: Option<Result<String, String>>,
}

impl PresetPage {
    /// The name field is never empty, so that saving needs no keyboard.
    pub fn open(presets: &mut Presets) -> Self {
        presets.rescan();
        let own = presets.current().filter(|entry| entry.own).map(|entry| entry.name.clone());
        Self { name: own.unwrap_or_else(|| free_name(presets)), ..Self::default() }
    }

    pub fn show(&mut self, canvas: &mut Canvas, edits: &mut Edits, presets: &mut Presets, area: Rect) {
        let inside = area.shrink(14.0);
        let (stock, own): (Vec<_>, Vec<_>) =
            (0..presets.entries.len()).partition(|&index| !presets.entries[index].own);
        heading(canvas, inside.left(), inside.top(), inside.width(), "FACTORY");
        self.grid(canvas, edits, presets, &stock, inside.with_min_y(inside.top() + 9.0));

        let (y, sheets) = (inside.top() + 124.0, own.len().div_ceil(OWN_PER_SHEET).max(1));
        heading(canvas, inside.left(), y, inside.width() - if sheets > 1 { 92.0 } else { 0.0 }, "YOURS");
        if sheets > 1 {
            let pager = rect(inside.right() - 84.0, y - 8.0, 84.0, 16.0);
            let turned = self.sheet as isize + key::steppers(canvas, pager, "page");
            self.sheet = turned.rem_euclid(sheets as isize) as usize;
            canvas.centred(
                pager.center(),
                &format!("{} / {sheets}", self.sheet + 1),
                theme::SMALL,
                theme::TEXT,
            );
        }
        match own.chunks(OWN_PER_SHEET).nth(self.sheet.min(sheets - 1)) {
            Some(shown) => self.grid(canvas, edits, presets, shown, inside.with_min_y(y + 10.0)),
            None => drop(canvas.centred(
                pos2(inside.center().x, y + 29.0),
                "The sounds that you save appear here.",
                theme::BODY,
                theme::FAINT,
            )),
        }
        self.report(canvas, presets, rect(inside.left(), y + 53.0, inside.width(), 31.0));
        self.actions(canvas, edits, presets, inside.left(), area.bottom() - 38.0);
    }

    fn grid(
        &mut self,
        canvas: &Canvas,
        edits: &mut Edits,
        presets: &mut Presets,
        indices: &[usize],
        area: Rect,
    ) {
        let pitch = (area.width() + 4.0) / COLUMNS as f32;
        for (place, &index) in indices.iter().enumerate() {
            let (column, row) = ((place % COLUMNS) as f32, (place / COLUMNS) as f32);
            let cell = rect(
                area.left() + column * pitch,
                area.top() + row * ROW_HEIGHT,
                pitch - 4.0,
                ROW_HEIGHT - 3.0,
            );
            let entry = presets.entries[index].clone();
            let name = format!("{} preset {}", if entry.own { "Your" } else { "Factory" }, entry.name);
            let text =
                if entry.settings.is_some() { entry.name.clone() } else { format!("⚠ {}", entry.name) };
            let response = key::choice(canvas, cell, &name, &text, presets.current() == Some(&entry));
            if response.on_hover_ui(|ui| drop(ui.label(describe(&entry)))).clicked() {
                let loaded = presets.load(index, edits);
                self.outcome = Some(loaded.map(|()| describe(&presets.entries[index])));
                self.name = if entry.own { entry.name } else { free_name(presets) };
                self.asked = None;
            }
        }
    }

    fn report(&self, canvas: &Canvas, presets: &Presets, area: Rect) {
        let folder = presets.library.folder().map(|folder| folder.display().to_string()).unwrap_or_default();
        let (text, colour) = match (self.asked, &self.outcome) {
            (Some(Asked::Replace), _) => {
                (format!("You already have {}. Click Replace to save over it.", self.name), theme::AMBER)
            }
            (Some(Asked::Delete), _) => {
                (format!("Click again to delete {} for good.", self.name), theme::AMBER)
            }
            // The folder's path would push the cause out of sight.
            (None, Some(Err(cause))) => (
                format!("⚠ {}", cause.trim_start_matches(&folder).trim_start_matches(['/', '\\'])),
                theme::RED,
            ),
            (None, Some(Ok(done))) => (done.clone(), theme::STEEL),
            (None, None) if folder.is_empty() => (String::new(), theme::FAINT),
            (None, None) => (format!("Your presets are text files in {folder}"), theme::FAINT),
        };
        canvas.text_in(area, Align2::LEFT_CENTER, &text, theme::Type { size: 11.0, ..theme::BODY }, colour);
        canvas.readout(area, "Preset status", &text, &text);
    }

    fn actions(&mut self, canvas: &mut Canvas, edits: &Edits, presets: &mut Presets, left: f32, y: f32) {
        let field =
            text_field::show(canvas, rect(left, y, 228.0, 26.0), "Preset name", &mut self.name, Align::Min);
        if field.gained_focus() {
            text_field::select_all(&field, &self.name);
        }
        if field.changed() {
            self.asked = None;
        }
        let entered = field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter));
        let exists = presets.own_index(&self.name).is_some();

        let text = if self.asked == Some(Asked::Replace) { "Replace" } else { "Save" };
        let save = key::action(canvas, rect(left + 232.0, y, 76.0, 26.0), text, text, true);
        if (save.clicked() || entered) && (!exists || self.confirm(Asked::Replace)) {
            let saved = presets.save(&self.name, &edits.settings());
            self.outcome = Some(saved.map(|()| format!("Saved {}.", self.name.trim())));
            let own_before = |index| presets.entries[..index].iter().filter(|entry| entry.own).count();
            self.sheet =
                presets.own_index(&self.name).map_or(self.sheet, |index| own_before(index) / OWN_PER_SHEET);
        }
        if key::action(canvas, rect(left + 312.0, y, 84.0, 26.0), "New name", "New name", exists).clicked() {
            (self.name, self.asked) = (free_name(presets), None);
        }
        let delete = key::action(canvas, rect(left + 400.0, y, 68.0, 26.0), "Delete", "Delete", exists);
        if delete.clicked() && self.confirm(Asked::Delete) {
            self.outcome =
                Some(presets.delete(&self.name).map(|()| format!("Deleted {}.", self.name.trim())));
        }
    }

    /// True the second time in a row that the same thing is asked for.
    fn confirm(&mut self, question: Asked) -> bool {
        let confirmed = self.asked == Some(question);
        self.asked = (!confirmed).then_some(question);
        confirmed
    }
}

/// What a preset does, since this page covers the controls that would show it.
fn describe(entry: &Entry) -> String {
    let Some(settings) = entry.settings else {
        return format!("{} is broken. Click to see why.", entry.name);
    };
    let mut text = format!("{}: {} engine", entry.name, settings.engine.name());
    let brief = |dial: Parameter| dials::brief(dial, dial.get(&settings), &settings);
    for dial in dials::KNOBS.into_iter().chain([Parameter::Tone, Parameter::Reference]) {
        if dials::matters(dial, &settings) && dial.get(&settings) != dial.default() {
            text += &format!(", {} {}", dial.name(), brief(dial));
        }
    }
    for (index, voice) in settings.voices.iter().enumerate() {
        let [interval, steps, detune] =
            [Parameter::VoiceInterval, Parameter::VoiceSteps, Parameter::VoiceDetune]
                .map(|dial| brief(dial(index)));
        let sings = match voice.mode {
            VoiceMode::Off => continue,
            VoiceMode::Fixed if voice.interval_semitones == 0.0 => detune,
            VoiceMode::Fixed => interval,
            VoiceMode::InKey => format!("{steps} in {} {}", settings.key.name(), settings.scale.name()),
            VoiceMode::LowestNote => format!("{interval} from the lowest note"),
        };
        text += &format!(". Voice {}: {sings}", index + 2);
    }
    format!("{text}. Pedal and Engage: {}.", settings.mode.name())
}

fn free_name(presets: &Presets) -> String {
    let mut names = (1..).map(|number| format!("My Sound {number}"));
    names.find(|name| presets.own_index(name).is_none()).unwrap_or_default()
}
