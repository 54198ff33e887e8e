//! Algorithm 1: the deepest point of a line.
//!
//! φ is expanded about the start, and its minima are ranked by the residuals there. Where the
//! expansion cannot tell valleys apart, or the residuals belie it, it is made again about that place.

use super::Line;
use super::expansion::{Expansion, Jet};
use crate::poly::RootFinder;
use crate::poly::univariate::{jet, value};
use crate::system::{Reading, Scratch};

const MAX_EXPANSIONS: usize = 16;
/// A valley is resolved if φ's rounding is below this share of its height or its walls.
const RESOLVED: f64 = 1e-9;
/// Valleys whose depths differ by less than this share are equal.
const EQUAL: f64 = 1e-13;

/// Where a search along a line ended.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Landing {
    pub alpha: f64,
    pub rss: f64,
    pub max_residual: f64,
    /// Whether a ridge lies between the start and here.
    pub jump: bool,
    /// Whether f falls without end along the line. The step is then just a long one.
    pub unbounded: bool,
}

impl Landing {
    pub fn at(alpha: f64, reading: &Reading) -> Self {
        Self { alpha, rss: reading.rss, max_residual: reading.max_residual(), ..Self::default() }
    }
}

#[derive(Clone, Copy)]
struct Valley {
    landing: Landing,
    grain: f64,
    /// Whether a closer look has been asked for.
    provisional: bool,
}

/// A minimum of the expanded φ.
#[derive(Clone, Copy)]
struct Lead {
    t: f64,
    jet: Jet,
    resolved: bool,
    /// φ is no lower than this anywhere near.
    floor: f64,
}

/// Algorithm 1, with the memory that it reuses from line to line.
#[derive(Default)]
pub(crate) struct Piercer {
    expansion: Expansion,
    finder: RootFinder,
    slope: Vec<f64>,
    leads: Vec<Lead>,
    /// Every minimum seen from the start, however shallow.
    minima: Vec<f64>,
    valleys: Vec<Valley>,
    visited: Vec<f64>,
    pending: Vec<f64>,
    point: Vec<f64>,
    reading: Reading,
    scratch: Scratch,
}

impl Piercer {
    pub fn pierce(&mut self, line: &Line) -> Landing {
        self.valleys.clear();
        self.visited.clear();
        self.pending.clear();
        self.expansion.at_start(line, &mut self.scratch);
        if let Some(landing) = self.endless_fall(line) {
            return landing;
        }
        let first_slope = self.expansion.phi.get(1).copied().unwrap_or(0.0);
        self.search_expansion(line);
        self.minima.clear();
        self.minima.extend(self.leads.iter().map(|lead| self.expansion.alpha(lead.t)));
        if !self.pending.is_empty() || self.expansion.overflowed() {
            self.look_closer(line);
        }
        let feasible = line.feasible();
        for end in [feasible.low, feasible.high] {
            if end.is_finite() && end != 0.0 {
                let valley = self.read(line, end);
                self.valleys.push(valley);
            }
        }
        let Some(landing) = self.deepest().filter(|landing| landing.rss < line.here.rss) else {
            return Landing::at(0.0, line.here);
        };
        let passed = self.minima.iter().any(|minimum| (0.0..0.99).contains(&(minimum / landing.alpha)));
        Landing { jump: passed || first_slope * landing.alpha > 0.0, ..landing }
    }

    /// The steps to all the valleys of the line pierced last, in no order.
    pub fn minima(&self) -> &[f64] {
        &self.minima
    }

    fn look_closer(&mut self, line: &Line) {
        let mut next = Some(line.feasible().clamp(line.step_to_origin())).filter(|centre| centre.is_finite());
        while self.visited.len() < MAX_EXPANSIONS {
            self.pending.sort_by(|a, b| b.abs().total_cmp(&a.abs()));
            let Some(centre) = next.take().or_else(|| self.pending.pop()) else { break };
            self.pending.retain(|&other| other != centre);
            self.expansion.about(line, centre, &mut self.scratch);
            self.search_expansion(line);
        }
    }

    /// Steps 4 and 5 on the present expansion.
    fn search_expansion(&mut self, line: &Line) {
        self.find_leads(line);
        let feasible = line.feasible();
        let mut lowest = self.valleys.iter().fold(line.here.rss, |lowest, valley| lowest.min(valley.landing.rss));
        for k in 0..self.leads.len() {
            let lead = self.leads[k];
            let unclamped = self.expansion.alpha(lead.t);
            let (alpha, distance) = (feasible.clamp(unclamped), (unclamped - self.expansion.centre).abs());
            let seen_better = self.visited.iter().any(|centre| (unclamped - centre).abs() < 0.25 * distance);
            if lead.floor > lowest || !alpha.is_finite() || alpha != unclamped && lead.resolved || seen_better {
                continue;
            }
            let mut valley = self.estimate(lead, alpha).unwrap_or_else(|| self.read(line, alpha));
            // From afar, the step itself is too coarse to land on the very bottom.
            valley.grain +=
                self.expansion.restore(lead.jet.bend.abs() * (f64::EPSILON * alpha / self.expansion.scale).powi(2));
            let fresh = alpha != self.expansion.centre && !self.visited.contains(&alpha);
            if fresh && !(lead.resolved && self.foresaw(lead, &valley)) {
                valley.provisional = true;
                self.pending.push(alpha);
            }
            lowest = lowest.min(valley.landing.rss);
            self.valleys.push(valley);
        }
        self.visited.push(self.expansion.centre);
    }

    fn find_leads(&mut self, line: &Line) {
        let expansion = &self.expansion;
        let rest = expansion.partial.map_or(0.0, |partial| partial.rss);
        let lead = |t: f64, jet: Jet| {
            let blur = expansion.blur(t);
            let floor = rest + expansion.restore(jet.value - blur - 1e-7 * jet.value.abs());
            let resolved = blur <= RESOLVED * jet.value.abs().max(jet.bend * t * t);
            Lead { t, jet, resolved, floor: if floor.is_nan() { f64::NEG_INFINITY } else { floor } }
        };
        self.leads.clear();
        if line.has_closed_form() {
            self.leads.extend(expansion.closed_form().map(|t| lead(t, expansion.jet(t))));
        } else {
            let polished = self.finder.minimizers(&expansion.phi, &mut self.slope).iter().map(|&t| expansion.polish(t));
            self.leads.extend(polished.map(|(t, jet)| lead(t, jet)));
            self.leads.sort_unstable_by(|a, b| a.floor.total_cmp(&b.floor));
        }
    }

    /// Whether the expansion told the truth about a valley's depth.
    fn foresaw(&self, lead: Lead, valley: &Valley) -> bool {
        let foreseen =
            self.expansion.restore(lead.jet.value) + self.expansion.partial.map_or(0.0, |partial| partial.rss);
        let rounding = if self.expansion.squared { 2.0 * (valley.grain * foreseen).sqrt() } else { 0.0 };
        (valley.landing.rss - foreseen).abs() <= 1e-8 * foreseen.abs() + valley.grain + rounding
    }

    /// A valley on an axis from that axis's rows alone, if they are accurate enough there.
    fn estimate(&self, lead: Lead, alpha: f64) -> Option<Valley> {
        let expansion = &self.expansion;
        let partial = expansion.partial.filter(|_| expansion.shrink == 0 && alpha == lead.t)?;
        let (rss, mut max_residual, mut error) = (partial.rss + lead.jet.value, partial.max_residual, 0.0);
        for (row, sizes) in expansion.rows.iter().zip(expansion.sizes.iter()) {
            let r = value(row, alpha).abs();
            let noise = f64::EPSILON * alpha.abs() * jet(sizes, partial.coordinate.abs() + alpha.abs())[1];
            error += noise * (2.0 * r + noise);
            max_residual = max_residual.max(r);
        }
        let landing = Landing { alpha, rss, max_residual, ..Landing::default() };
        (error < 1e-12 * rss).then_some(Valley { landing, grain: error, provisional: false })
    }

    fn read(&mut self, line: &Line, alpha: f64) -> Valley {
        line.walk(alpha, &mut self.point);
        line.system.read(&self.point, &mut self.reading, &mut self.scratch);
        Valley { landing: Landing::at(alpha, &self.reading), grain: self.reading.grain, provisional: false }
    }

    /// The lowest valley. Among equals it is the nearest, and then the one on the left.
    fn deepest(&self) -> Option<Landing> {
        let lowest = self.valleys.iter().min_by(|a, b| a.landing.rss.total_cmp(&b.landing.rss))?.landing;
        let level = lowest.rss + EQUAL * lowest.rss.abs();
        let rivals = self.valleys.iter().filter(|valley| {
            let elsewhere = (valley.landing.alpha - lowest.alpha).abs() > 1e-6 * lowest.alpha.abs();
            elsewhere && !valley.provisional && valley.landing.rss <= level + valley.grain
        });
        let distance = |landing: &Landing| landing.alpha.abs() * if landing.alpha < 0.0 { 1.0 - 1e-12 } else { 1.0 };
        rivals.map(|valley| valley.landing).chain([lowest]).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// A step far down the line, if f has no lower bound on it.
    fn endless_fall(&mut self, line: &Line) -> Option<Landing> {
        let (phi, feasible) = (&self.expansion.phi, line.feasible());
        if self.expansion.squared || phi.len() < 2 {
            return None;
        }
        let (top, odd) = (phi[phi.len() - 1], phi.len().is_multiple_of(2));
        let right = top < 0.0 && feasible.high.is_infinite();
        let left = (top < 0.0) != odd && feasible.low.is_infinite();
        let side = if right { 1.0 } else { left.then_some(-1.0)? };
        let depth = line.here.rss - 1e3 * (1.0 + line.here.rss.abs());
        let steps = (0..1000).map(|doublings| side * 2f64.powi(doublings));
        let t = steps.into_iter().find(|&t| self.expansion.restore(value(phi, t)) < depth)?;
        // A leading coefficient that is only rounding does not survive a look at f itself.
        let valley = self.read(line, self.expansion.alpha(t));
        (valley.landing.rss + 1e3 * valley.grain < 0.5 * (depth + line.here.rss))
            .then_some(Landing { unbounded: true, ..valley.landing })
    }
}
