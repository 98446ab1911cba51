//! Builds files byte by byte, as other programs write them.

pub mod coded;
pub mod mp4;

use std::f64::consts::TAU;

/// A sine of amplitude 0.5 in each channel: 110 Hz in the first, 220 in the second, and so on.
#[derive(Clone, Copy, Debug)]
pub struct Take {
    pub rate: u32,
    pub channels: usize,
    pub bytes: usize,
    pub frames: usize,
}

pub const TAKES: [Take; 5] = [
    Take { rate: 44_100, channels: 1, bytes: 2, frames: 11_025 },
    Take { rate: 48_000, channels: 1, bytes: 3, frames: 12_001 },
    Take { rate: 96_000, channels: 2, bytes: 3, frames: 9_000 },
    Take { rate: 8_000, channels: 3, bytes: 1, frames: 5_001 },
    Take { rate: 48_000, channels: 6, bytes: 4, frames: 9_001 },
];

/// An id and its content.
pub type Chunk<'a> = (&'a [u8; 4], &'a [u8]);

impl Take {
    pub fn bits(self) -> usize {
        8 * self.bytes
    }

    fn full_scale(self) -> f64 {
        (self.bits() as f64 - 1.0).exp2()
    }

    pub fn integers(self) -> Vec<i32> {
        let turns = |index: usize| {
            (110 * (1 + index % self.channels) * (index / self.channels)) as f64 / f64::from(self.rate)
        };
        (0..self.frames * self.channels)
            .map(|index| (0.5 * self.full_scale() * (TAU * turns(index)).sin()) as i32)
            .collect()
    }

    pub fn samples(self) -> Vec<f64> {
        self.integers().into_iter().map(|sample| f64::from(sample) / self.full_scale()).collect()
    }

    pub fn data_bytes(self) -> usize {
        self.frames * self.channels * self.bytes
    }

    fn data(self, number: Number, is_wav: bool) -> Vec<u8> {
        let offset = if is_wav && self.bytes == 1 { 128 } else { 0 };
        self.integers().into_iter().flat_map(|sample| number((sample + offset) as u64, self.bytes)).collect()
    }

    /// The extensible form, with the GUID as SoX writes it.
    fn wav_format(self, number: Number) -> Vec<u8> {
        let [rate, channels, frame, bits] =
            [self.rate as usize, self.channels, self.channels * self.bytes, self.bits()]
                .map(|field| field as u64);
        let fields = [
            (0xfffe, 2),
            (channels, 2),
            (rate, 4),
            (rate * frame, 4),
            (frame, 2),
            (bits, 2),
            (22, 2),
            (bits, 2),
            (0, 4),
            (1, 2),
        ];
        [
            &fields.map(|(field, bytes)| number(field, bytes)).concat(),
            &b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71"[..],
        ]
        .concat()
    }

    /// In each of these `length` stands in the header in place of the true one.
    pub fn wav(self, number: Number, before: &[Chunk], length: Option<u64>) -> Vec<u8> {
        let id = if number(1, 2)[0] == 1 { b"RIFF" } else { b"RIFX" };
        let mut body =
            [&b"WAVE"[..], &iff(number, &[(b"fmt ", &self.wav_format(number))]), &iff(number, before)]
                .concat();
        body.extend(sound_chunk(number, b"data", &self.data(number, true), length));
        iff(number, &[(id, &body)])
    }

    pub fn aiff(self, before: &[Chunk], length: Option<u64>) -> Vec<u8> {
        let frames = length.map_or(self.frames as u64, |length| length / (self.channels * self.bytes) as u64);
        let exponent = self.rate.ilog2();
        let rate =
            [be(16_383 + u64::from(exponent), 2), be(u64::from(self.rate) << (63 - exponent), 8)].concat();
        let common = [be(self.channels as u64, 2), be(frames, 4), be(self.bits() as u64, 2), rate].concat();
        let sound = sound_chunk(be, b"SSND", &[vec![0; 8], self.data(be, false)].concat(), length);
        iff(
            be,
            &[(b"FORM", &[&b"AIFF"[..], &iff(be, &[(b"COMM", &common)]), &iff(be, before), &sound].concat())],
        )
    }

    pub fn wave64(self, length: Option<u64>) -> Vec<u8> {
        let guid = |id: &[u8; 4]| [&id[..], b"\xf3\xac\xd3\x11\x8c\xd1\0\xc0\x4f\x8e\xdb\x8a"].concat();
        let chunk = |id, content: &[u8], length: Option<u64>| {
            let length = le(length.unwrap_or(24 + content.len() as u64), 8);
            [&guid(id)[..], &length, content, &[0; 7][..content.len().wrapping_neg() % 8]].concat()
        };
        let chunks = [
            chunk(b"fmt ", &self.wav_format(le), None),
            chunk(b"junk", b"odd", None),
            chunk(b"data", &self.data(le, true), length),
        ]
        .concat();
        [
            &b"riff\x2e\x91\xcf\x11\xa5\xd6\x28\xdb\x04\xc1\0\0"[..],
            &le(40 + chunks.len() as u64, 8),
            &guid(b"wave"),
            &chunks,
        ]
        .concat()
    }

    pub fn caf(self, number: Number, before: &[Chunk], length: Option<u64>) -> Vec<u8> {
        let flags = 2 * usize::from(number(1, 2)[0]);
        let fields = [flags, self.channels * self.bytes, 1, self.channels, self.bits()];
        self.caf_of(b"lpcm", fields, before, &self.data(number, false), length)
    }

    pub fn caf_of(
        self,
        coding: &[u8; 4],
        fields: [usize; 5],
        before: &[Chunk],
        data: &[u8],
        length: Option<u64>,
    ) -> Vec<u8> {
        let description = [&f64::from(self.rate).to_be_bytes()[..], coding, &words(be, &fields)].concat();
        let mut file = b"caff\0\x01\0\0".to_vec();
        for (id, content) in [(b"desc", &description[..])].iter().chain(before) {
            file.extend([&id[..], &be(content.len() as u64, 8), content].concat());
        }
        [&file[..], b"data", &be(length.unwrap_or(4 + data.len() as u64), 8), &[0; 4], data].concat()
    }
}

/// Writes a number in so many bytes.
pub type Number = fn(u64, usize) -> Vec<u8>;

pub fn le(number: u64, bytes: usize) -> Vec<u8> {
    number.to_le_bytes()[..bytes].to_vec()
}

pub fn be(number: u64, bytes: usize) -> Vec<u8> {
    number.to_be_bytes()[8 - bytes..].to_vec()
}

pub fn words(number: Number, words: &[usize]) -> Vec<u8> {
    words.iter().flat_map(|&word| number(word as u64, 4)).collect()
}

pub fn iff(number: Number, chunks: &[Chunk]) -> Vec<u8> {
    chunks.iter().flat_map(|(id, content)| sound_chunk(number, id, content, None)).collect()
}

fn sound_chunk(number: Number, id: &[u8; 4], content: &[u8], length: Option<u64>) -> Vec<u8> {
    [&id[..], &number(length.unwrap_or(content.len() as u64), 4), content, &[0][..content.len() % 2]].concat()
}

/// The contents of a WAV file's chunks with this id.
pub fn chunks_of<'a>(wav: &'a [u8], id: &[u8; 4]) -> Vec<&'a [u8]> {
    let (mut rest, mut found) = (&wav[12..], Vec::new());
    while !rest.is_empty() {
        let length = u32::from_le_bytes(rest[4..8].try_into().unwrap()) as usize;
        found.extend(rest.starts_with(id).then_some(&rest[8..8 + length]));
        rest = &rest[8 + length.next_multiple_of(2)..];
    }
    found
}
