//! One shifted voice: turns the analysis and a ratio into sound, on any engine.

use fearless_simd::Simd;

use super::analysis::Analysis;
use super::fade::{Fader, Shape};
use super::grain::Grain;
use super::moment::Moment;
use super::poly::Poly;
use super::vector::vectorized;
use super::{CHUNK, Chunk, Engine};

/// The fade into and out of Grain. Longer would delay its shift as the pedal leaves unison.
const GRAIN_FADE_MS: f32 = 15.0;
/// How long the ratio rests at 1 before the lag goes home. A sweep through unison is quicker.
const REST_MS: f32 = 20.0;

/// What a voice is asked for at a tick. The engine and the grain size may jump.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub engine: Engine,
    pub grain_ms: f32,
    pub ratio: f32,
}

pub struct Voice {
    poly: Poly,
    grain: Grain,
    to_grain: Fader,
    ticks_at_unison: usize,
    last_ratio: f32,
    grain_run: Vec<Chunk>,
}

impl Voice {
    pub fn new(analysis: &Analysis, channels: usize) -> Self {
        Self {
            poly: Poly::new(analysis, channels),
            grain: Grain::new(analysis.clock, channels),
            to_grain: Fader::default(),
            ticks_at_unison: 0,
            last_ratio: 1.0,
            grain_run: vec![[0.0; CHUNK]; channels],
        }
    }

    /// Cuts to `part`, with nothing to fade from. Comes before a tick.
    pub fn start(&mut self, analysis: &Analysis, part: Part) {
        let home = part.ratio == 1.0;
        (self.ticks_at_unison, self.last_ratio) = (if home { usize::MAX } else { 0 }, part.ratio);
        let moment = Moment::steady(analysis, &analysis.interpolator, part.ratio);
        self.poly.restart(if home { 0.0 } else { moment.attack_lag() });
        self.grain.restart(part.grain_ms, 0.0, 0.0);
        self.to_grain = Fader::resting(part.engine == Engine::Grain && !home);
    }

    /// How many samples the sound is behind the input.
    pub fn lag(&self) -> f32 {
        if self.to_grain.plays_first() { self.poly.lag() } else { self.grain.lag() }
    }

    /// Decides how to play the next tick. Comes after the analysis's tick.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, analysis: &Analysis, part: Part) {
        let (clock, ratio) = (analysis.clock, part.ratio);
        self.ticks_at_unison = if ratio == 1.0 { self.ticks_at_unison.saturating_add(1) } else { 0 };
        let homing = self.ticks_at_unison > clock.ticks(REST_MS);
        let slope = (ratio - std::mem::replace(&mut self.last_ratio, ratio)) / clock.tick as f32;
        let moment = Moment { slope, homing, ..Moment::steady(analysis, &analysis.interpolator, ratio) };

        let grain = part.engine == Engine::Grain && !homing;
        if grain && !self.to_grain.plays_second() {
            self.grain.restart(part.grain_ms, self.poly.matching_lag(), analysis.tracker.pitch().period);
        } else if !grain && !self.to_grain.plays_first() {
            self.poly.restart(self.grain.louder_lag().max(moment.attack_lag()));
        }
        self.to_grain.head_for(grain, clock.samples(GRAIN_FADE_MS), Shape::smooth(0.7));
        if self.to_grain.plays_second() {
            self.grain.tick(part.grain_ms);
        }
        if self.to_grain.plays_first() {
            self.poly.tick(simd, moment, part.engine == Engine::Poly);
        }
    }

    /// Plays the frames that the analysis has just been given, which `run` holds, in their place.
    #[inline(always)]
    pub fn render<S: Simd>(&mut self, simd: S, analysis: &Analysis, ratios: &[f32], run: &mut [Chunk]) {
        let line = &analysis.line;
        if !self.to_grain.plays_first() {
            return vectorized!(simd, self.grain.render(line, ratios, run));
        }
        if !self.poly.at_home() {
            let moment = Moment::steady(analysis, &analysis.interpolator, self.last_ratio);
            self.poly.render(simd, moment, ratios, run);
        }
        if self.to_grain.plays_second() {
            vectorized!(simd, self.grain.render(line, ratios, &mut self.grain_run));
            self.to_grain.mix(run, &self.grain_run, ratios.len());
        }
    }
}
