//! The CLAP and VST3 plugin: a thin adapter between a host and the [`Processor`].

mod events;
#[cfg(test)]
mod learning_tests;
mod remote_pages;

use std::sync::Arc;

use nice_plug::prelude::*;

use crate::Processor;
pub use crate::instance::HeeltoeParams;
#[cfg(feature = "live")]
pub use crate::instance::SET_BY_MIDI;
use events::EventReader;

/// How long sound can go on after the input stops. The longest grain is 200 ms.
const TAIL_SECONDS: f32 = 0.25;

#[derive(Default)]
pub struct Heeltoe {
    params: Arc<HeeltoeParams>,
    processor: Option<Processor>,
    input_channels: usize,
    tail_frames: u32,
}

impl Heeltoe {
    #[cfg(feature = "live")]
    pub fn new(params: Arc<HeeltoeParams>) -> Self {
        Self { params, processor: None, input_channels: 0, tail_frames: 0 }
    }

    /// Returns whether it can play at that rate.
    pub fn start(&mut self, sample_rate: f32, input_channels: usize) -> bool {
        self.input_channels = input_channels;
        self.tail_frames = (TAIL_SECONDS * sample_rate) as u32;
        self.processor = Processor::new(sample_rate, input_channels).ok();
        self.processor.is_some()
    }

    /// Processes one block in place. The channels are equally long.
    pub fn play(&mut self, channels: &mut [&mut [f32]], events: impl Iterator<Item = NoteEvent<()>>) {
        let Some(processor) = &mut self.processor else { return };
        let HeeltoeParams { midi, snapshot, .. } = &*self.params;
        let frames = channels.first().map_or(0, |channel| channel.len());

        processor.replace_settings(&self.params.settings());
        processor.begin_block();
        let mut reader = EventReader::default();
        let mut done = 0;
        // An event can be timed at the very end of the block, so the queue is drained whatever it says.
        for event in events {
            let Some(bytes) = reader.wire_bytes(&event) else { continue };
            let until = (event.timing() as usize).clamp(done, frames);
            processor.render(channels, done..until);
            done = until;

            midi.observe(bytes);
            processor.set_midi_map(&midi.map());
            let before = processor.settings();
            processor.receive(bytes);
            self.params.overrides.record(&before, &processor.settings());
        }
        processor.render(channels, done..frames);

        if let (1, [left, right]) = (self.input_channels, channels) {
            right.copy_from_slice(left);
        }
        snapshot.publish(&processor.snapshot());
    }
}

pub const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Heeltoe {
    const NAME: &'static str = "Heeltoe";
    const VENDOR: &'static str = "Heeltoe";
    const URL: &'static str = env!("CARGO_PKG_HOMEPAGE");
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[layout("Stereo", 2, 2), layout("Mono", 1, 1), layout("Mono to stereo", 1, 2)];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Room for the 2,080 events that Ardour sends on loading a project, and for dense automation beside them.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    #[cfg(feature = "editor")]
    type Editor = crate::editor::PedalEditor;
    #[cfg(not(feature = "editor"))]
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    #[cfg(feature = "editor")]
    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(Self::Editor::new(self.params.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        crate::instance::repair_params(&mut state.params);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.start(config.sample_rate, layout.main_input_channels.map_or(0, |count| count.get() as usize))
    }

    fn reset(&mut self) {
        if let Some(processor) = &mut self.processor {
            processor.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.play(buffer.as_slice(), std::iter::from_fn(|| context.next_event()));
        ProcessStatus::Tail(self.tail_frames)
    }
}

impl ClapPlugin for Heeltoe {
    const CLAP_ID: &'static str = "org.heeltoe.heeltoe";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A real-time pitch shifter for guitar");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::PitchShifter, ClapFeature::Mono, ClapFeature::Stereo];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_pages::add(&self.params, context);
    }
}

impl Vst3Plugin for Heeltoe {
    const VST3_CLASS_ID: [u8; 16] = *b"HeeltoePitchPedl";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::PitchShift];
}

nice_export_clap!(Heeltoe);
nice_export_vst3!(Heeltoe);
