//! Metadata as WAV's chunks hold it.

use super::{Loop, MOST_MARKERS, Marker, Metadata, tagged};
use crate::cli::bytes::{Fields, Order, chunk, text};

/// The chunks that stay true of a shifted take. Peaks, overviews and checksums do not.
pub const CARRIED: [&[u8; 4]; 15] = [
    b"bext", b"iXML", b"axml", b"_PMX", b"cart", b"cue ", b"plst", b"r64m", b"smpl", b"inst", b"acid",
    b"LIST", b"CSET", b"id3 ", b"ID3 ",
];

const INFO_TAGS: [(&[u8; 4], &str); 12] = [
    (b"INAM", "TITLE"),
    (b"IART", "ARTIST"),
    (b"IPRD", "ALBUM"),
    (b"ICMT", "COMMENT"),
    (b"ICMT", "DESCRIPTION"),
    (b"ICRD", "DATE"),
    (b"IGNR", "GENRE"),
    (b"ICOP", "COPYRIGHT"),
    (b"ITRK", "TRACKNUMBER"),
    (b"IPRT", "TRACKNUMBER"),
    (b"IENG", "ENGINEER"),
    (b"IKEY", "KEYWORDS"),
];

/// The texts that open a `bext` chunk, and their widths. The time reference follows them.
const BEXT_TEXTS: [(&str, usize); 5] = [
    ("BEXT_DESCRIPTION", 256),
    ("ORIGINATOR", 32),
    ("ORIGINATOR_REFERENCE", 32),
    ("ORIGINATION_DATE", 10),
    ("ORIGINATION_TIME", 8),
];
const BEXT_BYTES: usize = 602;
const MIDDLE_C: u8 = 60;

/// Takes a file's chunks, in any order.
pub fn read(metadata: &mut Metadata, mut chunks: Vec<([u8; 4], Vec<u8>)>, order: Order) {
    chunks.retain(|(id, _)| CARRIED.contains(&id));
    // A marker must be there before its name.
    chunks.sort_by_key(|(id, _)| id == b"LIST");
    for (id, content) in chunks {
        let fields = Fields(&content, order);
        match &id {
            b"bext" if read_bext(metadata, Fields(&content, order)).is_none() => continue,
            b"cue " => read_cues(metadata, fields),
            b"smpl" => read_loops(metadata, fields),
            b"LIST" => read_list(metadata, fields),
            b"id3 " | b"ID3 " => {
                tagged::read_id3v2(metadata, content);
                continue;
            }
            _ => None,
        };
        if order == Order::Little {
            metadata.chunks.push((id, content));
        }
    }
}

fn read_bext(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    for (name, width) in BEXT_TEXTS {
        metadata.add_tag(name, text(fields.bytes(width)?));
    }
    let (low, high) = (fields.number(4)?, fields.number(4)?);
    metadata.add_tag("TIME_REFERENCE", (high << 32 | low).to_string());
    Some(())
}

fn read_cues(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    for _ in 0..fields.number(4)?.min(MOST_MARKERS) {
        let (id, _, frame) = (fields.number(4)?, fields.bytes(16)?, fields.number(4)?);
        metadata.markers.push(Marker { id, frame, name: String::new() });
    }
    Some(())
}

fn read_loops(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    let (_, root_note, _) = (fields.bytes(12)?, fields.number(4)?, fields.bytes(12)?);
    metadata.root_note = root_note.try_into().ok();
    let (count, _) = (fields.number(4)?, fields.bytes(4)?);
    for _ in 0..count {
        let [_, kind, first, last, _, _] = [(); 6].map(|()| fields.number(4));
        metadata.loops.push(Loop { frames: first?..last? + 1, back_and_forth: kind? == 1 });
    }
    Some(())
}

fn read_list(metadata: &mut Metadata, mut fields: Fields) -> Option<()> {
    fields.bytes(4)?;
    loop {
        let (id, length) = (fields.bytes(4)?, fields.number(4)? as usize);
        let mut content = Fields(fields.bytes(length)?, fields.1);
        if id == b"labl" {
            metadata.name_marker(content.number(4)?, text(content.0));
        } else if let Some((_, name)) = INFO_TAGS.iter().find(|(known, _)| *known == id) {
            metadata.add_tag(name, text(content.0));
        }
        if fields.0.starts_with(&[0]) {
            fields.bytes(1);
        }
    }
}

/// A WAV output's chunks, end to end: those for before the sound, and those for after it.
pub fn write(metadata: &Metadata, rate: u32) -> [Vec<u8>; 2] {
    let has = |id: &[u8; 4], start: &[u8]| {
        metadata.chunks.iter().any(|(kept, content)| kept == id && content.starts_with(start))
    };
    let markers = numbered(metadata, rate);
    let made = [
        (b"bext", bext(metadata).filter(|_| !has(b"bext", b""))),
        (b"cue ", cues(&markers).filter(|_| !has(b"cue ", b""))),
        (b"LIST", labels(&markers).filter(|_| !has(b"LIST", b"adtl"))),
        (b"smpl", loops(metadata, rate).filter(|_| !has(b"smpl", b""))),
        (b"LIST", info(metadata).filter(|_| !has(b"LIST", b"INFO"))),
    ];
    let made = made.iter().filter_map(|(id, content)| Some((*id, content.as_ref()?)));
    let mut sides = [Vec::new(), Vec::new()];
    for (id, content) in metadata.chunks.iter().map(|(id, content)| (id, content)).chain(made) {
        // Some programs lose their way at an odd length, and others look for `bext` only in front.
        sides[usize::from(content.len() % 2 == 1 && id != b"bext")].extend(chunk(id, content));
    }
    sides
}

fn bext(metadata: &Metadata) -> Option<Vec<u8>> {
    let time_reference: u64 = metadata.tag("TIME_REFERENCE")?.trim().parse().ok()?;
    let mut content = Vec::new();
    for (name, width) in BEXT_TEXTS {
        let (value, end) = (metadata.tag(name).unwrap_or_default(), content.len() + width);
        content.extend(value[..value.floor_char_boundary(width)].bytes());
        content.resize(end, 0);
    }
    content.extend(time_reference.to_le_bytes());
    content.resize(BEXT_BYTES, 0);
    Some(content)
}

/// The markers that 32 bits can place, each with the number that ties it to its label.
fn numbered(metadata: &Metadata, rate: u32) -> Vec<(u32, u32, &str)> {
    let numbers = (1..).zip(metadata.all_markers(rate));
    numbers.filter_map(|(id, (frame, name))| Some((id, frame.try_into().ok()?, name))).collect()
}

fn cues(markers: &[(u32, u32, &str)]) -> Option<Vec<u8>> {
    let (count, data) = (markers.len() as u32, u32::from_le_bytes(*b"data"));
    let points = markers.iter().flat_map(|&(id, frame, _)| [id, frame, data, 0, 0, frame]);
    (count > 0).then(|| [count].into_iter().chain(points).flat_map(u32::to_le_bytes).collect())
}

fn labels(markers: &[(u32, u32, &str)]) -> Option<Vec<u8>> {
    let named = markers.iter().filter(|(.., name)| !name.is_empty());
    list(
        b"adtl",
        named.map(|(id, _, name)| chunk(b"labl", &[&id.to_le_bytes(), name.as_bytes(), &[0]].concat())),
    )
}

fn loops(metadata: &Metadata, rate: u32) -> Option<Vec<u8>> {
    let fields = |(id, Loop { frames, back_and_forth }): (u32, Loop)| {
        let (first, last) = (frames.start.try_into().ok()?, frames.end.checked_sub(1)?.try_into().ok()?);
        Some([id, u32::from(back_and_forth), first, last, 0, 0])
    };
    let loops: Vec<_> = (0..).zip(metadata.all_loops()).filter_map(fields).collect();
    let (period_ns, root_note) = (1_000_000_000 / rate, metadata.root_note.unwrap_or(MIDDLE_C).into());
    let head = [0, 0, period_ns, root_note, 0, 0, 0, loops.len() as u32, 0];
    (!loops.is_empty()).then(|| head.into_iter().chain(loops.concat()).flat_map(u32::to_le_bytes).collect())
}

fn info(metadata: &Metadata) -> Option<Vec<u8>> {
    let mut tags: Vec<_> =
        INFO_TAGS.iter().filter_map(|&(id, name)| Some((id, metadata.tag(name)?))).collect();
    tags.dedup_by_key(|(id, _)| *id);
    list(b"INFO", tags.into_iter().map(|(id, value)| chunk(id, &[value.as_bytes(), &[0]].concat())))
}

fn list(kind: &[u8; 4], chunks: impl Iterator<Item = Vec<u8>>) -> Option<Vec<u8>> {
    let content: Vec<u8> = chunks.flatten().collect();
    (!content.is_empty()).then(|| [&kind[..], &content].concat())
}
