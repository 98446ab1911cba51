use egui::accesskit::Role;
use egui::{Color32, Pos2, Rect, Response, Sense, Vec2, vec2};

use super::{key, learn};
use crate::MidiTarget;
use crate::editor::canvas::{Canvas, heading};
use crate::editor::dials;
use crate::editor::edits::Edits;
use crate::editor::theme::{self, STEEL, darker, lighter};
use crate::parameters::Parameter;

pub fn engage(canvas: &Canvas, edits: &mut Edits, centre: Pos2) {
    let on = edits.settings().engage;
    let response = switch(canvas, edits, centre, MidiTarget::Engage, on, theme::AMBER)
        .on_hover_text(dials::tip(Parameter::Engage));
    let pressed = response.is_pointer_button_down_on() && response.ctx.input(|i| i.pointer.primary_pressed());
    // A quick click, the keyboard and assistive technology show no press before their click.
    if pressed || (response.clicked() && !edits.is_stomping()) {
        edits.stomp(canvas.now());
    }
}

pub fn bypass(canvas: &Canvas, edits: &mut Edits, centre: Pos2) {
    let on = edits.settings().bypass;
    let response = switch(canvas, edits, centre, MidiTarget::Bypass, on, theme::RED);
    if response.on_hover_text(dials::tip(Parameter::Bypass)).clicked() {
        edits.set(Parameter::Bypass, !on);
    }
}

fn switch(
    canvas: &Canvas,
    edits: &Edits,
    centre: Pos2,
    target: MidiTarget,
    on: bool,
    lamp: Color32,
) -> Response {
    let area = Rect::from_center_size(centre, Vec2::splat(56.0));
    let state = if on { "ON" } else { "OFF" };
    let response = canvas.widget(area, Sense::click_and_drag(), Role::Switch, target.name(), Some(state));
    key::mark(&response, on);
    response.context_menu(|ui| learn::menu(ui, &edits.params.midi, target));

    canvas.centred(centre - vec2(0.0, 35.0), &target.name().to_uppercase(), theme::LEGEND, theme::TEXT);
    let shadow = Rect::from_center_size(centre + vec2(0.0, 2.0), Vec2::splat(42.0));
    canvas.blur(shadow, 21.0, 8.0, Color32::from_black_alpha(190));
    let middle = centre - vec2(0.0, 2.0);
    let nut = (0..6).map(|corner| middle + 24.0 * heading((corner as f32 + 0.5) / 6.0)).collect();
    canvas.shaded(nut, [darker(STEEL, 0.2), darker(STEEL, 0.68)], darker(STEEL, 0.75));
    canvas.disc(middle, 18.5, [darker(STEEL, 0.72), darker(STEEL, 0.3)], darker(STEEL, 0.55));
    let down = response.is_pointer_button_down_on();
    let (top, radius) = if down { (middle, 14.0) } else { (middle - vec2(0.0, 1.0), 15.0) };
    let shine = if response.hovered() { lighter(STEEL, 0.4) } else { STEEL };
    canvas.disc(top, radius, [lighter(shine, 0.8), darker(shine, 0.5)], darker(STEEL, 0.7));
    canvas.disc(top, radius - 3.5, [darker(shine, 0.25), lighter(shine, 0.2)], darker(shine, 0.08));

    canvas.lamp(centre + vec2(-14.0, 33.0), 5.0, lamp, on);
    canvas.centred(centre + vec2(8.0, 33.0), state, theme::bold(11.0), if on { lamp } else { theme::FAINT });
    learn::tag(canvas, &edits.params.midi, target, centre + vec2(0.0, 52.0));
    response
}
