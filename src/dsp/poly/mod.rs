//! Poly: a read pointer that jumps whenever it must, while each partial is turned so that its phase goes on unbroken.
//!
//! So it is a splicer with a period for every partial. At an attack the pointer jumps to the front. What is new
//! starts there as it is, and only the strings that were ringing are turned.

mod passes;
mod turns;

use fearless_simd::Simd;

use super::Chunk;
use super::analysis::Analysis;
use super::analysis::spectrum::News;
use super::moment::{HOMING_DRIFT, Moment};
use super::seams::{jumps_back, searched_seam};
use super::vector::vectorized;
use passes::{Course, Passes};
use turns::Turns;

/// The most input that one pass may play. High ratios take shorter passes, to stay where the window is high.
const SPAN_MS: f32 = 9.0;
/// The share of a pass that it takes to fade in. Longer is smoother, and plays an older frame.
const FADE_SHARE: f32 = 0.9;
/// A pointer that nears the present jumps back while there is still input for a fade this long.
const LAST_FADE_MS: f32 = 1.2;
/// But for this long after an attack it waits for the pick to pass, which hides a quicker fade.
const PICK_PASSES_MS: f32 = 2.0;

pub struct Poly {
    passes: Passes,
    turns: Turns,
    /// Samples since the newest pass began.
    since_pass: usize,
    /// A frame that no pass has taken up yet, and likewise the lag that an attack calls for.
    frame_waits: bool,
    landing: Option<f32>,
}

impl Poly {
    pub fn new(analysis: &Analysis, channels: usize) -> Self {
        let (passes, turns) = (Passes::new(&analysis.spectrum, channels), Turns::new(&analysis.spectrum));
        Self { passes, turns, since_pass: 0, frame_waits: true, landing: None }
    }

    /// Cuts to the input as it is `lag` samples ago, which may be 0. Comes before a tick.
    pub fn restart(&mut self, lag: f32) {
        self.passes.restart(lag);
        self.turns.straighten();
        (self.since_pass, self.frame_waits, self.landing) = (0, true, None);
    }

    pub fn lag(&self) -> f32 {
        self.passes.lag()
    }

    /// A lag at which the input is in phase with the strongest partial.
    pub fn matching_lag(&self, moment: Moment) -> f32 {
        let Some((lead, period)) = self.turns.lead(&moment.analysis.spectrum) else { return self.lag() };
        let lag = self.lag() - lead;
        let matching = lag + period * ((moment.attack_lag() - lag) / period).ceil().max(0.0);
        if matching < 3.0 * moment.analysis.spectrum.lag() { matching } else { self.lag() }
    }

    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, moment: Moment) {
        let (analysis, spectrum) = (moment.analysis, &moment.analysis.spectrum);
        self.turns.follow(spectrum);
        self.since_pass += analysis.clock.tick;
        self.frame_waits |= matches!(spectrum.news(), News::Frame | News::Rejoined);
        if let Some(landing) = moment.landing(self.lag())
            && (landing != self.lag() || spectrum.news() == News::Split)
        {
            self.landing = Some(landing);
        }
        if self.passes.make_room()
            && let Some(course) = vectorized!(simd, self.steer(simd, moment))
        {
            self.turns.keep_ringing(spectrum, self.lag() - course.lag);
            let ratio = moment.ratio_ahead(2.0 * spectrum.hop() as f32);
            vectorized!(simd, self.passes.add(spectrum, &self.turns, course, ratio));
            (self.since_pass, self.frame_waits, self.landing) = (0, false, None);
        }
        self.passes.prepare(analysis, moment.ratio);
    }

    /// The next pass, if it is time for one. Turns all but the ringing partials for it.
    #[inline(always)]
    fn steer<S: Simd>(&mut self, simd: S, moment: Moment) -> Option<Course> {
        let (spectrum, lag, ratio) = (&moment.analysis.spectrum, self.lag(), moment.ratio);
        if let Some(landing) = self.landing {
            self.turns.straighten_new();
            let lag = landing.max(moment.least_lag());
            return Some(Course { lag, fade: moment.landing_fade(lag), direct: true });
        }
        let span = moment.samples(SPAN_MS) / ratio;
        let length = span.min(spectrum.hop() as f32);
        let (fade, closing) = (FADE_SHARE * length, (moment.ratio_ahead(length) - 1.0).max(0.0));
        let picked = moment.age() < moment.samples(PICK_PASSES_MS);
        let last_fade = moment.attack_fade().max(if picked { 0.0 } else { moment.samples(LAST_FADE_MS) });
        let running_out = self.passes.direct() && lag - moment.least_lag() < closing * last_fade;
        let young = self.passes.direct() && spectrum.apart();
        if young && running_out && lag > 0.0 {
            // Its partials are not known yet, and a splice keeps the waveform that turning them would smear.
            let seam = searched_seam(simd, moment, &moment.analysis.line, jumps_back(moment));
            return Some(Course { lag: lag + seam.jump, fade, direct: true });
        }
        // A pass that is still fading in could leave no room for that splice.
        let splice_due = young && lag > 0.0 && lag - moment.least_lag() < closing * (last_fade + fade);
        if splice_due || !(self.frame_waits || running_out || self.since_pass as f32 > span) {
            return None;
        }
        // From here a pass is as far behind on average as the frame is best played.
        let usual = spectrum.lag() + 0.5 * (ratio - 1.0) * (length + fade);
        // Short of that, the pointer needs no jump, and what it plays is exact.
        let free = self.passes.direct() && !running_out && (young || lag < usual + closing * length);
        let course = Course { lag: if free { lag } else { usual.max(1.0) }, fade, direct: free };
        if !(young && free) {
            self.turns.keep_new(spectrum, lag - course.lag);
        }
        if moment.homing {
            self.turns.approach_input(spectrum, course.lag, HOMING_DRIFT * self.since_pass as f32);
        }
        Some(course)
    }

    #[inline(always)]
    pub fn render<S: Simd>(&mut self, simd: S, analysis: &Analysis, ratios: &[f32], output: &mut [Chunk]) {
        vectorized!(simd, self.passes.render(simd, analysis, ratios, output));
    }
}
