//! AAC and ALAC, in M4A and in CAF.

use rusty_aac::encode::BitWriter;
use rusty_aac::{AacEncoder, AacEncoderConfig, audio_specific_config_bytes};

use super::{Take, be, words};

/// The frames that the AAC encoder puts before the take.
pub const AAC_DELAY: usize = 1024;
const PACKET_FRAMES: usize = 1024;

pub struct Track {
    take: Take,
    coding: &'static [u8; 4],
    setup: Vec<u8>,
    delay: usize,
    pub packets: Vec<Vec<u8>>,
    /// As in a file that is meant to play while it downloads.
    pub index_first: bool,
}

impl Track {
    pub fn aac(take: Take) -> Self {
        let bitrate_bps = take.rate * 4 * take.channels as u32;
        let mut encoder = AacEncoder::new(AacEncoderConfig { bitrate_bps, ..Default::default() });
        let samples: Vec<f32> = take.samples().into_iter().map(|sample| sample as f32).collect();
        encoder.push_pcm(&samples, take.channels as u16, take.rate).unwrap();
        encoder.finish();
        let packets = std::iter::from_fn(|| Some(encoder.next_packet().ok()?.data)).collect();
        let descriptor = |tag: u8, content: &[u8]| [&[tag, content.len() as u8], content].concat();
        let config = descriptor(5, &audio_specific_config_bytes(take.rate, take.channels as u16));
        let decoder = descriptor(4, &[&[0x40, 0x15][..], &[0; 11], &config].concat());
        let setup = descriptor(3, &[&[0; 3][..], &decoder, &descriptor(6, &[2])].concat());
        Self { take, coding: b"aac ", setup, delay: AAC_DELAY, packets, index_first: false }
    }

    /// Mono or stereo, in the form that ALAC has for sound that it cannot pack.
    pub fn alac(take: Take) -> Self {
        let packet = |samples: &[i32]| {
            let mut bits = BitWriter::new();
            let head = [(take.channels - 1, 3), (0, 16), (0b1001, 4), (samples.len() / take.channels, 32)];
            head.into_iter().for_each(|(field, width)| bits.write(field as u32, width));
            let width = take.bits() as u32;
            samples.iter().for_each(|&sample| bits.write(sample as u32 & u32::MAX >> (32 - width), width));
            bits.write(7, 3);
            bits.into_bytes()
        };
        let packets = take.integers().chunks(PACKET_FRAMES * take.channels).map(packet).collect();
        let tuning = vec![0, take.bits() as u8, 40, 10, 14, take.channels as u8, 0, 255];
        let setup = [words(be, &[PACKET_FRAMES]), tuning, words(be, &[0, 0, take.rate as usize])].concat();
        Self { take, coding: b"alac", setup, delay: 0, packets, index_first: false }
    }

    /// `edits` are starts in frames and lengths in milliseconds. `tags` are the atoms of an iTunes list.
    pub fn m4a(&self, edits: &[(usize, usize)], tags: &[u8]) -> Vec<u8> {
        let (opening, sound) =
            (atom(b"ftyp", &[b"M4A \0\0\0\0M4A isom"]), atom(b"mdat", &[&self.packets.concat()]));
        let index = self.index(edits, tags, opening.len());
        if self.index_first {
            [&opening[..], &self.index(edits, tags, opening.len() + index.len()), &sound].concat()
        } else {
            [opening, sound, index].concat()
        }
    }

    fn index(&self, edits: &[(usize, usize)], tags: &[u8], sound_at: usize) -> Vec<u8> {
        let (rate, count) = (self.take.rate as usize, self.packets.len());
        // Without an edit list, Apple leaves the last packet its full length.
        let frames = if tags.is_empty() { self.delay + self.take.frames } else { count * PACKET_FRAMES };
        let table = |id, fields: &[usize]| atom(id, &[&words(be, fields)]);
        let (entry, setup) = if self.coding == b"alac" { (b"alac", b"alac") } else { (b"mp4a", b"esds") };
        let sound = words(be, &[0, 1, 0, 0, self.take.channels << 16 | 16, 0, rate << 16]);
        let entry = atom(entry, &[&sound, &atom(setup, &[&[0; 4], &self.setup])]);
        let sizes: Vec<_> = [0, 0, count].into_iter().chain(self.packets.iter().map(Vec::len)).collect();
        let whole_packets = (count - 1).min(frames / PACKET_FRAMES);
        let samples = [
            atom(b"stsd", &[&words(be, &[0, 1]), &entry]),
            table(
                b"stts",
                &[
                    0,
                    2,
                    whole_packets,
                    PACKET_FRAMES,
                    count - whole_packets,
                    frames - whole_packets * PACKET_FRAMES,
                ],
            ),
            table(b"stsc", &[0, 1, 1, count, 1]),
            table(b"stsz", &sizes),
            table(b"stco", &[0, 1, sound_at + 8]),
        ];
        let media = [
            table(b"mdhd", &[0, 0, 0, rate, frames, 0]),
            atom(b"hdlr", &[&[0; 8], b"soun", &[0; 13]]),
            atom(b"minf", &[&table(b"smhd", &[0, 0]), &atom(b"stbl", &[&samples.concat()])]),
        ];
        let entries = edits.iter().flat_map(|&(start, millis)| [millis, start, 1 << 16]);
        let edits = atom(
            b"edts",
            &[&table(b"elst", &[0, edits.len()].into_iter().chain(entries).collect::<Vec<_>>())],
        );
        let track = [
            &atom(b"tkhd", &[&words(be, &[1, 0, 0, 1]), &[0; 68]])[..],
            &edits,
            &atom(b"mdia", &[&media.concat()]),
        ];
        let tags = atom(b"udta", &[&atom(b"meta", &[&[0; 4], &atom(b"ilst", &[tags])])]);
        let header = atom(b"mvhd", &[&words(be, &[0, 0, 0, 1000, 1000 * frames / rate]), &[0; 80]]);
        atom(b"moov", &[&header, &atom(b"trak", &track), &tags])
    }

    pub fn caf(&self) -> Vec<u8> {
        let (count, frames) = (self.packets.len(), self.take.frames);
        let mut table =
            words(be, &[0, count, 0, frames, self.delay, count * PACKET_FRAMES - self.delay - frames]);
        table.extend(
            self.packets
                .iter()
                .flat_map(|packet| [(packet.len() >> 7) as u8 | 128, packet.len() as u8 & 127]),
        );
        let fields = [0, 0, PACKET_FRAMES, self.take.channels, 0];
        self.take.caf_of(
            self.coding,
            fields,
            &[(b"kuki", &self.setup), (b"pakt", &table)],
            &self.packets.concat(),
            None,
        )
    }
}

pub fn atom(id: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&be(8 + content.len() as u64, 4)[..], id, &content].concat()
}

pub fn text_atom(text: &str) -> Vec<u8> {
    atom(b"data", &[&words(be, &[1, 0]), text.as_bytes()])
}
