//! Files that were written to a pipe or cut from longer ones, and damaged files that look like them.

use flac_codec::encode::Options;

use crate::forge::coded::{self, FLAC_FRAME};
use crate::forge::{TAKES, Take, be, le};
use crate::studio::{decode, fixture, noise, refuses, rms};

#[track_caller]
fn assert_warns_and_plays(file: &[u8], expected: &[f64], cause: &str) {
    let (heard, warning) = decode(file);
    assert!(warning.contains(cause) && warning.lines().count() == 1, "no '{cause}' in '{warning}'");
    assert!(heard == expected, "{} samples, not the {} expected", heard.len(), expected.len());
}

fn long_opus() -> Vec<u8> {
    coded::opus(Take { frames: 200_000, ..TAKES[1] }, &[0], 0)
}

#[test]
fn a_file_that_was_written_to_a_pipe_plays_to_its_end() {
    // A float holds no more than 24 bits.
    for take in TAKES.map(|take| Take { bytes: take.bytes.min(3), ..take }) {
        let whole_frames = |bytes: u64| bytes - bytes % (take.channels * take.bytes) as u64;
        let (by_sox, by_arecord, by_ffmpeg) = (whole_frames(0x7fff_f000), 0x8000_0000, u32::MAX.into());
        let wavs = [by_sox, by_arecord, by_ffmpeg, 0].map(|length| take.wav(le, &[], Some(length)));
        let aiffs = [0, whole_frames(0x7f00_0000) + 8].map(|length| take.aiff(&[], Some(length)));
        for file in wavs.iter().chain(&aiffs).chain([&take.caf(be, &[], Some(u64::MAX))]) {
            assert_warns_and_plays(file, &take.samples(), "read to its end");
        }
        // Wave64's padding cannot be told from silence.
        let (heard, samples) = (decode(&take.wave64(Some(i64::MAX as u64))).0, take.samples());
        assert!(heard.starts_with(&samples) && heard.len() < samples.len() + 4);
        assert!(heard[samples.len()..].iter().all(|&sample| sample == 0.0));
    }
}

#[test]
fn the_headers_that_libsndfile_repeats_in_a_pipe_are_not_heard() {
    for take in [TAKES[0], TAKES[2]] {
        let empty = Take { frames: 0, ..take };
        for (header, whole) in
            [(empty.caf(be, &[], None), take.caf(be, &[], None)), (empty.wave64(None), take.wave64(None))]
        {
            let (last_header, sound) = whole.split_at(header.len());
            let file = [&header, &header, &sound[..take.data_bytes()], last_header].concat();
            assert!(decode(&file) == (take.samples(), String::new()), "{take:?}");
        }
    }
}

#[test]
fn a_file_that_breaks_off_plays_what_it_holds_with_a_warning() {
    for name in ["16-bit.aiff", "a-law.wav", "rf64.wav", "tone.flac", "tone.mp3", "opus"] {
        let file = if name == "opus" { long_opus() } else { fixture(name) };
        let whole = decode(&file).0;
        for length in [file.len() / 2, file.len() - 1] {
            let (heard, warning) = decode(&file[..length]);
            assert!(warning.contains("cut short"), "{name}: {warning}");
            assert!(heard.len() > whole.len() / 5 && whole.starts_with(&heard), "{name}");
        }
        refuses(&file[..30], "truncated");
    }
}

#[test]
fn flac_frames_copied_from_a_longer_take_play_exactly() {
    for take in &TAKES[..4] {
        let (pieces, samples) = (coded::flac(*take, Options::default()), take.samples());
        let at = |frame: usize| (frame * FLAC_FRAME * take.channels).min(samples.len());
        for (kept, cause) in [(2..pieces.len() - 1, "cut from"), (1..3, "cut from"), (0..3, "holds 3072 of")]
        {
            let file = [&pieces[..1], &pieces[1..][kept.clone()]].concat().concat();
            assert_warns_and_plays(&file, &samples[at(kept.start)..at(kept.end)], cause);
        }
    }
}

#[test]
fn an_ogg_cut_from_a_longer_take_plays_whatever_its_clock_says() {
    for file in [fixture("tone.ogg"), fixture("5.1.ogg"), long_opus()] {
        let whole = decode(&file).0;
        for frames in [209, 1_000_000] {
            // Where the clock is off, the padding of the last packet cannot be told from sound.
            let heard = decode(&coded::retimed(&file, frames)).0;
            assert!(
                heard.starts_with(&whole) && heard.len() < whole.len() * 5 / 4,
                "{} of {}",
                heard.len(),
                whole.len()
            );
        }
    }
    let mut pages = coded::pages(&long_opus());
    pages.remove(2);
    let (heard, warning) = decode(&pages.concat());
    assert!(warning.contains("cut from") && (rms(&heard) / 0.5f64.powf(1.5) - 1.0).abs() < 0.05, "{warning}");
}

#[test]
fn an_mp3_that_starts_within_a_frame_plays_from_the_next() {
    let file = fixture("tone.mp3");
    let whole = decode(&file).0;
    // With its first frame the file loses the note of where the take ends.
    let ending = &whole[whole.len() - 4000..];
    for start in (500..1100).step_by(37) {
        let (heard, warning) = decode(&file[start..]);
        assert!(warning.contains("not whole MP3 frames"), "from {start}: {warning}");
        let is_ending = |part: &[f64]| part.iter().zip(ending).all(|(a, b)| (a - b).abs() < 1e-5);
        assert!(heard.windows(ending.len()).any(is_ending), "from {start}");
    }
    let junk: Vec<u8> = noise(50_000).iter().map(|sample| (128.0 * sample) as i8 as u8).collect();
    junk.chunks(5_000).for_each(|junk| refuses(junk, "this is not WAV"));
}

#[test]
fn a_hole_in_the_middle_is_refused_even_in_a_cut_file() {
    let flac = coded::flac(TAKES[0], Options::default());
    refuses(&[&flac[..3], &flac[4..]].concat().concat(), "audio is missing at 0.05 s");
    refuses(&[&flac[..1], &flac[3..5], &flac[6..8]].concat().concat(), "audio is missing");
    let pages = coded::pages(&long_opus());
    for lost in 3..pages.len() - 1 {
        refuses(&[&pages[..lost], &pages[lost + 1..]].concat().concat(), "audio is missing");
    }
    for mut file in [flac.concat(), fixture("tone.ogg"), fixture("tone.mp3"), long_opus()] {
        let end = file.len() - 900;
        file[end - 300..end].fill(0);
        refuses(&file, "damaged");
    }
}

#[test]
fn long_padding_does_not_hide_a_lost_mp3_frame() {
    let mut file = fixture("tone.mp3");
    // The encoder's note has twelve bits of delay and twelve of padding here.
    let note = file.windows(4).position(|name| name == b"LAME").unwrap();
    file[note + 22] |= 0x0f;
    // No checksum for the note, which has changed.
    file[note + 34..note + 36].fill(0);
    let (heard, warning) = decode(&file);
    assert!((2 * 5000..2 * 8000).contains(&heard.len()) && warning.is_empty(), "{} {warning}", heard.len());
    let middle = file.len() / 2;
    let header = middle + file[middle..].windows(2).position(|bytes| bytes == &file[..2]).unwrap();
    file[header..header + 4].fill(0);
    refuses(&file, "damaged");
}

#[test]
fn a_wrong_checksum_is_refused() {
    let (mut flac, mut opus) = (fixture("tone.flac"), long_opus());
    flac[30] ^= 1;
    refuses(&flac, "checksum is wrong");
    *opus.last_mut().unwrap() ^= 1;
    refuses(&opus, "checksum");
}
