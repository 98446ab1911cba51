//! What phones, Macs and recorders save.

use crate::forge::mp4::{AAC_DELAY, Track, atom, text_atom};
use crate::forge::{TAKES, Take, be, coded, le};
use crate::studio::{Studio, decode, refuses, rms};

/// The file must play without a word, at the take's rate, channels and length, and in time with it.
#[track_caller]
fn assert_plays(file: &[u8], take: Take, expected: &[f64], tolerance: f64) -> u16 {
    let studio = Studio::new();
    studio.put("in.wav", file);
    let heard = studio.render("");
    let spec = studio.listen("out.wav").0;
    assert_eq!(
        (spec.sample_rate, spec.channels.into(), heard.len()),
        (take.rate, take.channels, expected.len())
    );
    for channel in 0..take.channels {
        let error: Vec<f64> =
            heard.iter().zip(expected).skip(channel).step_by(take.channels).map(|(a, b)| a - b).collect();
        assert!(rms(&error) <= tolerance, "{take:?}, channel {channel}: off by {}", rms(&error));
    }
    spec.bits_per_sample
}

/// A tenth of the tone's level. A take that is 20 frames out of place is further off.
const LOSSY: f64 = 0.035;

#[test]
fn caf_wave64_and_rifx_keep_every_bit() {
    for take in TAKES {
        for file in
            [take.caf(be, &[], None), take.caf(le, &[], None), take.wave64(None), take.wav(be, &[], None)]
        {
            assert_eq!(usize::from(assert_plays(&file, take, &take.samples(), 0.0)), take.bits());
        }
    }
}

#[test]
fn alac_keeps_every_bit_and_its_last_millisecond() {
    for take in &TAKES[..3] {
        let (track, millis) = (Track::alac(*take), 1000 * take.frames / take.rate as usize);
        for file in [track.m4a(&[], &[]), track.m4a(&[(0, millis)], &[]), track.caf()] {
            assert_eq!(usize::from(assert_plays(&file, *take, &take.samples(), 0.0)), take.bits());
        }
    }
}

#[test]
fn aac_starts_and_ends_where_the_take_did() {
    for take in TAKES {
        let track = Track::aac(take);
        let by_edit = track.m4a(&[(AAC_DELAY, (1000 * take.frames).div_ceil(take.rate as usize))], &[]);
        let gapless = text_atom(&format!(" 00000000 {AAC_DELAY:08X} 00000000 {:016X}", take.frames));
        let names =
            [atom(b"mean", &[b"\0\0\0\0com.apple.iTunes"]), atom(b"name", &[b"\0\0\0\0iTunSMPB"])].concat();
        let by_tag = track.m4a(&[], &atom(b"----", &[&names, &gapless]));
        for file in [by_edit, by_tag, track.caf()] {
            assert_plays(&file, take, &take.samples(), LOSSY);
        }
    }
}

#[test]
fn a_trimmed_voice_memo_plays_only_what_was_kept() {
    let (take, track) = (TAKES[1], Track::alac(TAKES[1]));
    assert_plays(&track.m4a(&[(3000, 100)], &[]), take, &take.samples()[3000..7800], 0.0);
    refuses(&track.m4a(&[(0, 50), (6000, 50)], &[]), "spliced from 2 parts");
}

#[test]
fn opus_starts_and_ends_where_the_take_did_with_each_speaker_in_its_place() {
    for places in [&[0][..], &[0, 1], &[0, 2, 1], &[0, 2, 1, 4, 5, 3]] {
        let take = Take { channels: places.len(), ..TAKES[1] };
        assert_plays(&coded::opus(take, places, 0), take, &take.samples(), LOSSY);
    }
}

#[test]
fn opus_plays_at_the_gain_in_its_header() {
    let [plain, quiet] = [0, -12].map(|gain_db| rms(&decode(&coded::opus(TAKES[1], &[0], gain_db)).0));
    assert!((20.0 * (quiet / plain).log10() + 12.0).abs() < 0.01, "{plain} and {quiet}");
}

#[test]
fn a_wiped_packet_in_an_m4a_is_refused() {
    for mut track in [Track::aac(TAKES[0]), Track::alac(TAKES[0])] {
        track.packets[4].fill(0);
        refuses(&track.m4a(&[], &[]), "damaged at 0.09 s");
    }
}

#[test]
fn silence_in_alac_is_no_hole_but_a_packet_that_ends_early_is() {
    let mut track = Track::alac(TAKES[0]);
    track.packets[4][100..600].fill(0);
    assert_eq!(decode(&track.m4a(&[], &[])).0[4200..4300], [0.0; 100]);
    // Zeros are ALAC's shortest codes, so in a packed packet they leave bytes over.
    track.packets[4].splice(100..100, [0; 50]);
    refuses(&track.m4a(&[], &[]), "damaged at 0.09 s");
}

#[test]
fn an_m4a_that_breaks_off_plays_if_it_has_its_index() {
    let (take, mut track) = (TAKES[0], Track::alac(TAKES[0]));
    refuses(&track.m4a(&[], &[])[..10_000], "truncated");
    track.index_first = true;
    let (heard, warning) = decode(&track.m4a(&[], &[])[..10_000]);
    assert!(heard == take.samples()[..4096] && warning.contains("cut short"), "{warning}");
}

#[test]
fn a_file_with_random_bytes_changed_never_crashes_the_command() {
    let (studio, take) = (Studio::new(), Take { frames: 1500, ..TAKES[0] });
    let (aac, alac) = (Track::aac(take), Track::alac(take));
    let short = Take { frames: 50, ..take };
    let files = [
        aac.m4a(&[(AAC_DELAY, 30)], &[]),
        aac.caf(),
        alac.caf(),
        short.caf(be, &[], None),
        short.wave64(None),
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for mut file in files.iter().cycle().take(20 * files.len()).cloned() {
        for _ in 0..3 {
            let at = random.usize(8..file.len().min(1000));
            file[at] = [0, 0xff, random.u8(..)][random.usize(..3)];
        }
        studio.put("take", file);
        let run = studio.run("render take out.wav");
        assert!(matches!(run.code, Some(0 | 1)) && !run.stderr.contains("panicked"), "{}", run.stderr);
    }
}
