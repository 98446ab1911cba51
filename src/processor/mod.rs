mod ensemble;
mod samples;

use std::fmt;
use std::ops::Range;

use crate::control::{Arbiter, Frame, Gains, Motion, Moves};
use crate::dsp::{CHUNK, Chunk, Controls, Curve, Shifter, Tonality, VOICES, greatest_magnitude};
use crate::parameters::SILENT_DB;
use crate::{MidiEvent, MidiMap, Settings, Snapshot};
use ensemble::Ensemble;

/// Why a [`Processor`] could not be made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SetupError {
    /// The sample rate is outside 1 to 768 kHz.
    SampleRate(f32),
    /// The channel count is outside 1 to 64.
    Channels(usize),
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SampleRate(rate) => write!(f, "a sample rate of {rate} Hz is outside 1 to 768 kHz"),
            Self::Channels(count) => write!(f, "{count} channels is outside 1 to 64"),
        }
    }
}

impl std::error::Error for SetupError {}

/// The whole effect. Only [`Processor::new`] allocates; nothing locks, blocks or panics.
pub struct Processor {
    shifter: Shifter,
    motion: Motion,
    ensemble: Ensemble,
    arbiter: Arbiter,
    /// What is in force: the arbiter's verdict, kept at hand.
    settings: Settings,
    dry: Vec<Chunk>,
    voices: [Vec<Chunk>; VOICES],
    pitch: Curve,
    gains: [Gains; CHUNK],
    input_peak: f32,
    output_peak: f32,
}

impl Processor {
    /// Takes all the memory that processing needs.
    pub fn new(sample_rate: f32, channels: usize) -> Result<Self, SetupError> {
        if !(1_000.0..=768_000.0).contains(&sample_rate) {
            return Err(SetupError::SampleRate(sample_rate));
        }
        if !(1..=64).contains(&channels) {
            return Err(SetupError::Channels(channels));
        }
        let mut processor = Self {
            shifter: Shifter::new(sample_rate, channels),
            motion: Motion::new(sample_rate),
            ensemble: Ensemble::new(sample_rate),
            arbiter: Arbiter::default(),
            settings: Settings::default(),
            dry: vec![[0.0; CHUNK]; channels],
            voices: std::array::from_fn(|_| vec![[0.0; CHUNK]; channels]),
            pitch: Curve::default(),
            gains: [Gains::default(); CHUNK],
            input_peak: 0.0,
            output_peak: 0.0,
        };
        processor.aim();
        Ok(processor)
    }

    /// Forgets all audio heard so far, ends every glide, centres the pitch bend and lets go of a momentary Engage
    /// that MIDI holds. Other settings stay, those that MIDI moved included, unless it is
    /// [offline](Self::set_offline).
    pub fn reset(&mut self) {
        self.shifter.reset();
        self.motion.reset();
        self.ensemble.reset();
        self.arbiter.reset();
        self.begin_block();
        self.aim();
        self.motion.skip_first_travel();
    }

    /// Says whether a host is bouncing. A change resets the processor, and this may be called before every block.
    ///
    /// Offline, each reset starts the same bounce again: it undoes what MIDI has moved since going offline, and
    /// Pedal and Engage start where the settings have them. Back in real time, all is as the player left it.
    pub fn set_offline(&mut self, offline: bool) {
        if offline != self.arbiter.is_offline() {
            self.arbiter.set_offline(offline);
            self.reset();
        }
    }

    /// Applies from the next frame. Before the first frame after `new` or `reset` there is no glide.
    ///
    /// Values are [clamped](Settings::clamped). A setting that MIDI has moved stays where MIDI put it
    /// until its value here differs from the previous call's, so this may be called before every block.
    /// While `bypass` is on here, MIDI cannot turn it off.
    pub fn set_settings(&mut self, settings: &Settings) {
        if settings != self.arbiter.requested() {
            self.arbitrate(|arbiter| arbiter.request(settings.clamped()));
        }
    }

    /// The settings in force: the last ones set, with what MIDI has moved since.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Applies from the next MIDI event.
    pub fn set_midi_map(&mut self, map: &MidiMap) {
        self.arbiter.set_map(map);
    }

    /// Processes one block of any length in place, one slice a channel, with `midi` in order of time.
    ///
    /// The block is as long as the shortest slice. Missing channels count as silent, and extra ones are
    /// left alone. Samples that are not finite, or are beyond ±65536, count as silence.
    pub fn process(&mut self, channels: &mut [impl AsMut<[f32]>], midi: &[MidiEvent]) {
        let frames = channels.iter_mut().map(|channel| channel.as_mut().len()).min().unwrap_or(0);
        self.begin_block();
        let mut done = 0;
        for event in midi {
            let until = event.frame.clamp(done, frames);
            self.render(channels, done..until);
            self.receive(event.bytes);
            done = until;
        }
        self.render(channels, done..frames);
    }

    /// The state at the end of the last block.
    pub fn snapshot(&self) -> Snapshot {
        let mut readings = self.shifter.readings();
        if self.settings.voice1_level_db <= SILENT_DB {
            readings.voice_hz[0] = 0.0;
        }
        Snapshot {
            shift_semitones: self.settings.shift_semitones,
            detune_cents: self.settings.detune_cents,
            grain_ms: self.settings.grain_ms,
            input_peak: self.input_peak,
            output_peak: self.output_peak,
            rate: self.motion.ratio(),
            pitch_hz: readings.pitch_hz,
            clarity: readings.clarity,
            lag_ms: readings.lag_ms,
            attacks: readings.attacks,
            engine: self.settings.engine,
            mode: self.settings.mode,
            bypass: self.settings.bypass,
            engage: self.settings.engage,
            pedal_percent: 100.0 * self.motion.position(),
            voice_semitones: readings.voice_semitones,
            voice_hz: readings.voice_hz,
        }
    }

    /// Changes the host's side of things, and heads for the settings that result.
    pub(crate) fn arbitrate(&mut self, change: impl FnOnce(&mut Arbiter)) {
        change(&mut self.arbiter);
        if self.arbiter.settings() != self.settings {
            self.aim();
            self.motion.skip_first_travel();
        }
    }

    pub(crate) fn begin_block(&mut self) {
        (self.input_peak, self.output_peak) = (0.0, 0.0);
    }

    /// Returns what the message moved.
    pub(crate) fn receive(&mut self, bytes: [u8; 3]) -> Moves {
        let moved = self.arbiter.receive(bytes);
        self.aim();
        moved
    }

    /// Processes a stretch of a block, which every channel must hold.
    pub(crate) fn render(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        let mut start = frames.start;
        while start < frames.end {
            let end = frames.end.min(start + CHUNK);
            self.render_chunk(channels, start..end);
            start = end;
        }
    }

    fn render_chunk(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        let count = frames.len();
        for (index, dry) in self.dry.iter_mut().enumerate() {
            match channels.get_mut(index) {
                Some(channel) => samples::copy_clean(&channel.as_mut()[frames.clone()], dry),
                None => dry.fill(0.0),
            }
            self.input_peak = greatest_magnitude(&dry[..count], self.input_peak);
        }

        let steady = self.motion.hold(count);
        match steady {
            Some(frame) => self.pitch.hold(frame.semitones),
            None => {
                self.pitch.steady = false;
                for (semitones, gains) in self.pitch.values[..count].iter_mut().zip(&mut self.gains) {
                    Frame { semitones: *semitones, gains: *gains } = self.motion.advance();
                }
            }
        }
        let heard = self.sing(count);

        for (index, (channel, dry)) in channels.iter_mut().zip(&self.dry).enumerate() {
            let output = &mut channel.as_mut()[frames.clone()];
            let others = (1..VOICES).filter(|&seat| heard[seat]).map(|seat| &self.voices[seat][index]);
            let first = &self.voices[0][index];
            match steady {
                Some(Frame { gains, .. }) => mix(output, dry, first, others, |_| gains),
                None => mix(output, dry, first, others, |frame| self.gains[frame]),
            }
            self.output_peak = greatest_magnitude(output, self.output_peak);
        }
    }

    /// Plays a chunk of each voice, at its level and place. Returns which voices are heard.
    fn sing(&mut self, frames: usize) -> [bool; VOICES] {
        let Settings { engine, grain_ms, key, scale, reference_hz, tone_percent, .. } = self.settings;
        self.ensemble.advance(frames);
        let controls = Controls {
            frames,
            engine,
            grain_ms,
            tonality: Tonality { key, scale, reference_hz },
            tone: tone_percent / 100.0,
            pitch: &self.pitch,
            lines: self.ensemble.lines(),
        };
        let heard = self.shifter.process(&controls, &self.dry, &mut self.voices);
        for seat in (0..VOICES).filter(|&seat| heard[seat]) {
            self.ensemble.place(seat, &mut self.voices[seat], frames);
        }
        heard
    }

    fn aim(&mut self) {
        self.settings = self.arbiter.settings();
        self.motion.aim(&self.settings, self.arbiter.bend(), self.arbiter.map().pedal_step());
        self.ensemble.aim(&self.settings, self.motion.now());
    }
}

#[inline(always)]
fn mix<'a>(
    output: &mut [f32],
    dry: &Chunk,
    first: &Chunk,
    others: impl Iterator<Item = &'a Chunk>,
    gains: impl Fn(usize) -> Gains,
) {
    for (frame, (output, (&dry, &first))) in output.iter_mut().zip(dry.iter().zip(first)).enumerate() {
        *output = gains(frame).blend(dry, first);
    }
    for other in others {
        for (frame, (output, other)) in output.iter_mut().zip(other).enumerate() {
            *output += gains(frame).others * other;
        }
    }
}
