//! What a descent is told to do.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// Which lines an iteration tries, and how it steps along them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strategy {
    /// A look-ahead line first, dearer lines as needed, and restarts
    Auto,
    /// Gradient, Newton and every axis; the deepest wins, under the guard
    Rss1rmax2,
    /// The same with no guard: Algorithm 2
    Deepest,
    /// The deepest point of the gradient's line
    Gradient,
    /// The axes in turn, one sweep an iteration
    Axes,
    /// The deepest point of Newton's line
    PgNlm,
    /// Newton's direction, with backtracking
    BackNlm,
    /// Newton's direction, with a step that meets the strong Wolfe conditions
    WolfeNlm,
    /// The gradient, with backtracking
    BackGradient,
}

/// Where `rss1rmax2` takes the ceiling that no residual may pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Guard {
    /// The largest residual at the gradient's deepest point, as the paper's text says
    Gradient,
    /// The largest residual at the current point, which fits the paper's table better
    Current,
    /// No ceiling
    Off,
}

macro_rules! named_by_clap {
    ($type:ty, $noun:literal) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
            }
        }

        impl FromStr for $type {
            type Err = String;
            fn from_str(name: &str) -> Result<Self, String> {
                <Self as ValueEnum>::from_str(name, true).map_err(|_| {
                    let names: Vec<String> = Self::value_variants().iter().map(Self::to_string).collect();
                    format!("there is no {} `{name}`; choose from {}", $noun, names.join(", "))
                })
            }
        }
    };
}

named_by_clap!(Strategy, "strategy");
named_by_clap!(Guard, "guard");

/// A direction that the user has entered in the competition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OwnDirection {
    pub name: String,
    pub vector: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub strategy: Strategy,
    pub guard: Guard,
    /// The paper's strategies stop when rss is below this.
    pub tolerance: f64,
    pub max_iterations: usize,
    /// How often `auto` may start again. With `None`, the size of the system decides.
    pub restarts: Option<usize>,
    pub seed: u64,
    pub own: Vec<OwnDirection>,
}

impl Rules {
    pub fn of(strategy: Strategy) -> Self {
        Self {
            strategy,
            guard: Guard::Gradient,
            tolerance: 1e-8,
            max_iterations: 10_000,
            restarts: None,
            seed: 0,
            own: Vec::new(),
        }
    }
}
