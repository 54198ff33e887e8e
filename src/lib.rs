//! x
#![allow(dead_code, unused_imports)]
mod descent;
#[cfg(test)]
mod fixtures;
mod input;
mod line;
mod poly;
mod search;
mod system;
