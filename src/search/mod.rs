//! Many descents: confirming a root, restarts, all roots, threads.

mod all;
mod catalog;
mod curve;
mod judge;
mod krawczyk;
mod loupe;
mod minimum;
mod outcome;
mod refine;
mod scatter;
mod solver;

pub(crate) use all::{Census, all_roots};
pub(crate) use catalog::{Found, Multiplicity};
pub(crate) use judge::Judge;
pub use outcome::Status;
pub(crate) use outcome::{Outcome, Shape};
pub(crate) use solver::{Leap, Next, Solver};

#[cfg(test)]
mod tests;
