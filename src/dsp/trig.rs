//! Angles in cycles, by branch-free series that the compiler can vectorise.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

/// `cycles` less the nearest whole number. Valid up to 2²².
#[inline(always)]
pub fn wrap(cycles: f32) -> f32 {
    // Adding this leaves no bits for a fraction. `round` would be a library call on plain x86-64.
    const ROUNDER: f32 = 12_582_912.0;
    cycles - ((cycles + ROUNDER) - ROUNDER)
}

/// The angle of `re + i·im`, from -0.5 to 0.5, within a millionth.
#[inline(always)]
pub fn angle(re: f32, im: f32) -> f32 {
    let steep = im.abs() > re.abs();
    let (small, large) = if steep { (re.abs(), im.abs()) } else { (im.abs(), re.abs()) };
    // Turning by an eighth of a cycle keeps the tangent where its series is quick.
    let turned = small > 0.414 * large;
    let (top, bottom) = if turned { (small - large, small + large) } else { (small, large) };
    let tangent = top / (bottom + f32::MIN_POSITIVE);
    let square = tangent * tangent + 1e-20;
    let series = [11.0, 9.0, 7.0, 5.0, 3.0, 1.0].iter().fold(0.0, |sum, odd| 1.0 / odd - square * sum);
    let octant = tangent * series * (1.0 / TAU) + if turned { 0.125 } else { 0.0 };
    let quadrant = if steep { 0.25 - octant } else { octant };
    (if re < 0.0 { 0.5 - quadrant } else { quadrant }).copysign(im)
}

/// The point of the unit circle at `cycles`, within two millionths.
#[inline(always)]
pub fn phasor(cycles: f32) -> Complex32 {
    let half = 0.5 * TAU * wrap(cycles);
    let square = half * half + 1e-20;
    let series = |divisors: [f32; 5]| divisors.iter().fold(1.0, |sum, by| 1.0 - square * (1.0 / by) * sum);
    let (sine, cosine) =
        (half * series([110.0, 72.0, 42.0, 20.0, 6.0]), series([90.0, 56.0, 30.0, 12.0, 2.0]));
    Complex32::new(cosine * cosine - sine * sine, 2.0 * sine * cosine)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_library_all_round_the_circle() {
        for step in -3000..3000 {
            let cycles = step as f32 / 2048.0;
            let exact = Complex32::cis(TAU * wrap(cycles));
            assert!((phasor(cycles) - exact).norm() < 2e-6, "{cycles}");
            assert!(wrap(angle(7.0 * exact.re, 7.0 * exact.im) - cycles).abs() < 1e-6, "{cycles}");
        }
        assert_eq!(angle(0.0, 0.0), 0.0);
    }
}
