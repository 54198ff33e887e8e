//! A shortcut to the lowest point of a polynomial: guess one valley, and prove that none is deeper.
//!
//! About a minimum t, p(t + u) − p(t) is u² times a polynomial q. If q is positive everywhere, t is the
//! only lowest point and no other root of p′ need be found. Where q is negative lies a better guess.

use std::array::from_fn;

use multiversion::multiversion;

use super::positive::{Sign, is_sum_of_squares, sign_by_halving};
use super::univariate::rough_root;

const MAX_GUESSES: usize = 3;
const MAX_STEPS: usize = 7;
/// The share of the terms of each coefficient of q that is taken off it, against rounding and ties.
const MARGIN: f64 = 1e-10;

/// The minimizer, with the value and the second derivative there. `None` says nothing about `p`.
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn sole_lowest(p: &[f64]) -> Option<[f64; 3]> {
    macro_rules! of_length {
        ($($length:literal)*) => {
            match p.len() {
                5 => settle::<5>(p.first_chunk()?, guess_quartic(p.first_chunk()?))
                    .and_then(|(lowest, about)| is_sum_of_squares(&about[2..]).then_some(lowest)),
                $($length => guess_and_prove::<$length>(p.first_chunk()?),)*
                _ => None,
            }
        };
    }
    of_length!(7 9 11 13 15 17 19 21)
}

/// About the mean of its roots a quartic is u⁴ + 2a·u² + 4b·u, and lowest on the side away from b.
#[inline(always)]
fn guess_quartic(p: &[f64; 5]) -> f64 {
    let monic = p[4].recip();
    let (mean, square, linear) = (-0.25 * p[3] * monic, p[2] * monic, p[1] * monic);
    let (a, b) = (0.5 * square - 3.0 * mean * mean, 0.25 * linear + mean * (0.5 * square - 2.0 * mean * mean));
    let cube_root = rough_root(b, 3);
    let mut u = if a > 0.0 { 0.85 * cube_root.min(b.abs() / a) } else { 1.1 * cube_root.max(rough_root(a, 2)) };
    for _ in 0..2 {
        let (value, slope) = ((u * u + a) * u - b.abs(), 3.0 * u * u + a);
        u -= value * slope / (slope * slope - 3.0 * u * value);
    }
    mean - u.copysign(b)
}

/// Laguerre's iteration on p′, always downhill, from four places at once. Returns the lowest end.
#[inline(always)]
fn descend<const N: usize>(p: &[f64; N], mut t: [f64; 4]) -> f64 {
    let (slope, n): ([f64; N], _) = (from_fn(|k| k as f64 * p[k]), (N - 2) as f64);
    for _ in 0..MAX_STEPS {
        let (mut v, mut d, mut h) = ([slope[N - 1]; 4], [0.0; 4], [0.0; 4]);
        for &c in slope[1..N - 1].iter().rev() {
            h = from_fn(|k| f64::mul_add(h[k], t[k], d[k]));
            d = from_fn(|k| f64::mul_add(d[k], t[k], v[k]));
            v = from_fn(|k| v[k].mul_add(t[k], c));
        }
        let root: [f64; 4] = from_fn(|k| ((n - 1.0) * ((n - 1.0) * d[k] * d[k] - 2.0 * n * v[k] * h[k])).abs().sqrt());
        let step: [f64; 4] = from_fn(|k| n * v[k] / (root[k] + d[k].max(-0.5 * root[k])));
        t = from_fn(|k| t[k] - step[k]);
        if (0..4).filter(|&k| step[k].abs() <= 0.02 * t[k].abs()).count() >= 3 {
            break;
        }
    }
    let heights = p.iter().rev().fold([0.0; 4], |sum: [f64; 4], &c| from_fn(|k| sum[k].mul_add(t[k], c)));
    t[(1..4).fold(0, |lowest, k| if heights[k] < heights[lowest] { k } else { lowest })]
}

#[inline(always)]
fn guess_and_prove<const N: usize>(p: &[f64; N]) -> Option<[f64; 3]> {
    let (mean, spread) = (-p[N - 2] / ((N - 1) as f64 * p[N - 1]), rough_root(p[0] / p[N - 1], N as i64 - 1));
    let mut places = [0.0, mean, mean - spread, mean + spread];
    for _ in 0..MAX_GUESSES {
        let ([t, value, bend], about) = settle(p, descend(p, places))?;
        if is_sum_of_squares(&about[2..]) {
            return Some([t, value, bend]);
        }
        // This proof leaves little margin, so it is made about the very bottom.
        let (about, terms) = (shifted(*p, t), shifted(p.map(f64::abs), t.abs()));
        match sign_by_halving::<N>(&about[2..], &terms.map(|size| MARGIN * size)[2..]) {
            Sign::Positive => return Some([t, value, bend]),
            Sign::NotAt(u) => places = [1.0, 0.8, 1.25, 1.6].map(|share| t + share * u),
            Sign::Unknown => break,
        }
    }
    None
}

/// Halley's iteration on p′. Returns what [`sole_lowest`] does, and p about that place.
#[inline(always)]
fn settle<const N: usize>(p: &[f64; N], mut t: f64) -> Option<([f64; 3], [f64; N])> {
    for _ in 0..4 {
        let c = shifted(*p, t);
        let step = -2.0 * c[1] * c[2] / (4.0 * c[2] * c[2] - 3.0 * c[1] * c[3]);
        t += step;
        if step.abs() <= 1e-5 * t.abs() {
            return Some(([t, c[0] + 0.5 * c[1] * step, 2.0 * c[2]], c));
        }
    }
    None
}

/// [`super::univariate::shift`] in registers and with fused products, which only a kernel built for them can afford.
#[inline(always)]
fn shifted<const N: usize>(mut p: [f64; N], centre: f64) -> [f64; N] {
    for done in 0..N - 1 {
        for k in (done..N - 1).rev() {
            p[k] = p[k + 1].mul_add(centre, p[k]);
        }
    }
    p
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::RootFinder;
    use crate::poly::univariate::value;

    #[test]
    fn what_it_proves_lowest_is_the_lowest_of_all_the_minima() {
        let (mut rng, mut proofs) = (fastrand::Rng::with_seed(4), 0);
        for _ in 0..20_000 {
            let mut p: Vec<f64> =
                (0..=2 * rng.usize(2..8)).map(|_| (rng.f64() - 0.4) * 4f64.powi(rng.i32(-2..2))).collect();
            *p.last_mut().unwrap() = 0.1 + rng.f64();
            let Some([t, ..]) = sole_lowest(&p) else { continue };
            let minimizers = RootFinder::default().minimizers(&p, &mut Vec::new()).to_vec();
            let lowest = minimizers.into_iter().min_by(|&a, &b| value(&p, a).total_cmp(&value(&p, b))).unwrap();
            assert!((t - lowest).abs() <= 1e-7 * t.abs(), "{t} for {lowest} in {p:?}");
            proofs += 1;
        }
        assert!(proofs > 15_000, "{proofs}");
    }

    #[test]
    fn two_equal_valleys_prove_nothing() {
        assert_eq!(sole_lowest(&[1.0, 0.0, -2.0, 0.0, 1.0]), None);
        assert_eq!(sole_lowest(&[1.0, 0.0, -1.0, 0.0, -1.0, 0.0, 1.0]), None);
    }

    #[test]
    fn the_slightest_tilt_decides_between_two_valleys() {
        // (t² − 1)²(t² + 1) + tilt·t
        for tilt in (1..16).flat_map(|k| [0.1f64.powi(k), -0.1f64.powi(k)]) {
            match sole_lowest(&[1.0, tilt, -1.0, 0.0, -1.0, 0.0, 1.0]) {
                Some([t, ..]) => assert!((t + tilt.signum()).abs() < 0.01, "{t} under {tilt}"),
                None => assert!(tilt.abs() < 1e-3, "{tilt}"),
            }
        }
    }
}
