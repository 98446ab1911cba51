//! Inner loops, generic over the instruction set that is chosen at run time.

use fearless_simd::{f32x8, prelude::*};

/// Samples in one vector.
pub const LANES: usize = 8;

/// Runs `$body` compiled for the instruction set of `$simd`, as a function of its own.
macro_rules! vectorized {
    ($simd:expr, $body:expr) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorized;

#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32]) -> f32x8<S> {
    f32x8::from_slice(simd, &samples[..LANES])
}

/// Zero for anything under -200 dB. Products of what is left are never denormal, and so never slow.
#[inline(always)]
pub fn flush(sample: f32) -> f32 {
    if sample.abs() < 1e-10 { 0.0 } else { sample }
}

/// Adds `weight` times `samples` to `sums`.
#[inline(always)]
pub fn multiply_add(sums: &mut [f32], samples: &[f32], weight: f32) {
    for (sum, sample) in sums.iter_mut().zip(samples) {
        *sum += weight * sample;
    }
}

/// The sum of `a[i] * b[i]`, over whole vectors.
#[inline(always)]
pub fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let mut sum = f32x8::splat(simd, 0.0);
    for (a, b) in a.chunks_exact(LANES).zip(b.chunks_exact(LANES)) {
        sum = load(simd, a).mul_add(load(simd, b), sum);
    }
    sum.reduce_sum()
}

/// The energy of `a - b` and the energy of both, over whole vectors.
#[inline(always)]
pub fn difference_and_energy<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> (f32, f32) {
    // Two sets of sums take turns, so that an addition need not wait for the one before it.
    let [mut sums, mut resting] = [[f32x8::splat(simd, 0.0); 3]; 2];
    for (a, b) in a.chunks_exact(LANES).zip(b.chunks_exact(LANES)) {
        let (a, b) = (load(simd, a), load(simd, b));
        let added = [(a - b).mul_add(a - b, sums[0]), a.mul_add(a, sums[1]), b.mul_add(b, sums[2])];
        (sums, resting) = (resting, added);
    }
    let energy = sums[1] + sums[2] + resting[1] + resting[2];
    ((sums[0] + resting[0]).reduce_sum(), energy.reduce_sum())
}

/// The offset (within ±1) and the height of the extreme of the parabola through three points.
#[inline(always)]
pub fn vertex(before: f32, at: f32, after: f32) -> (f32, f32) {
    let curve = before - 2.0 * at + after;
    let offset = if curve == 0.0 { 0.0 } else { (0.5 * (before - after) / curve).clamp(-1.0, 1.0) };
    (offset, at - 0.25 * (before - after) * offset)
}

/// The least of `values`, over whole vectors.
#[inline(always)]
pub fn least<S: Simd>(simd: S, values: &[f32]) -> f32 {
    let mut least = f32x8::splat(simd, f32::MAX);
    for values in values.chunks_exact(LANES) {
        least = least.min(load(simd, values));
    }
    least.reduce_min()
}

/// The greatest magnitude among `samples`, over whole vectors.
#[inline(always)]
pub fn peak<S: Simd>(simd: S, samples: &[f32]) -> f32 {
    let mut peak = f32x8::splat(simd, 0.0);
    for samples in samples.chunks_exact(LANES) {
        peak = peak.max(load(simd, samples).abs());
    }
    peak.reduce_max()
}

/// The highest magnitude among `samples`, which are finite, and `so_far`.
#[inline(always)]
pub fn greatest_magnitude(samples: &[f32], so_far: f32) -> f32 {
    // Magnitudes sort as their bits do, and an integer maximum may be taken in any order.
    let bits = |sample: f32| sample.abs().to_bits() as i32;
    f32::from_bits(samples.iter().fold(bits(so_far), |peak, &sample| peak.max(bits(sample))) as u32)
}
