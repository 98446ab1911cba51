//! Chooses where a read pointer jumps to, so that the waveform goes on as if it had not.

mod search;

use std::ops::Range;

use fearless_simd::Simd;

use super::analysis::LOWEST_HZ;
use super::delay_line::DelayLine;
use super::moment::Moment;
use super::vector::vectorized;
use search::Survey;
pub use search::{Seam, refine};

/// The shortest jump that is searched for. Shorter ones would follow one partial and not the note.
const SHORTEST_JUMP_MS: f32 = 3.0;
/// Going up, a jump stops this far short of the attack, or it would play the pick twice.
const PICK_MS: f32 = 3.0;
/// But a pick that comes again within this time is heard as one, and short jumps make a low note buzz.
/// So among low notes and chords, the first jumps may be this many periods of the last note.
const FUSED_MS: f32 = 12.0;
const FIRST_JUMP_PERIODS: f32 = 2.0;
/// The longest jump in an arpeggio, from this ratio up. Longer would splice it up to 3 dB better, and play a pick
/// that goes unnoticed late and twice.
const ARPEGGIO_RATIO: f32 = 1.7;
const ARPEGGIO_JUMP_MS: f32 = 20.0;
/// But a bass note or a power chord this clear needs its whole period, and a margin.
const BASS_CLARITY: f32 = 0.95;
const PERIOD_MARGIN: f32 = 1.1;

/// Beyond an octave up it grows, as the fade of so short a jump would tick.
pub fn shortest_jump(moment: Moment) -> f32 {
    moment.samples(SHORTEST_JUMP_MS) * (0.5 * moment.ratio).max(1.0)
}

pub fn longest_jump(moment: Moment) -> f32 {
    let (analysis, longest) = (moment.analysis, moment.samples(1000.0 / LOWEST_HZ));
    if moment.ratio < ARPEGGIO_RATIO || !analysis.transients.arpeggio() || analysis.texture.crowding() == 0.0
    {
        return longest;
    }
    let pitch = analysis.tracker.pitch();
    let period = if pitch.clarity > BASS_CLARITY { PERIOD_MARGIN * pitch.period } else { 0.0 };
    moment.samples(ARPEGGIO_JUMP_MS).max(period).min(longest)
}

/// The jumps back that stay within the present note.
pub fn jumps_back(moment: Moment) -> Range<f32> {
    let first_jump = (FIRST_JUMP_PERIODS * moment.analysis.tracker.register())
        .min(moment.ratio * moment.samples(FUSED_MS));
    let longest = (moment.age() - moment.samples(PICK_MS)).max(first_jump).min(longest_jump(moment));
    shortest_jump(moment)..longest.max(2.0 * shortest_jump(moment))
}

/// The best jump within `range`, matched to a fraction of a sample in `line`.
#[inline(always)]
pub fn searched_seam<S: Simd>(simd: S, moment: Moment, line: &DelayLine, range: Range<f32>) -> Seam {
    surveyed_seam(simd, moment, line, &survey(simd, moment, range.start, range.end), range, 0.0)
}

#[inline(always)]
pub fn survey<S: Simd>(simd: S, moment: Moment, shortest: f32, longest: f32) -> Survey {
    vectorized!(simd, Survey::new(simd, moment.analysis, shortest, longest))
}

/// Where nothing repeats, as in silence, any jump is as good as another.
#[inline(always)]
pub fn surveyed_seam<S: Simd>(
    simd: S,
    moment: Moment,
    line: &DelayLine,
    survey: &Survey,
    range: Range<f32>,
    room: f32,
) -> Seam {
    let (analysis, any_jump) = (moment.analysis, range.end.min(2.0 * range.start).max(range.start));
    match survey.best(analysis, range, room) {
        Some(jump) => vectorized!(simd, refine(simd, analysis, line, jump)),
        None => Seam { jump: any_jump, match_quality: 0.0 },
    }
}
