//! A dial's value in words, which a click turns into a field to type in.

use egui::accesskit::Role;
use egui::{Align, Context, CursorIcon, Id, Key, Rect, Sense, Tooltip};

use super::text_field;
use crate::editor::canvas::Canvas;
use crate::editor::dials;
use crate::editor::edits::Edits;
use crate::editor::theme::{self, Type};
use crate::parameters::Parameter;

const STYLE: Type = Type { size: 12.0, weight: 620.0, tracking: 0.0 };

#[derive(Clone, Default)]
struct Typing {
    text: String,
    has_begun: bool,
    touched: bool,
    refused: bool,
}

pub fn start_typing(context: &Context, dial: Parameter, text: &str) {
    let typing = Typing { text: text.to_owned(), ..Typing::default() };
    context.data_mut(|data| data.insert_temp(Id::unique(dial.id()), typing));
}

pub fn show(canvas: &mut Canvas, edits: &mut Edits, dial: Parameter, area: Rect) {
    let (context, id) = (canvas.ui.ctx().clone(), Id::unique(dial.id()));
    let name = format!("{} value", dial.name());
    let Some(mut typing) = context.data_mut(|data| data.remove_temp::<Typing>(id)) else {
        let text = dial.show(edits.value(dial));
        let response = canvas.widget(area, Sense::CLICK, Role::Button, &name, Some(&text));
        if response.hovered() {
            canvas.fill(area, 4.0, theme::KEY);
        }
        let brief = dials::brief(dial, edits.value(dial), &edits.settings());
        canvas.squeezed(area.center(), area.width() - 4.0, &brief, STYLE, theme::TEXT);
        if response.on_hover_cursor(CursorIcon::Text).on_hover_text("Click to type a value.").clicked() {
            start_typing(&context, dial, &text);
        }
        return;
    };

    let field = text_field::show(canvas, area, &name, &mut typing.text, Align::Center);
    typing.touched |= field.changed();
    let (entered, cancelled) =
        context.input(|input| (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape)));
    if !std::mem::replace(&mut typing.has_begun, true) {
        text_field::select_all(&field, &typing.text);
    } else if !field.has_focus() {
        // The text is rounded, so setting it untouched would move the value.
        if !typing.touched {
            return;
        }
        match dial.parse(&typing.text) {
            Some(value) if !cancelled => return edits.set(dial, value),
            None if entered => {
                typing.refused = true;
                text_field::select_all(&field, &typing.text);
            }
            _ => return,
        }
    }
    if typing.refused {
        let [low, high] = <[f32; 2]>::from(dial.range().into_inner()).map(|end| dial.show(end));
        Tooltip::for_widget(&field).show(|ui| ui.label(format!("Type a number from {low} to {high}.")));
    }
    context.data_mut(|data| data.insert_temp(id, typing));
}
