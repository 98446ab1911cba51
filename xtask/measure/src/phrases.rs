//! Phrases whose notes do not stand out from the ones before, as in real playing.

use fastrand::Rng;

use crate::signals::{OPEN_CHORDS, Pluck};

const FIRST_NOTE: f64 = 0.2;
/// The time constant of a hand, or of the pick, that comes down on a string.
const DEAD_STOP: f64 = 0.004;
/// How long the pick rests on a string before it lets go.
const PICK_CONTACT: f64 = 0.015;

/// A note within 2 dB of the usual level, which is stopped dead.
fn stroke(note: u8, start: f64, held: f64, random: &mut Rng) -> Pluck {
    let gain = 10f64.powf(0.2 * random.f64() - 0.1);
    Pluck { decay: 1.2, damping: DEAD_STOP, gain, ..Pluck::new(note, start, held) }
}

/// E minor pentatonic over three octaves, up and down, at about eight notes a second.
pub fn run() -> Vec<Pluck> {
    let scale = (40..=76).filter(|note| [4, 7, 9, 11, 2].contains(&(note % 12)));
    let (mut random, mut now) = (Rng::with_seed(1), FIRST_NOTE);
    let pick = |note| {
        let length = 0.11 + 0.03 * random.f64();
        now += length;
        stroke(note, now - length, length - PICK_CONTACT, &mut random)
    };
    scale.clone().chain(scale.rev().skip(1)).map(pick).collect()
}

/// Each chord is picked from its bass, a string at a time, and rings until the next.
pub fn arpeggios() -> Vec<Pluck> {
    let (mut random, mut plucks, mut bar) = (Rng::with_seed(2), Vec::new(), FIRST_NOTE);
    for chord in OPEN_CHORDS {
        let (mut notes, end) = (chord.to_vec(), bar + 0.2 * (chord.len() + 1) as f64);
        random.shuffle(&mut notes[1..]);
        for (note, beat) in notes.into_iter().zip(0..) {
            let start = bar + 0.2 * f64::from(beat) + 0.02 * random.f64();
            plucks.push(stroke(note, start, end - start - 2.0 * PICK_CONTACT, &mut random));
        }
        bar = end;
    }
    plucks
}

/// Each pick is followed by two hammer-ons and two pull-offs.
pub fn legato() -> Vec<Pluck> {
    let mut random = Rng::with_seed(3);
    let slurs = &[(0.14, 2), (0.28, 5), (0.42, 3), (0.56, 0)];
    let lick = |(note, index): (u8, u8)| {
        let start = FIRST_NOTE + 0.72 * f64::from(index) + 0.01 * random.f64();
        Pluck { slurs, ..stroke(note, start, 0.71 - PICK_CONTACT, &mut random) }
    };
    [57, 45, 64, 50, 69, 55, 60].into_iter().zip(0..).map(lick).collect()
}

/// Power chords and open chords, each stopped dead and followed by a rest.
pub fn stabs() -> Vec<Pluck> {
    let power_chords: [&[u8]; 5] = [&[40, 47], &[43, 50, 55], &[45, 52], &[42, 49, 54], &[48, 55]];
    let (mut random, mut plucks) = (Rng::with_seed(4), Vec::new());
    for (chord, bar) in power_chords.into_iter().chain(OPEN_CHORDS).zip(0..) {
        let start = FIRST_NOTE + 0.65 * f64::from(bar);
        let stop = start + 0.28 + 0.04 * random.f64();
        for (&note, string) in chord.iter().zip(0..) {
            let start = start + 0.004 * f64::from(string);
            plucks.push(stroke(note, start, stop - start, &mut random));
        }
    }
    plucks
}
