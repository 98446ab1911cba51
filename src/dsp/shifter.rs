//! Runs the analysis and the voices, tick by tick.

use fearless_simd::{Level, Simd, dispatch};

use super::analysis::Analysis;
use super::clock::Clock;
use super::listener::{Listener, Needs};
use super::singer::{Run, Singer};
use super::{CHUNK, Chunk, Controls, Readings, VOICES};
use crate::parameters::VoiceMode;

/// Shifts all channels alike, once for each voice.
pub struct Shifter {
    level: Level,
    analysis: Analysis,
    listener: Listener,
    singers: [Singer; VOICES],
    /// Samples since the last tick, or none before the first.
    into_tick: Option<usize>,
    run: Vec<Chunk>,
}

impl Shifter {
    pub fn new(sample_rate: f32, channels: usize) -> Self {
        let analysis = Analysis::new(Clock::new(sample_rate), channels);
        let mut shifter = Self {
            level: Level::new(),
            listener: Listener::new(analysis.clock, channels),
            singers: std::array::from_fn(|seat| Singer::new(&analysis, channels, seat)),
            analysis,
            into_tick: None,
            run: vec![[0.0; CHUNK]; channels],
        };
        // Touches the delay lines, so that the system maps their pages now and not in mid-song.
        shifter.reset();
        shifter
    }

    pub fn reset(&mut self) {
        self.analysis.reset();
        self.listener.reset();
        self.singers.iter_mut().for_each(Singer::reset);
        self.into_tick = None;
    }

    /// `input` must be finite and within ±65536. Returns which voices' outputs were written: the rest are off.
    pub fn process(
        &mut self,
        controls: &Controls,
        input: &[Chunk],
        outputs: &mut [Vec<Chunk>; VOICES],
    ) -> [bool; VOICES] {
        let modes = |seat: usize| [self.singers[seat].mode(), controls.lines[seat].mode];
        let heard = std::array::from_fn(|seat| modes(seat) != [VoiceMode::Off; 2]);
        for (seat, output) in outputs.iter_mut().enumerate() {
            // It may be off for a part of the chunk.
            if modes(seat)[0] != modes(seat)[1] {
                output.fill([0.0; CHUNK]);
            }
        }
        dispatch!(self.level, simd => self.process_with(simd, controls, input, outputs));
        heard
    }

    pub fn readings(&self) -> Readings {
        let (clock, pitch) = (self.analysis.clock, self.analysis.tracker.pitch());
        let pitch_hz = if pitch.period > 0.0 { clock.rate_hz / pitch.period } else { 0.0 };
        let source_hz = |singer: &Singer| match singer.mode() {
            VoiceMode::Off => 0.0,
            VoiceMode::Fixed | VoiceMode::InKey => pitch_hz,
            VoiceMode::LowestNote => self.listener.lowest_hz().unwrap_or(0.0),
        };
        let semitones =
            |singer: &Singer| if singer.mode() == VoiceMode::Off { 0.0 } else { singer.semitones() };
        Readings {
            pitch_hz,
            clarity: pitch.clarity,
            lag_ms: self.into_tick.map_or(0.0, |_| clock.ms(self.singers[0].lag())),
            attacks: self.analysis.transients.count(),
            voice_semitones: self.singers.each_ref().map(semitones),
            voice_hz: self.singers.each_ref().map(|singer| source_hz(singer) * singer.ratio()),
        }
    }

    #[inline(always)]
    fn process_with<S: Simd>(
        &mut self,
        simd: S,
        controls: &Controls,
        input: &[Chunk],
        outputs: &mut [Vec<Chunk>; VOICES],
    ) {
        let tick = self.analysis.clock.tick;
        let mut start = 0;
        while start < controls.frames {
            let into_tick = self.into_tick.unwrap_or(0);
            if into_tick == 0 {
                self.tick(simd, controls, start);
            }
            let frames = (tick - into_tick).min(controls.frames - start);
            copy(&mut self.run, 0, input, start, frames);
            self.analysis.push(&self.run, frames);
            for (seat, (singer, output)) in self.singers.iter_mut().zip(outputs.iter_mut()).enumerate() {
                if singer.mode() == VoiceMode::Off {
                    continue;
                }
                // The first voice is never off, and finds the input still there.
                if seat > 0 {
                    copy(&mut self.run, 0, input, start, frames);
                }
                singer.render(
                    simd,
                    &self.analysis,
                    controls,
                    Run { start, into_tick, frames },
                    &mut self.run,
                );
                copy(output, start, &self.run, 0, frames);
            }
            start += frames;
            self.into_tick = Some(if into_tick + frames == tick { 0 } else { into_tick + frames });
        }
    }

    #[inline(always)]
    fn tick<S: Simd>(&mut self, simd: S, controls: &Controls, frame: usize) {
        let mut needs = Needs { envelope: controls.tone > 0.0, ..Needs::default() };
        for singer in &mut self.singers {
            singer.take_part(&self.analysis, controls, frame, self.into_tick.is_none());
            needs.melody |= singer.mode() == VoiceMode::InKey;
            needs.lowest |= singer.mode() == VoiceMode::LowestNote;
        }
        self.analysis.tick(simd, controls.engine);
        self.listener.tick(simd, &self.analysis, needs, controls.tonality);
        for singer in self.singers.iter_mut().filter(|singer| singer.mode() != VoiceMode::Off) {
            singer.tick(simd, (&self.analysis, &self.listener), controls, frame);
        }
    }
}

#[inline(always)]
fn copy(to: &mut [Chunk], to_start: usize, from: &[Chunk], from_start: usize, frames: usize) {
    for (to, from) in to.iter_mut().zip(from) {
        to[to_start..][..frames].copy_from_slice(&from[from_start..][..frames]);
    }
}
