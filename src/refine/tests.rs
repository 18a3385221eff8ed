//! The refinement's parts, each against something independent of it.

use super::level_sum::{Focus, LevelSum};
use super::plan::Plan;
use super::region::{Extent, Lattice, Rectangle};
use super::singular::Singular;
use super::step::{Onset, Step};
use super::survey::TangentPlane;
use super::{Aim, Finds, Refinement, Target};
use crate::engine::Engine;
use crate::grid::spline::Place;
use crate::kernel::{Integrand, Kernel};
use crate::surface::Surface;
use crate::vector::{Point, distance, norm};
use std::collections::BTreeSet;
use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};

/// A ring of radii 2 and 1 on 24 x 8 nodes, whose cells on the outer equator are squares of the side π/4.
fn ring() -> Surface {
    let point = |k: usize| {
        let u = TAU * (k % 24) as f64 / 24.0;
        let v = TAU * (k / 24) as f64 / 8.0;
        [(2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), v.sin()]
    };
    Surface::new(24, 8, &(0..24 * 8).map(point).collect::<Vec<_>>()).unwrap()
}

fn with_refinement(kernel: Kernel, job: impl FnOnce(Engine, &Refinement)) {
    let done = Engine::call(1, |engine| {
        job(engine, &*Refinement::shared(engine, &ring(), &Integrand::single(kernel, None)?, 1e-7, Aim::FewSources)?);
        Ok(())
    });
    done.unwrap();
}

#[test]
fn the_step_is_the_integral_of_its_density() {
    for (step, a) in [(Step::Gaussian(Onset::Gentle), 1.5), (Step::Gaussian(Onset::Steep), 2.5)] {
        for s in [1e-3, 0.2, 0.499, 0.501, 1.3, 4.0] {
            // Simpson's rule for 2 t^(2a - 1) exp(-t²)/Γ(a).
            let density = |k: i32| {
                let t = s * f64::from(k) / 4000.0;
                2.0 * t.powf(2.0 * a - 1.0) * (-t * t).exp() / libm::tgamma(a)
            };
            let panels = (0..4000).step_by(2).map(|k| density(k) + 4.0 * density(k + 1) + density(k + 2));
            let integral = panels.sum::<f64>() * s / 12000.0;
            assert!((step.at(s) / integral - 1.0).abs() < 1e-12, "a = {a}, s = {s}");
        }
    }
}

#[test]
fn strips_cover_each_point_of_their_rectangles_once() {
    let lattice =
        Lattice { anchor: [3.25, 6.0], parts: [3, 2], cells: [7, 9], extents: [Extent::Closed; 2], rings: None };
    let rectangle = |low, high| Rectangle { low, high };
    let rectangles =
        [rectangle([5.4, 7.3], [8.1, 11.2]), rectangle([-0.5, 1.1], [1.4, 2.9]), rectangle([2.0, -20.1], [2.4, 20.1])];
    for lanes in [1, 4, 8] {
        let mut strips = Vec::new();
        lattice.cover(&rectangles, lanes, &mut strips).unwrap();
        let mut covered = BTreeSet::new();
        for strip in &strips {
            for (lane, row) in
                (0..strip.lanes as i64).flat_map(|lane| (strip.first..strip.end).map(move |row| (lane, row)))
            {
                assert!(covered.insert([(strip.column + lane).rem_euclid(21), row.rem_euclid(18)]));
            }
        }
        for (i, j) in (-60..60i64).flat_map(|i| (-60..60i64).map(move |j| (i, j))) {
            let at = [3.25 + i as f64 / 3.0, 6.0 + j as f64 / 2.0];
            let is_inside =
                rectangles.iter().any(|r| (0..2).all(|axis| (r.low[axis]..=r.high[axis]).contains(&at[axis])));
            assert!(!is_inside || covered.contains(&[i.rem_euclid(21), j.rem_euclid(18)]));
            assert!(lanes > 1 || covered.len() < 21 * 18 / 2);
        }
    }
}

#[test]
fn on_a_flat_plane_the_moments_are_zeta_values() {
    // Z(1) and Z(3) of the square lattice, which are 4 ζ(s/2) β(s/2).
    let cases = [(Kernel::Slp, -3.900264920001956, 1), (Kernel::Dlpn, 9.033_621_683_100_95, -1)];
    for (kernel, zeta, dimension) in cases {
        with_refinement(kernel, |_, refinement| {
            // The ring is flat to 1e-10 over so small a cell.
            let parts = 1e5;
            let target = Target::at_node(refinement, 0, 0);
            let mut singular = Singular::<f64>::new(refinement).unwrap();
            singular.expand(0, &refinement.meshes[0], Place::default(), target.point);
            let moment = singular.at_level(refinement, [parts; 2], false).unwrap().values[0];
            let want = -zeta * (PI / 4.0 / parts).powi(dimension) / (4.0 * PI);
            assert!((moment / want - 1.0).abs() < 1e-9, "{kernel:?}: {moment} {want}");
        });
    }
}

#[test]
fn on_a_flat_plane_a_level_sums_to_its_closed_form() {
    with_refinement(Kernel::Slp, |engine, refinement| {
        let mesh = &refinement.meshes[0];
        let target = Target::at_node(refinement, 0, 0);
        let ones = refinement.planes.fit(engine, &[1.0; 24 * 8], 1).unwrap();
        let plane =
            Some(TangentPlane { parameters: [0.0; 2], tangents: mesh.frame(Place::default(), [0.0; 3]).tangents });
        let focus = Focus { target: &target, body: 0, plane, seal: None, residue: [0.0; 3], centre: None };
        let mut plan = Plan::default();
        plan.make(mesh, target.point).unwrap();
        let level = plan.level(mesh, Place::default(), 12, false);
        let half_side = 1.1 * level.filter.radius / (PI / 4.0);
        let mut sum = LevelSum::<f64>::new(refinement, None).unwrap();
        sum.set_region([Rectangle { low: [-half_side; 2], high: [half_side; 2] }].into_iter()).unwrap();
        let reach = plan.reach(mesh, 12);
        assert_eq!(sum.add(&level, &focus, reach).unwrap(), f64::INFINITY, "no sample is foreign");

        // ∫ (1 - P(r/δ)) dr = δ Γ(2)/Γ(3/2), and the single layer over a plane is half of that.
        let mut value = [0.0];
        sum.builder.row.apply::<f64>(&refinement.layout, &ones, refinement.planes.length, &mut value);
        let want = FRAC_2_SQRT_PI * (level.filter.width - level.filter.width / 2.0) / 2.0;
        assert!((value[0] / want - 1.0).abs() < 1e-6, "{value:?} {want}");

        // The survey has left the disc within reach.
        let area: f64 = sum.region.iter().map(|r| (r.high[0] - r.low[0]) * (r.high[1] - r.low[1])).sum();
        assert!((area * (PI / 4.0).powi(2) / (PI * reach * reach) - 1.0).abs() < 0.15);
    });
}

#[test]
fn the_partner_is_the_nearest_source_if_that_is_very_near() {
    with_refinement(Kernel::Dlp, |_, refinement| {
        let points = &refinement.sources.nodes.points;
        for (source, &point) in points.iter().enumerate().step_by(7) {
            let spacing =
                points.iter().map(|&other| distance(other, point)).filter(|&r| r > 0.0).fold(f64::INFINITY, f64::min);
            let partner = |share: f64| {
                let moved: Point = point.map(|x| x * (1.0 + share * spacing / norm(point)));
                let mut target = Target::unpaired(moved, None);
                target.find_partner(refinement, &mut Finds::default()).unwrap();
                target.partner
            };
            assert_eq!([partner(0.05), partner(0.4)], [source, crate::far::NO_PARTNER]);
        }
    });
}

#[test]
fn a_kaiser_step_is_the_integral_of_its_density() {
    for (onset, derivative) in [(Onset::Gentle, 1), (Onset::Steep, 2)] {
        // Derivative number m of I_0(c sqrt(y)), by Poisson's integral, but for a constant factor.
        let bessel = |y: f64| {
            let angles = (0..64).map(|k| PI * (f64::from(k) + 0.5) / 64.0);
            angles.map(|t| (24.0 * y.sqrt() * t.cos()).cosh() * t.sin().powi(2 * derivative)).sum::<f64>()
        };
        let integral = |end: f64| {
            let density = |k: i32| (end * f64::from(k) / 2000.0, 2 * derivative);
            let value = |k| density(k).0.powi(density(k).1) * bessel((1.0 - density(k).0.powi(2)).max(0.0));
            (0..2000).step_by(2).map(|k| value(k) + 4.0 * value(k + 1) + value(k + 2)).sum::<f64>() * end
        };
        for x in [1e-3, 0.3, 0.8, 1.0, 1.4] {
            let got = Step::kaiser(onset, 24).at(x * 12f64.sqrt());
            assert!((got * integral(1.0) / integral(x.min(1.0)) - 1.0).abs() < 1e-8, "{derivative} {x}: {got}");
        }
    }
}

#[test]
fn the_survey_finds_the_other_side_of_a_ribbon() {
    let point = |k: usize| {
        let (u, v) = (TAU * (k % 40) as f64 / 40.0, TAU * (k / 40) as f64 / 24.0);
        [(2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), 0.03 * v.sin()]
    };
    let ribbon = Surface::new(40, 24, &(0..40 * 24).map(point).collect::<Vec<_>>()).unwrap();
    let done = Engine::call(1, |engine| {
        let refinement =
            Refinement::shared(engine, &ribbon, &Integrand::single(Kernel::Dlp, None)?, 1e-5, Aim::FewSources)?;
        let (mesh, target) = (&refinement.meshes[0], Target::at_node(&refinement, 0, 6 * 40));
        let place = Place::of_node([0, 6]);
        let tangents = mesh.frame(place, [0.0; 3]).tangents.map(|tangent| tangent.map(|x| 2.0 * x));
        let plane = Some(TangentPlane { parameters: [0.0, 6.0], tangents });
        let mut plan = Plan::default();
        plan.make(mesh, target.point)?;
        let mut sum = LevelSum::<f64>::new(&refinement, None)?;
        sum.set_region(plan.first_region(mesh))?;
        let focus = Focus { target: &target, body: 0, plane, seal: None, residue: [0.0; 3], centre: None };
        sum.add(&plan.level(mesh, place, 0, false), &focus, plan.reach(mesh, 0))
    });
    assert!((done.unwrap().sqrt() - 0.06).abs() < 1e-12);
}

#[test]
fn the_probe_oversamples_just_where_the_area_element_aliases() {
    // Far from all else, the single layer of 1 is the area. Its trapezoidal sum over an ellipse has a known error.
    let point = |k: usize| {
        let (u, v) = (TAU * (k % 96) as f64 / 96.0, TAU * (k / 96) as f64 / 32.0);
        [(4.0 + v.cos()) * u.cos(), (4.0 + v.cos()) * u.sin(), 0.1 * v.sin()]
    };
    let flat = Surface::new(96, 32, &(0..96 * 32).map(point).collect::<Vec<_>>()).unwrap();
    let perimeter = |n: usize| {
        (0..n).map(|k| TAU * k as f64 / n as f64).map(|v| v.sin().hypot(0.1 * v.cos())).sum::<f64>() / n as f64
    };
    let parts = |kernel| {
        let job =
            |engine: Engine| Refinement::shared(engine, &flat, &Integrand::single(kernel, None)?, 1e-8, Aim::Compact);
        Engine::call(1, job).unwrap().meshes[0].sampling.cuts.parts
    };
    let [along_u, along_v] = parts(Kernel::Slp);
    let error = |parts: usize| (perimeter(32 * parts) / perimeter(4096) - 1.0).abs();
    assert!(along_u == 1 && error(along_v) < 1e-8 && error(along_v / 2) > 1e-10, "{along_v}");
    assert_eq!(parts(Kernel::Dlp), [1, 1]);
}
