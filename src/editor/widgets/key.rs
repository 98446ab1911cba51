//! Push buttons.

use egui::accesskit::{Role, Toggled};
use egui::{Align2, Color32, Rect, Response, Sense, Stroke, vec2};

use crate::editor::canvas::{Canvas, rounded_outline};
use crate::editor::theme::{self, Type, darker, lighter};

const STYLE: Type = Type { size: 12.0, weight: 600.0, tracking: 0.0 };
const RADIUS: f32 = 4.5;

/// A key that acts once. `name` tells it from others with the same text.
pub fn action(canvas: &Canvas, area: Rect, name: &str, text: &str, enabled: bool) -> Response {
    let sense = if enabled { Sense::click() } else { Sense::hover() };
    let response = canvas.widget(area, sense, Role::Button, name, None);
    if enabled {
        cap(canvas, area, &response, None);
    } else {
        response.ctx.accesskit_node_builder(response.id, |node| node.set_disabled());
        canvas.outline(area, RADIUS, Stroke::new(1.0, theme::KEY));
    }
    label(canvas, area, text, if enabled { theme::TEXT } else { theme::FAINT });
    response
}

/// One of several, of which the chosen one is lit.
pub fn choice(canvas: &Canvas, area: Rect, name: &str, text: &str, chosen: bool) -> Response {
    choice_in(canvas, area, name, text, chosen, theme::AMBER)
}

/// The same, with a light of another colour.
pub fn choice_in(
    canvas: &Canvas,
    area: Rect,
    name: &str,
    text: &str,
    chosen: bool,
    light: Color32,
) -> Response {
    let response = canvas.widget(area, Sense::click(), Role::RadioButton, name, None);
    mark(&response, chosen);
    cap(canvas, area, &response, chosen.then_some(light));
    label(canvas, area, text, ink(chosen));
    response
}

pub fn ink(chosen: bool) -> Color32 {
    if chosen { theme::INK } else { theme::TEXT }
}

/// Tells assistive technology whether this is on.
pub fn mark(response: &Response, on: bool) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_toggled(Toggled::from(on)));
}

/// Two keys at the ends of an area, which step back and on. Returns -1, 0 or 1.
pub fn steppers(canvas: &Canvas, area: Rect, subject: &str) -> isize {
    let width = area.height();
    let back = (area.with_max_x(area.left() + width), "Previous", -1);
    let on = (area.with_min_x(area.right() - width), "Next", 1);
    let step = |(area, word, way): (Rect, &str, isize)| {
        let name = format!("{word} {subject}");
        let clicked = action(canvas, area, &name, "", true).on_hover_text(&name).clicked();
        let chevron = [vec2(-2.0, -4.5), vec2(2.5, 0.0), vec2(-2.0, 4.5)];
        canvas.line(chevron.map(|point| area.center() + point * way as f32), 1.8, theme::TEXT);
        if clicked { way } else { 0 }
    };
    step(back) + step(on)
}

/// The body of a key.
pub fn cap(canvas: &Canvas, area: Rect, response: &Response, light: Option<Color32>) {
    let mut colour = light.unwrap_or(theme::KEY);
    if response.is_pointer_button_down_on() {
        colour = darker(colour, 0.15);
    } else if response.hovered() {
        colour = lighter(colour, 0.1);
    }
    if let Some(light) = light {
        canvas.blur(area.expand(1.0), RADIUS, 9.0, light.gamma_multiply(0.35));
    } else {
        canvas.fill(area.translate(vec2(0.0, 1.5)), RADIUS, Color32::from_black_alpha(130));
    }
    let shades = [lighter(colour, if light.is_some() { 0.25 } else { 0.06 }), darker(colour, 0.1)];
    canvas.shaded(rounded_outline(area.shrink(0.5), RADIUS), shades, lighter(colour, 0.07));
}

fn label(canvas: &Canvas, area: Rect, text: &str, colour: Color32) {
    canvas.text_in(area.shrink2(vec2(4.0, area.height() / 4.0)), Align2::CENTER_CENTER, text, STYLE, colour);
}
