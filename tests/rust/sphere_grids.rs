//! The constructors of sphere-like bodies: what they accept, and the mends that they name.

use crate::round::*;
use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use zetatrap::{HarmonicConvention, Latitudes, Surface, last_warning};

fn refusal(surface: zetatrap::Result<Surface>) -> String {
    surface.err().expect("it was accepted").to_string()
}

fn points(latitudes: Latitudes, size: [usize; 2]) -> Vec<Point> {
    directions(latitudes, size).into_iter().map(lumpy).collect()
}

#[test]
fn either_direction_and_any_origin() {
    let axes = [1.0, 0.75, 0.5];
    for latitudes in LATITUDES {
        for [along_u, along_v] in [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]] {
            let turned = |[x, y, z]: Point| [0.6 * x - 0.8 * along_u * y, 0.8 * x + 0.6 * along_u * y, along_v * z];
            let surface = round(latitudes, [9, 6], |x| ellipsoid(axes)(turned(x)));
            assert_eq!(last_warning(), None);
            let normals = surface.points().iter().map(|x| unit([0, 1, 2].map(|c| x[c] / (axes[c] * axes[c]))));
            assert!(difference(&surface.normals().concat(), &normals.collect::<Vec<_>>().concat()) < 1e-13);
            let moments = surface.points().iter().zip(surface.normals()).zip(surface.areas());
            let volume: f64 = moments.map(|((&x, &n), area)| dot(x, n) * area / 3.0).sum();
            assert!((volume - PI / 2.0).abs() < 1e-13, "{latitudes:?}: {volume}");
        }
    }
}

#[test]
fn mistakes_get_their_mends() {
    for (own, name) in LATITUDES.into_iter().zip(["GAUSS", "MIDPOINT", "BOTH_POLES", "ONE_POLE"]) {
        let [nu, nv] = [22, 12];
        let xyz = points(own, [nu, nv]);
        for other in LATITUDES.into_iter().filter(|&other| other != own) {
            let message = refusal(Surface::sphere(nu, nv, &xyz, other));
            assert!(message.contains(&format!("ZT_LATITUDES_{name}")), "{own:?} as {other:?}: {message}");
        }
        let seamed: Vec<Point> = xyz.chunks(nu).flat_map(|ring| [ring, &ring[..1]].concat()).collect();
        assert!(refusal(Surface::sphere(nu + 1, nv, &seamed, own)).contains("pass nu = 22"));
        let exchanged: Vec<Point> = (0..nu * nv).map(|k| xyz[k / nv + nu * (k % nv)]).collect();
        assert!(refusal(Surface::sphere(nv, nu, &exchanged, own)).contains("exchanged"), "{own:?}");
        assert!(refusal(Surface::sphere(nv, nu, &xyz, own)).contains("exchanged"), "{own:?}");
        assert!(refusal(Surface::new(nu, nv, &xyz)).contains("zt_surface_create_sphere"), "{own:?}");
        assert!(refusal(Surface::new(nv, nu, &exchanged)).contains("zt_surface_create_sphere"), "{own:?}");
    }
    assert!(refusal(Surface::sphere(20, 12, &sample(20, 12, gentle), Latitudes::Gauss)).contains("torus"));
    assert!(refusal(Surface::sphere(8, 4, &points(Latitudes::Gauss, [8, 4]), Latitudes::Gauss)).contains("degree 4"));
}

#[test]
fn a_stray_point_gets_a_warning() {
    let mut xyz = points(Latitudes::Gauss, [22, 11]);
    xyz[100][0] += 1e-3;
    Surface::sphere(22, 11, &xyz, Latitudes::Gauss).unwrap();
    assert!(last_warning().unwrap().contains("stray point"));
}

/// r = 1 + 0.1 z + 0.05 x z + 0.08 x y, from the tables of real and of complex harmonics.
fn radius_coefficients(convention: HarmonicConvention) -> Vec<f64> {
    if convention == HarmonicConvention::Pyshtools {
        let mut cilm = [[[0.0; 3]; 3]; 2];
        cilm[0][0][0] = 1.0;
        cilm[0][1][0] = 0.1 / 3f64.sqrt();
        cilm[0][2][1] = 0.05 / 15f64.sqrt();
        cilm[1][2][2] = 0.08 / 15f64.sqrt();
        return cilm.as_flattened().concat();
    }
    let second = (TAU / 15.0).sqrt();
    let by_order = [[(4.0 * PI).sqrt(), 0.0], [0.1 * (4.0 * PI / 3.0).sqrt(), 0.0], [0.0; 2], [0.0; 2]];
    [by_order.concat(), vec![-0.05 * second, 0.0, 0.0, -0.08 * second]].concat()
}

#[test]
fn harmonics_of_the_radius_in_both_conventions() {
    let shape = |[x, y, z]: Point| [x, y, z].map(|c| c * (1.0 + 0.1 * z + 0.05 * x * z + 0.08 * x * y));
    for convention in [HarmonicConvention::Pyshtools, HarmonicConvention::Shtns] {
        for latitudes in LATITUDES {
            let surface = Surface::from_harmonics([11, 7], latitudes, convention, 2, &radius_coefficients(convention));
            let want: Vec<Point> = directions(latitudes, [11, 7]).into_iter().map(shape).collect();
            assert!(difference(&surface.unwrap().points().concat(), &want.concat()) < 1e-14, "{convention:?}");
        }
    }
}

#[test]
fn harmonics_of_the_coordinates_and_those_that_a_grid_loses() {
    let degree = 6;
    let mut cilm = [[[[0.0; 7]; 7]; 2]; 3];
    cilm[0][0][0][0] = 5.0;
    cilm[0][0][1][1] = 1.0 / 3f64.sqrt();
    cilm[1][1][1][1] = 0.75 / 3f64.sqrt();
    cilm[2][0][1][0] = 0.5 / 3f64.sqrt();
    cilm[2][0][6][0] = 1e-3 / 13f64.sqrt();
    let coefficients = cilm.as_flattened().as_flattened().concat();
    let build =
        |size| Surface::from_harmonics(size, Latitudes::Gauss, HarmonicConvention::Pyshtools, degree, &coefficients);
    let shape = |[x, y, z]: Point| [5.0 + x, 0.75 * y, 0.5 * z + 1e-3 * legendre(6, z)];
    let want: Vec<Point> = directions(Latitudes::Gauss, [13, 7]).into_iter().map(shape).collect();
    assert!(difference(&build([13, 7]).unwrap().points().concat(), &want.concat()) < 1e-14);
    assert_eq!(last_warning(), None);
    build([10, 5]).unwrap();
    assert!(last_warning().unwrap().contains("nu = 13 and nv = 7"));
}

#[test]
fn latitudes_of_another_kind_are_not_silent() {
    for nv in [12, 48, 200] {
        let inner = directions(Latitudes::BothPoles, [24, nv + 2]);
        for latitudes in [Latitudes::Gauss, Latitudes::Midpoint] {
            let is_accepted = Surface::sphere(24, nv, &inner[24..24 * (nv + 1)], latitudes).is_ok();
            assert!(!is_accepted || last_warning().unwrap().contains("latitudes"), "{nv} {latitudes:?}");
        }
    }
}
