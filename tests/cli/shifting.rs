use heeltoe::{Engine, Mode, Processor, Settings};

use crate::studio::{RATE, Studio, assert_pitch, frames, rms, semitones};

#[test]
fn shift_and_detune_add_up_and_may_be_negative() {
    let studio = Studio::with_a_note(0.5);
    for (flags, expected) in [
        ("--shift -12", -12.0),
        ("--shift -0.5", -0.5),
        ("--shift -.5", -0.5),
        ("--shift +7 --detune -25", 6.75),
    ] {
        assert_pitch(&studio.render(flags), expected);
    }
}

#[test]
fn each_flag_sounds_as_its_setting_does_in_the_library() {
    let studio = Studio::with_a_note(0.3);
    type Edit = fn(&mut Settings);
    let cases: [(&str, Edit); 7] = [
        ("--engine poly --shift 3", |s| (s.engine, s.shift_semitones) = (Engine::Poly, 3.0)),
        ("--engine GRAIN --grain 47 --detune 9", |s| {
            (s.engine, s.grain_ms, s.detune_cents) = (Engine::Grain, 47.0, 9.0);
        }),
        ("--shift 5 --mix 30 --output -7", |s| {
            (s.shift_semitones, s.mix_percent, s.output_db) = (5.0, 30.0, -7.0);
        }),
        ("--mode dive-bomb --pedal 40", |s| (s.mode, s.pedal_percent) = (Mode::DiveBomb, 40.0)),
        ("--mode custom --heel -3 --toe 9 --pedal 10", |s| {
            (s.mode, s.heel_semitones, s.toe_semitones, s.pedal_percent) = (Mode::Custom, -3.0, 9.0, 10.0);
        }),
        ("--engage", |s| s.engage = true),
        ("--shift 5 --bypass", |s| (s.shift_semitones, s.bypass) = (5.0, true)),
    ];
    for (flags, set) in cases {
        let mut settings = Settings::default();
        set(&mut settings);
        let mut processor = Processor::new(RATE as f32, 1).unwrap();
        processor.set_settings(&settings);
        let mut expected: Vec<f32> = studio.listen("in.wav").1.iter().map(|&sample| sample as f32).collect();
        processor.process(&mut [&mut expected], &[]);
        assert!(studio.render(flags).into_iter().eq(expected.into_iter().map(f64::from)), "{flags}");
    }
}

#[test]
fn flags_hold_from_the_first_sample() {
    let studio = Studio::with_a_note(0.05);
    let gain = 10f64.powf(-6.0 / 20.0);
    for (out, dry) in studio.render("--output -6").iter().zip(studio.listen("in.wav").1) {
        assert!((out - gain * dry).abs() < 1e-6);
    }
}

#[test]
fn the_block_size_changes_nothing_not_even_the_dither() {
    let studio = Studio::with_a_note(0.3);
    let expected = studio.render("--shift -5 --bits 16 --tail");
    for block in [1, 37, 4096, 65_536] {
        assert!(
            studio.render(&format!("--shift -5 --bits 16 --tail --block {block}")) == expected,
            "{block}"
        );
    }
}

#[test]
fn the_tail_holds_the_end_of_the_last_note_and_no_more() {
    let studio = Studio::with_a_note(0.5);
    let cut = studio.render("--engine grain --grain 200 --shift -7");
    let whole = studio.render("--engine grain --grain 200 --shift -7 --tail");
    assert_eq!(cut.len(), frames(0.5));
    let (body, tail) = whole.split_at(cut.len());
    assert!(body == cut);
    assert!((frames(0.05)..frames(0.21)).contains(&tail.len()), "{}", tail.len());
    assert!(rms(tail) > 0.05);
    assert_eq!(studio.render("--tail").len(), cut.len());
}

#[test]
fn stats_print_two_numbers_and_nothing_else() {
    let run = Studio::with_a_note(0.2).succeeds("render in.wav out.wav --shift 7 --stats");
    let stats: serde_json::Map<_, _> = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((stats.len(), run.stderr.as_str()), (2, ""));
    let number = |name: &str| stats[name].as_f64().unwrap();
    // Of 150 blocks the 99.9th percentile is the slowest, which cannot be under the mean.
    assert!(number("ns_per_sample") > 0.0);
    assert!(number("block_p999_us") * 1000.0 >= number("ns_per_sample") * 63.0);
}

#[test]
fn the_demo_writes_what_it_says_and_each_piece_does_what_it_is_named_for() {
    let studio = Studio::new();
    let run = studio.succeeds("demo");
    assert_eq!(run.stderr, "");
    let pieces = ["dry", "solad", "grain", "poly", "pedal-sweep", "dive-bomb"].map(|name| {
        assert!(run.stdout.contains(&format!("{name}.wav")), "{}", run.stdout);
        let samples = studio.listen(&format!("heeltoe-demo/{name}.wav")).1;
        assert!(rms(&samples) > 0.02, "{name}");
        samples
    });
    let [dry, solad, grain, poly, sweep, dive] = &pieces;
    assert!(dry != solad && solad != grain && grain != poly && poly != solad);

    let pitch = |piece: &[f64], from: f64, to: f64| semitones(&fundamental(&piece[frames(from)..frames(to)]));
    for (piece, expected) in [(dry, 0.0), (solad, -5.0), (poly, -5.0)] {
        assert!((pitch(piece, 0.85, 1.2) - expected).abs() < 0.2, "{}", pitch(piece, 0.85, 1.2));
    }
    assert!((pitch(sweep, 1.15, 1.5) - pitch(sweep, 0.55, 0.7) - 12.0).abs() < 0.2);
    assert!(pitch(dive, 2.5, 2.9) < pitch(dive, 0.2, 0.6) - 18.0);
}

/// Filters a note until it crosses zero once a period.
fn fundamental(samples: &[f64]) -> Vec<f64> {
    let mut poles = [0.0; 4];
    let mut low_pass = |sample: f64| {
        poles.iter_mut().fold(sample, |input, pole| {
            *pole += 0.02 * (input - *pole);
            *pole
        })
    };
    samples.iter().map(|&sample| low_pass(sample)).collect()
}

#[test]
fn stereo_plays_a_mono_take_on_both_sides_and_leaves_a_stereo_take_alone() {
    let studio = Studio::with_a_note(0.2);
    let mono = studio.render("--shift 5");
    let stereo = studio.render("--shift 5 --stereo");
    assert_eq!((studio.listen("out.wav").0.channels, stereo.len()), (2, 2 * mono.len()));
    assert!(stereo.chunks(2).all(|frame| frame[0] == frame[1]));
    assert_pitch(&stereo.iter().step_by(2).copied().collect::<Vec<_>>(), 5.0);

    studio.put("in.wav", studio.bytes("out.wav"));
    assert!(studio.render("--stereo") == stereo);
}

#[test]
fn stereo_lets_the_voices_of_a_mono_take_stand_apart() {
    let studio = Studio::with_a_note(0.4);
    let played = studio.render("--stereo --shift 3 --voice1-pan -100 --voice2 fixed --voice2-pan 100");
    for (side, expected) in [(0, 3.0), (1, -9.0)] {
        assert_pitch(
            &played[2 * frames(0.1) + side..].iter().step_by(2).copied().collect::<Vec<_>>(),
            expected,
        );
    }
}
