//! Finds the lowest note that rings, and holds on to it.
//!
//! A short spectrum tells when a note starts and ends. A long one, which reaches back to the note's start,
//! tells which note it is. A single line is quicker to know by its period.

use std::ops::Range;

use fearless_simd::Simd;

use super::follower::Note;
use super::low_spectrum::{LowSpectrum, SLOPE_BINS};
use crate::dsp::clock::Clock;
use crate::dsp::delay_line::{DelayLine, ending};
use crate::dsp::interpolator::low_pass;
use crate::dsp::vector::{dot, flush};

/// The short window, and the most that the long one grows to. Longer parts closer strings, and is later.
const SHORT_MS: f32 = 36.0;
const LONG_MS: f32 = 128.0;
const TRANSFORMS: [usize; 2] = [256, 512];
/// The long window leaves out a note's start, where the picks of a strum blur it.
const STRUM_MS: f32 = 15.0;
/// The filter ahead of one sample a tick: its length in coarse samples, and its corner as a share of their rate.
const FILTER: (usize, f64) = (32, 0.11);
/// Rumble and offsets under this would hide the lowest slopes.
const RUMBLE_HZ: f32 = 25.0;
const HOP_MS: f32 = 2.7;
/// The power against the strongest partial's that makes a note; the same if its next two harmonics are loud
/// enough; and what keeps a note. Less finds idle strings and hum.
const LOUD_ENOUGH: f32 = 0.007;
const BACKED: f32 = 0.002;
const STILL_RINGING: f32 = 0.0002;
/// What keeps a note under a higher one that sounds alone.
const LEFT_BEHIND: f32 = 0.001;
/// A power of -80 dB, under which there is no note.
const SILENCE: f32 = 1e-8;
/// Readings are of one note if they lie within this share of its frequency, or of the window's resolution.
const SAME_NOTE: f32 = 0.04;
const BLUR: f32 = 0.4;
/// Within this share of the resolution, a reading draws the held note along, by the second share in a hop.
const HUMP: f32 = 0.7;
const FOLLOWING: f32 = 0.4;
/// A reading that is higher by more than this share may only mean that the held note's slope is blurred.
const NEAR: f32 = 0.6;
/// The hops for which a reading must hold to start a note, and to oust one. Fewer is sooner, and jumpier.
const HOPS_TO_START: usize = 2;
const HOPS_TO_OUST: usize = 3;
/// A reading with less than this share of a ringing note's power may be a pick's thump, and must outlast one.
const THUMP: f32 = 0.15;
const HOPS_PAST_THUMP: usize = 25;
/// About how old a note is when the short spectrum first shows it.
const FOUND_MS: f32 = 22.0;
/// A note has been damped when its power stays under this share of its recent peak for so many hops.
/// A beat with the next string dips as deep, but not as long.
const DAMPED: f32 = 0.06;
const HOPS_TO_END: usize = 4;
/// That peak sinks as quickly as an open string may fade.
const FADING_DB_PER_SECOND: f32 = 35.0;
/// A string that is left alone keeps its power within these times its mean over so long, beats and all.
const UNTOUCHED: Range<f32> = 0.4..2.8;
const MEAN_MS: f32 = 70.0;
/// A string that is touched this soon after a pick was the one picked. A pick later than the second time
/// into a note is not its own.
const RESTRIKE_MS: f32 = 40.0;
const JOINED_MS: f32 = 60.0;
/// A note is forgotten when the input grows to this many times the power that it came with: it was a stray noise.
const DROWNED: f32 = 40.0;
/// A partial must have rung for this long to stay the lowest under a note that stands out, and that note
/// overrules lower ones for the second time. A pick stirs idle strings for about so long.
const PROVEN_MS: f32 = 75.0;
const STIRRED_MS: f32 = 150.0;
/// A note with less than the first share of other sound is alone. With less than the second it stands out.
const ALONE: f32 = 0.05;
const STANDS_OUT: f32 = 0.25;
/// A line goes on from a note that was alone as lately as this. After a leap up the new note has less than this
/// share of other sound, or it is an arpeggio.
const LINE_MS: f32 = 45.0;
const QUITE_ALONE: f32 = 0.01;

/// The lowest note.
#[derive(Clone, Copy, Debug)]
pub struct Low {
    pub hz: f32,
    /// Ticks since it was last struck, as far as is known.
    pub age: usize,
    /// Whether nothing else sounds, so that its harmonics are its own.
    pub alone: bool,
}

#[derive(Clone, Copy)]
struct Held {
    hz: f32,
    age: usize,
    /// Ticks since it was alone.
    accompanied: usize,
    proven: bool,
    /// Whether another string has come in since it was struck.
    joined: bool,
    /// Its power against the strongest partial's.
    share: f32,
    /// Its recent peak power, and the hops for which it has been far under that.
    peak: f32,
    faint_hops: usize,
    /// The strongest partial's power when the note had first filled the short window.
    company: Option<f32>,
}

impl Held {
    fn new(hz: f32, age: usize) -> Self {
        Self {
            hz,
            age,
            accompanied: usize::MAX,
            proven: false,
            joined: false,
            share: 1.0,
            peak: 0.0,
            faint_hops: 0,
            company: None,
        }
    }
}

/// A spectrum's lowest partial, and the hops for which it has been that.
#[derive(Clone, Copy, Default)]
struct Reading {
    hz: f32,
    hops: usize,
}

impl Reading {
    fn can_oust(self, held: Held, spectrum: &LowSpectrum) -> bool {
        let faint = self.hz < held.hz && spectrum.at(self.hz) < THUMP * spectrum.at(held.hz);
        let thump = held.proven && faint && !is_backed(self.hz, spectrum, spectrum.strongest());
        self.hops >= if thump { HOPS_PAST_THUMP } else { HOPS_TO_OUST }
    }

    fn next(self, spectrum: &LowSpectrum, held: Option<Held>, silence: f32) -> Self {
        let strongest = spectrum.strongest();
        let lowest = spectrum.lowest_partial((STILL_RINGING * strongest).max(silence), |hz, power| {
            power > LOUD_ENOUGH * strongest
                || (power > BACKED * strongest && is_backed(hz, spectrum, strongest))
                || held.is_some_and(|held| held.proven && same_note(held.hz, hz, spectrum.resolution_hz()))
        });
        lowest.map_or(Self::default(), |hz| Self {
            hz,
            hops: if same_note(self.hz, hz, spectrum.resolution_hz()) {
                self.hops.saturating_add(1)
            } else {
                1
            },
        })
    }
}

pub struct Lowest {
    clock: Clock,
    filter: Vec<f32>,
    rumble_step: f32,
    rumbles: Vec<f32>,
    /// The input at one sample a tick.
    line: DelayLine,
    frames: Vec<[f32; 1]>,
    short: LowSpectrum,
    long: LowSpectrum,
    /// The short spectrum's recent mean.
    means: Vec<f32>,
    readings: [Reading; 2],
    into_hop: usize,
    since_attack: usize,
    held: Option<Held>,
}

impl Lowest {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let [short, long] = TRANSFORMS.map(|size| LowSpectrum::new(clock.rate_hz / clock.tick as f32, size));
        Self {
            clock,
            filter: low_pass(FILTER.0, FILTER.1, 0.5),
            rumble_step: clock.low_pass_step(RUMBLE_HZ * clock.tick as f32),
            rumbles: vec![0.0; channels],
            line: DelayLine::new(channels, TRANSFORMS[1] + 1),
            frames: vec![[0.0]; channels],
            means: short.powers().to_vec(),
            short,
            long,
            readings: Default::default(),
            into_hop: 0,
            since_attack: 0,
            held: None,
        }
    }

    pub fn reset(&mut self) {
        self.line.clear();
        self.rumbles.fill(0.0);
        self.means.fill(0.0);
        self.since_attack = 0;
        (self.readings, self.into_hop, self.held) = (Default::default(), 0, None);
    }

    pub fn note(&self) -> Option<Low> {
        self.held.map(|held| Low { hz: held.hz, age: held.age, alone: held.accompanied == 0 && !held.joined })
    }

    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, coarse: &DelayLine, single: Option<Note>, attack: bool) {
        for ((frame, rumble), past) in self.frames.iter_mut().zip(&mut self.rumbles).zip(coarse.channels()) {
            let sample = dot(simd, ending(past, 0, self.filter.len()), &self.filter);
            *rumble = flush(*rumble + self.rumble_step * (sample - *rumble));
            *frame = [flush(sample - *rumble)];
        }
        self.line.push(&self.frames, 1);
        self.since_attack = if attack { 0 } else { self.since_attack.saturating_add(1) };
        if let Some(held) = &mut self.held {
            (held.age, held.accompanied) = (held.age.saturating_add(1), held.accompanied.saturating_add(1));
            held.proven |= held.age > self.clock.ticks(PROVEN_MS);
            // A pick stops its string for a moment, so one that finds the note unbroken is on another.
            let unbroken = held.accompanied < self.clock.ticks(HOP_MS);
            held.joined |= attack && unbroken && held.age > self.clock.ticks(JOINED_MS);
        }
        let single = single.filter(|note| note.company < STANDS_OUT);
        let hop = self.clock.ticks(HOP_MS).max(2);
        if self.into_hop == 0 {
            self.look_briefly(single);
        } else if self.into_hop == hop / 2 {
            self.look_closely(single);
        }
        self.into_hop = (self.into_hop + 1) % hop;
        if let Some(single) = single {
            self.follow_line(single);
        }
    }

    fn follow_line(&mut self, single: Note) {
        let alone = single.company < ALONE;
        let new = Held::new(single.hz, self.clock.ticks(2000.0 / single.hz));
        let mut held = self.held.unwrap_or(new);
        if !same_note(held.hz, single.hz, 0.0) {
            let above = single.hz - held.hz;
            let goes_on = single.company < if above < self.reach_hz() { ALONE } else { QUITE_ALONE };
            let slurred = goes_on && held.accompanied < self.clock.ticks(LINE_MS);
            let stirred = !held.proven && (alone || above > self.reach_hz());
            let left_behind = alone && held.share < LEFT_BEHIND;
            if !slurred && !stirred && !left_behind {
                return;
            }
            held = new;
        }
        self.held = Some(if alone { Held { hz: single.hz, accompanied: 0, ..held } } else { held });
    }

    /// The held note, unless it is `single` and so clear that a lower partial is only an idle string.
    fn open_to_doubt(&self, single: Option<Note>) -> Option<Held> {
        self.held.filter(|held| {
            let young = held.age < self.clock.ticks(STIRRED_MS);
            !single
                .is_some_and(|single| same_note(held.hz, single.hz, 0.0) && (single.company < ALONE || young))
        })
    }

    fn look_briefly(&mut self, single: Option<Note>) {
        let window = self.clock.ticks(SHORT_MS);
        self.short.analyse(&self.line, window);
        self.readings[0] = self.readings[0].next(&self.short, self.held, self.silence());
        self.held = self.held.and_then(|held| self.ring_on(held));

        let reading @ Reading { hz, hops } = self.readings[0];
        let new = Held::new(hz, self.clock.ticks(FOUND_MS));
        if let Some(held) = self.open_to_doubt(single) {
            let apart = hz < held.hz - HUMP * self.short.resolution_hz();
            let struck =
                self.swell(hz) > UNTOUCHED.end && !same_note(held.hz, hz, self.short.resolution_hz());
            if reading.can_oust(held, &self.short) && hz < held.hz && (apart || struck) {
                self.held = Some(new);
            } else if !held.proven {
                self.held = Some(corrected(held, reading, &self.short));
            }
        } else if self.held.is_none() && hops >= HOPS_TO_START {
            self.held = Some(new);
        }
        for (mean, power) in self.means.iter_mut().zip(self.short.powers()) {
            *mean += HOP_MS / MEAN_MS * (power.max(1e-20) - *mean);
        }
    }

    /// The power of a partial at `hz` over its recent mean.
    fn swell(&self, hz: f32) -> f32 {
        self.short.on_slope(self.short.powers(), hz) / self.short.on_slope(&self.means, hz).max(1e-20)
    }

    /// The note a hop later, or none if it has ended.
    fn ring_on(&self, mut held: Held) -> Option<Held> {
        let window = self.clock.ticks(SHORT_MS);
        if held.age < window {
            return Some(held);
        }
        let (power, strongest) = (self.short.on_slope(self.short.powers(), held.hz), self.short.strongest());
        let picked =
            self.since_attack < self.clock.ticks(RESTRIKE_MS) && held.age > self.since_attack + window / 2;
        if picked && !UNTOUCHED.contains(&self.swell(held.hz)) {
            (held.age, held.joined, held.peak) = (self.since_attack, false, 0.0);
        }
        held.peak = power.max(held.peak * 10f32.powf(-FADING_DB_PER_SECOND * HOP_MS * 1e-4));
        held.share = power / strongest.max(self.silence());
        let faint = held.share < STILL_RINGING || power < (DAMPED * held.peak).max(self.silence());
        held.faint_hops = if faint { held.faint_hops + 1 } else { 0 };
        let company = *held.company.get_or_insert(strongest);
        let stopped = faint && strongest < DAMPED * company;
        (held.faint_hops < HOPS_TO_END && !stopped && strongest < DROWNED * company).then_some(held)
    }

    fn look_closely(&mut self, single: Option<Note>) {
        let Some(held) = self.open_to_doubt(single).filter(|held| held.age > self.clock.ticks(PROVEN_MS))
        else {
            self.readings[1] = Reading::default();
            return;
        };
        let window = (held.age - self.clock.ticks(STRUM_MS)).min(self.clock.ticks(LONG_MS));
        self.long.analyse(&self.line, window);
        self.readings[1] = self.readings[1].next(&self.long, self.held, self.silence());
        self.held = Some(corrected(held, self.readings[1], &self.long));
    }

    /// A partial further than this from a note is apart from it in the short spectrum.
    fn reach_hz(&self) -> f32 {
        SLOPE_BINS.end * 1000.0 / SHORT_MS
    }

    fn silence(&self) -> f32 {
        SILENCE * self.frames.len() as f32
    }
}

/// The note moved towards what `spectrum` reads, or on to it.
fn corrected(held: Held, reading @ Reading { hz, .. }: Reading, spectrum: &LowSpectrum) -> Held {
    // A reading far above may only mean that the note's own slope is blurred.
    let gone = spectrum.at(held.hz) < BACKED * spectrum.strongest();
    let near = hz - held.hz < (2.0 * spectrum.resolution_hz()).max(NEAR * held.hz);
    if (hz - held.hz).abs() < (SAME_NOTE * hz).max(HUMP * spectrum.resolution_hz()) {
        Held { hz: held.hz + FOLLOWING * (hz - held.hz), ..held }
    } else if reading.can_oust(held, spectrum) && (near || gone) {
        Held { hz, peak: 0.0, ..held }
    } else {
        held
    }
}

/// Whether the next two harmonics of `hz` are loud, as those of a string with a weak fundamental are.
fn is_backed(hz: f32, spectrum: &LowSpectrum, strongest: f32) -> bool {
    spectrum.at(2.0 * hz).min(spectrum.at(3.0 * hz)) > LOUD_ENOUGH * strongest
}

fn same_note(one_hz: f32, other_hz: f32, resolution_hz: f32) -> bool {
    (one_hz - other_hz).abs() < (SAME_NOTE * one_hz).max(BLUR * resolution_hz)
}
