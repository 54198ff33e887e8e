//! A shortcut to the lowest point of a polynomial: guess one valley, and prove that none is deeper.
//!
//! About a minimum t, p(t + u) − p(t) is u² times a polynomial q. If q is a sum of squares, t is the
//! only lowest point and no other root of p′ need be found. Most lines allow this proof.

use std::array::from_fn;

use multiversion::multiversion;

/// The share of each even coefficient of q that the proof leaves unused, against rounding and ties.
const MARGIN: f64 = 1e-3;
const MAX_STEPS: usize = 7;

/// The minimizer, with the value and the second derivative there. `None` says nothing about `p`.
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn sole_lowest(p: &[f64]) -> Option<[f64; 3]> {
    macro_rules! of_length {
        ($($length:literal)*) => {
            match p.len() {
                5 => prove::<5>(p.first_chunk()?, guess_quartic(p.first_chunk()?)),
                $($length => prove::<$length>(p.first_chunk()?, guess::<$length>(p.first_chunk()?)),)*
                _ => None,
            }
        };
    }
    of_length!(7 9 11 13 15 17 19 21)
}

/// The size of `x` to the power 1/`order`, to within a tenth.
#[inline(always)]
fn rough_root(x: f64, order: i64) -> f64 {
    let one = 1f64.to_bits() as i64;
    f64::from_bits(((x.abs().to_bits() as i64 - one) / order + one) as u64)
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
fn guess<const N: usize>(p: &[f64; N]) -> f64 {
    let (slope, n): ([f64; N], _) = (from_fn(|k| k as f64 * p[k]), (N - 2) as f64);
    let (mean, spread) = (-p[N - 2] / slope[N - 1], rough_root(p[0] / p[N - 1], N as i64 - 1));
    let mut t = [0.0, mean, mean - spread, mean + spread];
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
fn prove<const N: usize>(p: &[f64; N], mut t: f64) -> Option<[f64; 3]> {
    for _ in 0..4 {
        let mut c = *p;
        for done in 0..N - 1 {
            for k in (done..N - 1).rev() {
                c[k] = c[k + 1].mul_add(t, c[k]);
            }
        }
        let step = -2.0 * c[1] * c[2] / (4.0 * c[2] * c[2] - 3.0 * c[1] * c[3]);
        t += step;
        if step.abs() <= 1e-5 * t.abs() {
            return is_sum_of_squares(&c[2..]).then_some([t, c[0] + 0.5 * c[1] * step, 2.0 * c[2]]);
        }
    }
    None
}

/// Completes squares of three neighbouring powers each, from the lowest up, which is Cholesky's
/// method on one of the banded matrices whose quadratic form is `q`.
#[inline(always)]
fn is_sum_of_squares(q: &[f64]) -> bool {
    let (mut pivot, mut odd, mut even) = ((1.0 - MARGIN) * q[0], 0.0, 0.0);
    let mut sound = pivot > 0.0;
    for k in (2..q.len()).step_by(2) {
        let half = 0.5 * (q[k - 1] - odd);
        let rest = q[k] - MARGIN * q[k].abs() - even - half * half / pivot;
        // A next coefficient that is too small borrows from the one after it, through the third power of the square.
        let wanted = if k + 2 < q.len() { (0.5 * (pivot * q[k + 2].abs()).sqrt()).max(rest) } else { rest };
        let third = 0.5 * (rest - wanted);
        (odd, even, pivot) = (2.0 * half * third / pivot, third * third / pivot, wanted);
        sound &= pivot > 0.0;
    }
    sound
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
        assert!(proofs > 5000, "{proofs}");
    }

    #[test]
    fn two_equal_valleys_prove_nothing() {
        assert_eq!(sole_lowest(&[1.0, 0.0, -2.0, 0.0, 1.0]), None);
    }
}
