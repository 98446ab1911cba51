//! Metadata as the chunks of AIFF and CAF hold it.

use super::{Loop, MOST_MARKERS, Marker, Metadata, tagged};
use crate::cli::bytes::{Fields, Order, text};

pub const CARRIED: [&[u8; 4]; 11] =
    [b"MARK", b"INST", b"NAME", b"AUTH", b"(c) ", b"ANNO", b"ID3 ", b"id3 ", b"mark", b"strg", b"info"];

/// Takes a file's chunks, in any order.
pub fn read(metadata: &mut Metadata, mut chunks: Vec<([u8; 4], Vec<u8>)>) {
    // Loops and names point at markers.
    chunks.sort_by_key(|(id, _)| !id.eq_ignore_ascii_case(b"mark"));
    for (id, content) in chunks {
        let fields = Fields(&content, Order::Big);
        match &id {
            b"MARK" => _ = read_aiff_markers(metadata, fields),
            b"INST" => _ = read_aiff_loops(metadata, fields),
            b"NAME" => metadata.add_tag("TITLE", text(&content)),
            b"AUTH" => metadata.add_tag("ARTIST", text(&content)),
            b"(c) " => metadata.add_tag("COPYRIGHT", text(&content)),
            b"ANNO" => metadata.add_tag("COMMENT", text(&content)),
            b"mark" => _ = read_caf_markers(metadata, fields),
            b"strg" => _ = read_caf_names(metadata, fields),
            b"info" => _ = read_caf_tags(metadata, fields),
            _ => tagged::read_id3v2(metadata, content),
        }
    }
}

fn read_aiff_markers(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    for _ in 0..fields.number(2)? {
        let (id, frame, length) = (fields.number(2)?, fields.number(4)?, fields.number(1)? as usize);
        metadata.markers.push(Marker { id, frame, name: text(fields.bytes(length)?) });
        fields.bytes(1 - length % 2);
    }
    Some(())
}

fn read_aiff_loops(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    metadata.root_note = Some(fields.bytes(8)?[0]);
    // One for while a key is held, and one for after.
    for _ in 0..2 {
        let (mode, from, to) = (fields.number(2)?, fields.number(2)?, fields.number(2)?);
        let frame = |id| metadata.markers.iter().find(|marker| marker.id == id).map(|marker| marker.frame);
        if let (1.., Some(start), Some(end)) = (mode, frame(from), frame(to)) {
            metadata.loops.push(Loop { frames: start..end, back_and_forth: mode == 2 });
        }
    }
    Some(())
}

fn read_caf_markers(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    fields.bytes(4)?;
    let mut loop_start = None;
    for _ in 0..fields.number(4)?.min(MOST_MARKERS) {
        let (kind, frame) = (fields.bytes(4)?, f64::from_bits(fields.number(8)?).round() as u64);
        let (id, _) = (fields.number(4)?, fields.bytes(12)?);
        match kind {
            b"slbg" | b"rlbg" => loop_start = Some(frame),
            b"slen" | b"rlen" => metadata
                .loops
                .extend(loop_start.take().map(|start| Loop { frames: start..frame, back_and_forth: false })),
            _ => metadata.markers.push(Marker { id, frame, name: String::new() }),
        }
    }
    Some(())
}

fn read_caf_names(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    let count = fields.number(4)?.min(MOST_MARKERS) as usize;
    let mut table = Fields(fields.bytes(12 * count)?, Order::Big);
    loop {
        let (id, name) = (table.number(4)?, text(fields.0.get(table.number(8)? as usize..)?));
        metadata.has_room(name.len()).then(|| metadata.name_marker(id, name))?;
    }
}

fn read_caf_tags(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    let count = fields.number(4)?;
    let mut texts = fields.0.split(|&byte| byte == 0).map(text);
    for _ in 0..count {
        let (key, value) = (texts.next()?, texts.next()?);
        let name = match key.as_str() {
            "comments" | "comment" => "COMMENT",
            "track number" | "track" => "TRACKNUMBER",
            "year" | "recorded date" | "date" => "DATE",
            "tempo" => "BPM",
            "key signature" => "KEY",
            "title" | "artist" | "album" | "genre" | "composer" | "lyricist" | "copyright" => {
                &key.to_uppercase()
            }
            _ => continue,
        };
        metadata.add_tag(name, value);
    }
    Some(())
}
