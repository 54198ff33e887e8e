//! The guard of `rss1rmax2`, and how each candidate fared.

use serde::Serialize;

use super::{Guard, Machine, Source, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Chosen,
    Shallower,
    /// Deeper than the chosen one, but over the guard's ceiling.
    Vetoed,
    Unavailable,
}

impl Machine {
    /// The size that no residual of a candidate may pass, if the guard is on.
    pub fn ceiling(&self) -> Option<f64> {
        let current = self.reading().max_residual();
        match self.rules.guard {
            _ if self.rules.strategy != Strategy::Rss1rmax2 || self.system.minimizes() => None,
            Guard::Gradient => {
                Some(self.candidates().first()?.landing().map_or(current, |landing| landing.max_residual))
            }
            Guard::Current => Some(current),
            Guard::Off => None,
        }
    }

    /// The ceiling, if a candidate passes it. The gradient never does, so that descent is assured.
    pub(super) fn veto(&self, k: usize) -> Option<f64> {
        let candidate = &self.candidates()[k];
        let landing = candidate.landing().filter(|_| candidate.source != Source::Gradient)?;
        self.ceiling().filter(|&ceiling| landing.max_residual > ceiling)
    }

    /// A candidate's standing against the best so far.
    pub fn verdict(&self, k: usize) -> Verdict {
        let Some(landing) = self.candidates()[k].landing() else { return Verdict::Unavailable };
        let in_winning_sweep =
            self.best().is_some_and(|best| self.is_swept(best)) && self.is_swept(k) && landing.alpha != 0.0;
        if self.best() == Some(k) || in_winning_sweep {
            Verdict::Chosen
        } else if landing.rss < self.best_rss() && self.veto(k).is_some() {
            Verdict::Vetoed
        } else {
            Verdict::Shallower
        }
    }
}
