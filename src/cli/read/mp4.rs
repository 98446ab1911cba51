//! Finds the part of an MP4 track that is meant to be heard, which Symphonia does not.
//!
//! An AAC encoder puts a frame or two before the take, and a cut leaves more. Played, they would move the take.

use std::fs::File;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use symphonia::core::formats::{FormatReader, Track};
use symphonia::core::meta::Tag;

use super::chunks::{Chunks, Framing};
use crate::cli::bytes::{Fields, Order};

/// Refuses a file that has no index, as a recording that was never stopped.
pub fn is_cut_short(file: &File) -> Result<bool> {
    let top = Chunks::walk(file, Framing::Mp4, 0..u64::MAX)?;
    top.find("moov")?;
    Ok(top.all.last().map_or(0, |last| last.content().end) > file.metadata()?.len())
}

/// In seconds.
pub fn heard(file: &File, reader: &mut dyn FormatReader, track: &Track) -> Result<Range<f64>> {
    let tick = track.time_base.map_or(0.0, |base| f64::from(base.numer.get()) / f64::from(base.denom.get()));
    // A file in fragments gives no length.
    let ticks = track.duration.map(|ticks| ticks.get()).filter(|&ticks| ticks > 0);
    let whole = ticks.map_or(f64::INFINITY, |ticks| ticks as f64 * tick);
    let index = reader.tracks().iter().position(|other| other.id == track.id).unwrap_or(0);
    let (edits, movie_tick) = edit_list(file, index).unwrap_or_default();
    let gapless =
        reader.metadata().skip_to_latest().and_then(|revision| itunes_gapless(&revision.media.tags));
    ensure!(edits.len() <= 1, "it is spliced from {} parts by an edit list: export it anew", edits.len());
    Ok(match (edits.first(), gapless) {
        (None | Some(&(0, _)), Some((start, length))) => start as f64 * tick..(start + length) as f64 * tick,
        (Some(&(start, length)), _) => {
            let start = start as f64 * tick;
            let end = start + length as f64 * movie_tick;
            // The movie's clock is coarse, so an edit that runs to the track's end may say a little less.
            start..if length == 0 || end + movie_tick > whole { whole } else { end }
        }
        (None, None) => 0.0..whole,
    })
}

/// Each edit's start in the track's ticks and length in the movie's, and the movie's tick in seconds.
fn edit_list(file: &File, track: usize) -> Result<(Vec<(u64, u64)>, f64)> {
    let top = Chunks::walk(file, Framing::Mp4, 0..u64::MAX)?;
    let movie = top.inside(top.find("moov")?)?;
    let track = movie.all.iter().filter(|chunk| &chunk.id == b"trak").nth(track).context("no such track")?;
    let edits = movie.inside(movie.inside(*track)?.find("edts")?)?.fields("elst", 8)?;

    // Version 1 of a box has 64-bit times.
    let header = movie.fields("mvhd", 24)?;
    let movie_rate = Order::Big.number(&header[if header[0] == 1 { 20..24 } else { 12..16 }]);
    let (width, mut fields) = (if edits[0] == 1 { 8 } else { 4 }, Fields(&edits[8..], Order::Big));
    let entries =
        std::iter::from_fn(|| Some((fields.number(width)?, fields.number(width)?, fields.bytes(4)?)));
    // A start of -1 is a pause before the track begins.
    let played = entries.filter(|(_, start, _)| start >> (8 * width - 1) == 0);
    Ok((played.map(|(length, start, _)| (start, length)).collect(), 1.0 / movie_rate as f64))
}

/// Apple's encoders give the take's start and length in a tag of hexadecimal numbers.
fn itunes_gapless(tags: &[Tag]) -> Option<(u64, u64)> {
    let text = tags.iter().find(|tag| tag.raw.key.ends_with("iTunSMPB"))?.raw.value.to_string();
    let number = |index| u32::from_str_radix(text.split_whitespace().nth(index)?, 16).ok().map(u64::from);
    Some((number(1)?, number(3).filter(|&length| length > 0)?))
}
