//! All complex roots of a polynomial, by Aberth's simultaneous iteration.

use std::f64::consts::TAU;

use num_complex::Complex64;

const MAX_SWEEPS: usize = 300;

/// What the iteration needs to know of the polynomial at one point.
pub(crate) struct Sample {
    /// p / p′
    pub newton_step: Complex64,
    /// Whether p is zero there, for all that rounding lets one tell.
    pub vanishes: bool,
}

/// The roots of a polynomial that is `p` when expanded about `centre`.
///
/// The coefficients only place the first guesses; `sample` may evaluate a more accurate form.
pub(crate) fn aberth(p: &[f64], centre: f64, sample: impl Fn(Complex64) -> Sample) -> Vec<Complex64> {
    let zeros = p.iter().position(|&c| c != 0.0).unwrap_or(0);
    let mut roots = vec![Complex64::from(centre); zeros];
    roots.extend(first_guesses(&p[zeros..]).map(|z| z + centre));
    let mut moving: Vec<usize> = (zeros..roots.len()).collect();
    for _ in 0..MAX_SWEEPS {
        moving.retain(|&k| {
            let z = roots[k];
            let Sample { newton_step, vanishes } = sample(z);
            let others = roots.iter().filter(|&&other| other != z);
            let repulsion: Complex64 = others.map(|other| (z - other).finv()).sum();
            let step = newton_step.fdiv(1.0 - newton_step * repulsion);
            if vanishes || !step.is_finite() {
                return false;
            }
            roots[k] -= step;
            roots[k] != z
        });
    }
    roots
}

/// Points on circles whose radii come from the upper hull of log |coefficient|.
fn first_guesses(p: &[f64]) -> impl Iterator<Item = Complex64> {
    let mut hull: Vec<(usize, f64)> = Vec::new();
    for (power, c) in p.iter().enumerate().filter(|(_, c)| **c != 0.0) {
        let height = c.abs().ln();
        while let [.., (a, at_a), (b, at_b)] = hull[..]
            && (at_b - at_a) * (power - a) as f64 <= (height - at_a) * (b - a) as f64
        {
            hull.pop();
        }
        hull.push((power, height));
    }
    (1..hull.len()).flat_map(move |edge| {
        let ((a, at_a), (b, at_b)) = (hull[edge - 1], hull[edge]);
        let count = (b - a) as f64;
        let radius = ((at_a - at_b) / count).exp();
        // The offset keeps the guesses from being symmetric about the real axis, where they would stay.
        (0..b - a).map(move |k| Complex64::from_polar(radius, TAU * k as f64 / count + 0.7 + a as f64))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::univariate::complex_jet;

    #[test]
    fn finds_the_roots_of_unity_on_which_unshifted_qr_stalls() {
        let mut p = vec![0.0; 13];
        (p[0], p[12]) = (-1.0, 1.0);
        let roots = aberth(&p, 0.0, |z| {
            let [value, slope, _] = complex_jet(&p, z);
            Sample { newton_step: value / slope, vanishes: value.norm() < 1e-14 }
        });
        for k in 0..12 {
            let expected = Complex64::from_polar(1.0, TAU * f64::from(k) / 12.0);
            assert!(roots.iter().any(|root| (root - expected).norm() < 1e-13));
        }
    }
}
