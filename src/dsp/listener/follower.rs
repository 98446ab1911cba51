//! Follows a single line: names each note about two periods after it starts, and knows a chord from a note.
//!
//! The engines' tracker is steadier, but takes too long for a harmony, and finds a period in a chord too.

use fearless_simd::Simd;

use super::periods::{Dip, MOST_PERIODS, Periods};
use crate::dsp::clock::Clock;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::vector::flush;

/// The share of the power that does not repeat, under which a lag is looked at closely, and is watched.
const PROMISING: f32 = 0.45;
const LIKELY: f32 = 0.22;
/// A period that repeats perfectly is a note after this long, and a rougher one later. Less names a slur's way.
const CONFIRM_MS: f32 = 2.4;
/// A known note is lost when that share passes its usual value by this much, or passes the second.
const SURPRISE: f32 = 0.1;
const MURKY: f32 = 0.3;
/// How slowly the usual value follows.
const USUAL_MS: f32 = 40.0;
/// The time between two looks at a note, and the looks between two checks of it.
const LOOK_MS: f32 = 1.0;
const LOOKS_PER_CHECK: usize = 3;
/// A pitch that moves by more semitones than this between checks has changed frets: no bend is as quick.
const STEP_SEMITONES: f32 = 0.25;
/// A chord repeats at a pitch that nobody plays. So a note has at least this share of its power in its
/// fundamental at first, and the second later.
const LEAST_FUNDAMENTAL: [f32; 2] = [0.003, 0.0008];
/// A period rougher than the first is only a loud harmonic's, if a multiple has the second times its roughness.
const HARMONIC: [f32; 2] = [0.04, 0.25];
/// Sample pairs compared in a tick while a note is awaited, and once none has come for a while.
const EAGER_PAIRS: usize = 2200;
const IDLE_PAIRS: usize = 400;
const EAGER_MS: f32 = 80.0;
/// Notes under this are rare and dear to look for, and only one search in so many goes on to them.
const BASS_HZ: f32 = 70.0;
const SEARCHES_PER_BASS: usize = 4;

/// A note that stands out from all else.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub hz: f32,
    /// The share of the power that is not the note's, in the band where the note is clearest.
    pub roughness: f32,
    /// The same where the lower strings sound, and over a longer time.
    pub company: f32,
}

#[derive(Clone, Copy)]
struct Watch {
    dip: Dip,
    /// The period at the last check.
    mark: f32,
    looks: usize,
    /// Reaches 1 when the period is taken for a note.
    belief: f32,
    usual: f32,
    company: f32,
}

#[derive(Clone, Copy)]
enum State {
    /// Tries `lag` next. `last` is what the two lags before it gave.
    Searching {
        lag: usize,
        last: [f32; 2],
    },
    Watching {
        watch: Watch,
        wait: usize,
    },
}

pub struct Follower {
    clock: Clock,
    periods: Periods,
    state: State,
    /// Ticks since a note was last known or picked.
    waited: usize,
    searches: usize,
}

impl Follower {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let periods = Periods::new(clock, channels);
        Self { clock, state: search_from(periods.lags().start), periods, waited: 0, searches: 0 }
    }

    pub fn reset(&mut self) {
        self.periods.reset();
        (self.state, self.waited, self.searches) = (search_from(self.periods.lags().start), 0, 0);
    }

    pub fn note(&self) -> Option<Note> {
        match self.state {
            State::Watching { watch: Watch { dip, company, belief: 1.0.., .. }, .. } => Some(Note {
                hz: self.clock.rate_hz / (dip.period * self.clock.decimation as f32),
                roughness: dip.unlike,
                company,
            }),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, coarse: &DelayLine, attack: bool) {
        self.periods.take_in(coarse);
        self.waited = if attack || self.note().is_some() { 0 } else { self.waited.saturating_add(1) };
        self.state = match self.state {
            State::Searching { lag, last } => self.search(simd, lag, last),
            State::Watching { watch, wait: 0 } => match self.look(simd, watch) {
                Some(watch) => self.watching(watch),
                None => search_from(self.periods.lags().start),
            },
            State::Watching { watch, wait } => State::Watching { watch, wait: wait - 1 },
        };
    }

    fn watching(&self, watch: Watch) -> State {
        State::Watching { watch, wait: self.clock.ticks(LOOK_MS) - 1 }
    }

    /// Goes on from short periods to long ones, and stops at the first that fits.
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, mut lag: usize, mut last: [f32; 2]) -> State {
        let lags = self.periods.lags();
        let end = if self.searches == 0 { lags.end } else { self.clock.coarse(1000.0 / BASS_HZ) };
        let mut pairs = if self.waited < self.clock.ticks(EAGER_MS) { EAGER_PAIRS } else { IDLE_PAIRS };
        while pairs > 0 {
            let Some(unlike) = self.periods.unlike(simd, lag).filter(|_| lag < end) else {
                self.searches = (self.searches + 1) % SEARCHES_PER_BASS;
                return search_from(lags.start);
            };
            if last[1] < PROMISING
                && last[1] < last[0]
                && last[1] <= unlike
                && let Some(dip) = self
                    .periods
                    .dip_near(simd, (lag - self.periods.stride(lag)) as f32)
                    .filter(|dip| dip.unlike < LIKELY)
                && self.periods.fundamental_share(dip.period, 2) > LEAST_FUNDAMENTAL[0]
            {
                let (mark, belief) = (dip.period, evidence(dip));
                return self.watching(Watch { dip, mark, looks: 0, belief, usual: dip.unlike, company: 1.0 });
            }
            (lag, last, pairs) = (
                lag + self.periods.stride(lag),
                [last[1], unlike],
                pairs.saturating_sub(self.periods.window(lag)),
            );
        }
        State::Searching { lag, last }
    }

    /// The watch a look later, or none if the period is gone.
    #[inline(always)]
    fn look<S: Simd>(&self, simd: S, was: Watch) -> Option<Watch> {
        let known = was.belief >= 1.0;
        let dip = self.periods.dip_near(simd, was.dip.period)?;
        let limit = if known { (was.usual + SURPRISE).min(MURKY) } else { LIKELY };
        if dip.unlike > limit || (12.0 * (dip.period / was.mark).log2()).abs() > STEP_SEMITONES {
            return None;
        }
        let belief = (was.belief + evidence(dip)).min(1.0);
        let usual =
            if known { flush(was.usual + LOOK_MS / USUAL_MS * (dip.unlike - was.usual)) } else { dip.unlike };
        let watch = Watch { dip, belief, usual, looks: was.looks + 1, ..was };
        if watch.looks < LOOKS_PER_CHECK && (known || belief < 1.0) {
            return Some(watch);
        }
        if known && self.periods.fundamental_share(dip.period, MOST_PERIODS) < LEAST_FUNDAMENTAL[1] {
            return None;
        }
        let dip = self.under_harmonic(simd, dip).unwrap_or(dip);
        Some(Watch {
            dip,
            mark: dip.period,
            looks: 0,
            company: self.periods.company(simd, dip.period),
            ..watch
        })
    }

    #[inline(always)]
    fn under_harmonic<S: Simd>(&self, simd: S, dip: Dip) -> Option<Dip> {
        if dip.unlike < HARMONIC[0] {
            return None;
        }
        for multiple in [2.0, 3.0] {
            if let Some(lower) = self.periods.dip_near(simd, multiple * dip.period)
                && lower.unlike < HARMONIC[1] * dip.unlike
                && self.periods.fundamental_share(lower.period, MOST_PERIODS) > LEAST_FUNDAMENTAL[0]
            {
                return Some(lower);
            }
        }
        None
    }
}

/// What one look at `dip` adds to the belief in it.
fn evidence(dip: Dip) -> f32 {
    LOOK_MS / CONFIRM_MS * (1.0 - dip.unlike / LIKELY).max(0.0)
}

fn search_from(lag: usize) -> State {
    State::Searching { lag: lag - 1, last: [0.0; 2] }
}
