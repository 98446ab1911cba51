//! Runs the analysis and the voice, tick by tick.

use fearless_simd::{Level, Simd, dispatch};

use super::analysis::Analysis;
use super::clock::Clock;
use super::voice::{Part, Voice};
use super::{CHUNK, Chunk, Controls, Readings};

/// Shifts all channels alike.
pub struct Shifter {
    level: Level,
    analysis: Analysis,
    voice: Voice,
    /// Samples since the last tick, or none before the first.
    into_tick: Option<usize>,
    run: Vec<Chunk>,
}

impl Shifter {
    pub fn new(sample_rate: f32, channels: usize) -> Self {
        let analysis = Analysis::new(Clock::new(sample_rate), channels);
        let mut shifter = Self {
            level: Level::new(),
            voice: Voice::new(&analysis, channels),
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
        self.into_tick = None;
    }

    /// `input` must be finite and within ±65536.
    pub fn process(&mut self, controls: &Controls, input: &[Chunk], output: &mut [Chunk]) {
        dispatch!(self.level, simd => self.process_with(simd, controls, input, output));
    }

    pub fn readings(&self) -> Readings {
        let (clock, pitch) = (self.analysis.clock, self.analysis.tracker.pitch());
        Readings {
            pitch_hz: if pitch.period > 0.0 { clock.rate_hz / pitch.period } else { 0.0 },
            clarity: pitch.clarity,
            lag_ms: self.into_tick.map_or(0.0, |_| clock.ms(self.voice.lag())),
            attacks: self.analysis.transients.count(),
        }
    }

    #[inline(always)]
    fn process_with<S: Simd>(&mut self, simd: S, controls: &Controls, input: &[Chunk], output: &mut [Chunk]) {
        let tick = self.analysis.clock.tick;
        let mut done = 0;
        while let Some(&ratio) = controls.ratios.get(done) {
            let part = Part { engine: controls.engine, grain_ms: controls.grain_ms, ratio };
            if self.into_tick.is_none() {
                self.voice.start(&self.analysis, part);
            }
            let into_tick = self.into_tick.unwrap_or(0);
            if into_tick == 0 {
                self.analysis.suit(part.engine, ratio);
                self.analysis.tick(simd);
                self.voice.tick(simd, &self.analysis, part);
            }
            let frames = (tick - into_tick).min(controls.ratios.len() - done);
            for (run, input) in self.run.iter_mut().zip(input) {
                run[..frames].copy_from_slice(&input[done..][..frames]);
            }
            self.analysis.push(&self.run, frames);
            self.voice.render(simd, &self.analysis, &controls.ratios[done..][..frames], &mut self.run);
            for (output, run) in output.iter_mut().zip(&self.run) {
                output[done..][..frames].copy_from_slice(&run[..frames]);
            }
            done += frames;
            self.into_tick = Some(if into_tick + frames == tick { 0 } else { into_tick + frames });
        }
    }
}
