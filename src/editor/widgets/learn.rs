//! MIDI learn on the control itself.

use egui::accesskit::Role;
use egui::{Popup, Pos2, Rect, Sense, Stroke, Ui, vec2};

use crate::MidiTarget;
use crate::editor::canvas::Canvas;
use crate::editor::theme::{self, Type};
use crate::instance::SharedMidi;

const STYLE: Type = Type { size: 9.0, weight: 650.0, tracking: 0.3 };

/// Shows the assignment, and opens its menu.
pub fn tag(canvas: &Canvas, midi: &SharedMidi, target: MidiTarget, centre: Pos2) {
    let area = Rect::from_center_size(centre, vec2(46.0, 15.0));
    let learning = midi.learning() == Some(target);
    let (text, colour) = match midi.map().controller(target) {
        _ if learning => ("MOVE IT".to_owned(), theme::INK),
        Some(controller) => (format!("CC {controller}"), theme::ICE),
        None => ("+ MIDI".to_owned(), theme::FAINT),
    };
    let name = format!("{} MIDI assignment", target.name());
    let response = canvas.widget(area, Sense::click(), Role::Button, &name, Some(&text));
    if learning || response.hovered() {
        canvas.fill(area, 7.0, if learning { theme::ICE } else { theme::KEY });
    }
    canvas.outline(area, 7.0, Stroke::new(1.0, colour.gamma_multiply(0.45)));
    canvas.centred(centre, &text, STYLE, colour);
    Popup::menu(&response).show(|ui| menu(ui, midi, target));
    response.on_hover_text("The MIDI controller that moves this. Click to learn or clear it.");
}

pub fn menu(ui: &mut Ui, midi: &SharedMidi, target: MidiTarget) {
    let learning = midi.learning() == Some(target);
    if ui.button(if learning { "Cancel MIDI learn" } else { "Learn MIDI" }).clicked() {
        midi.learn((!learning).then_some(target));
    }
    if let Some(controller) = midi.map().controller(target)
        && ui.button(format!("Clear CC {controller}")).clicked()
    {
        midi.edit(|map| map.assign(target, None));
    }
}
