//! The plugin as the framework knows it.

use std::sync::Arc;

use nice_plug::prelude::*;

use super::events::EventReader;
use super::link::Link;
use super::remote_pages;
use crate::Processor;

/// How long sound can go on after the input stops. The longest grain is 200 ms.
const TAIL_SECONDS: f32 = 0.25;

pub struct Heeltoe {
    link: Arc<Link>,
    processor: Option<Processor>,
    sample_rate: f32,
    input_channels: usize,
}

impl Default for Heeltoe {
    fn default() -> Self {
        Self::linked(Link::for_new_plugin())
    }
}

impl Heeltoe {
    #[cfg(any(test, feature = "live"))]
    pub fn new(params: Arc<crate::instance::HeeltoeParams>) -> Self {
        Self::linked(Link::new(params))
    }

    fn linked(link: Arc<Link>) -> Self {
        Self { link, processor: None, sample_rate: 0.0, input_channels: 0 }
    }

    /// Returns whether it can play at that rate.
    pub fn start(&mut self, sample_rate: f32, input_channels: usize) -> bool {
        (self.sample_rate, self.input_channels) = (sample_rate, input_channels);
        self.processor = Processor::new(sample_rate, input_channels).ok();
        // Some VST3 hosts start with no reset.
        Plugin::reset(self);
        self.processor.is_some()
    }

    /// Processes one block in place. The channels are equally long.
    pub fn play(&mut self, channels: &mut [&mut [f32]], events: impl Iterator<Item = NoteEvent<()>>) {
        if self.link.take_mode_change() {
            self.reset_sound();
        }
        let (Some(processor), link) = (&mut self.processor, &self.link) else { return };
        let params = &link.params;
        let frames = channels.first().map_or(0, |channel| channel.len());

        processor.arbitrate(|arbiter| {
            link.retake_due(|parameter| arbiter.retake(parameter));
            arbiter.request(params.requested());
            arbiter.restore(&params.overrides.moves());
        });
        processor.begin_block();
        let receive = |processor: &mut Processor, bytes| {
            params.midi.observe(bytes);
            processor.set_midi_map(&params.midi.map());
            processor.receive(bytes)
        };
        if let Some(bytes) = link.take_deferred() {
            params.record(&receive(processor, bytes));
        }
        let (mut reader, mut done) = (EventReader::default(), 0);
        // An event can be timed at the very end of the block, so the queue is drained whatever it says.
        for event in events {
            let Some(bytes) = reader.wire_bytes(&event) else { continue };
            let until = (event.timing() as usize).clamp(done, frames);
            processor.render(channels, done..until);
            done = until;
            link.record(&receive(processor, bytes));
        }
        processor.render(channels, done..frames);

        if let (1, [left, right]) = (self.input_channels, channels) {
            right.copy_from_slice(left);
        }
        link.played(frames, self.sample_rate);
        params.snapshot.publish(&processor.snapshot());
    }

    fn reset_sound(&mut self) {
        let params = &self.link.params;
        params.record(&params.released());
        if let Some(processor) = &mut self.processor {
            processor.set_midi_map(&params.midi.map());
            processor.set_offline(self.link.is_offline());
            processor.reset();
        }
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
    /// The only task is to mark the project as changed.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.link.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = self.link.clone();
        Box::new(move |()| link.mark_changed())
    }

    #[cfg(feature = "editor")]
    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.link.params.midi.watch(move || executor.execute_gui(()));
        Some(Self::Editor::new(self.link.params.clone()))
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
        self.link.start_afresh();
        self.reset_sound();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.play(buffer.as_slice(), std::iter::from_fn(|| context.next_event()));
        ProcessStatus::Tail((TAIL_SECONDS * self.sample_rate) as u32)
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
        remote_pages::add(&self.link.params, context);
    }
}

impl Vst3Plugin for Heeltoe {
    const VST3_CLASS_ID: [u8; 16] = *b"HeeltoePitchPedl";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::PitchShift];
}
