//! The whole face of the pedal, and where its parts go.

use std::sync::Arc;

use egui::{Context, Direction, Shape, Ui, pos2};
use nice_plug::context::gui::GuiContext;

use super::canvas::{Canvas, rect};
use super::display::Display;
use super::edits::Edits;
use super::header::Header;
use super::pages::presets::PresetPage;
use super::pages::{self, Page};
use super::presets::Presets;
use super::theme;
use super::widgets::{footswitch, treadle};
use crate::instance::HeeltoeParams;
use crate::preset::Library;

/// After the last news, the meters have fallen and the plot has scrolled empty in this time.
const SETTLE_SECONDS: f64 = 4.5;

/// Everything in the window. One lives from each opening to its closing.
pub struct Face {
    edits: Edits,
    presets: Presets,
    header: Header,
    display: Display,
    page: Page,
    preset_page: PresetPage,
    styled_for_scale: f32,
    news_at: f64,
}

impl Face {
    /// Edits go to `host`.
    pub fn new(context: &Context, params: Arc<HeeltoeParams>, host: GuiContext, library: Library) -> Self {
        theme::install_fonts(context);
        // The peaks gathered while the window was closed are not news.
        params.snapshot.read();
        params.snapshot.take_lowest_lag_ms();
        Self {
            edits: Edits::new(params, host),
            presets: Presets::new(library),
            header: Header::default(),
            display: Display::default(),
            page: Page::Controls,
            preset_page: PresetPage::default(),
            styled_for_scale: 0.0,
            news_at: 0.0,
        }
    }

    /// Draws one frame. Returns whether anything is still moving.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let case =
            Shape::gradient_rect(ui.max_rect(), Direction::TopDown, [theme::CASE_TOP, theme::CASE_BOTTOM]);
        ui.painter().add(case);
        let canvas = &mut Canvas::fitted(ui);
        if std::mem::replace(&mut self.styled_for_scale, canvas.scale()) != canvas.scale() {
            theme::install_style(canvas.ui.ctx(), canvas.scale());
        }
        let now = canvas.now();
        if self.display.listen(&self.edits, now) || canvas.ui.input(|input| !input.events.is_empty()) {
            self.news_at = now;
        }

        if let Some(page) = self.header.show(canvas, &mut self.edits, &mut self.presets, self.page) {
            self.page = if page == self.page { Page::Controls } else { page };
            if self.page == Page::Presets {
                self.preset_page = PresetPage::open(&mut self.presets);
            }
        }
        treadle::show(canvas, &mut self.edits, rect(12.0, 50.0, 162.0, 298.0), self.display.pedal());
        canvas.recess(rect(12.0, 356.0, 162.0, 114.0), 10.0, theme::PANEL);
        footswitch::engage(canvas, &mut self.edits, pos2(54.0, 405.0));
        footswitch::bypass(canvas, &mut self.edits, pos2(132.0, 405.0));
        self.display.show(canvas, rect(184.0, 50.0, 604.0, 150.0));
        self.show_page(canvas);

        canvas.ui.input(|input| self.edits.end_frame(input, self.display.pedal().is_some()));
        now - self.news_at < SETTLE_SECONDS
    }

    fn show_page(&mut self, canvas: &mut Canvas) {
        let area = rect(184.0, 208.0, 604.0, 262.0);
        let closed = self.page != Page::Controls && pages::sheet(canvas, area);
        match self.page {
            Page::Controls => {
                if pages::controls::show(canvas, &mut self.edits, area) {
                    self.page = Page::Voices;
                }
            }
            Page::Voices => pages::voices::show(canvas, &mut self.edits, &self.display.choir, area),
            Page::Presets => self.preset_page.show(canvas, &mut self.edits, &mut self.presets, area),
            Page::Midi => pages::midi::show(canvas, &self.edits.params.midi, area),
        }
        if closed {
            self.page = Page::Controls;
        }
    }
}
