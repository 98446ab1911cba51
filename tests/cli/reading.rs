use std::f64::consts::TAU;

use hound::WavSpec;

use crate::studio::{FLOAT, Studio, decode, fixture, integer, noise, refuses};

/// 16-bit mono with the canonical 44-byte header, whose fields the tests overwrite.
fn plain_wav(edits: &[(usize, &[u8])]) -> Vec<u8> {
    let studio = Studio::new();
    studio.record("plain.wav", integer(16, 1), &noise(100));
    let mut file = studio.bytes("plain.wav");
    for &(at, bytes) in edits {
        file[at..at + bytes.len()].copy_from_slice(bytes);
    }
    file
}

#[test]
fn files_from_another_program_read_as_their_tone_whatever_their_name() {
    for (name, frames, tolerance) in [
        ("8-bit.aiff", 100, 8e-3),
        ("16-bit.aiff", 100, 4e-5),
        ("little-endian.aiff", 100, 2e-7),
        ("float.aiff", 100, 1e-7),
        ("mu-law.aiff", 100, 0.016),
        ("mu-law.wav", 100, 0.016),
        ("a-law.wav", 100, 0.016),
        ("big-endian.wav", 100, 2e-7),
        ("double.wav", 100, 1e-7),
        ("rf64.wav", 100, 2e-7),
        ("tone.flac", 10_000, 4e-5),
        ("tone.ogg", 10_000, 0.07),
        ("tone.mp3", 10_000, 0.07),
    ] {
        let (samples, warning) = decode(&fixture(name));
        assert_eq!((samples.len(), warning.as_str()), (2 * frames, ""), "{name}");
        for (index, sample) in samples.iter().enumerate() {
            let expected = 0.5 * (TAU * [440.0, 660.0][index % 2] * (index / 2) as f64 / 16_000.0).sin();
            assert!((sample - expected).abs() < tolerance, "{name} at {index}: {sample}, not {expected}");
        }
    }
}

/// libsndfile 1.2.2 wrote it at 48 kHz: a sine of amplitude 0.3 for each speaker.
#[test]
fn surround_vorbis_comes_out_clean_and_in_the_speaker_order_of_wav() {
    let (left, right, centre, subwoofer, rear_left, rear_right) = (50.0, 150.0, 100.0, 50.0, 200.0, 250.0);
    let hz = [left, right, centre, subwoofer, rear_left, rear_right];
    let samples = decode(&fixture("5.1.ogg")).0;
    assert_eq!(samples.len(), 6 * 10_000);
    for (index, sample) in samples.iter().enumerate().take(6 * 8_000).skip(6 * 2_000) {
        let expected = 0.3 * (TAU * hz[index % 6] * (index / 6) as f64 / 48_000.0).sin();
        assert!((sample - expected).abs() < 0.08, "at {index}: {sample}, not {expected}");
    }
}

#[test]
fn an_unshifted_file_keeps_every_bit_at_any_depth_rate_width_and_length() {
    let studio = Studio::new();
    for (spec, frames) in [
        (WavSpec { sample_rate: 8_000, ..integer(8, 1) }, 5_001),
        (integer(16, 2), 1),
        (integer(16, 2), 0),
        (WavSpec { sample_rate: 384_000, ..integer(24, 3) }, 30_001),
        (integer(32, 2), 999),
        (integer(24, 32), 7),
        (FLOAT, 4_097),
    ] {
        studio.record("in.wav", spec, &noise(frames * usize::from(spec.channels)));
        studio.render("");
        assert!(studio.listen("out.wav") == studio.listen("in.wav"), "{spec:?}");
    }
}

#[test]
fn tags_and_extra_chunks_are_not_heard() {
    let wav = plain_wav(&[]);
    for chunk in [&b"bext\x03\0\0\0abc\0"[..], b"bext\x03\0\0\0abc"] {
        assert_eq!(decode(&[&wav[..36], chunk, &wav[36..], chunk].concat()), decode(&wav));
    }
    let cover_art = [0xff, 0xfb].repeat(50);
    let ape_footer = [&b"APETAGEX\xd0\x07\0\0\x84\0\0\0"[..], &[0; 16]].concat();
    for file in [fixture("tone.flac"), fixture("tone.mp3")] {
        let tagged =
            [&b"ID3\x03\0\0\0\0\0\x64"[..], &cover_art, &file, &cover_art, &ape_footer, b"TAG", &[0; 125]];
        assert!(decode(&tagged.concat()) == decode(&file));
    }
}

#[test]
fn the_take_of_a_recorder_that_crashed_is_rescued_with_a_warning() {
    let whole = decode(&plain_wav(&[])).0;
    for length in [0, u32::MAX] {
        let (samples, warning) = decode(&plain_wav(&[(40, &length.to_le_bytes())]));
        assert!(samples == whole && warning.contains("read to its end"), "{warning}");
    }
    let (samples, warning) = decode(&plain_wav(&[(40, &[120])]));
    assert!(samples == whole[..60] && warning.contains("80 bytes"), "{warning}");
    let (samples, warning) = decode(&plain_wav(&[(40, &4_000_000_000u32.to_le_bytes())]));
    assert!(samples == whole && warning.contains("100 of its 2000000000 frames"), "{warning}");
}

#[test]
fn joined_files_are_not_cut_short_in_silence() {
    assert!(decode(&fixture("tone.mp3").repeat(2)).0.len() >= 2 * 20_000);
    refuses(&fixture("tone.ogg").repeat(2), "chained");
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    refuses(b"", "empty");
    refuses(b"Lyrics, not audio", "not WAV, Wave64, AIFF");
    refuses(b"\x1a\x45\xdf\xa3\x9f", "WebM");
    refuses(&fixture("adpcm.wav"), "IMA ADPCM");
    refuses(&plain_wav(&[(22, &[0, 0])]), "no channels");
    refuses(&plain_wav(&[(22, &[0xff, 0xff])]), "65535 channels");
    refuses(&plain_wav(&[(24, &[0; 4])]), "sample rate");
    refuses(&plain_wav(&[(32, &[4, 0, 24, 0])]), "24-bit samples take 4 bytes");
    refuses(&plain_wav(&[])[..45], "before its first frame");
}

#[test]
fn float_at_the_scale_of_integers_is_kept_and_what_is_no_sound_is_reported() {
    let studio = Studio::new();
    studio.record("in.wav", FLOAT, &[-32_768.0, f64::NAN, f64::INFINITY, 65_537.0, 65_536.0]);
    assert!(studio.succeeds("render in.wav out.wav").stderr.contains("3 samples were silenced"));
    assert_eq!(studio.listen("out.wav").1, [-32_768.0, 0.0, 0.0, 0.0, 65_536.0]);
}

#[test]
fn a_file_with_random_bytes_changed_never_crashes_the_command() {
    let studio = Studio::new();
    let mut random = fastrand::Rng::with_seed(7);
    for name in ["float.aiff", "rf64.wav", "big-endian.wav", "tone.flac", "tone.ogg", "tone.mp3"] {
        for _ in 0..20 {
            let mut file = fixture(name);
            for _ in 0..3 {
                file[random.usize(4..100)] = [0, 0xff, random.u8(..)][random.usize(..3)];
            }
            studio.put("take", file);
            let run = studio.run("render take out.wav");
            assert!(matches!(run.code, Some(0 | 1)), "{name}: {}", run.stderr);
        }
    }
}
