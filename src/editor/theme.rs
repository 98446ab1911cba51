//! Colours and type. Amber is the shifted voice and whatever is selected; ice is the guitar as played.

use std::sync::Arc;

use egui::{
    Color32, Context, FontData, FontDefinitions, FontId, Margin, Stroke, Style, Theme, Visuals, vec2,
};

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub const CASE_TOP: Color32 = rgb(0x2b3037);
pub const CASE_BOTTOM: Color32 = rgb(0x191c21);
pub const PANEL: Color32 = rgb(0x15181c);
pub const GLASS: Color32 = rgb(0x080b0e);
pub const KEY: Color32 = rgb(0x30363f);
pub const RULE: Color32 = rgb(0x39404a);
pub const STEEL: Color32 = rgb(0xc9d0d8);
pub const TEXT: Color32 = rgb(0xf0f2f5);
pub const QUIET: Color32 = rgb(0xa2abb7);
/// The darkest that text gets: a contrast of 5 to 1 on a panel.
pub const FAINT: Color32 = rgb(0x808a97);
pub const INK: Color32 = rgb(0x1a1204);
pub const AMBER: Color32 = rgb(0xffab2e);
pub const ICE: Color32 = rgb(0x6fdcf2);
pub const GREEN: Color32 = rgb(0x62e39a);
pub const RED: Color32 = rgb(0xff5f52);
/// The first voice's, and those of the three beside it.
pub const VOICES: [Color32; 4] = [AMBER, rgb(0xff8fb8), rgb(0xb9a2ff), rgb(0xa8e06a)];
/// Of a control that has no effect just now.
pub const DIMMED_OPACITY: f32 = 0.36;

pub fn lighter(colour: Color32, amount: f32) -> Color32 {
    colour.lerp_to_gamma(Color32::WHITE, amount)
}

pub fn darker(colour: Color32, amount: f32) -> Color32 {
    colour.lerp_to_gamma(Color32::BLACK, amount)
}

#[derive(Clone, Copy)]
pub struct Type {
    pub size: f32,
    pub weight: f32,
    pub tracking: f32,
}

/// For capitals, as printed on the case.
pub const LEGEND: Type = Type { size: 10.0, weight: 650.0, tracking: 0.7 };
pub const SMALL: Type = Type { size: 10.0, weight: 520.0, tracking: 0.0 };
pub const BODY: Type = Type { size: 12.0, weight: 480.0, tracking: 0.0 };

pub const fn bold(size: f32) -> Type {
    Type { size, weight: 700.0, tracking: 0.0 }
}

pub fn install_fonts(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let inter = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
    fonts.font_data.insert("Inter".to_owned(), Arc::new(inter));
    fonts.families.entry(egui::FontFamily::Proportional).or_default().insert(0, "Inter".to_owned());
    context.set_fonts(fonts);
}

/// Dresses egui's own menus, tooltips and text fields to match the face, at the face's scale.
pub fn install_style(context: &Context, scale: f32) {
    let mut style = Style { visuals: Visuals::dark(), ..Style::default() };
    style.text_styles.values_mut().for_each(|font| *font = FontId::proportional(12.5 * scale));
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.7;
    style.spacing.item_spacing = vec2(6.0, 3.0) * scale;
    style.spacing.interact_size = vec2(40.0, 22.0) * scale;
    style.spacing.button_padding = vec2(8.0, 2.0) * scale;
    style.spacing.menu_margin = Margin::same((8.0 * scale) as i8);
    style.spacing.tooltip_width = 270.0 * scale;
    let visuals = &mut style.visuals;
    (visuals.window_fill, visuals.window_stroke) = (PANEL, Stroke::new(1.0, RULE));
    visuals.widgets.noninteractive.fg_stroke.color = TEXT;
    visuals.widgets.inactive.fg_stroke.color = TEXT;
    visuals.widgets.hovered.weak_bg_fill = KEY;
    visuals.weak_text_color = Some(QUIET);
    visuals.selection.bg_fill = AMBER;
    visuals.selection.stroke = Stroke::new(1.0, INK);
    visuals.text_cursor.stroke.color = AMBER;
    context.set_theme(Theme::Dark);
    context.set_style_of(Theme::Dark, style);
    // The size menu and the host size the window; egui's zoom keys would fight them.
    context.options_mut(|options| options.zoom_with_keyboard = false);
}
