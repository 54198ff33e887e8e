//! Algorithm 1 against the paper's way: expand φ, take the eigenvalues of the companion matrix of φ′, rank by φ.

use nalgebra::DMatrix;

use super::{geometric_mean, table1, time};
use crate::fixtures::random_point;
use crate::line::{Direction, Line, Piercer};
use crate::poly::univariate::{derivative, trimmed, value};
use crate::system::{Rows, Scratch};

pub fn run() {
    println!("{:<10}{:>22}{:>22}", "system", "ratio, general lines", "ratio, with the axes");
    let (mut rng, mut table) = (fastrand::Rng::with_seed(0), Vec::new());
    for case in table1() {
        let (system, n) = (&*case.system, case.system.dimension());
        let readings: Vec<_> = case.starts.iter().map(|x| system.reading_at(x)).collect();
        let vectors = [random_point(&mut rng, n), random_point(&mut rng, n)];
        // An iteration of Algorithm 2 pierces two general lines and every axis.
        let directions: Vec<Direction> =
            vectors.iter().map(|d| Direction::Dense(d)).chain((0..n).map(Direction::Axis)).collect();
        let ratios = [&directions[..2], &directions[..]].map(|directions| {
            let points = case.starts.iter().zip(&readings);
            let lines: Vec<Line> = points
                .flat_map(|(x, here)| directions.iter().map(move |&direction| Line { system, x, here, direction }))
                .collect();
            let (mut piercer, mut rows, mut scratch) = (Piercer::default(), Rows::default(), Scratch::default());
            let ours = time(|| lines.iter().map(|line| piercer.pierce(line).rss).sum::<f64>()).0;
            time(|| lines.iter().map(|line| by_eigenvalues(line, &mut rows, &mut scratch)).sum::<f64>()).0 / ours
        });
        println!("{:<10}{:>22.1}{:>22.1}", case.row.file, ratios[0], ratios[1]);
        table.push(ratios);
    }
    let [general, all] = [0, 1].map(|k| geometric_mean(table.iter().map(|ratios| ratios[k])));
    println!("\n{general:.1} times as fast on general lines, {all:.1} on the lines of an iteration");
}

/// It expands with our own kernel, so only the rest of the method is compared.
fn by_eigenvalues(line: &Line, rows: &mut Rows, scratch: &mut Scratch) -> f64 {
    line.system.equations().restrict(line.x, &line.direction.to_vec(line.x.len()), rows, scratch);
    let mut phi = vec![0.0; 2 * rows.width()];
    for row in rows.iter().map(trimmed) {
        for (k, a) in row.iter().enumerate() {
            phi[k..].iter_mut().zip(row).for_each(|(sum, b)| *sum += a * b);
        }
    }
    let slope: Vec<f64> = derivative(trimmed(&phi)).collect();
    let Some(degree @ 1..) = slope.len().checked_sub(1) else { return phi[0] };
    let companion = DMatrix::from_fn(degree, degree, |i, j| {
        if i == 0 { -slope[degree - 1 - j] / slope[degree] } else { f64::from(i == j + 1) }
    });
    let Some(schur) = companion.try_schur(f64::EPSILON, 1000) else { return phi[0] };
    let roots = schur.complex_eigenvalues();
    roots
        .iter()
        .filter(|root| root.im.abs() <= 1e-8 * root.re.abs())
        .map(|root| value(&phi, root.re))
        .fold(phi[0], f64::min)
}
