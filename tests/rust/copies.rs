//! Rigid copies, against the same bodies made one by one.

use crate::operators::KERNELS;
use crate::round::*;
use crate::shapes::*;
use crate::solver::Truth;
use zetatrap::{Complex64, Latitudes, Operator, Problem, Status, Surface};

fn moved(columns: [Point; 3], shift: Point, x: Point) -> Point {
    (0..3).fold(shift, |sum, c| along(sum, x[c], columns[c]))
}

/// Copies of a sphere-like body, and the same joined.
fn both_ways(size: [usize; 2], shape: impl Fn(Point) -> Point, shifts: &[Point]) -> [Surface; 2] {
    let rotations: Vec<_> = (0..shifts.len()).map(|k| rotation([0.3 + k as f64, -0.7, 0.5])).collect();
    let one = |(&columns, &shift)| round(Latitudes::Gauss, size, |x| moved(columns, shift, shape(x)));
    let bodies: Vec<Surface> = rotations.iter().zip(shifts).map(one).collect();
    let copies = round(Latitudes::Gauss, size, &shape).copies(&rotations, shifts).unwrap();
    [copies, Surface::join(&bodies.iter().collect::<Vec<_>>()).unwrap()]
}

#[test]
fn shared_blocks_turn_with_their_copies() {
    let [copies, joined] = both_ways([9, 6], lumpy, &[[0.0; 3], [2.4, 0.0, 0.3], [0.0, -9.0, 0.0]]);
    assert!(difference(&copies.points().concat(), &joined.points().concat()) < 1e-14);
    for kernel in KERNELS {
        let density = noise(copies.node_count() * kernel.inputs(), 5);
        let apply = |surface| Operator::new(surface, kernel, None, &tolerance(1e-6)).unwrap().apply(&density).unwrap();
        let [got, want] = [&copies, &joined].map(apply);
        assert!(difference(&got, &want) <= 2e-6 * largest(want).max(1.0), "{kernel:?}");
    }
}

#[test]
fn blocks_precondition_the_solver() {
    let centres = [[0.0; 3], [3.6, 0.0, 0.3], [0.0, -3.7, 0.0]];
    let truth = Truth { problem: Problem::ExteriorDirichlet, kappa: Some(2.0.into()), poles: &[[9.0, 0.0, 0.0]] };
    let [copies, joined] = both_ways([26, 13], ellipsoid([1.0, 0.7, 0.3]), &centres).map(|surface| {
        let solution = truth.solve(&surface, &tolerance(1e-4));
        (solution.iterations(), solution.evaluate::<Complex64>(&[[1.3, -1.3, 0.2], [0.0, 0.0, 1.5]]).unwrap())
    });
    assert!(copies.0 < joined.0, "{} and {} iterations", copies.0, joined.0);
    assert!(relative(&copies.1, &joined.1) <= 2e-4);
}

#[test]
fn copies_of_a_torus() {
    let torus = surface(16, 11, gentle);
    let chain =
        torus.copies(&[rotation([0.0, 0.0, 0.4]), rotation([1.5, 0.0, 0.0])], &[[0.0; 3], [1.0, 0.0, 0.0]]).unwrap();
    let operator = Operator::new(&chain, KERNELS[1], None, &tolerance(1e-5)).unwrap();
    let values = operator.apply(&vec![1.0; chain.node_count()]).unwrap();
    assert!(largest(values.iter().map(|value| value + 0.5)) <= 1e-5);
}

#[test]
fn only_rotations_are_taken() {
    let ball = of_degree(4, |x| x);
    let turn = rotation([0.3, 0.2, 0.1]);
    for columns in [[turn[1], turn[0], turn[2]], turn.map(|column| column.map(|x| 1.01 * x))] {
        assert_eq!(ball.copies(&[columns], &[[0.0; 3]]).err().unwrap().status(), Status::InvalidArgument);
    }
}
