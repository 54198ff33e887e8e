//! Polynomials, the numbers they are made of, and the roots of univariate ones.

mod aberth;
mod coefficient;
mod exact;
pub(crate) mod figures;
mod lowest;
mod monomial;
mod polynomial;
mod positive;
mod real_roots;
pub(crate) mod univariate;
mod wide;

pub(crate) use aberth::{Sample, aberth};
pub(crate) use coefficient::Coefficient;
pub(crate) use exact::Exact;
pub(crate) use lowest::sole_lowest;
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::{Budget, MAX_DEGREE, MAX_TERMS, Polynomial, Sum, TooLarge};
pub(crate) use real_roots::RootFinder;
pub(crate) use wide::{Real, Wide};
