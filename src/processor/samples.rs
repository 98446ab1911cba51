//! Loops over samples, written without branches so that they compile to vector code.

/// Some float files are on the scale of 16-bit integers. A sample beyond that is a fault upstream, and silence
/// is kinder than clipping it.
const LOUDEST: f32 = 65_536.0;
/// Far below hearing, and high enough that a product with it is not denormal, which would be slow.
const QUIETEST: f32 = 1e-20;

/// Copies `input` with all that is not a sound (NaN, infinite, huge or vanishing) replaced by silence.
pub fn copy_clean(input: &[f32], output: &mut [f32]) {
    for (output, &sample) in output.iter_mut().zip(input) {
        *output = if (QUIETEST..=LOUDEST).contains(&sample.abs()) { sample } else { 0.0 };
    }
}
