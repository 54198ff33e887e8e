//! Telling an isolated singular root from a point on a curve of roots.
//!
//! Pushed along the Jacobian's null space and refined again, an isolated root comes back. On a
//! curve, another root is found about as far away as the push, whatever its size.

use fastrand::Rng;

use super::Multiplicity;
use super::refine::Refiner;
use crate::descent::gaussian;
use crate::system::System;

/// Relative to the size of each coordinate. Around a root of high multiplicity, all within the small push may vanish.
const PUSHES: [f64; 2] = [2e-3, 5e-2];
const TRIES: usize = 10;
/// A root that comes back this often is isolated.
const RETURNS: usize = 6;

/// `None` if the pushes lead nowhere. For an isolated root, `radius` is widened to the scatter of its returns.
pub(super) fn classify(system: &System, root: &[f64], radius: &mut [f64]) -> Option<Multiplicity> {
    let (mut refiner, mut rng, mut scatter) = (Refiner::default(), Rng::with_seed(0), 0.0f64);
    let mut probe = |push: f64| {
        let mut returns = 0;
        for _ in 0..TRIES {
            let random = root.iter().map(|_| gaussian(&mut rng)).collect();
            let (d, mut x) = (refiner.along_null_space(system, root, random), Vec::new());
            system.bounds().walk(root, &d, push / system.length_of(&d, root), &mut x);
            if refiner.refine(system, &mut x).is_none_or(|refined| refined.regular) {
                continue;
            }
            let distance = system.length_of(&x.iter().zip(root).map(|(x, root)| x - root).collect::<Vec<_>>(), root);
            if distance < 0.05 * push {
                (returns, scatter) = (returns + 1, scatter.max(distance));
            } else if distance < 5.0 * push {
                return Some(Multiplicity::NonIsolated);
            }
            if returns == RETURNS {
                return Some(Multiplicity::Singular);
            }
        }
        None
    };
    let kind = match probe(PUSHES[0]) {
        Some(Multiplicity::NonIsolated) => probe(PUSHES[1]).or(Some(Multiplicity::NonIsolated)),
        near => near,
    };
    for (j, radius) in radius.iter_mut().enumerate() {
        *radius = radius.max(2.0 * scatter * system.size_of(j, root[j]));
    }
    kind
}
