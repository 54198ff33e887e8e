//! Two proofs that a polynomial of even degree is positive everywhere: a quick one, and a sure one.

use std::array::from_fn;

use super::univariate::rough_root;

/// The share of each even coefficient that a sum of squares leaves unused, against rounding.
const MARGIN: f64 = 1e-3;
/// How often a stretch may be halved, and how many halvings a proof may take in all.
const MAX_DEPTH: usize = 8;
const MAX_HALVINGS: usize = 32;

pub(super) enum Sign {
    Positive,
    NotAt(f64),
    Unknown,
}

/// Completes squares of three neighbouring powers each, from the lowest up, which is Cholesky's
/// method on one of the banded matrices whose quadratic form is `q`.
#[inline(always)]
pub(super) fn is_sum_of_squares(q: &[f64]) -> bool {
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

/// The sign of `q`, with each coefficient as wrong as `errors` allows. `N` is at least its length.
///
/// With u = ±s·v/(1 − v), each half of the real line becomes 0 ≤ v ≤ 1. A polynomial is positive on
/// a stretch where its Bernstein coefficients are, and halving the stretch brings them closer to it.
#[inline(always)]
pub(super) fn sign_by_halving<const N: usize>(q: &[f64], errors: &[f64]) -> Sign {
    let n = q.len() - 1;
    if !(q[0] > errors[0] && q[n] > errors[n]) {
        return Sign::Unknown;
    }
    let scale = rough_root(q[0] / q[n], n as i64);
    let mut weights = [1.0; N];
    (0..n).for_each(|k| weights[k + 1] = weights[k] * (scale * ((k + 1) as f64 / (n - k) as f64)));
    let (mut halvings, mut waiting) = (0, [([0.0; N], 0.0, 0.0); MAX_DEPTH]);
    for side in [1.0, -1.0] {
        let signed = |k: usize| if k % 2 == 1 { side * q[k] } else { q[k] };
        let mut b: [f64; N] = from_fn(|k| if k <= n { (signed(k) - errors[k]) * weights[k] } else { 1.0 });
        let (mut low, mut high, mut depth) = (0.0, 1.0, 0);
        loop {
            if b.iter().all(|&b| b > 0.0) {
                let Some(below) = usize::checked_sub(depth, 1) else { break };
                ((b, low, high), depth) = (waiting[below], below);
                continue;
            }
            if depth == MAX_DEPTH || halvings == MAX_HALVINGS {
                return Sign::Unknown;
            }
            let (left, middle) = (halve(&mut b, n), f64::midpoint(low, high));
            if b[0] <= 0.0 {
                return Sign::NotAt(side * scale * middle / (1.0 - middle));
            }
            waiting[depth] = (left, low, middle);
            (low, depth, halvings) = (middle, depth + 1, halvings + 1);
        }
    }
    Sign::Positive
}

/// De Casteljau's scheme for degree `n`. Returns the left half, and leaves the right.
#[inline(always)]
fn halve<const N: usize>(b: &mut [f64; N], n: usize) -> [f64; N] {
    let mut left = *b;
    for (left, round) in left[1..=n].iter_mut().zip(1..) {
        for k in 0..N - 1 {
            b[k] = if k + round <= n { 0.5 * (b[k] + b[k + 1]) } else { b[k] };
        }
        *left = b[0];
    }
    left
}
