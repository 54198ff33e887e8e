//! Restriction to a coordinate axis, touching only the terms that hold its unknown.

use super::{Rows, Tape};
use crate::poly::univariate::shift;

pub(super) struct AxisIndex(Vec<AxisTerms>);

/// Where one unknown appears.
#[derive(Clone, Default)]
pub(crate) struct AxisTerms {
    /// The polynomials that hold it, ascending.
    pub rows: Vec<usize>,
    /// Its highest power.
    pub degree: usize,
    /// Each term that holds it, with the place of that term's polynomial in `rows`.
    terms: Vec<(u32, u32)>,
}

impl AxisIndex {
    fn new(tape: &Tape) -> Self {
        let mut axes = vec![AxisTerms::default(); tape.columns() / tape.field().parts()];
        for (term, index) in tape.terms.iter().zip(0..) {
            let factors: Vec<u16> = tape.chain(term.node).map(|node| node.unknown).collect();
            for run in factors.chunk_by(|a, b| a == b) {
                let axis = &mut axes[usize::from(run[0])];
                axis.degree = axis.degree.max(run.len());
                axis.rows.push(term.row as usize);
                axis.terms.push((index, term.row));
            }
        }
        for axis in &mut axes {
            axis.rows.sort_unstable();
            axis.rows.dedup();
            for (_, row) in &mut axis.terms {
                *row = axis.rows.partition_point(|&held| held < *row as usize) as u32;
            }
        }
        Self(axes)
    }
}

impl Tape {
    /// Where the unknown of coordinate `j` appears.
    pub fn axis(&self, j: usize) -> &AxisTerms {
        &self.axes.get_or_init(|| AxisIndex::new(self)).0[j / self.field().parts()]
    }

    /// The polynomials of [`Tape::axis`] along x + t·eⱼ, given all `values` at a real `x`.
    ///
    /// `sizes` gets the same polynomials in xⱼ itself, with every sign made positive.
    pub fn restrict_to_axis(&self, j: usize, x: &[f64], values: &[f64], rows: &mut Rows, sizes: &mut Rows) {
        let axis = self.axis(j);
        rows.reset(axis.rows.len(), axis.degree);
        sizes.reset(axis.rows.len(), axis.degree);
        let coefficients = self.coefficients::<f64, f64>();
        for &(index, row) in &axis.terms {
            let (mut factor, mut power) = (coefficients[index as usize], 0);
            for node in self.chain(self.terms[index as usize].node) {
                if usize::from(node.unknown) == j {
                    power += 1;
                } else {
                    factor *= x[usize::from(node.unknown)];
                }
            }
            rows.row_mut(row as usize)[power] += factor;
            sizes.row_mut(row as usize)[power] += factor.abs();
        }
        for (row, &index) in rows.iter_mut().zip(&axis.rows) {
            shift(&mut row[..=axis.degree], x[j]);
            row[0] = values[index];
        }
    }
}
