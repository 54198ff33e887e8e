//! Telling an isolated singular root from a point on a curve of roots.
//!
//! Pushed aside and refined again, an isolated root comes back. On a curve, another root is found
//! about as far away as the push, whatever its size.

use fastrand::Rng;

use super::Judge;
use super::judge::Evidence;
use crate::descent::gaussian;
use crate::system::{Reading, System};

/// Relative to the size of each coordinate. Around a root of high multiplicity all within the small one may vanish.
const PUSHES: [f64; 2] = [2e-3, 5e-2];
const TRIES: usize = 6;
/// A root that comes back this often is isolated.
const RETURNS: usize = 4;

/// If the root is isolated, `radius` is widened to the scatter of its returns.
pub(super) fn lies_on_curve(system: &System, root: &[f64], radius: &mut [f64]) -> bool {
    let (mut judge, mut rng, mut reading) = (Judge::default(), Rng::with_seed(0), Reading::default());
    let sizes: Vec<f64> = root.iter().enumerate().map(|(j, &x)| system.size_of(j, x)).collect();
    let mut scatter = 0.0f64;
    let on_curve = PUSHES.into_iter().all(|push| {
        let mut returns = 0;
        for _ in 0..TRIES {
            let mut x: Vec<f64> =
                root.iter().zip(&sizes).map(|(x, size)| x + push * size * gaussian(&mut rng)).collect();
            system.bounds().clamp(&mut x);
            if judge.confirm(system, &mut x, &mut reading) != Some(Evidence::Degenerate) {
                continue;
            }
            let distance =
                x.iter().zip(root).zip(&sizes).map(|((x, root), size)| (x - root).abs() / size).fold(0.0, f64::max);
            if distance < 0.05 * push {
                (returns, scatter) = (returns + 1, scatter.max(distance));
            } else if distance < 10.0 * push {
                return true;
            }
            if returns == RETURNS {
                break;
            }
        }
        returns == 0 && push != PUSHES[0]
    });
    radius.iter_mut().zip(&sizes).for_each(|(radius, size)| *radius = radius.max(2.0 * scatter * size));
    on_curve
}
