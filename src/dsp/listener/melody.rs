//! Places the played note in the scale, through vibrato and bends, and says when a harmony must wait for it.

use super::follower::Note;
use super::tonality::Tonality;
use crate::dsp::clock::Clock;
use crate::dsp::delay_line::{DelayLine, ending};

/// Vibrato within this many semitones of a note leaves the interval alone. More starts a bend's harmony late.
const VIBRATO: f32 = 0.46;
/// A picked string starts sharp by about so many semitones.
const SINKING: f32 = 0.12;
/// A bend counts as complete this many semitones short of its note, and takes at least so many to get there.
const SHORT_BEND: f32 = 0.1;
const LEAST_TRAVEL: f32 = 0.3;
/// A pitch that moves by this many semitones within so many periods and milliseconds has changed frets.
/// A longer time would take a quick bend for that.
const FRET: f32 = 0.65;
const SLUR_PERIODS: f32 = 2.0;
const SLUR_MS: f32 = 5.0;
const LONGEST_SLUR_MS: f32 = 40.0;
/// After a move of this many semitones the pitch has arrived. After a smaller one it may still be on its way.
const LEAP: f32 = 1.7;
/// A pitch that was lost for this long is a new note too.
const FORGET_MS: f32 = 40.0;
/// The pitch of a note rougher than this wavers with the beats of another string, and is not followed.
const WAVERING: f32 = 0.09;
/// The share of each note's error that goes into the guitar's tuning.
const LEARNING: f32 = 0.2;
/// The most semitones by which that tuning moves the line between two notes. More could lock on to a neighbour.
const MOST_LEANING: f32 = 0.15;
/// The line also moves by this much away from a note of the scale, which is the likelier.
const IN_SCALE_FAVOUR: f32 = 0.12;
/// A note that begins this flat may be a hard-picked one from the fret below, and is in question for so long.
const SUSPECT_ERROR: f32 = -0.35;
const SUSPECT_MS: f32 = 12.0;
/// A pitch that is lost and found twice in this time, within so many semitones, is two strings that beat.
const BEAT_MS: f32 = 50.0;
const SAME_BEAT: f32 = 0.5;
/// But not once it is less rough than this: a low note's hammer-on is also found twice, half way and in full.
const PURE: f32 = 0.01;
/// A pitch rests when its mean over about a cycle of vibrato moves by less than this many semitones.
const CYCLE_MS: f32 = 180.0;
const RESTING: f32 = 0.1;
/// An unknown note is let through for this long, which keeps the pick and is too short to have a pitch.
const GRACE_MS: f32 = 7.0;
/// What is still unknown this long after a pick, or after a note's end, is a chord or a noise.
const PICK_PATIENCE_MS: f32 = 45.0;
const END_PATIENCE_MS: f32 = 60.0;
/// After that, a note must stand out for this long to count: a chord's strings take turns as they beat.
const STAND_OUT_MS: f32 = 120.0;
/// But one that is left alone this soon was picked through muted strings.
const RAKE_MS: f32 = 110.0;
/// After a chord, a note counts only with less than this roughness and this company.
const AFTER_CHORD: [f32; 2] = [0.06, 0.2];

/// Where the harmony takes the played note to be.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The fret, in semitones over the tonic, and how sharp it is played.
    note: i32,
    error: f32,
    /// The degree whose interval it takes.
    degree: i32,
    /// The degree that a bend heads for, and the share of the way that the interval has gone.
    goal: i32,
    share: f32,
}

/// The wait for a note.
#[derive(Clone, Copy, Default)]
struct Wait {
    /// Ticks since it began, and whether it did with a pick.
    ticks: usize,
    picked: bool,
    /// The pick came softly into a chord, which sounds on.
    into_chord: bool,
    /// The last pick brought no note.
    after_chord: bool,
    /// Ticks for which the pitch has been unknown, and known.
    unknown: usize,
    known: usize,
}

/// The pitch when it was last found again, and the ticks since.
#[derive(Clone, Copy, Default)]
struct Found {
    pitch: f32,
    ticks: usize,
    beating: bool,
}

/// The mean pitch over a cycle of vibrato.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: usize,
    last: Option<f32>,
}

pub struct Melody {
    clock: Clock,
    tonality: Tonality,
    /// The last known pitch in semitones over the tonic, now and at each recent tick.
    pitch: f32,
    pitches: DelayLine,
    /// How sharp the guitar is, in semitones.
    tuning: f32,
    place: Place,
    wait: Wait,
    found: Found,
    mean: Mean,
    leapt: bool,
}

impl Melody {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            tonality: Tonality::default(),
            pitch: 0.0,
            pitches: DelayLine::new(1, clock.ticks(LONGEST_SLUR_MS)),
            tuning: 0.0,
            place: Place::default(),
            wait: Wait::default(),
            found: Found::default(),
            mean: Mean::default(),
            leapt: false,
        }
    }

    /// Until a note is heard, it is taken to be the tonic.
    pub fn restart(&mut self, tonality: Tonality) {
        self.pitches.clear();
        (self.tonality, self.pitch, self.tuning) = (tonality, 0.0, 0.0);
        (self.place, self.found, self.mean) = Default::default();
        self.wait = Wait { ticks: self.clock.ticks(GRACE_MS), unknown: usize::MAX, ..Wait::default() };
    }

    /// The semitones from the played note to the one `steps` along the scale.
    pub fn interval(&self, steps: i32) -> f32 {
        let Place { degree, goal, share, .. } = self.place;
        let from = self.tonality.interval(degree, steps);
        if share == 0.0 { from } else { from + share * (self.tonality.interval(goal, steps) - from) }
    }

    /// Whether this tick brought a new note, whose interval should be taken at once.
    pub fn leapt(&self) -> bool {
        self.leapt
    }

    /// Whether a pick has just come, and its note is not known yet.
    pub fn at_pick(&self) -> bool {
        self.wait.picked && self.wait.ticks < self.clock.ticks(GRACE_MS)
    }

    /// Whether a harmony should keep quiet, because its interval may be the last note's.
    pub fn in_doubt(&self) -> bool {
        !self.wait.into_chord && (self.clock.ticks(GRACE_MS)..self.patience()).contains(&self.wait.ticks)
    }

    /// `afresh` says that what sounded before is over or drowned.
    pub fn tick(&mut self, tonality: Tonality, note: Option<Note>, attack: bool, afresh: bool) {
        self.leapt = false;
        if tonality != self.tonality {
            self.modulate(tonality);
        }
        if attack {
            (self.wait.ticks, self.wait.picked, self.found.ticks) = (0, true, usize::MAX);
            self.wait.into_chord = self.wait.after_chord;
        }
        self.wait.into_chord &= !afresh;
        self.found.ticks = self.found.ticks.saturating_add(1);
        self.pitches.push(&[[self.pitch]], 1);
        let note = note.filter(|note| {
            !self.wait.after_chord || (note.roughness < AFTER_CHORD[0] && note.company < AFTER_CHORD[1])
        });
        self.wait.known = if note.is_some() { self.wait.known.saturating_add(1) } else { 0 };
        // A bass note's first periods alone outlast the patience.
        let in_time = |note: &Note| self.wait.ticks < self.patience() + self.clock.ticks(1000.0 / note.hz);
        let raked =
            self.wait.after_chord && !self.wait.into_chord && self.wait.ticks < self.clock.ticks(RAKE_MS);
        match note.filter(|note| in_time(note) || raked || self.wait.known > self.clock.ticks(STAND_OUT_MS)) {
            Some(note) => self.hear(note),
            None => self.wait_on(),
        }
    }

    fn patience(&self) -> usize {
        self.clock.ticks(if self.wait.picked { PICK_PATIENCE_MS } else { END_PATIENCE_MS })
    }

    fn wait_on(&mut self) {
        if self.wait.ticks == self.patience() {
            self.wait.after_chord |= self.wait.picked;
            if self.place.share > 0.0 {
                self.settle_as_bent(self.pitch);
            }
        }
        self.wait.unknown = self.wait.unknown.saturating_add(1);
        self.wait.ticks = self.wait.ticks.saturating_add(1);
    }

    fn hear(&mut self, Note { hz, roughness, .. }: Note) {
        let pitch = self.tonality.pitch(hz);
        let slur = self.clock.ticks((SLUR_PERIODS * 1000.0 / hz + SLUR_MS).min(LONGEST_SLUR_MS));
        let moved = (pitch - ending(self.pitches.channel(0), slur - 1, 1)[0]).abs();
        if self.wait.unknown > 0 {
            let again =
                self.found.ticks < self.clock.ticks(BEAT_MS) && (pitch - self.found.pitch).abs() < SAME_BEAT;
            self.found = Found { pitch, ticks: 0, beating: again };
        }
        let young = self.wait.known < self.clock.ticks(SUSPECT_MS);
        let steady = roughness < WAVERING;
        if moved > LEAP || self.wait.unknown > self.clock.ticks(FORGET_MS) {
            self.begin_note(pitch);
            self.tuning += LEARNING * (self.place.error - self.tuning);
            self.pitches.fill(self.pitch);
        } else if self.found.beating && roughness > PURE && self.found.ticks < self.clock.ticks(BEAT_MS) {
            self.mean = Mean::default();
        } else if moved > FRET && (steady || self.wait.unknown > 0)
            || young && self.place.error < SUSPECT_ERROR
        {
            self.begin_note(pitch);
        } else if steady {
            self.bend(pitch);
            self.notice_rest();
        }
        self.wait = Wait { known: self.wait.known, ..Wait::default() };
    }

    fn modulate(&mut self, tonality: Tonality) {
        let moved = tonality.pitch(1.0) - self.tonality.pitch(1.0);
        (self.tonality, self.pitch, self.mean) = (tonality, self.pitch + moved, Mean::default());
        self.settle(self.place.note as f32 + self.place.error + moved);
        self.pitches.fill(self.pitch);
    }

    fn begin_note(&mut self, pitch: f32) {
        self.settle(pitch);
        (self.pitch, self.mean, self.leapt) = (pitch, Mean::default(), true);
    }

    fn settle(&mut self, pitch: f32) {
        let tuned = pitch - self.tuning.clamp(-MOST_LEANING, MOST_LEANING);
        let in_scale = |note: i32| self.tonality.semitone(self.tonality.degree_under(note)) == note;
        let under = tuned.floor() as i32;
        let favour = IN_SCALE_FAVOUR * (f32::from(in_scale(under + 1)) - f32::from(in_scale(under)));
        let note = under + i32::from(tuned - under as f32 + favour > 0.5);
        let degree = self.tonality.degree_near(note);
        self.place = Place { note, error: pitch - note as f32, degree, goal: degree, share: 0.0 };
    }

    /// Outside the scale, keeps to the neighbour that the bend has come nearer to.
    fn settle_as_bent(&mut self, pitch: f32) {
        let nearer = if self.place.share > 0.5 { self.place.goal } else { self.place.degree };
        self.settle(pitch);
        if self.tonality.semitone(self.place.degree) != self.place.note {
            let under = self.tonality.degree_under(self.place.note);
            self.place.degree = nearer.clamp(under, under + 1);
        }
    }

    /// The interval sets off late and arrives with the bend, in both directions. So it has slack, like a
    /// loose gear, and vibrato at either end does not move it.
    fn bend(&mut self, pitch: f32) {
        let (place, tonality) = (&mut self.place, &self.tonality);
        // The note's true centre lies somewhere between where it began, where it sinks to, and the guitar's tuning.
        let (flattest, sharpest) = ((place.error - SINKING).min(self.tuning), place.error.max(self.tuning));
        let (off, doubt) =
            (pitch - place.note as f32 - 0.5 * (flattest + sharpest), 0.5 * (sharpest - flattest));
        if place.share == 0.0 {
            let [under, over] =
                [tonality.degree_under(place.note - 1), tonality.degree_under(place.note) + 1];
            place.goal = if off > 0.0 { over } else { under };
        }
        let span = (tonality.semitone(place.goal) - place.note) as f32;
        let (gone, span) = (off * span.signum(), span.abs());
        let travel = (span - SHORT_BEND - VIBRATO - 2.0 * doubt).max(LEAST_TRAVEL);
        let share_at = |gone: f32| ((gone - VIBRATO - doubt) / travel).clamp(0.0, 1.0);
        place.share = place.share.min(1.0 - share_at(span - gone)).max(share_at(gone));
        if place.share == 1.0 {
            (place.note, place.degree, place.share) = (tonality.semitone(place.goal), place.goal, 0.0);
        }
        self.pitch = pitch;
    }

    /// A bend that stops on the way must not leave the harmony between two notes.
    fn notice_rest(&mut self) {
        (self.mean.sum, self.mean.count) = (self.mean.sum + self.pitch, self.mean.count + 1);
        if self.mean.count >= self.clock.ticks(CYCLE_MS) {
            let mean = self.mean.sum / self.mean.count as f32;
            if self.mean.last.is_some_and(|last| (mean - last).abs() < RESTING) {
                self.settle_as_bent(mean);
            }
            self.mean = Mean { last: Some(mean), ..Mean::default() };
        }
    }
}
