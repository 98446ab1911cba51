//! The measures themselves, on sounds whose faults are known.

use crate::ear::{RATE, during, partial_db, pitch_from};
use crate::guitar::{self, Stroke, hertz};
use crate::key::Line;
use crate::{lowest, signal, tone};

/// A second guitar that plays the line's harmony, `late` seconds behind and `off` semitones out.
fn second_guitar(line: &Line, late: f64, off: f64) -> Vec<f32> {
    let stroke = |&(start, note): &(f64, f64)| Stroke::new(note + off, start + late, 0.11 - late);
    guitar::play(&line.harmonies.iter().map(stroke).collect::<Vec<_>>(), RATE)
}

#[test]
fn a_level_and_a_pitch_are_heard_as_they_are() {
    let note = signal::note(24_000);
    assert!((partial_db(during(&note, 0.1..0.4), 220.0) + 6.02).abs() < 0.05);
    let off = pitch_from(&note, 0.2, hertz(56.3)).unwrap();
    assert!((off - 0.7).abs() < 0.02, "{off}");
}

#[test]
fn a_late_harmony_is_heard_as_late_and_a_wrong_one_as_wrong() {
    let line = Line::new(0, 0.0, 1);
    for note in line.arrivals(&second_guitar(&line, 0.03, 0.0)) {
        assert!((28.0..=42.0).contains(&note.ms), "{} ms", note.ms);
    }
    let wrong = line.arrivals(&second_guitar(&line, 0.0, 1.0));
    assert!(wrong.iter().all(|note| note.ms.is_infinite()));
    assert!(wrong.iter().filter(|note| note.wrong_ms > 60.0).count() > wrong.len() * 3 / 4);
}

#[test]
fn a_bass_that_comes_40_ms_late_is_heard_so() {
    let bass = [vec![0.0; signal::ms(240)], signal::note(signal::ms(500))].concat();
    let late = lowest::late_ms(&bass, 220.0, 0.2, 0.2);
    assert!((39.0..=41.0).contains(&late), "{late} ms");
}

#[test]
fn a_take_at_half_the_level_is_6_db_from_itself() {
    let take = &tone::takes()[0];
    let half: Vec<f32> = take.iter().map(|sample| sample / 2.0).collect();
    assert!((tone::distance_db(take, &half) - 6.02).abs() < 0.01);
}
