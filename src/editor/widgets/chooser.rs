//! One of a long list: arrows step through it, and a click on the glass opens it whole.

use egui::accesskit::Role;
use egui::{Popup, Rect, Sense, Stroke, vec2};

use super::{key, learn};
use crate::editor::canvas::Canvas;
use crate::editor::edits::Edits;
use crate::editor::{dials, theme};
use crate::parameters::Parameter;

/// Its MIDI assignment goes below `area`.
pub fn show(canvas: &mut Canvas, edits: &mut Edits, choice: Parameter, area: Rect) {
    let (chosen, count) = (edits.value(choice), choice.range().end() + 1.0);
    let way = key::steppers(canvas, area, &choice.name().to_lowercase());
    if way != 0 {
        edits.set(choice, (chosen + way as f32).rem_euclid(count));
    }

    let (glass, text) = (area.shrink2(vec2(area.height() + 3.0, 0.0)), choice.show(chosen));
    let response = canvas.widget(glass, Sense::click(), Role::ComboBox, choice.name(), Some(&text));
    canvas.recess(glass, 4.0, theme::GLASS);
    if response.hovered() {
        canvas.outline(glass, 4.0, Stroke::new(1.0, theme::FAINT));
    }
    let colour = if dials::matters(choice, &edits.settings()) { theme::TEXT } else { theme::FAINT };
    canvas.squeezed(glass.center(), glass.width() - 8.0, &text, theme::bold(13.0), colour);
    Popup::menu(&response).show(|ui| {
        for index in (0..count as u8).map(f32::from) {
            if ui.selectable_label(index == chosen, choice.show(index)).clicked() {
                edits.set(choice, index);
            }
        }
    });
    response.on_hover_text(dials::tip(choice));
    if let Some(target) = dials::midi_target(choice) {
        learn::tag(canvas, &edits.params.midi, target, area.center_bottom() + vec2(0.0, 13.0));
    }
}
